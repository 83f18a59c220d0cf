// The drawing of a graph, with its set, its cycle, and its vertices' roles and constraints marked.

import { arcShapes } from "./arcs.js";
import { h, show, svg } from "./dom.js";
import { extent, layOut, spread } from "./layout.js";
import { halfFill, roleInWords, roleLegend } from "./roles.js";
import { plural, shortened, verbatim } from "./text.js";
import { vertexLabels } from "./vertex-labels.js";
import { checkbox, legend } from "./widgets.js";

const MAX_ZOOM = 8;
const MAX_EDGE_PIXELS = 190;
const MARGIN = 40;
const DELETED_SCALE = 1.25;
const RING_SCALE = 1.55;
const CONSTRAINTS = { keep: "must be kept", delete: "must be deleted" };
const ROOM_FOR_LABELS = 36; // pixels around each vertex, on average

/** Draws into `holder`, which must be on the page: its size decides the shape. */
export async function drawGraph(holder, graph, signal) {
  const frame = h("div", { class: "frame", tabindex: 0, role: "group", "aria-label": "Drawing" });
  show(frame, h("p", { class: "empty" }, "Laying out…"));
  show(holder, frame);
  const aspect = frame.offsetWidth / frame.offsetHeight;
  const points = await layOut(graph.labels.length, graph.edges, aspect, signal);
  let zoom = 1;

  const paint = () =>
    show(frame, picture(graph, points, frame.offsetWidth * zoom, frame.offsetHeight * zoom));

  function zoomBy(factor) {
    const before = zoom;
    zoom = Math.min(MAX_ZOOM, Math.max(1, zoom * factor));
    const centred = (start, length) => ((start + length / 2) * zoom) / before - length / 2;
    const left = centred(frame.scrollLeft, frame.clientWidth);
    const top = centred(frame.scrollTop, frame.clientHeight);
    frame.classList.toggle("zoomed", zoom > 1);
    paint();
    frame.scrollTo(left, top);
  }

  const zoomButton = (sign, name, factor) =>
    h("button", { type: "button", "aria-label": name, onclick: () => zoomBy(factor) }, sign);
  const toggle = (text, name) =>
    checkbox(text, { onchange: ({ target }) => frame.classList.toggle(name, target.checked) });

  holder.append(h("footer", {},
    legend([
      ...roleLegend(graph),
      ...(graph.deleted.size > 0 ? setLegend(graph) : []),
      ...Object.entries(CONSTRAINTS).filter(([kind]) => graph.constraints.includes(kind)),
      graph.cycle.length > 0 && ["witness", graph.cycleName],
      graph.columns.length > 0 && ["column", "column of the matrix"],
    ]),
    h("div", { class: "tools" },
      graph.deleted.size > 0 && toggle("Remove the set", "forest"),
      zoomButton("−", "Zoom out", 1 / 2),
      zoomButton("+", "Zoom in", 2))));

  const watcher = new ResizeObserver(paint);
  watcher.observe(frame, { box: "border-box" });
  signal.addEventListener("abort", () => watcher.disconnect());
}

/** Where the colours tell the roles, a ring tells the set. */
function setLegend({ hasRoles, directed }) {
  if (hasRoles) return [["ring", "in this set"]];
  const left = directed ? "left, with no cycle" : "left, as a forest";
  return [["deleted", "in the set"], ["kept", left]];
}

