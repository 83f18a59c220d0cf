"""Checks that a set leaves a forest."""

from __future__ import annotations

from .labelled_graph import LabelledGraph
from .refusal import Refusal


def check_forest(graph: LabelledGraph, deleted: set[int]) -> list[int]:
    """Refuses a set that leaves a cycle; returns its vertices that could be put back singly."""
    parent = list(range(len(graph.labels)))

    def tree(vertex: int) -> int:
        while parent[vertex] != vertex:
            parent[vertex] = parent[parent[vertex]]
            vertex = parent[vertex]
        return vertex

    for u, v in graph.edges():
        if u not in deleted and v not in deleted:
            if tree(u) == tree(v):
                raise Refusal(f"the set leaves a cycle through the edge ({graph.show(u, v)})")
            parent[tree(u)] = tree(v)

    def is_spare(vertex: int) -> bool:
        kept = graph.neighbours[vertex] - deleted
        return vertex not in graph.neighbours[vertex] and len(set(map(tree, kept))) == len(kept)

    return sorted(filter(is_spare, deleted))
