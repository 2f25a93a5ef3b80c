// Raster layers as tiles, and the progress of those still being computed.
import { makePane } from "./geo.js";
import { byId, element } from "./page.js";
import { post } from "./server.js";

const POLL_MS = 250;

export class Rasters {
  #layers = new Map();
  #credit = null;
  #timer = null;
  #backdropsShown = "[]";

  constructor(map, onReady) {
    Object.assign(this, { map, onReady, pane: makePane(map, "rasters", 300), backdrops: L.layerGroup().addTo(map) });
    makePane(map, "backdrops", 250);
  }

  #paintBackdrops(backdrops) {
    if (JSON.stringify(backdrops) === this.#backdropsShown) return;
    this.#backdropsShown = JSON.stringify(backdrops);
    this.backdrops.clearLayers();
    for (const { address, wms_layers, credit } of backdrops) {
      const options = { pane: "backdrops", maxZoom: 19, attribution: element("span", "", credit ?? "").innerHTML };
      const wms = { ...options, layers: wms_layers, format: "image/png", transparent: true };
      this.backdrops.addLayer(wms_layers ? L.tileLayer.wms(address, wms) : L.tileLayer(address.replace(/\{(?![szxy]\})/g, "%7B"), options));
    }
  }

  paint({ rasters, pending, credit, backdrops }) {
    this.#paintBackdrops(backdrops);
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
