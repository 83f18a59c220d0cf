// The marks of results that have warnings.

import { h } from "./dom.js";
import { answerOf } from "./set-kinds.js";
import { count, plural } from "./text.js";
import { badge } from "./widgets.js";

/** The word for a result with warnings, or else null. */
export const cautionOf = ({ assumed, warnings }) =>
  (assumed ? "assumed" : warnings.length > 0 ? "warning" : null);

/** A status or a state, which is not shown as good while there are warnings. */
export const guardedBadge = (word, hasWarnings) =>
  badge(word, hasWarnings && ["optimal", "done"].includes(word) ? "warned" : word);

export const cautionLink = (text, href) => h("a", { class: "caution", href }, text);

/** The counts of a job, a run or some results. Each links to `view` with its filter set. */
export const cautionCounts = ({ assumed, warned }, view) => [
  assumed > 0 && cautionLink(`${count(assumed)} assumed`, `${view}?assumed=true`),
  warned > 0 && cautionLink(`${count(warned)} with warnings`, `${view}?warned=true`),
];

export const assumedWarning = (graphs, ...advice) =>
  graphs > 0 && h("p", { class: "note", role: "alert", "data-key": "assumed" },
    h("strong", {}, `The reading of ${plural(graphs, "graph")} was assumed.`),
    graphs === 1 ? " It may not be the graph" : " They may not be the graphs",
    " that you meant. ", advice);

export const lostDirections = ({ diagnostics }) =>
  diagnostics.some(({ code }) => code === "read-as-undirected");

/** A set is minimum only under the constraints whose members were found. */
export function constraintsRemark(result) {
  const { constraints, diagnostics } = result;
  if (answerOf(result).size === null) return null;
  if (!diagnostics.some((it) => it.code === "unknown-vertex" && it.arguments.action !== "weigh")) {
    return constraints && "under constraints";
  }
  return constraints ? "under only some of your constraints" : "without your constraints";
}

export const directionsWarning = (graphs) =>
  graphs > 0 && h("p", { class: "note", role: "alert" },
    h("strong", {},
      plural(graphs, "graph looks directed, but was", "graphs look directed, but were"),
      " solved as undirected."),
    " To count only directed cycles, submit again with the option “Directed”.");

/** The words for a schedule's view that is not what its folder holds. */
export const viewCautions = (schedule) => [
  schedule.files_without_results + schedule.files_being_solved > 0 && "incomplete",
  schedule.out_of_date && "out of date",
].filter(Boolean);

export const caution = (text) => h("span", { class: "caution", "data-key": text }, text);
