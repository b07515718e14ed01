// Views describe elements with h(), and patch() changes only what differs, so that focus, scroll positions,
// selections and open sections outlive an update. A string always becomes a text node, never markup.

const SVG = "http://www.w3.org/2000/svg";
const described = new WeakMap();

const isAbsent = (value) => value === null || value === undefined || value === false;

/** `key` identifies an element among its siblings, and `on...` is a listener; the rest are attributes. */
export function h(tag, attributes, ...children) {
  return { tag, attributes, children };
}

function update(element, view) {
  const before = described.get(element) ?? {};
  described.set(element, view.attributes);
  for (const name of Object.keys({ ...before, ...view.attributes })) {
    const value = view.attributes[name];
    if (name === "key" || value === before[name]) continue;
    if (name.startsWith("on") || name === "value") element[name] = value ?? null;
    else if (isAbsent(value)) element.removeAttribute(name);
    else element.setAttribute(name, value === true ? "" : value);
  }
  // A select takes its value only once it has the options.
  patch(element, view.children);
  if (view.tag === "select" && element.value !== view.attributes.value) element.value = view.attributes.value;
}

function create(parent, view) {
  if (typeof view !== "object") return document.createTextNode("");
  const drawn = view.tag === "svg" || parent.namespaceURI === SVG;
  return drawn ? document.createElementNS(SVG, view.tag) : document.createElement(view.tag);
}

/** Names each sibling by its key, or else by its place among those of its tag and first class. */
function identifier() {
  const seen = new Map();
  return (tag, attributes = {}) => {
    const kind = `${tag} ${attributes.key ?? attributes.class?.split(" ")[0] ?? ""}`;
    seen.set(kind, (seen.get(kind) ?? 0) + 1);
    return `${seen.get(kind)} ${kind}`;
  };
}

export function patch(parent, children) {
  const views = children.flat(Infinity).filter((view) => !isAbsent(view));
  const [ofNode, ofView] = [identifier(), identifier()];
  const spare = new Map([...parent.childNodes].map((node) => [ofNode(node.localName, described.get(node)), node]));
  const nodes = views.map((view) => {
    const id = ofView(view.tag, view.attributes);
    const node = spare.get(id) ?? create(parent, view);
    spare.delete(id);
    return node;
  });
  for (const node of spare.values()) node.remove();
  let next = parent.firstChild;
  nodes.forEach((node, i) => {
    if (node === next) next = next.nextSibling;
    else parent.insertBefore(node, next);
    if (typeof views[i] === "object") update(node, views[i]);
    else if (node.data !== String(views[i])) node.data = views[i];
  });
}
