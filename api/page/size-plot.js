// The set's size against vertices or edges, with a dot for the graphs of each pair of values.

import { binning, span } from "./bins.js";
import { h, refresh } from "./dom.js";
import { get } from "./http.js";
import { poll } from "./polling.js";
import { briefCount, count, plural } from "./text.js";
import { empty, notice, panel, select } from "./widgets.js";

const MAX_COLUMNS = 32;
const MAX_ROWS = 14;
const MAX_TICKS = 8;

/**
 * `chosen()` gives the filters as they are set, and `selection(changes)` as the API takes them.
 * A dot calls `choose` with the filters for its graphs, or to
 * unset those if it was the choice already. Returns the `element` and `reload`.
 */
export function sizePlot({ kind, chosen, selection, choose, pause, signal }) {
  const body = h("div"), trouble = h("div");
  const across = select("across", [["vertices", "against vertices"], ["edges", "against edges"]]);
  across.ariaLabel = "Horizontal axis";

  // The plot ignores the filters on its two axes, and shows them as a choice among its dots.
  async function load(round) {
    const axis = across.value;
    const filters = chosen(), unset = rangeFilters(kind, axis, {}, {});
    const query =
      selection({ ...unset, sort: null, largest: null, group_by: `${axis},${kind.size}` });
    const { items, notice: lacks } = await get("v1/groups", query, round);
    const points = items.filter((it) => it[kind.size] !== null);
    refresh(body, lacks && notice(lacks), points.length > 0
      ? dots(kind, points, axis, filters, (ranges) => choose(ranges ?? unset))
      : empty("Nothing to plot", "There is no set here."));
    return pause();
  }

  const reload = poll(load, trouble, signal);
  across.onchange = reload;
  return { element: panel(`Plot of ${kind.sizeTitle}`, across, trouble, body), reload };
}

const rangeFilters = ({ size }, axis, column, row) => ({
  [`min_${axis}`]: column.from, [`max_${axis}`]: column.to,
  [`min_${size}`]: row.from, [`max_${size}`]: row.to,
});

function dots(kind, points, axis, filters, choose) {
  const { size, sizeTitle } = kind;
  const columns = binning(points.map((it) => it[axis]), MAX_COLUMNS);
  const rows = binning(points.map((it) => it[size]), MAX_ROWS);
  const graphs = new Map();
  for (const it of points) {
    const cell = columns.place(it[axis]) * MAX_ROWS + rows.place(it[size]);
    graphs.set(cell, (graphs.get(cell) ?? 0) + it.count);
  }
  const most = Math.max(...graphs.values());
  const at = (column, row) => `grid-area: ${rows.bins.length - row} / ${column + 2}`;
  const isOutside = (name, { from, to }) =>
    to < Number(filters[`min_${name}`] ?? 0) || from > Number(filters[`max_${name}`] ?? Infinity);

  function dot([cell, amount]) {
    const [x, y] = [Math.floor(cell / MAX_ROWS), cell % MAX_ROWS];
    const column = columns.bins[x], row = rows.bins[y];
    const ranges = rangeFilters(kind, axis, column, row);
    const name = `${span(column)} ${axis}, ${sizeTitle} ${span(row)}: ${plural(amount, "graph")}`;
    const chosen = Object.entries(ranges).every(([key, value]) => filters[key] === String(value));
    return h("button", {
      type: "button", title: name, "aria-label": name, "aria-pressed": String(chosen),
      "data-key": cell, class: (isOutside(axis, column) || isOutside(size, row)) && "outside",
      style: `${at(x, y)}; --share: ${Math.log(amount + 1) / Math.log(most + 1)}`,
      onclick: () => choose(chosen ? null : ranges),
    });
  }

  const tick = (side, { from }, style) =>
    h("span", { class: side, style }, from > 9999 ? briefCount(from) : count(from));
  const step = Math.ceil(columns.bins.length / MAX_TICKS);
  return h("figure", { class: "plot" },
    h("div", { style: `--columns: ${columns.bins.length}; --rows: ${rows.bins.length}` },
      rows.bins.map((bin, y) => tick("y", bin, `grid-row: ${rows.bins.length - y}`)),
      columns.bins.map((bin, x) => x % step === 0 && tick("x", bin, at(x, -1))),
      [...graphs].sort(([a], [b]) => a - b).map(dot)),
    h("figcaption", { class: "quiet" },
      `${sizeTitle} upwards, ${axis} across. A larger dot has more graphs; choose one to list them.`));
}
