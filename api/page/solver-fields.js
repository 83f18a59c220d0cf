// The solver's options: the fields of a job's or a schedule's form, and how they read afterwards.

import { h } from "./dom.js";
import { ANALYSES, FORMATS, GENERAL_TIME_LIMIT } from "./service.js";
import { checkbox, field, select } from "./widgets.js";

export const timeLimitField = (hint) =>
  field("Time limit for each graph (s)",
    h("input", { name: "time_limit", type: "number", min: 0, step: "any" }), hint);

export const solverFields = () => [
  timeLimitField(`Default: none if chordal bipartite, else ${GENERAL_TIME_LIMIT} s.`),
  field("Format",
    select("format", [["", "Find from the content"], ...FORMATS.map((name) => [name, name])])),
  h("fieldset", {},
    h("legend", {}, "Solve"),
    checkbox("Only chordal bipartite graphs", { name: "only_chordal_bipartite" })),
  h("fieldset", { class: "wide" },
    h("legend", {}, "Analyses"),
    ANALYSES.map((value) => checkbox(value, { name: "analysis", value }))),
];

export const timeLimitOf = (form) =>
  form.get("time_limit") ? Number(form.get("time_limit")) : null;

export const solverOptionsOf = (form) => ({
  time_limit: timeLimitOf(form),
  format: form.get("format") || null,
  only_chordal_bipartite: form.has("only_chordal_bipartite"),
  analyses: form.getAll("analysis"),
});

export const describeOptions = ({ time_limit, format, only_chordal_bipartite, analyses }) =>
  [
    time_limit && `${JSON.stringify(time_limit)} s a graph`,
    format,
    only_chordal_bipartite && "only chordal bipartite",
    ...analyses,
  ].filter(Boolean).join(", ");
