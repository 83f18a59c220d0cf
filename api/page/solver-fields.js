// The options for reading and solving: their fields in a form, and how they read afterwards.

import { h } from "./dom.js";
import { READ_OPTIONS, SOLVER_OPTIONS } from "./service.js";
import { verbatim } from "./text.js";
import { checkbox, field, select } from "./widgets.js";

// For each kind of option: its control, its value in a form, and that value in a few words.
const KINDS = {
  seconds: {
    control: ({ name, title, help }, seconds) =>
      field(title, h("input",
        { name, type: "number", min: 0, step: "any", value: seconds && verbatim(seconds) }), help),
    value: (form, name) => (form.get(name) ? Number(form.get(name)) : null),
    words: (seconds) => seconds && `${JSON.stringify(seconds)} s a graph`,
  },
  flag: {
    control: ({ name, title }, checked) => checkbox(title, { name, checked }),
    value: (form, name) => form.has(name),
    words: (isSet, name) => isSet && name.replaceAll("_", " "),
  },
  choice: {
    control: ({ name, title, choices }, chosen) => {
      const offered = [...new Set([...choices, chosen])].filter(Boolean).map((it) => [it, it]);
      return field(title, select(name, [["", "Find from the content"], ...offered], chosen));
    },
    value: (form, name) => form.get(name) || null,
    words: (chosen) => chosen,
  },
  pair: {
    control: ({ name, title, help }, value) =>
      field(title, h("input", { name, value, placeholder: "2,3", autocapitalize: "none" }), help),
    value: (form, name) => form.get(name).trim() || null,
    words: (pair, name) => pair && `${name} ${pair}`,
  },
  choices: {
    control: ({ name, title, choices }, chosen = []) =>
      h("fieldset", { class: "wide" },
        h("legend", {}, title),
        choices.map((value) => checkbox(value, { name, value, checked: chosen.includes(value) }))),
    value: (form, name) => form.getAll(name),
    words: (chosen) => chosen.join(", "),
  },
};
const TIME_LIMIT = SOLVER_OPTIONS.find(({ name }) => name === "time_limit");

// An option that is in both lists is offered once, with the solver's.
const READING = READ_OPTIONS.filter(({ name }) => !SOLVER_OPTIONS.some((it) => it.name === name));
const OPTIONS = [...READING, ...SOLVER_OPTIONS];

const ofKind = (wanted, options = OPTIONS) => options.filter(({ kind }) => kind === wanted);

export const timeLimitField = (help) => KINDS.seconds.control({ ...TIME_LIMIT, help });

export const timeLimitOf = (form) => KINDS.seconds.value(form, TIME_LIMIT.name);

export function solverFields(values = {}) {
  const controls = (kind, options) =>
    ofKind(kind, options).map((option) => KINDS[kind].control(option, values[option.name]));
  return [
    ...controls("seconds"),
    ...controls("choice"),
    ...controls("pair"),
    h("fieldset", {}, h("legend", {}, "Read"), controls("flag", READING)),
    h("fieldset", {}, h("legend", {}, "Solve"), controls("flag", SOLVER_OPTIONS)),
    ...controls("choices"),
  ];
}

export const solverOptionsOf = (form) =>
  Object.fromEntries(OPTIONS.map(({ name, kind }) => [name, KINDS[kind].value(form, name)]));

export function describeOptions(values) {
  const words = (kind) => ofKind(kind).map(({ name }) => KINDS[kind].words(values[name], name));
  return ["seconds", "choice", "pair", "flag", "choices"].flatMap(words).filter(Boolean).join(", ");
}
