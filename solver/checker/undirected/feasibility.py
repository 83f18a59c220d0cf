"""Checks that a set leaves a forest."""

from __future__ import annotations

from array import array

from cyclecut.solver.checker.adjacency import zeros
from cyclecut.solver.checker.labelled_graph import LabelledGraph, show
from cyclecut.solver.checker.refusal import Refusal


def check_forest(given: LabelledGraph, deleted: list[int]) -> list[int]:
    """Refuses a set that leaves a cycle; returns its vertices that could be put back singly."""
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
    spare = []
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
