// A graph's matrix in a telling order, with the lines of deleted vertices, and any roles, marked.

import { h, svg } from "./dom.js";
import { halfFill, roleLegend } from "./roles.js";
import { figureLabel, LETTER_WIDTH, plural } from "./text.js";
import { legend } from "./widgets.js";

const MAX_LABELLED_LINES = 100;
const UNLABELLED_PIXELS = 640;
const ROLE_PIXELS = 10;
const ROLE_GAP = 5;

/** A vertex set comes last. Each arc that stays runs forwards, so it lies above the diagonal. */
export function adjacencyMatrix(graph) {
  const { labels, edges, deleted, isCut } = graph;
  const successors = labels.map(() => []), waiting = labels.map(() => 0);
  for (const [u, v] of edges) {
    if (isCut([u, v])) continue;
    successors[u].push(v);
    waiting[v]++;
  }
  const order = [...labels.keys()].filter((v) => waiting[v] === 0 && !deleted.has(v));
  for (const u of order) for (const v of successors[u]) if (--waiting[v] === 0) order.push(v);
  order.push(...deleted);
  return orderedMatrix({ ...graph, rows: order, columns: order });
}

/** A biadjacency matrix has each vertex on one side, and an adjacency matrix on both. */
export function orderedMatrix(graph) {
  const { directed, labels, edges, deleted, isCut, rows, columns, hasRoles, roles, cycle } = graph;
  const strip = hasRoles ? ROLE_PIXELS + ROLE_GAP : 0; // The roles lie between names and entries.
  const roomy = Math.max(rows.length, columns.length) <= 16;
  const y = axis(rows, labels, roomy, strip), x = axis(columns, labels, roomy, strip);

  const box = (left, top, width, height) => `M${left},${top}h${width}v${height}h${-width}z`;
  const band = (v) =>
    (y.at.has(v) ? box(0, y.at.get(v), x.length, y.cell) : "") +
    (x.at.has(v) ? box(x.at.get(v), 0, x.cell, y.length) : "");
  const start = ({ at, gap }, [u, v]) => (at.get(u) ?? at.get(v)) + gap;
  const entry = ([u, v]) =>
    box(start(x, [v, u]), start(y, [u, v]), x.cell - 2 * x.gap, y.cell - 2 * y.gap);
  const shapes = (kind, boxes) => svg("path", { class: kind, d: boxes.join("") });
  const captions = ({ names, at, cell }, kind, transform) =>
    names.map(([v, name]) =>
      svg("text", {
        class: deleted.has(v) ? `${kind} deleted` : kind,
        transform: transform(at.get(v) + cell / 2),
      }, name));
  const roleMarks = ({ at, cell }, transform) => {
    const height = Math.min(ROLE_PIXELS, cell), isThin = cell <= ROLE_PIXELS;
    return [...at].map(([v, offset]) =>
      svg("rect", {
        class: isThin && "thin", "data-role": roles[v], transform: transform(offset + cell / 2),
        x: -strip, y: -height / 2, width: ROLE_PIXELS, height, rx: isThin ? 0 : height / 2,
      }));
  };

  const link = directed ? "arc" : "edge";
  const size = `${plural(rows.length, "row")} by ${plural(columns.length, "column")}`;
  return [
    h("div", { class: "scroller", tabindex: 0, role: "group", "aria-label": "Matrix" },
      svg("svg",
        {
          class: "matrix", width: y.margin + x.length, height: x.margin + y.length,
          role: "img", "aria-label": `A matrix of ${size}.`,
        },
        hasRoles && halfFill(),
        svg("g", { transform: `translate(${y.margin} ${x.margin})` },
          svg("rect", { class: "ground", width: x.length, height: y.length }),
          shapes("bands", [...deleted].map(band)),
          directed && svg("path", { class: "diagonal", d: `M0,0L${x.length},${y.length}` }),
          shapes("entries", edges.filter((edge) => !isCut(edge)).map(entry)),
          shapes("entries cut", edges.filter(isCut).map(entry)),
          cycle.length > 0 &&
            shapes("on-cycle", cycle.map((v, place) => entry([cycle.at(place - 1), v]))),
          hasRoles && roleMarks(y, (middle) => `translate(0 ${middle})`),
          hasRoles && roleMarks(x, (middle) => `translate(${middle} 0) rotate(90)`),
          captions(y, "row", (middle) => `translate(${-8 - strip} ${middle})`),
          captions(x, "column", (middle) => `translate(${middle} ${-8 - strip}) rotate(-90)`)))),
    h("footer", {},
      legend([
        ...roleLegend(graph),
        ["entry", cycle.length > 0 ? link : `${link} that stays`],
        edges.some(isCut) && ["cut", graph.arcs ? "arc of the set" : `${link} at the set`],
        cycle.length > 0 && ["witness", "kept cycle"],
      ]),
      h("span", { class: "quiet" }, size)),
  ];
}

/** The measures of one side in pixels. Each side has its own, as one may be far the longer. */
function axis(side, labels, roomy, strip) {
  const labelled = side.length <= MAX_LABELLED_LINES;
  const cell = labelled ? (roomy ? 26 : 16) : Math.ceil(UNLABELLED_PIXELS / side.length);
  const names = labelled ? side.map((v) => [v, figureLabel(labels[v])]) : [];
  return {
    cell,
    names,
    gap: labelled ? 1.5 : 0,
    length: side.length * cell,
    margin:
      strip + Math.ceil(Math.max(1, ...names.map(([, name]) => 12 + LETTER_WIDTH * name.length))),
    at: new Map(side.map((v, place) => [v, place * cell])),
  };
}
