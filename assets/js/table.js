// Opens the turbine table, and shares its selection with the map.
import { byId, element, emit, on } from "./page.js";
import { select, selection, view } from "./view.js";

export function startTable(screen) {
  const { map, turbines } = screen;
  let [grid, connecting] = [null, false];


  const showSelection = () => {
    if (!grid) return;
    const [wanted, shown] = [selection(), grid.getSelectedRows().map((row) => row.id)];
    if (wanted.length === shown.length && shown.every((id) => wanted.includes(id))) return;
    const nodes = wanted.map((id) => grid.getRowNode(id)).filter(Boolean);
    grid.deselectAll("api");
    grid.setNodesSelected({ nodes, newValue: true });
    if (nodes.length) grid.ensureNodeVisible(nodes[0]);
  };

  const connect = async () => {
    connecting = true;
    await new Promise((onload) => document.head.append(Object.assign(element("script", ""), { src: byId("grid-script").dataset.src, onload })));
    emit("grid-loaded");
    while (!document.querySelector("#grid-box .ag-root-wrapper")) await new Promise((next) => setTimeout(next, 50));
    grid = await window.dash_ag_grid.getApiAsync({ grid: "turbines" });
    const clicked = grid.getSelectedRows().map((row) => row.id); // before this script was listening
    clicked.length ? select(clicked) : showSelection();
    grid.addEventListener("rowDataUpdated", showSelection);
    grid.addEventListener("cellEditRequest", ({ data, colDef, newValue, oldValue }) => {
      const text = String(newValue ?? "");
      if (text !== String(oldValue ?? "")) screen.edit({ action: "set", id: data.id, key: colDef.field, text });
    });
    grid.addEventListener("selectionChanged", ({ source }) => {
      if (source.startsWith("api") || source === "rowDataChanged") return;
      select(grid.getSelectedRows().map((row) => row.id).reverse());
      if (turbines.lifted >= 0) map.panInside(turbines.handle.getLatLng(), { padding: [60, 60] });
    });
  };

  // The grid would take these keys to empty the cell.
  const deleteRows = (event) => {
    if (!["Delete", "Backspace"].includes(event.key) || grid?.getEditingCells().length) return;
    event.stopPropagation();
    if (event.key === "Delete" && selection().length) screen.edit({ action: "delete", ids: selection() });
  };
  document.addEventListener("keydown", (event) => event.target.closest("#grid-box") && deleteRows(event), true);

  on("view", (changed) => {
    if (view.side !== "table") return;
    if (!connecting) connect();
    if (changed.some((key) => ["selected", "group", "side"].includes(key))) showSelection();
  });
}
