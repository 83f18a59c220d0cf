"""Keeps the clauses of the SAT solver's log, and writes those that a core needs into a proof.

The log is in binary LIDRUP. A record is a letter and then lists of LEB128 numbers, each of which
ends with a zero byte. A literal is twice its variable, plus 1 if it is negated. A *hint* is the id
of a clause, and unit propagation over a lemma's hints, in their order, shows that it follows.

| letter | lists | meaning |
| i | an id and literals | a clause that was given |
| l | an id and literals; hints | a lemma |
| u | assumptions; hints | these assumptions cannot all hold |
| s | none, but a word in capitals | an answer |
| any other | one | what no proof needs, such as a model or a deletion |
"""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Sequence

import cython

from cyclecut.solver.buffers import leb128
from cyclecut.solver.engine.steps import CYCLE_ITEM, LEMMA_ITEM

BYTES_PER_RECORD = 140  # Python needs this to hold one, beside its own bytes.
HELD_FOR_A_CLAUSE = 32  # The checker counts this for a clause, beside its literals.


class Unfounded(Exception):
    """The log does not show a lemma by unit propagation."""


class Records:
    """Deletions are ignored. So a clause that was eliminated and restored is simply still there."""

    def __init__(self) -> None:
        self.by_id: dict[int, bytes] = {}
        self.last_core = b""  # These are the hints of the last record `u`.
        self.memory = 0

    def read(self, log: bytes) -> None:
        """The log must end with a whole record."""
        place: cython.Py_ssize_t = 0
        end: cython.Py_ssize_t
        while place < len(log):
            letter: cython.int = log[place]
            if letter == ord("s") or ord("A") <= letter <= ord("Z"):
                place += 1
                continue
            end = middle = log.index(0, place)
            if letter == ord("l") or letter == ord("u"):
                end = log.index(0, end + 1)
            if letter == ord("u"):
                self.last_core = log[middle + 1 : end]
            elif letter == ord("l") or letter == ord("i"):
                self.by_id[_numbers(log[place + 1 : place + 10])[0]] = log[place + 1 : end + 1]
                self.memory += BYTES_PER_RECORD + end - place
            place = end + 1


@cython.final
@cython.cclass
class LemmaWriter:
    """Gives variables and clauses the numbers that they have in the checker."""

    held = cython.declare(cython.longlong, visibility="readonly")  # This is the clauses' size.
    records: dict[int, bytes]
    literal_of: dict[int, int]  # Each literal of the log has its number in the proof here.
    clauses: list[list[int]]  # These have the proof's literals.
    rebuilt: dict[tuple[int, ...], int]  # The checker makes these clauses, with these numbers.
    number_of: dict[int, int]  # This has the number of each id that has been written.
    false_at: cython.int[::1]  # A literal is supposed to be false if it has the `stamp` here.
    stamp: cython.int

    def __init__(self, records: Records) -> None:
        self.records, self.clauses = records.by_id, []
        self.literal_of, self.rebuilt, self.number_of = {}, {}, {}
        self.false_at = array("i", [0])
        self.stamp = self.held = 0

    def define(self, variables: Iterable[int], clauses: Iterable[list[int]]) -> None:
        """The checker makes these next. Both are in the SAT solver's signed numbers."""
        for variable in variables:
            self.literal_of[2 * variable] = len(self.literal_of)
            self.literal_of[2 * variable + 1] = len(self.literal_of)
        if len(self.false_at) < len(self.literal_of):
            self.false_at = array("i", [0]) * (2 * len(self.literal_of))
        for signed in clauses:
            clause = [self.literal_of[2 * x if x > 0 else 1 - 2 * x] for x in signed]
            self.rebuilt[tuple(clause)] = self._hold(clause)

    def renumbered(self, variables: Sequence[int]) -> list[int]:
        return [self.literal_of[2 * variable] // 2 for variable in variables]

    def derivation(self, core: list[int], logged_hints: bytes) -> tuple[bytes, bytes]:
        """The cycles and lemmas that are yet to be written for a renumbered core, and its hints."""
        hints, items = _numbers(logged_hints), []
        waiting, needed = list(hints), {}
        while waiting:
            identity = waiting.pop()
            if identity not in self.number_of and identity not in needed:
                needed[identity] = record = self.records[identity]
                waiting += _numbers(record.split(b"\0")[1])
        for identity in sorted(needed):
            items.append(self._item(identity, needed[identity]))
        return b"".join(items), leb128(self._propagated([2 * x for x in core], hints))

    @cython.cfunc
    def _item(self, identity: int, record: bytes) -> bytes:
        literals, hints, *is_lemma = record.split(b"\0")
        clause = [self.literal_of[literal] for literal in _numbers(literals)[1:]]
        if is_lemma:
            numbers = [LEMMA_ITEM, len(clause), *clause, *self._propagated(clause, _numbers(hints))]
        elif (number := self.rebuilt.get(tuple(clause))) is not None:
            self.number_of[identity] = number
            return b""
        else:
            numbers = [CYCLE_ITEM, len(clause), *[literal // 2 for literal in clause]]
        self.number_of[identity] = self._hold(clause)
        return leb128(numbers)

    @cython.cfunc
    def _hold(self, clause: list[int]) -> int:
        self.held += HELD_FOR_A_CLAUSE + len(clause)
        self.clauses.append(clause)
        return len(self.clauses) - 1

    @cython.cfunc
    def _propagated(self, lemma: list[int], hints: list[int]) -> list[int]:
        """The hints as the checker takes them: each has a new unit, and the last a conflict."""
        literal: cython.int
        unit: cython.int = 0
        self.stamp += 1
        for literal in lemma:
            self.false_at[literal] = self.stamp
        used: list[int] = []
        for identity in hints:
            number = self.number_of[identity]
            clause: list[int] = self.clauses[number]
            left: cython.int = 0
            for literal in clause:
                if self.false_at[literal] != self.stamp:
                    left, unit = left + 1, literal
            if left == 0:
                return [*used, number]
            if left == 1 and self.false_at[unit ^ 1] != self.stamp:
                self.false_at[unit ^ 1] = self.stamp
                used.append(number)
        raise Unfounded


@cython.cfunc
def _numbers(data: bytes) -> list[int]:
    """The whole numbers of these bytes."""
    byte: cython.uchar
    shift: cython.int = 0
    number: cython.longlong = 0
    numbers = []
    for byte in data:
        number |= cython.cast(cython.longlong, byte & 0x7F) << shift
        shift += 7
        if byte < 0x80:
            numbers.append(number)
            number = shift = 0
    return numbers
