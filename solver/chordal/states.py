"""The states of the recurrence: how one branches, and how the traces of two compare.

A state is a piece with two *traces*: the columns that the one kept later row has in it, and the
rows that the one kept later column has in it. Either may be missing. docs/algorithm.md has the
proof, and recurrence.py works an example.
"""

from types import SimpleNamespace

import cython

from .pieces import Pieces

if not cython.compiled:
    Trace = int
    State = SimpleNamespace
    Branch = SimpleNamespace

LENGTH = cython.declare(cython.longlong, 0xFFFFFFFF)  # These bits of a trace hold its length.
# A row goes before the column if it has more parts by this many, or is the shorter and this long.
WORTH_A_CHANGE = cython.declare(cython.int, 8)
# At most this many outsiders are dropped from a trace at a time, since a hub's may have very many.
MAX_OUTSIDERS = cython.declare(cython.int, 16)
MAX_STEPS_TO_CORNER = cython.declare(cython.int, 8)
OUTLINE_FIELD = cython.declare(cython.longlong, 0x3FFF)  # An outline's numbers are capped at this.


@cython.final
@cython.cclass
class States:
    """The states of one matrix at a time."""

    # These are the arrays of `Pieces`, which says what each holds.
    line_start: cython.int[::1]
    crossing: cython.int[::1]
    twin: cython.int[::1]
    lowest: cython.int[::1]
    parts_begin: cython.int[::1]
    parts_end: cython.int[::1]
    part: cython.int[::1]
    part_merged: cython.int[::1]
    entries: cython.int

    def load(self, pieces: Pieces) -> None:
        self.entries, self.line_start, self.crossing, self.twin, self.lowest = pieces[:5]
        self.parts_begin, self.parts_end, self.part, self.part_merged = pieces[5:]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def is_component(self, entry: cython.int) -> cython.bint:
        """Whether the entry is the last of its row and of its column, so no piece holds its own."""
        place: cython.int = self.twin[entry]
        return (
            entry + 1 == self.line_start[self.crossing[place] + 1]
            and place + 1 == self.line_start[self.crossing[entry] + 1]
        )

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def row_first(self, entry: cython.int) -> cython.bint:
        """With no traces, either line may be decided first. It is the column by default.

        A line with many more parts goes first, so that they are added up only once. Otherwise, in
        a dense piece, the shorter line goes first, since that leaves fewer distinct traces.
        """
        place: cython.int = self.twin[entry]
        more_parts: cython.int = self.parts_end[entry] - self.parts_begin[entry]
        more_parts -= self.parts_end[place] - self.parts_begin[place]
        if abs(more_parts) > WORTH_A_CHANGE:
            return more_parts > 0
        row_length: cython.int = entry - self.line_start[self.crossing[place]]
        return WORTH_A_CHANGE < row_length < place - self.line_start[self.crossing[entry]]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def branch(self, state: State, choice: cython.int) -> Branch:
        """One of a state's two branches.

        With both traces, choice 0 deletes the last row and choice 1 the last column. Otherwise one
        of those lines is decided: choice 0 deletes it, and choice 1 keeps it as the new trace.
        """
        row: Trace = state.row
        column: Trace = state.column
        on_row: cython.bint = choice == 0
        deletes: cython.bint = True
        if not (row and column):
            on_row = column != 0 or (row == 0 and self.row_first(state.entry))
            deletes = choice == 0
        place: cython.int = state.entry if on_row else self.twin[state.entry]
        line: cython.int = self.crossing[self.twin[place]]
        if not deletes and on_row:
            row = _trace(self.line_start[line], place)
        elif not deletes:
            column = _trace(self.line_start[line], place)
        crossing: cython.int = self.crossing[place]
        return Branch(
            row=row, column=column, line=line, crossing=crossing, place=place, deletes=deletes
        )

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def part_of(self, branch: Branch, slot: cython.int, drop_outsiders: cython.bint) -> State:
        """The part in a slot, with the branch's traces cut down to it."""
        entry: cython.int = self.part[slot]
        row: Trace = _narrow(self, branch.row, entry)
        column: Trace = _narrow(self, branch.column, self.twin[entry])
        if drop_outsiders:
            row = _without_outsiders(self, row, entry)
            column = _without_outsiders(self, column, self.twin[entry])
        if not self.traces_can_close_cycle(State(row=row, column=column, entry=entry)):
            row = column = 0
        return State(row=row, column=column, entry=entry)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def traces_can_close_cycle(self, state: State) -> cython.bint:
        """The kept later lines need two edges into the piece for that."""
        return (state.row & LENGTH) + (state.column & LENGTH) > 1

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def within(
        self, row: Trace, large_row: Trace, column: Trace, large_column: Trace
    ) -> cython.bint:
        """Whether each trace lies within the large one of its kind. All are on the same piece."""
        # Lengths settle most cases without a look at the matrix.
        if (row & LENGTH > large_row & LENGTH) | (column & LENGTH > large_column & LENGTH):
            return False
        return _is_inside(self, row, large_row) and _is_inside(self, column, large_column)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def outline(self, state: State) -> cython.longlong:
        """Four numbers in 16 bits each: the length of each trace, and how far back it reaches.

        If one state's traces lie within another's, none of its four numbers is the greater.
        """
        row: cython.longlong = _extent(self, state.row, state.entry)
        return row << 32 | _extent(self, state.column, self.twin[state.entry])

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def length(self, trace: Trace) -> cython.int:
        return trace & LENGTH

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def last_place(self, trace: Trace) -> cython.int:
        return trace >> 32


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _trace(first: Trace, last: Trace) -> Trace:
    return last << 32 | (last - first + 1)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _narrow(states: States, trace: Trace, place: cython.int) -> Trace:
    """The run of a trace from a piece's first line to its last.

    A later line that touches a piece at all is joined to its last line, so without that it is 0.
    """
    if trace == 0:
        return 0
    last: cython.int = trace >> 32
    first: cython.int = last - (trace & LENGTH) + 1
    last = _last_up_to(states, states.crossing[place], first, last)
    if last < first or states.crossing[last] != states.crossing[place]:
        return 0
    if states.crossing[first] < states.lowest[place]:
        first = _last_up_to(states, states.lowest[place] - 1, first, last) + 1
    narrowed: Trace = _trace(first, last)
    return narrowed


