"""The rules for a directed graph: local changes, each after a local test."""

from array import array

from cyclecut.solver.checker.adjacency import Adjacency, zeros
from cyclecut.solver.checker.case import Case
from cyclecut.solver.checker.reader import Reader
from cyclecut.solver.checker.refusal import require
from cyclecut.solver.checker.undirected.rules import CUT, DROP, END, EXCHANGE, FORCE, SHIELD

BYPASS, FOLD, TRANSFER = 6, 7, 8
OUT, IN, BOTH = range(3)
# The rules of one step may add at most ADDED_ARCS + ADDED_PER_ARC * (the arcs of the case) arcs.
ADDED_ARCS = 1 << 20
ADDED_PER_ARC = 4


class DirectedRules:
    """A case whose arcs can change. Every rule cuts an arc or removes a vertex for good.

    `near[u][v]` is OUT for a one-way arc from u to v, IN for one from v to u, and BOTH for a
    two-way pair. A vertex with a loop is its own two-way neighbour.
    """

    def __init__(self, case: Case) -> None:
        self.case = case
        graph = self.case.graph
        self.vertices = graph.vertices
        self.near: list[dict[int, int]] = [{} for _ in range(self.vertices)]
        self.is_gone = zeros(self.vertices)
        self.allowance = ADDED_ARCS + (ADDED_PER_ARC + 1) * graph.edges
        for tail in range(self.vertices):
            for place in range(graph.start[tail], graph.start[tail + 1]):
                self._add(tail, graph.neighbour[place])

    def apply(self, reader: Reader) -> None:
        while (rule := reader.below(TRANSFER + 1)) != END:
            v = reader.below(self.vertices)
            require(not self.is_gone[v], "the proof applies a rule to a vertex that is gone")
            if rule == DROP:
                self._remove(v)
            elif rule == CUT:
                self._cut(v, reader.below(self.vertices))
            elif rule == FORCE:
                require(v in self.near[v], "the proof deletes a vertex that is not forced")
                self._delete(v)
            elif rule == EXCHANGE:
                self._exchange(v, reader.vertices(self.vertices))
            elif rule == SHIELD:
                self._shield(v)
            elif rule == BYPASS:
                require(self.case.weights[v] is None, "the proof bypasses a vertex that is free")
                self._bypass(v)
            elif rule == FOLD:
                self._fold(v, reader.below(self.vertices))
            else:
                self._transfer(v)

    def part(self, listed: list[int], budget: int) -> Case:
        """The subgraph on some vertices, numbered as they are listed."""
        number = {vertex: index for index, vertex in enumerate(listed)}
        ends: list[int] = []
        for vertex, index in number.items():
            near = self.near[vertex]
            for head, kind in near.items():
                if kind != IN and head in number:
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
            deleted |= self._neighbours(obstacles.pop(), BOTH)
            both = self._neighbours(u, BOTH)
            reasons = both & kept
            require(len(reasons) == 1, "an exchange must be for exactly one kept neighbour")
            require(
                self._fits(u, reasons.pop(), deleted), "the proof exchanges two vertices wrongly"
            )
            obstacles = both - kept - deleted
        require(not obstacles, "the proof ends a chain of exchanges too soon")
        self._delete(v)

    def _fits(self, u: int, kept: int, deleted: set[int]) -> bool:
        """Whether keeping u instead costs no more, and closes no loop and no one-way cycle."""
        sides, is_shared = set(), True
        for other, kind in self.near[u].items():
            if kind != BOTH and other not in deleted:
                sides.add(kind)
                is_shared = is_shared and self.near[kept].get(other) == kind
        is_safe = u not in self.near[u] and (is_shared or len(sides) < 2)
        return is_safe and self.case.costs_no_more(kept, u)

    def _shield(self, v: int) -> None:
        """A solution keeps at most one vertex of a clique, and v can be kept in its place."""
        both = self._neighbours(v, BOTH)
        require(
            self._is_light_clique(both | self._neighbours(v, OUT), v)
            or self._is_light_clique(both | self._neighbours(v, IN), v),
            "the proof keeps a vertex that is not shielded",
        )
        self._bypass(v)

    def _fold(self, v: int, u: int) -> None:
        """Some solution deletes the whole clique, or else keeps u and so deletes its neighbours.

        One that deletes u keeps at most one vertex of the clique, and can keep v instead.
        """
        clique, others = self._neighbours(v, BOTH), self._neighbours(u, BOTH) - {v}
        require(u != v and u in clique, "the proof folds vertices that are no two-way pair")
        clique.remove(u)
        is_end = not self._neighbours(v, OUT) or not self._neighbours(v, IN)
        require(is_end, "the proof folds a vertex between one-way arcs")
        require(self._is_light_clique(clique, v), "the proof folds a vertex without a clique")
        weight, partner_weight = self.case.weights[v], self.case.weights[u]
        require(weight is not None and partner_weight is not None, "the proof folds a kept vertex")
        for one in clique:
            for other in others:
                self._add(one, other)
                self._add(other, one)
            self._charge(one, max(weight - partner_weight, 0))
        self._charge(u, weight)
        self._remove(v)
        if partner_weight <= weight:
            self._remove(u)

    def _transfer(self, v: int) -> None:
        """A solution keeps at most one vertex of v's clique, which saves no more than v weighs."""
        clique, weight = self._neighbours(v, BOTH), self.case.weights[v]
        require(self._is_clique(clique, v), "the proof moves weight to what is not a clique")
        for member in clique | {v}:
            require(self.case.weights[member] is not None, "the proof moves a kept vertex's weight")
        for member in clique:
            self._charge(member, weight)
        self._remove(v)

    def _charge(self, v: int, most: int) -> None:
        """Takes up to this amount from both the vertex's weight and the budget."""
        amount = min(most, self.case.weights[v])
        self.case.weights[v] -= amount
        self.case.budget -= amount

    def _is_light_clique(self, clique: set[int], v: int) -> bool:
        """Whether it is a clique without v, and none of it is heavier than v."""
        for member in clique:
            if not self.case.costs_no_more(member, v):
                return False
        return self._is_clique(clique, v)

    def _is_clique(self, clique: set[int], v: int) -> bool:
        """Whether it lacks v, and all its arcs go both ways."""
        for member in clique:
            for other in clique:
                if other != member and self.near[member].get(other) != BOTH:
                    return False
        return v not in clique

    def _bypass(self, v: int) -> None:
        """The vertex is kept. With a loop, it is then deleted too, which no budget allows."""
        self.case.weights[v] = None
        for other in self._neighbours(v, BOTH):
            self._delete(other)
        heads = self._neighbours(v, OUT)
        for tail in self._neighbours(v, IN):
            for head in heads:
                self._add(tail, head)
        self._remove(v)

    def _neighbours(self, v: int, kind: int) -> set[int]:
        near = self.near[v]
        return {other for other, own in near.items() if own == kind}

    def _add(self, tail: int, head: int) -> None:
        self.allowance -= 1
        require(self.allowance >= 0, "the proof adds too many arcs")
        near = self.near[tail]
        if tail == head or near.get(head, OUT) != OUT:
            near[head] = self.near[head][tail] = BOTH
        else:
            near[head], self.near[head][tail] = OUT, IN

    def _cut(self, tail: int, head: int) -> None:
        require(self.near[tail].get(head) == OUT, "the proof cuts an arc that is not there")
        del self.near[tail][head], self.near[head][tail]

    def _delete(self, v: int) -> None:
        self.case.delete(v)
        self._remove(v)

    def _remove(self, v: int) -> None:
        near, self.near[v], self.is_gone[v] = self.near[v], {}, True
        for other in near:
            if other != v:
                del self.near[other][v]
