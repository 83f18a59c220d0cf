"""Checks that a graph is chordal bipartite, or that it is not."""

from __future__ import annotations

from itertools import pairwise

from .labelled_graph import LabelledGraph
from .refusal import Refusal


def check_order(graph: LabelledGraph, rows: list[int], columns: list[int]) -> None:
    """Every edge joins a row to a column, and the matrix has no Γ.

    A Γ is rows i < k and columns j < l with the edges ij, il and kj, but not kl. The first row of
    an induced cycle of length 6 or more would be the top of one. If there is a Γ, there is one in
    which k follows i among j's neighbours and l follows j among i's, so only those are tested.
    """
    place = {vertex: index for index, vertex in enumerate(rows + columns)}
    if not len(rows) + len(columns) == len(place) == len(graph.labels):
        raise Refusal("the order does not list each vertex of the graph once")
    for u, v in graph.edges():
        if (place[u] < len(rows)) == (place[v] < len(rows)):
            raise Refusal(f"the order puts both ends of the edge ({graph.show(u, v)}) on one side")
    following = [dict(pairwise(sorted(near, key=place.__getitem__))) for near in graph.neighbours]
    for row in rows:
        for column, right in following[row].items():
            below = following[column].get(row)
            if below is not None and right not in graph.neighbours[below]:
                raise Refusal(
                    f"the order has a Γ in rows {graph.show(row, below)} "
                    f"and columns {graph.show(column, right)}"
                )


def check_odd_cycle(graph: LabelledGraph, cycle: list[int]) -> None:
    if len(cycle) % 2 == 0:
        raise Refusal(f"the odd cycle has {len(cycle)} vertices")
    _walk(graph, cycle)


def check_induced_cycle(graph: LabelledGraph, cycle: list[int]) -> None:
    if len(cycle) < 6:
        raise Refusal(f"the induced cycle has {len(cycle)} vertices, fewer than 6")
    _walk(graph, cycle)
    members = set(cycle)
    for index, vertex in enumerate(cycle):
        beside = {cycle[index - 1], cycle[(index + 1) % len(cycle)]}
        for other in (graph.neighbours[vertex] & members) - beside:
            raise Refusal(f"the induced cycle has the chord ({graph.show(vertex, other)})")


def _walk(graph: LabelledGraph, cycle: list[int]) -> None:
    for u, v in pairwise([*cycle, cycle[0]]):
        if v not in graph.neighbours[u]:
            raise Refusal(f"the cycle uses ({graph.show(u, v)}), which is not an edge")
