"""The arguments that name vertices or arcs, such as `keep` and `delete`."""

import warnings
from collections.abc import Hashable, Iterable
from contextlib import suppress
from functools import partial
from typing import Any

from cyclecut.solver.json_codec import as_label
from cyclecut.solver.model.constraints import Constraints, by_label, with_members_only
from cyclecut.solver.model.graph import Graph


def listed_nodes(graph: Graph, nodes: Any) -> list[Hashable]:
    """As in NetworkX, one node may stand for the list of it. A string is always one node."""
    if nodes is None:
        return []
    if isinstance(nodes, str) or not isinstance(nodes, Iterable):
        return [nodes]
    with suppress(TypeError):  # A tuple may hold what cannot be hashed.
        if isinstance(nodes, Hashable) and nodes in set(graph.all_labels):
            return [nodes]
    return list(nodes)


def listed_arcs(graph: Graph, arcs: Any) -> list[Hashable]:
    """One arc may stand for the list of it. What follows the two ends of an arc is left out."""
    listed = [] if arcs is None else [arcs] if isinstance(arcs, str) else list(arcs)
    with suppress(TypeError):
        if isinstance(arcs, tuple) and len(arcs) == 2 and set(graph.all_labels).issuperset(arcs):
            return [arcs]
    for arc in listed:
        if not isinstance(arc, tuple | list) or len(arc) < 2:
            raise TypeError(f"an arc is a pair of its tail and its head, not {arc!r}")
    return [as_label(list(arc[:2])) for arc in listed]


def named_constraints(
    graph: Graph,
    keep: Any,
    delete: Any,
    choose_from: Any = None,
    arcs: bool = False,
    ignore_loops: bool = False,
) -> Constraints:
    graph = with_members_only(graph, arcs, ignore_loops)
    listed = partial(listed_arcs if arcs else listed_nodes, graph)
    allowed = None if choose_from is None else listed(choose_from)
    return by_label(graph, listed(keep), listed(delete), allowed, arcs)


def constraints_of(
    graph: Graph,
    keep: Any,
    delete: Any,
    choose_from: Any = None,
    arcs: bool = False,
    ignore_loops: bool = False,
) -> Constraints:
    """A public function calls this with its arguments. It warns of what the graph lacks."""
    constraints = named_constraints(graph, keep, delete, choose_from, arcs, ignore_loops)
    for note in constraints.notes:
        warnings.warn(str(note), UserWarning, stacklevel=3)
    return constraints
