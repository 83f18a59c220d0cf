# cython: boundscheck=False
"""The budgeted recurrence for a minimum feedback vertex set of a Γ-free matrix.

A state is a piece with two *traces*: the columns that the one kept later row has in it, and the
rows that the one kept later column has in it. Each state has two branches, and each branch sums
over the parts that it leaves. docs/algorithm.md has the proof and the cost.

A larger trace never lowers the cost. So each piece keeps two sorted lists of records: *bounds*,
which hold for all larger traces too, and *solutions*, which serve all smaller ones. The table and
the search share a module so that the compiler can inline the one into the other.
"""

from __future__ import annotations

from collections.abc import MutableSequence, Sequence

import cython

from ..limits import Limits
from .buffers import int32s, wide_integers
from .pieces import Pieces

# A trace is a stretch of one line's places, packed as last << 32 | length; 0 is none.
LENGTH = cython.declare(cython.longlong, 0xFFFFFFFF)

# Fields of a record. LINK is next record << 8 | note; record 0 ends a list.
RECORD = cython.declare(cython.int, 4)
VALUE = cython.declare(cython.int, 0)
ROW_TRACE = cython.declare(cython.int, 1)
COLUMN_TRACE = cython.declare(cython.int, 2)
LINK = cython.declare(cython.int, 3)
# A solution's note is its branch. A bound's counts its failed budgets, or marks it as in the proof.
NOTE = cython.declare(cython.int, 0xFF)
IN_PROOF = cython.declare(cython.int, 0xFF)
# After so many, a state is solved with no budget: that keeps the time polynomial under any weights.
MAX_FAILURES = cython.declare(cython.int, 12)

# A state that waits on the stack starts like a record, with its bound so far as VALUE...
WAITING = cython.declare(cython.int, 4)
ENTRY = cython.declare(cython.int, 3)
# ...and one whose search is suspended carries on with these fields.
FRAME = cython.declare(cython.int, 10)
BUDGET = cython.declare(cython.int, 4)
FIRST_COST = cython.declare(cython.int, 5)
TOTAL = cython.declare(cython.int, 6)
NEXT_PART = cython.declare(cython.int, 7)
WAITING_BASE = cython.declare(cython.int, 8)
BRANCH = cython.declare(cython.int, 9)

UNKNOWN = cython.declare(cython.int, -1)
POLL_INTERVAL = cython.declare(cython.int, 1 << 17)
INITIAL_CELLS = 1 << 10


