"""The rules for a directed graph: local changes, each after a local test."""

from __future__ import annotations

from array import array

from cyclecut.solver.checker.adjacency import Adjacency
from cyclecut.solver.checker.case import Case
from cyclecut.solver.checker.reader import Reader
from cyclecut.solver.checker.refusal import require
from cyclecut.solver.checker.rules import CUT, DROP, END, EXCHANGE, FORCE, SHIELD

BYPASS, FOLD = 6, 7
# The rules of one step may add so many arcs, and so many more for each arc of the case.
ADDED_ARCS = 1 << 20
ADDED_PER_ARC = 4


class DirectedRules:
    """A case whose arcs can change. Every rule cuts an arc or removes a vertex for good.

    `out` and `into` hold each vertex's one-way neighbours, and `both` its two-way neighbours. A
    vertex with a loop is its own two-way neighbour.
    """

    def __init__(self, case: Case) -> None:
        self.case = case
        graph = self.case.graph
        self.vertices = graph.vertices
        self.out: list[set[int]] = [set() for _ in range(self.vertices)]
        self.into: list[set[int]] = [set() for _ in range(self.vertices)]
        self.both: list[set[int]] = [set() for _ in range(self.vertices)]
        self.gone: set[int] = set()
        self.allowance = ADDED_ARCS + (ADDED_PER_ARC + 1) * graph.edges
        for tail in range(self.vertices):
            for place in range(graph.start[tail], graph.start[tail + 1]):
                self._add(tail, graph.neighbour[place])

    def apply(self, reader: Reader) -> None:
        while (rule := reader.below(FOLD + 1)) != END:
            v = reader.below(self.vertices)
            require(v not in self.gone, "the proof applies a rule to a vertex that is gone")
            if rule == DROP:
                self._remove(v)
            elif rule == CUT:
                self._cut(v, reader.below(self.vertices))
            elif rule == FORCE:
                require(v in self.both[v], "the proof deletes a vertex that is not forced")
                self._delete(v)
            elif rule == EXCHANGE:
                self._exchange(v, reader.vertices(self.vertices))
            elif rule == SHIELD:
                self._shield(v)
            elif rule == BYPASS:
                require(self.case.weights[v] is None, "the proof bypasses a vertex that is free")
                self._bypass(v)
            else:
                self._fold(v, reader.below(self.vertices))

    def part(self, listed: list[int], budget: int) -> Case:
        """The subgraph on some vertices, numbered as they are listed."""
        number = {vertex: index for index, vertex in enumerate(listed)}
        ends: list[int] = []
        for vertex, index in number.items():
            for head in self.out[vertex] | self.both[vertex]:
                if head in number:
                    ends += (index, number[head])
        weights = [self.case.weights[vertex] for vertex in listed]
        graph = Adjacency(len(listed), array("i", ends), True)
        return Case(graph, weights, budget, self.case.depth + 1)

    def _exchange(self, v: int, chain: list[int]) -> None:
        """Suppose that every solution keeps v. The chain shows what else they keep, until absurd.

        Each vertex of the chain is deleted, as it has one kept two-way neighbour. It could be kept
        in place of that one, so another of its two-way neighbours must be kept too.
        """
        kept: set[int] = set()
        deleted: set[int] = set()
        obstacles = {v}
        for u in chain:
            require(len(obstacles) == 1, "the proof keeps a vertex that need not be kept")
            kept |= obstacles
            deleted |= self.both[obstacles.pop()]
            reasons = self.both[u] & kept
            require(len(reasons) == 1, "an exchange must be for exactly one kept neighbour")
            require(
                self._fits(u, reasons.pop(), deleted), "the proof exchanges two vertices wrongly"
            )
            obstacles = self.both[u] - kept - deleted
        require(not obstacles, "the proof ends a chain of exchanges too soon")
        self._delete(v)

    def _fits(self, u: int, kept: int, deleted: set[int]) -> bool:
        """Whether keeping u instead costs no more, and closes no loop and no one-way cycle."""
        out, into = self.out[u] - deleted, self.into[u] - deleted
        is_shared = out <= self.out[kept] and into <= self.into[kept]
        is_safe = u not in self.both[u] and (is_shared or not out or not into)
        return is_safe and self.case.costs_no_more(kept, u)

    def _shield(self, v: int) -> None:
        """A solution keeps at most one vertex of a clique, and v can be kept in its place."""
        require(
            self._is_light_clique(self.both[v] | self.out[v], v)
            or self._is_light_clique(self.both[v] | self.into[v], v),
            "the proof keeps a vertex that is not shielded",
        )
        self._bypass(v)

    def _fold(self, v: int, u: int) -> None:
        """Some solution keeps u or v, and so deletes all the other two-way neighbours of that one.

        One that deletes both keeps at most one vertex of the clique, and can keep v instead.
        """
        clique, others = self.both[v] - {u}, self.both[u] - {v}
        require(u != v and u in self.both[v], "the proof folds vertices that are no two-way pair")
        require(
            not self.out[v] or not self.into[v], "the proof folds a vertex between one-way arcs"
        )
        require(self._is_light_clique(clique, v), "the proof folds a vertex without a clique")
        require(self.case.costs_no_more(v, u), "the proof folds a vertex into a lighter one")
        for one in clique:
            for other in others:
                self._add(one, other)
                self._add(other, one)
        self._delete(v)
        self._remove(u)

    def _is_light_clique(self, clique: set[int], v: int) -> bool:
        """Whether it lacks v, all its arcs go both ways, and none of it is heavier than v."""
        for member in clique:
            if not self.case.costs_no_more(member, v) or not clique - self.both[member] <= {member}:
                return False
        return v not in clique

    def _bypass(self, v: int) -> None:
        """The vertex is kept. With a loop, it is then deleted too, which no budget allows."""
        self.case.weights[v] = None
        for other in list(self.both[v]):
            self._delete(other)
        for tail in self.into[v]:
            for head in self.out[v]:
                self._add(tail, head)
        self._remove(v)

    def _add(self, tail: int, head: int) -> None:
        self.allowance -= 1
        require(self.allowance >= 0, "the proof adds too many arcs")
        if tail == head or tail in self.out[head]:
            self.out[head].discard(tail)
            self.into[tail].discard(head)
            self.both[tail].add(head)
            self.both[head].add(tail)
        elif head not in self.both[tail]:
            self.out[tail].add(head)
            self.into[head].add(tail)

    def _cut(self, tail: int, head: int) -> None:
        require(head in self.out[tail], "the proof cuts an arc that is not there")
        self.out[tail].remove(head)
        self.into[head].remove(tail)

    def _delete(self, v: int) -> None:
        self.case.delete(v)
        self._remove(v)

    def _remove(self, v: int) -> None:
        self.gone.add(v)
        while self.out[v]:
            self.into[self.out[v].pop()].remove(v)
        while self.into[v]:
            self.out[self.into[v].pop()].remove(v)
        while self.both[v]:
            self.both[self.both[v].pop()].discard(v)
