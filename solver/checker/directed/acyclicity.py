"""Checks that a set leaves no directed cycle, and tries every set of a tiny case."""

from cyclecut.solver.checker.adjacency import zeros
from cyclecut.solver.checker.case import Case
from cyclecut.solver.checker.labelled_graph import LabelledGraph
from cyclecut.solver.checker.refusal import Refusal, require
from cyclecut.solver.checker.undirected.exhaustion import MOST_TRIED


def check_acyclic(given: LabelledGraph, deleted: list[int]) -> None:
    """A depth-first search meets a vertex of its own path exactly if there is a cycle."""
    graph = given.adjacency
    is_done, is_on_path, tried = zeros(graph.vertices), zeros(graph.vertices), zeros(graph.vertices)
    for vertex in deleted:
        is_done[vertex] = True
    for root in range(graph.vertices):
        path = [] if is_done[root] else [root]
        while path:
            vertex = path[-1]
            is_on_path[vertex] = True
            if tried[vertex] == graph.degree(vertex):
                is_done[vertex] = True
                path.pop()
                continue
            head = graph.neighbour[graph.start[vertex] + tried[vertex]]
            tried[vertex] += 1
            if not is_done[head] and is_on_path[head]:
                arc = f"{given.labels[vertex]!r} -> {given.labels[head]!r}"
                raise Refusal(f"the set leaves a directed cycle through the arc {arc}")
            if not is_done[head]:
                path.append(head)


class DirectedExhaustion:
    """Decides the vertices in turn. A set of vertices is a number with a bit for each.

    A vertex that reaches itself through those kept so far must be deleted, and is paid for at once.
    """

    def __init__(self, case: Case) -> None:
        self.case = case
        self.count, self.weights = self.case.graph.vertices, self.case.weights
        require(self.count <= MOST_TRIED, "a part is too large to try every set")
        # Row k says what each vertex reaches through the first k vertices that were kept.
        self.reach = zeros(self.count * (self.count + 1))

    def refute(self) -> None:
        require(self.is_refuted(), "a lighter set exists")

    def is_refuted(self) -> bool:
        graph, budget = self.case.graph, self.case.budget
        for tail in range(self.count):
            for place in range(graph.start[tail], graph.start[tail + 1]):
                self.reach[tail] |= 1 << graph.neighbour[place]
            if self.reach[tail] >> tail & 1:
                budget = self._without(tail, budget)
        return not self._can_finish(0, 0, budget)

    def _can_finish(self, first: int, row: int, budget: int) -> bool:
        for turn in range(first, self.count):
            if budget < 0:
                return False
            onward, left = self.reach[row + turn], budget
            if onward >> turn & 1:
                continue
            for later in range(turn + 1, self.count):
                own = self.reach[row + later]
                added = onward & ~own if own >> turn & 1 else 0
                self.reach[row + self.count + later] = own | added
                if added >> later & 1:
                    left = self._without(later, left)
            if self._can_finish(turn + 1, row + self.count, left):
                return True
            budget = self._without(turn, budget)
        return budget >= 0

    def _without(self, vertex: int, budget: int) -> int:
        """The budget that is left after deleting it."""
        weight: int | None = self.weights[vertex]
        return -1 if weight is None else budget - weight
