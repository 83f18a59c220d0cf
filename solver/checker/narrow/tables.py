"""Refutes a case by working out its optimum. The proof gives only an order of the vertices.

The vertices leave in that order, each with its edges. A connected group of vertices that have left
has a *table*. For each state of the group's neighbours, it has the least weight that must be
deleted in the group. A table waits for the first of those neighbours to leave.
"""

from __future__ import annotations

from cyclecut.solver.checker.adjacency import zeros
from cyclecut.solver.checker.case import Case
from cyclecut.solver.checker.reader import Reader
from cyclecut.solver.checker.refusal import require

from .states import CYCLE, SEATS, connected, digit_at, mask_of, overlaid, seated, survivors, vacated

MOST_STATES_HELD = 1 << 21
MOST_WORK_PER_VERTEX = 1 << 18  # The work is the number of states, and pairs of them, looked at.
REPORT_EVERY_STATES = 1 << 16
THIN_EVERY = 4  # Dominated states are dropped from one table in so many.


class Tables:
    def __init__(self, case: Case, reader: Reader) -> None:
        self.case, self.reader = case, reader
        self.graph = self.case.graph
        vertices = self.graph.vertices
        self.order = self.reader.vertices(vertices)
        require(len(self.order) == vertices, "the order for the tables leaves out a vertex")
        self.turn, self.seat = zeros(vertices), zeros(vertices)
        for turn in range(vertices):
            self.turn[self.order[turn]] = turn
        self.room, self.work_left = MOST_STATES_HELD, MOST_WORK_PER_VERTEX * vertices
        self.until_report = REPORT_EVERY_STATES

    def refute(self) -> None:
        borders = self._borders()
        self._seat(borders)
        # Each table comes with the mask of its seats. Those with no neighbours left wait for -1.
        waiting: dict[int, tuple[dict[int, int], int]] = {}
        for vertex in self.order:
            border = borders[vertex]
            table, mask = waiting.pop(vertex) if vertex in waiting else ({0: 0}, 0)
            table = self._leave(vertex, border, table, mask)
            if self.turn[vertex] % THIN_EVERY == 0:
                self._thin(table, border)
            heir, mask = border[0] if border else -1, self._mask(border)
            if heir in waiting:
                earlier, earlier_mask = waiting[heir]
                self.room += len(earlier)
                table = self._merged(earlier, table, earlier_mask & mask)
                mask |= earlier_mask
            waiting[heir] = table, mask
            self.room -= len(table)
        # The last table is empty if the kept vertices have a cycle.
        for least in waiting[-1][0].values() if waiting else [0]:
            require(least > self.case.budget, "the tables find a lighter set")

    def _borders(self) -> list[list[int]]:
        """For each vertex, the neighbours of its group just after it has left, in their order."""
        graph = self.graph
        borders: list[list[int]] = [[] for _ in self.order]
        for vertex in self.order:
            self._report_now_and_then(SEATS)
            turns = {self.turn[other] for other in borders[vertex]}
            for place in range(graph.start[vertex], graph.start[vertex + 1]):
                if self.turn[graph.neighbour[place]] > self.turn[vertex]:
                    turns.add(self.turn[graph.neighbour[place]])
            require(len(turns) < SEATS, "the order is too wide for tables")
            border = borders[vertex] = [self.order[turn] for turn in sorted(turns)]
            if border:
                borders[border[0]] += border[1:]
        return borders

    def _seat(self, borders: list[list[int]]) -> None:
        """A vertex and those on its border all get different seats."""
        for vertex in reversed(self.order):
            taken = self._mask(borders[vertex])
            while digit_at(taken, self.seat[vertex]):
                self.seat[vertex] += 1

    def _mask(self, vertices: list[int]) -> int:
        mask = 0
        for vertex in vertices:
            mask |= mask_of(self.seat[vertex])
        return mask

    def _leave(
        self, vertex: int, border: list[int], table: dict[int, int], mask: int
    ) -> dict[int, int]:
        """The table once the vertex has left. Vertices that are new to it are tried both ways."""
        graph, weights, seat = self.graph, self.case.weights, self.seat[vertex]
        choices = [0]  # Each is a mask of the new vertices that survive.
        for other in [vertex, *border]:
            if not digit_at(mask, self.seat[other]):
                surviving = [choice | mask_of(self.seat[other]) for choice in choices]
                choices = surviving if weights[other] is None else choices + surviving
        # These are the seats that its edges lead to. `joins` counts no more than two to each.
        edges = [
            self.seat[other]
            for other in [vertex, *border]
            for _ in range(graph.joins(vertex, other))
        ]
        after: dict[int, int] = {}
        for before, cost in table.items():
            self._spend(len(choices))
            for choice in choices:
                state = seated(before, choice)
                if not digit_at(state, seat):
                    self._enter(after, state, cost + weights[vertex])
                    continue
                for far in edges:
                    if state != CYCLE and digit_at(state, far):
                        state = connected(state, seat, far)
                if state != CYCLE:
                    self._enter(after, vacated(state, seat), cost)
        self.room += len(table) if mask else 0
        return after

    def _thin(self, table: dict[int, int], border: list[int]) -> None:
        """If it is no dearer to delete one more vertex, any solution can do that instead."""
        weights, dominated = self.case.weights, []
        weight_at = {self.seat[other]: weights[other] for other in border}
        free = self._mask([other for other in border if weights[other] is not None])
        for state, cost in table.items():
            self._report_now_and_then(1)
            for seat in range(SEATS):
                if digit_at(state & 15 * free, seat):
                    less = table.get(vacated(state, seat))
                    if less is not None and less + weight_at[seat] <= cost:
                        dominated.append(state)
                        break
        for state in dominated:
            del table[state]

    def _merged(self, one: dict[int, int], other: dict[int, int], shared: int) -> dict[int, int]:
        """The table of two groups, which must agree on the vertices that both of them border."""
        agreeing: dict[int, list[tuple[int, int]]] = {}
        for second, more in other.items():
            self._spend(1)
            agreeing.setdefault(survivors(second) & shared, []).append((second, more))
        both: dict[int, int] = {}
        for first, cost in one.items():
            self._spend(1)
            for second, more in agreeing.get(survivors(first) & shared, ()):
                self._spend(1)
                state = overlaid(first, second)
                if state != CYCLE:
                    self._enter(both, state, cost + more)
        return both

    def _enter(self, table: dict[int, int], state: int, cost: int) -> None:
        known = table.get(state)
        if known is None or cost < known:
            table[state] = cost
            require(len(table) <= self.room, "the tables need too much memory")

    def _spend(self, work: int) -> None:
        self.work_left -= work
        require(self.work_left >= 0, "the tables need too much work")
        self._report_now_and_then(work)

    def _report_now_and_then(self, work: int) -> None:
        self.until_report -= work
        if self.until_report < 0:
            self.until_report = REPORT_EVERY_STATES
            self.reader.report()
