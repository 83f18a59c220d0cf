// The options for reading and solving: their fields in a form, and how they read afterwards.

import { h } from "./dom.js";
import { READ_OPTIONS, SOLVER_OPTIONS } from "./service.js";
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
  choice: {
    control: ({ name, title, choices }) =>
      field(title, select(name, [["", "Find from the content"], ...choices.map((it) => [it, it])])),
    value: (form, name) => form.get(name) || null,
    words: (chosen) => chosen,
  },
  pair: {
    control: ({ name, title, help }) =>
      field(title, h("input", { name, placeholder: "2,3", autocapitalize: "none" }), help),
    value: (form, name) => form.get(name).trim() || null,
    words: (pair, name) => pair && `${name} ${pair}`,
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

const OPTIONS = [...READ_OPTIONS, ...SOLVER_OPTIONS];

const ofKind = (wanted, options = OPTIONS) => options.filter(({ kind }) => kind === wanted);
const controls = (kind, options) => ofKind(kind, options).map(KINDS[kind].control);

export const timeLimitField = (help) => KINDS.seconds.control({ ...TIME_LIMIT, help });

export const timeLimitOf = (form) => KINDS.seconds.value(form, TIME_LIMIT.name);

export const solverFields = () => [
  ...controls("seconds"),
  ...controls("choice"),
  ...controls("pair"),
  h("fieldset", {}, h("legend", {}, "Read"), controls("flag", READ_OPTIONS)),
  h("fieldset", {}, h("legend", {}, "Solve"), controls("flag", SOLVER_OPTIONS)),
  ...controls("choices"),
];

export const solverOptionsOf = (form) =>
  Object.fromEntries(OPTIONS.map(({ name, kind }) => [name, KINDS[kind].value(form, name)]));

export function describeOptions(values) {
  const words = (kind) => ofKind(kind).map(({ name }) => KINDS[kind].words(values[name], name));
  return ["seconds", "choice", "pair", "flag", "choices"].flatMap(words).filter(Boolean).join(", ");
}
