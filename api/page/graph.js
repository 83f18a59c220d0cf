// A graph with numbered vertices, and the marks that its result puts on it.

import { verbatim } from "./text.js";

/** `nodeLink` is the API's graph. The certificate may be null. */
export function markedGraph(nodeLink, result, certificate) {
  // By their JSON, as the labels 7 and "7" are two vertices.
  const numbers = new Map(nodeLink.nodes.map(({ id }, v) => [JSON.stringify(id), v]));
  const number = (label) => numbers.get(JSON.stringify(label));
  const numbered = (labels) => (labels ?? []).map(number);
  const hasRoles = Boolean(result.analyses?.optima) && result.fvs !== null;
  return {
    directed: nodeLink.directed,
    labels: nodeLink.nodes.map(({ id }) => verbatim(id)),
    weights: nodeLink.nodes.map(({ weight }) => weight),
    edges: nodeLink.edges.map(({ source, target }) => [number(source), number(target)]),
    deleted: new Set(numbered(result.fvs)),
    hasRoles,
    roles: hasRoles ? nodeLink.nodes.map(({ role }) => role) : [],
    shares: nodeLink.nodes.map(({ share }) => share && Number(verbatim(share))),
    constraints: nodeLink.nodes.map(({ constraint }) => constraint),
    // One cycle is marked. That of an infeasible result matters more than that of its class.
    cycle: numbered(result.cycle ?? certificate?.cycle),
    cycleName: result.cycle ? "kept cycle" : "witness cycle",
    rows: numbered(certificate?.rows),
    columns: numbered(certificate?.columns),
  };
}
