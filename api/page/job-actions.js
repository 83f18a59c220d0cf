// The buttons that steer a job.

import { ask } from "./dialog.js";
import { h } from "./dom.js";
import { send } from "./http.js";
import { priorityField, priorityOf } from "./job-fields.js";
import { isActive } from "./job-progress.js";
import { READ_ONLY } from "./service.js";
import { limitFields, limitsOf } from "./solver-fields.js";
import { jobTitle, plural } from "./text.js";
import { action, toast } from "./widgets.js";

export function jobActions(job, onChanged) {
  if (READ_ONLY) return [];
  const path = `v1/jobs/${job.id}`;
  const open = job.total - job.completed + job.counts.bounded + job.counts.failed;

  async function cancel() {
    await send("POST", `${path}/cancel`);
    toast("Cancelled. The finished results are kept.");
    onChanged();
  }

  async function pauseOrResume() {
    await send("POST", `${path}/${job.paused ? "resume" : "pause"}`);
    onChanged();
  }

  const changePriority = () => ask({
    title: "Change the priority",
    body: priorityField(job.priority),
    confirm: "Save",
    async act(form) {
      await send("PATCH", path, { priority: priorityOf(form) });
      onChanged();
    },
  });

  const retry = () => ask({
    title: `Retry ${plural(open, "graph")}?`,
    body: [
      h("p", {}, "Graphs that are bounded, failed or still unsolved are queued again."),
      ...limitFields("Left empty, the job's limit stays as it is."),
    ],
    confirm: "Retry",
    async act(form) {
      await send("POST", `${path}/retry`, limitsOf(form));
      onChanged();
    },
  });

  const remove = () => ask({
    title: "Delete this job?",
    body: h("p", {}, h("bdi", {}, jobTitle(job)),
      ` and its ${plural(job.completed, "result")} will be gone for good.`),
    confirm: "Delete",
    danger: true,
    async act() {
      await send("DELETE", path);
      toast(`Deleted ${jobTitle(job)}.`);
      location.replace("#/");
    },
  });

  return [
    isActive(job) && [
      action(job.paused ? "Resume" : "Pause", pauseOrResume, { "data-key": "pause" }),
      action("Set priority", changePriority),
    ],
    isActive(job) ? action("Cancel", cancel) : open > 0 && action("Retry", retry),
    action("Delete", remove, { class: "danger" }),
  ];
}