/** Drawn in pixels, so marks and labels keep their size while zooming makes room for more. */
function picture(graph, points, width, height) {
  const [spanX, spanY] = extent(points);
  const fit = (pixels, span) => Math.min(MAX_EDGE_PIXELS, (pixels - 2 * MARGIN) / span);
  // A little stretching fills the frame better than it harms the shape.
  const scaleX = Math.min(fit(width, spanX), 1.5 * fit(height, spanY));
  const scaleY = Math.min(fit(height, spanY), 1.5 * fit(width, spanX));
  const scaled = points.map(([x, y]) =>
    [width / 2 + (x - spanX / 2) * scaleX, height / 2 + (y - spanY / 2) * scaleY]);
  const room = Math.sqrt((width * height) / points.length);
  const radius = Math.max(2.5, Math.min(9, room / 11));
  const at = spread(scaled, 3.6 * radius, width, height);

  const segment = ([u, v]) =>
    u === v ? `M${at[u]}c-34,-40 34,-40 0,0` : `M${at[u]}L${at[v]}`;
  const lines = (kind, edges) =>
    edges.length > 0 && svg("path", { class: kind, d: edges.map(segment).join("") });
  const isCut = ([u, v]) => graph.deleted.has(u) || graph.deleted.has(v);
  const deletedRadius = radius * (graph.hasRoles ? RING_SCALE : DELETED_SCALE);
  const radiusOf = (v) => (graph.deleted.has(v) ? deletedRadius : radius);
  const shapeOf = graph.directed && arcShapes(graph.edges, at, radiusOf, Math.max(5, 1.1 * radius));

  function links(mark, edges) {
    if (!graph.directed) return lines(`edges${mark}`, edges);
    const shapes = edges.map(shapeOf);
    const path = (kind, part) =>
      svg("path", { class: kind + mark, d: shapes.map((shape) => shape[part]).join("") });
    return edges.length > 0 && [path("edges", "line"), path("heads", "head")];
  }

  const cycle = graph.cycle.map((v, place) => [graph.cycle.at(place - 1), v]);
  const alongArcs = () => cycle.length > 0 &&
    svg("path", { class: "witness", d: cycle.map((arc) => shapeOf(arc).line).join("") });

  return svg("svg",
    {
      class: "drawing", width, height, "stroke-width": Math.min(1.5, radius / 3.5),
      role: "img", "aria-label": caption(graph),
    },
    graph.hasRoles && halfFill("drawing-half"),
    graph.directed ? alongArcs() : lines("witness", cycle),
    links(" cut", graph.edges.filter(isCut)),
    links("", graph.edges.filter((edge) => !isCut(edge))),
    vertices(graph, at, radius, radiusOf),
    room >= ROOM_FOR_LABELS && vertexLabels(graph, at, radius, deletedRadius, width));
}

function caption({ directed, labels, edges, deleted, cycle, cycleName, hasRoles }) {
  const vertexCount = (size) => plural(size, "vertex", "vertices");
  return [
    `A ${directed ? "directed " : ""}graph of ${vertexCount(labels.length)}`,
    `and ${plural(edges.length, directed ? "arc" : "edge")}.`,
    deleted.size > 0 && `The set of ${vertexCount(deleted.size)} is marked.`,
    cycle.length > 0 && `The ${cycleName} of ${vertexCount(cycle.length)} is marked.`,
    hasRoles && "Each vertex is marked with its role in the minimum sets.",
  ].filter(Boolean).join(" ");
}

function vertices(graph, at, radius, radiusOf) {
  const columns = new Set(graph.columns), cycle = new Set(graph.cycle);
  return at.map(([x, y], v) => {
    const marks = `${graph.deleted.has(v) ? " deleted" : ""}${cycle.has(v) ? " on-cycle" : ""}`;
    const shape = (r) =>
      ({ x: x - r, y: y - r, width: 2 * r, height: 2 * r, rx: columns.has(v) ? r / 4 : r });
    const r = graph.hasRoles ? radius : radiusOf(v), constraint = graph.constraints[v];
    return [
      r < radiusOf(v) && svg("rect", { class: "ring deleted", ...shape(radiusOf(v)) }),
      svg("rect", { class: `vertex${marks}`, "data-role": graph.roles[v], ...shape(r) },
        svg("title", {}, tooltip(graph, v))),
      constraint && svg("path", { class: constraint + marks, d: cross(constraint, x, y, r) }),
    ];
  });
}

/** A plus for a vertex that must be kept, and an X for one that must be deleted. */
function cross(constraint, x, y, radius) {
  const [dx, dy] = constraint === "keep" ? [0.6 * radius, 0] : [0.42 * radius, 0.42 * radius];
  return `M${x - dx},${y - dy}L${x + dx},${y + dy}M${x - dy},${y + dx}L${x + dy},${y - dx}`;
}

function tooltip(graph, v) {
  const remarks = [
    graph.weights[v] !== undefined && `weight ${verbatim(graph.weights[v])}`,
    CONSTRAINTS[graph.constraints[v]],
    roleInWords(graph, v),
  ].filter(Boolean);
  return shortened(graph.labels[v], 500) + (remarks.length > 0 ? ` (${remarks.join("; ")})` : "");
}
