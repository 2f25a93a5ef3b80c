// Puts each label at the first of its places that is in view and covers nothing.
import { makePane } from "./geo.js";
import { element } from "./page.js";

const MOST_TURBINES_AVOIDED = 2000;

export class Labels {
  #labels = [];

  constructor(map, turbines) {
    Object.assign(this, { map, turbines, pane: map.getPane(makePane(map, "labels", 440)) });
    map.on("zoomstart", () => (this.pane.hidden = true));
    map.on("moveend", () => this.arrange());
  }

  clear() {
    this.#labels = [];
    this.pane.replaceChildren();
  }

  /** A label is centred on its place; that of a sensor stands beside it, even among turbines. */
  add(text, places, ofSensor = false) {
    const label = this.pane.appendChild(element("span", ofSensor ? "sensor-label" : "shape-label", text));
    this.#labels.push({ label, places, ofSensor });
  }

  arrange() {
    this.pane.hidden = false;
    const { map } = this;
    const page = map.getContainer().getBoundingClientRect();
    const inLayer = (x, y) => map.containerPointToLayerPoint([x - page.left, y - page.top]);
    const boxOf = ({ left, top, right, bottom }) => L.bounds(inLayer(left, top), inLayer(right, bottom));
    const floating = document.querySelectorAll(".legend, .map-controls, .map-tools, .no-terrain, #status, .leaflet-control");
    const [inView, taken] = [boxOf(page), [...floating].map((control) => boxOf(control.getBoundingClientRect()))];
    const turbines = this.turbines.shown.length > MOST_TURBINES_AVOIDED ? [] : this.turbines.shown;
    const sizes = this.#labels.map(({ label }) => L.point(label.offsetWidth, label.offsetHeight));
    this.#labels.forEach(({ label, places, ofSensor }, index) => {
      const size = sizes[index];
      const offsets = (ofSensor ? [15, -15 - size.x] : [-size.x / 2]).map((x) => [x, -size.y / 2]);
      const corners = places.flatMap((place) => offsets.map((offset) => map.latLngToLayerPoint(place).add(offset)));
      const isFree = (box) =>
        inView.contains(box) &&
        !taken.some((other) => other.intersects(box)) &&
        (ofSensor || !turbines.some(([x, y]) => box.contains([x, y])));
      const box = corners.map((corner) => L.bounds(corner, corner.add(size))).find(isFree);
      label.style.visibility = box ? "" : "hidden";
      if (!box) return;
      taken.push(box);
      L.DomUtil.setPosition(label, box.min.round());
    });
  }
}
