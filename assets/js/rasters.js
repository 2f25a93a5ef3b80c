// Raster layers as tiles, and the progress of those still being computed.
import { makePane } from "./geo.js";
import { byId, element } from "./page.js";
import { post } from "./server.js";

const POLL_MS = 250;

export class Rasters {
  #layers = new Map();
  #credit = null;
  #timer = null;

  constructor(map, onReady) {
    Object.assign(this, { map, onReady, pane: makePane(map, "rasters", 300) });
  }

  paint({ rasters, pending, credit }) {
    for (const [url, layer] of this.#layers) {
      if (rasters.some((raster) => raster.url === url)) continue;
      layer.remove();
      this.#layers.delete(url);
    }
    rasters.forEach(({ url, name, minZoom }, zIndex) => {
      const options = { pane: this.pane, minZoom, maxZoom: 19, className: `raster-${name}`, updateWhenZooming: false };
      if (!this.#layers.has(url)) this.#layers.set(url, L.tileLayer(url, options).addTo(this.map));
      this.#layers.get(url).setZIndex(zIndex);
    });
    this.map.attributionControl.removeAttribution(this.#credit).addAttribution((this.#credit = credit));
    clearTimeout(this.#timer);
    pending.length ? this.#watch(pending) : byId("working").replaceChildren();
  }

  async #watch(keys) {
    const running = await post("jobs", { keys }).catch(() => null);
    if (!running) return; // the scene is asked for again when the server is back
    if (running.length < keys.length) return this.onReady();
    const bar = Object.assign(element("progress", ""), { value: running[0].share, ariaLabel: running[0].title });
    byId("working").replaceChildren(element("span", "", running[0].title), bar);
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#watch(keys), POLL_MS);
  }
}
