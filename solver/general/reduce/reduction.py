# cython: boundscheck=False
"""The rules that shrink a multigraph without changing its optimum, and the split into parts.

Rules only compare weights, so they take Python integers of any size.
docs/general-graphs.md lists them with their reasons.
"""

from __future__ import annotations

from array import array
from collections.abc import Sequence

import cython

from cyclecut.solver.buffers import int32s
from cyclecut.solver.general import steps
from cyclecut.solver.general.part import Part
from cyclecut.solver.limits import Deadline

GONE = cython.declare(cython.int, -1)
NAMELESS = cython.declare(cython.int, -1)  # This is `part.KEPT` as a C constant.
# Vertices above this degree wait until the others are done, and are not searched for an edge.
HUB_DEGREE = cython.declare(cython.int, 48)
POLL_INTERVAL = cython.declare(cython.int, 1 << 16)

DROP = cython.declare(cython.int, steps.DROP)
CUT = cython.declare(cython.int, steps.CUT)
FORCE = cython.declare(cython.int, steps.FORCE)
EXCHANGE = cython.declare(cython.int, steps.EXCHANGE)
SHIELD = cython.declare(cython.int, steps.SHIELD)
CONTRACT = cython.declare(cython.int, steps.CONTRACT)
DISSOLVE = cython.declare(cython.int, steps.DISSOLVE)


