# cython: boundscheck=False
"""A graph's degrees, girth, components and bipartiteness.

Half-edge h starts at `ends[h]` and leads to `ends[h ^ 1]`. In a directed graph, the even ones
follow their arcs. `first` has a vertex's first half-edge, and `following` chains its others.
"""

from __future__ import annotations

import cython

from cyclecut.solver.buffers import int32s
from cyclecut.solver.limits import Limits, OutOfTime
from cyclecut.solver.model.diagnostics import Diagnostic
from cyclecut.solver.model.graph import Graph

_STEPS_BETWEEN_POLLS = cython.declare(cython.int, 1 << 20)
_NO_GIRTH = Diagnostic(
    "unknown-girth", "the girth was not found within the time limit; {time_limit=} can raise it"
)


def invariants(graph: Graph, limits: Limits) -> tuple[dict[str, object], list[Diagnostic]]:
    """Those fields of its result, and a warning if the time limit left the girth unknown."""
    vertices: cython.int = graph.vertices
    ends: cython.int[::1] = graph.ends or int32s(1, 1)[0]
    first: cython.int[::1]
    degree: cython.int[::1]
    following: cython.int[::1] = int32s(1, len(ends))[0]
    first, degree = int32s(2, vertices)
    has_loop: cython.bint = False
    vertex: cython.int
    h: cython.int
    for vertex in range(vertices):
        first[vertex] = -1
    for h in range(len(graph.ends)):
        following[h] = first[ends[h]]
        first[ends[h]] = h
        degree[ends[h]] += 1
        has_loop |= ends[h] == ends[h ^ 1]
    components, is_bipartite = _two_colour(vertices, ends, first, following)
    found: dict[str, object] = {"components": components, "bipartite": is_bipartite, "girth": None}
    found["min_degree"] = min(degree) if vertices else None
    found["max_degree"] = max(degree) if vertices else None
    shortest_possible = 2 if graph.directed else 4 if is_bipartite else 3
    try:
        search = _GirthSearch(graph, ends, first, following, limits)
        found["girth"] = 1 if has_loop else search.girth(shortest_possible)
    except OutOfTime:
        return found, [_NO_GIRTH]
    return found, []


def _two_colour(
    vertices: cython.int, ends: cython.int[::1], first: cython.int[::1], following: cython.int[::1]
) -> tuple[int, bool]:
    """The number of components, and whether all are bipartite. Directions are ignored."""
    side: cython.int[::1]  # This is 1 or -1 once a vertex has been reached.
    stack: cython.int[::1]
    side, stack = int32s(2, vertices)
    components: cython.int = 0
    is_bipartite: cython.bint = True
    root: cython.int
    for root in range(vertices):
        if side[root]:
            continue
        components += 1
        side[root], stack[0] = 1, root
        height: cython.int = 1
        while height:
            height -= 1
            vertex: cython.int = stack[height]
            h: cython.int = first[vertex]
            while h >= 0:
                other: cython.int = ends[h ^ 1]
                if not side[other]:
                    side[other], stack[height] = -side[vertex], other
                    height += 1
                is_bipartite &= side[other] != side[vertex]
                h = following[h]
    return components, is_bipartite


@cython.final
@cython.cclass
class _GirthSearch:
    """A breadth-first search from each vertex (Itai and Rodeh, 1978), in a graph without loops.

    It takes O(nm) time at worst. A search goes only as deep as could give a shorter cycle. Its root
    is then removed, and with it each vertex that has too few edges left to lie on a cycle.
    """

    vertices: cython.int
    directed: cython.bint
    limits: Limits
    steps: cython.int
    ends: cython.int[::1]
    first: cython.int[::1]
    following: cython.int[::1]
    # At 2v and 2v + 1, this counts the arcs that leave v and that enter it. Edges count at 2v.
    left: cython.int[::1]
    is_removed: cython.int[::1]
    reached_from: cython.int[::1]  # This is 1 more than the last root that reached the vertex.
    depth: cython.int[::1]
    queue: cython.int[::1]

    def __init__(
        self,
        graph: Graph,
        ends: cython.int[::1],
        first: cython.int[::1],
        following: cython.int[::1],
        limits: Limits,
    ) -> None:
        self.vertices, self.directed, self.limits = graph.vertices, graph.directed, limits
        self.ends, self.first, self.following, self.steps = ends, first, following, 0
        self.is_removed, self.reached_from, self.depth, self.queue = int32s(4, graph.vertices)
        self.left = int32s(1, 2 * graph.vertices)[0]
        h: cython.int
        for h in range(len(graph.ends)):
            self.left[2 * ends[h] + (h & self.directed)] += 1

    def girth(self, shortest_possible: cython.int) -> int | None:
        best: cython.int = self.vertices + 1
        vertex: cython.int
        for vertex in range(self.vertices):
            if not self.is_removed[vertex] and self._is_on_no_cycle(vertex):
                self._remove(vertex)
        for vertex in range(self.vertices):
            if not self.is_removed[vertex] and best > shortest_possible:
                best = self._search(vertex, best)
                self._remove(vertex)
        return best if best <= self.vertices else None

    @cython.cfunc
    def _is_on_no_cycle(self, vertex: cython.int) -> cython.bint:
        if self.directed:
            return not (self.left[2 * vertex] and self.left[2 * vertex + 1])
        return self.left[2 * vertex] < 2

    @cython.cfunc
    def _remove(self, vertex: cython.int) -> cython.void:
        self.is_removed[vertex], self.queue[0] = 1, vertex
        height: cython.int = 1
        while height:
            height -= 1
            h: cython.int = self.first[self.queue[height]]
            while h >= 0:
                other: cython.int = self.ends[h ^ 1]
                self.left[2 * other + (~h & self.directed)] -= 1
                if not self.is_removed[other] and self._is_on_no_cycle(other):
                    self.is_removed[other], self.queue[height] = 1, other
                    height += 1
                h = self.following[h]

    @cython.cfunc
    def _search(self, root: cython.int, best: cython.int) -> cython.int:
        """The length of some cycle, at most `best` and at most that of any cycle through `root`."""
        self.reached_from[root], self.depth[root], self.queue[0] = root + 1, 0, root
        taken: cython.int = 0
        queued: cython.int = 1
        while taken < queued:
            vertex: cython.int = self.queue[taken]
            depth: cython.int = self.depth[vertex]
            taken += 1
            if (depth if self.directed else 2 * depth) + 1 >= best:
                break
            h: cython.int = self.first[vertex]
            while h >= 0:
                other: cython.int = self.ends[h ^ 1]
                if h & self.directed or self.is_removed[other]:
                    pass
                elif self.reached_from[other] != root + 1:
                    self.reached_from[other], self.depth[other] = root + 1, depth + 1
                    self.queue[queued] = other
                    queued += 1
                elif other == root if self.directed else self.depth[other] >= depth:
                    best = min(best, depth + 1 + self.depth[other])
                self.steps += 1
                h = self.following[h]
            if self.steps >= _STEPS_BETWEEN_POLLS:
                self.steps = 0
                self.limits.enforce()
        return best
