// Lists of vertices, arcs or rows. A long one is shown a part at a time, and can be searched.

import { h, show } from "./dom.js";
import { VERTEX_SET } from "./set-kinds.js";
import { count, plural, shortened, verbatim } from "./text.js";
import { panel } from "./widgets.js";

export const MAX_LABELS = 200;
const LABEL_LENGTH = 200;
const FEW_LABELS = 30; // So many are found by eye.

/** As texts are compared in a search, where an arc may be typed as a->b. */
export const searched = (text) => text.toLowerCase().replace(/\s*(?:->|→)\s*/g, "→");

/**
 * `find(wanted)` gives the items that match, and `row(item, wanted)` the element of one, which goes
 * into `list`. Returns the `element`, the `size` and `search`.
 */
export function longList({ items, find, row, list, name, atATime = MAX_LABELS }) {
  const extent = h("span", { class: "quiet", role: "status" });
  const more = h("button", { type: "button", onclick: showMore }, "Show more");
  const scroller =
    h("div", { class: "scroller", tabindex: 0, role: "group", "aria-label": name }, list);
  const tools = h("div", { class: "tools" }, extent, more);
  let found = items, wanted = "";

  function showMore() {
    const next = found.slice(list.children.length, list.children.length + atATime);
    list.append(...next.map((item) => row(item, wanted)));
    const isWhole = list.children.length === found.length;
    if (isWhole && document.activeElement === more) scroller.focus(); // The button is about to go.
    more.hidden = isWhole;
    tools.hidden = isWhole && found === items;
    extent.textContent =
      (isWhole ? "" : `first ${count(list.children.length)} of `) +
      (found === items ? count(found.length) : plural(found.length, "match", "matches"));
  }

  function search(text) {
    wanted = searched(text.trim());
    found = wanted === "" ? items : find(wanted);
    show(list);
    showMore();
  }

  showMore();
  return { element: h("div", { class: "labels" }, scroller, tools), size: items.length, search };
}

/** `remarkOn`, if it is given, returns a few words to follow a label. */
export function labelList(labels, { kind = VERTEX_SET, remarkOn } = {}) {
  const { write, many } = kind;
  const list = longList({
    items: labels,
    // Shorter labels come first, so a label is not lost among those that contain it.
    find: (wanted) => labels
      .filter((label) => searched(write(label)).includes(wanted))
      .sort((one, other) => write(one).length - write(other).length),
    row: (label) =>
      h("li", {},
        h("bdi", {}, shortened(write(label), LABEL_LENGTH)),
        remarkOn && remarkOn(label) && h("small", {}, ` (${remarkOn(label)})`)),
    list: h("ul", { class: "chips" }),
    name: many[0].toUpperCase() + many.slice(1),
  });
  return { ...list, amount: plural(labels.length, kind.one, many) };
}

/** One field that searches all these lists. */
function finder(lists, kind) {
  const prompt = kind === VERTEX_SET ? "Find a vertex" : "Find an arc";
  return lists.reduce((sum, { size }) => sum + size, 0) > FEW_LABELS && h("input", {
    type: "search",
    class: "finder",
    placeholder: prompt,
    "aria-label": prompt,
    oninput: ({ target }) => lists.forEach(({ search }) => search(target.value)),
  });
}

export function labelPanel(title, labels, kind = VERTEX_SET) {
  const list = labelList(labels, { kind });
  return panel(title, finder([list], kind), list.element);
}

/** A list of [title, list]; the empty ones are left out. `kind` is what one may search for. */
export function listRows(rows, kind = VERTEX_SET) {
  const filled = rows.filter(([, list]) => list.size > 0);
  const field = finder(filled.map(([, list]) => list), kind);
  return [
    field && h("div", { class: "explanation" }, field),
    h("dl", { class: "label-rows" }, filled.map(([title, { amount, element }]) =>
      h("div", {}, h("dt", {}, title, h("small", {}, amount)), h("dd", {}, element)))),
  ];
}

/** A list of [title, labels, remarkOn]. */
export const labelRows = (rows, kind) =>
  listRows(
    rows.map(([title, labels, remarkOn]) => [title, labelList(labels, { kind, remarkOn })]), kind);

/** For pairs of a vertex and its weight. */
export const WEIGHED =
  { ...VERTEX_SET, write: ([label, weight]) => `${verbatim(label)}: ${verbatim(weight)}` };
