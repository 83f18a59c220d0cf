// How far a job has come.

import { h } from "./dom.js";
import { inPageWords } from "./messages.js";
import { kindOf } from "./set-kinds.js";
import { count, duration, resultTitle, verbatim } from "./text.js";
import { panel, table } from "./widgets.js";

export const STATUSES = ["optimal", "bounded", "infeasible", "skipped", "invalid", "failed"];

export const isActive = (job) => job.state === "queued" || job.state === "running";

export const progressText = (job) => `${count(job.completed)} of ${count(job.total)}`;

export const whyItWaits = (job) =>
  (job.paused ? "It is paused until someone chooses Resume." : job.notice && inPageWords(job.notice));

export const resultsOf = (job) => Object.values(job.counts).reduce((sum, count) => sum + count);

/** These have a result from before, which stays until the retry has a better one. */
export const beingRetried = (job) => resultsOf(job) - job.completed;

/** The counts without the graphs that are being retried, which are bounded or failed. */
function completedCounts(job) {
  const { bounded, failed } = job.counts;
  const share = 1 - beingRetried(job) / (bounded + failed || 1);
  return { ...job.counts, bounded: share * bounded, failed: share * failed };
}

/** The graphs that have been in work for a second or more, if there are any. */
export const runningPanel = ({ running, options }) =>
  running.length > 0 && panel("Being solved", null, h("div", { class: "counts", tabindex: 0 },
    table([
      { title: "Graph", cell: (graph) => h("bdi", {}, resultTitle(graph)) },
      { title: "Time", kind: "number", cell: (graph) => duration(graph.seconds) },
      { title: `Best ${kindOf(options).sizeTitle}`, kind: "number", cell: (graph) => count(graph.size) },
      running.some((graph) => graph.weight !== graph.size) &&
        { title: "Weight", kind: "number", cell: (graph) => verbatim(graph.weight) },
      { title: "Lower bound", kind: "number", cell: (graph) => verbatim(graph.lower_bound) },
    ].filter(Boolean), running)));

export function progressBar(job) {
  const counts = completedCounts(job);
  const width = (graphs) => `width: ${(100 * Math.min(graphs, job.completed)) / job.total}%`;
  return h("div",
    {
      class: isActive(job) ? "bar active" : "bar",
      role: "progressbar",
      "aria-label": "Graphs with a result",
      "aria-valuemax": job.total,
      "aria-valuenow": job.completed,
    },
    STATUSES.filter((status) => counts[status] > 0).map((status) =>
      h("span", { "data-key": status, "data-tone": status, style: width(counts[status]) })),
    job.warned > 0 && job.completed > 0 &&
      h("span", { class: "hatching", "data-key": "warned", style: width(job.warned) }));
}
