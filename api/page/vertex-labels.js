// Places the labels of a drawing.

import { svg } from "./dom.js";
import { figureLabel, LETTER_WIDTH } from "./text.js";

const SIDES = [[0, -1], [0, 1], [1, 0], [-1, 0]];
const HALF_HEIGHT = 7;
const FRAME_GAP = 6;

/** The labels that fit without covering a vertex or each other; those of marked vertices first. */
export function vertexLabels(graph, at, radius, largestRadius, width) {
  const crossings = edgesTowardEachSide(graph.edges, at);
  const taken = at.map(([x, y]) => ({ x, y, halfWidth: radius, halfHeight: radius }));
  const isFree = (box) => !taken.some((other) =>
    Math.abs(box.x - other.x) < box.halfWidth + other.halfWidth &&
    Math.abs(box.y - other.y) < box.halfHeight + other.halfHeight);

  return [...new Set([...graph.deleted, ...graph.cycle, ...at.keys()])].map((v) => {
    const text = figureLabel(graph.labels[v]), [x, y] = at[v];
    const halfWidth = (text.length * LETTER_WIDTH) / 2 + 2, clear = largestRadius + 2;
    const inFrame = (middle) =>
      Math.min(width - halfWidth - FRAME_GAP, Math.max(halfWidth + FRAME_GAP, middle));
    const box = [...SIDES.keys()]
      .sort((one, other) => crossings[v][one] - crossings[v][other])
      .map((side) => ({
        x: inFrame(x + SIDES[side][0] * (clear + halfWidth)),
        y: y + SIDES[side][1] * (clear + HALF_HEIGHT),
        halfWidth,
        halfHeight: HALF_HEIGHT,
      }))
      .find(isFree);
    if (!box) return null;
    taken.push(box);
    return svg("text", { x: box.x, y: box.y, class: graph.deleted.has(v) && "deleted" }, text);
  });
}

function edgesTowardEachSide(edges, at) {
  const counts = at.map(() => SIDES.map(() => 0));
  for (const [u, v] of edges.flatMap(([u, v]) => [[u, v], [v, u]])) {
    if (u === v) counts[u][0] += edges.length; // A loop stands above its vertex.
    const dx = at[v][0] - at[u][0], dy = at[v][1] - at[u][1];
    // A label is wide, so one above or below is crossed by all but the flattest edges.
    if (Math.abs(dy) >= Math.abs(dx) / 2) counts[u][dy <= 0 ? 0 : 1]++;
    else counts[u][dx > 0 ? 2 : 3]++;
  }
  return counts;
}
