"""Refutes a tiny case by trying every forest."""

from __future__ import annotations

from array import array

from cyclecut.solver.checker.adjacency import zeros
from cyclecut.solver.checker.case import Case
from cyclecut.solver.checker.refusal import require

MOST_TRIED = 14


class Exhaustion:
    """Decides the vertices in turn: the kept ones, and then the free ones by falling degree.

    A set of vertices is a number with a bit for each turn. A forest has the cycle rank 0, and
    deleting a vertex lowers the cycle rank by at most its *gain*: its degree less 1, or 0. So a
    branch ends if the gains that it can still afford add up to less than the cycle rank.
    """

    def __init__(self, case: Case) -> None:
        self.case = case
        self.count = self.case.graph.vertices
        require(self.count <= MOST_TRIED, "a part is too large to try every set")
        self.adjacent, self.doubled = zeros(self.count), zeros(self.count)
        self.gains_before = zeros(self.count + 1)  # For each turn, this adds up the earlier gains.
        # Row k lists the trees of a forest of k vertices, and then has a 0.
        self.trees = zeros((self.count + 1) * (self.count + 1))
        self.weights = list(self.case.weights)

    def refute(self) -> None:
        graph, turn_of = self.case.graph, self._turns()
        for vertex in range(self.count):
            turn, adjacent, doubled = turn_of[vertex], 0, 0
            for place in range(graph.start[vertex], graph.start[vertex + 1]):
                other = 1 << turn_of[graph.neighbour[place]]
                doubled |= adjacent & other
                adjacent |= other
            self.adjacent[turn], self.doubled[turn] = adjacent, doubled
            self.weights[turn] = self.case.weights[vertex]
            self.gains_before[turn + 1] = max(graph.degree(vertex) - 1, 0)
        for turn in range(self.count):
            self.gains_before[turn + 1] += self.gains_before[turn]
        rank = graph.edges - self.count + 1  # With more components, it is higher.
        is_solved = self._can_finish(0, 0, self.case.budget, self._most_deletions(), rank)
        require(not is_solved, "a lighter set exists")

    def _turns(self) -> array[int]:
        """The turn of each vertex, by an insertion sort."""
        urgency, order, turn_of = zeros(self.count), zeros(self.count), zeros(self.count)
        for vertex in range(self.count):
            is_kept = self.case.weights[vertex] is None
            own = 2 * self.case.graph.edges + 1 if is_kept else self.case.graph.degree(vertex)
            turn = vertex
            while turn > 0 and urgency[turn - 1] < own:
                urgency[turn], order[turn] = urgency[turn - 1], order[turn - 1]
                turn -= 1
            urgency[turn], order[turn] = own, vertex
        for turn in range(self.count):
            turn_of[order[turn]] = turn
        return turn_of

    def _most_deletions(self) -> int:
        """No solution has more vertices than this."""
        free = [weight for weight in self.weights if weight is not None]
        free.sort()
        budget, deletions = self.case.budget, 0
        for weight in free:
            budget -= weight
            if budget < 0:
                break
            deletions += 1
        return deletions

    def _can_finish(self, first: int, row: int, budget: int, deletions: int, rank: int) -> bool:
        """What is not yet deleted has at least the cycle rank `rank`."""
        for turn in range(first, self.count):
            weight = self.weights[turn]
            if budget < 0 or (weight is not None and self._gains(turn, deletions) < rank):
                return False
            next_row = row + self.count + 1
            if self._plant(turn, row, next_row) and self._can_finish(
                turn + 1, next_row, budget, deletions, rank
            ):
                return True
            if weight is None:
                return False
            budget, deletions, rank = budget - weight, deletions - 1, rank - self._gains(turn, 1)
        return budget >= 0

    def _gains(self, first: int, turns: int) -> int:
        """Of this number of turns. If the first is free, no later ones have more."""
        return self.gains_before[min(first + turns, self.count)] - self.gains_before[first]

    def _plant(self, turn: int, row: int, next_row: int) -> bool:
        """Writes the forest with this vertex into the next row, unless that closes a cycle."""
        adjacent, doubled, joined = self.adjacent[turn], self.doubled[turn], 1 << turn
        if adjacent & joined:
            return False
        while tree := self.trees[row]:
            met = tree & adjacent
            if met & (met - 1) or met & doubled:
                return False
            if met:
                joined |= tree
            else:
                self.trees[next_row] = tree
                next_row += 1
            row += 1
        self.trees[next_row], self.trees[next_row + 1] = joined, 0
        return True
