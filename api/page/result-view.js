// One result: the answer in words, beside the drawing and the matrix if the graph is small enough.

import { directionsWarning, lostDirections } from "./directions.js";
import { h, show } from "./dom.js";
import { drawGraph } from "./drawing.js";
import { markedGraph } from "./graph.js";
import { get } from "./http.js";
import { labelPanel } from "./label-lists.js";
import { adjacencyMatrix, orderedMatrix } from "./matrix.js";
import { poll } from "./polling.js";
import { analysisPanel, answer, constraintsPanel } from "./result-summary.js";
import { count, isUnderConstraints, jobTitle, plural, resultTitle } from "./text.js";
import { download, empty, heading, panel, problem } from "./widgets.js";

// The layout costs the square of the vertices; the matrix only costs its entries.
const DRAWING_LIMIT = { vertices: 1000, edges: 10_000 };
const MATRIX_LIMIT = { vertices: 3000, edges: 50_000 };

const fits = (result, limit) => result.vertices <= limit.vertices && result.edges <= limit.edges;

const hasAnswer = ({ status }) => status !== "invalid" && status !== "failed";

export function resultView({ main, id, signal }) {
  const path = `v1/results/${id}`;
  const trouble = h("div");
  show(main, heading([["Jobs", "#/"]], `Result ${id}`), trouble);

  async function load(round) {
    const result = await get(path, {}, round);
    const classified = result.chordal_bipartite !== null;
    const inClass = result.chordal_bipartite === true;
    const answered = hasAnswer(result);
    const hasMatrix = inClass || (result.fvs !== null && result.directed);
    const pictured = answered && fits(result, hasMatrix ? MATRIX_LIMIT : DRAWING_LIMIT);
    const [job, reading, nodeLink, certificate] = await Promise.all([
      get(`v1/jobs/${result.job}`, {}, round),
      result.vertices !== null && get(`${path}/reading`, {}, round),
      pictured && get(`${path}/graph`, {}, round),
      classified && (pictured || !inClass)
        ? get(`${path}/certificate`, { proof: false }, round)
        : null,
    ]);
    const graph = pictured && markedGraph(nodeLink, result, certificate);
    const canvas = h("div");

    show(main,
      heading(
        [["Jobs", "#/"], [jobTitle(job), `#/jobs/${job.id}`]],
        resultTitle(result), result.status, downloads(result, path, id),
        isUnderConstraints(result) && "under constraints"),
      trouble,
      result.error && problem(result.error),
      lostDirections(result) && directionsWarning(1),
      h("div", { class: answered && "split" },
        h("div", { class: "side" },
          answer(result, certificate, reading),
          result.fvs?.length > 0 && labelPanel("Feedback vertex set", result.fvs),
          result.cycle && labelPanel("Kept cycle", result.cycle)),
        answered && panel("Drawing", null, canvas)),
      result.constraints && constraintsPanel(result.constraints),
      Object.entries(result.analyses ?? {}).map(analysisPanel),
      certificate?.cycle && labelPanel("Witness cycle", certificate.cycle),
      hasMatrix && result.edges > 0 && matrixPanel(result, graph));

    if (!answered) return;
    if (result.vertices === 0) show(canvas, empty("Nothing to draw", "The graph has no vertices."));
    else if (fits(result, DRAWING_LIMIT)) await drawGraph(canvas, graph, round);
    else show(canvas, tooLarge("Too large to draw", result, DRAWING_LIMIT));
  }

  poll(load, trouble, signal);
}

const downloads = (result, path, id) => [
  hasAnswer(result) && download("Certificate", `${path}/certificate`),
  result.status !== "invalid" && download("GraphML", `${path}/graph?format=graphml`),
  download("JSON", path, `result-${id}.json`),
];

function matrixPanel(result, graph) {
  const [matrix, hint] = result.directed
    ? [adjacencyMatrix, "From row to column. Arcs that stay are above the diagonal: no cycle is left"]
    : [orderedMatrix, "No Γ appears in this order, which proves the class"];
  return panel("Ordered matrix", h("span", { class: "quiet" }, hint),
    graph ? matrix(graph) : tooLarge("Too large to show", result, MATRIX_LIMIT));
}

const tooLarge = (title, { vertices, edges }, limit) =>
  empty(title,
    `The graph has ${plural(vertices, "vertex", "vertices")} and ${plural(edges, "edge")}, ` +
    `and the page stops at ${count(limit.vertices)} vertices or ${count(limit.edges)} edges. ` +
    "The downloads above are complete.");
