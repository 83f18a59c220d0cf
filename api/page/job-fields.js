// The tags and the priority of a job, or of a schedule's jobs, as fields of a form.

import { h } from "./dom.js";
import { field } from "./widgets.js";

export const tagsField = (tags = []) =>
  field("Tags", h("input", { name: "tags", value: tags.join(", ") }), "Separated by commas.");

export const tagsOf = (form) => form.get("tags").split(",").map((it) => it.trim()).filter(Boolean);

export const priorityField = (value) =>
  field("Priority",
    h("input", { name: "priority", type: "number", min: -100, max: 100, placeholder: "0", value }),
    "Higher runs first.");

export const priorityOf = (form) => Number(form.get("priority"));
