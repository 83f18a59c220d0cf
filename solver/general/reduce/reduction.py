# cython: boundscheck=False
"""The rules that shrink a multigraph without changing its optimum, and the split into parts.

Rules only compare weights, so they take Python integers of any size.
docs/general-graphs.md lists them with their reasons.
"""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from itertools import combinations

import cython

from cyclecut.solver.buffers import int32s
from cyclecut.solver.general import steps
from cyclecut.solver.general.part import Part
from cyclecut.solver.limits import Deadline

from .twins import plan_twins

GONE = cython.declare(cython.int, -1)
NAMELESS = cython.declare(cython.int, -1)  # This is `part.KEPT` as a C constant.
# Vertices above this degree wait until the others are done, and are not searched for an edge.
HUB_DEGREE = cython.declare(cython.int, 48)
TWIN_DEGREE = cython.declare(cython.int, 8)  # Twins are looked for up to this degree.
# A thorough reducer goes over the graph again for as long as that removes one in so many edges.
WORTH_A_PASS = cython.declare(cython.int, 50)
# This many leaner passes are allowed where passes are cheap, or where there are hubs, since a few
# new edges between those can set off very many.
LEAN_PASSES = cython.declare(cython.int, 4)
CHEAP_HALVES = cython.declare(cython.int, 1 << 16)
POLL_INTERVAL = cython.declare(cython.int, 1 << 16)

DROP = cython.declare(cython.int, steps.DROP)
CUT = cython.declare(cython.int, steps.CUT)
FORCE = cython.declare(cython.int, steps.FORCE)
EXCHANGE = cython.declare(cython.int, steps.EXCHANGE)
SHIELD = cython.declare(cython.int, steps.SHIELD)
CONTRACT = cython.declare(cython.int, steps.CONTRACT)
DISSOLVE = cython.declare(cython.int, steps.DISSOLVE)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _scrambled(vertex: cython.int) -> cython.longlong:
    """Sums of these serve as hashes of sets of vertices."""
    mixed: cython.longlong = cython.cast(cython.longlong, vertex + 1) * 48271 & 0xFFFFFFF
    return mixed * mixed * 127 % 1000000007


