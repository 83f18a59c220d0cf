# cython: boundscheck=False
"""Makes a set minimal, by putting back each vertex that closes no cycle.

A search from each vertex would cross much of a large graph. So the vertices are tried in batches,
with a bit for each. One pass over the kept vertices, in topological order, carries the bits along
the arcs, and shows which members of the batch reach which. The rest is decided on those bits alone.
"""

from __future__ import annotations

from array import array
from collections.abc import Sequence

import cython

from cyclecut.solver.buffers import int32s
from cyclecut.solver.limits import Limits

from .arc_arrays import Neighbours

OUT = cython.declare(cython.int, 0)
IN = cython.declare(cython.int, 1)
BOTH = cython.declare(cython.int, 2)
NONE = cython.declare(cython.int, -1)
# A kept vertex counts its kept predecessors. These stand in the place of that count.
DELETED = cython.declare(cython.int, -1)
IN_BATCH = cython.declare(cython.int, -2)
# A batch has 64 vertices for each word, and every vertex of the graph may need so many words.
MOST_WORDS = 32
MOST_WORDS_IN_ALL = 1 << 24


def drop_needless(graph: Neighbours, deleted: Sequence[int], limits: Limits) -> list[int]:
    """The last vertex is tried first. The rest come sorted."""
    words = min(MOST_WORDS, len(deleted) // 64 + 1, MOST_WORDS_IN_ALL // (graph.vertices + 1) + 1)
    batches: Batches = Batches(graph, deleted, words)
    for vertex in reversed(deleted):
        if batches.offer(vertex):
            batches.decide()
            limits.check()
    batches.decide()
    return sorted([vertex for vertex in deleted if batches.is_deleted(vertex)])


@cython.final
@cython.cclass
class Batches:
    vertices: cython.int
    start: cython.int[::1]
    listed: cython.int[::1]
    predecessors: cython.int[::1]
    batch: cython.int[::1]
    size: cython.int
    # During a pass, `waiting` counts the predecessors that a vertex has not heard from, and
    # `ready` stacks those with none.
    waiting: cython.int[::1]
    ready: cython.int[::1]
    # A vertex that the batch reaches has a row of `words` words in `bits`, which begins at `row`.
    # Rows are used again as soon as they are passed on, so that few are in the cache at a time.
    words: cython.int
    bits: cython.ulonglong[::1]
    row: cython.int[::1]
    spare: cython.int[::1]
    spare_count: cython.int

    def __init__(self, graph: Neighbours, deleted: Sequence[int], words: cython.int) -> None:
        vertex: cython.int
        self.vertices, self.start, self.listed = graph
        self.predecessors, self.waiting, self.ready, self.spare = int32s(4, self.vertices)
        self.row = array("i", [NONE]) * (self.vertices + 1)
        (self.batch,) = int32s(1, 64 * words)
        self.bits = array("Q", [0]) * (words * (self.vertices + 1))
        self.words, self.size, self.spare_count = words, 0, self.vertices
        for vertex in range(self.vertices):
            self.spare[vertex] = words * (self.vertices - 1 - vertex)
        for vertex in deleted:
            self.predecessors[vertex] = DELETED
        for vertex in range(self.vertices):
            if self.predecessors[vertex] >= 0:
                self._count_at_successors(vertex)

    @cython.cfunc
    @cython.exceptval(check=False)
    def is_deleted(self, vertex: cython.int) -> cython.bint:
        return self.predecessors[vertex] < 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def offer(self, vertex: cython.int) -> cython.bint:
        """Whether the batch is full. A vertex with a kept two-way neighbour stays deleted."""
        k: cython.int
        for k in range(self.start[3 * vertex + BOTH], self.start[3 * vertex + BOTH + 1]):
            if not self.is_deleted(self.listed[k]):
                return False
        self.predecessors[vertex], self.batch[self.size] = IN_BATCH, vertex
        self.size += 1
        return self.size == len(self.batch)

    @cython.cfunc
    def decide(self) -> cython.void:
        """Whatever reaches a member that is put back then reaches all that this member does."""
        member: cython.int
        later: cython.int
        if self.size:
            self._carry_bits()
        for member in range(self.size):
            vertex: cython.int = self.batch[member]
            self.predecessors[vertex] = DELETED
            if not self._has_bit(vertex, member):
                self._put_back(vertex)
                for later in range(member + 1, self.size if self.row[vertex] != NONE else 0):
                    if self._has_bit(self.batch[later], member):
                        self._pass_on(vertex, self.batch[later])
            self._release(vertex)
        self.size = 0

    @cython.cfunc
    def _carry_bits(self) -> cython.void:
        k: cython.int
        kind: cython.int
        vertex: cython.int
        member: cython.int
        one: cython.ulonglong = 1
        for member in range(self.size):
            for kind in (OUT, BOTH):
                own: cython.int = 3 * self.batch[member] + kind
                for k in range(self.start[own], self.start[own + 1]):
                    if self.predecessors[self.listed[k]] != DELETED:
                        self.bits[self._row(self.listed[k]) + (member >> 6)] |= one << (member & 63)
        self.waiting[:] = self.predecessors
        count: cython.int = 0
        for vertex in range(self.vertices):
            self.ready[count] = vertex
            count += self.waiting[vertex] == 0
        while count:
            count -= 1
            vertex = self.ready[count]
            for k in range(self.start[3 * vertex + OUT], self.start[3 * vertex + OUT + 1]):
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
    def _put_back(self, vertex: cython.int) -> cython.void:
        k: cython.int
        self.predecessors[vertex] = 0
        for k in range(self.start[3 * vertex + IN], self.start[3 * vertex + IN + 1]):
            self.predecessors[vertex] += not self.is_deleted(self.listed[k])
        self._count_at_successors(vertex)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _count_at_successors(self, vertex: cython.int) -> cython.void:
        k: cython.int
        for k in range(self.start[3 * vertex + OUT], self.start[3 * vertex + OUT + 1]):
            self.predecessors[self.listed[k]] += not self.is_deleted(self.listed[k])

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
