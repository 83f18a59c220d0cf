// A graph's matrix in a telling order, with the lines of deleted vertices marked.

import { h, svg } from "./dom.js";
import { figureLabel, LETTER_WIDTH, plural } from "./text.js";
import { legend } from "./widgets.js";

const MAX_LABELLED_LINES = 100;
const UNLABELLED_PIXELS = 640;

/** The set comes last, and before it each arc runs forwards, so it lies above the diagonal. */
export function adjacencyMatrix(graph) {
  const { labels, edges, deleted } = graph;
  const successors = labels.map(() => []), waiting = labels.map(() => 0);
  for (const [u, v] of edges) {
    if (deleted.has(u) || deleted.has(v)) continue;
    successors[u].push(v);
    waiting[v]++;
  }
  const order = [...labels.keys()].filter((v) => waiting[v] === 0 && !deleted.has(v));
  for (const u of order) for (const v of successors[u]) if (--waiting[v] === 0) order.push(v);
  order.push(...deleted);
  return orderedMatrix({ ...graph, rows: order, columns: order });
}

/** A biadjacency matrix has each vertex on one side, and an adjacency matrix on both. */
export function orderedMatrix({ directed, labels, edges, deleted, rows, columns }) {
  const roomy = Math.max(rows.length, columns.length) <= 16;
  const y = axis(rows, labels, roomy), x = axis(columns, labels, roomy);

  const box = (left, top, width, height) => `M${left},${top}h${width}v${height}h${-width}z`;
  const band = (v) =>
    (y.at.has(v) ? box(0, y.at.get(v), x.length, y.cell) : "") +
    (x.at.has(v) ? box(x.at.get(v), 0, x.cell, y.length) : "");
  const start = ({ at, gap }, [u, v]) => (at.get(u) ?? at.get(v)) + gap;
  const entry = ([u, v]) =>
    box(start(x, [v, u]), start(y, [u, v]), x.cell - 2 * x.gap, y.cell - 2 * y.gap);
  const shapes = (kind, boxes) => svg("path", { class: kind, d: boxes.join("") });
  const isCut = ([u, v]) => deleted.has(u) || deleted.has(v);
  const captions = ({ names, at, cell }, kind, transform) =>
    names.map(([v, name]) =>
      svg("text", {
        class: deleted.has(v) ? `${kind} deleted` : kind,
        transform: transform(at.get(v) + cell / 2),
      }, name));

  const link = directed ? "arc" : "edge";
  const size = `${plural(rows.length, "row")} by ${plural(columns.length, "column")}`;
  return [
    h("div", { class: "scroller", tabindex: 0, role: "group", "aria-label": "Matrix" },
      svg("svg",
        {
          class: "matrix", width: y.margin + x.length, height: x.margin + y.length,
          role: "img", "aria-label": `A matrix of ${size}.`,
        },
        svg("g", { transform: `translate(${y.margin} ${x.margin})` },
          svg("rect", { class: "ground", width: x.length, height: y.length }),
          shapes("bands", [...deleted].map(band)),
          directed && svg("path", { class: "diagonal", d: `M0,0L${x.length},${y.length}` }),
          shapes("entries", edges.filter((edge) => !isCut(edge)).map(entry)),
          shapes("entries cut", edges.filter(isCut).map(entry)),
          captions(y, "row", (middle) => `translate(-8 ${middle})`),
          captions(x, "column", (middle) => `translate(${middle} -8) rotate(-90)`)))),
    h("footer", {},
      legend([["entry", `${link} that stays`], deleted.size > 0 && ["cut", `${link} at the set`]]),
      h("span", { class: "quiet" }, size)),
  ];
}

/** The measures of one side in pixels. Each side has its own, as one may be far the longer. */
function axis(side, labels, roomy) {
  const labelled = side.length <= MAX_LABELLED_LINES;
  const cell = labelled ? (roomy ? 26 : 16) : Math.ceil(UNLABELLED_PIXELS / side.length);
  const names = labelled ? side.map((v) => [v, figureLabel(labels[v])]) : [];
  return {
    cell,
    names,
    gap: labelled ? 1.5 : 0,
    length: side.length * cell,
    margin: Math.ceil(Math.max(0, ...names.map(([, name]) => 12 + LETTER_WIDTH * name.length))),
    at: new Map(side.map((v, place) => [v, place * cell])),
  };
}
