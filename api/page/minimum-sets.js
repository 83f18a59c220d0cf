// The panels of the two analyses of all minimum sets.

import { h, show } from "./dom.js";
import { labelRows, MAX_LABELS } from "./label-lists.js";
import { ROLES } from "./roles.js";
import { count, longCount, percent, plural, shortened, verbatim } from "./text.js";
import { panel } from "./widgets.js";

const SETS_AT_A_TIME = 100;
const SHARED_IN_EACH_ROW = 10; // If the listed sets share more vertices, those are named only once.
const ROW_LENGTH = 2000;

// By their JSON, as the labels 7 and "7" are two vertices.
const key = (label) => JSON.stringify(label);

export function optimaPanel(optima) {
  const shares = new Map(
    (optima.shares ?? []).map(([label, share]) => [key(label), Number(verbatim(share))]));
  const shareOf = (label) => shares.get(key(label));
  const inWords = (label) => shareOf(label) !== undefined && percent(shareOf(label));
  const rows = Object.entries(ROLES).map(([role, words]) => [
    h("span", { "data-mark": role }, words),
    optima[role].toSorted((one, other) => (shareOf(other) ?? 0) - (shareOf(one) ?? 0)),
    role === "sometimes" && inWords,
  ]);
  const noun = optima.count === "1" ? " minimum set" : " minimum sets";
  return panel("Minimum sets",
    h("span", { class: "quiet" }, shares.size > 0 && optima.sometimes.length > 0 &&
      "A percentage is the share of them that hold the vertex"),
    h("p", { class: "total" }, optima.count === null
      ? "A limit was reached before they were counted."
      : [h("strong", {}, longCount(optima.count)), noun]),
    optima.count !== "0" && labelRows(rows));
}

export function setsPanel({ sets, complete }) {
  const common = sharedByAll(sets);
  const list = h("ol", { class: "sets" }), footer = h("footer");
  const scroller =
    h("div", { class: "scroller", tabindex: 0, role: "group", "aria-label": "Sets" }, list);

  function row(labels) {
    const own = labels.filter((label) => !common.has(key(label)));
    const text = shortened(own.slice(0, MAX_LABELS).map(verbatim).join(" · "), ROW_LENGTH);
    const rest = own.length > MAX_LABELS && ` and ${count(own.length - MAX_LABELS)} more`;
    return h("li", {}, own.length > 0 ? h("bdi", {}, text) : "no vertex", rest);
  }

  function showMore() {
    list.append(...sets.slice(list.children.length, list.children.length + SETS_AT_A_TIME).map(row));
    if (list.children.length === sets.length) scroller.focus(); // The button is about to go.
    footer.hidden = list.children.length === sets.length;
    footer.firstChild.textContent = `The first ${count(list.children.length)}`;
  }

  show(footer,
    h("span", { class: "quiet" }),
    h("button", { type: "button", onclick: showMore }, "Show more"));
  showMore();
  const shared = sets[0]?.filter((label) => common.has(key(label)));
  const extent = complete ? "that is all" : "the list is not complete";
  return panel("List of minimum sets",
    h("span", { class: "quiet" }, `${plural(sets.length, "set")}; ${extent}`),
    common.size > 0 && [
      labelRows([["in each listed set", shared]]),
      h("p", { class: "total quiet" }, "Beside those, the sets have:"),
    ],
    sets.length > 0 && scroller,
    footer);
}

function sharedByAll(sets) {
  if (sets.length < 2) return new Set();
  const common = sets.reduce(
    (shared, labels) => shared.intersection(new Set(labels.map(key))), new Set(sets[0].map(key)));
  return common.size > SHARED_IN_EACH_ROW ? common : new Set();
}
