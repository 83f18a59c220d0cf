"""Checks that a graph is chordal bipartite, or that it is not."""

from collections.abc import Hashable, Sequence

from cyclecut.solver.checker.adjacency import Adjacency, zeros
from cyclecut.solver.checker.labelled_graph import LabelledGraph, show
from cyclecut.solver.checker.refusal import Refusal


def check_order(matrix: Adjacency, rows: int, labels: Sequence[Hashable]) -> None:
    """The first vertices are rows. Every edge joins one to a column, and the matrix has no Γ.

    A Γ is rows i < k and columns j < l with the edges ij, il and kj, but not kl. The first row of
    an induced cycle of length 6 or more would be the top of one. If there is a Γ, there is one in
    which k follows i among j's neighbours and l follows j among i's, so only those are tested.
    """
    for u in range(matrix.vertices):
        for place in range(matrix.start[u], matrix.start[u + 1]):
            if (u < rows) == (matrix.neighbour[place] < rows):
                edge = show(labels, u, matrix.neighbour[place])
                raise Refusal(f"the order puts both ends of the edge ({edge}) on one side")
    twin = matrix.twins()
    for row in range(rows):
        for place in range(matrix.start[row], matrix.start[row + 1] - 1):
            column, right = matrix.neighbour[place], matrix.neighbour[place + 1]
            if twin[place] + 1 < matrix.start[column + 1]:
                below = matrix.neighbour[twin[place] + 1]
                if not matrix.joins(below, right):
                    raise Refusal(
                        f"the order has a Γ in rows {show(labels, row, below)} "
                        f"and columns {show(labels, column, right)}"
                    )


def check_odd_cycle(given: LabelledGraph, cycle: list[int]) -> None:
    if len(cycle) % 2 == 0:
        raise Refusal(f"the odd cycle has {len(cycle)} vertices")
    check_walk(given, cycle)


def check_induced_cycle(given: LabelledGraph, cycle: list[int]) -> None:
    if len(cycle) < 6:
        raise Refusal(f"the induced cycle has {len(cycle)} vertices, fewer than 6")
    check_walk(given, cycle)
    graph = given.adjacency
    is_member = zeros(graph.vertices)
    for vertex in cycle:
        is_member[vertex] = True
    for index, vertex in enumerate(cycle):
        members_near = 0
        for place in range(graph.start[vertex], graph.start[vertex + 1]):
            members_near += is_member[graph.neighbour[place]]
        if members_near > 2:
            beside = {cycle[index - 1], cycle[(index + 1) % len(cycle)]}
            other = next(iter(set(cycle).intersection(graph.near(vertex)) - beside))
            raise Refusal(f"the induced cycle has the chord ({show(given.labels, vertex, other)})")


def check_walk(given: LabelledGraph, cycle: list[int]) -> None:
    for index, u in enumerate(cycle):
        v = cycle[(index + 1) % len(cycle)]
        if not given.adjacency.joins(u, v):
            raise Refusal(f"the cycle uses ({show(given.labels, u, v)}), which is not an edge")
