// The solver's options: the fields of a job's or a schedule's form, and how they read afterwards.

import { h } from "./dom.js";
import { FORMATS, SOLVER_OPTIONS } from "./service.js";
import { checkbox, field, select } from "./widgets.js";

// For each kind of option: its control, its value in a form, and that value in a few words.
const KINDS = {
  seconds: {
    control: ({ name, title, help }) =>
      field(title, h("input", { name, type: "number", min: 0, step: "any" }), help),
    value: (form, name) => (form.get(name) ? Number(form.get(name)) : null),
    words: (seconds) => seconds && `${JSON.stringify(seconds)} s a graph`,
  },
  flag: {
    control: ({ name, title }) => checkbox(title, { name }),
    value: (form, name) => form.has(name),
    words: (isSet, name) => isSet && name.replaceAll("_", " "),
  },
  choices: {
    control: ({ name, title, choices }) =>
      h("fieldset", { class: "wide" },
        h("legend", {}, title),
        choices.map((value) => checkbox(value, { name, value }))),
    value: (form, name) => form.getAll(name),
    words: (chosen) => chosen.join(", "),
  },
};
const TIME_LIMIT = SOLVER_OPTIONS.find(({ name }) => name === "time_limit");

const ofKind = (wanted) => SOLVER_OPTIONS.filter(({ kind }) => kind === wanted);
const controls = (kind) => ofKind(kind).map(KINDS[kind].control);

export const timeLimitField = (help) => KINDS.seconds.control({ ...TIME_LIMIT, help });

export const timeLimitOf = (form) => KINDS.seconds.value(form, TIME_LIMIT.name);

export const solverFields = () => [
  ...controls("seconds"),
  field("Format",
    select("format", [["", "Find from the content"], ...FORMATS.map((name) => [name, name])])),
  h("fieldset", {}, h("legend", {}, "Solve"), controls("flag")),
  ...controls("choices"),
];

export const solverOptionsOf = (form) => ({
  format: form.get("format") || null,
  ...Object.fromEntries(
    SOLVER_OPTIONS.map(({ name, kind }) => [name, KINDS[kind].value(form, name)])),
});

export function describeOptions(values) {
  const words = (kind) => ofKind(kind).map(({ name }) => KINDS[kind].words(values[name], name));
  return [...words("seconds"), values.format, ...words("flag"), ...words("choices")]
    .filter(Boolean).join(", ");
}
