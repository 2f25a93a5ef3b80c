// On a first visit, points at a turbine to drag.
import { byId, element, on } from "./page.js";
import { following, view } from "./view.js";

const KEY = "rotorsight-has-dragged";

export function startCoach({ map, turbines }) {
  if (following || localStorage.getItem(KEY)) return;
  const icon = L.divIcon({ className: "coach", html: element("span", "", "Drag this turbine"), iconSize: [34, 34] });
  const marker = L.marker([0, 0], { icon, interactive: false, keyboard: false });
  const busy = () => view.selected !== null || view.meeting || view.side;
  on("scene", ({ turbines: { locked, verdict, lon } }) => {
    const movable = [...locked.keys()].filter((row) => !locked[row]);
    if (localStorage.getItem(KEY) || busy() || !movable.length) return marker.remove();
    const row = movable.reduce((best, each) => ((verdict[each] - verdict[best] || lon[best] - lon[each]) > 0 ? each : best)); // the worst, at the western edge
    marker.setLatLng(turbines.latLng(row)).addTo(map);
  });
  on("view", () => busy() && marker.remove());
  byId("map").addEventListener("pointerup", () => view.selected !== null && localStorage.setItem(KEY, "yes"));
}
