# cython: boundscheck=False
"""Makes a set minimal, by putting back each vertex that closes no cycle.

A search from each vertex would cross much of a large graph. So the vertices are tried in batches,
with a bit for each. One pass over the kept vertices, in topological order, carries the bits along
the arcs, and shows which members of the batch reach which. The rest is decided on those bits alone.

Most vertices of a good set are needed, and two passes show that for nearly all of them at once.
The bits then stand for well-connected kept vertices, the *landmarks*, and are carried both ways. A
vertex that reaches a landmark and is reached from it closes a cycle.
"""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from heapq import nlargest
from mmap import MAP_PRIVATE, mmap

import cython

from cyclecut.solver.buffers import int32s
from cyclecut.solver.limits import Limits

from .arc_arrays import Neighbours

OUT = cython.declare(cython.int, 0)
IN = cython.declare(cython.int, 1)
BOTH = cython.declare(cython.int, 2)
NONE = cython.declare(cython.int, -1)
# A vertex is in one of these states. A pass carries bits to those on trial, but not through them.
KEPT = cython.declare(cython.int, 0)
DELETED = cython.declare(cython.int, -1)
ON_TRIAL = cython.declare(cython.int, -2)
FETCHED = cython.declare(cython.int, 256)
# A batch has 64 vertices for each word of a bit set, and every vertex of the graph may need a bit
# set. These limit the words of one bit set, and of all together.
MOST_WORDS = 32
MOST_WORDS_IN_ALL = 1 << 24
BATCHES_PER_SIFT = 3  # One call of `sift` costs about as much as this number of batches.


