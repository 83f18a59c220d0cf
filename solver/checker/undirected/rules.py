"""The rules: local changes to a multigraph, each after a local test."""

from array import array
from itertools import combinations

from cyclecut.solver.checker.adjacency import Adjacency
from cyclecut.solver.checker.case import Case
from cyclecut.solver.checker.reader import Reader
from cyclecut.solver.checker.refusal import Refusal, require

END, DROP, CUT, FORCE, EXCHANGE, SHIELD, CONTRACT, DISSOLVE = range(8)


def dominates(u: int, near_u: dict[int, int], v: int, near_v: dict[int, int]) -> bool:
    """Whether v fits into any forest in place of u: as a leaf, or on edges that u had too.

    A vertex with two edges to u is not in a forest with u, so it does not count.
    """
    edges, all_shared = 0, True
    for other, count in near_v.items():
        shared = near_u.get(other, 0)
        if other != u and shared < 2:
            edges += count
            all_shared = all_shared and count <= shared
    return u != v and v not in near_v and (edges <= 1 or all_shared)


class Rules:
    """A case whose edges can change. `near[u][v]` counts the edges uv, and a loop counts twice."""

    def __init__(self, case: Case) -> None:
        self.case = case
        graph = self.case.graph
        self.weights, self.vertices = self.case.weights, graph.vertices
        self.near = [graph.near(vertex) for vertex in range(self.vertices)]
        self.degree = graph.degrees()
        self.deleted: list[int] = []
        self.loses_cycles = False  # This says whether an edge has gone that a solution must mind.

    def apply(self, reader: Reader) -> None:
        for _ in range(4 * (self.vertices + self.case.graph.edges + 1)):
            rule = reader.below(DISSOLVE + 1)
            if rule == END:
                return
            v = reader.below(self.vertices)
            if rule == DROP:
                self.loses_cycles |= self.degree[v] > 1 and self.weights[v] != 0
                self._isolate(v)
            elif rule == FORCE:
                self._force(v, reader.below(self.vertices))
            elif rule == CUT:
                self._cut(v, reader.below(self.vertices))
            elif rule == EXCHANGE:
                self._exchange(v, reader.below(self.vertices))
            elif rule == SHIELD:
                self._shield(v, reader.below(self.vertices))
            elif rule == CONTRACT:
                self._contract(v, reader.below(self.vertices))
            else:
                self._dissolve(v)
        raise Refusal("the proof applies more rules than the graph can need")

    def part(self, listed: list[int], budget: int) -> Case:
        """The subgraph on some vertices, numbered as they are listed."""
        number = {vertex: index for index, vertex in enumerate(listed)}
        ends: list[int] = []
        for vertex, index in number.items():
            near = self.near[vertex]
            # A kept hub may be in many parts, so the shorter of two lists is gone through.
            for other in near if len(near) <= len(number) else near.keys() & number.keys():
                if other > vertex and other in number:
                    ends += [index, number[other]] * near[other]
            if vertex in near:
                ends += [index, index]
        graph = Adjacency(len(listed), array("i", ends))
        return Case(graph, [self.weights[v] for v in listed], budget, self.case.depth + 1)

    def _cut(self, u: int, v: int) -> None:
        """A subgraph needs no more than the graph."""
        require(u != v and v in self.near[u], "the proof cuts an edge that is not there")
        self.loses_cycles |= self.near[u][v] <= 2
        self._join(u, v, -1)

    def _force(self, v: int, other: int) -> None:
        """A loop, or a double edge to a kept vertex, is a cycle that only v can break."""
        is_forced = self.near[v].get(other, 0) >= 2 and (other == v or self.weights[other] is None)
        require(is_forced, "the proof deletes a vertex that is not forced")
        self._delete(v)

    def _exchange(self, u: int, v: int) -> None:
        """One end of a double edge must go. If it is v, then u can go in its place."""
        require(
            self.near[u].get(v, 0) >= 2
            and self.case.costs_no_more(u, v)
            and dominates(u, self.near[u], v, self.near[v]),
            "the proof deletes a vertex that does not dominate",
        )
        self._delete(u)

    def _shield(self, v: int, spared: int) -> None:
        """All neighbours but one form a clique, and one of those can be deleted in place of v."""
        clique = [other for other in self.near[v] if other != spared]
        holds = self.degree[v] == len(self.near[v])  # So it has no loop and no double edge.
        for k in range(len(clique)):
            holds = holds and self.case.costs_no_more(clique[k], v)
            for earlier in range(k if holds else 0):
                holds = holds and clique[earlier] in self.near[clique[k]]
        require(holds, "the proof keeps a vertex that is not almost simplicial")
        self.weights[v] = None

    def _contract(self, v: int, target: int) -> None:
        """An edge between kept vertices is in every forest that remains."""
        require(
            self.weights[v] is None
            and self.weights[target] is None
            and v != target
            and target in self.near[v]
            and self.degree[v] <= self.degree[target],  # This keeps the work small.
            "the proof contracts an edge that it may not",
        )
        self._join(v, target, -1)
        for other, count in self.near[v].items():
            self._join(target, target if other == v else other, 1 if other == v else count)
        self._isolate(v)

    def _dissolve(self, v: int) -> None:
        """At most two neighbours of a kept vertex survive, so an edge can stand for their path."""
        near = self.near[v]
        holds = self.weights[v] is None and v not in near and 2 <= self.degree[v] <= 3
        require(holds, "the proof dissolves a vertex that it may not")
        pairs = list(combinations([other for other in near for _ in range(near[other])], 2))
        holds = len(pairs) == 1
        for one, other in pairs:
            holds = holds or other in self.near[one]
        require(holds, "the proof dissolves a vertex that is in no triangle")
        self._isolate(v)
        for one, other in pairs:
            self._join(one, other, 1)

    def _delete(self, v: int) -> None:
        self.case.delete(v)
        self.deleted.append(v)
        self._isolate(v)

    def _isolate(self, v: int) -> None:
        for other, count in self.near[v].items():
            if other != v:
                del self.near[other][v]
                self.degree[other] -= count
        self.near[v], self.degree[v] = {}, 0

    def _join(self, u: int, v: int, change: int) -> None:
        for _ in range(2):
            self.degree[u] += change
            self.near[u][v] = self.near[u].get(v, 0) + change
            if self.near[u][v] == 0:
                del self.near[u][v]
            u, v = v, u
