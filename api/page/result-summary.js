// What a result says, in words and in lists that are cut short.

import { h } from "./dom.js";
import { count, plural, shortened, verbatim } from "./text.js";
import { chips, facts, notice, panel } from "./widgets.js";

const MAX_LABELS = 200;
const LABEL_LENGTH = 200;
const PREVIEW_LENGTH = 2000;

const MEANINGS = {
  optimal: "Deleting this set leaves no cycle, and no cheaper set does.",
  bounded: "Deleting this set leaves no cycle. A limit was reached before it was proved minimum.",
  skipped: "The graph is not chordal bipartite, and the job asked to skip those.",
  invalid: "The graph could not be read.",
  failed: "The solver did not finish this graph. Retrying the job queues it again.",
};
const PROOFS = {
  optimal: ["none that the set is minimum", "the certificate proves the set minimum"],
  bounded: ["none for the lower bound", "the certificate proves the lower bound"],
};
const WITNESSES = { "odd-cycle": "an odd cycle", "induced-cycle": "an induced cycle" };

export function answer(result, certificate, reading) {
  const { fvs_size: size, fvs_weight: weight, lower_bound: bound } = result;
  const meaning = size === 0 ? "The graph has no cycle." : MEANINGS[result.status];
  return panel("Answer", null,
    h("div", { class: "answer" },
      size !== null && h("p", { class: "figure" },
        h("strong", {}, count(size)), size === 1 ? " vertex to delete" : " vertices to delete"),
      h("p", {}, result.directed ? meaning.replace("no cycle", "no directed cycle") : meaning),
      facts([
        ["Weight", weight !== size && verbatim(weight)],
        ["Lower bound", result.status === "bounded" && verbatim(bound)],
        ["Proof", PROOFS[result.status]?.[Number(result.certified)]],
        ["Vertices", result.vertices !== null && count(result.vertices)],
        [result.directed ? "Arcs" : "Edges", result.edges !== null && count(result.edges)],
        ["Chordal bipartite", membership(result, certificate)],
        ["Method", result.method],
        ["Reused from", result.reused_from &&
          h("a", { href: `#/results/${verbatim(result.reused_from)}` },
            `result ${verbatim(result.reused_from)}`)],
        ["Source", result.source && h("bdi", {}, result.source)],
        ["Index in source", result.index],
        ["Read as", reading && readAs(reading)],
        ["Columns", reading?.columns && h("bdi", {}, reading.columns.join(" and "))],
        ["Left out", reading?.left_out?.join("; ")],
      ]),
      result.warnings.map(notice)));
}

const readAs = ({ format, evidence }) =>
  format && (evidence ? `${format}, since ${evidence}` : format);

function membership(result, certificate) {
  if (!certificate?.cycle) return result.chordal_bipartite && "yes";
  const { kind, cycle } = certificate;
  return `no: ${cycle.length === 1 ? "a loop" : `${WITNESSES[kind]} of ${count(cycle.length)}`}`;
}

export function labelPanel(title, labels) {
  const amount = labels.length > MAX_LABELS && `first ${MAX_LABELS} of ${count(labels.length)}`;
  return panel(title, h("span", { class: "quiet" }, amount),
    h("div", { class: "scroller", tabindex: 0, role: "group", "aria-label": "Vertices" },
      chips(labels.slice(0, MAX_LABELS).map((it) => shortened(verbatim(it), LABEL_LENGTH)))));
}

export function analysisPanel([name, value]) {
  const title = `Analysis: ${name}`;
  if (value === null) return panel(title, h("span", { class: "quiet" }, "None; see the warning"));
  const items = value.hyperedges ?? value;
  const amount = plural(items.length, value.hyperedges ? "hyperedge" : "item");
  const preview = shortened(JSON.stringify(items.slice(0, PREVIEW_LENGTH)), PREVIEW_LENGTH);
  return panel(title, h("span", { class: "quiet" }, `${amount}, in full in the result's JSON`),
    h("pre", {}, preview));
}
