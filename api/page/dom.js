// Builds and updates elements. Strings only ever become text nodes, so no label can be markup.

export const h = (tag, ...rest) => fill(document.createElement(tag), ...rest);

export const svg = (tag, ...rest) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), ...rest);

const absent = (value) => value === null || value === undefined || value === false;
const present = (children) => children.flat(Infinity).filter((child) => !absent(child));

function fill(element, attributes = {}, ...children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (absent(value)) continue;
    if (name.startsWith("on")) element[name] = value;
    else setAttribute(element, name, value === true ? "" : value);
  }
  element.append(...present(children));
  return element;
}

function setAttribute(element, name, value) {
  if (name === "style") element.style.cssText = value; // the policy forbids the attribute
  else element.setAttribute(name, value);
}

export function show(parent, ...children) {
  parent.replaceChildren(...present(children));
}

/**
 * As `show`, but keeps the elements that are already there, so that a refresh disturbs neither
 * the focus nor a click under way. Siblings that come and go are told apart by `data-key`.
 */
export function refresh(parent, ...children) {
  const hadFocus = parent.contains(document.activeElement);
  reconcile(parent, h("div", {}, children));
  if (hadFocus && !parent.contains(document.activeElement)) {
    parent.tabIndex = -1;
    parent.focus({ preventScroll: true });
  }
}

function reconcile(parent, model) {
  const kind = (node) => `${node.nodeName} ${node.dataset?.key}`;
  const spare = [...parent.childNodes];
  const wanted = [...model.childNodes].map((node) => {
    const at = spare.findIndex((old) => kind(old) === kind(node));
    return at < 0 ? node : imitate(spare.splice(at, 1)[0], node);
  });
  for (const node of spare) node.remove();
  wanted.forEach((node, at) => {
    if (parent.childNodes[at] !== node) parent.insertBefore(node, parent.childNodes[at] ?? null);
  });
}

function imitate(node, model) {
  if (node instanceof Text) {
    if (node.data !== model.data) node.data = model.data;
    return node;
  }
  for (const name of node.getAttributeNames()) {
    if (!model.hasAttribute(name)) node.removeAttribute(name);
  }
  for (const { name, value } of model.attributes) {
    if (node.getAttribute(name) !== value) setAttribute(node, name, value);
  }
  node.onclick = model.onclick;
  reconcile(node, model);
  return node;
}
