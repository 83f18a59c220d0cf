"""Refutes a case by the lower bound of the local-ratio approximation.

A local-ratio step subtracts from some weights, and leaves none negative. Every feedback vertex set
loses at least a known amount in each step, so it weighs at least the sum of those amounts.
"""

from cyclecut.solver.checker.case import Case
from cyclecut.solver.checker.reader import Reader
from cyclecut.solver.checker.refusal import require


class LocalRatio:
    """On each tick of a clock, every remaining vertex loses its degree less 1 in weight."""

    def __init__(self, case: Case, cap: int) -> None:
        self.case = case
        self.graph, self.budget, weights = self.case.graph, self.case.budget, self.case.weights
        # `_residual` takes the ticks off a stored weight. A kept vertex may count with any weight.
        self.stored = [cap if weight is None else min(weight, cap) for weight in weights]
        self.clock = 0
        self.vertices, self.ends = self.graph.vertices, 2 * self.graph.edges
        self.degree = self.graph.degrees()  # It is -1 for a vertex that has left.

    def refute(self, reader: Reader) -> None:
        """Each step names a vertex, subtracts as much as its weight allows, and removes it."""
        self._remove([v for v in range(self.graph.vertices) if self.degree[v] <= 1])
        while self.vertices:
            vertex, link = reader.below(self.graph.vertices), reader.below(self.graph.vertices + 1)
            require(self.degree[vertex] >= 2, "a step reduces a vertex that has left the graph")
            amount = self._residual(vertex)
            require(amount >= 0, "a local-ratio step leaves a negative weight")
            if link == 0:
                # A set's degrees less 1 add up to more than m - n, or too many edges would remain.
                ticks = amount // (self.degree[vertex] - 1)
                self.clock += ticks
                self.budget -= ticks * (self.ends // 2 - self.vertices + 1)
            else:
                # Each vertex of a cycle loses the amount, and any set has one of them.
                cycle = self._cycle(link - 1)
                require(vertex in cycle, "a vertex is reduced by a cycle that it is not on")
                for member in cycle:
                    self.stored[member] -= amount
                self.budget -= amount
            self._remove([vertex])
        require(self.budget < 0, "the local-ratio steps do not reach the bound")

    def _residual(self, vertex: int) -> int:
        return self.stored[vertex] - (self.degree[vertex] - 1) * self.clock

    def _cycle(self, link: int) -> set[int]:
        """A loop, or a semidisjoint cycle: at most one of its vertices has a degree above 2."""
        require(self.degree[link] >= 2, "a cycle starts at a vertex that has left the graph")
        members, waiting, hubs = {link}, [link], 0
        if self.graph.joins(link, link):
            return members
        while waiting:
            vertex = waiting.pop()
            if self.degree[vertex] > 2:
                hubs += 1
                continue
            for place in range(self.graph.start[vertex], self.graph.start[vertex + 1]):
                other = self.graph.neighbour[place]
                if self.degree[other] >= 0 and other not in members:
                    members.add(other)
                    waiting.append(other)
        require(hubs <= 1 and self.degree[link] == 2, "a step reduces a path that is no cycle")
        return members

    def _remove(self, waiting: list[int]) -> None:
        """Leaves go too, again and again. Each vertex's weight is checked as it is removed."""
        while waiting:
            vertex = waiting.pop()
            require(self._residual(vertex) >= 0, "a local-ratio step leaves a negative weight")
            self.vertices -= 1
            self.ends -= self.degree[vertex]
            self.degree[vertex] = -1
            for place in range(self.graph.start[vertex], self.graph.start[vertex + 1]):
                other = self.graph.neighbour[place]
                if self.degree[other] >= 0:
                    self.stored[other] -= self.clock
                    self.degree[other] -= 1
                    self.ends -= 1
                    if self.degree[other] == 1:
                        waiting.append(other)
