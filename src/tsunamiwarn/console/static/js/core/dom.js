// Builds elements, and brings the page into line with them. Text is only ever added as text.

const SVG_TAGS = new Set(["svg", "path", "circle", "text"]);
const PROPERTIES = ["onclick", "oninput", "onchange", "onsubmit"];

/** An attribute or child that is false, null or undefined is left out. `class` may be a list. */
export function h(tag, attributes, ...children) {
  const [name, ...classes] = tag.split(".");
  const element = SVG_TAGS.has(name)
    ? document.createElementNS("http://www.w3.org/2000/svg", name)
    : document.createElement(name);
  const { class: more, style, ...rest } = attributes ?? {};
  const className = classes.concat(more).filter(Boolean).join(" ");
  if (className) element.setAttribute("class", className);
  for (const [key, value] of Object.entries(style ?? {})) element.style.setProperty(key, value);
  for (const [key, value] of Object.entries(rest)) {
    if (key.startsWith("on")) element[key] = value;
    else if (isShown(value)) element.setAttribute(key, value === true ? "" : value);
  }
  for (const child of nodes(children)) element.appendChild(child);
  return element;
}

/** Sets only the texts that differ: setting one anew can make the browser style the whole page again. */
export function assign(target, fields) {
  for (const [key, value] of Object.entries(fields)) if (target[key] !== String(value)) target[key] = value;
}

/** Returns a test of whether the element is on screen. Asking for its width instead would lay out the whole page. */
export function watchSize(element, onResize) {
  let hasSize = false;
  new ResizeObserver(([{ contentRect }]) => {
    hasSize = contentRect.width > 0;
    if (hasSize) onResize();
  }).observe(element);
  return () => hasSize && element.isConnected;
}

/** Marks an element that its owner updates, such as a map: `patch` puts it in place and never looks inside. */
export function owned(element) {
  element.isOwned = true;
  return element;
}

/** Stands for an owned element among the children given to `h`, which would otherwise pull it out of the page. */
export function slot(element) {
  return Object.assign(document.createElement("div"), { standsFor: element });
}

/** Changes only what differs, so that focus, scrolling, selection and a click in progress all survive. */
export function patch(parent, ...children) {
  const spare = new Set(childrenOf(parent));
  const keyed = new Map();
  for (const node of spare) keyed.set(keyOf(node), node);
  const placed = nodes(children).map((wanted) => {
    const old = wanted.standsFor ?? (keyOf(wanted) ? keyed.get(keyOf(wanted)) : firstLike(spare, wanted));
    spare.delete(old);
    return wanted.standsFor ?? update(old ?? wanted.cloneNode(false), wanted);
  });
  for (const node of spare) node.remove();
  let next = parent.firstChild;
  for (const node of placed) {
    if (node === next) next = next.nextSibling;
    else parent.insertBefore(node, next);
  }
}

/** A part that is too large to rebuild every second: it is drawn again only when its inputs change. */
export function lazy(tag) {
  const element = owned(h(tag));
  let last = [];
  return (inputs, draw) => {
    if (inputs.some((input, index) => input !== last[index])) patch(element, draw());
    last = inputs;
    return slot(element);
  };
}

const isShown = (value) => value !== false && value !== null && value !== undefined;
const keyOf = (node) => node.getAttribute?.("data-key");

function nodes(children, found = []) {
  for (const child of children) {
    if (Array.isArray(child)) nodes(child, found);
    else if (isShown(child)) found.push(child instanceof Node ? child : new Text(child));
  }
  return found;
}

function childrenOf(parent) {
  const children = [];
  for (let node = parent.firstChild; node; node = node.nextSibling) children.push(node);
  return children;
}

function firstLike(spare, wanted) {
  for (const node of spare) {
    if (!node.isOwned && !keyOf(node) && node.nodeName === wanted.nodeName && node.id === wanted.id) return node;
  }
}

function update(node, wanted) {
  if (node instanceof Text) {
    if (node.data !== wanted.data) node.data = wanted.data;
    return node;
  }
  for (const name of node.getAttributeNames()) if (!wanted.hasAttribute(name)) node.removeAttribute(name);
  for (const name of wanted.getAttributeNames()) {
    const value = wanted.getAttribute(name);
    if (node.getAttribute(name) === value) continue;
    if (name === "style") node.style.cssText = value;
    else node.setAttribute(name, value);
  }
  for (const name of PROPERTIES) if (node[name] !== wanted[name]) node[name] = wanted[name];
  if (node.type === "range") node.value = wanted.getAttribute("value");
  if (node.type === "checkbox" || node.type === "radio") node.checked = wanted.checked;
  patch(node, childrenOf(wanted));
  return node;
}