@cython.cfunc
@cython.exceptval(check=False)
def _without_outsiders(states: States, trace: Trace, place: cython.int) -> Trace:
    """A narrowed trace can still start with *outsiders*, lines that belong to other pieces.

    They do not change the cost, but they make equal states look different to the table.
    """
    if trace == 0:
        return 0
    last: cython.int = trace >> 32
    first: cython.int = last - (trace & LENGTH) + 1
    end: cython.int = min(last, first + MAX_OUTSIDERS)
    while first < end and not _may_be_in_piece(states, states.twin[first], place):
        first += 1
    narrowed: Trace = _trace(first, last)
    return narrowed


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _may_be_in_piece(states: States, start: cython.int, corner: cython.int) -> cython.bint:
    """False only if the line of the place `start` is surely outside the piece of `corner`.

    From a line of the piece, stepping to the last neighbour that is not beyond the corner, again
    and again, arrives at the corner. After a few steps the search gives up and answers yes.
    """
    limit: cython.int = states.crossing[states.twin[corner]]
    next_limit: cython.int = states.crossing[corner]
    line: cython.int = states.crossing[states.twin[start]]
    first: cython.int = states.line_start[line]
    place: cython.int = _last_up_to(states, limit, first, start)
    _step: cython.int
    for _step in range(MAX_STEPS_TO_CORNER):
        if place < first:
            return False
        line = states.crossing[place]
        if line == limit:
            break
        limit, next_limit = next_limit, limit
        first = states.twin[place] + 1
        place = _last_up_to(states, limit, first, states.line_start[line + 1] - 1)
    return True


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _last_up_to(
    states: States, line: cython.int, first: cython.int, last: cython.int
) -> cython.int:
    """The last of these places whose crossing is at most `line`, or else `first` - 1.

    It is usually near the end, so the search steps back by growing strides before it bisects.
    """
    step: cython.int = 1
    above: cython.int = last + 1
    while last >= first and states.crossing[last] > line:
        above = last
        last -= step
        step *= 2
    last = max(last, first - 1)
    while above - last > 1:
        middle: cython.int = last + ((above - last) >> 1)
        if states.crossing[middle] > line:
            above = middle
        else:
            last = middle
    return last


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _is_inside(states: States, small: Trace, large: Trace) -> cython.bint:
    """Whether a trace lies within one on the same piece that is at least as long.

    With no Γ, two lines that share a crossing are nested from there on. So `large` needs
    only the first line of `small`, and at least as many lines after it.
    """
    length: cython.int = small & LENGTH
    if length == 0 or small == large:
        return True
    wanted: cython.int = states.crossing[(small >> 32) - length + 1]
    first: cython.int = (large >> 32) - (large & LENGTH) + 1
    if states.crossing[first] > wanted:
        return False
    last: cython.int = _last_up_to(states, wanted, first, (large >> 32) - length + 1)
    return states.crossing[last] == wanted


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _extent(states: States, trace: Trace, place: cython.int) -> cython.longlong:
    """One trace's half of an outline."""
    if trace == 0:
        return 0
    length: cython.longlong = trace & LENGTH
    reach: cython.longlong = states.crossing[place] - states.crossing[(trace >> 32) - length + 1]
    return min(length, OUTLINE_FIELD) << 16 | min(reach, OUTLINE_FIELD)
