// The dialogs that create and edit a schedule.

import { ask } from "./dialog.js";
import { h } from "./dom.js";
import { getVersioned, send } from "./http.js";
import { priorityField, priorityOf, tagsField, tagsOf } from "./job-fields.js";
import { pathHint } from "./path-hint.js";
import { solverFields, solverOptionsOf } from "./solver-fields.js";
import { shortened } from "./text.js";
import { checkbox, field, toast } from "./widgets.js";

const TYPING_MS = 400;
const PRECONDITION_FAILED = 412;

const flat = (schedule) => ({ ...schedule, ...schedule.options });

const differ = (one, other) => JSON.stringify(one) !== JSON.stringify(other);

export function newSchedule() {
  const timezone = Intl.DateTimeFormat().resolvedOptions().timeZone;
  ask({
    title: "New schedule",
    body: fields({ cron: "0 2 * * *", timezone }),
    confirm: "Create",
    async act(form) {
      const { id } = await send("POST", "v1/schedules", valuesOf(form));
      location.hash = `#/schedules/${id}`;
    },
  });
}

/** It sends only the fields that were changed, and never overwrites another's change unseen. */
export async function editSchedule(path, onChanged) {
  let seen = await getVersioned(path);

  async function save(changes) {
    try {
      await send("PATCH", path, changes, seen.version);
    } catch (error) {
      if (error.status !== PRECONDITION_FAILED) throw error;
      const before = flat(seen.value);
      seen = await getVersioned(path);
      const now = flat(seen.value);
      const contested = Object.keys(changes).filter((name) => differ(before[name], now[name]));
      if (contested.length > 0) throw new Error(conflictIn(contested, now));
      await save(changes);
      toast("Saved, beside the changes that someone else made meanwhile.");
    }
  }

  const form = ask({
    title: "Edit schedule",
    body: fields(flat(seen.value)),
    confirm: "Save",
    async act(data) {
      const values = Object.entries(valuesOf(data));
      await save(Object.fromEntries(values.filter(([name, it]) => differ(it, untouched[name]))));
      onChanged();
    },
  });
  const untouched = valuesOf(new FormData(form));
}

function conflictIn([name, ...others], values) {
  const value = shortened(JSON.stringify(values[name] ?? ""), 100);
  const more = others.length > 0 ? `, and also ${others.join(", ").replaceAll("_", " ")}` : "";
  return `${name}: someone else has meanwhile changed this to ${value}${more}. ` +
    "Nothing was saved. Save again to replace that.";
}

function pathField(input) {
  const matches = h("small", { role: "status" });
  let typing;

  async function showMatches() {
    const path = input.value.trim();
    const { isEmpty, text } = path ? await pathHint(path) : { isEmpty: false, text: "" };
    if (path !== input.value.trim()) return;
    matches.textContent = text;
    matches.classList.toggle("doubt", isEmpty);
  }

  input.oninput = () => {
    clearTimeout(typing);
    typing = setTimeout(showMatches, TYPING_MS);
  };
  showMatches();
  const element = field("Files", input, "A folder, file or glob in the service's data folder.");
  element.append(matches);
  return element;
}

function fields(values) {
  const input = (name, attributes) =>
    h("input",
      { name, value: values[name], required: true, autocapitalize: "none", ...attributes });

  return h("div", { class: "fields" },
    pathField(input("path", { placeholder: "incoming/*.g6" })),
    field("Name", h("input", { name: "name", maxlength: 200, value: values.name })),
    field("Cron expression", input("cron"), "Minute, hour, day, month and weekday."),
    field("Time zone", input("timezone", { list: "zones" })),
    h("datalist", { id: "zones" },
      Intl.supportedValuesOf("timeZone").map((value) => h("option", { value }))),
    tagsField(values.tags),
    priorityField(values.priority),
    h("div", { class: "wide" },
      checkbox("Take every file each time, changed or not",
        { name: "all_files", checked: values.all_files })),
    solverFields(values));
}

function valuesOf(form) {
  const text = (name) => form.get(name).trim();
  return {
    path: text("path"),
    name: text("name") || null,
    cron: text("cron"),
    timezone: text("timezone"),
    tags: tagsOf(form),
    priority: priorityOf(form),
    all_files: form.has("all_files"),
    ...solverOptionsOf(form),
  };
}
