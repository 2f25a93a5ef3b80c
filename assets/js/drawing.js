// The Add menu's tools: see dashboard/screen/tools.py.
import { position } from "./geo.js";
import { byId, onClick } from "./page.js";

export function startDrawing(screen) {
  const { map } = screen;
  const sketch = L.polyline([], { className: "sketch", fill: false, interactive: false, renderer: L.svg({ pane: "marks" }) });
  let [tool, points] = [null, []];

  const stop = () => {
    [tool, points] = [null, []];
    sketch.remove();
    delete document.body.dataset.tool;
    // After this event has run its course, so that it neither zooms nor deselects.
    setTimeout(() => {
      if (tool) return;
      document.body.classList.remove("drawing");
      map.doubleClickZoom.enable();
    }, 0);
  };

  const finish = () => {
    if (points.length >= tool.fewest) {
      const altitude_ft = Number(byId("tool-altitude").value) || undefined;
      screen.edit({ action: "draw", tool: tool.tool, points: points.map(position), altitude_ft, design: byId("tool-design").value, farm: byId("tool-farm").value });
    }
    if (tool.tool === "turbine" && points.length) points = [];
    else stop();
  };

  onClick("button[data-tool]", (item) => {
    [tool, points] = [{ ...item.dataset }, []];
    byId("tool-hint").textContent = tool.hint;
    document.body.dataset.tool = tool.tool;
    document.body.classList.add("drawing");
    sketch.setLatLngs([]).addTo(map);
    map.doubleClickZoom.disable();
    setTimeout(() => map.getContainer().focus({ preventScroll: true }), 50);
  });
  onClick("#tool-done", finish);
  onClick("#tool-cancel", stop);

  const addPoint = (latlng) => {
    points.push(latlng);
    sketch.setLatLngs(points);
    if (points.length === Number(tool.most)) finish();
  };
  map.on("click", ({ latlng, originalEvent }) => tool && originalEvent.detail < 2 && addPoint(latlng));
  map.on("dblclick", () => tool && points.length >= tool.fewest && finish());
  map.on("mousemove", ({ latlng }) => tool && points.length && sketch.setLatLngs([...points, latlng]));
  document.addEventListener("keydown", (event) => {
    if (!tool || event.target.closest("button, input, select")) return;
    if (event.key === "Escape") stop();
    else if (event.key === "Enter") finish();
    else if (event.key === " ") addPoint(map.getCenter()); // the arrow keys pan the map under it
    else if (event.key === "Backspace") sketch.setLatLngs((points = points.slice(0, -1)));
  });
}
