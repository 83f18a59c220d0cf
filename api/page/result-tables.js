// The matching results counted by a field, or by the members of their sets.

import { h, refresh } from "./dom.js";
import { address, get } from "./http.js";
import { poll } from "./polling.js";
import { groupings } from "./result-filters.js";
import { count, percent, shortened, verbatim } from "./text.js";
import { download, empty, notice, panel, select, table } from "./widgets.js";

const ROWS_SHOWN = 100;
const BY_VERTEX = "vertex";
const FILES = { "Table as Excel": { format: "xlsx" }, "Table as CSV": { format: "csv", bom: true } };
const WORDS = { true: "yes", false: "no", null: "–" };

const number = (title, name, write = count) => ({ title, kind: "number", cell: (row) => write(row[name] ?? null) });

const ofGroups = ({ size, sizeTitle }) => [
  number("Graphs", "count"),
  number(`Least ${sizeTitle}`, `least_${size}`),
  number("Largest", `largest_${size}`),
  number("With the largest", "with_largest"),
];
const OF_VERTICES = [
  number("In sets", "sets"),
  number("Share", "share", (share) => (share === 1 ? "100%" : percent(share))),
];

/** `selection()` gives the filters. Returns the `element` and `reload`. */
export function resultTables({ kind, selection, pause, signal }) {
  const body = h("div"), trouble = h("div"), files = h("div", { class: "tools" });
  const choices = [...groupings(kind), [BY_VERTEX, `${kind.one} of the set`]];
  const by = select("by", choices.map(([name, title]) => [name, `by ${title}`]), "vertices");
  by.ariaLabel = "Count by";

  async function load(round) {
    const name = by.value, isByVertex = name === BY_VERTEX;
    const { sort, group_by, ...filters } = selection();
    const path = isByVertex ? "v1/vertices" : "v1/groups";
    const query = { ...filters, group_by: isByVertex ? null : name };
    refresh(files, Object.entries(FILES).map(([text, form]) =>
      download(text, address(path, { ...query, ...form }))));
    const { items, notice: lacks } = await get(path, { ...query, limit: ROWS_SHOWN + 1 }, round);
    const value = (row) =>
      (typeof row[name] === "string" ? shortened(row[name], 80) : WORDS[row[name]] ?? verbatim(row[name]));
    const columns = [
      { title: isByVertex ? kind.one : name, cell: (row) => h("bdi", {}, value(row)) },
      ...(isByVertex ? OF_VERTICES : ofGroups(kind)),
      ...(items.some((row) => row.bounded > 0) ? [number("Bounded", "bounded")] : []),
    ];
    const rows = items.slice(0, ROWS_SHOWN).map((row, id) => ({ ...row, id }));
    refresh(body,
      lacks && notice(lacks),
      rows.length > 0
        ? h("div", { class: "counts", tabindex: 0 }, table(columns, rows))
        : empty("Nothing to count", "The table follows the filters above."),
      items.length > rows.length &&
        h("p", { class: "quiet explanation" }, `These are the first ${ROWS_SHOWN} rows. A file has all.`));
    return pause();
  }

  const reload = poll(load, trouble, signal);
  by.onchange = reload;
  return { element: panel("Counts", h("div", { class: "tools" }, by, files), trouble, body), reload };
}
