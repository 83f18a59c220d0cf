// The first view: the form for a new job, and all jobs, newest first.

import { cautionCounts, guardedBadge } from "./diagnostics.js";
import { h, show } from "./dom.js";
import { address } from "./http.js";
import { isActive, progressBar, progressText, whyItWaits } from "./job-progress.js";
import { pagedTable } from "./paged-table.js";
import { BUSY_MS, IDLE_MS } from "./polling.js";
import { READ_ONLY } from "./service.js";
import { submitForm } from "./submit-form.js";
import { count, jobState, jobTitle, moment } from "./text.js";
import { chips, empty, heading, panel, select } from "./widgets.js";

const STATES = ["queued", "running", "paused", "done", "cancelled", "failed"];

/** To the API, a paused job is still queued or running. */
const filterFor = (state) => (state === "paused" ? { paused: true } : { state, paused: state && false });

const setbacks = ({ counts }) =>
  ["bounded", "infeasible", "invalid", "failed"]
    .filter((status) => counts[status] > 0)
    .map((status) => h("small", { "data-tone": status }, `${count(counts[status])} ${status}`));

const COLUMNS = [
  {
    title: "Job",
    kind: "name",
    cell: (job) => [
      h("a", { href: `#/jobs/${job.id}` }, h("bdi", {}, jobTitle(job))),
      job.tags.length > 0 && chips(job.tags),
      job.notice && !job.paused && h("small", {}, whyItWaits(job)),
    ],
  },
  { title: "Id", kind: "number minor", cell: (job) => job.id },
  { title: "State", cell: (job) => guardedBadge(jobState(job), job.warned) },
  {
    title: "Graphs",
    kind: "progress",
    cell: (job) => [
      progressBar(job),
      h("small", {}, progressText(job)),
      setbacks(job),
      job.unstored > 0 && h("small", {}, `${count(job.unstored)} not stored`),
      cautionCounts(job, `#/jobs/${job.id}`),
    ],
  },
  { title: "Submitted", kind: "minor", cell: (job) => moment(job.created_at) },
];

const introduction = () =>
  h("p", { class: "introduction" },
    "cyclecut finds a ", h("strong", {}, "minimum feedback vertex set"), " (FVS) of each graph: ",
    "the fewest vertices, or the lightest, whose removal leaves no cycle. ",
    "With the option “Arc set”, it finds the lightest arcs instead (FAS). ",
    "It draws the set with what remains, and gives a certificate that you can check.");

export function jobsView({ main, query, signal }) {
  const state = select("state", [["", "Any state"], ...STATES.map((word) => [word, word])]);
  state.ariaLabel = "State";
  state.value = query.get("state") ?? "";
  const jobs = pagedTable({
    path: "v1/jobs",
    query: () => filterFor(state.value),
    columns: COLUMNS,
    whenEmpty: () =>
      state.value
        ? empty(`No job is ${state.value}`, "Choose another state to see the rest.")
        : empty("No jobs yet", READ_ONLY
          ? "They will show here. This token may only read."
          : "Drop a file or try an example, and its progress will show here."),
    pause: (items) => (items.some(isActive) ? BUSY_MS : IDLE_MS),
    signal,
  });
  state.onchange = () => {
    history.replaceState(null, "", address("#/", { state: state.value }));
    jobs.rewind();
  };
  show(main, heading([], "Jobs"), introduction(), !READ_ONLY && submitForm,
    panel("All jobs", state, jobs.element));
}
