"""Writes the bounds that an answer rests on, as the claims of docs/certificates.md.

The table holds many bounds that only steered the search. One pass marks those that are needed,
from the whole graph down, and a second writes them out, from the smallest pieces up.
"""

import cython

if not cython.compiled:
    from .states import Branch, State, States, Trace
    from .store import Store
    from .table import UNKNOWN, Cost, Table

    ByteArray = list[int]

# A claim's kind says which traces it has, or that it has none and decides the row first.
ROW_TRACE = cython.declare(cython.int, 1)
COLUMN_TRACE = cython.declare(cython.int, 2)
ROW_FIRST = cython.declare(cython.int, 4)
KINDS = cython.declare(cython.int, 5)
# Before its bound, a claim has at most five numbers of five bytes.
LONGEST_HEAD = cython.declare(cython.int, 25)


@cython.final
@cython.cclass
class ProofWriter:
    """Keeps its buffer between proofs."""

    states: States
    table: Table
    store: Store
    output: ByteArray
    output_end: cython.Py_ssize_t
    longest_claim: cython.Py_ssize_t  # This is in bytes.
    previous_entry: cython.int

    def __init__(self, states: States, table: Table) -> None:
        self.states = states
        self.table = table
        self.store = Store(1)

    def write(self, total_weight: int) -> bytes:
        """After an unfinished search, this leaves bounds in the table in place of costs."""
        self._bound_unsolved()
        self._mark_needed()
        self.longest_claim = LONGEST_HEAD + total_weight.bit_length() // 7 + 1
        self.output_end = self.previous_entry = 0
        self._write_marked()
        return bytes(self.store.items[: self.output_end])

    @cython.cfunc
    @cython.exceptval(check=False)
    def _bound_unsolved(self) -> cython.void:
        """An unsolved piece costs at least as much as the parts of its first branch."""
        table: Table = self.table
        entry: cython.int
        is_finished: cython.bint = True
        for entry in range(self.states.entries):
            table.summaries[entry].in_proof = self.states.is_component(entry)
            if table.summaries[entry].in_proof and table.summaries[entry].cost == UNKNOWN:
                is_finished = False
        if is_finished:
            return
        # The pass backwards marks the pieces that are needed, and the pass forwards adds them up.
        for entry in range(self.states.entries - 1, -1, -1):
            if table.summaries[entry].in_proof and table.summaries[entry].cost == UNKNOWN:
                self._mark_and_add_parts(entry)
        for entry in range(self.states.entries):
            if table.summaries[entry].in_proof and table.summaries[entry].cost == UNKNOWN:
                table.summaries[entry].cost = self._mark_and_add_parts(entry)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _mark_and_add_parts(self, entry: cython.int) -> Cost:
        branch: Branch = self.states.branch(State(row=0, column=0, entry=entry), 0)
        total: Cost = 0
        slot: cython.int
        for slot in range(
            self.states.parts_begin[branch.place], self.states.parts_end[branch.place]
        ):
            if self.states.part_merged[slot] > branch.crossing:
                self.table.summaries[self.states.part[slot]].in_proof = True
                total += self.table.summaries[self.states.part[slot]].cost
        return total

    @cython.cfunc
    @cython.exceptval(check=False)
    def _mark_needed(self) -> cython.void:
        table: Table = self.table
        entry: cython.int
        key: cython.int
        for entry in range(self.states.entries):
            is_component: cython.bint = self.states.is_component(entry)
            table.summaries[entry].in_proof = is_component and table.summaries[entry].cost > 0
        # Parts come before their piece, so one pass backwards reaches all that is needed.
        for entry in range(self.states.entries - 1, -1, -1):
            if table.summaries[entry].in_proof:
                self._mark_support(State(row=0, column=0, entry=entry))
            first: cython.int = table.summaries[entry].bounds
            for key in range(first, first + table.summaries[entry].bound_count):
                if table.facts[table.keys[key].fact].in_proof:
                    self._mark_support(table.state_of(entry, table.keys[key].fact))

    @cython.cfunc
    @cython.exceptval(check=False)
    def _mark_support(self, state: State) -> cython.void:
        """Mark the best bound of each part in both branches. A bound of 0 needs no claim."""
        states: States = self.states
        choice: cython.int
        slot: cython.int
        for choice in range(2):
            branch: Branch = states.branch(state, choice)
            for slot in range(states.parts_begin[branch.place], states.parts_end[branch.place]):
                if states.part_merged[slot] > branch.crossing:
                    part: State = states.part_of(branch, slot, False)
                    fact: cython.int = self.table.bound(part) if part.row or part.column else 0
                    if fact:
                        self.table.facts[fact].in_proof = True
                    elif self.table.summaries[part.entry].cost > 0:
                        self.table.summaries[part.entry].in_proof = True

    @cython.cfunc
    def _write_marked(self) -> cython.void:
        table: Table = self.table
        entry: cython.int
        key: cython.int
        for entry in range(self.states.entries):
            # A bound is written as its excess over the plain cost, if that has been written.
            plain: Cost = 0
            if table.summaries[entry].in_proof:
                plain = table.summaries[entry].cost
                self._write_claim(State(row=0, column=0, entry=entry), plain)
            first: cython.int = table.summaries[entry].bounds
            for key in range(first, first + table.summaries[entry].bound_count):
                fact: cython.int = table.keys[key].fact
                if table.facts[fact].in_proof:
                    self._write_claim(table.state_of(entry, fact), table.facts[fact].value - plain)

    @cython.cfunc
    def _write_claim(self, state: State, excess: Cost) -> cython.void:
        if self.output_end + self.longest_claim > self.store.capacity:
            room: cython.Py_ssize_t = self.output_end * 3 // 2 + self.longest_claim
            self.output = cython.cast(ByteArray, self.store.reserve(room))
        kind: cython.int = ROW_TRACE * (state.row != 0) + COLUMN_TRACE * (state.column != 0)
        if kind == 0 and self.states.row_first(state.entry):
            kind = ROW_FIRST
        step: cython.longlong = state.entry - self.previous_entry
        self.previous_entry = state.entry
        self._write_number(step * KINDS + kind)
        self._write_trace(state.row, state.entry)
        self._write_trace(state.column, self.states.twin[state.entry])
        self._write_number(excess)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _write_trace(self, trace: Trace, place: cython.int) -> cython.void:
        if trace:
            last: cython.int = self.states.last_place(trace)
            self._write_number(self.states.twin[last] - self.states.twin[place])
            self._write_number(self.states.length(trace))

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _write_number(self, number: Cost) -> cython.void:
        """In LEB128: seven bits a byte, lowest first, with the top bit set while more follow."""
        while number > 0x7F:
            self.output[self.output_end] = number & 0x7F | 0x80
            self.output_end += 1
            number >>= 7
        self.output[self.output_end] = number
        self.output_end += 1
