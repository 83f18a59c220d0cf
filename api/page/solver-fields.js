// The options for reading and solving: their fields in a form, and how they read afterwards.

import { h } from "./dom.js";
import {
  labelsInFile, linesField, linesIn, quoted, weightLine, weightsIn,
} from "./member-lines.js";
import { ANALYSIS_MEANINGS, READ_OPTIONS, SOLVER_OPTIONS } from "./service.js";
import { count, plural, shortened, verbatim } from "./text.js";
import { explainedCheckbox, field, select } from "./widgets.js";

const LABELS_NAMED = 5;
const spaced = (name) => name.replaceAll("_", " ");
const SIZE = {
  pattern: String.raw`\s*(\d+ ?[Bb]?|\d+(\.\d+)? ?[KMGTkmgt][Ii]?[Bb]?)\s*`,
  title: "Write a size such as 500M or 4G.",
};

// Exactly, so that the service reads the same number of bytes back.
function sizeInWords(bytes) {
  for (const [prefix, power] of [["T", 4], ["G", 3], ["M", 2], ["K", 1]]) {
    if (bytes % 1024 ** power === 0) return `${bytes / 1024 ** power} ${prefix}iB`;
    if (bytes % 1000 ** power === 0) return `${bytes / 1000 ** power} ${prefix}B`;
  }
  return `${bytes} B`;
}

/** The service gives a size in bytes, and a form gives the text that was typed. */
function chosenSize(size, standard) {
  if (!size || size === standard) return undefined;
  return typeof size === "string" ? size : sizeInWords(Number(verbatim(size)));
}

function someLabels(labels) {
  const named = labels.slice(0, LABELS_NAMED).map((it) => `“${shortened(it, 40)}”`).join(" ");
  const rest = labels.length - LABELS_NAMED;
  return rest > 0 ? `${named} and ${count(rest)} more` : named;
}

// For each kind of option: its control, its value in a form, and that value in a few words.
const KINDS = {
  seconds: {
    control: ({ name, title, help }, seconds) =>
      field(title, h("input",
        { name, type: "number", min: 0, step: "any", value: seconds && verbatim(seconds) }), help),
    value: (form, name) => (form.get(name) ? Number(form.get(name)) : null),
    words: (seconds) => seconds && `${JSON.stringify(seconds)} s a graph`,
  },
  size: {
    control: ({ name, title, help, standard }, bytes) =>
      field(title, h("input", { name, value: chosenSize(bytes, standard), ...SIZE }), help),
    value: (form, name) => form.get(name).trim() || null,
    words: (bytes, name, standard) =>
      chosenSize(bytes, standard) && `${chosenSize(bytes, standard)} a graph`,
  },
  flag: {
    control: ({ name, title, help }, checked) => explainedCheckbox(title, { name, checked }, help),
    value: (form, name) => form.has(name),
    words: (isSet, name) => isSet && spaced(name),
  },
  choice: {
    control: ({ name, title, choices }, chosen) => {
      const offered = [...new Set([...choices, chosen])].filter(Boolean).map((it) => [it, it]);
      return field(title, select(name, [["", "Find from the content"], ...offered], chosen));
    },
    value: (form, name) => form.get(name) || null,
    words: (chosen, name) => chosen && `${name} ${chosen}`,
  },
  pair: {
    control: ({ name, title, help }, value) =>
      field(title, h("input", { name, value, placeholder: "2,3", autocapitalize: "none" }), help),
    value: (form, name) => form.get(name).trim() || null,
    words: (pair, name) => pair && `${name} ${pair}`,
  },
  text: {
    control: ({ name, title, help }, value) =>
      field(title, h("input", { name, value, autocapitalize: "none", spellcheck: "false" }), help),
    value: (form, name) => form.get(name) || null,
    words: (text, name) => text && `${spaced(name)} ${someLabels([text])}`,
  },
  choices: {
    control: ({ name, title, choices }, chosen = []) =>
      h("fieldset", { class: "choices" },
        h("legend", {}, title),
        choices.map((value) => explainedCheckbox(value,
          { name, value, checked: chosen.includes(value) }, ANALYSIS_MEANINGS[value]))),
    value: (form, name) => form.getAll(name),
    words: (chosen) => chosen.join(", "),
  },
  id: {
    control: ({ name, title, help }, value) =>
      field(title,
        h("input", { name, type: "number", min: 1, value: value && verbatim(value) }), help),
    value: (form, name) => (form.get(name) ? Number(form.get(name)) : null),
    words: (value, name) => value && `${spaced(name)} ${verbatim(value)}`,
  },
  labels: {
    control: (option, labels = []) =>
      linesField(option, labels, `${option.help} Write one on each line.`, labelsInFile),
    value: (form, name) => linesIn(form.get(name)),
    words: (labels, name) => labels.length > 0 && `${spaced(name)} ${someLabels(labels)}`,
    file: (text) => linesIn(text).map(quoted).join("\n"),
  },
  weights: {
    control: (option, pairs = []) =>
      linesField(option, pairs.map(weightLine),
        `${option.help} Write a label and its weight on each line, as in a,2.5.`),
    value: (form, name) => weightsIn(form.get(name)),
    words: ({ length }) => length > 0 && `weights for ${plural(length, "vertex", "vertices")}`,
    file: (text) => text.trim() && text,
  },
};
KINDS.expression = { ...KINDS.text, words: (text) => text && `stores only ${text}` };
const LIMITS = SOLVER_OPTIONS.filter(({ name }) => ["time_limit", "memory_limit"].includes(name));

// An option that is in both lists is offered once, with the solver's.
const READING = READ_OPTIONS.filter(({ name }) => !SOLVER_OPTIONS.some((it) => it.name === name));
const OPTIONS = [...READING, ...SOLVER_OPTIONS];

const ofKind = (wanted, options = OPTIONS) => options.filter(({ kind }) => kind === wanted);

const valuesOf = (form, options) =>
  Object.fromEntries(options.map(({ name, kind }) => [name, KINDS[kind].value(form, name)]));

export const limitFields = (help) =>
  LIMITS.map((limit) => KINDS[limit.kind].control({ ...limit, help }));

export const limitsOf = (form) => valuesOf(form, LIMITS);

export function solverFields(values = {}) {
  const controls = (kind, options) =>
    ofKind(kind, options).map((option) => KINDS[kind].control(option, values[option.name]));
  return [
    ...controls("seconds"),
    ...controls("size"),
    ...controls("choice"),
    ...controls("pair"),
    ...controls("text"),
    h("fieldset", { class: "choices" }, h("legend", {}, "Read"), controls("flag", READING)),
    h("fieldset", { class: "choices" }, h("legend", {}, "Solve"), controls("flag", SOLVER_OPTIONS)),
    ...controls("choices"),
    ...controls("labels"),
    ...controls("weights"),
    ...controls("id"),
    ...controls("expression"),
  ];
}

export const solverOptionsOf = (form) => valuesOf(form, OPTIONS);

/** Turns each list into a file, which may be longer than a form's field. */
export function listsAsFiles(form) {
  for (const { name, kind, file } of OPTIONS.filter((option) => option.file)) {
    const text = KINDS[kind].file(form.get(name));
    form.delete(name);
    if (text) form.set(file, new Blob([text]));
  }
}

export function describeOptions(values) {
  const words = (kind) =>
    ofKind(kind).map(({ name, standard }) => KINDS[kind].words(values[name], name, standard));
  const kinds = [
    "seconds", "size", "choice", "pair", "text", "flag", "choices", "id", "labels", "weights",
    "expression",
  ];
  return kinds.flatMap(words).filter(Boolean).join(", ");
}
