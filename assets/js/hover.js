// The status line and the tooltip under the pointer.
import { metresPerPixel, position } from "./geo.js";
import { byId, element } from "./page.js";
import { Channel } from "./server.js";
import { view } from "./view.js";

export function startHover({ map, turbines }, dragging) {
  const [tooltip, box] = [byId("tooltip"), map.getContainer()];
  const showTip = (lines, point) => {
    tooltip.replaceChildren(...lines.map((line) => element("div", "", line)));
    const flipped = point && point.x > box.clientWidth / 2;
    if (point) tooltip.style.transform = `translate(calc(${point.x}px ${flipped ? "- 100% - " : "+ "}14px), ${point.y + 16}px)`;
  };
  let [point, row] = [null, -1];
  const channel = new Channel("probe", ({ status, notes }) => {
    byId("status").textContent = status;
    if (row < 0) showTip(notes, point);
  });
  const leave = () => {
    channel.cancel();
    showTip([]);
  };
  box.addEventListener("pointermove", (event) => {
    if (dragging.active || event.buttons) return leave();
    point = map.mouseEventToContainerPoint(event);
    row = turbines.rowAt(point, 9);
    box.classList.toggle("over-turbine", row >= 0);
    if (row >= 0) showTip([`${turbines.data.id[row]}: ${turbines.symbols[turbines.data.verdict[row]].label}`], point);
    channel.send(() => ({ view, at: position(map.containerPointToLatLng(point)), slack_m: 2 * metresPerPixel(map) }));
  });
  box.addEventListener("pointerleave", leave);
  box.addEventListener("pointerdown", leave);
}
