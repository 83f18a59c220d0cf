"""A NetworkX graph in the flat form."""

from __future__ import annotations

import math
import warnings
from array import array
from collections.abc import Hashable, Iterable
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Rational, Real
from typing import TYPE_CHECKING, Any

from .constraints import Constraints, by_label
from .graph import BOTH_WAYS, DIRECTED, READ_AS_UNDIRECTED, Graph, Weight

if TYPE_CHECKING:
    import networkx as nx


def from_networkx(
    G: nx.Graph[Any], weight: str | None = None, directed: bool | None = None
) -> Graph:
    """`weight` names a node attribute; a node without it weighs 1.

    With None for `directed`, the graph is undirected though nobody has chosen that.
    """
    check_arguments(G, weight)
    labels = list(G)
    number = {label: vertex for vertex, label in enumerate(labels)}
    notes = []
    if G.is_directed() and not directed:
        notes.append(DIRECTED if directed is None else READ_AS_UNDIRECTED)
    elif directed and not G.is_directed() and G.number_of_edges():
        notes.append(BOTH_WAYS)
    if G.is_multigraph() and any(
        len(keys) > 1 for _, near in G.adjacency() for keys in near.values()
    ):
        notes.append("the graph has repeated edges; each was read as one")
    view = G.to_undirected(as_view=True) if G.is_directed() and not directed else G
    ends: list[int] = []
    for label, near in view.adjacency():
        vertex = number[label]
        for other in map(number.__getitem__, near):
            if other >= vertex or directed:
                ends += (vertex, other)
    weights = None
    if weight is not None:
        if labels and not any(weight in data for _, data in G.nodes(data=True)):
            notes.append(f"no node has the attribute {weight!r}; each weighs 1")
        weights = [_checked(label, data.get(weight, 1)) for label, data in G.nodes(data=True)]
    name = str(G.name) if G.name else None
    return Graph(len(labels), array("i", ends), labels, weights, name, tuple(notes), bool(directed))


def graph_of(G: nx.Graph[Any], weight: str | None, directed: bool | None) -> Graph:
    """A public function calls this with its arguments. It warns of directions that are dropped."""
    graph = from_networkx(G, weight, directed)
    if directed is None and G.is_directed():
        warn_of_directions(stacklevel=4)
    return graph


def listed_nodes(G: nx.Graph[Any], nodes: Any) -> list[Hashable]:
    """As in NetworkX, one node may stand for the list of it. A string is always one node."""
    if nodes is None:
        return []
    is_one = isinstance(nodes, str) or not isinstance(nodes, Iterable) or nodes in G
    return [nodes] if is_one else list(nodes)


def constraints_of(G: nx.Graph[Any], graph: Graph, keep: Any, delete: Any) -> Constraints:
    """A public function calls this with its arguments. It warns of a node that `G` lacks."""
    constraints = by_label(graph, listed_nodes(G, keep), listed_nodes(G, delete))
    for note in constraints.notes:
        warnings.warn(note, UserWarning, stacklevel=3)
    return constraints


def warn_of_directions(stacklevel: int = 3) -> None:
    """A public function calls this if it was given a directed graph, and no `directed`."""
    warnings.warn(
        "the graph is directed, but is solved as undirected; pass directed=True to count only "
        "directed cycles, or directed=False to ignore the directions",
        UserWarning,
        stacklevel=stacklevel,
    )


def check_arguments(G: object, weight: object) -> None:
    if not hasattr(G, "adjacency"):
        raise TypeError(f"expected a NetworkX graph, not {type(G).__name__}")
    if weight is not None and not isinstance(weight, str):
        raise TypeError(f"weight is the name of a node attribute, not a {type(weight).__name__}")


def _checked(label: Hashable, value: object) -> Weight:
    weight: Weight
    if isinstance(value, Integral):  # This takes NumPy's numbers too.
        weight = int(value)
    elif isinstance(value, Rational):
        weight = Fraction(value)
    elif isinstance(value, Real) and math.isfinite(value):
        weight = float(value)
    elif isinstance(value, Decimal) and value.is_finite():
        weight = Decimal(value)
    else:
        raise ValueError(f"the weight of node {label!r} is {value!r}, not a finite number")
    if weight < 0:
        raise ValueError(f"the weight of node {label!r} is negative: {value}")
    return weight
