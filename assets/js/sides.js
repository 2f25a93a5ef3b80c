// The links between the side panels and the map.
import { chooseSensor } from "./controls.js";
import { onMap } from "./geo.js";
import { byId, onClick } from "./page.js";
import { setView, view } from "./view.js";

export function startSides({ map }) {
  onClick("#open-siting", () => setView({ side: view.side === "siting" ? null : "siting" }));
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
    map.panInside(pin.getLatLng(), { padding: [160, 160], animate: false });
  });
  map.on("click", () => pin.remove());
}
