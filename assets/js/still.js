// While a turbine is dragged, all that stays still on the map is flattened into one picture. Without a graphics card,
// blending those layers again for every step takes longer than all the rest of a frame.
import { makePane } from "./geo.js";
import { element } from "./page.js";

const FLATTENED = ["land", "tilePane", "backdrops", "rasters", "wedges", "shapes"]; // from the bottom up

export class Still {
  #canvas = element("canvas", "");

  constructor(map) {
    this.map = map;
    map.getPane(makePane(map, "still", 420)).append(this.#canvas);
    this.#canvas.hidden = true;
    map.on("movestart zoomstart resize", () => this.release());
  }

  #hide(hidden) {
    for (const name of FLATTENED) this.map.getPane(name).hidden = hidden;
    this.#canvas.hidden = !hidden;
  }

  hold() {
    if (!this.#canvas.hidden) return;
    const [box, ratio] = [this.map.getContainer().getBoundingClientRect(), devicePixelRatio];
    Object.assign(this.#canvas, { width: box.width * ratio, height: box.height * ratio });
    Object.assign(this.#canvas.style, { width: `${this.#canvas.width / ratio}px`, height: `${this.#canvas.height / ratio}px` });
    L.DomUtil.setPosition(this.#canvas, this.map.containerPointToLayerPoint([0, 0]));
    const pen = this.#canvas.getContext("2d", { alpha: false });
    pen.scale(ratio, ratio);
    Object.assign(pen, { fillStyle: getComputedStyle(this.map.getContainer()).backgroundColor }).fillRect(0, 0, box.width, box.height);
    for (const pane of FLATTENED.map((name) => this.map.getPane(name))) {
      for (const picture of pane.querySelectorAll("canvas, img.leaflet-tile-loaded")) {
        const { left, top, width, height } = picture.getBoundingClientRect();
        const filters = [pane, picture.closest(".leaflet-layer") ?? picture].map((each) => getComputedStyle(each).filter);
        Object.assign(pen, { globalAlpha: pane.matches(".leaflet-tile-pane, .leaflet-backdrops-pane") ? getComputedStyle(pane).opacity : 1, filter: filters.find((filter) => filter !== "none") ?? "none" });
        if (width && picture.width) pen.drawImage(picture, left - box.left, top - box.top, width, height);
      }
    }
    this.#hide(true);
  }

  release() {
    this.#hide(false);
  }
}
