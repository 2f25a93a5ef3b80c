// The map repeats east and west. Everything is drawn on the copy that holds the study's middle.
let middle = 0;

export function setMiddle(lon) {
  middle = lon;
}

export const turnFor = (lon) => 360 * Math.round((middle - lon) / 360);

export const onMap = (lat, lon) => L.latLng(lat, lon + turnFor(lon));

/** GeoJSON coordinates, moved together so that a shape is never torn. */
export function pathOnMap(points) {
  const turn = points.length ? turnFor(points[0][0]) : 0;
  return points.map(([lon, lat]) => L.latLng(lat, lon + turn));
}

/** A map position as the server takes it, to about a centimetre. */
export function position(latlng) {
  const { lat, lng } = latlng.wrap();
  return [Math.max(-90, Math.min(90, lat)), lng].map((degrees) => Number(degrees.toFixed(7)));
}

export function metresPerPixel(map) {
  return (40_075_017 * Math.cos((map.getCenter().lat * Math.PI) / 180)) / 256 / 2 ** map.getZoom();
}

/** A pane that lets the pointer through. */
export function makePane(map, name, zIndex) {
  Object.assign(map.createPane(name).style, { zIndex, pointerEvents: "none" });
  return name;
}
