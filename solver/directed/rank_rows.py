# cython: boundscheck=False
# distutils: extra_compile_args = -O3
"""Separation of rank inequalities: a small subgraph loses as many vertices as its own minimum set.

They cover odd cycles of 2-cycles, wheels and dense tournaments, where cycles and cliques leave a
gap. A subgraph grows greedily from one vertex. All its acyclic subsets are listed as it grows, each
as a machine word with a bit for each member, and the size of the largest is its *rank*.
"""

from __future__ import annotations

from array import array

import cython

from cyclecut.solver.buffers import int32s

from .arc_arrays import Neighbours
from .tiny import TINY_VERTICES

OUT = cython.declare(cython.int, 0)
IN = cython.declare(cython.int, 1)
NONE = cython.declare(cython.int, -1)
WIDTH = cython.declare(cython.int, TINY_VERTICES)
VIOLATION = cython.declare(cython.double, 0.05)
# A candidate scores the fraction of it that survives, PER_ARC for each arc that it has to the
# subgraph, and noise of up to NOISE. If it raises the rank, it loses from LEAST_LOSS up to 1, by
# the share of the largest acyclic subsets that it extends. If it extends all, it loses MOST_LOSS.
PER_ARC = cython.declare(cython.double, 0.1)
NOISE = cython.declare(cython.double, 0.1)
LEAST_LOSS = cython.declare(cython.double, 0.4)
MOST_LOSS = cython.declare(cython.double, 1.5)
# These are drand48's. Cython would compute with such long literals as Python integers.
MULTIPLIER = cython.declare(cython.ulonglong, 0x5DEECE66D)
STATE_BITS = cython.declare(cython.ulonglong, (1 << 48) - 1)


