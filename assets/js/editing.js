// Opening the editor, its handles on the map, and the keys and buttons that change the selection.
import { onMap, position } from "./geo.js";
import { isTyping, on, onChange, onClick } from "./page.js";
import { selection, setView, view } from "./view.js";

function startHandles(screen) {
  const handles = L.layerGroup().addTo(screen.map);
  const icon = L.divIcon({ className: "corner", iconSize: [13, 13] });
  on("scene", (scene) => {
    handles.clearLayers();
    for (const { path, at } of scene.handles) {
      let [release, revision] = [null, null];
      const [collection, id] = scene.handlesOf;
      L.marker(onMap(...at), { icon, draggable: true, keyboard: false, zIndexOffset: 2000, title: "Drag to move" })
        .on("dragstart", () => ([release, revision] = [screen.hold(), view.revision]))
        .on("dragend", ({ target }) => {
          screen.edit({ action: "reshape", collection, ids: [id], path, at: position(target.getLatLng()) }, revision);
          release();
        })
        .addTo(handles);
    }
  });
}

export function startEditing(screen, dragging) {
  startHandles(screen);
  const act = (action) => {
    if (action === "edit") setView({ editing: ["turbines", null] });
    else if (action === "solve") setView({ side: "siting", page: "layout" });
    else if (action === "decide") setView({ dialog: "decide", deciding: "turbines" });
    else if (["undo", "redo"].includes(action)) screen.edit({ action });
    else if (selection().length) screen.edit({ action, ids: selection() });
  };
  onChange("#detection-altitude", (_, text) => screen.edit({ action: "set-altitude", text }));
  onClick("#undo, #redo", ({ id }) => act(id));
  onClick("[data-action]", ({ dataset }) => act(dataset.action));
  document.addEventListener("keydown", (event) => {
    if (isTyping(event) || dragging.active) return;
    const withControl = { z: event.shiftKey ? "redo" : "undo", y: "redo", d: "duplicate" };
    const action = event.ctrlKey || event.metaKey ? withControl[event.key.toLowerCase()] : { Delete: "delete" }[event.key];
    if (!action) return;
    event.preventDefault();
    act(action);
  });
}
