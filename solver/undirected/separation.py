# cython: boundscheck=False
# distutils: extra_compile_args = -O3
"""Separation for the relaxation: finds violated clique and cycle inequalities, as its rows.

It looks only at the *support*, the subgraph on the vertices that the relaxation partly keeps. No
other vertex adds to a violation, and the hubs of a network, with most of its edges, are not in it.
"""

from __future__ import annotations

from array import array

import cython

from cyclecut.solver.buffers import int32s
from cyclecut.solver.engine.part import Part

VIOLATION = cython.declare(cython.double, 0.03)
# No row starts from a vertex that survives less than this. A clique may give up this much of its
# violation to take another vertex.
SLACK = cython.declare(cython.double, 0.01)
# Each edge adds this to a cycle's length, so that the shortest of otherwise equal cycles wins.
EDGE_LENGTH = cython.declare(cython.double, 0.002)
UNSEEN = cython.declare(cython.int, -1)
DOUBLE = cython.declare(cython.int, -2)
# A clique grows by the candidate that survives most, or by the one that adds most to its trees, or
# along double edges alone. Only the first way takes kept vertices.
BY_SURVIVAL = cython.declare(cython.int, 0)
BY_TREES = cython.declare(cython.int, 1)
BY_DOUBLE_EDGES = cython.declare(cython.int, 2)
# A vertex is in the support if at least this fraction of it survives.
LEAST_SURVIVAL = cython.declare(cython.double, 0.001)
# A clique's candidates are ranked with noise of up to this fraction of its first vertex's survival,
# so that the rounds do not all grow the same cliques.
NOISE = cython.declare(cython.double, 0.5)
# The search for a cycle settles at most this number of vertices, those nearest to its start.
NEIGHBOURHOOD = cython.declare(cython.int, 48)
# These are drand48's. Cython would compute with such long literals as Python integers.
MULTIPLIER = cython.declare(cython.ulonglong, 0x5DEECE66D)
STATE_BITS = cython.declare(cython.ulonglong, (1 << 48) - 1)


