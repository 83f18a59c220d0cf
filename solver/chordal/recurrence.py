# cython: boundscheck=False
"""The budgeted recurrence for a minimum feedback vertex set of a Γ-free matrix.

A state is a piece with two *traces*: the columns that the one kept later row has in it, and the
rows that the one kept later column has in it. Each state has two branches, and each branch sums
over the parts that it leaves. docs/algorithm.md has the proof and the cost.

A larger trace never lowers the cost. So each piece keeps two sorted lists of records: *bounds*,
which hold for all larger traces too, and *solutions*, which serve all smaller ones. The table and
the search share a module so that the compiler can inline the one into the other. The layout of
the arrays is in recurrence.pxd.
"""

from __future__ import annotations

from collections.abc import Sequence
from types import SimpleNamespace
from typing import Any

import cython

from cyclecut.solver.limits import Limits

from .pieces import Pieces

if not cython.compiled:
    Cost = int
    Trace = int
    Piece = Record = Key = Waiting = Frame = SimpleNamespace
    ByteArray = list[int]
    CostArray = list[int]
    PieceArray = list[SimpleNamespace]
    RecordArray = list[SimpleNamespace]
    KeyArray = list[SimpleNamespace]
    WaitingArray = list[SimpleNamespace]
    FrameArray = list[SimpleNamespace]

# Leaves room for the sum of a few totals.
MAX_TOTAL_WEIGHT = 2 ** int(8 * cython.sizeof(Cost) - 4) if cython.compiled else float("inf")

LENGTH = cython.declare(cython.longlong, 0xFFFFFFFF)  # of a trace
UNKNOWN = cython.declare(cython.int, -1)
# After so many, a state is solved with no budget: that keeps the time polynomial under any weights.
MAX_FAILURES = cython.declare(cython.int, 100)
# Once a piece has been searched so often, it pays to drop the lines outside it from its traces.
CROWDED = cython.declare(cython.int, 16)
# How many of them are dropped at a time; a hub's trace may have many.
MAX_STRAYS = cython.declare(cython.int, 16)
FEW = cython.declare(cython.int, 8)  # parts, neighbours or steps
# An outline is four numbers of 14 bits, each under a guard bit that a borrow would clear.
OUTLINE_FIELD = cython.declare(cython.longlong, 0x3FFF)
OUTLINE_GUARDS = cython.declare(cython.longlong, 0x4000_4000_4000_4000)
POLL_INTERVAL = cython.declare(cython.int, 1 << 17)


