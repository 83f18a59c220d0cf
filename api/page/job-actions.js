// The buttons that steer a job.

import { ask } from "./dialog.js";
import { h } from "./dom.js";
import { changerOf } from "./http.js";
import { priorityField, priorityOf } from "./job-fields.js";
import { isActive, resultsOf } from "./job-progress.js";
import { READ_ONLY } from "./service.js";
import { limitFields, limitsOf } from "./solver-fields.js";
import { jobTitle, plural } from "./text.js";
import { action, toast } from "./widgets.js";

export function jobActions(job, onChanged) {
  if (READ_ONLY) return [];
  const change = changerOf(`v1/jobs/${job.id}`, onChanged);
  const open = job.total - job.completed + job.counts.bounded + job.counts.failed;

  async function cancel() {
    const { state } = await change("POST", "/cancel");
    toast(state === "cancelled" ? "Cancelled. The finished results are kept." : "It had ended.");
  }

  const pauseOrResume = () => change("POST", job.paused ? "/resume" : "/pause");

  const changePriority = () => ask({
    title: "Change the priority",
    body: priorityField(job.priority),
    confirm: "Save",
    act: (form) => change("PATCH", "", { priority: priorityOf(form) }),
  });

  const retry = () => ask({
    title: `Retry ${plural(open, "graph")}?`,
    body: [
      h("p", {}, "Graphs that are bounded, failed or still unsolved are queued again."),
      ...limitFields("Left empty, the job's limit stays as it is."),
    ],
    confirm: "Retry",
    act: (form) => change("POST", "/retry", limitsOf(form)),
  });

  const remove = () => ask({
    title: "Delete this job?",
    body: h("p", {}, h("bdi", {}, jobTitle(job)),
      ` and its ${plural(resultsOf(job), "result")}`, isActive(job) && " so far",
      " will be gone for good."),
    confirm: "Delete",
    danger: true,
    async act() {
      await change("DELETE", "");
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
