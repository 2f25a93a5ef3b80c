// The two plots, and the mark that hovering over one puts on the map.
import { makePane, pathOnMap } from "./geo.js";
import { afterPaint, byId, element } from "./page.js";
import { Channel } from "./server.js";
import { view } from "./view.js";

const CONFIG = { displayModeBar: false, doubleClick: "reset", showTips: false };
const SETTLE_MS = 400; // after a drag has paused this long, Plotly catches up
const NOTHING_TO_PLOT = { notice: "This study has no sensor with a plot for this pane." };

let loading = null;

/** Starting Plotly blocks the page for longer than anything else, so it waits until the map is on the screen. */
function loadPlotly() {
  const load = (onload, onerror) => document.head.append(Object.assign(element("script", ""), { src: "/plotly.js", onload, onerror }));
  return (loading ??= afterPaint().then(() => new Promise(load)).catch(() => (loading = null)));
}

export class Plots {
  #shapes = [null, null]; // all of each figure but its numbers
  #timers = [];
  #revision = 0;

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

  /** `moving` figures are one step of a drag. */
  async paint(figures, moving) {
    if (!window.Plotly) await loadPlotly();
    return Promise.all(figures.map((figure, pane) => this.#paintOne(figure ?? NOTHING_TO_PLOT, pane, moving)));
  }

  async #paintOne(figure, pane, moving) {
    const [box, { data, layout, notice }] = [byId(`plot-${pane}`), figure];
    clearTimeout(this.#timers[pane]);
    if (byId(`plot-notice-${pane}`).textContent !== (notice ?? "")) byId(`plot-notice-${pane}`).textContent = notice ?? "";
    box.style.visibility = notice ? "hidden" : "";
    if (notice) return;
    const shape = JSON.stringify([layout, data.map((trace) => trace.name.replace(/\d/g, "0"))]);
    if (moving && shape === this.#shapes[pane] && moveLines(box, data)) {
      this.#timers[pane] = setTimeout(() => this.#paintOne(figure, pane, false), SETTLE_MS);
      return;
    }
    const first = !box.data;
    this.#shapes[pane] = shape;
    await Plotly.react(box, data, { ...layout, datarevision: (this.#revision += 1) }, CONFIG);
    if (first) box.on("plotly_hover", ({ xvals }) => this.hover(pane, xvals[0]));
  }
}

/** A trace as an SVG path on the plot's present axes. Null values are gaps. */
function pathOf({ x, x0, dx, y }, { xaxis, yaxis }) {
  let [path, pen] = ["", "M"];
  y.forEach((value, index) => {
    if (value === null || x?.[index] === null) pen = "M";
    else if (pen === "M" || value !== y[index - 1] || value !== y[index + 1]) {
      path += `${pen}${xaxis.l2p(x ? x[index] : x0 + index * dx).toFixed(1)},${yaxis.l2p(value).toFixed(1)}`;
      pen = "L";
    }
  });
  return path;
}

/** The two names differ only in their digits, so the legend keeps its size. */
function renumberLegend(box, old, name) {
  const label = old !== name && [...box.querySelectorAll(".legendtext")].find(({ dataset }) => dataset.unformatted === old);
  if (!label) return;
  const digits = name.match(/\d/g);
  label.textContent = label.textContent.replace(/\d/g, () => digits.shift());
  label.dataset.unformatted = name;
}

/**
 * Move the lines that Plotly has drawn, and say whether that was possible. Plotly's own quickest update works out
 * every default of the figure again, which takes longer than all the rest of a frame.
 */
function moveLines(box, data) {
  const groups = box.querySelectorAll(".scatterlayer > .trace");
  if (groups.length !== data.length || !box._fullLayout?.xaxis.l2p) return false;
  return data.every((trace, index) => {
    const [path, [line, ...others]] = [pathOf(trace, box._fullLayout), groups[index].querySelectorAll(".js-line")];
    line?.setAttribute("d", path);
    others.forEach((other) => other.setAttribute("d", ""));
    groups[index].querySelector(".js-fill")?.setAttribute("d", path && `${path}Z`);
    renumberLegend(box, box.data[index].name, trace.name);
    Object.assign(box.data[index], trace);
    return Boolean(line) || !path;
  });
}
