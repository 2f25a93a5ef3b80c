// Keeps the Dash controls and the view in step.
import { on, onClick, setProps } from "./page.js";
import { setView, view } from "./view.js";

const ALL_SENSORS = "\n";
const shown = new Map(); // the props that each control was last given

export function paintControls(controls) {
  for (const [id, props] of Object.entries(controls)) {
    if (JSON.stringify(shown.get(id)) === JSON.stringify(props)) continue;
    shown.set(id, props);
    setProps(id, props);
  }
}

/** The user's doing, unless the value is the one that the control was just given. */
function onControl(id, handle) {
  on(`dash:${id}`, (value) => {
    if (!value || shown.get(id)?.value === value) return;
    shown.set(id, { ...shown.get(id), value });
    handle(value);
  });
}

export function chooseSensor(sensor) {
  setView({ sensor, plots: [null, null] });
}

export function startControls() {
  for (const key of ["height", "range", "theme"]) {
    paintControls({ [key]: { value: view[key] } });
    onControl(key, (value) => setView({ [key]: value }));
  }
  onControl("sensor", (value) => chooseSensor(value === ALL_SENSORS ? null : value));
  onControl("tip", (tip_m) => setView({ tip_m }));
  for (const pane of [0, 1]) {
    onControl(`plot-tabs-${pane}`, (value) => setView({ plots: view.plots.with(pane, value) }));
    onControl(`plot-choice-${pane}`, (value) =>
      setView({ choices: { ...view.choices, [shown.get(`plot-tabs-${pane}`).value]: value } }),
    );
  }
  onClick("#chips [data-sensor]", ({ dataset }) => chooseSensor(dataset.sensor === view.sensor ? null : dataset.sensor));
  // See `Presses` in dashboard/panels/presses.py. The time makes the same press twice count twice.
  const press = ({ dataset, value }, { timeStamp }) => setProps(dataset.press, { data: { value, ...JSON.parse(dataset.meaning), timeStamp } });
  onClick("[data-press]:not(select)", press);
  document.addEventListener("change", (event) => event.target.matches("select[data-press]") && press(event.target, event));
  onClick("[data-layer]", (box) => setView({ layers: { ...view.layers, [box.dataset.layer]: box.checked } }));
}
