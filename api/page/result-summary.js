// What a result says, in words and in lists that are cut short.

import { span } from "./bins.js";
import { h } from "./dom.js";
import { explanationPanel } from "./explanation.js";
import { labelList, labelRows, listRows, WEIGHED } from "./label-lists.js";
import { optimaPanel, setsPanel } from "./minimum-sets.js";
import { readingFacts } from "./reading.js";
import { ANALYSIS_MEANINGS, MEANINGS, UNDER_CONSTRAINTS } from "./service.js";
import { answerOf, kindOf } from "./set-kinds.js";
import { count, longCount, plural, shortened, verbatim } from "./text.js";
import { facts, panel } from "./widgets.js";

const PREVIEW_LENGTH = 2000;

const PROOFS = {
  optimal: ["none that the set is minimum", "the certificate proves the set minimum"],
  bounded: ["none for the lower bound", "the certificate proves the lower bound"],
};
const WITNESSES = { "odd-cycle": "an odd cycle", "induced-cycle": "an induced cycle" };
const OWN_PANELS = { optima: optimaPanel, sets: setsPanel, explain: explanationPanel };

export function answer(result, certificate, reading) {
  const { size, weight } = answerOf(result), { one, many } = kindOf(result);
  const loops = result.ignored_loops?.length;
  const meaning = size === 0 ? "The graph has no cycle." : meaningOf(result);
  const sets = result.analyses?.optima?.count;
  return panel("Answer", null,
    h("div", { class: "answer" },
      size !== null && h("p", { class: "figure" },
        h("strong", {}, count(size)), ` ${size === 1 ? one : many} to delete`),
      h("p", {},
        result.directed ? meaning.replace(/\bcycle/g, "directed cycle") : meaning,
        loops > 0 && " Loops do not count.",
        result.assumed && " That holds for the graph as it was read."),
      facts([
        ["Minimum sets", sets === null ? "not known" : sets && longCount(sets)],
        ["Weight", weight !== size && verbatim(weight)],
        ["Lower bound", result.status === "bounded" && verbatim(result.lower_bound)],
        ["Proof", PROOFS[result.status]?.[Number(result.certified)]],
        ["Vertices", result.vertices !== null && count(result.vertices)],
        [result.directed ? "Arcs" : "Edges", result.edges !== null && count(result.edges)],
        ["Loops ignored", loops && count(loops)],
        ["Chordal bipartite", membership(result, certificate)],
        ...(result.components === null ? [] : invariants(result)),
        ["Method", result.method],
        ["Reused from", result.reused_from &&
          h("a", { href: `#/results/${verbatim(result.reused_from)}` },
            `result ${verbatim(result.reused_from)}`)],
        ["Source", result.source && h("bdi", {}, result.source)],
        ["Index in source", result.index],
        ...(reading ? readingFacts(reading) : []),
      ])));
}

const invariants = (result) => [
  ["Degrees", result.vertices > 0 && span({ from: result.min_degree, to: result.max_degree })],
  ["Girth", count(result.girth)],
  ["Components", count(result.components)],
  ["Bipartite", result.bipartite ? "yes" : "no"],
];

const meaningOf = ({ status, constraints }) =>
  (constraints && UNDER_CONSTRAINTS[status]) || MEANINGS[status];

function membership(result, certificate) {
  if (!certificate?.cycle) return result.chordal_bipartite && "yes";
  const { kind, cycle } = certificate;
  return `no: ${cycle.length === 1 ? "a loop" : `${WITNESSES[kind]} of ${count(cycle.length)}`}`;
}

export const constraintsPanel = ({ keep, delete: deleted, choose_from: allowed }, kind) =>
  panel("Constraints",
    allowed && h("span", { class: "quiet" }, `Every ${kind.one} that is not listed must be kept`),
    labelRows(
      [["must be kept", keep], ["must be deleted", deleted], ["may be chosen", allowed ?? []]], kind));

export const statedPanel = ({ ignored_loops: loops, vertex_weights: weights }) =>
  (loops?.length > 0 || weights?.length > 0) && panel("Changes to the graph", null, listRows([
    ["loops ignored at", labelList(loops ?? [])],
    ["stated weights", labelList(weights ?? [], { kind: WEIGHED })],
  ]));

export function analysisPanel([name, value], result) {
  const title = `Analysis: ${name}`;
  if (value === null) return panel(title, h("span", { class: "quiet" }, "None; see the warning"));
  if (name in OWN_PANELS) return OWN_PANELS[name](value, result);
  const items = value.hyperedges ?? value;
  const amount = plural(items.length, value.hyperedges ? "hyperedge" : "item");
  const preview = shortened(JSON.stringify(items.slice(0, PREVIEW_LENGTH)), PREVIEW_LENGTH);
  return panel(title, h("span", { class: "quiet" }, `${amount}, in full in the result's JSON`),
    h("p", { class: "explanation" }, ANALYSIS_MEANINGS[name]), h("pre", {}, preview));
}
