// Lists of vertices. A long one is shown a part at a time, and can be searched.

import { h, show } from "./dom.js";
import { count, plural, shortened, verbatim } from "./text.js";
import { panel } from "./widgets.js";

export const MAX_LABELS = 200;
const LABEL_LENGTH = 200;
const FEW_LABELS = 30; // So many are found by eye.

/** `remarkOn`, if it is given, returns a few words to follow a label. */
function labelList(labels, remarkOn) {
  const list = h("ul", { class: "chips" }), extent = h("span", { class: "quiet", role: "status" });
  const more = h("button", { type: "button", onclick: showMore }, "Show more");
  const scroller =
    h("div", { class: "scroller", tabindex: 0, role: "group", "aria-label": "Vertices" }, list);
  const tools = h("div", { class: "tools" }, extent, more);
  let found = labels;

  const chip = (label) =>
    h("li", {},
      h("bdi", {}, shortened(verbatim(label), LABEL_LENGTH)),
      remarkOn && remarkOn(label) && h("small", {}, ` (${remarkOn(label)})`));

  function showMore() {
    list.append(...found.slice(list.children.length, list.children.length + MAX_LABELS).map(chip));
    const isWhole = list.children.length === found.length;
    if (isWhole && document.activeElement === more) scroller.focus(); // The button is about to go.
    more.hidden = isWhole;
    tools.hidden = isWhole && found === labels;
    extent.textContent =
      (isWhole ? "" : `first ${count(list.children.length)} of `) +
      (found === labels ? count(found.length) : plural(found.length, "match", "matches"));
  }

  /** Shorter labels come first, so a label is not lost among those that contain it. */
  function search(text) {
    const wanted = text.trim().toLowerCase();
    found = wanted === "" ? labels : labels
      .filter((label) => verbatim(label).toLowerCase().includes(wanted))
      .sort((one, other) => verbatim(one).length - verbatim(other).length);
    show(list);
    showMore();
  }

  showMore();
  return { element: h("div", { class: "labels" }, scroller, tools), size: labels.length, search };
}

/** One field that searches all these lists. */
const finder = (lists) =>
  lists.reduce((sum, { size }) => sum + size, 0) > FEW_LABELS && h("input", {
    type: "search",
    class: "finder",
    placeholder: "Find a vertex",
    "aria-label": "Find a vertex",
    oninput: ({ target }) => lists.forEach(({ search }) => search(target.value)),
  });

export function labelPanel(title, labels) {
  const list = labelList(labels);
  return panel(title, finder([list]), list.element);
}

/** A list of [title, labels, remarkOn]; those with no label are left out. */
export function labelRows(rows) {
  const filled = rows.filter(([, labels]) => labels.length > 0);
  const lists = filled.map(([, labels, remarkOn]) => labelList(labels, remarkOn));
  const field = finder(lists);
  return [
    field && h("div", { class: "explanation" }, field),
    h("dl", { class: "label-rows" }, filled.map(([title, labels], at) =>
      h("div", {},
        h("dt", {}, title, h("small", {}, plural(labels.length, "vertex", "vertices"))),
        h("dd", {}, lists[at].element)))),
  ];
}