@cython.final
@cython.cclass
class Separator:
    """Serves any multigraph no larger than the one that it was made for."""

    original_id: cython.int[::1]
    # These are the adjacency lists of the support, and the variable of each listed edge.
    start: cython.int[::1]
    neighbours: cython.int[::1]
    edge: cython.int[::1]
    share: cython.double[::1]  # This has the relaxation's value for each variable.
    found: cython.int[::1]
    # `open` lists a clique's candidates, or the vertices that a search for a cycle has reached.
    open: cython.int[::1]
    # A candidate is ranked by its `gain` in the violation, plus its `noise`. `link` has each
    # vertex's edge to one member of the clique, or UNSEEN or DOUBLE.
    gain: cython.double[::1]
    noise: cython.double[::1]
    link: cython.int[::1]
    # These describe each vertex's shortest path from the cycle's start.
    parent: cython.int[::1]
    first_step: cython.int[::1]
    distance: cython.double[::1]

    found_array: array[int]
    found_end: cython.int
    cursor: cython.int
    seed: cython.ulonglong
    work = cython.declare(cython.longlong, visibility="readonly")

    def __init__(self, vertices: cython.int, edges: cython.int) -> None:
        self.start, self.open, self.first_step = int32s(3, vertices + 2)
        self.neighbours, self.edge = int32s(2, 2 * edges)
        self.parent, self.link = array("i", [UNSEEN]) * vertices, array("i", [UNSEEN]) * vertices
        self.found = self.found_array = int32s(1, 16 * vertices + 4 * edges + 10)[0]
        self.gain, self.noise, self.distance = [array("d", [0]) * vertices for _ in range(3)]
        self.cursor = self.seed = 0

    def find(self, part: Part, share: cython.double[::1], steps: cython.longlong) -> array[int]:
        """Rows, one after another. Each call goes on from where the last one ran out of steps."""
        vertices: cython.int = part.vertices
        # The rows from one vertex take at most this much room.
        room: cython.int = 5 * vertices + len(part.original_edge_ids) + 10
        self.original_id, self.share = part.original_ids, share
        self._load_support(part.ends)
        self.found_end = self.work = 0
        for _ in range(vertices):
            if self.work > steps or self.found_end + room > len(self.found):
                break
            self.cursor = (self.cursor + 1) % vertices
            if share[self.cursor] < 1 - SLACK:
                before: cython.int = self.found_end
                self._grow_cliques(self.cursor)
                if self.found_end == before:
                    self._find_cycle(self.cursor)
        return self.found_array[: self.found_end]

    @cython.cfunc
    @cython.exceptval(check=False)
    def _load_support(self, end: cython.int[::1]) -> cython.void:
        k: cython.int
        vertices: cython.int = len(self.original_id)
        for k in range(vertices + 2):
            self.start[k] = 0
        for k in range(len(end)):
            self.start[end[k] + 2] += self._survives(end[k]) & self._survives(end[k ^ 1])
        for k in range(vertices):
            self.start[k + 2] += self.start[k + 1]
        for k in range(len(end)):
            if self._survives(end[k]) & self._survives(end[k ^ 1]):
                place: cython.int = self.start[end[k] + 1]
                self.neighbours[place], self.edge[place] = end[k ^ 1], vertices + (k >> 1)
                self.start[end[k] + 1] = place + 1

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _survives(self, vertex: cython.int) -> cython.bint:
        return self.share[vertex] <= 1 - LEAST_SURVIVAL

    @cython.cfunc
    @cython.exceptval(check=False)
    def _grow_cliques(self, vertex: cython.int) -> cython.void:
        k: cython.int
        lowest_id: cython.int = self.original_id[vertex]
        has_double_edge: cython.bint = False
        self._link(vertex)
        for k in range(self.start[vertex], self.start[vertex + 1]):
            lowest_id = min(lowest_id, self.original_id[self.neighbours[k]])
            has_double_edge |= self.link[self.neighbours[k]] == DOUBLE
        self._unlink(vertex)
        if lowest_id < 0:
            self._grow_clique(vertex, BY_SURVIVAL)
        if self.original_id[vertex] >= 0:
            self._grow_clique(vertex, BY_TREES)
        if has_double_edge:
            self._grow_clique(vertex, BY_DOUBLE_EDGES)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _grow_clique(self, vertex: cython.int, way: cython.int) -> cython.void:
        """A forest has at most two vertices of a clique, and at most one tree in it."""
        k: cython.int
        first: cython.int = self.found_end + 2
        size: cython.int = 0
        candidates: cython.int = 0
        surviving: cython.double = 1 - self.share[vertex]
        # The trees are the surviving vertices less their edges. The first `prefix` vertices of the
        # clique have the most.
        trees: cython.double = surviving
        most_trees: cython.double = 0
        prefix: cython.int = 0
        noise: cython.double = NOISE * surviving
        for k in range(self.start[vertex], self.start[vertex + 1]):
            other: cython.int = self.neighbours[k]
            if self.link[other] == UNSEEN and (way == BY_SURVIVAL or self.original_id[other] >= 0):
                self.link[other], self.open[candidates] = DOUBLE, other
                self.gain[other] = 1 - self.share[other]
                self.noise[other] = noise * self._random()
                candidates += 1
        self._unlink(vertex)
        while True:
            self.found[first + size] = vertex
            size += 1
            if trees >= most_trees - SLACK:
                most_trees, prefix = trees, size
            self._link(vertex)
            left: cython.int = 0
            best: cython.int = UNSEEN
            highest: cython.double = -1e300
            for k in range(candidates):
                other = self.open[k]
                link: cython.int = self.link[other]
                if link == UNSEEN or (way == BY_DOUBLE_EDGES and link != DOUBLE):
                    continue
                self.open[left] = other
                left += 1
                if way == BY_TREES and link != DOUBLE:
                    self.gain[other] -= self.share[link]
                if self.gain[other] + self.noise[other] > highest:
                    best, highest = other, self.gain[other] + self.noise[other]
            self._unlink(vertex)
            if best == UNSEEN:
                break
            vertex, candidates = best, left
            surviving += 1 - self.share[best]
            trees += self.gain[best]
        if surviving > 2 + VIOLATION and way != BY_DOUBLE_EDGES:
            self._close_row(size, size - 2)
            for k in range(size):
                self.found[self.found_end + 2 + k] = self.found[first + k]
        if most_trees > 1 + VIOLATION and way != BY_SURVIVAL:
            edges: cython.int = self._list_edges(self.found_end + 2, prefix)
            if prefix > 2 or not edges:  # A single edge is a constraint of the relaxation already.
                self._close_row(prefix + edges, prefix - 1)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _list_edges(self, first: cython.int, size: cython.int) -> cython.int:
        """Puts the clique's single edges after its vertices, and counts them."""
        k: cython.int
        earlier: cython.int
        edges: cython.int = 0
        for k in range(first + 1, first + size):
            self._link(self.found[k])
            for earlier in range(first, k):
                if self.link[self.found[earlier]] != DOUBLE:
                    self.found[first + size + edges] = self.link[self.found[earlier]]
                    edges += 1
            self._unlink(self.found[k])
        return edges

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _random(self) -> cython.double:
        """A number from 0 to 1."""
        self.seed = (self.seed * MULTIPLIER + 11) & STATE_BITS
        return (self.seed >> 32) / 65536.0

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _link(self, vertex: cython.int) -> cython.void:
        k: cython.int
        for k in range(self.start[vertex], self.start[vertex + 1]):
            other: cython.int = self.neighbours[k]
            self.link[other] = self.edge[k] if self.link[other] == UNSEEN else DOUBLE

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _unlink(self, vertex: cython.int) -> cython.void:
        k: cython.int
        self.work += 1 + self.start[vertex + 1] - self.start[vertex]
        for k in range(self.start[vertex], self.start[vertex + 1]):
            self.link[self.neighbours[k]] = UNSEEN

    @cython.cfunc
    @cython.exceptval(check=False)
    def _find_cycle(self, source: cython.int) -> cython.void:
        """Grow shortest paths from the source until two with different first steps touch."""
        k: cython.int
        shortest: cython.double = 1 - VIOLATION - self.share[source]
        one: cython.int = UNSEEN
        two: cython.int = UNSEEN
        settled: cython.int = 0
        reached: cython.int = 1
        self.open[0] = self.parent[source] = self.first_step[source] = source
        self.distance[source] = 0
        while settled < min(reached, NEIGHBOURHOOD):
            vertex: cython.int = self._settle_nearest(settled, reached)
            settled += 1
            self.work += self.start[vertex + 1] - self.start[vertex] + ((reached - settled) >> 2)
            if 2 * self.distance[vertex] > shortest:
                break
            for k in range(self.start[vertex], self.start[vertex + 1]):
                other: cython.int = self.neighbours[k]
                length: cython.double = self.distance[vertex] + self.share[other] + EDGE_LENGTH
                if length >= shortest or other == source:
                    continue
                if self.parent[other] == UNSEEN:
                    self.parent[other] = vertex
                    self.first_step[other] = other if vertex == source else self.first_step[vertex]
                    self.distance[other] = length
                    self.open[reached] = other
                    reached += 1
                elif vertex != source and self.first_step[other] != self.first_step[vertex]:
                    length = self.distance[vertex] + self.distance[other]
                    if length < shortest:
                        shortest, one, two = length, vertex, other
        if one != UNSEEN:
            size: cython.int = 1
            self.found[self.found_end + 2] = source
            for _ in range(2):
                while one != source:
                    self.found[self.found_end + 2 + size] = one
                    size += 1
                    one = self.parent[one]
                one = two
            self._close_row(size, 1)
        for k in range(reached):
            self.parent[self.open[k]] = UNSEEN

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _settle_nearest(self, settled: cython.int, reached: cython.int) -> cython.int:
        k: cython.int
        nearest: cython.int = settled
        for k in range(settled + 1, reached):
            if self.distance[self.open[k]] < self.distance[self.open[nearest]]:
                nearest = k
        self.open[settled], self.open[nearest] = self.open[nearest], self.open[settled]
        return self.open[settled]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _close_row(self, size: cython.int, needed: cython.int) -> cython.void:
        self.found[self.found_end] = size
        self.found[self.found_end + 1] = needed
        self.found_end += size + 2
