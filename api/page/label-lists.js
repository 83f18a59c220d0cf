// Lists of vertices, cut short.

import { h } from "./dom.js";
import { count, plural, shortened, verbatim } from "./text.js";
import { panel } from "./widgets.js";

export const MAX_LABELS = 200;
const LABEL_LENGTH = 200;

const cutShort = ({ length }) => length > MAX_LABELS && `first ${MAX_LABELS} of ${count(length)}`;

/** `remarkOn`, if it is given, returns a few words to follow a label. */
const labelList = (labels, remarkOn) =>
  h("div", { class: "scroller", tabindex: 0, role: "group", "aria-label": "Vertices" },
    h("ul", { class: "chips" }, labels.slice(0, MAX_LABELS).map((label) =>
      h("li", {},
        h("bdi", {}, shortened(verbatim(label), LABEL_LENGTH)),
        remarkOn && remarkOn(label) && h("small", {}, ` (${remarkOn(label)})`)))));

export const labelPanel = (title, labels) =>
  panel(title, h("span", { class: "quiet" }, cutShort(labels)), labelList(labels));

/** A list of [title, labels, remarkOn]; those with no label are left out. */
export const labelRows = (rows) =>
  h("dl", { class: "label-rows" },
    rows.filter(([, labels]) => labels.length > 0).map(([title, labels, remarkOn]) =>
      h("div", {},
        h("dt", {}, title,
          h("small", {}, cutShort(labels) || plural(labels.length, "vertex", "vertices"))),
        h("dd", {}, labelList(labels, remarkOn)))));
