// One job: its progress and what can be done to it, above its results.

import { cautionCounts, guardedBadge } from "./diagnostics.js";
import { h, refresh, show } from "./dom.js";
import { untilGone } from "./gone.js";
import { jobActions } from "./job-actions.js";
import {
  beingRetried, isActive, progressBar, progressText, runningPanel, STATUSES, whyItWaits,
} from "./job-progress.js";
import { BUSY_MS, IDLE_MS, poll } from "./polling.js";
import { resultPanels } from "./result-panels.js";
import { kindOf } from "./set-kinds.js";
import { describeOptions } from "./solver-fields.js";
import { count, duration, jobState, jobTitle, moment, plural, rate } from "./text.js";
import { chips, facts, heading, notice } from "./widgets.js";

const TRAIL = [["Jobs", "#/"]];

export function jobView(view) {
  const { main, id, query } = view;
  const { load: loadJob, signal } = untilGone(view, TRAIL, "Job");
  const top = h("div", { class: "stack" }, heading(TRAIL, `Job ${id}`));
  const trouble = h("div"), summary = h("div", { class: "stack" });
  const beside = h("div", { class: "beside" }, summary);
  show(main, top, trouble);
  let results;

  async function load(round) {
    const job = await loadJob(round);
    const actions = jobActions(job, reload);
    const badges = [guardedBadge(jobState(job), job.warned), cautionCounts(job, `#/jobs/${id}`)];
    refresh(top, heading(TRAIL, jobTitle(job), badges, actions));
    refresh(summary, overview(job), runningPanel(job));
    const cautions = job.completed < job.total ? ["incomplete"] : [];
    const mark = `${job.state} ${job.finished_at}`;
    const progress = { live: isActive(job), mark, cautions, unstored: job.unstored };
    if (results) results.follow(progress);
    else {
      results = resultPanels({ job: job.id }, kindOf(job.options), progress, query, signal);
      beside.append(results.chart);
      main.append(beside, results.warning, results.table, results.summaries);
    }
    return isActive(job) ? BUSY_MS : IDLE_MS;
  }

  const reload = poll(load, trouble, signal);
}

function overview(job) {
  const retried = beingRetried(job);
  return h("section", { class: "panel overview", "aria-label": "Progress" },
    h("div", { class: "tally" },
      h("p", {}, h("strong", {}, progressText(job)), job.total === 1 ? " graph" : " graphs"),
      h("ul", { class: "legend" },
        STATUSES.filter((status) => job.counts[status] > 0).map((status) =>
          h("li", { "data-tone": status }, `${count(job.counts[status])} ${status}`)),
        job.warned > 0 && h("li", { "data-mark": "warned" }, `${count(job.warned)} with warnings`))),
    progressBar(job),
    retried > 0 && h("p", { class: "quiet", "data-key": "retried" },
      `${plural(retried, "graph is", "graphs are")} being retried. The earlier results stay meanwhile.`),
    whyItWaits(job) && notice(whyItWaits(job)),
    facts([
      ["Job", job.id],
      ["Submitted", moment(job.created_at)],
      ["Started", job.started_at && moment(job.started_at)],
      ["Rate", job.rate && rate(job.rate)],
      ["Time left", job.seconds_left && `about ${duration(job.seconds_left)}`],
      ["Took", job.finished_at && duration(job.seconds)],
      ["Counted but not stored", job.unstored && count(job.unstored)],
      ["Options", describeOptions({ ...job.reading, ...job.options })],
      ["Priority", job.priority],
      ["Tags", job.tags.length > 0 && chips(job.tags)],
    ]));
}
