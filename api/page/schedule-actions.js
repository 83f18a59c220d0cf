// The buttons that run, edit, pause and delete a schedule.

import { ask } from "./dialog.js";
import { h } from "./dom.js";
import { changerOf } from "./http.js";
import { inPageWords } from "./messages.js";
import { editSchedule } from "./schedule-form.js";
import { READ_ONLY } from "./service.js";
import { plural, scheduleTitle } from "./text.js";
import { action, toast } from "./widgets.js";

export function scheduleActions(schedule, onChanged) {
  if (READ_ONLY) return [];
  const path = `v1/schedules/${schedule.id}`;
  const change = changerOf(path, onChanged);

  async function runNow() {
    toast("Looking for files…");
    const { job, files, reason, state } = await change("POST", "/run");
    if (job === null) toast(`No job: ${inPageWords(reason)}`, state === "failed" ? "bad" : "");
    else toast(`Submitted ${plural(files, "file")} as job ${job}.`);
  }

  const pauseOrResume = () => change("POST", schedule.paused ? "/resume" : "/pause");

  const remove = () => ask({
    title: "Delete this schedule?",
    body: h("p", {}, h("bdi", {}, scheduleTitle(schedule)),
      " will not run again. The jobs that it made are kept."),
    confirm: "Delete",
    danger: true,
    async act() {
      await change("DELETE", "");
      toast(`Deleted ${scheduleTitle(schedule)}.`);
      location.replace("#/schedules");
    },
  });

  return [
    action("Run now", runNow),
    action("Edit", () => editSchedule(path, onChanged)),
    action(schedule.paused ? "Resume" : "Pause", pauseOrResume, { "data-key": "pause" }),
    action("Delete", remove, { class: "danger" }),
  ];
}