@cython.final
@cython.cclass
class Recurrence:
    """Keeps its arrays between graphs. Call `solve`, then `deleted_lines` and `claims`."""

    line_start: cython.int[::1]
    crossing: cython.int[::1]
    twin: cython.int[::1]
    lowest: cython.int[::1]
    parts_begin: cython.int[::1]
    parts_end: cython.int[::1]
    part: cython.int[::1]
    part_merged: cython.int[::1]
    entries: cython.int

    weight: cython.longlong[::1]  # per line
    total_weight: cython.longlong  # as a budget, no limit
    # Per entry: the exact cost of its piece with no traces, the branch that gives it, whether the
    # proof needs it, and the first record of each list (bounds falling, solutions rising).
    plain_cost: cython.longlong[::1]
    plain_branch: cython.int[::1]
    plain_in_proof: cython.int[::1]
    bounds: cython.int[::1]
    solutions: cython.int[::1]
    entry_capacity: cython.int

    # These three grow on demand; `stores` holds the arrays behind them.
    records: cython.longlong[::1]
    frames: cython.longlong[::1]
    waiting: cython.longlong[::1]
    stores: list[MutableSequence[int]]
    records_end: cython.Py_ssize_t
    waiting_end: cython.Py_ssize_t
    cells_allowed: cython.Py_ssize_t
    work: cython.longlong
    proof: bytearray

    # What `_take_branch` and `_enter_part` found.
    cut_place: cython.int
    cut_deletes: cython.bint
    branch_row_trace: cython.longlong
    branch_column_trace: cython.longlong
    part_row_trace: cython.longlong
    part_column_trace: cython.longlong

    def __init__(self) -> None:
        self.entry_capacity = -1
        self.stores = [wide_integers(INITIAL_CELLS, cython.compiled) for _ in range(3)]
        self.records, self.frames, self.waiting = self.stores

    def solve(
        self, pieces: Pieces, weights: Sequence[int], total_weight: int, limits: Limits
    ) -> bool:
        """Find the cost of each component; False if the deadline or the memory cap came first."""
        entry: cython.int
        self._load(pieces)
        self.weight = weights
        self.total_weight = total_weight
        self.cells_allowed = limits.memory // 8
        try:
            for entry in range(self.entries):
                if self._is_component(entry) and not self._search(entry, limits):
                    return False
        except MemoryError:
            return False
        return True

    def deleted_lines(self) -> tuple[list[int], int]:
        """A feedback vertex set and a lower bound. An unsolved piece just loses its last line."""
        deleted: list[int] = []
        lower_bound: cython.longlong = 0
        entry: cython.int
        record: cython.Py_ssize_t
        self._wait_for_components()
        while self.waiting_end:
            self.waiting_end -= WAITING
            state: cython.Py_ssize_t = self.waiting_end
            entry = cython.cast(cython.int, self.waiting[state + ENTRY])
            row_trace: cython.longlong = self.waiting[state + ROW_TRACE]
            column_trace: cython.longlong = self.waiting[state + COLUMN_TRACE]
            solved: cython.bint = self.plain_cost[entry] != UNKNOWN
            counted: cython.bint = self.waiting[state + VALUE] != 0
            branch: cython.int = self.plain_branch[entry] if solved else 0
            if solved and not counted:
                lower_bound += self.plain_cost[entry]
            if row_trace or column_trace:
                record = self._solution(entry, row_trace, column_trace, self.total_weight)
                row_trace = self.records[record + ROW_TRACE]
                column_trace = self.records[record + COLUMN_TRACE]
                branch = self.records[record + LINK] & NOTE
            self._take_branch(entry, row_trace, column_trace, branch)
            if self.cut_deletes:
                deleted.append(self.crossing[self.twin[self.cut_place]])
            k: cython.int
            for k in range(self.parts_begin[self.cut_place], self.parts_end[self.cut_place]):
                if self._enter_part(k):
                    self._wait(self.part[k], self.part_row_trace, self.part_column_trace, solved)
        return deleted, lower_bound

    def claims(self) -> bytes:
        """The bounds that the answer rests on, in the form of docs/certificates.md."""
        entry: cython.int
        record: cython.Py_ssize_t
        for entry in range(self.entries):
            self.plain_in_proof[entry] = self._is_component(entry) and self.plain_cost[entry] > 0
        # Parts come before their piece, so one pass backwards reaches all that is needed.
        for entry in range(self.entries - 1, -1, -1):
            if self.plain_in_proof[entry]:
                self._mark_support(entry, 0, 0)
            record = self.bounds[entry]
            while record:
                if self.records[record + LINK] & NOTE == IN_PROOF:
                    self._mark_support(
                        entry, self.records[record + ROW_TRACE], self.records[record + COLUMN_TRACE]
                    )
                record = self.records[record + LINK] >> 8
        self.proof = bytearray()
        previous: cython.int = 0
        for entry in range(self.entries):
            if self.plain_in_proof[entry]:
                self._write_claim(entry, previous, 0, 0, self.plain_cost[entry])
                previous = entry
            record = self.bounds[entry]
            while record:
                if self.records[record + LINK] & NOTE == IN_PROOF:
                    self._write_claim(
                        entry,
                        previous,
                        self.records[record + ROW_TRACE],
                        self.records[record + COLUMN_TRACE],
                        self.records[record + VALUE]
                        - self.plain_in_proof[entry] * self.plain_cost[entry],
                    )
                    previous = entry
                record = self.records[record + LINK] >> 8
        return bytes(self.proof)

    # The search.

    @cython.cfunc
    def _search(self, component: cython.int, limits: Limits) -> cython.bint:
        """Work on the top frame until it needs a part solved, or is done itself.

        A finished frame leaves its cost if that is within its budget, else a bound above it.
        """
        top: cython.Py_ssize_t = 0
        self._open(top, component, 0, 0, 0, self.total_weight)
        while top >= 0:
            if self.work > POLL_INTERVAL:
                self.work = 0
                if limits.expired():
                    return False
            entry: cython.int = self._add_up_parts(top)
            if entry != UNKNOWN:
                top += FRAME
                self._open(top, entry, 0, 0, 0, self.total_weight)
                continue
            slack: cython.longlong = self._branch_budget(top) - self.frames[top + TOTAL]
            if slack >= 0 and self.waiting_end > self.frames[top + WAITING_BASE]:
                if self._open_waiting(top + FRAME, slack):
                    top += FRAME
                continue
            self.waiting_end = self.frames[top + WAITING_BASE]
            if (
                self.frames[top + BRANCH] == 0
                and self.frames[top + TOTAL] > self.frames[top + VALUE]
            ):
                self.frames[top + FIRST_COST] = self.frames[top + TOTAL]
                self._start_branch(top, 1)
                continue
            rise: cython.longlong = self._close(top)
            top -= FRAME
            if top >= 0:
                self.frames[top + TOTAL] += rise
        return True

    @cython.cfunc
    @cython.inline
    def _open(
        self,
        frame: cython.Py_ssize_t,
        entry: cython.int,
        row_trace: cython.longlong,
        column_trace: cython.longlong,
        bound: cython.longlong,
        budget: cython.longlong,
    ) -> cython.void:
        if frame + FRAME > len(self.frames):
            self._grow(1)
        self.frames[frame + VALUE] = bound
        self.frames[frame + ROW_TRACE] = row_trace
        self.frames[frame + COLUMN_TRACE] = column_trace
        self.frames[frame + ENTRY] = entry
        self.frames[frame + BUDGET] = budget
        self.frames[frame + WAITING_BASE] = self.waiting_end
        self._start_branch(frame, 0)

    @cython.cfunc
    @cython.inline
    def _open_waiting(self, frame: cython.Py_ssize_t, slack: cython.longlong) -> cython.bint:
        """Open the last waiting state, unless a stored solution already meets its bound."""
        self.waiting_end -= WAITING
        state: cython.Py_ssize_t = self.waiting_end
        entry: cython.int = cython.cast(cython.int, self.waiting[state + ENTRY])
        bound: cython.longlong = self.waiting[state + VALUE]
        row_trace: cython.longlong = self.waiting[state + ROW_TRACE]
        column_trace: cython.longlong = self.waiting[state + COLUMN_TRACE]
        if self._solution(entry, row_trace, column_trace, bound):
            return False
        budget: cython.longlong = bound + slack
        record: cython.Py_ssize_t = self._bound(entry, row_trace, column_trace)
        if record and self.records[record + LINK] & NOTE >= MAX_FAILURES:
            budget = self.total_weight
        self._open(frame, entry, row_trace, column_trace, bound, budget)
        return True

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _start_branch(self, frame: cython.Py_ssize_t, branch: cython.int) -> cython.void:
        self.frames[frame + BRANCH] = branch
        self.frames[frame + NEXT_PART] = UNKNOWN

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _branch_budget(self, frame: cython.Py_ssize_t) -> cython.longlong:
        if self.frames[frame + BRANCH] == 0:
            return self.frames[frame + BUDGET]
        return min(self.frames[frame + BUDGET], self.frames[frame + FIRST_COST] - 1)

    @cython.cfunc
    @cython.inline
    def _add_up_parts(self, frame: cython.Py_ssize_t) -> cython.int:
        """Sum the branch's known bounds, or stop at a part with no plain cost yet and name it."""
        self._take_branch(
            cython.cast(cython.int, self.frames[frame + ENTRY]),
            self.frames[frame + ROW_TRACE],
            self.frames[frame + COLUMN_TRACE],
            cython.cast(cython.int, self.frames[frame + BRANCH]),
        )
        place: cython.int = self.cut_place
        k: cython.int
        if self.frames[frame + NEXT_PART] == UNKNOWN:
            self.frames[frame + NEXT_PART] = self.parts_begin[place]
            self.frames[frame + TOTAL] = (
                self.weight[self.crossing[self.twin[place]]] if self.cut_deletes else 0
            )
        self.work += 1
        for k in range(self.frames[frame + NEXT_PART], self.parts_end[place]):
            self.work += 1
            if self.part_merged[k] <= self.crossing[place]:
                continue
            entry: cython.int = self.part[k]
            bound: cython.longlong = self.plain_cost[entry]
            if bound == UNKNOWN:
                self.frames[frame + NEXT_PART] = k
                return entry
            self._enter_part(k)
            if self.part_row_trace or self.part_column_trace:
                record: cython.Py_ssize_t = self._bound(
                    entry, self.part_row_trace, self.part_column_trace
                )
                if record:
                    bound = self.records[record + VALUE]
                self._wait(entry, self.part_row_trace, self.part_column_trace, bound)
            self.frames[frame + TOTAL] += bound
        self.frames[frame + NEXT_PART] = self.parts_end[place]
        return UNKNOWN

    @cython.cfunc
    @cython.inline
    def _close(self, frame: cython.Py_ssize_t) -> cython.longlong:
        """Store what the frame found, and say by how much that raises its parent's sum."""
        entry: cython.int = cython.cast(cython.int, self.frames[frame + ENTRY])
        row_trace: cython.longlong = self.frames[frame + ROW_TRACE]
        column_trace: cython.longlong = self.frames[frame + COLUMN_TRACE]
        cost: cython.longlong = self.frames[frame + TOTAL]
        branch: cython.int = cython.cast(cython.int, self.frames[frame + BRANCH])
        if branch and self.frames[frame + FIRST_COST] <= cost:
            cost = self.frames[frame + FIRST_COST]
            branch = 0
        if not (row_trace or column_trace):
            self.plain_cost[entry] = cost
            self.plain_branch[entry] = branch
            return 0
        if cost <= self.frames[frame + BUDGET]:
            self._add_solution(entry, row_trace, column_trace, cost, branch)
        if cost > self.frames[frame + VALUE]:
            self._add_bound(entry, row_trace, column_trace, cost)
        return cost - self.frames[frame + VALUE]

    # The recurrence itself.

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _take_branch(
        self,
        entry: cython.int,
        row_trace: cython.longlong,
        column_trace: cython.longlong,
        branch: cython.int,
    ) -> cython.void:
        """Which line the branch decides, whether it deletes it, and the traces after that."""
        self.branch_row_trace = row_trace
        self.branch_column_trace = column_trace
        if row_trace and column_trace:
            self.cut_place = self.twin[entry] if branch else entry
            self.cut_deletes = True
            return
        on_row: cython.bint = column_trace != 0 or (row_trace == 0 and self._row_first(entry))
        place: cython.int = entry if on_row else self.twin[entry]
        self.cut_place = place
        self.cut_deletes = branch == 0
        if branch:
            length: cython.int = place - self.line_start[self.crossing[self.twin[place]]] + 1
            if on_row:
                self.branch_row_trace = cython.cast(cython.longlong, place) << 32 | length
            else:
                self.branch_column_trace = cython.cast(cython.longlong, place) << 32 | length

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _row_first(self, entry: cython.int) -> cython.bint:
        """With no traces either line may go first. Deciding a hub early sums its parts once."""
        place: cython.int = self.twin[entry]
        return (
            self.parts_end[entry] - self.parts_begin[entry]
            > self.parts_end[place] - self.parts_begin[place] + 8
        )

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _enter_part(self, slot: cython.int) -> cython.bint:
        """Narrow the branch's traces to a part. False if the slot holds no part of this branch."""
        if self.part_merged[slot] <= self.crossing[self.cut_place]:
            return False
        entry: cython.int = self.part[slot]
        row_trace: cython.longlong = self._narrow(self.branch_row_trace, entry)
        column_trace: cython.longlong = self._narrow(self.branch_column_trace, self.twin[entry])
        # A single kept neighbour with a single edge into the part closes no cycle there.
        if (row_trace & LENGTH) + (column_trace & LENGTH) == 1:
            row_trace = column_trace = 0
        self.part_row_trace = row_trace
        self.part_column_trace = column_trace
        return True

    # Traces.

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _narrow(self, trace: cython.longlong, place: cython.int) -> cython.longlong:
        """The stretch of a trace between a piece's first and last line; none without the last."""
        if trace == 0:
            return 0
        last: cython.int = trace >> 32
        first: cython.int = last - (trace & LENGTH) + 1
        last = self._last_up_to(self.crossing[place], first, last)
        if last < first or self.crossing[last] != self.crossing[place]:
            return 0
        if self.crossing[first] < self.lowest[place]:
            first = self._last_up_to(self.lowest[place] - 1, first, last) + 1
        return cython.cast(cython.longlong, last) << 32 | (last - first + 1)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _last_up_to(self, line: cython.int, first: cython.int, last: cython.int) -> cython.int:
        """The last of these places whose crossing is at most `line`, or `first` - 1."""
        step: cython.int = 1
        above: cython.int = last + 1
        while last >= first and self.crossing[last] > line:
            above = last
            last -= step
            step *= 2
        last = max(last, first - 1)
        while above - last > 1:
            middle: cython.int = last + ((above - last) >> 1)
            if self.crossing[middle] > line:
                above = middle
            else:
                last = middle
        return last

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _within(self, small: cython.longlong, large: cython.longlong) -> cython.bint:
        """Containment of two traces on one piece.

        With no Γ, two lines that share a crossing are nested from there on. So `large` needs
        only the first line of `small`, and at least as many lines after it.
        """
        length: cython.int = small & LENGTH
        if length == 0 or small == large:
            return True
        if length > large & LENGTH:
            return False
        wanted: cython.int = self.crossing[(small >> 32) - length + 1]
        first: cython.int = (large >> 32) - (large & LENGTH) + 1
        if self.crossing[first] > wanted:
            return False
        last: cython.int = self._last_up_to(wanted, first, (large >> 32) - length + 1)
        return self.crossing[last] == wanted

    # The table.

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _bound(
        self, entry: cython.int, row_trace: cython.longlong, column_trace: cython.longlong
    ) -> cython.Py_ssize_t:
        """The best bound that holds for these traces, or 0 if only the plain cost does."""
        record: cython.Py_ssize_t = self.bounds[entry]
        while record:
            self.work += 1
            if self._within(self.records[record + ROW_TRACE], row_trace) and self._within(
                self.records[record + COLUMN_TRACE], column_trace
            ):
                break
            record = self.records[record + LINK] >> 8
        return record

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _solution(
        self,
        entry: cython.int,
        row_trace: cython.longlong,
        column_trace: cython.longlong,
        most: cython.longlong,
    ) -> cython.Py_ssize_t:
        """The cheapest solution that serves these traces, or 0 if none costs at most `most`."""
        record: cython.Py_ssize_t = self.solutions[entry]
        while record and self.records[record + VALUE] <= most:
            self.work += 1
            if self._within(row_trace, self.records[record + ROW_TRACE]) and self._within(
                column_trace, self.records[record + COLUMN_TRACE]
            ):
                return record
            record = self.records[record + LINK] >> 8
        return 0

    @cython.cfunc
    def _add_solution(
        self,
        entry: cython.int,
        row_trace: cython.longlong,
        column_trace: cython.longlong,
        cost: cython.longlong,
        branch: cython.int,
    ) -> cython.void:
        before: cython.Py_ssize_t = 0
        after: cython.Py_ssize_t = self.solutions[entry]
        while after and self.records[after + VALUE] < cost:
            before = after
            after = self.records[after + LINK] >> 8
        record: cython.Py_ssize_t = self._new_record()
        self._fill(record, cost, row_trace, column_trace, after << 8 | branch)
        if before:
            self._link(before, record)
        else:
            self.solutions[entry] = record

    @cython.cfunc
    def _add_bound(
        self,
        entry: cython.int,
        row_trace: cython.longlong,
        column_trace: cython.longlong,
        bound: cython.longlong,
    ) -> cython.void:
        """Insert a bound, in place of the same state's earlier one."""
        before: cython.Py_ssize_t = 0
        after: cython.Py_ssize_t = self.bounds[entry]
        while after and self.records[after + VALUE] > bound:
            before = after
            after = self.records[after + LINK] >> 8
        previous: cython.Py_ssize_t = 0
        record: cython.Py_ssize_t = after
        while record and not (
            self.records[record + ROW_TRACE] == row_trace
            and self.records[record + COLUMN_TRACE] == column_trace
        ):
            previous = record
            record = self.records[record + LINK] >> 8
        failures: cython.int = 1
        if record:
            failures += self.records[record + LINK] & NOTE
            if previous:
                self._link(previous, self.records[record + LINK] >> 8)
            else:
                after = self.records[record + LINK] >> 8
        else:
            record = self._new_record()
        self._fill(record, bound, row_trace, column_trace, after << 8 | min(failures, MAX_FAILURES))
        if before:
            self._link(before, record)
        else:
            self.bounds[entry] = record

    @cython.cfunc
    @cython.inline
    def _new_record(self) -> cython.Py_ssize_t:
        if self.records_end + RECORD > len(self.records):
            self._grow(0)
        self.records_end += RECORD
        return self.records_end - RECORD

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _fill(
        self,
        record: cython.Py_ssize_t,
        value: cython.longlong,
        row_trace: cython.longlong,
        column_trace: cython.longlong,
        link: cython.longlong,
    ) -> cython.void:
        self.records[record + VALUE] = value
        self.records[record + ROW_TRACE] = row_trace
        self.records[record + COLUMN_TRACE] = column_trace
        self.records[record + LINK] = link

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _link(self, record: cython.Py_ssize_t, following: cython.Py_ssize_t) -> cython.void:
        self.records[record + LINK] = following << 8 | self.records[record + LINK] & NOTE

    # The proof.

    @cython.cfunc
    @cython.exceptval(check=False)
    def _mark_support(
        self, entry: cython.int, row_trace: cython.longlong, column_trace: cython.longlong
    ) -> cython.void:
        branch: cython.int
        k: cython.int
        for branch in range(2):
            self._take_branch(entry, row_trace, column_trace, branch)
            for k in range(self.parts_begin[self.cut_place], self.parts_end[self.cut_place]):
                if self._enter_part(k):
                    part: cython.int = self.part[k]
                    record: cython.Py_ssize_t = self._bound(
                        part, self.part_row_trace, self.part_column_trace
                    )
                    if record:
                        self.records[record + LINK] |= IN_PROOF
                    elif self.plain_cost[part] > 0:
                        self.plain_in_proof[part] = True

    @cython.cfunc
    def _write_claim(
        self,
        entry: cython.int,
        previous: cython.int,
        row_trace: cython.longlong,
        column_trace: cython.longlong,
        bound: cython.longlong,
    ) -> cython.void:
        self._take_branch(entry, row_trace, column_trace, 0)
        kind: cython.int = (row_trace != 0) + 2 * (column_trace != 0)
        if kind == 0 and self.cut_place == entry:
            kind = 4
        self._write(cython.cast(cython.longlong, entry - previous) * 5 + kind)
        self._write_trace(row_trace, entry)
        self._write_trace(column_trace, self.twin[entry])
        self._write(bound)

    @cython.cfunc
    def _write_trace(self, trace: cython.longlong, place: cython.int) -> cython.void:
        if trace:
            self._write(self.twin[trace >> 32] - self.twin[place])
            self._write(trace & LENGTH)

    @cython.cfunc
    @cython.inline
    def _write(self, number: cython.longlong) -> cython.void:
        while number > 0x7F:
            self.proof.append(number & 0x7F | 0x80)
            number >>= 7
        self.proof.append(number)

    # Set-up and memory.

    @cython.cfunc
    def _load(self, pieces: Pieces) -> cython.void:
        entry: cython.int
        self.entries, self.line_start, self.crossing, self.twin, self.lowest = pieces[:5]
        self.parts_begin, self.parts_end, self.part, self.part_merged = pieces[5:]
        if self.entries > self.entry_capacity:
            self.entry_capacity = self.entries
            self.plain_cost = wide_integers(self.entries + 1, cython.compiled)
            self.plain_branch, self.plain_in_proof = int32s(2, self.entries)
            self.bounds, self.solutions = int32s(2, self.entries)
        for entry in range(self.entries):
            self.plain_cost[entry] = UNKNOWN
            self.bounds[entry] = self.solutions[entry] = 0
        self.records_end = RECORD
        self.work = 0
        self.waiting_end = 0

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _is_component(self, entry: cython.int) -> cython.bint:
        place: cython.int = self.twin[entry]
        return (
            entry + 1 == self.line_start[self.crossing[place] + 1]
            and place + 1 == self.line_start[self.crossing[entry] + 1]
        )

    @cython.cfunc
    def _wait_for_components(self) -> cython.void:
        entry: cython.int
        self.waiting_end = 0
        self.cells_allowed = 1 << 40
        for entry in range(self.entries):
            if self._is_component(entry):
                self._wait(entry, 0, 0, 0)

    @cython.cfunc
    @cython.inline
    def _wait(
        self,
        entry: cython.int,
        row_trace: cython.longlong,
        column_trace: cython.longlong,
        value: cython.longlong,
    ) -> cython.void:
        state: cython.Py_ssize_t = self.waiting_end
        if state + WAITING > len(self.waiting):
            self._grow(2)
        self.waiting[state + VALUE] = value
        self.waiting[state + ROW_TRACE] = row_trace
        self.waiting[state + COLUMN_TRACE] = column_trace
        self.waiting[state + ENTRY] = entry
        self.waiting_end += WAITING

    @cython.cfunc
    def _grow(self, which: cython.int) -> cython.void:
        store = self.stores[which]
        extra = min(len(store) // 2, 1 << 22)
        if sum(map(len, self.stores)) + extra > min(self.cells_allowed, (1 << 31) - 1):
            raise MemoryError
        # An array cannot be resized while a view of it exists.
        self.records = self.frames = self.waiting = None
        try:
            store.extend(wide_integers(extra, cython.compiled))
        finally:
            self.records, self.frames, self.waiting = self.stores
