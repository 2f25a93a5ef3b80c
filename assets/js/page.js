// Small helpers for the page and for Dash.

export const byId = (id) => document.getElementById(id);

export const setProps = (id, props) => window.dash_clientside.set_props(id, props);

export const afterPaint = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));

export const cssColour = (name) => getComputedStyle(document.body).getPropertyValue(name).trim();

/** An element that holds text, never markup. */
export function element(tag, className, text = "") {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

const painted = new WeakMap();

/** Show HTML that the server has rendered and escaped, keeping the keyboard focus where it was. */
export function paintHtml(id, html) {
  const box = byId(id);
  if (!box || painted.get(box) === html) return;
  const controls = () => [...box.querySelectorAll("button, input")];
  const focused = controls().indexOf(document.activeElement);
  box.innerHTML = html;
  painted.set(box, html);
  controls()[focused]?.focus({ preventScroll: true });
}

/** Handle clicks on whatever matches, however late it appears. */
export function onClick(selector, handle) {
  document.addEventListener("click", (event) => {
    const target = event.target.closest(selector);
    if (target) handle(target, event);
  });
}

/** Whether a key press belongs to a form or a dialog, and not to the map. */
export const isTyping = (event) =>
  Boolean(event.target.closest("input, textarea, select, [role=dialog], [role=listbox], .ag-root-wrapper"));

const handlers = new Map();

export function on(name, handle) {
  handlers.set(name, [...(handlers.get(name) ?? []), handle]);
}

export function emit(name, ...values) {
  handlers.get(name)?.forEach((handle) => handle(...values));
}
