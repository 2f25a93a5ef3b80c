// The links between the side panels and the map.
import { chooseSensor } from "./controls.js";
import { onMap } from "./geo.js";
import { byId, onClick } from "./page.js";
import { setView, view } from "./view.js";

export function startSides({ map }) {
  onClick("button[data-side]", ({ dataset: { side } }) => {
    if (side === "editor") setView({ editing: view.selected === null ? ["sensors", view.sensor] : ["turbines", null] });
    else setView({ side: side === "siting" && view.side === side ? null : side });
    byId(`close-${side}`).focus(); // on a phone, this also scrolls to it
  });
  onClick("[data-checklist]", ({ dataset }) => {
    chooseSensor(dataset.checklist);
    setView({ side: "checklist" });
    byId("close-checklist").focus();
  });
  onClick("[data-toggle-layer]", ({ dataset, ariaPressed }) =>
    setView({ layers: { ...view.layers, [dataset.toggleLayer]: ariaPressed !== "true" } }),
  );

  const pin = L.circleMarker([0, 0], { renderer: L.svg({ pane: "marks" }), className: "mark", interactive: false });
  onClick("[data-look-at]", ({ dataset }) => {
    pin.setLatLng(onMap(...dataset.lookAt.split(",").map(Number))).addTo(map);
    map.panInside(pin.getLatLng(), { padding: map.getSize().multiplyBy(0.3), animate: false });
  });
  map.on("click", () => pin.remove());
}
