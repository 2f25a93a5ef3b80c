// Opens the turbine table, and shares its selection with the map.
import { byId, on, onClick, setProps } from "./page.js";
import { publishView, setView, view } from "./view.js";

export function startTable({ map, turbines }) {
  let [grid, connecting] = [null, null];
  const isOpen = () => document.body.classList.contains("table-open");

  const showSelection = () => {
    const node = grid?.getRowNode(view.selected);
    if (node?.isSelected()) return;
    grid?.deselectAll();
    node?.setSelected(true);
    if (node) grid.ensureNodeVisible(node);
  };

  const connect = async () => {
    while (!document.querySelector("#grid .ag-root-wrapper")) await new Promise((next) => setTimeout(next, 50));
    grid = await window.dash_ag_grid.getApiAsync("grid");
    showSelection();
    fill();
    grid.addEventListener("rowDataUpdated", showSelection);
    grid.addEventListener("selectionChanged", ({ source }) => {
      if (source.startsWith("api") || source === "rowDataChanged") return;
      setView({ selected: grid.getSelectedRows().at(-1)?.id ?? null });
      if (turbines.lifted >= 0) map.panInside(turbines.handle.getLatLng(), { padding: [60, 60] });
    });
  };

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
  on("view", (changed) => changed.includes("selected") && isOpen() && showSelection());
}
