// What the page's controls do to the view. They hold no state: each is painted from the view.
import { on, onChange, onClick, setProps } from "./page.js";
import { setView, view } from "./view.js";

const shown = new Map(); // the props that each control was last given

export function paintControls(controls) {
  for (const [id, props] of Object.entries(controls)) {
    if (shown.get(id) === JSON.stringify(props)) continue;
    shown.set(id, JSON.stringify(props));
    setProps(id, props);
  }
}

export function chooseSensor(sensor) {
  setView({ sensor, plots: [null, null] });
}

function paintPreferences() {
  for (const button of document.querySelectorAll(".preference button")) {
    button.ariaPressed = view[button.parentElement.id] === button.textContent;
  }
}

export function startControls() {
  on("view", paintPreferences);
  onClick("[data-view]", ({ dataset }) => setView(JSON.parse(dataset.view)));
  onChange("[data-view-select]", (_, value) => setView(JSON.parse(value)));
  onChange("[data-view-key]", ({ dataset: { viewKey, viewEntry } }, value) => setView({ [viewKey]: { ...view[viewKey], [viewEntry]: value } }));
  onChange("#sensor", (_, value) => chooseSensor(value || null));
  onChange("#tip", (_, value) => setView({ tip_m: Number(value) }));
  onClick("[data-plot]", ({ dataset }) => setView({ plots: view.plots.with(dataset.pane, dataset.plot) }));
  onClick("#chips [data-sensor]", ({ dataset }) => chooseSensor(dataset.sensor === view.sensor ? null : dataset.sensor));
  onClick("[data-layer]", (box) => setView({ layers: { ...view.layers, [box.dataset.layer]: box.checked } }));

  // See `Presses` in dashboard/panels/presses.py. The time makes the same press twice count twice.
  const press = ({ dataset }, value) => setProps(dataset.press, { data: { value, ...JSON.parse(dataset.meaning), time: performance.now() } });
  onClick("button[data-press]", (button) => press(button));
  onChange("[data-press]", press);
}
