"""Refutes a case by payments, which is the bound of the local-ratio approximation.

Vertices pay out of their weights, and none may pay more than it has. With each payment, any
feedback vertex set pays at least a known amount, so it weighs at least the sum of those amounts.
"""

from __future__ import annotations

from .case import Case
from .reader import Reader
from .refusal import require


class Payments:
    """On each tick of a clock, every vertex that is left pays its degree less 1."""

    def __init__(self, case: Case, cap: int) -> None:
        self.case = case
        self.graph, self.budget, weights = self.case.graph, self.case.budget, self.case.weights
        # `_left` takes the ticks off a vertex's credit. A kept vertex may count with any weight.
        self.credit = [cap if weight is None else min(weight, cap) for weight in weights]
        self.clock = 0
        self.vertices, self.ends = self.graph.vertices, 2 * self.graph.edges
        self.degree = self.graph.degrees()  # It is -1 for a vertex that has left.

    def refute(self, reader: Reader) -> None:
        """Each move names a vertex, which pays until it has too little left, and then leaves."""
        self._remove([v for v in range(self.graph.vertices) if self.degree[v] <= 1])
        while self.vertices:
            vertex, link = reader.below(self.graph.vertices), reader.below(self.graph.vertices + 1)
            require(self.degree[vertex] >= 2, "a vertex pays that has left the graph")
            amount = self._left(vertex)
            require(amount >= 0, "a vertex pays more than it weighs")
            if link == 0:
                # A set's degrees less 1 add up to more than m - n, or too many edges would remain.
                ticks = amount // (self.degree[vertex] - 1)
                self.clock += ticks
                self.budget -= ticks * (self.ends // 2 - self.vertices + 1)
            else:
                # Each vertex of a cycle pays, and any set has one of them.
                cycle = self._cycle(link - 1)
                require(vertex in cycle, "a vertex pays for a cycle that it is not on")
                for member in cycle:
                    self.credit[member] -= amount
                self.budget -= amount
            self._remove([vertex])
        require(self.budget < 0, "the payments do not reach the bound")

    def _left(self, vertex: int) -> int:
        return self.credit[vertex] - (self.degree[vertex] - 1) * self.clock

    def _cycle(self, link: int) -> set[int]:
        """A loop, or a path of degree-2 vertices that ends in no more than one other vertex."""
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
        require(hubs <= 1 and self.degree[link] == 2, "a payment is for a path that is no cycle")
        return members

    def _remove(self, waiting: list[int]) -> None:
        """Leaves go too, again and again. Each account is checked as it is closed."""
        while waiting:
            vertex = waiting.pop()
            require(self._left(vertex) >= 0, "a vertex pays more than it weighs")
            self.vertices -= 1
            self.ends -= self.degree[vertex]
            self.degree[vertex] = -1
            for place in range(self.graph.start[vertex], self.graph.start[vertex + 1]):
                other = self.graph.neighbour[place]
                if self.degree[other] >= 0:
                    self.credit[other] -= self.clock
                    self.degree[other] -= 1
                    self.ends -= 1
                    if self.degree[other] == 1:
                        waiting.append(other)
