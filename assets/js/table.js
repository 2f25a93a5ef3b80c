// Opens the turbine table, and shares its selection with the map.
import { byId, on, onClick, setProps } from "./page.js";
import { publishView, select, selection } from "./view.js";

export function startTable(screen) {
  const { map, turbines } = screen;
  let [grid, connecting] = [null, null];
  const isOpen = () => document.body.classList.contains("table-open");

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
    while (!document.querySelector("#grid .ag-root-wrapper")) await new Promise((next) => setTimeout(next, 50));
    grid = await window.dash_ag_grid.getApiAsync("grid");
    const clicked = grid.getSelectedRows().map((row) => row.id); // before this script was listening
    clicked.length ? select(clicked) : showSelection();
    fill();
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
  byId("grid-box").addEventListener("keydown", deleteRows, true);

  const fill = () => isOpen() && setProps("table-request", { data: { time: Date.now(), made: Boolean(grid) } });
  onClick("#open-table, #close-table", () => {
    document.body.classList.toggle("table-open");
    map.invalidateSize();
    publishView();
    fill();
    connecting ??= connect();
    byId(isOpen() ? "table-search" : "open-table").focus();
  });
  on("scene", fill);
  on("view", (changed) => changed.some((key) => ["selected", "group"].includes(key)) && isOpen() && showSelection());
}
