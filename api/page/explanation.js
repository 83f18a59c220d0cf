// The panel of the analysis `explain`.

import { h } from "./dom.js";
import { labelList, listRows, longList, searched } from "./label-lists.js";
import { kindOf } from "./set-kinds.js";
import { count, plural, shortened, verbatim } from "./text.js";
import { panel } from "./widgets.js";

const ROWS_AT_A_TIME = 50;
const LABELS_IN_ROW = 60;
const LABEL_LENGTH = 100;

export function explanationPanel({ components, cycles, forced, sources, layers }, result) {
  const kind = kindOf(result), joint = result.directed ? " → " : " — ";
  const numbered = (groups) => groups.map((labels, at) => ({ head: count(at + 1), labels }));
  const ofCycles = cycles.map(([member, cycle]) =>
    ({ head: kind.write(member), labels: cycle ? [...cycle, cycle[0]] : [] }));
  const ranking = result.arcs ? "Ranking, in layers" : "Layers of what remains";
  const order = result.directed
    ? "Each arc that remains leads to a later layer."
    : "A vertex's layer is its distance from the first vertex of its tree.";
  const titled = (title, hint) => [title, h("small", {}, hint)];
  const rows = [
    [titled("Cyclic components", "Every cycle lies within one."),
      rowList(numbered(components), "component", " · ")],
    [titled(`Why each ${kind.one} is in the set`, "A cycle that it alone breaks."),
      rowList(ofCycles, kind.one, joint, kind.many)],
    ["Forced by a loop", labelList(forced, { kind })],
    [titled("Sources", "No arc enters them."), labelList(sources)],
    [titled(ranking, order), rowList(numbered(layers), "layer", " · ")],
  ];
  return panel("Explanation",
    h("span", { class: "quiet" }, components.length === 0 && "No vertex lies on a cycle"),
    listRows(rows));
}

/** Each row has a `head` and `labels`. A long one is cut, so that it shows what was searched for. */
function rowList(rows, one, joint, many) {
  const holds = (wanted) => (label) => searched(verbatim(label)).includes(wanted);

  function row({ head, labels }, wanted) {
    const match = labels.findIndex(holds(wanted)), start = match < LABELS_IN_ROW ? 0 : match;
    const shown = labels.slice(start, start + LABELS_IN_ROW);
    const rest = labels.length - shown.length;
    return h("li", {},
      h("b", {}, h("bdi", {}, shortened(head, 2 * LABEL_LENGTH))),
      h("span", {},
        shown.map((label, at) =>
          [at > 0 && joint, h("bdi", {}, shortened(verbatim(label), LABEL_LENGTH))]),
        rest > 0 && h("small", {}, ` and ${count(rest)} more`),
        labels.length === 0 && h("small", {}, "none")));
  }

  const amount = plural(rows.length, one, many);
  const list = longList({
    items: rows,
    find: (wanted) =>
      rows.filter(({ head, labels }) => (many && holds(wanted)(head)) || labels.some(holds(wanted))),
    row,
    list: h("ul", { class: "headed" }),
    name: amount,
    atATime: ROWS_AT_A_TIME,
  });
  // A few rows may hold too many labels to be searched by eye.
  return { ...list, amount, size: rows.reduce((sum, { labels }) => sum + (labels.length || 1), 0) };
}
