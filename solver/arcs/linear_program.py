"""The covering LP of a directed part, on the dual simplex method of HiGHS (Huangfu and Hall 2018).

Nothing that HiGHS says is trusted. Its dual values are rounded down, and whatever bound they show
is worked out in whole numbers, as the checker will.
"""

from __future__ import annotations

import math
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, repeat
from typing import Any, NamedTuple

from highspy import Highs, HighsBasis, HighsModelStatus

from cyclecut.solver.limits import Deadline

DUAL_UNIT = 1 << 20  # Dual values are whole multiples of its inverse.
COST_BITS = 24  # The tolerances of HiGHS are absolute, so larger costs are scaled down to this.
ITERATIONS_PER_CALL = 1000
# A row is dropped once it has been slack in this number of solutions in a row.
MOST_TIMES_SLACK = 2
STEPS_PER_CALL = 100_000
STEPS_PER_ENTRY = 12  # An iteration takes about this for each entry of the matrix.
BYTES_PER_ENTRY = 200  # This allows for the factors of the basis.

_OPTIONS: dict[str, Any] = {
    "output_flag": False,
    "parallel": "off",
    "presolve": "off",  # It would lose the basis.
    "simplex_scale_strategy": 0,  # Every entry is 1.
    "simplex_iteration_limit": ITERATIONS_PER_CALL,
}


@dataclass(slots=True)
class Row:
    """A cycle in its order, or a clique, and how many of its vertices every set has."""

    vertices: list[int]
    needed: int
    columns: frozenset[int]
    times_slack: int = 0


class Snapshot(NamedTuple):
    rows: list[Row]
    basis: HighsBasis


class LinearProgram:
    """Each vertex with a weight is a column. Raises MemoryError if the rows need too much."""

    def __init__(self, weights: Sequence[int | None], deadline: Deadline) -> None:
        self._deadline, self._size = deadline, len(weights)
        self._vertices = [vertex for vertex, weight in enumerate(weights) if weight is not None]
        self._column = {vertex: column for column, vertex in enumerate(self._vertices)}
        costs = [weight for weight in weights if weight is not None]
        self._scale = 2.0 ** max(0, max(costs).bit_length() - COST_BITS)
        self._count, self._entries = len(costs), 0
        self.rows: list[Row] = []
        self._highs = highs = Highs()
        for name, value in _OPTIONS.items():
            highs.setOptionValue(name, value)
        highs.addVars(self._count, [0] * self._count, [1] * self._count)
        highs.changeColsCost(self._count, range(self._count), [c / self._scale for c in costs])

    def fix(self, deleted: frozenset[int], kept: frozenset[int]) -> None:
        lower = [vertex in deleted for vertex in self._vertices]
        upper = [vertex not in kept for vertex in self._vertices]
        self._highs.changeColsBounds(self._count, range(self._count), lower, upper)

    def renew_rows(self, found: array[int]) -> bool:
        """Takes the separator's rows, and drops slack ones. If none is new, nothing changes."""
        known, new, place = {row.columns for row in self.rows}, [], 0
        while place < len(found):
            needed, vertices = found[place + 1], found[place + 2 : place + 2 + found[place]]
            place += 2 + len(vertices)
            columns = frozenset(map(self._column.get, vertices, repeat(-1))) - {-1}
            if columns not in known:
                known.add(columns)
                new.append(Row(vertices.tolist(), needed, columns))
        if new:
            self._drop_slack_rows()
            self._append(new)
        return bool(new)

    def snapshot(self) -> Snapshot:
        return Snapshot(list(self.rows), self._highs.getBasis())

    def restore(self, snapshot: Snapshot) -> None:
        self._highs.deleteRows(len(self.rows), range(len(self.rows)))
        self.rows, self._entries = [], 0
        self._append(snapshot.rows)
        self._highs.setBasis(snapshot.basis)

    def _append(self, rows: list[Row]) -> None:
        *starts, count = accumulate([len(row.columns) for row in rows], initial=0)
        self.rows += rows
        self._entries += count
        if BYTES_PER_ENTRY * self._entries > self._deadline.memory:
            raise MemoryError
        lower, upper = [row.needed for row in rows], [math.inf] * len(rows)
        entries = [column for row in rows for column in row.columns]
        self._highs.addRows(len(rows), lower, upper, count, starts, entries, [1] * count)

    def _drop_slack_rows(self) -> None:
        for row, value in zip(self.rows, self._highs.getSolution().row_value, strict=True):
            row.times_slack = row.times_slack + 1 if value > row.needed + 1e-6 else 0
        dropped = [k for k, row in enumerate(self.rows) if row.times_slack >= MOST_TIMES_SLACK]
        self._entries -= sum([len(self.rows[k].columns) for k in dropped])
        self.rows = [row for row in self.rows if row.times_slack < MOST_TIMES_SLACK]
        self._highs.deleteRows(len(dropped), dropped)

    def solve(self, cutoff: float) -> Iterator[int]:
        """Works until the optimum, or until the bound is above the cutoff, and yields the steps."""
        highs = self._highs
        highs.setOptionValue("objective_bound", cutoff / self._scale)
        while True:
            # HiGHS holds its limit against the time of all its runs.
            highs.setOptionValue("time_limit", highs.getRunTime() + self._deadline.remaining())
            highs.run()
            iterations = max(0, highs.getInfo().simplex_iteration_count)
            yield STEPS_PER_CALL + STEPS_PER_ENTRY * self._entries * iterations
            if highs.getModelStatus() != HighsModelStatus.kIterationLimit:
                return

    @property
    def is_solved(self) -> bool:
        return bool(self._highs.getModelStatus() == HighsModelStatus.kOptimal)

    def shares(self) -> array[float]:
        """The fraction of each vertex that is deleted."""
        shares = array("d", [0]) * self._size
        for vertex, value in zip(self._vertices, self._highs.getSolution().col_value, strict=False):
            shares[vertex] = value
        return shares

    def dual_values(self) -> list[tuple[list[int], int, int]]:
        """The rows that have one, each as its vertices, `needed`, and the value times DUAL_UNIT."""
        unit = DUAL_UNIT * self._scale
        return [
            (row.vertices, row.needed, int(value * unit))
            for row, value in zip(self.rows, self._highs.getSolution().row_dual, strict=False)
            if 1 <= value * unit < math.inf
        ]
