# cython: boundscheck=False
"""From arcs with weights to a directed graph with weights on its vertices, and back.

One arc of each two-way pair is in every set, so the lighter one's weight is *paid* in any case,
and the heavier one remains with the difference. A loop is paid too. Each arc that remains is then
subdivided by a vertex of its weight, and the graph's own vertices get a prohibitive weight.

Proofs are about this graph, so the checker derives the same, and it must never change.
"""

from __future__ import annotations

from array import array
from collections.abc import Sequence

import cython

from cyclecut.solver.buffers import int32s
from cyclecut.solver.components import cyclic_components
from cyclecut.solver.directed.arc_arrays import labels_without, neighbours
from cyclecut.solver.model.constraints import Constraints
from cyclecut.solver.model.graph import Graph

NONE = cython.declare(cython.int, -1)
_KEPT = -1  # This stands for the weight of an arc that may not be in the set.


@cython.final
@cython.cclass
class Subdivision:
    """Its first vertices are `cyclic`, those of the graph that lie on cycles.

    The vertices of the arcs follow, by tail and then by head. A kept arc is not subdivided, and
    one that is to be deleted is left out. The kept arcs must hold no cycle.
    """

    cyclic = cython.declare(list, visibility="readonly")
    ends = cython.declare(object, visibility="readonly")
    weights = cython.declare(list, visibility="readonly")
    paid = cython.declare(object, visibility="readonly")
    number: cython.int[::1]  # This is a vertex's place in `cyclic`, or NONE.
    # The arcs among the cyclic vertices are in that order here, and those of a tail begin at its
    # `start`. Each has its ends, and its place among the arcs of the graph.
    start: cython.int[::1]
    tail: cython.int[::1]
    head: cython.int[::1]
    place: cython.int[::1]
    arcs: cython.int

    def __init__(self, graph: Graph, weights: Sequence[int], constraints: Constraints) -> None:
        k: cython.int
        self.cyclic = sorted([vertex for part in cyclic_components(graph) for vertex in part])
        count: cython.int = len(self.cyclic)
        self._sort_arcs(graph, set(constraints.delete))
        own = [weights[self.place[k]] for k in range(self.arcs)]
        for arc in constraints.keep:
            k = self._find(self.number[arc // graph.vertices], self.number[arc % graph.vertices])
            if k != NONE:
                own[k] = _KEPT
        ends: list[int] = []
        arc_weights: list[int] = []
        self.paid = 0
        for k in range(self.arcs):
            tail, head, weight = self.tail[k], self.head[k], own[k]
            opposite: cython.int = self._find(head, tail)
            if weight == _KEPT:
                ends += (tail, head)
            elif opposite == NONE or 0 <= own[opposite] < weight:
                middle = count + len(arc_weights)
                ends += (tail, middle, middle, head)
                arc_weights.append(weight if opposite == NONE else weight - own[opposite])
            elif own[opposite] != weight or tail <= head:
                self.paid += weight
        self.ends = array("i", ends)
        self.weights = [2 * sum(arc_weights) + 1] * count + arc_weights

    def backward_arcs(self, vertices: list[int]) -> list[int]:
        """By their places in the graph, for an order of what this feedback vertex set leaves."""
        label: cython.double[::1] = labels_without(
            neighbours(len(self.weights), self.ends), vertices
        )
        return [
            self.place[k] for k in range(self.arcs) if label[self.tail[k]] >= label[self.head[k]]
        ]

    @cython.cfunc
    def _sort_arcs(self, graph: Graph, deleted: set[int]) -> cython.void:
        """A counting sort by head comes first, and then one by tail."""
        k: cython.int
        side: cython.int
        end: cython.int[::1] = graph.ends
        vertices: cython.longlong = graph.vertices
        number: cython.int[::1] = array("i", [NONE]) * (vertices + 1)
        self.number = number
        for k in range(len(self.cyclic)):
            number[self.cyclic[k]] = k
        self.tail, self.head, self.place = int32s(3, len(end) // 2)
        self.arcs = 0
        for k in range(len(end) // 2):
            is_cyclic: cython.bint = number[end[2 * k]] != NONE and number[end[2 * k + 1]] != NONE
            if is_cyclic and not (deleted and end[2 * k] * vertices + end[2 * k + 1] in deleted):
                self.place[self.arcs] = k
                self.arcs += 1
        for side in range(1, -1, -1):
            unsorted: cython.int[::1] = self.place
            (self.start,), (self.place,) = int32s(1, len(self.cyclic) + 2), int32s(1, self.arcs)
            for k in range(self.arcs):
                self.start[number[end[2 * unsorted[k] + side]] + 2] += 1
            for k in range(len(self.cyclic)):
                self.start[k + 2] += self.start[k + 1]
            for k in range(self.arcs):
                slot: cython.int = number[end[2 * unsorted[k] + side]] + 1
                self.place[self.start[slot]] = unsorted[k]
                self.start[slot] += 1
        for k in range(self.arcs):
            self.tail[k] = number[end[2 * self.place[k]]]
            self.head[k] = number[end[2 * self.place[k] + 1]]

    @cython.cfunc
    @cython.exceptval(check=False)
    def _find(self, tail: cython.int, head: cython.int) -> cython.int:
        if tail == NONE:
            return NONE
        low: cython.int = self.start[tail]
        high: cython.int = self.start[tail + 1]
        while low < high:
            middle: cython.int = low + ((high - low) >> 1)
            if self.head[middle] == head:
                return middle
            if self.head[middle] < head:
                low = middle + 1
            else:
                high = middle
        return NONE
