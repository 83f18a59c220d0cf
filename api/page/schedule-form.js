// The dialog that creates a schedule.

import { ask } from "./dialog.js";
import { h } from "./dom.js";
import { send } from "./http.js";
import { solverFields, solverOptionsOf } from "./solver-fields.js";
import { checkbox, field } from "./widgets.js";

export function newSchedule() {
  const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;
  const input = (name, attributes) =>
    h("input", { name, required: true, autocapitalize: "none", ...attributes });

  ask({
    title: "New schedule",
    body: h("div", { class: "fields" },
      field("Files", input("path", { placeholder: "incoming/*.g6" }),
        "A folder, file or glob in the service's data folder."),
      field("Name", h("input", { name: "name", maxlength: 200 })),
      field("Cron expression", input("cron", { value: "0 2 * * *" }),
        "Minute, hour, day, month and weekday."),
      field("Time zone", input("timezone", { value: zone, list: "zones" })),
      h("datalist", { id: "zones" },
        Intl.supportedValuesOf("timeZone").map((value) => h("option", { value }))),
      h("div", { class: "wide" },
        checkbox("Take every file each time, changed or not", { name: "all_files" })),
      solverFields()),
    confirm: "Create",
    async act(form) {
      const text = (name) => form.get(name).trim();
      const { id } = await send("POST", "v1/schedules", {
        path: text("path"),
        name: text("name") || null,
        cron: text("cron"),
        timezone: text("timezone"),
        all_files: form.has("all_files"),
        ...solverOptionsOf(form),
      });
      location.hash = `#/schedules/${id}`;
    },
  });
}
