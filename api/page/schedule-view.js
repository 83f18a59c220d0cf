// One schedule, its runs and its current results.

import { caution, cautionCounts, viewCautions } from "./diagnostics.js";
import { h, refresh, show } from "./dom.js";
import { untilGone } from "./gone.js";
import { get } from "./http.js";
import { inPageWords } from "./messages.js";
import { pagedTable } from "./paged-table.js";
import { pathHint } from "./path-hint.js";
import { IDLE_MS, poll } from "./polling.js";
import { resultPanels } from "./result-panels.js";
import { scheduleActions } from "./schedule-actions.js";
import { READ_ONLY } from "./service.js";
import { kindOf } from "./set-kinds.js";
import { describeOptions } from "./solver-fields.js";
import { count, moment, scheduleState, scheduleTitle } from "./text.js";
import { badge, chips, empty, facts, heading, notice, panel } from "./widgets.js";

const SOLVING_MS = 1500;
const TRAIL = [["Schedules", "#/schedules"]];

const COLUMNS = [
  {
    title: "Outcome",
    kind: "name",
    cell: (run) => [
      run.job !== null && h("a", { href: `#/jobs/${run.job}` }, `Job ${run.job}`),
      cautionCounts(run, `#/jobs/${run.job}`),
      run.reason && h("small", {}, inPageWords(run.reason)),
    ],
  },
  { title: "State", cell: (run) => badge(run.state) },
  { title: "Files", kind: "number minor", cell: (run) => count(run.files) },
  { title: "Trigger", kind: "minor", cell: (run) => run.trigger },
  { title: "Started", kind: "wraps", cell: (run) => moment(run.started_at) },
];

export function scheduleView(view) {
  const { main, id, query } = view;
  const { load: loadSchedule, signal } = untilGone(view, TRAIL, "Schedule");
  const path = `v1/schedules/${id}`;
  const top = h("div", { class: "stack" }, heading(TRAIL, `Schedule ${id}`));
  const trouble = h("div");
  show(main, top, trouble);
  const below = h("div", { class: "stack" });
  let runs, results, shown, matches = {};

  function onChanged() {
    if (signal.aborted) return;
    reload();
    runs.rewind();
  }

  /** The files are listed again only after an edit or a run. */
  async function doubtAboutPath({ path, files, out_of_date: isOld, last_run: run }) {
    if (READ_ONLY || (files > 0 && !isOld)) return null;
    const key = `${run?.id} ${path}`;
    if (matches.key !== key) matches = { key, ...await pathHint(path) };
    return matches.isEmpty && matches.text;
  }

  async function load(round) {
    const schedule = await loadSchedule(round);
    const doubt = await doubtAboutPath(schedule);
    const counts = await get("v1/stats", { schedule: id }, round);
    const progress = progressOf(schedule, counts);
    const badges = [
      badge(scheduleState(schedule)),
      progress.cautions.map(caution),
      cautionCounts(counts, `#/schedules/${id}`),
    ];
    const actions = scheduleActions(schedule, onChanged);
    refresh(top,
      heading(TRAIL, scheduleTitle(schedule), badges, actions),
      overview(schedule, doubt));
    if (!runs) {
      runs = pagedTable({
        path: `${path}/runs`,
        columns: COLUMNS,
        whenEmpty: () => empty("No runs yet", "Wait for the next one, or choose Run now."),
        pause: () => IDLE_MS,
        signal,
      });
      main.append(panel("Runs", null, runs.element), below);
    }
    // The results keep their kind of set until a run with the changed options replaces them.
    const kind = kindOf(counts.total > 0 ? { arcs: 2 * counts.arcs > counts.total } : schedule.options);
    if (shown?.kind === kind) results.follow(progress);
    else {
      shown?.stop.abort();
      shown = { kind, stop: new AbortController() };
      const until = AbortSignal.any([signal, shown.stop.signal]);
      results = resultPanels({ schedule: id }, kind, progress, query, until);
      show(below, results.warning, results.chart, results.table, results.summaries);
    }
    return progress.live ? SOLVING_MS : IDLE_MS;
  }

  const reload = poll(load, trouble, signal);
}

function progressOf(schedule, { total }) {
  const { files, files_being_solved: waiting, last_run: run } = schedule;
  const cautions = viewCautions(schedule);
  const mark = `${files} ${waiting > 0 || total} ${run?.id} ${run?.state} ${cautions}`;
  return { live: waiting > 0, mark, cautions };
}

function gaps({ notice: text, files_without_results: files, sources_without_results: names }) {
  const more = files > names.length ? ["…"] : [];
  return text && h("div", { class: "note gaps", role: "alert", "data-key": "gaps" },
    h("p", {}, text), files > 0 && chips([...names, ...more]));
}

const overview = (schedule, doubt) =>
  h("section", { class: "panel overview", "aria-label": "Settings" },
    gaps(schedule),
    doubt && notice(doubt),
    facts([
      ["Files", h("bdi", {}, schedule.path)],
      ["Takes", schedule.all_files ? "every file" : "new and changed files"],
      ["Cron expression", h("code", {}, schedule.cron)],
      ["Time zone", schedule.timezone],
      ["Next run, in your time", schedule.next_run_at && moment(schedule.next_run_at)],
      ["Options", describeOptions({ ...schedule, ...schedule.options })],
      ["Priority", schedule.priority],
      ["Tags", schedule.tags.length > 0 && chips(schedule.tags)],
    ]));