@cython.final
@cython.cclass
class RankSeparator:
    """Serves any graph with no loop and no more vertices than it was made for, one at a time."""

    work = cython.declare(cython.longlong, visibility="readonly")
    start: cython.int[::1]
    listed: cython.int[::1]
    share: cython.double[::1]
    member: cython.int[::1]
    size: cython.int
    # At 2 * vertex + side are the members that are its successors, or its predecessors.
    arcs: cython.int[::1]
    arc_count: cython.int[::1]  # This counts those arcs, and is NONE for a member.
    touched: cython.int[::1]  # These are the members and their neighbours.
    touched_count: cython.int
    # The acyclic subsets with k members are `subset_count[k]` words from `first_subset[k]` on.
    subsets: cython.int[::1]
    first_subset: cython.int[::1]
    subset_count: cython.int[::1]
    rank: cython.int
    # A member's successors among the members are here too, at the word that has its bit alone.
    successors: cython.int[::1]
    cursor: cython.int
    seed: cython.ulonglong

    def __init__(self, vertices: cython.int) -> None:
        (self.arcs,) = int32s(1, 2 * vertices)
        self.arc_count, self.touched = int32s(2, vertices)
        self.subsets, self.successors = int32s(2, 1 << WIDTH)
        self.member, self.subset_count, self.first_subset = int32s(3, WIDTH + 2)
        subsets = 1
        for size in range(WIDTH + 1):
            self.first_subset[size + 1] = self.first_subset[size] + subsets
            subsets = subsets * (WIDTH - size) // (size + 1)
        self.cursor = self.seed = self.work = 0

    def find(
        self, graph: Neighbours, share: cython.double[::1], steps: cython.longlong
    ) -> array[int]:
        """Rows, one after another. It goes on from where the last call ran out of steps."""
        vertices: cython.int
        vertices, self.start, self.listed = graph
        self.share, self.work = share, 0
        found: list[int] = []
        for _ in range(vertices):
            if self.work > steps:
                break
            self.cursor = (self.cursor + 1) % vertices
            if VIOLATION < share[self.cursor] < 1 - 2 * VIOLATION:
                found += self._grow(self.cursor)
        return array("i", found)

    @cython.cfunc
    def _grow(self, vertex: cython.int) -> list[int]:
        """The most violated row that the subgraph gives on its way, or nothing."""
        k: cython.int
        surviving: cython.double = 0
        highest: cython.double = VIOLATION
        size: cython.int = 0
        needed: cython.int = 0
        self.size = self.rank = 0
        self.subset_count[0], self.subset_count[1] = 1, 0
        self.touched[0], self.touched_count = vertex, 1
        while vertex != NONE:
            self._add(vertex)
            surviving += 1 - self.share[vertex]
            if surviving - self.rank > highest:
                highest, size, needed = surviving - self.rank, self.size, self.size - self.rank
            vertex = self._best_candidate() if self.size < WIDTH else NONE
        for k in range(self.touched_count):
            vertex = self.touched[k]
            self.arcs[2 * vertex + OUT] = self.arcs[2 * vertex + IN] = self.arc_count[vertex] = 0
        return [size, needed, *[self.member[k] for k in range(size)]] if needed else []

    @cython.cfunc
    @cython.exceptval(check=False)
    def _add(self, vertex: cython.int) -> cython.void:
        k: cython.int
        kind: cython.int
        size: cython.int
        bit: cython.int = 1 << self.size
        for size in range(self.rank, -1, -1):
            first: cython.int = self.first_subset[size]
            free: cython.int = self.first_subset[size + 1] + self.subset_count[size + 1]
            for k in range(first, first + self.subset_count[size]):
                if not self._closes_cycle(vertex, self.subsets[k]):
                    self.subsets[free] = self.subsets[k] | bit
                    free += 1
            self.subset_count[size + 1] = free - self.first_subset[size + 1]
            self.work += self.subset_count[size]
        if self.subset_count[self.rank + 1]:
            self.rank += 1
            self.subset_count[self.rank + 1] = 0
        self.member[self.size], self.arc_count[vertex] = vertex, NONE
        self.size += 1
        for kind in range(3):
            for k in range(self.start[3 * vertex + kind], self.start[3 * vertex + kind + 1]):
                other: cython.int = self.listed[k]
                if self.arc_count[other] == 0:
                    self.touched[self.touched_count] = other
                    self.touched_count += 1
                if self.arc_count[other] != NONE:
                    self.arc_count[other] += 1 + (kind > IN)
                self.arcs[2 * other + OUT] |= bit * (kind != OUT)
                self.arcs[2 * other + IN] |= bit * (kind != IN)
        for k in range(self.size):
            self.successors[1 << k] = self.arcs[2 * self.member[k] + OUT]
        self.work += self.start[3 * vertex + 3] - self.start[3 * vertex]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _closes_cycle(self, vertex: cython.int, subset: cython.int) -> cython.bint:
        """Whether a path in the subset leads from a successor of the vertex to a predecessor."""
        targets: cython.int = self.arcs[2 * vertex + IN] & subset
        reached: cython.int = self.arcs[2 * vertex + OUT] & subset
        done: cython.int = 0
        while targets and reached != done and not reached & targets:
            lowest: cython.int = (reached ^ done) & -(reached ^ done)
            done |= lowest
            reached |= self.successors[lowest] & subset
        return reached & targets != 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def _best_candidate(self) -> cython.int:
        k: cython.int
        place: cython.int
        first: cython.int = self.first_subset[self.rank]
        largest: cython.int = self.subset_count[self.rank]
        best: cython.int = NONE
        highest: cython.double = -1e300
        self.work += self.touched_count
        for k in range(self.touched_count):
            vertex: cython.int = self.touched[k]
            if self.arc_count[vertex] == NONE or self.share[vertex] > 1 - VIOLATION:
                continue
            self.seed = (self.seed * MULTIPLIER + 11) & STATE_BITS
            score: cython.double = 1 - self.share[vertex] + PER_ARC * self.arc_count[vertex]
            score += NOISE * (self.seed >> 32) / 65536
            extended: cython.int = largest
            if score > highest and self.arcs[2 * vertex + OUT] and self.arcs[2 * vertex + IN]:
                self.work += largest
                for place in range(first, first + largest):
                    extended -= self._closes_cycle(vertex, self.subsets[place])
            if extended == largest:
                score -= MOST_LOSS
            elif extended:
                score -= LEAST_LOSS + (1 - LEAST_LOSS) * extended / largest
            if score > highest:
                best, highest = vertex, score
        return best
