"""The one way in for the graph that a user passes, of whatever kind."""

import warnings
from typing import Any, TypeAlias

from cyclecut.formats.options import NO_WEIGHTS
from cyclecut.formats.record import Unreadable
from cyclecut.formats.weights import EdgeWeights
from cyclecut.output.remedies import in_keywords
from cyclecut.solver.model.diagnostics import STRICT_REFUSAL, Diagnostic, assumptions_in
from cyclecut.solver.model.directions import lost_directions, with_directions_ignored
from cyclecut.solver.model.graph import Graph

from .edge_weights import arc_mapping, in_weight_keyword, weigh_by_mapping
from .objects.given import GivenGraph
from .objects.networkx_graphs import from_networkx, is_networkx
from .weights import Weights, weighted

# A union of the kinds would need libraries that the user may not have.
GraphLike: TypeAlias = Any


def given_graph(
    G: GraphLike, directed: bool | None, strict: bool = False, **reading: Any
) -> GivenGraph:
    """`reading` has `format`, `columns` and `two_mode`, which settle how a table is read, and
    `arcs` and `edge_weight`.

    With None for `directed`, nobody has chosen to drop the directions, so the warning says how to
    keep them.
    """
    if is_networkx(G):
        weights = EdgeWeights(reading.get("edge_weight")) if reading.get("arcs") else None
        try:
            given = from_networkx(G, directed, weights)
        except Unreadable as refusal:
            raise ValueError(in_keywords(refusal.cause)) from None
    else:
        from .objects.reading import read_object  # It loads all the readers of tables.

        given = read_object(G, bool(directed), **reading)
    graph, given.arcs = given.graph, bool(reading.get("arcs"))
    if strict and (assumed := assumptions_in(graph.warnings)):
        raise ValueError(STRICT_REFUSAL + in_keywords(assumed[0]))
    given.lost_directions = not graph.directed and bool(lost_directions(graph.warnings))
    if directed is not None:
        graph.warnings = with_directions_ignored(graph.warnings)
    return given


def given_with_weights(
    G: GraphLike, weight: Weights | None, directed: bool | None, stacklevel: int = 3
) -> GivenGraph:
    """A public function calls this with its arguments. It warns of directions that are dropped."""
    given = given_graph(G, directed)
    given.graph = weighted(given, weight)
    if directed is None and given.lost_directions:
        warn_of_directions(stacklevel + 1)
    return given


def given_with_arcs(
    G: GraphLike,
    weight: Weights | None,
    strict: bool = False,
    *,
    is_shared: bool = False,
    **reading: Any,
) -> GivenGraph:
    """The directed graph with its edge weights, and with no vertex weights.

    `weight` names an attribute or a column, or maps each arc to its weight. "weight" takes whatever
    weights the object has, and with None each listed arc weighs 1. A mapping that `is_shared` by
    several graphs may also name arcs that this one lacks.
    """
    name = weight if isinstance(weight, str) else NO_WEIGHTS
    mapping = None if weight is None or isinstance(weight, str) else arc_mapping(weight)
    reading |= {"arcs": True, "edge_weight": None if name == "weight" else name}
    try:
        given = given_graph(G, True, strict, **reading)
    except ValueError as error:
        if not (error.args and isinstance(error.args[0], Diagnostic)):
            raise
        raise ValueError(str(in_weight_keyword(error.args[0]))) from None
    given.graph.warnings = tuple(map(in_weight_keyword, given.graph.warnings))
    if mapping is not None:
        weigh_by_mapping(given, mapping, is_shared)
    return given


def graph_of(G: GraphLike, weight: Weights | None = None, directed: bool | None = None) -> Graph:
    """The same for a function that needs only the graph."""
    return given_with_weights(G, weight, directed, stacklevel=4).graph


def undirected_graph_of(G: GraphLike, stacklevel: int = 3) -> Graph:
    """For a public function to which directions and weights make no difference."""
    graph = given_graph(G, False).graph
    warn_of_assumptions(graph, stacklevel + 1)
    return graph


def warn_of_directions(stacklevel: int = 3) -> None:
    """A public function calls this if it was given a directed graph, and no `directed`."""
    warnings.warn(
        "the graph is directed, but is solved as undirected; pass directed=True to count only "
        "directed cycles, or directed=False to ignore the directions",
        UserWarning,
        stacklevel=stacklevel,
    )


def notable_warnings(graph: Graph) -> list[str]:
    """Its warnings, but for those on directions and repeated edges, whose rules never vary."""
    routine = ("read-as-undirected", "directions-ignored", "edges-as-arcs", "repeated-edges")
    return [str(in_keywords(note)) for note in graph.warnings if note.code not in routine]


def warn_of_assumptions(graph: Graph, stacklevel: int = 3) -> None:
    """A public function calls this if its answer has no `warnings` to hold them."""
    for note in notable_warnings(graph):
        warnings.warn(note, UserWarning, stacklevel=stacklevel)
