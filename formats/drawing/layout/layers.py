"""Puts a tree or an acyclic digraph in layers. Graphviz orders and spaces each layer."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from graphlib import TopologicalSorter
from itertools import count, pairwise

from cyclecut.formats.drawing.walks import Edge, Neighbours, centre_of_tree, distances_from

from .graphviz import positions

# The time that Graphviz takes grows quickly with the steps from one layer to the next.
_SPARE_STEPS = 1_200
_WAYPOINT_HEIGHT = 4


@dataclass(frozen=True)
class Layers:
    """A node is a vertex, or a waypoint of an arc in a layer that it passes, numbered below 0."""

    layer: dict[int, int]
    y: dict[int, float]
    # These are the nodes of each edge, from left to right. An arc for which Graphviz had no time
    # has only its ends, and may skip layers.
    paths: dict[Edge, list[int]]


def tree_layers(
    edges: Sequence[Edge], neighbours: Neighbours, leaf_height: float, inner_height: float
) -> Layers:
    """Graphviz starts from an order in which a tree has no crossing, and never makes it worse."""
    layer = distances_from(centre_of_tree(edges[0][0], neighbours), neighbours)
    paths = {edge: sorted(edge, key=layer.__getitem__) for edge in edges}
    return _spaced(layer, paths, list(paths.values()), leaf_height, inner_height)


def acyclic_layers(arcs: Sequence[Edge], leaf_height: float, inner_height: float) -> Layers:
    layer = _layer_of_each(arcs)
    paths = {arc: list(arc) for arc in arcs}
    waypoints = count(-1, -1)
    routed = _routed(arcs, layer)
    for tail, head in routed:
        between = {next(waypoints): passed for passed in range(layer[tail] + 1, layer[head])}
        layer |= between
        paths[tail, head] = [tail, *between, head]
    return _spaced(layer, paths, [paths[arc] for arc in routed], leaf_height, inner_height)


def _layer_of_each(arcs: Sequence[Edge]) -> dict[int, int]:
    """A vertex comes just after its last tail, or if it has none, just before its first head."""
    tails, heads = defaultdict(list), defaultdict(list)
    for tail, head in arcs:
        tails[head].append(tail)
        heads[tail].append(head)
    layer: dict[int, int] = {}
    for vertex in TopologicalSorter(tails).static_order():
        layer[vertex] = max((layer[tail] + 1 for tail in tails[vertex]), default=0)
    return layer | {v: min(map(layer.__getitem__, heads[v])) - 1 for v in layer if not tails[v]}


def _routed(arcs: Sequence[Edge], layer: Mapping[int, int]) -> list[Edge]:
    """The arcs that Graphviz is given: enough to fix each vertex's layer, and then the shortest."""
    by_length = sorted(arcs, key=lambda arc: layer[arc[1]] - layer[arc[0]])
    first_into = {head: (tail, head) for tail, head in reversed(by_length)}
    first_from = {tail: (tail, head) for tail, head in reversed(by_length)}
    needed = {first_into.get(vertex) or first_from[vertex] for vertex in layer}
    routed, spare = [], _SPARE_STEPS
    for tail, head in by_length:
        if (tail, head) not in needed:
            spare -= layer[head] - layer[tail]
        if spare >= 0 or (tail, head) in needed:
            routed.append((tail, head))
    return routed


def _spaced(
    layer: dict[int, int],
    paths: dict[Edge, list[int]],
    routed: Sequence[list[int]],
    leaf_height: float,
    inner_height: float,
) -> Layers:
    inner = {path[0] for path in paths.values()}
    heights = {
        node: _WAYPOINT_HEIGHT if node < 0 else inner_height if node in inner else leaf_height
        for node in layer
    }
    steps = [step for path in routed for step in pairwise(path)]
    at = positions("dot", heights, steps, nodesep=0.02, nslimit=4, mclimit=0.5)
    return Layers(layer, {node: point.real for node, point in at.items()}, paths)
