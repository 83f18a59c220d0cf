// One result: the answer in words, beside the drawing and the matrix if the graph is small enough.

import {
  assumedWarning, caution, cautionOf, constraintsRemark, directionsWarning, guardedBadge,
  lostDirections,
} from "./diagnostics.js";
import { h, show } from "./dom.js";
import { drawingPanel } from "./drawing.js";
import { markedGraph } from "./graph.js";
import { get } from "./http.js";
import { labelPanel } from "./label-lists.js";
import { adjacencyMatrix, orderedMatrix } from "./matrix.js";
import { inPageWords, worded } from "./messages.js";
import { poll } from "./polling.js";
import { EDGES_SHOWN, remedyButtons, warningsPanel } from "./reading.js";
import { analysisPanel, answer, constraintsPanel, statedPanel } from "./result-summary.js";
import { answerOf, kindOf } from "./set-kinds.js";
import { count, jobTitle, plural, resultTitle } from "./text.js";
import { download, empty, heading, panel, problem } from "./widgets.js";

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
    const isChordalBipartite = result.chordal_bipartite === true;
    const answered = hasAnswer(result);
    const kind = kindOf(result), { members } = answerOf(result);
    const hasMatrix = isChordalBipartite || (members !== null && result.directed);
    const showsMatrix = answered && hasMatrix && fits(result, MATRIX_LIMIT);
    const doubt = cautionOf(result);
    const [job, reading, nodeLink, certificate] = await Promise.all([
      get(`v1/jobs/${result.job}`, {}, round),
      (result.vertices !== null || result.status === "invalid") &&
        get(`${path}/reading`, { edges: doubt && EDGES_SHOWN }, round),
      showsMatrix && get(`${path}/graph`, {}, round),
      classified && (showsMatrix || !isChordalBipartite)
        ? get(`${path}/certificate`, { proof: false }, round)
        : null,
    ]);
    const graph = showsMatrix && markedGraph(nodeLink, result, certificate);
    const drawing = answered && drawingOf(result, path, round);
    const badges =
      [guardedBadge(result.status, doubt), doubt && caution(doubt)];

    show(main,
      heading(
        [["Jobs", "#/"], [jobTitle(job), `#/jobs/${job.id}`]],
        resultTitle(result), badges, downloads(result, path, id),
        constraintsRemark(result)),
      trouble,
      result.error &&
        problem(reading?.refusal ? worded(reading.refusal) : inPageWords(result.error)),
      reading?.refusal && remedyButtons(reading.refusal, job),
      result.assumed && assumedWarning(1, "Compare its first edges below with your file."),
      lostDirections(result) && directionsWarning(1),
      doubt && warningsPanel(result, reading, job),
      h("div", { class: answered && "split" },
        h("div", { class: "side" },
          answer(result, certificate, result.vertices !== null && !doubt && reading),
          members?.length > 0 && labelPanel(kind.title, members, kind),
          result.cycle && labelPanel("Kept cycle", result.cycle)),
        drawing && drawing.element),
      answered && proofPanel(result, path, id),
      result.constraints && constraintsPanel(result.constraints, kind),
      statedPanel(result),
      Object.entries(result.analyses ?? {}).map((analysis) => analysisPanel(analysis, result)),
      certificate?.cycle &&
        labelPanel("Cycle that shows the input is not chordal bipartite", certificate.cycle),
      hasMatrix && result.edges > 0 && matrixPanel(result, graph));

    await drawing.load?.();
  }

  poll(load, trouble, signal);
}

function drawingOf(result, path, signal) {
  if (result.vertices > 0) return drawingPanel(result, path, signal);
  return { element: panel("Drawing", null, empty("Nothing to draw", "The graph has no vertices.")) };
}

const downloads = (result, path, id) => [
  hasAnswer(result) && download("Certificate", `${path}/certificate`),
  result.status !== "invalid" && download("GraphML", `${path}/graph?format=graphml`),
  download("JSON", `${path}?certificates=true`, `result-${id}.json`),
];

const proofPanel = (result, path, id) =>
  panel("Proof file",
    h("div", { class: "tools" },
      download("Proof", `${path}/proof`), download("Checker", "v1/checker")),
    h("p", { class: "explanation" },
      "It holds the graph, the question, the answer and the certificate. ",
      result.certified === false && "It proves only that the set leaves no cycle. ",
      "Anyone can check it with the checker, which needs only Python 3.9 or later:"),
    h("pre", {}, `python check.py result-${id}.proof`));

function matrixPanel(result, graph) {
  const [matrix, hint] = result.directed
    ? [adjacencyMatrix, "From row to column. Arcs that stay are above the diagonal: no cycle is left"]
    : [orderedMatrix, "No Γ appears in this order, which proves the graph chordal bipartite"];
  return panel("Ordered matrix", h("span", { class: "quiet" }, hint),
    graph ? matrix(graph) : tooLarge(result, MATRIX_LIMIT));
}

const tooLarge = ({ vertices, edges }, limit) =>
  empty("Too large to show",
    `The graph has ${plural(vertices, "vertex", "vertices")} and ${plural(edges, "edge")}, ` +
    `and the page stops at ${count(limit.vertices)} vertices or ${count(limit.edges)} edges. ` +
    "The downloads above are complete.");
