// The area in which aircraft are lost. It follows a drag: a frame replaces only the rings that the turbine changes.
import { makePane, pathOnMap } from "./geo.js";

export class Areas {
  #base = {};
  #own = null;

  constructor(map) {
    const renderer = L.svg({ pane: makePane(map, "areas", 425), padding: 0 });
    this.shape = L.polygon([], { renderer, interactive: false, fillRule: "nonzero", smoothFactor: 0.3, className: "area" }).addTo(map);
  }

  /** Its fill covers the seams between its parts, so only its outline shows. */
  dress(style) {
    if (style) this.shape.setStyle({ color: style.colour, weight: 3 * style.weight, fillColor: "#a58be0", fillOpacity: 1 });
  }

  paint({ base, own }) {
    const onMap = (parts) => Object.fromEntries(Object.entries(parts).map(([key, outlines]) => [key, outlines.map(pathOnMap)]));
    if (base) this.#base = onMap(base);
    else if (JSON.stringify(own) === this.#own) return;
    this.#own = JSON.stringify(own);
    this.shape.setLatLngs(Object.values({ ...this.#base, ...onMap(own) }).flat().map((outline) => [outline]));
  }
}
