// The form that narrows and sorts a job's results. Its fields carry the API's names.

import { h } from "./dom.js";
import { STATUSES } from "./job-progress.js";
import { field, select } from "./widgets.js";

const TYPING_MS = 300;
const CLASSES = [["", "Any"], ["true", "Yes"], ["false", "No"]];
const SORTS = [
  ["", "Input order"],
  ["-fvs_size", "Largest set"],
  ["fvs_size", "Smallest set"],
  ["-vertices", "Most vertices"],
  ["vertices", "Fewest vertices"],
  ["-edges", "Most edges"],
  ["edges", "Fewest edges"],
];

const range = (title, name) =>
  h("fieldset", { class: "range" },
    h("legend", {}, title),
    ["min", "max"].map((end) =>
      h("input", {
        name: `${end}_${name}`, type: "number", min: 0,
        placeholder: end, "aria-label": `${title}, ${end}`,
      })));

export function resultFilters(initial, onChange) {
  let typing;

  function changed() {
    clearTimeout(typing);
    if (form.isConnected && form.reportValidity()) onChange();
  }

  function set(values) {
    for (const input of inputs) input.value = values[input.name] ?? "";
  }

  function clear() {
    set({});
    changed();
  }

  function oninput() {
    clearTimeout(typing);
    typing = setTimeout(changed, TYPING_MS);
  }

  const form = h("form",
    { class: "filters", "aria-label": "Filters", oninput, onsubmit: (it) => it.preventDefault() },
    field("Status", select("status", [["", "Any"], ...STATUSES.map((word) => [word, word])])),
    field("Chordal bipartite", select("chordal_bipartite", CLASSES)),
    field("Source", h("input", { name: "source", placeholder: "exact file name" })),
    field("Name", h("input", { name: "name", placeholder: "exact graph name" })),
    field("Sort by", select("sort", SORTS)),
    range("Vertices", "vertices"), range("Edges", "edges"), range("FVS size", "fvs_size"),
    h("button", { type: "button", onclick: clear }, "Clear filters"));
  const inputs = form.querySelectorAll("input, select");
  const values = () => Object.fromEntries([...new FormData(form)].filter(([, value]) => value));
  set(Object.fromEntries(initial));

  return {
    element: form,
    values,
    areSet: () => Object.keys(values()).some((name) => name !== "sort"),
    setSizes(from, to) {
      set({ ...values(), min_fvs_size: from, max_fvs_size: to });
      changed();
    },
  };
}
