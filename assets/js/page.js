// Small helpers for the page and for Dash.

export const byId = (id) => document.getElementById(id);

export const setProps = (id, props) => window.dash_clientside.set_props(id, props);

export const afterPaint = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));

export const cssColour = (name) => getComputedStyle(document.body).getPropertyValue(name).trim();

/** An element that holds text, never markup. */
export function element(tag, className, text = "") {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

/** Of symbols and lines on the map. It follows the type, which grows with the screen in a meeting. */
export const drawingScale = () => Math.max(1, Number.parseFloat(getComputedStyle(byId("chips")).fontSize) / 13.5);

const painted = new WeakMap();

/** Make one node's children like another's, touching only what differs: focus and scrolling stay, and layout is quick. */
function morph(node, model) {
  while (node.childNodes.length > model.childNodes.length) node.lastChild.remove();
  [...model.childNodes].forEach((wanted, index) => {
    const present = node.childNodes[index];
    if (!present) node.append(wanted);
    else if (present.isEqualNode(wanted)) return;
    else if (present.nodeName !== wanted.nodeName) present.replaceWith(wanted);
    else if (wanted.nodeType !== Node.ELEMENT_NODE) present.nodeValue = wanted.nodeValue;
    else {
      present.getAttributeNames().forEach((name) => wanted.hasAttribute(name) || present.removeAttribute(name));
      for (const { name, value } of wanted.attributes) if (present.getAttribute(name) !== value) present.setAttribute(name, value);
      if (present.nodeName === "INPUT") Object.assign(present, { checked: wanted.checked, value: wanted.value });
      if (present.nodeName === "OPTION" && wanted.hasAttribute("selected")) present.selected = true;
      morph(present, wanted);
    }
  });
}

/** Show HTML that the server has rendered and escaped. */
export function paintHtml(id, html) {
  const box = byId(id);
  if (!box || painted.get(box) === html) return;
  morph(box, Object.assign(document.createElement("template"), { innerHTML: html }).content);
  painted.set(box, html);
}

/** Handle clicks on whatever matches, however late it appears. */
export function onClick(selector, handle) {
  document.addEventListener("click", (event) => {
    const target = event.target.closest(selector);
    if (target) handle(target, event);
  });
}

/** The same for a field that the user has finished with. The handler gets the match, and the field's value. */
export function onChange(selector, handle) {
  document.addEventListener("change", ({ target }) => {
    const match = target.closest(selector);
    if (match) handle(match, target.value);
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