@cython.final
@cython.cclass
class Reducer:
    """Serves any part no larger than the graph that it was made for."""

    # These say what the last call did, for a proof: the steps of its rules, and what the pivot
    # dominated. `before_bridges` counts the bytes and the deleted names up to the first bridge.
    rules = cython.declare(bytearray, visibility="readonly")
    dominated = cython.declare(list, visibility="readonly")
    before_bridges = cython.declare(tuple, visibility="readonly")

    name: cython.int[::1]
    edge_name: cython.int[::1]
    degree: cython.int[::1]
    # Half-edge h starts at `end[h]` and leads to `end[h ^ 1]`. A vertex's half-edges are chained
    # from `following[heads + vertex]`; those that are gone drop out when next passed.
    end: cython.int[::1]
    following: cython.int[::1]
    # These vertices must be looked at again. Hubs fill the array from the back, and the others from
    # the front.
    waiting: cython.int[::1]
    is_waiting: cython.int[::1]
    # `_survey` lists a vertex's distinct neighbours in `near`, and counts the edges to each in
    # `times`, which is 0 for all other vertices.
    near: cython.int[::1]
    times: cython.int[::1]
    stamp: cython.longlong[::1]
    # These serve the depth-first search that finds bridges and splits the graph into parts.
    visit: cython.int[::1]
    low: cython.int[::1]
    entered_by: cython.int[::1]
    visited: cython.int[::1]
    group: cython.int[::1]
    out_names: cython.int[::1]
    out_ends: cython.int[::1]
    out_edge_names: cython.int[::1]
    out_places: cython.int[::1]

    out_arrays: list[array[int]]
    weights: list[int]  # They are indexed by name.
    forced: list[int]
    deadline: Deadline
    vertices: cython.int
    halves: cython.int
    heads: cython.int
    ordinary_end: cython.int
    hubs_begin: cython.int
    near_count: cython.int
    stamps: cython.longlong
    # `_is_clique_without` found no edge between these two neighbours.
    gap_end: cython.int
    other_gap_end: cython.int
    spared: cython.int  # It last left out this neighbour.
    visits: cython.int
    feasible: cython.bint
    work: cython.int

    def __init__(self, weights: Sequence[int], halves: cython.int, deadline: Deadline) -> None:
        vertices = len(weights)
        self.weights = list(weights)
        self.deadline = deadline
        self.heads = halves
        self.work = self.near_count = self.stamps = 0
        self.stamp = array("q", [0]) * vertices
        self.name, self.degree, self.waiting, self.is_waiting = int32s(4, vertices)
        self.near, self.times, self.visit, self.low, self.entered_by = int32s(5, vertices)
        self.visited, self.group = int32s(2, vertices)
        self.end, self.following = int32s(2, halves + vertices)
        self.out_arrays = int32s(2, vertices) + int32s(1, halves) + int32s(1, halves // 2)
        self.out_names, self.out_places, self.out_ends, self.out_edge_names = self.out_arrays

    def reduce(
        self, part: Part, deleted: Sequence[int], kept: Sequence[int], pivot: cython.int = -1
    ) -> tuple[list[int], list[Part]] | None:
        """The names that are deleted and the parts left; None if a cycle is all kept.

        A `pivot` is kept after its deletion has been tried, so whatever it dominates is kept too.
        """
        vertex: cython.int
        self._load(part.names, part.ends, part.edge_names)
        if pivot >= 0:
            self._keep_with_dominated(pivot)
        for vertex in kept:
            self._keep(vertex)
        self._exhaust(deleted, True)
        return (self.forced, self._parts()) if self.feasible else None

    def split(self, part: Part, deleted: Sequence[int]) -> list[Part]:
        """Only drop the edges on no cycle, which leaves induced subgraphs."""
        self._load(part.names, part.ends, part.edge_names)
        self._exhaust(deleted, False)
        parts: list[Part] = self._parts()
        return parts

    @cython.cfunc
    def _exhaust(self, deleted: Sequence[int], all_rules: cython.bint) -> cython.void:
        vertex: cython.int
        for vertex in deleted:
            self._poll()
            self._delete(DROP, vertex, GONE)
        self._apply_rules(all_rules)
        self.before_bridges = len(self.rules), len(self.forced)
        while self.feasible and self._cut_bridges() and all_rules:
            self._apply_rules(all_rules)

    # The multigraph.

    @cython.cfunc
    def _load(
        self, names: cython.int[::1], ends: cython.int[::1], edge_names: cython.int[::1]
    ) -> cython.void:
        vertex: cython.int
        h: cython.int
        self.vertices = self.hubs_begin = len(names)
        self.halves = len(ends)
        self.edge_name = edge_names
        self.ordinary_end = 0
        self.forced, self.dominated, self.rules = [], [], bytearray()
        self.feasible = True
        for vertex in range(self.vertices):
            self.name[vertex] = names[vertex]
            self.degree[vertex] = self.is_waiting[vertex] = 0
            self.following[self.heads + vertex] = GONE
        for h in range(self.halves):
            self._poll()
            self._attach(h, ends[h])
        for vertex in range(self.vertices):
            self._wait(vertex)

    @cython.cfunc
    @cython.inline
    def _poll(self) -> cython.void:
        self.work += 1
        if self.work > POLL_INTERVAL:
            self.work = 0
            self.deadline.enforce()

    @cython.cfunc
    def _note(self, rule: cython.int, vertex: cython.int, other: cython.int) -> cython.void:
        """Write a rule and its one or two vertices, in LEB128."""
        self.rules.append(rule)
        while vertex != GONE:
            while vertex > 0x7F:
                self.rules.append(vertex & 0x7F | 0x80)
                vertex >>= 7
            self.rules.append(vertex)
            vertex, other = other, GONE

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _attach(self, h: cython.int, vertex: cython.int) -> cython.void:
        self.end[h] = vertex
        self.following[h] = self.following[self.heads + vertex]
        self.following[self.heads + vertex] = h
        self.degree[vertex] += 1

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _after(self, h: cython.int) -> cython.int:
        onward: cython.int = self.following[h]
        while onward != GONE and self.end[onward] == GONE:
            onward = self.following[h] = self.following[onward]
        self.work += 1
        return onward

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _wait(self, vertex: cython.int) -> cython.void:
        if self.is_waiting[vertex]:
            return
        self.is_waiting[vertex] = True
        if self.degree[vertex] > HUB_DEGREE:
            self.hubs_begin -= 1
            self.waiting[self.hubs_begin] = vertex
        else:
            self.waiting[self.ordinary_end] = vertex
            self.ordinary_end += 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def _cut(self, h: cython.int) -> cython.void:
        side: cython.int
        for side in range(2):
            self.degree[self.end[h ^ side]] -= 1
            self._wait(self.end[h ^ side])
            self.end[h ^ side] = GONE

    @cython.cfunc
    @cython.exceptval(check=False)
    def _isolate(self, vertex: cython.int) -> cython.void:
        while self.degree[vertex]:
            self._cut(self._after(self.heads + vertex))

    @cython.cfunc
    def _delete(self, rule: cython.int, vertex: cython.int, other: cython.int) -> cython.void:
        self._note(rule, vertex, other)
        if self.name[vertex] == NAMELESS:
            self.feasible = False
        self.forced.append(self.name[vertex])
        self._isolate(vertex)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _keep(self, vertex: cython.int) -> cython.void:
        self.name[vertex] = NAMELESS
        self._wait(vertex)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _move_first_edge(self, vertex: cython.int, target: cython.int) -> cython.void:
        h: cython.int = self._after(self.heads + vertex)
        self.following[self.heads + vertex] = self.following[h]
        self.degree[vertex] -= 1
        self._attach(h, target)
        self._wait(target)
        self._wait(self.end[h ^ 1])

    @cython.cfunc
    @cython.exceptval(check=False)
    def _contract(self, vertex: cython.int, target: cython.int) -> cython.void:
        """Merge a vertex into a neighbour, along one edge."""
        h: cython.int = self._after(self.heads + vertex)
        while self.end[h ^ 1] != target:
            h = self._after(h)
        self._cut(h)
        while self.degree[vertex]:
            self._move_first_edge(vertex, target)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _edges_between(self, one: cython.int, other: cython.int) -> cython.int:
        """Between two hubs this says 0, to save time. A count that is too low is safe."""
        if self.degree[one] > self.degree[other]:
            one, other = other, one
        count: cython.int = 0
        h: cython.int = GONE if self.degree[one] > HUB_DEGREE else self._after(self.heads + one)
        while h != GONE:
            count += self.end[h ^ 1] == other
            h = self._after(h)
        return count

    @cython.cfunc
    def _survey(self, vertex: cython.int) -> cython.void:
        """List the neighbours, and cut any third edge to the same one."""
        k: cython.int
        for k in range(self.near_count):
            self.times[self.near[k]] = 0
        self.near_count = 0
        h: cython.int = self._after(self.heads + vertex)
        while h != GONE:
            other: cython.int = self.end[h ^ 1]
            if self.times[other] == 0:
                self.near[self.near_count] = other
                self.near_count += 1
            if self.times[other] < 2 or other == vertex:
                self.times[other] += 1
            else:
                self._note(CUT, vertex, other)
                self._cut(h)
            h = self._after(h)

    # The rules.

    @cython.cfunc
    def _apply_rules(self, all_rules: cython.bint) -> cython.void:
        vertex: cython.int
        while self.feasible and (self.ordinary_end or self.hubs_begin < self.vertices):
            self._poll()
            if self.ordinary_end:
                self.ordinary_end -= 1
                vertex = self.waiting[self.ordinary_end]
            else:
                vertex = self.waiting[self.hubs_begin]
                self.hubs_begin += 1
            self.is_waiting[vertex] = False
            if self.degree[vertex] == 1:
                self._note(DROP, vertex, GONE)
                self._isolate(vertex)
            if self.degree[vertex] == 0 or not all_rules:
                continue
            self._survey(vertex)
            if self.times[vertex]:
                self._delete(FORCE, vertex, vertex)
            elif self.name[vertex] == NAMELESS:
                self._reduce_kept(vertex)
            else:
                self._reduce_free(vertex)

    @cython.cfunc
    def _reduce_kept(self, vertex: cython.int) -> cython.void:
        k: cython.int
        degree: cython.int = self.degree[vertex]
        for k in range(self.near_count):
            if self.times[self.near[k]] == 2:
                self._delete(FORCE, self.near[k], vertex)
        if self.degree[vertex] != degree:
            return
        merged: cython.int = vertex
        for k in range(self.near_count):
            other: cython.int = self.near[k]
            if self.name[other] == NAMELESS:
                if self.degree[other] > self.degree[merged]:
                    other, merged = merged, other
                self._note(CONTRACT, other, merged)
                self._contract(other, merged)
                degree = 0
        if degree == 2:
            self._note(DISSOLVE, vertex, GONE)
            self._contract(vertex, self.near[0])
        elif degree == 3:
            self._dissolve_triangle(vertex)

    @cython.cfunc
    def _dissolve_triangle(self, vertex: cython.int) -> cython.void:
        """Two of three neighbours are adjacent: double their edge and join both to the third."""
        one: cython.int = self.near[0]
        two: cython.int = self.near[1]
        three: cython.int = self.near[2]
        if (
            self._edges_between(one, two)
            or self._edges_between(two, three)
            or self._edges_between(three, one)
        ):
            self._note(DISSOLVE, vertex, GONE)
            self._move_first_edge(vertex, two)
            self._move_first_edge(vertex, three)
            self._move_first_edge(vertex, one)

    @cython.cfunc
    def _reduce_free(self, vertex: cython.int) -> cython.void:
        k: cython.int
        for k in range(self.near_count if self.near_count < self.degree[vertex] else 0):
            other: cython.int = self.near[k]
            if self.times[other] < 2:
                continue
            if self.name[other] == NAMELESS:
                self._delete(FORCE, vertex, other)
                return
            if self._costs_no_more(other, vertex) and self._can_replace(other):
                self._delete(EXCHANGE, other, vertex)
                return
        if self.near_count == self.degree[vertex] and self._is_shielded(vertex):
            self._note(SHIELD, vertex, vertex if self.spared == GONE else self.spared)
            self._keep(vertex)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _can_replace(self, other: cython.int) -> cython.bint:
        """Whether the surveyed vertex fits in any forest in place of this one."""
        k: cython.int
        edges: cython.int = 0
        all_shared: cython.bint = True
        for k in range(self.near_count):
            third: cython.int = self.near[k]
            shared: cython.int = 2 if third == other else self._edges_between(other, third)
            if shared < 2:
                edges += self.times[third]
                all_shared &= shared == self.times[third]
                if edges > 1 and not all_shared:
                    return False
        return True

    @cython.cfunc
    def _is_shielded(self, vertex: cython.int) -> cython.bint:
        """Whether all neighbours but one form a clique of vertices that cost no more."""
        k: cython.int
        spared: cython.int = GONE
        for k in range(self.near_count):
            if not self._costs_no_more(self.near[k], vertex):
                if spared != GONE:
                    return False
                spared = self.near[k]
        self.spared = self.near[0] if spared == GONE else spared
        if self.near_count == 2 or self._is_clique_without(spared):
            return True
        one, other = self.gap_end, self.other_gap_end
        return spared == GONE and (self._is_clique_without(one) or self._is_clique_without(other))

    @cython.cfunc
    def _is_clique_without(self, spared: cython.int) -> cython.bint:
        """Of the surveyed neighbours. One far larger hub is checked from the others' side."""
        k: cython.int
        j: cython.int
        hub: cython.int = GONE
        self.spared = spared
        for k in range(self.near_count):
            self.gap_end = self.near[k]
            if self.gap_end == spared:
                continue
            if self.degree[self.gap_end] > 4 * self.near_count + HUB_DEGREE:
                self.other_gap_end, hub = hub, self.gap_end
                if self.other_gap_end != GONE:
                    return False
                continue
            self._poll()
            self.stamps += 1
            self.stamp[self.gap_end] = self.stamps
            h: cython.int = self._after(self.heads + self.gap_end)
            while h != GONE:
                self.stamp[self.end[h ^ 1]] = self.stamps
                h = self._after(h)
            for j in range(self.near_count):
                self.other_gap_end = self.near[j]
                if self.other_gap_end != spared and self.stamp[self.other_gap_end] != self.stamps:
                    return False
        return True

    @cython.cfunc
    @cython.inline
    def _costs_no_more(self, one: cython.int, free: cython.int) -> cython.bint:
        name: cython.int = self.name[one]
        return name != NAMELESS and self.weights[name] <= self.weights[self.name[free]]

    @cython.cfunc
    def _keep_with_dominated(self, pivot: cython.int) -> cython.void:
        vertex: cython.int
        for vertex in range(self.vertices):
            self._poll()
            if (
                vertex != pivot
                and self.name[vertex] != NAMELESS
                and self.degree[vertex] <= self.degree[pivot]
                and self._costs_no_more(pivot, vertex)
            ):
                self._survey(vertex)
                if self._can_replace(pivot):
                    self.dominated.append(vertex)
                    self._keep(vertex)
        self._keep(pivot)

    # The split.

    @cython.cfunc
    def _cut_bridges(self) -> cython.bint:
        """Search depth first; `low` is the earliest visit that a subtree has an edge to."""
        root: cython.int
        found: cython.bint = False
        self.visits = 0
        for root in range(self.vertices):
            self.visit[root] = GONE
        for root in range(self.vertices):
            if self.degree[root] == 0 or self.visit[root] != GONE:
                continue
            self._enter(root, GONE)
            vertex: cython.int = root
            h: cython.int = self._after(self.heads + root)
            while h != GONE or vertex != root:
                self._poll()
                if h == GONE:
                    child: cython.int = vertex
                    h = self.entered_by[child]
                    vertex = self.end[h]
                    self.low[vertex] = min(self.low[vertex], self.low[child])
                    if self.low[child] > self.visit[vertex]:
                        self._note(CUT, vertex, child)
                        self._cut(h)
                        found = True
                elif self.visit[self.end[h ^ 1]] == GONE:
                    vertex = self.end[h ^ 1]
                    self._enter(vertex, h)
                    h = self.heads + vertex
                elif h ^ 1 != self.entered_by[vertex]:
                    self.low[vertex] = min(self.low[vertex], self.visit[self.end[h ^ 1]])
                h = self._after(h)
        return found

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _enter(self, vertex: cython.int, h: cython.int) -> cython.void:
        self.visit[vertex] = self.low[vertex] = self.visits
        self.entered_by[vertex] = h
        self.visited[self.visits] = vertex
        self.visits += 1

    @cython.cfunc
    def _parts(self) -> list[Part]:
        """The components, cut apart at kept vertices too. This uses up the multigraph."""
        k: cython.int
        h: cython.int
        groups: cython.int = 0
        for k in range(self.visits):
            vertex: cython.int = self.visited[k]
            h = self.entered_by[vertex]
            above: cython.int = GONE if h == GONE else self.end[h]
            if above == GONE or (
                self.name[above] == NAMELESS and self.low[vertex] >= self.visit[above]
            ):
                self.group[vertex] = groups
                # From here on, `waiting` holds the head of each group's chain of edges.
                self.waiting[groups] = GONE
                groups += 1
            else:
                self.group[vertex] = self.group[above]
        for h in range(self.halves - 2, -1, -2):
            if self.end[h] != GONE:
                later: cython.bint = self.visit[self.end[h + 1]] > self.visit[self.end[h]]
                k = self.group[self.end[h + later]]
                self.following[h] = self.waiting[k]
                self.waiting[k] = h
        return [self._part(k) for k in range(groups) if self.waiting[k] != GONE]

    @cython.cfunc
    def _part(self, group: cython.int) -> Part:
        """Number vertices by their first edge, so that equal parts tend to have equal arrays."""
        vertices: cython.int = 0
        halves: cython.int = 0
        side: cython.int
        h: cython.int = self.waiting[group]
        while h != GONE:
            self._poll()
            self.out_edge_names[halves >> 1] = self.edge_name[h >> 1]
            for side in range(2):
                vertex: cython.int = self.end[h + side]
                if self.visit[vertex] != ~group:
                    self.visit[vertex] = ~group
                    self.low[vertex] = vertices
                    self.out_names[vertices] = self.name[vertex]
                    self.out_places[vertices] = vertex
                    vertices += 1
                self.out_ends[halves] = self.low[vertex]
                halves += 1
            h = self.following[h]
        names, places, ends, edge_names = self.out_arrays
        return Part(names[:vertices], ends[:halves], edge_names[: halves >> 1], places[:vertices])
