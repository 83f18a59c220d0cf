// The dialogs that create and edit a schedule.

import { ask } from "./dialog.js";
import { h } from "./dom.js";
import { send } from "./http.js";
import { priorityField, priorityOf, tagsField, tagsOf } from "./job-fields.js";
import { labelsOf, solverFields, solverOptionsOf } from "./solver-fields.js";
import { checkbox, field } from "./widgets.js";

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

export function editSchedule(schedule, onChanged) {
  ask({
    title: "Edit schedule",
    body: fields({ ...schedule, ...schedule.options }),
    confirm: "Save",
    async act(form) {
      const values = valuesOf(form);
      // A tag may hold a comma, and would be split although nobody touched it.
      if (form.get("tags") === schedule.tags.join(", ")) delete values.tags;
      // So would a label that holds a line break.
      for (const [option, labels] of labelsOf(form)) {
        if (labels.join("\n") === schedule.options[option].join("\n")) delete values[option];
      }
      await send("PATCH", `v1/schedules/${schedule.id}`, values);
      onChanged();
    },
  });
}

function fields(values) {
  const input = (name, attributes) =>
    h("input",
      { name, value: values[name], required: true, autocapitalize: "none", ...attributes });

  return h("div", { class: "fields" },
    field("Files", input("path", { placeholder: "incoming/*.g6" }),
      "A folder, file or glob in the service's data folder."),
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
