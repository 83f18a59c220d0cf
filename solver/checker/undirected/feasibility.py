"""Checks that a set leaves a forest."""

from __future__ import annotations

from array import array

from cyclecut.solver.checker.adjacency import zeros
from cyclecut.solver.checker.labelled_graph import LabelledGraph, show
from cyclecut.solver.checker.refusal import Refusal


def check_forest(given: LabelledGraph, deleted: list[int]) -> array[int]:
    """Refuses a set that leaves a cycle. Returns the trees, as the parents of a union-find."""
    graph = given.adjacency
    is_deleted, parent = zeros(graph.vertices), zeros(graph.vertices)
    for vertex in deleted:
        is_deleted[vertex] = True
    for u in range(graph.vertices):
        parent[u] = u
        for place in range(graph.start[u], graph.start[u + 1]):
            v = graph.neighbour[place]
            if v <= u and not is_deleted[u] and not is_deleted[v]:
                tree = _root(parent, v)
                if tree == u:
                    edge = show(given.labels, v, u)
                    raise Refusal(f"the set leaves a cycle through the edge ({edge})")
                parent[tree] = u
    return parent


def spare_vertices(given: LabelledGraph, deleted: list[int]) -> list[int]:
    """Those of a feedback vertex set that could be put back singly."""
    graph, parent, spare = given.adjacency, check_forest(given, deleted), []
    is_deleted = zeros(graph.vertices)
    for vertex in deleted:
        is_deleted[vertex] = True
    met_by = zeros(graph.vertices)  # For each tree, this is the last vertex to meet it, plus 1.
    for u in deleted:
        met_by[u] = u + 1
        for place in range(graph.start[u], graph.start[u + 1]):
            v = graph.neighbour[place]
            if v == u or not is_deleted[v]:
                tree = _root(parent, v)
                if met_by[tree] == u + 1:
                    break
                met_by[tree] = u + 1
        else:
            spare.append(u)
    return spare


def _root(parent: array[int], vertex: int) -> int:
    while parent[vertex] != vertex:
        parent[vertex] = parent[parent[vertex]]
        vertex = parent[vertex]
    return vertex
