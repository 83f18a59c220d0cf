// How a result's file was read, what its warnings say, and the options that settle them.

import { h } from "./dom.js";
import { asField, worded } from "./messages.js";
import { READ_ONLY } from "./service.js";
import { prepareSubmission } from "./submit-form.js";
import { shortened, verbatim } from "./text.js";
import { action, chips, facts, panel } from "./widgets.js";

export const EDGES_SHOWN = 8;

export const readingFacts = ({ format, evidence, columns, left_out: leftOut }) => [
  ["Read as", format && (evidence ? `${format}, since ${evidence}` : format)],
  ["Columns", columns && h("bdi", {}, columns.join(" and "))],
  ["Left out", leftOut.join("; ")],
];

/** Remedies with only "and" between them go together. */
function choicesIn({ message, remedies }) {
  const characters = [...message];
  const choices = [];
  remedies.forEach((remedy, at) => {
    const continues = at > 0 && characters.slice(remedies[at - 1].end, remedy.start).join("") === " and ";
    if (continues) choices.at(-1).push(remedy);
    else choices.push([remedy]);
  });
  return choices;
}

/** A button for each choice. The service keeps no file as it came, so the user sends it again. */
export const remedyButtons = (diagnostic, job) =>
  !READ_ONLY && diagnostic.remedies.length > 0 && h("div", { class: "tools" },
    choicesIn(diagnostic).map((remedies) =>
      action(`Submit again with ${remedies.map(asField).join(" and ")}`, () =>
        prepareSubmission({ ...job.reading, ...job.options }, remedies))));

export const warningsPanel = (result, reading, job) =>
  panel("Warnings", null,
    h("div", { class: "warnings" },
      result.diagnostics.map((diagnostic) =>
        h("div", { class: "note" }, h("p", {}, worded(diagnostic)), remedyButtons(diagnostic, job))),
      reading && facts([
        ...readingFacts(reading),
        [`First ${result.directed ? "arcs" : "edges"}, as read`, firstEdges(result, reading)],
      ])));

function firstEdges({ directed, edges }, { first_edges: pairs }) {
  const label = (end) => shortened(verbatim(end), 60);
  const texts = pairs.map((ends) => ends.map(label).join(directed ? " → " : " — "));
  return edges === 0 ? "none" : chips(edges > pairs.length ? [...texts, "…"] : texts);
}
