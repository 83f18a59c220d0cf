"""A NetworkX graph in the flat form, and back."""

from __future__ import annotations

from array import array
from typing import TYPE_CHECKING, Any

from cyclecut.formats.building import simple_graph
from cyclecut.formats.weights import EdgeWeights
from cyclecut.output.remedies import in_keywords
from cyclecut.solver import json_codec
from cyclecut.solver.model.diagnostics import Diagnostic
from cyclecut.solver.model.directions import BOTH_WAYS, DIRECTED, with_diagnostics
from cyclecut.solver.model.graph import Graph

from .given import GivenGraph

if TYPE_CHECKING:
    import networkx as nx

_REPEATED = Diagnostic("repeated-edges", "the graph has repeated edges; each was read as one")
_READ_WITHOUT_WEIGHTS = Diagnostic(
    "default-weight",
    "this graph was read without any edge weights or repeated arcs, so each arc weighs 1; "
    "pass arcs=True to read_graphs or as_graph to keep them",
)
_READER = "cyclecut"


def is_networkx(value: object) -> bool:
    return callable(getattr(type(value), "adjacency", None))


def from_networkx(
    G: nx.Graph[Any], directed: bool | None, weights: EdgeWeights | None = None
) -> GivenGraph:
    """With None for `directed`, it is undirected, unless `to_networkx` made it directed."""
    # The attributes of any other graph mean nothing here, whatever their names.
    reading = G.graph if G.graph.get("read_by") == _READER else {}
    if directed is None:
        directed = bool(reading.get("directed")) and G.is_directed()
    elif directed and reading and not G.is_directed():
        raise ValueError(
            "this graph was read without its directions; "
            f"pass {'arcs' if weights else 'directed'}=True to read_graphs or as_graph to keep them"
        )
    number = {label: vertex for vertex, label in enumerate(G)}
    known = json_codec.decode(reading.get("diagnostics", "[]"))
    notes = with_diagnostics(reading.get("warnings", "").splitlines(), known)
    name = str(G.name) if G.name else None
    if weights:
        graph = _with_edge_weights(G, number, name, notes, weights)
        may_have_lost = reading and not reading.keys() & {"arcs", "graph6"}
        if may_have_lost and not weights.is_ignored and not any(weights.values):
            graph.warnings += (_READ_WITHOUT_WEIGHTS,)
    else:
        graph = _without_edge_weights(G, number, name, notes, bool(directed))
    return GivenGraph(
        graph,
        attributes=[data for _, data in G.nodes(data=True)],
        is_undirected=not G.is_directed(),
        own_weight=reading.get("weight"),
        has_own_arc_weights=bool(reading.get("arcs")),
        source=reading.get("source"),
        index=reading.get("index"),
    )


def _with_edge_weights(
    G: nx.Graph[Any],
    number: dict[Any, int],
    name: str | None,
    notes: list[Diagnostic],
    weights: EdgeWeights,
) -> Graph:
    ends = array("i")
    for tail, head, data in G.edges(data=True):
        ends.extend((number[tail], number[head]))
        weights.add(data)
    two_way = None if G.is_directed() else ends
    return simple_graph(
        list(number), ends, None, name, notes, directed=True, two_way=two_way, edge_weights=weights
    )


def _without_edge_weights(
    G: nx.Graph[Any],
    number: dict[Any, int],
    name: str | None,
    notes: list[Diagnostic],
    directed: bool,
) -> Graph:
    if G.is_directed() and not directed:
        notes.append(DIRECTED)
    elif directed and not G.is_directed() and G.number_of_edges():
        notes.append(BOTH_WAYS)
    if G.is_multigraph() and any(
        len(keys) > 1 for _, near in G.adjacency() for keys in near.values()
    ):
        notes.append(_REPEATED)
    view = G.to_undirected(as_view=True) if G.is_directed() and not directed else G
    ends: list[int] = []
    for label, near in view.adjacency():
        vertex = number[label]
        for other in map(number.__getitem__, near):
            if other >= vertex or directed:
                ends += (vertex, other)
    return Graph(len(number), array("i", ends), list(number), None, name, tuple(notes), directed)


def to_networkx(given: GivenGraph) -> nx.Graph[Any]:
    """Its graph attributes are plain values, since GraphML and GML can hold no list or None."""
    import networkx as nx

    graph = given.graph
    G: nx.Graph[Any] = nx.DiGraph() if graph.directed else nx.Graph()
    labels = list(graph.all_labels)
    G.add_nodes_from(zip(labels, given.attributes or [{}] * len(labels), strict=True))
    ends = map(labels.__getitem__, graph.ends)
    if given.arcs:
        weights: Any = graph.edge_weights or [1] * graph.edges
        G.add_weighted_edges_from(zip(ends, ends, weights, strict=True))
    else:
        G.add_edges_from(zip(ends, ends, strict=True))
    warnings = list(map(in_keywords, graph.warnings))
    diagnostics = json_codec.encode([each.to_json() for each in warnings]).decode()
    facts = {
        "name": graph.name,
        "source": given.source,
        "index": given.index,
        "graph6": graph.graph6,
        "weight": given.own_weight,
        "directed": graph.directed,
        "arcs": given.arcs or None,
        "warnings": "\n".join(warnings),
        "diagnostics": diagnostics if warnings else None,
        "read_by": _READER,
    }
    G.graph.update({key: value for key, value in facts.items() if value is not None})
    return G
