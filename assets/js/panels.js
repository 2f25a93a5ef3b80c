// Opens the panels that the view names, and gives each open one the view whenever it changes.
import { on, setProps } from "./page.js";
import { following, setView, view } from "./view.js";

const UNSEEN = ["centre", "dialog", "passing", "enlarged", "scope", "playback"]; // no panel shows these
const UNSEEN_BY_TABLE = [...UNSEEN, "selected", "group"];

export function startPanels() {
  if (following) return;
  let [given, dialog, opener] = [{}, null, null];

  function publish() {
    setProps("view", { data: { ...view } });
    const isReady = (name) => name && (name !== "table" || window.dash_ag_grid);
    const open = view.revision ? [view.side, view.dialog].filter(isReady) : [];
    const seenBy = (name) => JSON.stringify(view, (key, value) => ((name === "table" ? UNSEEN_BY_TABLE : UNSEEN).includes(key) ? undefined : value));
    const seen = Object.fromEntries(open.map((name) => [name, seenBy(name)]));
    for (const name of open) if (seen[name] !== given[name]) setProps(`${name}-view`, { data: { ...view, time: performance.now() } });
    given = seen;
  }

  function show(changed) {
    if (dialog !== view.dialog) {
      if (dialog) setProps({ dialog }, { opened: false });
      dialog = view.dialog;
      if (dialog) setProps({ dialog }, { opened: true });
    }
    if (view.side) {
      if (changed.includes("side")) opener = document.activeElement.closest(".menu")?.firstElementChild ?? document.activeElement;
      document.body.dataset.side = view.side;
    } else if (changed.includes("side")) {
      delete document.body.dataset.side;
      opener?.focus({ preventScroll: true });
    }
    publish();
  }

  // Dash has no component for MathML, so a panel hands over HTML that the server's templates have escaped.
  const fill = (changes) => changes.forEach(({ target }) => (target.innerHTML = target.dataset.html));
  new MutationObserver(fill).observe(document.body, { subtree: true, attributeFilter: ["data-html"] });

  on("view", show);
  on("dash:closed", (names) => names.includes(view.dialog) && setView({ dialog: null }));
  on("grid-loaded", publish);
  on("reconnected", () => {
    given = {};
    publish();
  });
  show([]);
}