@cython.final
@cython.cclass
class Store:
    """The memory behind one array: bytes for compiled code, a list for the interpreter."""

    items: Any
    item_size: cython.Py_ssize_t
    capacity: cython.Py_ssize_t

    def __init__(self, item_size: int) -> None:
        self.items = bytearray() if cython.compiled else []
        self.item_size = item_size
        self.capacity = 0

    @cython.cfunc
    def reserve(self, count: cython.Py_ssize_t) -> cython.p_void:
        """Where the items are, once `count` fit. New ones hold no value yet."""
        self.capacity = max(count, self.capacity, 1)
        if cython.compiled:
            PyByteArray_Resize(self.items, self.capacity * self.item_size)  # type: ignore[name-defined]  # noqa: F821
            return cython.cast(cython.p_void, PyByteArray_AS_STRING(self.items))  # type: ignore[name-defined]  # noqa: F821
        else:  # noqa: RET505 (Cython must not see this branch)
            self.items += [SimpleNamespace() for _ in range(self.capacity - len(self.items))]
            return self.items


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

    weights: CostArray  # per line
    pieces: PieceArray  # per entry
    records: RecordArray  # these four grow on demand
    keys: KeyArray
    frames: FrameArray
    waiting: WaitingArray
    weight_store: Store
    piece_store: Store
    record_store: Store
    key_store: Store
    frame_store: Store
    waiting_store: Store
    records_end: cython.int
    keys_end: cython.int
    unused_block: cython.int[32]  # of keys: the first one of each power of two
    waiting_end: cython.int
    bytes_left: cython.longlong

    total_weight: Cost  # as a budget, no limit
    work: cython.longlong
    proof: ByteArray
    proof_store: Store
    proof_end: cython.Py_ssize_t
    longest_claim: cython.Py_ssize_t  # in bytes

    # What `_take_branch` and `_enter_part` found.
    cut_place: cython.int
    cut_deletes: cython.bint
    branch_row: Trace
    branch_column: Trace
    part_row: Trace
    part_column: Trace

    def __init__(self) -> None:
        self.unused_block = [0] * 32
        self.weight_store = Store(cython.sizeof(Cost))
        self.piece_store = Store(cython.sizeof(Piece))
        self.record_store = Store(cython.sizeof(Record))
        self.key_store = Store(cython.sizeof(Key))
        self.proof_store = Store(1)
        self.frame_store = Store(cython.sizeof(Frame))
        self.waiting_store = Store(cython.sizeof(Waiting))

    def solve(self, pieces: Pieces, weights: Sequence[int], limits: Limits) -> bool:
        """Find the cost of each component; False if the deadline or the memory cap came first."""
        entry: cython.int
        self._load(pieces, weights)
        self.bytes_left = min(limits.memory, 1 << 34)  # which also keeps indices within 31 bits
        try:
            for entry in range(self.entries):
                if self._is_component(entry) and not self._search_plain(entry, limits):
                    return False
        except MemoryError:
            return False
        return True

    def state_cost(
        self, entry: cython.int, row: Trace, column: Trace, budget: Cost, limits: Limits
    ) -> int:
        """After a finished `solve`: a state's cost if within the budget, else a bound above it.

        Past the deadline it is UNKNOWN, and past the memory cap this raises MemoryError.
        """
        self.waiting_end = 0
        if self.pieces[entry].cost == UNKNOWN and not self._search_plain(entry, limits):
            return int(UNKNOWN)
        record: cython.int = self._bound(entry, row, column)
        bound: Cost = self._value(entry, record)
        if (row & LENGTH) + (column & LENGTH) > 1 and bound <= budget:
            self._wait(entry, row, column, record)
            if self._open_waiting(0, budget - bound) and not self._search(limits):
                return int(UNKNOWN)
            bound = self._value(entry, self._bound(entry, row, column))
        return bound

    def deleted_lines(self) -> tuple[list[int], int]:
        """A feedback vertex set and a lower bound. An unsolved piece just loses its last line."""
        deleted: list[int] = []
        lower_bound: Cost = 0
        entry: cython.int
        slot: cython.int
        self.waiting_end = 0
        self.bytes_left = 1 << 34
        for entry in range(self.entries):
            if self._is_component(entry):
                self._wait(entry, 0, 0, 0)
        while self.waiting_end:
            self.waiting_end -= 1
            entry = self.waiting[self.waiting_end].entry
            row: Trace = self.waiting[self.waiting_end].row
            column: Trace = self.waiting[self.waiting_end].column
            solved: cython.bint = self.pieces[entry].cost != UNKNOWN
            branch: cython.int = self.pieces[entry].branch if solved else 0
            # Here `record` only says that the piece lies within one that has been counted.
            if solved and not self.waiting[self.waiting_end].record:
                lower_bound += self.pieces[entry].cost
            if row or column:
                record: cython.int = self._solution(entry, row, column, self.total_weight)
                row = self.records[record].row
                column = self.records[record].column
                branch = self.records[record].branch
            self._take_branch(entry, row, column, branch)
            if self.cut_deletes:
                deleted.append(self._cut_line())
            for slot in range(self.parts_begin[self.cut_place], self.parts_end[self.cut_place]):
                if self._enter_part(slot, True):
                    self._wait(self.part[slot], self.part_row, self.part_column, solved)
        return deleted, lower_bound

    def claims(self) -> bytes:
        """The bounds that the answer rests on, in the form of docs/certificates.md."""
        entry: cython.int
        key: cython.int
        record: cython.int
        for entry in range(self.entries):
            self.pieces[entry].in_proof = self._is_component(entry) and self.pieces[entry].cost > 0
        # Parts come before their piece, so one pass backwards reaches all that is needed.
        for entry in range(self.entries - 1, -1, -1):
            if self.pieces[entry].in_proof:
                self._mark_support(entry, 0, 0)
            for key in range(self.pieces[entry].bounds, self._bounds_end(entry)):
                record = self.keys[key].record
                if self.records[record].in_proof:
                    self._mark_support(entry, self.records[record].row, self.records[record].column)
        self.proof_end = 0
        # Five numbers of up to 35 bits, and a cost.
        self.longest_claim = 26 + int(self.total_weight).bit_length() // 7
        previous: cython.int = 0
        for entry in range(self.entries):
            plain: Cost = 0
            if self.pieces[entry].in_proof:
                plain = self.pieces[entry].cost
                self._write_claim(entry, previous, 0, 0, plain)
                previous = entry
            for key in range(self.pieces[entry].bounds, self._bounds_end(entry)):
                record = self.keys[key].record
                if self.records[record].in_proof:
                    row: Trace = self.records[record].row
                    column: Trace = self.records[record].column
                    excess: Cost = self.records[record].value - plain
                    self._write_claim(entry, previous, row, column, excess)
                    previous = entry
        return bytes(self.proof_store.items[: self.proof_end])

    # The search.

    @cython.cfunc
    def _search_plain(self, entry: cython.int, limits: Limits) -> cython.bint:
        self._open(0, entry, 0, 0, 0, self.total_weight)
        return self._search(limits)

    @cython.cfunc
    def _search(self, limits: Limits) -> cython.bint:
        """Work on the top frame until it needs a part solved, or is done itself.

        A finished frame leaves its cost if that is within its budget, else a bound above it.
        """
        top: cython.int = 0
        while top >= 0:
            if self.work > POLL_INTERVAL:
                self.work = 0
                limits.check()
                if limits.expired():
                    return False
            entry: cython.int = self._add_up_parts(top)
            if entry != UNKNOWN:
                top += 1
                self._open(top, entry, 0, 0, 0, self.total_weight)
                continue
            slack: Cost = self._branch_budget(top) - self.frames[top].total
            if slack >= 0 and self.waiting_end > self.frames[top].waiting_base:
                if self._open_waiting(top + 1, slack):
                    top += 1
                continue
            self.waiting_end = self.frames[top].waiting_base
            if self.frames[top].branch == 0 and self.frames[top].total > self.frames[top].bound:
                self.frames[top].first_total = self.frames[top].total
                self.frames[top].branch = 1
                self.frames[top].next_part = UNKNOWN
                continue
            rise: Cost = self._close(top)
            top -= 1
            if top >= 0:
                self.frames[top].total += rise
        return True

    @cython.cfunc
    @cython.inline
    def _open(
        self,
        frame: cython.int,
        entry: cython.int,
        row: Trace,
        column: Trace,
        bound: Cost,
        budget: Cost,
    ) -> cython.void:
        if frame == self.frame_store.capacity:
            self.frames = cython.cast(FrameArray, self._grow(self.frame_store))
        self.pieces[entry].searches = min(self.pieces[entry].searches + 1, CROWDED)
        self.frames[frame].bound = bound
        self.frames[frame].budget = budget
        self.frames[frame].row = row
        self.frames[frame].column = column
        self.frames[frame].entry = entry
        self.frames[frame].branch = 0
        self.frames[frame].next_part = UNKNOWN
        self.frames[frame].waiting_base = self.waiting_end

    @cython.cfunc
    @cython.inline
    def _open_waiting(self, frame: cython.int, slack: Cost) -> cython.bint:
        """Open the last waiting state, unless a stored solution already meets its bound."""
        self.waiting_end -= 1
        entry: cython.int = self.waiting[self.waiting_end].entry
        record: cython.int = self.waiting[self.waiting_end].record
        bound: Cost = self._value(entry, record)
        row: Trace = self.waiting[self.waiting_end].row
        column: Trace = self.waiting[self.waiting_end].column
        if self._solution(entry, row, column, bound):
            return False
        budget: Cost = bound + slack
        if record and self.records[record].failures >= MAX_FAILURES:
            budget = self.total_weight
        self._open(frame, entry, row, column, bound, budget)
        return True

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _branch_budget(self, frame: cython.int) -> Cost:
        budget: Cost = self.frames[frame].budget
        if self.frames[frame].branch:
            budget = min(budget, self.frames[frame].first_total - 1)
        return budget

    @cython.cfunc
    @cython.inline
    def _add_up_parts(self, frame: cython.int) -> cython.int:
        """Sum the branch's known bounds, or stop at a part with no plain cost yet and name it."""
        self._take_branch(
            self.frames[frame].entry,
            self.frames[frame].row,
            self.frames[frame].column,
            self.frames[frame].branch,
        )
        place: cython.int = self.cut_place
        slot: cython.int
        if self.frames[frame].next_part == UNKNOWN:
            self.frames[frame].next_part = self.parts_begin[place]
            self.frames[frame].total = self.weights[self._cut_line()] if self.cut_deletes else 0
        self.work += 1
        for slot in range(self.frames[frame].next_part, self.parts_end[place]):
            self.work += 1
            if self.part_merged[slot] <= self.crossing[place]:
                continue
            entry: cython.int = self.part[slot]
            bound: Cost = self.pieces[entry].cost
            if bound == UNKNOWN:
                self.frames[frame].next_part = slot
                return entry
            self._enter_part(slot, self.pieces[entry].searches == CROWDED)
            if self.part_row or self.part_column:
                record: cython.int = self._bound(entry, self.part_row, self.part_column)
                if record:
                    bound = self.records[record].value
                self._wait(entry, self.part_row, self.part_column, record)
            self.frames[frame].total += bound
        self.frames[frame].next_part = self.parts_end[place]
        return UNKNOWN

    @cython.cfunc
    @cython.inline
    def _close(self, frame: cython.int) -> Cost:
        """Store what the frame found, and say by how much that raises its parent's sum."""
        entry: cython.int = self.frames[frame].entry
        row: Trace = self.frames[frame].row
        column: Trace = self.frames[frame].column
        cost: Cost = self.frames[frame].total
        branch: cython.int = self.frames[frame].branch
        if branch and self.frames[frame].first_total <= cost:
            cost = self.frames[frame].first_total
            branch = 0
        if not (row or column):
            self.pieces[entry].cost = cost
            self.pieces[entry].branch = branch
            return 0
        if cost <= self.frames[frame].budget:
            self._add_solution(entry, row, column, cost, branch)
        rise: Cost = cost - self.frames[frame].bound
        if rise > 0:
            self._add_bound(entry, row, column, cost)
        return rise

    # The recurrence itself.

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _take_branch(
        self, entry: cython.int, row: Trace, column: Trace, branch: cython.int
    ) -> cython.void:
        """Which line the branch decides, whether it deletes it, and the traces after that."""
        self.branch_row = row
        self.branch_column = column
        if row and column:
            self.cut_place = self.twin[entry] if branch else entry
            self.cut_deletes = True
            return
        on_row: cython.bint = column != 0 or (row == 0 and self._row_first(entry))
        self.cut_place = entry if on_row else self.twin[entry]
        self.cut_deletes = branch == 0
        if branch:
            kept: Trace = self._trace(self.line_start[self._cut_line()], self.cut_place)
            if on_row:
                self.branch_row = kept
            else:
                self.branch_column = kept

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _cut_line(self) -> cython.int:
        return self.crossing[self.twin[self.cut_place]]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _row_first(self, entry: cython.int) -> cython.bint:
        """With no traces either line may go first; it is the column unless the row gains much.

        A hub that is decided early sums its parts once. In a dense piece, the shorter line leaves
        fewer distinct traces.
        """
        place: cython.int = self.twin[entry]
        more_parts: cython.int = self.parts_end[entry] - self.parts_begin[entry]
        more_parts -= self.parts_end[place] - self.parts_begin[place]
        if abs(more_parts) > FEW:
            return more_parts > 0
        row_length: cython.int = entry - self.line_start[self.crossing[place]]
        return FEW < row_length < place - self.line_start[self.crossing[entry]]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _enter_part(self, slot: cython.int, drop_strays: cython.bint) -> cython.bint:
        """Narrow the branch's traces to a part. False if the slot holds no part of this branch."""
        if self.part_merged[slot] <= self.crossing[self.cut_place]:
            return False
        entry: cython.int = self.part[slot]
        self.part_row = self._narrow(self.branch_row, entry)
        self.part_column = self._narrow(self.branch_column, self.twin[entry])
        if drop_strays:
            self.part_row = self._without_strays(self.part_row, entry)
            self.part_column = self._without_strays(self.part_column, self.twin[entry])
        # A single kept neighbour with a single edge into the part closes no cycle there.
        if (self.part_row & LENGTH) + (self.part_column & LENGTH) == 1:
            self.part_row = self.part_column = 0
        return True

    # Traces.

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _narrow(self, trace: Trace, place: cython.int) -> Trace:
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
        narrowed: Trace = self._trace(first, last)
        return narrowed

    @cython.cfunc
    @cython.exceptval(check=False)
    def _without_strays(self, trace: Trace, place: cython.int) -> Trace:
        """Left in, lines from outside the piece tell equal traces apart."""
        if trace == 0:
            return 0
        last: cython.int = trace >> 32
        first: cython.int = last - (trace & LENGTH) + 1
        end: cython.int = min(last, first + MAX_STRAYS)
        while first < end and not self._in_piece(self.twin[first], place):
            first += 1
        narrowed: Trace = self._trace(first, last)
        return narrowed

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _in_piece(self, start: cython.int, corner: cython.int) -> cython.bint:
        """Whether the line of the place `start`, which lies past a piece, may run through it.

        Steps to the last neighbour within the piece's bounds end at its component's last entry.
        After a few, the answer is yes.
        """
        limit: cython.int = self.crossing[self.twin[corner]]
        next_limit: cython.int = self.crossing[corner]
        line: cython.int = self.crossing[self.twin[start]]
        first: cython.int = self.line_start[line]
        place: cython.int = self._last_up_to(limit, first, start)
        _step: cython.int
        for _step in range(FEW):
            if place < first:
                return False
            line = self.crossing[place]
            if line == limit:
                break
            limit, next_limit = next_limit, limit
            first = self.twin[place] + 1
            place = self._last_up_to(limit, first, self.line_start[line + 1] - 1)
        return True

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _trace(self, first: Trace, last: Trace) -> Trace:
        return last << 32 | (last - first + 1)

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
    def _both_within(
        self, row: Trace, large_row: Trace, column: Trace, large_column: Trace
    ) -> cython.bint:
        # Lengths settle most cases without a look at the matrix.
        if (row & LENGTH > large_row & LENGTH) | (column & LENGTH > large_column & LENGTH):
            return False
        return self._within(row, large_row) and self._within(column, large_column)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _within(self, small: Trace, large: Trace) -> cython.bint:
        """Whether a trace lies within one on the same piece that is at least as long.

        With no Γ, two lines that share a crossing are nested from there on. So `large` needs
        only the first line of `small`, and at least as many lines after it.
        """
        length: cython.int = small & LENGTH
        if length == 0 or small == large:
            return True
        wanted: cython.int = self.crossing[(small >> 32) - length + 1]
        first: cython.int = (large >> 32) - (large & LENGTH) + 1
        if self.crossing[first] > wanted:
            return False
        last: cython.int = self._last_up_to(wanted, first, (large >> 32) - length + 1)
        return self.crossing[last] == wanted

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _outline(self, entry: cython.int, row: Trace, column: Trace) -> cython.longlong:
        """The length and the reach of each trace. None of them is less for larger traces."""
        return self._extent(row, entry) << 32 | self._extent(column, self.twin[entry])

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _extent(self, trace: Trace, place: cython.int) -> cython.longlong:
        if trace == 0:
            return 0
        length: cython.longlong = trace & LENGTH
        reach: cython.longlong = self.crossing[place] - self.crossing[(trace >> 32) - length + 1]
        return min(length, OUTLINE_FIELD) << 16 | min(reach, OUTLINE_FIELD)

    # The table.

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _bound(self, entry: cython.int, row: Trace, column: Trace) -> cython.int:
        """The best bound that holds for these traces, or 0 if only the plain cost does."""
        if not self.pieces[entry].bound_count:
            return 0
        self.work += self.pieces[entry].bound_count
        outline: cython.longlong = self._outline(entry, row, column) | OUTLINE_GUARDS
        key: cython.int
        for key in range(self.pieces[entry].bounds, self._bounds_end(entry)):
            if (outline - self.keys[key].outline) & OUTLINE_GUARDS == OUTLINE_GUARDS:
                record: cython.int = self.keys[key].record
                if self._both_within(
                    self.records[record].row, row, self.records[record].column, column
                ):
                    return record
        return 0

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _bounds_end(self, entry: cython.int) -> cython.int:
        end: cython.int = self.pieces[entry].bounds + self.pieces[entry].bound_count
        return end

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _value(self, entry: cython.int, record: cython.int) -> Cost:
        value: Cost = self.records[record].value if record else self.pieces[entry].cost
        return value

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _solution(self, entry: cython.int, row: Trace, column: Trace, most: Cost) -> cython.int:
        """The cheapest solution that serves these traces, or 0 if none costs at most `most`."""
        record: cython.int = self.pieces[entry].solutions
        while record and self.records[record].value <= most:
            if self._both_within(
                row, self.records[record].row, column, self.records[record].column
            ):
                return record
            self.work += 1
            record = self.records[record].next
        return 0

    @cython.cfunc
    def _add_solution(
        self, entry: cython.int, row: Trace, column: Trace, cost: Cost, branch: cython.int
    ) -> cython.void:
        before: cython.int = 0
        after: cython.int = self.pieces[entry].solutions
        while after and self.records[after].value < cost:
            before = after
            after = self.records[after].next
        record: cython.int = self._new_record(row, column)
        self.records[record].value = cost
        self.records[record].branch = branch
        self.records[record].next = after
        if before:
            self.records[before].next = record
        else:
            self.pieces[entry].solutions = record

    @cython.cfunc
    def _add_bound(self, entry: cython.int, row: Trace, column: Trace, bound: Cost) -> cython.void:
        """Insert a bound, in place of the same state's earlier one."""
        outline: cython.longlong = self._outline(entry, row, column)
        key: cython.int
        record: cython.int
        for key in range(self.pieces[entry].bounds, self._bounds_end(entry)):
            record = self.keys[key].record
            if self.keys[key].outline == outline and self._has_traces(record, row, column):
                break
        else:
            record = self._new_record(row, column)
            key = self._new_key(entry)
        self.records[record].value = bound
        self.records[record].failures = min(self.records[record].failures + 1, MAX_FAILURES)
        first: cython.int = self.pieces[entry].bounds
        above: cython.int = key
        while first < above:
            middle: cython.int = first + ((above - first) >> 1)
            if self.records[self.keys[middle].record].value > bound:
                first = middle + 1
            else:
                above = middle
        while key > first:
            self._move_key(key - 1, key)
            key -= 1
        self.keys[key].outline = outline
        self.keys[key].record = record

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _has_traces(self, record: cython.int, row: Trace, column: Trace) -> cython.bint:
        own_row: Trace = self.records[record].row
        own_column: Trace = self.records[record].column
        if ((own_row ^ row) | (own_column ^ column)) & LENGTH:
            return False
        return self._both_within(own_row, row, own_column, column)

    @cython.cfunc
    @cython.inline
    def _new_key(self, entry: cython.int) -> cython.int:
        """Add a key after the piece's others, which move to a larger block if theirs is full."""
        count: cython.int = self.pieces[entry].bound_count
        if count & (count - 1) == 0:
            power: cython.int = 0
            while 1 << power <= count:
                power += 1
            block: cython.int = self.unused_block[power]
            if block:
                self.unused_block[power] = self.keys[block].record
            else:
                block = self.keys_end
                while block + (1 << power) > self.key_store.capacity:
                    self.keys = cython.cast(KeyArray, self._grow(self.key_store))
                self.keys_end += 1 << power
            if count:
                old: cython.int = self.pieces[entry].bounds
                offset: cython.int
                for offset in range(count):
                    self._move_key(old + offset, block + offset)
                self.keys[old].record = self.unused_block[power - 1]
                self.unused_block[power - 1] = old
            self.pieces[entry].bounds = block
        self.pieces[entry].bound_count += 1
        return self._bounds_end(entry) - 1

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _move_key(self, source: cython.int, target: cython.int) -> cython.void:
        self.keys[target].outline = self.keys[source].outline
        self.keys[target].record = self.keys[source].record

    @cython.cfunc
    @cython.inline
    def _new_record(self, row: Trace, column: Trace) -> cython.int:
        record: cython.int = self.records_end
        if record >= self.record_store.capacity:
            self.records = cython.cast(RecordArray, self._grow(self.record_store))
        self.records_end += 1
        self.records[record].row = row
        self.records[record].column = column
        self.records[record].failures = self.records[record].in_proof = 0
        return record

    # The proof.

    @cython.cfunc
    @cython.exceptval(check=False)
    def _mark_support(self, entry: cython.int, row: Trace, column: Trace) -> cython.void:
        branch: cython.int
        slot: cython.int
        for branch in range(2):
            self._take_branch(entry, row, column, branch)
            for slot in range(self.parts_begin[self.cut_place], self.parts_end[self.cut_place]):
                if self._enter_part(slot, False):
                    part: cython.int = self.part[slot]
                    record: cython.int = self._bound(part, self.part_row, self.part_column)
                    if record:
                        self.records[record].in_proof = True
                    elif self.pieces[part].cost > 0:
                        self.pieces[part].in_proof = True

    @cython.cfunc
    def _write_claim(
        self, entry: cython.int, previous: cython.int, row: Trace, column: Trace, bound: Cost
    ) -> cython.void:
        if self.proof_end + self.longest_claim > self.proof_store.capacity:
            room: cython.Py_ssize_t = self.proof_end * 3 // 2 + self.longest_claim
            self.proof = cython.cast(ByteArray, self.proof_store.reserve(room))
        kind: cython.longlong = (row != 0) + 2 * (column != 0)
        if kind == 0 and self._row_first(entry):
            kind = 4
        self._write(cython.cast(cython.longlong, entry - previous) * 5 + kind)
        self._write_trace(row, entry)
        self._write_trace(column, self.twin[entry])
        self._write(bound)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _write_trace(self, trace: Trace, place: cython.int) -> cython.void:
        if trace:
            self._write(self.twin[trace >> 32] - self.twin[place])
            self._write(trace & LENGTH)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _write(self, number: Cost) -> cython.void:
        while number > 0x7F:
            self.proof[self.proof_end] = number & 0x7F | 0x80
            self.proof_end += 1
            number >>= 7
        self.proof[self.proof_end] = number
        self.proof_end += 1

    # Set-up and memory.

    @cython.cfunc
    def _load(self, pieces: Pieces, weights: Sequence[int]) -> cython.void:
        index: cython.int
        self.entries, self.line_start, self.crossing, self.twin, self.lowest = pieces[:5]
        self.parts_begin, self.parts_end, self.part, self.part_merged = pieces[5:]
        self.weights = cython.cast(CostArray, self.weight_store.reserve(len(weights)))
        self.total_weight = 0
        for index in range(len(weights)):
            self.weights[index] = weights[index]
            self.total_weight += self.weights[index]
        self.pieces = cython.cast(PieceArray, self.piece_store.reserve(self.entries))
        for index in range(self.entries):
            self.pieces[index].cost = UNKNOWN
            self.pieces[index].bounds = self.pieces[index].bound_count = 0
            self.pieces[index].solutions = self.pieces[index].searches = 0
        for index in range(32):
            self.unused_block[index] = 0
        self.records_end = self.keys_end = 1
        self.waiting_end = self.work = 0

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
    @cython.inline
    def _wait(
        self, entry: cython.int, row: Trace, column: Trace, record: cython.int
    ) -> cython.void:
        if self.waiting_end == self.waiting_store.capacity:
            self.waiting = cython.cast(WaitingArray, self._grow(self.waiting_store))
        self.waiting[self.waiting_end].entry = entry
        self.waiting[self.waiting_end].row = row
        self.waiting[self.waiting_end].column = column
        self.waiting[self.waiting_end].record = record
        self.waiting_end += 1

    @cython.cfunc
    def _grow(self, store: Store) -> cython.p_void:
        extra: cython.Py_ssize_t = min(store.capacity // 2 + 64, 1 << 20)
        self.bytes_left -= extra * store.item_size
        if self.bytes_left < 0:
            raise MemoryError
        return store.reserve(store.capacity + extra)