@cython.final
@cython.cclass
class Reducer:
    """Serves any part no larger than the graph that it was made for.

    A `thorough` one has further rules, which cut edges that lie on cycles. The search cannot use
    them, since a node takes over the cycles and cliques that its parent found.
    """

    # These say what the last call did, for a proof: the steps of its rules, and what the pivot
    # dominated. `before_bridges` counts the bytes and the deleted names before the first cut that
    # a proof cannot undo, which is that of a bridge or of a thorough rule.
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
    # This is a hash table of the edges between hubs. An entry counts only while its edge is there.
    hub_edges: cython.int[::1]
    hub_slots: cython.int  # So many of its slots are in use: none, if the part has no hubs.
    hub_room: cython.int  # It takes so many more entries.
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
    thorough: cython.bint
    work: cython.int

    def __init__(
        self, weights: Sequence[int], halves: cython.int, deadline: Deadline, thorough: bool = True
    ) -> None:
        vertices = len(weights)
        self.weights = list(weights)
        self.deadline = deadline
        self.thorough = thorough
        (self.hub_edges,) = int32s(1, halves + 1)
        self.heads = halves
        self.work = self.near_count = self.stamps = self.hub_slots = self.hub_room = 0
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
        if all_rules and self.thorough:
            self._thin_out()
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
        self._list_hub_edges()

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
        if self.hub_room:
            self._list_hub_edge(h)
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
        """Between two hubs the count may be too low, to save time. That is safe."""
        if self.degree[one] > self.degree[other]:
            one, other = other, one
        if self.degree[one] > HUB_DEGREE:
            return self._edges_between_hubs(one, other) if self.hub_slots else 0
        count: cython.int = 0
        h: cython.int = self._after(self.heads + one)
        while h != GONE:
            count += self.end[h ^ 1] == other
            h = self._after(h)
        return count

    @cython.cfunc
    @cython.exceptval(check=False)
    def _list_hub_edges(self) -> cython.void:
        k: cython.int
        hubs: cython.int = 0
        for k in range(self.vertices):
            hubs += self.degree[k] > HUB_DEGREE
        self.hub_slots = self.halves + 1 if hubs > 1 else 0
        self.hub_room = 3 * (self.hub_slots >> 2)
        for k in range(self.hub_slots):
            self.hub_edges[k] = GONE
        for k in range(0, self.hub_slots - 1, 2):
            if self.end[k] != GONE and self.hub_room:
                self._list_hub_edge(k)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _list_hub_edge(self, h: cython.int) -> cython.void:
        one: cython.int = self.end[h]
        other: cython.int = self.end[h ^ 1]
        if one == other or min(self.degree[one], self.degree[other]) <= HUB_DEGREE:
            return
        if self._edges_between_hubs(one, other) < 2:
            slot: cython.int = self._first_slot(one, other)
            while self.hub_edges[slot] != GONE:
                slot = (slot + 1) % self.hub_slots
            self.hub_edges[slot] = h & ~1
            self.hub_room -= 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def _edges_between_hubs(self, one: cython.int, other: cython.int) -> cython.int:
        """It counts up to 2. An edge that has moved may be listed twice."""
        found: cython.int = GONE
        slot: cython.int = self._first_slot(one, other)
        while self.hub_edges[slot] != GONE:
            h: cython.int = self.hub_edges[slot]
            side: cython.int = self.end[h] != one
            if h != found and self.end[h + side] == one and self.end[h + 1 - side] == other:
                if found != GONE:
                    return 2
                found = h
            slot = (slot + 1) % self.hub_slots
        return found != GONE

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _first_slot(self, one: cython.int, other: cython.int) -> cython.int:
        return (_scrambled(one) + _scrambled(other)) % self.hub_slots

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
        if degree == 2 or (degree == 3 and self._is_in_triangle()):
            self._dissolve(vertex)
        elif degree > 3 and not self.thorough and self._is_always_a_leaf():
            # Each cycle and clique through it has a double edge that can stand in for it.
            self._note(DROP, vertex, GONE)
            self._isolate(vertex)

    @cython.cfunc
    def _is_always_a_leaf(self) -> cython.bint:
        """Whether each two of the surveyed neighbours have a double edge."""
        k: cython.int
        j: cython.int
        for k in range(1, self.near_count):
            self._poll()
            for j in range(k):
                if self._edges_between(self.near[k], self.near[j]) < 2:
                    return False
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def _is_in_triangle(self) -> cython.bint:
        """Whether two of the three surveyed neighbours are adjacent."""
        return (
            self._edges_between(self.near[0], self.near[1]) > 0
            or self._edges_between(self.near[1], self.near[2]) > 0
            or self._edges_between(self.near[2], self.near[0]) > 0
        )

    @cython.cfunc
    def _dissolve(self, vertex: cython.int) -> cython.void:
        """Replace the surveyed vertex by an edge for each pair of its two or three neighbours."""
        self._note(DISSOLVE, vertex, GONE)
        if self.near_count == 2:
            self._contract(vertex, self.near[0])
        else:
            self._move_first_edge(vertex, self.near[1])
            self._move_first_edge(vertex, self.near[2])
            self._move_first_edge(vertex, self.near[0])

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
        """Of the surveyed neighbours. Far larger hubs are checked from the others' side."""
        k: cython.int
        j: cython.int
        large: cython.int = 4 * self.near_count + HUB_DEGREE
        self.spared = spared
        for k in range(self.near_count):
            self.gap_end = self.near[k]
            if self.gap_end == spared:
                continue
            if self.degree[self.gap_end] > large:
                for j in range(k):
                    self.other_gap_end = self.near[j]
                    if (
                        self.other_gap_end != spared
                        and self.degree[self.other_gap_end] > large
                        and not self._edges_between(self.gap_end, self.other_gap_end)
                    ):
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

    # The rules of a thorough reducer.

    @cython.cfunc
    def _thin_out(self) -> cython.void:
        """A new edge can let a rule apply to a vertex at neither of its ends, so all wait again."""
        vertex: cython.int
        before: cython.int = self._halves_left()
        written: cython.Py_ssize_t = 0
        patience: cython.int = LEAN_PASSES if self.hub_slots or before < CHEAP_HALVES else 0
        while self.feasible:
            self._dissolve_twins()
            self._cut_idle_edges()
            self._apply_rules(True)
            left: cython.int = self._halves_left()
            patience -= before - left <= before // WORTH_A_PASS
            if patience < 0 or len(self.rules) == written:
                return
            before, written = left, len(self.rules)
            self._list_hub_edges()
            for vertex in range(self.vertices):
                self._wait(vertex)
            self._apply_rules(True)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _halves_left(self) -> cython.int:
        vertex: cython.int
        left: cython.int = 0
        for vertex in range(self.vertices):
            left += self.degree[vertex]
        return left

    @cython.cfunc
    def _cut_idle_edges(self) -> cython.void:
        """`low` counts each vertex's double edges. Most have none, and then need no closer look."""
        vertex: cython.int
        doubles: cython.int = 0
        for vertex in range(self.vertices):
            self._poll()
            self._survey(vertex)
            self.low[vertex] = self.degree[vertex] - self.near_count
            doubles += self.low[vertex]
        for vertex in range(self.vertices if doubles else 0):
            self._poll()
            self._cut_idle_edges_at(vertex)

    @cython.cfunc
    def _cut_idle_edges_at(self, vertex: cython.int) -> cython.void:
        """A single edge is idle if its far end has double edges to the ends of all the others.

        In a forest that has the edge, the vertex is then a leaf.
        """
        k: cython.int
        self._survey(vertex)
        if self.times[vertex]:
            return
        singles: cython.int = 0
        for k in range(self.near_count):
            if self.times[self.near[k]] == 1:
                self.near[singles], self.near[k] = self.near[k], self.near[singles]
                singles += 1
        for k in range(singles):
            other: cython.int = self.near[k]
            if self.low[other] < singles - 1:
                continue
            j: cython.int = 0
            while j < singles and (j == k or self._edges_between(other, self.near[j]) >= 2):
                j += 1
            self._poll()
            if j == singles:
                self._cut_edge_to(vertex, other)

    @cython.cfunc
    def _cut_edge_to(self, vertex: cython.int, other: cython.int) -> cython.void:
        h: cython.int = self._after(self.heads + vertex)
        while self.end[h ^ 1] != other:
            h = self._after(h)
        self._note(CUT, vertex, other)
        self._cut(h)

    @cython.cfunc
    def _dissolve_twins(self) -> cython.void:
        """`group` holds a hash of each vertex's neighbours, and `low` counts each hash."""
        vertex: cython.int
        for vertex in range(self.vertices):
            self.low[vertex] = 0
        for vertex in range(self.vertices):
            self.group[vertex] = GONE
            if 3 <= self.degree[vertex] <= TWIN_DEGREE:
                self._poll()
                key: cython.longlong = 0
                h: cython.int = self._after(self.heads + vertex)
                while h != GONE:
                    key += _scrambled(self.end[h ^ 1])
                    h = self._after(h)
                self.group[vertex] = key % self.vertices
                self.low[self.group[vertex]] += 1
        classes: dict[tuple[int, ...], list[int]] = {}
        for vertex in range(self.vertices):
            if self.group[vertex] != GONE and self.low[self.group[vertex]] >= self.degree[vertex]:
                self._poll()
                classes.setdefault(self._cheaper_neighbours(vertex), []).append(vertex)
        for neighbours, found in classes.items():
            if 3 <= len(neighbours) <= len(found):
                self._poll()
                # An earlier class may have changed some of them.
                twins = [each for each in found if self._cheaper_neighbours(each) == neighbours]
                self._dissolve_class(twins, list(neighbours))

    def _cheaper_neighbours(self, vertex: cython.int) -> tuple[int, ...]:
        """Sorted. There are none unless all are free, cost no more, and have single edges."""
        k: cython.int
        self._survey(vertex)
        if self.near_count != self.degree[vertex]:
            return ()
        for k in range(self.near_count):
            if self.name[self.near[k]] == NAMELESS:
                return ()
            if self.name[vertex] != NAMELESS and not self._costs_no_more(self.near[k], vertex):
                return ()
        return tuple(sorted([self.near[k] for k in range(self.near_count)]))

    @cython.cfunc
    def _dissolve_class(self, twins: list[int], neighbours: list[int]) -> cython.void:
        other: cython.int
        twin: cython.int
        edges = {}
        for one, other in combinations(neighbours, 2):
            edges[one, other] = self._edges_between(one, other)
        plan = plan_twins(neighbours, edges, len(twins)) or []
        for twin, retained in zip(twins, plan, strict=False):
            for other in neighbours:
                if other not in retained:
                    self._cut_edge_to(twin, other)
            if self.name[twin] != NAMELESS:
                self._note(SHIELD, twin, retained[len(retained) - 1])
                self._keep(twin)
            self._survey(twin)
            self._dissolve(twin)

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
