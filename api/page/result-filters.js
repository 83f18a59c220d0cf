// The form that narrows and sorts a job's results. Its fields carry the API's names.

import { h } from "./dom.js";
import { clearFault, showFault } from "./form-faults.js";
import { get } from "./http.js";
import { RESULT_FILTERS } from "./service.js";
import { ARC_SET, VERTEX_SET } from "./set-kinds.js";
import { checkbox, field, select } from "./widgets.js";

const TYPING_MS = 300;
const ANSWERS = [["", "Any"], ["true", "Yes"], ["false", "No"]];
const sorts = ({ size }) => [
  ["", "Input order"],
  [`-${size}`, "Largest set"],
  [size, "Smallest set"],
  ["-vertices", "Most vertices"],
  ["vertices", "Fewest vertices"],
  ["-edges", "Most edges"],
  ["edges", "Fewest edges"],
];

// The page shows one job at a time, so the filters that choose jobs have no control.
const SHOWN = RESULT_FILTERS.filter(({ name }) => name !== "job" && name !== "tag");

const ofKind = (wanted) => SHOWN.filter(({ kind }) => kind === wanted);

/** The [name, title] of each field that results with this kind of set can be grouped by. */
export const groupings = (kind) => ofKind("fields")[0].choices
  .filter((name) => name !== "index" && !name.startsWith(otherThan(kind).field))
  .map((name) => [name, name.replaceAll("_", " ")]);

const otherThan = (kind) => (kind === ARC_SET ? VERTEX_SET : ARC_SET);

/** The API has no filters for the least and the largest arc set, so those join its `where`. */
export function asQuery({ min_fas_size: least, max_fas_size: most, where, ...others }) {
  const bounds = [[">=", least], ["<=", most]]
    .filter(([, size]) => size)
    .map(([sign, size]) => `fas_size ${sign} ${BigInt(Math.trunc(size))}`);
  const tests = where && bounds.length > 0 ? [`(${where})`, ...bounds] : [where, ...bounds];
  return { ...others, where: tests.filter(Boolean).join(" and ") };
}

const oneOf = ({ name, title, choices }) =>
  field(title, select(name, [["", "Any"], ...choices.map((word) => [word, word])]));

const yesOrNo = ({ name, title }) => field(title, select(name, ANSWERS));

const text = ({ name, title, help }) => field(title, h("input", { name, title: help }));

const search = () =>
  field("Search", h("input", {
    name: "search", type: "search", placeholder: "A name", title: "Any part of a graph's name or of its file's",
  }));

const code = (name, title, help, placeholder) =>
  field(title, h("input", { name, title: help, placeholder, autocapitalize: "none", spellcheck: "false" }));

const condition = ({ name, title, help }, { size }) =>
  h("div", { class: "condition" },
    code(name, title, help.replace("fvs_size", size), `${size} > ceil((vertices + 2) / 4)`));

// A control that was named `contains` would hide the form's method of that name.
const label = ({ name, title, help }, kind) =>
  code(`${name}-label`, title, help, kind === ARC_SET ? "tail->head" : "A label");
const filterOf = (control) => control.name.replace(/-label$/, "");

const flag = ({ name, title, help }) => checkbox(title, { name, value: "true", title: help });

const range = ([name, title]) =>
  h("fieldset", { class: "range" },
    h("legend", {}, title),
    ["min", "max"].map((end) => h("input", {
      name: `${end}_${name}`, type: "number", min: 0, placeholder: end,
      "aria-label": `${title}, ${end}`,
    })));

/** The [name, title] of each count that has the filters min_ and max_. */
const ranges = (kind) => ofKind("count")
  .filter(({ name }) => name.startsWith("min_"))
  .map(({ name, title }) => [name.slice("min_".length), title])
  .map((it) => (it[0] === VERTEX_SET.size ? [kind.size, kind.sizeTitle] : it));

/** Only the service parses expressions. No graph has this number of vertices, so it reads nothing. */
const mistakeIn = (where) =>
  get("v1/stats", { where, min_vertices: Number.MAX_SAFE_INTEGER })
    .then(() => null, (error) => error.status === 422 && error.message);

/** `onEdit` is called at each keystroke, and `onChange` once the typing has paused. */
export function resultFilters(kind, initial, onEdit, onChange) {
  let typing;

  async function changed() {
    clearTimeout(typing);
    onEdit();
    const { where } = values();
    const mistake = where && await mistakeIn(where);
    if (where !== values().where || !form.isConnected) return;
    if (mistake) return showFault(form, mistake);
    clearFault(form);
    if (form.reportValidity()) onChange();
  }

  function set(values) {
    for (const input of inputs) {
      if (input.type === "checkbox") input.checked = values[input.name] === input.value;
      else input.value = values[filterOf(input)] ?? "";
    }
  }

  function clear() {
    set({});
    changed();
  }

  function oninput() {
    clearTimeout(typing);
    onEdit();
    typing = setTimeout(changed, TYPING_MS);
  }

  const within = select("group_by",
    [["", "of all"], ...groupings(kind).map(([name, title]) => [name, `by ${title}`])]);
  within.ariaLabel = "Largest within";
  // All the results agree in these, so they have a control only if the address has set them.
  const settled = kind === ARC_SET ? ["arcs", "directed", "chordal_bipartite"] : ["arcs"];
  const choices = h("div", { class: "filters" },
    search(),
    ofKind("labels").map((filter) => label(filter, kind)),
    // The filters by a whole name have a control only if the address has set them.
    ofKind("text").filter(({ name }) => name !== "search" && initial.get(name)).map(text),
    ofKind("flag").map(flag),
    within,
    ofKind("choices").map(oneOf),
    ofKind("yes-or-no").filter(({ name }) => !settled.includes(name) || initial.get(name)).map(yesOrNo),
    field("Sort by", select("sort", sorts(kind))),
    ranges(kind).map(range),
    h("button", { type: "button", onclick: clear }, "Clear filters"));
  const form = h("form",
    { "aria-label": "Filters", oninput, onsubmit: (it) => it.preventDefault() },
    choices, ofKind("expression").map((filter) => condition(filter, kind)));
  const inputs = form.querySelectorAll("input, select");
  const applies = (input) => input.value &&
    (input.type === "checkbox" ? input.checked : input !== within || form.largest.checked);
  const values = () =>
    Object.fromEntries([...inputs].filter(applies).map((input) => [filterOf(input), input.value]));
  set(Object.fromEntries(initial));

  return {
    element: form,
    values,
    areSet: () => Object.keys(values()).some((name) => name !== "sort"),
    /** Sets some filters on sizes, which take the place of `largest`. */
    setSizes(sizes) {
      set({ ...values(), ...sizes, largest: null, group_by: null });
      changed();
    },
  };
}
