// The results of a job or a schedule: the filters, and the charts, tables and exports.

import {
  assumedWarning, caution, cautionLink, cautionOf, constraintsRemark, directionsWarning,
  guardedBadge,
} from "./diagnostics.js";
import { h, refresh } from "./dom.js";
import { histogram } from "./histogram.js";
import { address, get } from "./http.js";
import { inPageWords, worded } from "./messages.js";
import { pagedTable } from "./paged-table.js";
import { poll } from "./polling.js";
import { asQuery, resultFilters } from "./result-filters.js";
import { resultTables } from "./result-tables.js";
import { WRITES_PARQUET } from "./service.js";
import { answerOf, ARC_SET, kindOf } from "./set-kinds.js";
import { sizePlot } from "./size-plot.js";
import { count, plural, resultTitle, shortened, verbatim } from "./text.js";
import { download, empty, panel } from "./widgets.js";

const LIVE_MS = 1500;
const WARNINGS_IN_ROW = 2;
const EXPORTS = {
  Excel: { format: "xlsx" },
  CSV: { format: "csv", bom: true }, // Without the mark, Excel garbles accents.
  "JSON Lines": { format: "jsonl" },
  ...(WRITES_PARQUET && { Parquet: { format: "parquet" } }),
  graph6: { format: "graph6" },
};
const MEMBERSHIP = { true: "yes", false: "no", null: "–" };

const columnsOf = (kind) => [
  {
    title: "Graph",
    kind: "name",
    cell: (result) => [
      h("a", { href: `#/results/${verbatim(result.id)}` }, h("bdi", {}, resultTitle(result))),
      result.error && h("small", {}, shortened(inPageWords(result.error), 300)),
      result.cycle &&
        h("small", {}, shortened(`Kept cycle: ${result.cycle.map(verbatim).join(", ")}`, 300)),
      result.diagnostics.slice(0, WARNINGS_IN_ROW).map((diagnostic) =>
        h("small", {}, shortened(worded(diagnostic), 160))),
    ],
  },
  {
    title: "Status",
    kind: "status",
    cell: (result) => [
      guardedBadge(result.status, cautionOf(result)),
      cautionOf(result) && cautionLink(cautionOf(result), `#/results/${verbatim(result.id)}`),
      constraintsRemark(result) && h("small", { class: "wraps" }, constraintsRemark(result)),
    ],
  },
  kind !== ARC_SET && {
    title: "Chordal bipartite",
    kind: "minor",
    cell: (result) => (result.directed ? "directed" : MEMBERSHIP[result.chordal_bipartite]),
  },
  { title: "Vertices", kind: "number minor", cell: (result) => count(result.vertices) },
  {
    title: kind === ARC_SET ? "Arcs" : "Edges",
    kind: "number minor",
    cell: (result) => count(result.edges),
  },
  { title: kind.sizeTitle, kind: "number", cell: (result) => sizeAmong(kind, result) },
].filter(Boolean);

/** A schedule whose options were changed may have sets of both kinds. */
function sizeAmong(kind, result) {
  const { size } = answerOf(result), own = kindOf(result);
  return own === kind || size === null ? count(size) : plural(size, own.one, own.many);
}

/**
 * `owner` is the filter that names the job or the schedule. Its `progress` says whether results
 * are `live`, has a `mark` that changes with them, and `cautions` if they are not all there. Returns
 * the `warning`, the `chart`, the `table`, the `summaries`, and `follow`, for each later progress.
 */
