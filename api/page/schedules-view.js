// All schedules, newest first.

import { caution, cautionCounts, viewCautions } from "./diagnostics.js";
import { h, show } from "./dom.js";
import { pagedTable } from "./paged-table.js";
import { IDLE_MS } from "./polling.js";
import { newSchedule } from "./schedule-form.js";
import { READ_ONLY } from "./service.js";
import { moment, scheduleState, scheduleTitle } from "./text.js";
import { action, badge, empty, heading, panel } from "./widgets.js";

const COLUMNS = [
  {
    title: "Schedule",
    kind: "name",
    cell: (it) => [
      h("a", { href: `#/schedules/${it.id}` }, h("bdi", {}, scheduleTitle(it))),
      it.name && h("small", {}, h("bdi", {}, it.path)),
    ],
  },
  {
    title: "State",
    kind: "status",
    cell: (it) => [badge(scheduleState(it)), viewCautions(it).map(caution)],
  },
  { title: "When", cell: (it) => [h("code", {}, it.cron), h("small", {}, it.timezone)] },
  { title: "Next run", kind: "minor", cell: (it) => moment(it.next_run_at) },
  {
    title: "Last run",
    kind: "minor status",
    cell: ({ last_run: run }) =>
      (run ? [badge(run.state), cautionCounts(run, `#/jobs/${run.job}`)] : "–"),
  },
];

export function schedulesView({ main, signal }) {
  const schedules = pagedTable({
    path: "v1/schedules",
    columns: COLUMNS,
    whenEmpty: () =>
      empty("No schedules yet", "A schedule solves the new files of a folder at set times."),
    pause: () => IDLE_MS,
    signal,
  });
  show(main,
    heading([], "Schedules", null,
      !READ_ONLY && action("New schedule", newSchedule, { class: "primary" })),
    panel("All schedules", null, schedules.element));
}