def drop_needless(
    graph: Neighbours, deleted: Sequence[int], limits: Limits, *, ends_in_time: bool = False
) -> list[int]:
    """The needed vertices of `deleted`, sorted. Its last vertex is tried first.

    With `ends_in_time`, those that are untried at the time limit stay.
    """
    rows = graph.vertices + len(deleted) + 1
    words = min(MOST_WORDS, len(deleted) // 64 + 1, MOST_WORDS_IN_ALL // rows + 1)
    trials: Trials = Trials(graph, deleted, rows, words)
    untried, interval, turn = list(deleted), BATCHES_PER_SIFT, 0
    while untried and not (ends_in_time and limits.expired()):
        before, worth = len(untried), BATCHES_PER_SIFT * 64 * words
        if turn == 1 and before > worth:
            untried = trials.sift(untried)
            interval *= 1 if before - len(untried) > worth else 2
        trials.decide_batch(untried)
        turn = (turn + 1) % interval
        limits.check()
    return sorted([vertex for vertex in deleted if trials.is_deleted(vertex)])


@cython.final
@cython.cclass
class Trials:
    vertices: cython.int
    start: cython.int[::1]
    listed: cython.int[::1]
    state: cython.int[::1]
    batch: cython.int[::1]
    # During a pass, `waiting` counts the kept neighbours that a kept vertex has yet to hear from,
    # and `ready` queues those with none. Any other vertex has its state there.
    waiting: cython.int[::1]
    ready: cython.int[::1]
    # A vertex that has any bit has a row of `words` words in `bits`, which begins at `row`. Rows
    # are used again as soon as they are passed on, so that few are in the cache at a time.
    words: cython.int
    bits: cython.ulonglong[::1]
    row: cython.int[::1]
    spare: cython.int[::1]
    spare_count: cython.int
    last: cython.int  # This is the last place in `listed`.
    sink: cython.int  # Prefetched values go here, or the C compiler would not read them.

    def __init__(
        self, graph: Neighbours, deleted: Sequence[int], rows: cython.int, words: cython.int
    ) -> None:
        k: cython.int
        self.vertices, self.start, self.listed = graph
        self.state, self.waiting, self.ready = int32s(3, self.vertices + 1)
        self.row = array("i", [NONE]) * (self.vertices + 1)
        self.batch, self.spare = int32s(1, 64 * words) + int32s(1, rows)
        # Mapped memory is all zeros, and costs nothing where it is never used.
        self.bits = memoryview(mmap(-1, 8 * words * rows, flags=MAP_PRIVATE)).cast("Q")
        self.words, self.spare_count = words, rows
        self.last, self.sink = len(self.listed) - 1, 0
        for k in range(rows):
            self.spare[k] = words * (rows - 1 - k)
        for k in deleted:
            self.state[k] = DELETED

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def is_deleted(self, vertex: cython.int) -> cython.bint:
        return self.state[vertex] != KEPT

    @cython.cfunc
    def decide_batch(self, untried: list[int]) -> cython.void:
        """Decides a batch from the list's end. A member that is put back passes its bits on."""
        k: cython.int
        member: cython.int
        vertex: cython.int
        size: cython.int = 0
        while untried and size < len(self.batch):
            vertex = untried.pop()
            if not self._kept_neighbours(vertex, BOTH):
                self.state[vertex], self.batch[size] = ON_TRIAL, vertex
                size += 1
        for member in range(size):
            self._give_bit(self.batch[member], OUT, member)
            self._give_bit(self.batch[member], BOTH, member)
        self._carry_bits(OUT)
        for member in range(size):
            vertex = self.batch[member]
            self.state[vertex] = DELETED if self._has_bit(vertex, member) else KEPT
            if self.state[vertex] == KEPT and self.row[vertex] != NONE:
                for k in range(member + 1, size):
                    if self._has_bit(self.batch[k], member):
                        self._pass_on(vertex, self.batch[k])
            self._release(vertex)

    @cython.cfunc
    def sift(self, untried: list[int]) -> list[int]:
        """The untried vertices, less those that close a cycle through a landmark."""
        k: cython.int
        vertex: cython.int
        side: cython.int
        scores = [self._score(vertex) for vertex in range(self.vertices)]
        landmarks = nlargest(len(self.batch), range(self.vertices), key=scores.__getitem__)
        forward: cython.int[::1] = int32s(1, self.vertices)[0]  # These are the first pass's rows.
        for vertex in untried:
            self.state[vertex] = ON_TRIAL
        for side in range(2):
            for k, vertex in enumerate(landmarks):
                if self.state[vertex] == KEPT:
                    self._give_bit(vertex, side, k)
            self._carry_bits(side)
            for vertex in untried if side == OUT else ():
                forward[vertex], self.row[vertex] = self._row(vertex), NONE
        left: list[int] = []
        for vertex in untried:
            shared: cython.ulonglong = 0
            backward: cython.int = self._row(vertex)
            for k in range(self.words):
                shared |= self.bits[forward[vertex] + k] & self.bits[backward + k]
            if not shared:
                left.append(vertex)
            self._release(vertex)
            self.state[vertex], self.row[vertex] = DELETED, forward[vertex]
            self._release(vertex)
        return left

    @cython.cfunc
    @cython.exceptval(check=False)
    def _score(self, vertex: cython.int) -> cython.longlong:
        if self.is_deleted(vertex):
            return 0
        successors: cython.longlong = self._kept_neighbours(vertex, OUT)
        return successors * self._kept_neighbours(vertex, IN)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _kept_neighbours(self, vertex: cython.int, kind: cython.int) -> cython.int:
        k: cython.int
        count: cython.int = 0
        for k in range(self.start[3 * vertex + kind], self.start[3 * vertex + kind + 1]):
            count += self.state[self.listed[k]] == KEPT
        return count

    @cython.cfunc
    @cython.exceptval(check=False)
    def _give_bit(self, vertex: cython.int, kind: cython.int, bit: cython.int) -> cython.void:
        """Sets the bit at the vertex's neighbours of this kind."""
        k: cython.int
        one: cython.ulonglong = 1
        for k in range(self.start[3 * vertex + kind], self.start[3 * vertex + kind + 1]):
            if self.state[self.listed[k]] != DELETED:
                self.bits[self._row(self.listed[k]) + (bit >> 6)] |= one << (bit & 63)

    @cython.cfunc
    def _carry_bits(self, side: cython.int) -> cython.void:
        k: cython.int
        vertex: cython.int
        count: cython.int = 0
        for vertex in range(self.vertices):
            self.waiting[vertex] = self.state[vertex] or self._kept_neighbours(vertex, 1 - side)
            self.ready[count] = vertex
            count += self.waiting[vertex] == 0
        done: cython.int = 0
        fetched: cython.int = 0
        while done < count:
            if done == fetched:
                fetched = min(count, done + FETCHED)
                self._prefetch(done, fetched, side)
            vertex = self.ready[done]
            done += 1
            for k in range(self.start[3 * vertex + side], self.start[3 * vertex + side + 1]):
                other: cython.int = self.listed[k]
                if self.waiting[other] != DELETED and self.row[vertex] != NONE:
                    self._pass_on(vertex, other)
                if self.waiting[other] > 0:
                    self.waiting[other] -= 1
                    self.ready[count] = other
                    count += self.waiting[other] == 0
            self._release(vertex)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _prefetch(self, first: cython.int, end: cython.int, side: cython.int) -> cython.void:
        """Reads what the next vertices will need, so that the waits for memory overlap."""
        place: cython.int
        k: cython.int
        for place in range(first, end):
            self.sink ^= self.row[self.ready[place]]
            self.sink ^= self.listed[min(self.start[3 * self.ready[place] + side], self.last)]
        for place in range(first, end):
            own: cython.int = 3 * self.ready[place] + side
            for k in range(self.start[own], self.start[own + 1]):
                self.sink ^= self.waiting[self.listed[k]] ^ self.row[self.listed[k]]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _has_bit(self, vertex: cython.int, member: cython.int) -> cython.bint:
        row: cython.int = self.row[vertex]
        return row != NONE and (self.bits[row + (member >> 6)] >> (member & 63)) & 1 != 0

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _pass_on(self, vertex: cython.int, other: cython.int) -> cython.void:
        k: cython.Py_ssize_t
        source: cython.Py_ssize_t = self.row[vertex]
        target: cython.Py_ssize_t = self._row(other)
        for k in range(self.words):
            self.bits[target + k] |= self.bits[source + k]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _row(self, vertex: cython.int) -> cython.int:
        if self.row[vertex] == NONE:
            self.spare_count -= 1
            self.row[vertex] = self.spare[self.spare_count]
        return self.row[vertex]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _release(self, vertex: cython.int) -> cython.void:
        k: cython.Py_ssize_t
        row: cython.Py_ssize_t = self.row[vertex]
        if row != NONE:
            for k in range(self.words):
                self.bits[row + k] = 0
            self.spare[self.spare_count], self.row[vertex] = row, NONE
            self.spare_count += 1
