# cython: boundscheck=False
# distutils: extra_compile_args = -O3
"""Separation for the relaxation: finds violated cliques of 2-cycles, and cycles of one-way arcs.

`share` is the fraction of each vertex that is deleted. The shares of a cycle must sum to at least
1, and those of a clique to its size less 1. Such a constraint is a *row*, written as its size, that
least sum, and its vertices. Those of a cycle are in the cycle's order.
"""

from __future__ import annotations

from array import array
from collections.abc import Sequence

import cython

from cyclecut.solver.buffers import int32s
from cyclecut.solver.limits import Limits

from .arc_arrays import neighbours

OUT = cython.declare(cython.int, 0)
IN = cython.declare(cython.int, 1)
BOTH = cython.declare(cython.int, 2)
NONE = cython.declare(cython.int, -1)
POLL_STEPS = cython.declare(cython.int, 1 << 20)


@cython.final
@cython.cclass
class Separator:
    """Serves any graph with no more vertices than it was made for, one at a time."""

    graph = cython.declare(object, visibility="readonly")
    work = cython.declare(cython.longlong, visibility="readonly")
    violation: cython.double  # A row that is violated by less is ignored.
    ends: object
    vertices: cython.int
    start: cython.int[::1]
    listed: cython.int[::1]
    share: cython.double[::1]
    cursor: cython.int
    # This holds the last row's vertices, and a clique's candidates after them.
    row: cython.int[::1]
    # A search for a cycle goes both ways from one vertex. Whichever side reaches another vertex
    # first marks it with `stamp` plus that side, and notes the path by which it came.
    mark: cython.longlong[::1]
    stamp: cython.longlong
    distance: cython.double[::1]
    parent: cython.int[::1]
    hop: cython.double  # This is added to each vertex's share, so that short cycles win a tie.
    shortest: cython.double
    meeting: cython.int[::1]  # These are the ends of the arc that joins the two sides.
    # Each side has a heap, which begins at side * vertices.
    heap: cython.int[::1]
    heap_size: cython.int[::1]
    vertex_of_id: cython.int[::1]

    def __init__(self, vertices: cython.int, violation: cython.double = 0.02) -> None:
        self.violation = violation
        self.row, self.parent, self.vertex_of_id = int32s(3, vertices)
        (self.heap,) = int32s(1, 2 * vertices)
        self.meeting, self.heap_size = int32s(2, 2)
        self.mark, self.distance = array("q", [0]) * vertices, array("d", [0]) * vertices
        self.cursor = self.stamp = self.work = 0
        self.ends = None

    def load(self, vertices: int, ends: array[int]) -> None:
        if ends is not self.ends:
            self.graph, self.ends = neighbours(vertices, ends), ends
            self.vertices, self.start, self.listed = self.graph
            self.hop = self.violation / self.vertices

    def find(self, share: cython.double[::1], steps: cython.longlong) -> array[int]:
        """Rows, one after another. It goes on from where the last call ran out of steps."""
        found: list[int] = []
        self.share, self.work = share, 0
        for _ in range(self.vertices):
            if self.work > steps:
                break
            self.cursor = (self.cursor + 1) % self.vertices
            if size := self._clique(self.cursor):
                found += [size, size - 1, *self._row(size)]
            if size := self._cycle(self.cursor):
                found += [size, 1, *self._row(size)]
        return array("i", found)

    def pack(
        self, weights: Sequence[int], steps: cython.longlong, late: int, limits: Limits
    ) -> list[tuple[list[int], int, int]]:
        """A greedy packing: rows, each with its least sum and a dual value.

        At each vertex, the dual values add up to no more than its weight. Loops, cliques and cycles
        each get `steps` steps, or only `late` steps past the time limit.
        """
        k: cython.int
        vertex: cython.int
        turn: cython.int
        left: cython.longlong[::1] = array("q", weights)
        self.share = array("d", [weight == 0 for weight in weights])
        packed = []
        for turn in range(3):
            self.work = polled = 0
            for vertex in range(self.vertices):
                while left[vertex] and self.work < steps:
                    if turn == 0:
                        size: cython.int = self._is_listed(vertex, BOTH, vertex)
                        self.row[0] = vertex
                    else:
                        size = self._clique(vertex) if turn == 1 else self._cycle(vertex)
                    if not size:
                        break
                    dual: cython.longlong = left[vertex]
                    for k in range(size):
                        dual = min(dual, left[self.row[k]])
                    for k in range(size):
                        left[self.row[k]] -= dual
                        self.share[self.row[k]] = left[self.row[k]] == 0
                    packed.append((self._row(size), size - 1 if turn == 1 else 1, dual))
                if self.work > polled + POLL_STEPS:
                    polled = self.work
                    limits.check()
                    steps = late if limits.expired() else steps
        return packed

    def still_holding(
        self, rows: array[int], duals: array[float], original_ids: array[int]
    ) -> tuple[array[int], array[float]]:
        """The rows of an earlier graph, in original ids, that still hold; and their dual values."""
        k: cython.int
        original_id: cython.int[::1] = original_ids
        item: cython.int[::1] = rows
        place: cython.int = 0
        held: list[int] = []
        held_duals: list[float] = []
        self.stamp += 2
        for k in range(len(original_id)):
            self.mark[original_id[k]], self.vertex_of_id[original_id[k]] = self.stamp, k
        for dual in duals:
            size: cython.int = 0
            for k in range(place + 2, place + 2 + item[place]):
                if self.mark[item[k]] == self.stamp:
                    self.row[size] = self.vertex_of_id[item[k]]
                    size += 1
            is_clique: cython.bint = item[place + 1] > 1
            if size > 1 and (self._is_clique(size) if is_clique else self._is_cycle(size)):
                held += [size, size - 1 if is_clique else 1]
                held += [original_id[self.row[k]] for k in range(size)]
                held_duals.append(dual)
            place += item[place] + 2
        return array("i", held), array("d", held_duals)

    def pivot(self, share: cython.double[::1]) -> cython.int:
        """The vertex to branch on: many paths pass it, and the relaxation does not keep it."""
        vertex: cython.int
        best: cython.int = 0
        highest: cython.double = -1
        for vertex in range(self.vertices):
            both: cython.double = self._count(vertex, BOTH)
            score: cython.double = self._count(vertex, OUT) + both
            score *= self._count(vertex, IN) + both
            score *= 0.1 + min(max(share[vertex], 0.0), 0.5)
            if score > highest:
                best, highest = vertex, score
        return best

    @cython.cfunc
    def _row(self, size: cython.int) -> list[int]:
        return [self.row[k] for k in range(size)]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _count(self, vertex: cython.int, kind: cython.int) -> cython.int:
        return self.start[3 * vertex + kind + 1] - self.start[3 * vertex + kind]

    @cython.cfunc
    @cython.exceptval(check=False)
    def _is_listed(self, vertex: cython.int, kind: cython.int, other: cython.int) -> cython.bint:
        low: cython.int = self.start[3 * vertex + kind]
        high: cython.int = self.start[3 * vertex + kind + 1]
        while low < high:
            middle: cython.int = low + ((high - low) >> 1)
            self.work += 1
            if self.listed[middle] == other:
                return True
            if self.listed[middle] < other:
                low = middle + 1
            else:
                high = middle
        return False

    @cython.cfunc
    @cython.exceptval(check=False)
    def _is_cycle(self, size: cython.int) -> cython.bint:
        k: cython.int
        for k in range(size):
            tail: cython.int = self.row[k - 1 if k else size - 1]
            head: cython.int = self.row[k]
            if not self._is_listed(tail, OUT, head) and not self._is_listed(tail, BOTH, head):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def _is_clique(self, size: cython.int) -> cython.bint:
        k: cython.int
        earlier: cython.int
        for k in range(size):
            for earlier in range(k):
                if not self._is_listed(self.row[k], BOTH, self.row[earlier]):
                    return False
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def _clique(self, vertex: cython.int) -> cython.int:
        """The size of a violated clique in `row`, or 0. It grows by the least deleted candidate."""
        k: cython.int
        kept: cython.double = 1 - self.share[vertex]
        if kept < self.violation:
            return 0
        self.row[0] = vertex
        size: cython.int = 1
        end: cython.int = 1
        for k in range(self.start[3 * vertex + BOTH], self.start[3 * vertex + BOTH + 1]):
            if self.share[self.listed[k]] < 1:
                self.row[end] = self.listed[k]
                end += 1
        self.work += 1 + self._count(vertex, BOTH)
        while size < end:
            for k in range(size + 1, end):
                if self.share[self.row[k]] < self.share[self.row[size]]:
                    self.row[k], self.row[size] = self.row[size], self.row[k]
            vertex = self.row[size]
            kept += 1 - self.share[vertex]
            size += 1
            last: cython.int = end
            end = size
            for k in range(size, last):
                self.row[end] = self.row[k]
                end += self._is_listed(vertex, BOTH, self.row[k])
        return size if size > 1 and kept > 1 + self.violation else 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def _cycle(self, root: cython.int) -> cython.int:
        """The size of a violated cycle through the root, in `row`, or 0.

        It runs Dijkstra's algorithm from the root, forwards and backwards at once.
        """
        k: cython.int
        side: cython.int
        self.shortest, self.meeting[OUT] = 1 - self.violation - max(self.share[root], 0.0), NONE
        if self.shortest <= 0:
            return 0
        self.stamp += 2
        self.distance[root] = self.heap_size[OUT] = self.heap_size[IN] = 0
        self._scan(root, root, OUT)
        self._scan(root, root, IN)
        while self.heap_size[OUT] and self.heap_size[IN]:
            least: cython.double = (
                self.distance[self.heap[0]] + self.distance[self.heap[self.vertices]]
            )
            if least + self.hop / 2 >= self.shortest:
                break
            side = IN if self.heap_size[IN] < self.heap_size[OUT] else OUT
            self._scan(root, self._pop(side), side)
        if self.meeting[OUT] == NONE:
            return 0
        size: cython.int = 0
        for side in range(2):
            vertex: cython.int = self.meeting[side]
            while vertex != root:
                self.row[size], vertex = vertex, self.parent[vertex]
                size += 1
            if side == OUT:
                self.row[size] = root
                size += 1
                for k in range(size >> 1):
                    self.row[k], self.row[size - 1 - k] = self.row[size - 1 - k], self.row[k]
        return size

    @cython.cfunc
    @cython.exceptval(check=False)
    def _scan(self, root: cython.int, vertex: cython.int, side: cython.int) -> cython.void:
        k: cython.int
        self.work += 4 + 2 * self._count(vertex, side)
        for k in range(self.start[3 * vertex + side], self.start[3 * vertex + side + 1]):
            other: cython.int = self.listed[k]
            length: cython.double = self.distance[vertex] + max(self.share[other], 0.0) + self.hop
            if length >= self.shortest or other == root:
                continue
            # A step costs the same from every neighbour, so the first path is the shortest.
            if self.mark[other] < self.stamp:
                self.mark[other] = self.stamp + side
                self.distance[other], self.parent[other] = length, vertex
                self._push(other, side)
            elif self.mark[other] != self.stamp + side:
                length = self.distance[vertex] + self.distance[other]
                if length < self.shortest:
                    self.shortest = length
                    self.meeting[side], self.meeting[1 - side] = vertex, other

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _push(self, vertex: cython.int, side: cython.int) -> cython.void:
        base: cython.int = side * self.vertices
        place: cython.int = self.heap_size[side]
        self.heap_size[side] += 1
        while place and self.distance[self.heap[base + (place - 1) // 2]] > self.distance[vertex]:
            self.heap[base + place] = self.heap[base + (place - 1) // 2]
            place = (place - 1) // 2
        self.heap[base + place] = vertex

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _pop(self, side: cython.int) -> cython.int:
        base: cython.int = side * self.vertices
        nearest: cython.int = self.heap[base]
        self.heap_size[side] -= 1
        end: cython.int = base + self.heap_size[side]
        place: cython.int = base
        child: cython.int = base + 1
        while child < end:
            child += self.distance[self.heap[child + 1]] < self.distance[self.heap[child]]
            if self.distance[self.heap[child]] >= self.distance[self.heap[end]]:
                break
            self.heap[place], place = self.heap[child], child
            child = 2 * place - base + 1
        self.heap[place] = self.heap[end]
        return nearest
