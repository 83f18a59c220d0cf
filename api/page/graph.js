// A graph with numbered vertices, and the marks that its result puts on its matrix.

import { verbatim } from "./text.js";

/** `nodeLink` is the API's graph. The certificate may be null. */
export function markedGraph(nodeLink, result, certificate) {
  // By their JSON, as the labels 7 and "7" are two vertices.
  const numbers = new Map(nodeLink.nodes.map(({ id }, v) => [JSON.stringify(id), v]));
  const number = (label) => numbers.get(JSON.stringify(label));
  const numbered = (labels) => (labels ?? []).map(number);
  const hasRoles = Boolean(result.analyses?.optima) && result.fvs !== null;
  const ignored = new Set(numbered(result.ignored_loops));
  const deleted = new Set(numbered(result.fvs));
  const deletedArcs = new Set(result.fas?.map((arc) => String(numbered(arc))));
  return {
    arcs: result.arcs,
    directed: nodeLink.directed,
    labels: nodeLink.nodes.map(({ id }) => verbatim(id)),
    edges: nodeLink.edges
      .map(({ source, target }) => [number(source), number(target)])
      .filter(([u, v]) => u !== v || !ignored.has(u)),
    deleted,
    isCut: ([u, v]) => deleted.has(u) || deleted.has(v) || deletedArcs.has(`${u},${v}`),
    hasRoles,
    roles: hasRoles ? nodeLink.nodes.map(({ role }) => role) : [],
    cycle: numbered(result.cycle),
    rows: numbered(certificate?.rows),
    columns: numbered(certificate?.columns),
  };
}