export function resultPanels(owner, kind, progress, query, signal) {
  const view = owner.job ? `#/jobs/${owner.job}` : `#/schedules/${owner.schedule}`;
  const filters = resultFilters(kind, query, showTools, applyFilters);
  const chart = h("div"), tools = h("div", { class: "tools" }), trouble = h("div");
  const warning = h("div", { class: "stack", hidden: true });
  const pause = () => progress.live && LIVE_MS;
  const selection = (changes) => asQuery({ ...owner, ...filters.values(), ...changes });
  const least = `min_${kind.size}`, most = `max_${kind.size}`;
  let counted = null; // This has a selection, the number of its results, and of those not stored.

  // The exports follow the form at once, though the count takes a request.
  function showTools() {
    const { matches, unstored } = counted?.key === address("", selection()) ? counted : {};
    const amount = matches !== undefined &&
      (unstored ? `${count(matches - unstored)} stored of ` : "") + plural(matches, "result");
    refresh(tools,
      progress.cautions.map(caution),
      h("span", { class: "quiet", role: "status" }, amount),
      (!amount || matches > unstored) && Object.entries(EXPORTS).map(([text, form]) => {
        const link = download(text, address("v1/export", { ...form, ...selection() }));
        link.onclick = () => filters.element.reportValidity(); // False stops the download.
        return link;
      }));
  }

  function applyFilters() {
    history.replaceState(history.state, "", address(view, filters.values()));
    results.rewind();
    reloadCounts();
  }

  function whenEmpty() {
    if (progress.live) return empty("No results yet", "They appear here as graphs are solved.");
    if (filters.areSet()) return empty("No result matches", "Loosen or clear the filters.");
    if (progress.unstored) return empty("No result was stored", "None met the job's condition.");
    return empty("No results", owner.job
      ? "The job ended before any graph was solved."
      : "The newest results of each file will show here.");
  }

  // The histogram ignores the filters on sizes, and shows them as a choice among its bars.
  async function loadChart(round) {
    const key = address("", selection());
    const chosen = selection({ sort: null });
    const { [least]: from, [most]: to, largest, group_by: within } = filters.values();
    const rest = selection({ sort: null, [least]: null, [most]: null, largest: null, group_by: null });
    const all = await get("v1/stats", rest, round);
    const narrowed = (largest || (all.unstored > 0 && (from || to)))
      ? await get("v1/stats", chosen, round) : null;
    const { total, [`${kind.size}s`]: sizes, read_as_undirected: lost, assumed } = all;
    warning.hidden = lost + assumed === 0;
    refresh(warning,
      assumedWarning(assumed, "Open a marked result to see what was read, and how to settle it."),
      directionsWarning(lost));
    let range = from || to ? [Number(from || 0), Number(to || Infinity)] : null;
    const top = largest && !within ? narrowed[`${kind.size}s`].at(-1)?.[kind.size] : undefined;
    if (top !== undefined) range = [top, top];
    const inRange = ({ [kind.size]: size }) => range[0] <= size && size <= range[1];
    const matches = narrowed?.total ??
      (range ? sizes.filter(inRange).reduce((sum, it) => sum + it.count, 0) : total);
    refresh(chart, histogram(kind, sizes, range,
      (low, high) => filters.setSizes({ [least]: low, [most]: high })));
    counted = { key, matches, unstored: (narrowed ?? all).unstored };
    showTools();
    return pause();
  }

  function showGraphs(ranges) {
    filters.setSizes(ranges);
    table.scrollIntoView();
  }

  function follow(later) {
    // While results are live, the table and the chart keep their own time.
    const stale = later.mark !== progress.mark;
    progress = later;
    if (!stale) return;
    results.reload();
    reloadCounts();
  }

  const results = pagedTable({
    path: "v1/results",
    query: () => ({ ...selection(), brief: true }),
    columns: columnsOf(kind),
    whenEmpty,
    pause,
    signal,
  });
  const reloadChart = poll(loadChart, trouble, signal);
  const plot = sizePlot({ kind, chosen: filters.values, selection, choose: showGraphs, pause, signal });
  const counts = resultTables({ kind, selection, pause, signal });
  const reloadCounts = () => [reloadChart, plot.reload, counts.reload].forEach((each) => each());
  const hint = h("span", { class: "quiet" }, "Choose a bar to filter the results");
  const table = panel("Results", tools,
    h("div", { class: "filtered" }, filters.element, results.element));
  return {
    warning,
    chart: panel(`Graphs by ${kind.sizeTitle}`, hint, trouble, chart),
    table,
    summaries: h("div", { class: "beside summaries" }, plot.element, counts.element),
    follow,
  };
}
