// The two plots, and the mark that hovering over one puts on the map.
import { makePane, pathOnMap } from "./geo.js";
import { byId } from "./page.js";
import { Channel } from "./server.js";
import { view } from "./view.js";

const CONFIG = { displayModeBar: false, doubleClick: "reset", showTips: false };
const AT_ONCE = { transition: { duration: 0 }, frame: { duration: 0, redraw: false }, mode: "immediate" };
const NOTHING_TO_PLOT = { notice: "This study has no sensor with a plot for this pane." };

export class Plots {
  #shapes = [null, null]; // all of each figure but its numbers

  constructor(map) {
    const options = { renderer: L.svg({ pane: makePane(map, "marks", 460) }), interactive: false, className: "mark" };
    const marks = L.layerGroup().addTo(map);
    const channel = new Channel("mark", ({ points }) => {
      const path = pathOnMap(points);
      marks.clearLayers();
      if (path.length) marks.addLayer(path.length > 1 ? L.polyline(path, options) : L.circleMarker(path[0], options));
    });
    this.hover = (pane, x) => channel.send(() => ({ view, pane, x }));
    for (const pane of [0, 1]) {
      const box = byId(`plot-${pane}`);
      new ResizeObserver(() => box.data && box.clientHeight && Plotly.Plots.resize(box)).observe(box);
      box.addEventListener("pointerleave", () => {
        channel.cancel();
        marks.clearLayers();
      });
    }
  }

  paint(figures) {
    return Promise.all(figures.map((figure, pane) => this.#paintOne(figure ?? NOTHING_TO_PLOT, pane)));
  }

  async #paintOne({ data, layout, notice }, pane) {
    const box = byId(`plot-${pane}`);
    byId(`plot-notice-${pane}`).textContent = notice ?? "";
    box.style.visibility = notice ? "hidden" : "";
    if (notice) return;
    const shape = JSON.stringify([layout, data.map((trace) => trace.name)]);
    if (shape === this.#shapes[pane]) {
      const numbers = data.map(({ x, y }) => (x ? { x, y } : { y }));
      // An animation that a newer one interrupts is rejected, which is as it should be.
      Plotly.animate(box, { data: numbers }, AT_ONCE).catch(() => {});
      return;
    }
    const first = !box.data;
    this.#shapes[pane] = shape;
    await Plotly.react(box, data, layout, CONFIG);
    if (first) box.on("plotly_hover", ({ xvals }) => this.hover(pane, xvals[0]));
  }
}
