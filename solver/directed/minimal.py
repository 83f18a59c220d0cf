# cython: boundscheck=False
"""Makes a set minimal, by putting back each vertex that closes no cycle.

The kept vertices have labels that ascend along every arc. A cycle through a new vertex can only
use labels between its lowest successor's and its highest predecessor's, so only those are searched,
from both ends at once. The side that runs out first gets new labels, beyond the other end.
"""

from __future__ import annotations

from array import array
from collections.abc import Sequence

import cython

from cyclecut.solver.buffers import int32s
from cyclecut.solver.limits import Limits

from .arc_arrays import Neighbours, labels_without, put_in_order

OUT = cython.declare(cython.int, 0)
IN = cython.declare(cython.int, 1)
BOTH = cython.declare(cython.int, 2)
ENDLESS = cython.declare(cython.double, 1e300)
# If labels would come closer than this share of their size, all are given afresh.
FINEST = cython.declare(cython.double, 1e-14)
POLL_STEPS = cython.declare(cython.int, 1 << 20)


def drop_needless(graph: Neighbours, deleted: Sequence[int], limits: Limits) -> list[int]:
    """The last vertex is tried first. The rest come sorted."""
    order: Order = Order(graph, deleted)
    needed: list[int] = []
    for vertex in reversed(deleted):
        if not order.put_back(vertex):
            needed.append(vertex)
        if order.work > POLL_STEPS:
            order.work = 0
            limits.check()
    return sorted(needed)


@cython.final
@cython.cclass
class Order:
    graph: Neighbours
    vertices: cython.int
    start: cython.int[::1]
    listed: cython.int[::1]
    label: cython.double[::1]  # A deleted vertex has 0, and a kept one has more.
    mark: cython.int[::1]  # This is `stamp` plus the side, once that side has reached the vertex.
    stamp: cython.int
    unplaced: cython.int[::1]
    # Each side has a queue in `reached`, which begins at side * vertices.
    reached: cython.int[::1]
    done: cython.int[::1]
    count: cython.int[::1]
    # Each side searches up to its `limit`, and notes the nearest label beyond that. For the side
    # IN both are negated, so that either side sees labels ascend.
    limit: cython.double[::1]
    beyond: cython.double[::1]
    work: cython.longlong

    def __init__(self, graph: Neighbours, deleted: Sequence[int]) -> None:
        self.graph = graph
        self.vertices, self.start, self.listed = graph
        self.label = labels_without(graph, deleted)
        self.mark, self.unplaced = int32s(2, self.vertices)
        (self.reached,) = int32s(1, 2 * self.vertices)
        self.done, self.count = int32s(2, 2)
        self.limit, self.beyond = array("d", [0, 0]), array("d", [0, 0])
        self.stamp = self.work = 0

    @cython.cfunc
    def put_back(self, vertex: cython.int) -> cython.bint:
        k: cython.int
        side: cython.int
        self.work += 1 + self.start[3 * vertex + 3] - self.start[3 * vertex]
        for k in range(self.start[3 * vertex + BOTH], self.start[3 * vertex + BOTH + 1]):
            if self.label[self.listed[k]] or self.listed[k] == vertex:
                return False
        self.stamp += 2
        for side in range(2):
            self.limit[side], self.beyond[side] = -ENDLESS if side == IN else 0, ENDLESS
            self.done[side] = self.count[side] = side * self.vertices
            for k in range(self.start[3 * vertex + 1 - side], self.start[3 * vertex + 2 - side]):
                if self.label[self.listed[k]]:
                    seen: cython.double = self.label[self.listed[k]] * (1 - 2 * side)
                    self.limit[side] = max(self.limit[side], seen)
        if self._meets(vertex, OUT) or self._meets(vertex, IN):
            return False
        while True:
            side = IN if self.done[IN] - self.vertices < self.done[OUT] else OUT
            if self.done[side] == self.count[side]:
                self._relabel(vertex, side)
                return True
            self.done[side] += 1
            if self._meets(self.reached[self.done[side] - 1], side):
                return False

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _meets(self, vertex: cython.int, side: cython.int) -> cython.bint:
        """Queues the vertex's neighbours on that side. True if the other side has one of them."""
        k: cython.int
        self.work += 1 + self.start[3 * vertex + side + 1] - self.start[3 * vertex + side]
        for k in range(self.start[3 * vertex + side], self.start[3 * vertex + side + 1]):
            other: cython.int = self.listed[k]
            seen: cython.double = self.label[other] * (1 - 2 * side)
            if not seen:
                continue
            if seen > self.limit[side]:
                self.beyond[side] = min(self.beyond[side], seen)
            elif self.mark[other] < self.stamp:
                self.mark[other] = self.stamp + side
                self.reached[self.count[side]] = other
                self.count[side] += 1
            elif self.mark[other] != self.stamp + side:
                return True
        return False

    @cython.cfunc
    def _relabel(self, vertex: cython.int, side: cython.int) -> cython.void:
        """The vertex and all that this side has reached move between `limit` and `beyond`."""
        k: cython.int
        place: cython.int
        first: cython.int = side * self.vertices
        gaps: cython.int = self.count[side] - first + 2
        label: cython.double = self.limit[side]
        room: cython.double = min(self.beyond[side], 0.0 if side == IN else ENDLESS) - label
        step: cython.double = min(room / gaps, 1.0)
        if step < FINEST * abs(label):
            self.label[vertex] = 1
            self.work += len(self.listed)
            put_in_order(self.graph, self.label)
            return
        self.reached[self.count[side]] = vertex
        for place in range(first, self.count[side] + 1):
            other: cython.int = self.reached[place]
            for k in range(self.start[3 * other + side], self.start[3 * other + side + 1]):
                self.unplaced[self.listed[k]] += self.mark[self.listed[k]] == self.stamp + side
        self.reached[first] = vertex
        count: cython.int = first + 1
        for place in range(first, self.count[side] + 1):
            other = self.reached[place]
            label += step
            self.label[other] = abs(label)
            for k in range(self.start[3 * other + side], self.start[3 * other + side + 1]):
                if self.mark[self.listed[k]] == self.stamp + side:
                    self.unplaced[self.listed[k]] -= 1
                    if not self.unplaced[self.listed[k]]:
                        self.reached[count] = self.listed[k]
                        count += 1
