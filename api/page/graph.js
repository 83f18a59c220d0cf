// A graph with numbered vertices, and the marks that its result puts on it.

import { verbatim } from "./text.js";

/** `nodeLink` is the API's graph. The result's `fvs` and the certificate may be null. */
export function markedGraph(nodeLink, fvs, certificate) {
  // By their JSON, as the labels 7 and "7" are two vertices.
  const numbers = new Map(nodeLink.nodes.map(({ id }, v) => [JSON.stringify(id), v]));
  const number = (label) => numbers.get(JSON.stringify(label));
  const numbered = (labels) => (labels ?? []).map(number);
  return {
    directed: nodeLink.directed,
    labels: nodeLink.nodes.map(({ id }) => verbatim(id)),
    weights: nodeLink.nodes.map(({ weight }) => weight),
    edges: nodeLink.edges.map(({ source, target }) => [number(source), number(target)]),
    deleted: new Set(numbered(fvs)),
    cycle: numbered(certificate?.cycle),
    rows: numbered(certificate?.rows),
    columns: numbered(certificate?.columns),
  };
}
