"""Tests of a set that the user has, as functions of a NetworkX graph."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING, Any

from cyclecut.solver.cycles import cycle_among
from cyclecut.solver.graph import Graph
from cyclecut.solver.networkx_graphs import graph_of, listed_nodes

if TYPE_CHECKING:
    import networkx as nx


def is_feedback_vertex_set(
    G: nx.Graph[Any], vertices: Iterable[Hashable], *, directed: bool | None = None
) -> bool:
    """Whether removing these nodes leaves G with no cycle. This takes linear time.

    Parameters
    ----------
    G : networkx.Graph
        Repeated edges count once. A loop is a cycle.
    vertices : iterable of nodes
        The set to test. It need not be minimum.
    directed : bool, optional
        If true, only directed cycles count, as in `minimum_fvs`.

    Returns
    -------
    bool

    Raises
    ------
    TypeError
        If `G` is not a NetworkX graph.
    ValueError
        If one of the vertices is not a node of `G`.

    Warns
    -----
    UserWarning
        If `G` is directed and `directed` is not given.

    See Also
    --------
    missed_cycle : The reason for a no.

    Examples
    --------
    >>> import cyclecut
    >>> import networkx as nx
    >>> G = nx.complete_graph(4)
    >>> cyclecut.is_feedback_vertex_set(G, [0]), cyclecut.is_feedback_vertex_set(G, [0, 1])
    (False, True)
    """
    return _missed(graph_of(G, None, directed), listed_nodes(G, vertices)) is None


def missed_cycle(
    G: nx.Graph[Any], vertices: Iterable[Hashable], *, directed: bool | None = None
) -> list[Hashable] | None:
    """A cycle of G that has none of these nodes. This takes linear time.

    Parameters
    ----------
    G, vertices, directed
        As for `is_feedback_vertex_set`, which raises and warns alike.

    Returns
    -------
    list or None
        The cycle's nodes in turn, each once. None if the nodes are a feedback vertex set.

    Examples
    --------
    >>> import cyclecut
    >>> import networkx as nx
    >>> G = nx.DiGraph(["ab", "ba", "bc", "cd", "db"])
    >>> cyclecut.missed_cycle(G, ["a"], directed=True)
    ['b', 'c', 'd']
    >>> cyclecut.missed_cycle(G, ["b"], directed=True) is None
    True
    """
    return _missed(graph_of(G, None, directed), listed_nodes(G, vertices))


def _missed(graph: Graph, labels: list[Hashable]) -> list[Hashable] | None:
    left = {label: vertex for vertex, label in enumerate(graph.all_labels)}
    for label in dict.fromkeys(labels):
        if left.pop(label, None) is None:
            raise ValueError(f"{label!r} is not a node of the graph")
    cycle = cycle_among(graph, left.values())
    return None if cycle is None else graph.labels_of(cycle)
