// The buttons that run, edit, pause and delete a schedule.

import { ask } from "./dialog.js";
import { h } from "./dom.js";
import { send } from "./http.js";
import { editSchedule } from "./schedule-form.js";
import { READ_ONLY } from "./service.js";
import { plural, scheduleTitle } from "./text.js";
import { action, toast } from "./widgets.js";

export function scheduleActions(schedule, onChanged) {
  if (READ_ONLY) return [];
  const path = `v1/schedules/${schedule.id}`;

  async function runNow() {
    toast("Looking for files…");
    const { job, files, reason, state } = await send("POST", `${path}/run`);
    if (job === null) toast(`No job: ${reason}`, state === "failed" ? "bad" : "");
    else toast(`Submitted ${plural(files, "file")} as job ${job}.`);
    onChanged();
  }

  async function pauseOrResume() {
    await send("POST", `${path}/${schedule.paused ? "resume" : "pause"}`);
    onChanged();
  }

  const remove = () => ask({
    title: "Delete this schedule?",
    body: h("p", {}, h("bdi", {}, scheduleTitle(schedule)),
      " will not run again. The jobs that it made are kept."),
    confirm: "Delete",
    danger: true,
    async act() {
      await send("DELETE", path);
      toast(`Deleted ${scheduleTitle(schedule)}.`);
      location.replace("#/schedules");
    },
  });

  return [
    action("Run now", runNow),
    action("Edit", () => editSchedule(schedule, onChanged)),
    action(schedule.paused ? "Resume" : "Pause", pauseOrResume, { "data-key": "pause" }),
    action("Delete", remove, { class: "danger" }),
  ];
}
