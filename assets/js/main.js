// Starts the page. JavaScript only moves the handle and paints; every number comes from the server.
import * as banner from "./banner.js";
import { startControls } from "./controls.js";
import { Dragging } from "./drag.js";
import { startHover } from "./hover.js";
import { emit, isTyping, on, onClick } from "./page.js";
import { Screen } from "./screen.js";
import { startTable } from "./table.js";
import { startUploads } from "./upload.js";
import { setView, view } from "./view.js";

const bridge = window.rotorsight;
const map = await bridge.map;
const screen = new Screen(map);
const dragging = new Dragging(screen);
startControls();
startHover(screen, dragging);
startTable(screen);
startUploads();

/** What a panel or an upload asks of the page. */
function obey({ open, refresh, changeView, say, problem }) {
  if (problem) banner.show("problem", problem);
  if (open) location.assign(`/study/${open}`);
  if (changeView) setView(changeView);
  if (refresh) screen.refresh();
  if (say) banner.show("said", say, { kind: "info", seconds: 8 });
}
on("dash:message", obey);

let scale = null;
function showScale() {
  scale?.remove();
  scale = L.control.scale({ position: "bottomright", metric: view.range === "km", imperial: view.range === "NM" });
  // Leaflet's other scale is in statute miles; this one is nautical.
  scale._updateImperial = function (metres) {
    const [size, unit] = metres >= 1852 ? [1852, "NM"] : [0.3048, "ft"];
    const round = this._getRoundNum(metres / size);
    this._updateScale(this._iScale, `${round} ${unit}`, (round * size) / metres);
  };
  scale.addTo(map);
}
showScale();
on("view", (changed) => changed.includes("range") && showScale());

onClick("#fit", () => screen.fit());
onClick("#undo, #redo", ({ id }) => screen.edit({ action: id }));
document.addEventListener("keydown", (event) => {
  const key = event.key?.toLowerCase();
  if (isTyping(event) || dragging.active || !(event.ctrlKey || event.metaKey) || !["z", "y"].includes(key)) return;
  event.preventDefault();
  screen.edit({ action: key === "y" || event.shiftKey ? "redo" : "undo" });
});
new ResizeObserver(() => map.invalidateSize()).observe(map.getContainer());

bridge.deliver = (id, value) => emit(`dash:${id}`, value);
bridge.inbox.splice(0).forEach(([id, value]) => bridge.deliver(id, value));
Object.assign(bridge, { screen, view, on }); // for the browser tests and benchmarks
