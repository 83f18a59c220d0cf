"""The graphs of igraph and rustworkx."""

from __future__ import annotations

from array import array
from collections.abc import Hashable, Mapping, Sequence
from itertools import chain
from numbers import Number
from typing import Any

from cyclecut.formats.building import simple_graph
from cyclecut.formats.weights import EdgeWeights
from cyclecut.solver.model.diagnostics import Diagnostic
from cyclecut.solver.model.directions import DIRECTED

from .given import GivenGraph, is_instance
from .labels import plain_labels

_BY_INDEX = Diagnostic("ids-as-labels", "the vertices go by their indices")


def from_igraph(G: Any, directed: bool, weights: EdgeWeights | None) -> GivenGraph:
    """The labels are the names, or those that `from_networkx` kept, or else the indices."""
    columns = {name: G.vs[name] for name in G.vs.attributes()}
    labels: Sequence[Hashable] = range(G.vcount())
    notes = []
    if names := columns.get("name", columns.get("_nx_name")):
        if _are_distinct(names):
            labels = plain_labels(names)
        else:
            notes.append(_BY_INDEX + ", since their names are not all there and distinct")
    ends = array("i", chain.from_iterable(G.get_edgelist()))
    if weights:
        weights.extend(edge.attributes() for edge in G.es)
    given = joined(labels, ends, G.is_directed(), directed, notes, weights)
    # igraph gives None to the vertices for which an attribute was never set.
    given.attributes = [
        {name: value for name, value in zip(columns, values, strict=True) if value is not None}
        for values in zip(*columns.values(), strict=True)
    ]
    if "name" in G.attributes() and G["name"]:
        given.graph.name = str(G["name"])
    return given


def from_rustworkx(G: Any, directed: bool, weights: EdgeWeights | None) -> GivenGraph:
    """The labels are the payloads if those are distinct strings, and else the indices.

    A payload that is a number could be mistaken for an index, which rustworkx's own calls take.
    """
    indices = list(G.node_indices())  # A node that was removed leaves a gap in them.
    payloads = [G[index] for index in indices]
    labels, notes = indices, []
    if all(isinstance(payload, str) for payload in payloads) and _are_distinct(payloads):
        labels = payloads
    elif any(
        not (payload is None or isinstance(payload, Mapping) or _is_index(payload, index))
        for index, payload in zip(indices, payloads, strict=True)
    ):
        notes.append(_BY_INDEX + ", since their payloads are not distinct strings")
    number = {index: vertex for vertex, index in enumerate(indices)}
    ends = array("i", map(number.__getitem__, chain.from_iterable(G.edge_list())))
    has_arcs = is_instance(G, "rustworkx", "PyDiGraph")
    if weights:
        weights.extend(it if isinstance(it, Number | Mapping) else None for it in G.edges())
    given = joined(plain_labels(labels), ends, has_arcs, directed, notes, weights)
    given.attributes = [payload if isinstance(payload, Mapping) else {} for payload in payloads]
    return given


def joined(
    labels: Sequence[Hashable],
    ends: array[int],
    has_arcs: bool,
    directed: bool,
    notes: list[Diagnostic],
    weights: EdgeWeights | None,
) -> GivenGraph:
    """For an object that says whether it is directed."""
    graph = simple_graph(
        labels,
        ends,
        warnings=notes + [DIRECTED] * has_arcs,
        directed=directed,
        two_way=None if has_arcs else ends,
        edge_weights=weights,
    )
    return GivenGraph(graph, is_undirected=not has_arcs)


def _is_index(payload: object, index: int) -> bool:
    return isinstance(payload, int) and payload == index


def _are_distinct(names: list[Any]) -> bool:
    try:
        return len(set(names) - {None}) == len(names)
    except TypeError:
        return False
