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

from .costs import CostTable
from .states import CYCLE, SEATS, connected, digit_at, mask_of, overlaid, seated, survivors, vacated

MOST_STATES_HELD = 1 << 20
MOST_WORK_PER_VERTEX = 1 << 18  # The work is the number of states, and pairs of them, looked at.
REPORT_EVERY_STATES = 1 << 16
THIN_EVERY = 4  # Dominated states are dropped from one table in so many.


class Elimination:
    def __init__(self, case: Case, reader: Reader) -> None:
        self.case, self.reader = case, reader
        self.graph = self.case.graph
        vertices = self.graph.vertices
        self.order = self.reader.vertices(vertices)
        require(len(self.order) == vertices, "the order for the tables leaves out a vertex")
        self.turn, self.seat = zeros(vertices), zeros(vertices)
        self.room, self.work_left = MOST_STATES_HELD, MOST_WORK_PER_VERTEX * vertices
        self.until_report = REPORT_EVERY_STATES

    def refute(self) -> None:
        for turn, vertex in enumerate(self.order):
            self.turn[vertex] = turn
        borders = self._borders()
        self._seat(borders)
        start = CostTable(0, 0)
        start.enter(0, 0)
        waiting: dict[int, CostTable] = {}  # A group with no neighbours left waits for -1.
        for vertex in self.order:
            border = borders[vertex]
            table = waiting.pop(vertex, start)
            self.room += 0 if table is start else table.size
            table = self._leave(vertex, border, table)
            is_due = self.turn[vertex] % THIN_EVERY == 0
            table.finish(self._dominated(table, border) if is_due else [])
            heir = border[0] if border else -1
            if heir in waiting:
                earlier = waiting.pop(heir)
                self.room += earlier.size
                table = self._merged(earlier, table)
            waiting[heir] = table
            self.room -= table.size
        # There is no cost if the kept vertices have a cycle.
        table = waiting.get(-1, start)
        least = table.cost_of(0)
        require(least is None or least > self.case.budget, "the tables find a lighter set")

    def _borders(self) -> list[list[int]]:
        """For each vertex, the neighbours of its group just after it has left, in their order."""
        graph = self.graph
        # Until a vertex leaves, its list gathers the turns of those that its groups border.
        borders: list[list[int]] = [[] for _ in self.order]
        for vertex in self.order:
            self._report_now_and_then(SEATS)
            turns = set(borders[vertex])
            for place in range(graph.start[vertex], graph.start[vertex + 1]):
                if self.turn[graph.neighbour[place]] > self.turn[vertex]:
                    turns.add(self.turn[graph.neighbour[place]])
            require(len(turns) < SEATS, "the order is too wide for tables")
            border = sorted(turns)
            borders[vertex] = [self.order[turn] for turn in border]
            if border:
                borders[self.order[border[0]]] += border[1:]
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

    def _leave(self, vertex: int, border: list[int], table: CostTable) -> CostTable:
        """The table once the vertex has left. Vertices that are new to it are tried both ways."""
        weights, seat = self.case.weights, self.seat[vertex]
        choices = [0]  # Each is a mask of the new vertices that survive.
        edges = []  # These are the seats that its edges lead to. A third to one seat is left out.
        for other in [vertex, *border]:
            far = self.seat[other]
            for _ in range(self.graph.joins(vertex, other)):
                edges.append(far)
            if not digit_at(table.mask, far):
                surviving = [choice | mask_of(far) for choice in choices]
                choices = surviving if weights[other] is None else choices + surviving
        after = CostTable(self._mask(border), table.size)
        for cell in range(table.cells):
            if (cost := table.costs[cell]) is None:
                continue
            self._spend(len(choices))
            for choice in choices:
                state = seated(table.states[cell], choice)
                if not digit_at(state, seat):
                    self._enter(after, state, cost + weights[vertex])
                    continue
                for far in edges:
                    if state != CYCLE and digit_at(state, far):
                        state = connected(state, seat, far)
                if state != CYCLE:
                    self._enter(after, vacated(state, seat), cost)
        return after

    def _dominated(self, table: CostTable, border: list[int]) -> list[int]:
        """The cells where it is no dearer to delete one more vertex. Any solution can do that."""
        weights, dominated = self.case.weights, []
        for cell in range(table.cells):
            if (cost := table.costs[cell]) is None:
                continue
            self._report_now_and_then(1)
            for other in border:
                state, seat = table.states[cell], self.seat[other]
                if digit_at(state, seat) and weights[other] is not None:
                    less = table.cost_of(vacated(state, seat))
                    if less is not None and less + weights[other] <= cost:
                        dominated.append(cell)
                        break
        return dominated

    def _merged(self, one: CostTable, two: CostTable) -> CostTable:
        """The table of two groups, which must agree on the vertices that both of them border."""
        shared = one.mask & two.mask
        self._spend(one.size + two.size)
        agreeing: dict[int, list[int]] = {}
        for cell in range(two.cells):
            if two.costs[cell] is not None:
                agreeing.setdefault(survivors(two.states[cell]) & shared, []).append(cell)
        both = CostTable(one.mask | two.mask, max(one.size, two.size))
        for cell in range(one.cells):
            if (cost := one.costs[cell]) is None:
                continue
            for match in agreeing.get(survivors(one.states[cell]) & shared, ()):
                self._spend(1)
                state = overlaid(one.states[cell], two.states[match])
                if state != CYCLE:
                    self._enter(both, state, cost + two.costs[match])
        both.finish([])
        return both

    def _enter(self, table: CostTable, state: int, cost: int) -> None:
        table.enter(state, cost)
        require(table.size <= self.room, "the tables need too much memory")

    def _spend(self, work: int) -> None:
        self.work_left -= work
        require(self.work_left >= 0, "the tables need too much work")
        self._report_now_and_then(work)

    def _report_now_and_then(self, work: int) -> None:
        self.until_report -= work
        if self.until_report < 0:
            self.until_report = REPORT_EVERY_STATES
            self.reader.report()
