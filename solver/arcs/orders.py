# cython: boundscheck=False
"""Upper bounds from linear orders, in which the arcs that point backwards are a feedback arc set.

The rules leave a graph with weights on its vertices, so each vertex is made an arc again. The first
order is that of Eades, Lin and Smyth (1993). Simulated annealing improves it. Each move takes out
one node, and puts it into any gap between its neighbours, with Boltzmann's odds for the cost there.
"""

from __future__ import annotations

from array import array
from collections.abc import Sequence

import cython
from cython.cimports.libc.math import exp

from cyclecut.solver.buffers import int32s

HUGE = cython.declare(cython.double, 1e300)
FIXED = cython.declare(cython.longlong, -1)  # An arc with this weight must point forwards.
# The temperature falls from HOT times the mean weight in the first set to COLD times the weight of
# its lowest quartile. The first cooling takes FIRST_COOLING sweeps, and each later one GROWTH times
# as many as the one before.
HOT = cython.declare(cython.double, 0.25)
COLD = cython.declare(cython.double, 0.1)
FIRST_COOLING = cython.declare(cython.int, 20)
GROWTH = cython.declare(cython.double, 1.5)
# A node goes within this fraction of either end of its gap. Far fewer sweeps are then needed than
# with any place in the gap. As the gaps shrink fast, the places are spread out again at intervals.
NEAR_END = cython.declare(cython.double, 0.02)
SWEEPS_PER_SPREADING = cython.declare(cython.int, 16)
# A place that costs this number of temperatures more than the best one is never chosen.
NEGLIGIBLE = cython.declare(cython.double, 20)
STEPS_PER_ARC = cython.declare(cython.int, 16)
# These are drand48's. Cython would compute with such long literals as Python integers.
MULTIPLIER = cython.declare(cython.ulonglong, 0x5DEECE66D)
STATE_BITS = cython.declare(cython.ulonglong, (1 << 48) - 1)


@cython.final
@cython.cclass
class ArcGraph:
    """A vertex becomes an arc between two *nodes*, and an arc a fixed arc between such nodes.

    A vertex that weighs `prohibitive` or more becomes a single node, and those may hold no cycle.
    A fixed arc is contracted if it is the only one that leaves or enters a lighter vertex.
    """

    own: cython.longlong[::1]  # These are the vertices' weights.
    nodes: cython.int
    # An arc is listed at each of its nodes, from `start[node]` on, as the other node times 2, plus
    # 1 if the arc leaves this node.
    start: cython.int[::1]
    listed: cython.int[::1]
    weight: cython.longlong[::1]
    node_at: cython.int[::1]  # This has the tail and the head of each vertex's arc.

    def __init__(self, end: cython.int[::1], weights: Sequence[int], prohibitive: int) -> None:
        k: cython.int
        side: cython.int
        own: cython.longlong[::1] = array("q", [w if w < prohibitive else FIXED for w in weights])
        self.own = own
        degree: cython.int[::1]  # This counts the arcs in and out, at 2 * vertex and the next.
        merged: cython.int[::1]
        degree, merged, self.node_at = int32s(3, 2 * len(own))
        for k in range(len(end)):
            degree[2 * end[k] + 1 - (k & 1)] += 1
        for k in range(2 * len(own)):
            merged[k] = k & ~1 if own[k >> 1] == FIXED else k
        for k in range(0, len(end), 2):
            leaving: cython.int = 2 * end[k] + 1
            entering: cython.int = 2 * end[k + 1]
            if degree[entering] == 1 and own[end[k + 1]] != FIXED:
                merged[entering] = merged[leaving]
            elif degree[leaving] == 1 and own[end[k]] != FIXED:
                merged[leaving] = entering
        self.nodes = 0
        for k in range(2 * len(own)):
            self.node_at[k] = self.nodes
            self.nodes += merged[k] == k
        for k in range(2 * len(own)):
            self.node_at[k] = self.node_at[merged[k]]
        (self.start,) = int32s(1, self.nodes + 2)
        for side in range(2):  # The first pass only counts.
            for k in range(len(own)):
                self._add(self.node_at[2 * k], self.node_at[2 * k + 1], own[k], side)
            for k in range(0, len(end), 2):
                self._add(self.node_at[2 * end[k] + 1], self.node_at[2 * end[k + 1]], FIXED, side)
            if side == 0:
                for k in range(self.nodes):
                    self.start[k + 2] += self.start[k + 1]
                (self.listed,) = int32s(1, self.start[self.nodes + 1])
                self.weight = array("q", [0]) * len(self.listed)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _add(
        self, tail: cython.int, head: cython.int, weight: cython.longlong, lists: cython.bint
    ) -> cython.void:
        if tail == head:
            return
        if lists:
            self.listed[self.start[tail + 1]] = 2 * head + 1
            self.listed[self.start[head + 1]] = 2 * tail
            self.weight[self.start[tail + 1]] = self.weight[self.start[head + 1]] = weight
        self.start[tail + 2 - lists] += 1
        self.start[head + 2 - lists] += 1

    @cython.cfunc
    def backward(self, place: cython.double[::1]) -> list[int]:
        """The vertices whose arcs do not point forwards."""
        return [
            k
            for k in range(len(self.own))
            if self.own[k] != FIXED and place[self.node_at[2 * k]] >= place[self.node_at[2 * k + 1]]
        ]


@cython.final
@cython.cclass
class GreedyOrder:
    """Sinks go last, and sources first. Failing both, the node with the most weight out less in."""

    graph: ArcGraph
    degree: cython.int[::1]  # This counts a node's arcs in and out, at 2 * node and the next.
    fixed_arcs_in: cython.int[::1]
    surplus: cython.double[::1]
    mean_weight: cython.double  # A fixed arc counts with this.
    # This is a tournament tree of the nodes, whose leaves come last. A placed node has no score.
    winner: cython.int[::1]
    score: cython.double[::1]
    place: cython.double[::1]

    def __init__(self, graph: ArcGraph) -> None:
        k: cython.int
        node: cython.int
        self.graph = graph
        self.degree, self.fixed_arcs_in, self.winner = int32s(3, 2 * graph.nodes)
        self.surplus, self.score, self.place = [array("d", [0]) * graph.nodes for _ in range(3)]
        self.mean_weight = 0
        count: cython.int = 0
        for k in range(len(graph.own)):
            self.mean_weight += max(graph.own[k], 0)
            count += graph.own[k] != FIXED
        self.mean_weight /= max(count, 1)
        for node in range(graph.nodes):
            for k in range(graph.start[node], graph.start[node + 1]):
                self._count(node, graph.listed[k] & 1, graph.weight[k], 1)
            self.winner[graph.nodes + node] = node
        for node in range(graph.nodes):
            self._rescore(node)

    @cython.cfunc
    def places(self) -> cython.double[::1]:
        """Each node's place, between 0 and 1."""
        k: cython.int
        graph: ArcGraph = self.graph
        first: cython.int = 1
        last: cython.int = graph.nodes
        while first <= last:
            node: cython.int = self.winner[1]
            is_sink: cython.bint = self.degree[2 * node + 1] == 0
            self.place[node] = (last if is_sink else first) / (graph.nodes + 1.0)
            first, last = first + 1 - is_sink, last - is_sink
            self._rescore(node)
            for k in range(graph.start[node], graph.start[node + 1]):
                other: cython.int = graph.listed[k] >> 1
                if not self.place[other]:
                    self._count(other, 1 - (graph.listed[k] & 1), graph.weight[k], -1)
                    self._rescore(other)
        return self.place

    @cython.cfunc
    @cython.exceptval(check=False)
    def _count(
        self, node: cython.int, leaves: cython.int, weight: cython.longlong, change: cython.int
    ) -> cython.void:
        self.degree[2 * node + leaves] += change
        self.fixed_arcs_in[node] += change * (weight == FIXED and not leaves)
        counted: cython.double = self.mean_weight if weight == FIXED else weight
        self.surplus[node] += change * (counted if leaves else -counted)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _rescore(self, node: cython.int) -> cython.void:
        if self.place[node]:
            self.score[node] = -2 * HUGE
        elif not self.degree[2 * node] or not self.degree[2 * node + 1]:
            self.score[node] = HUGE
        else:
            self.score[node] = -HUGE if self.fixed_arcs_in[node] else self.surplus[node]
        match: cython.int = (self.graph.nodes + node) >> 1
        while match:
            one: cython.int = self.winner[2 * match]
            other: cython.int = self.winner[2 * match + 1]
            self.winner[match] = one if self.score[one] >= self.score[other] else other
            match >>= 1


def greedy_set(ends: array[int], weights: Sequence[int], prohibitive: int) -> list[int]:
    """A feedback vertex set with no prohibitive vertex. The heaviest come last."""
    graph: ArcGraph = ArcGraph(ends, weights, prohibitive)
    order: GreedyOrder = GreedyOrder(graph)
    return sorted(graph.backward(order.places()), key=weights.__getitem__)


@cython.final
@cython.cclass
class OrderAnnealer:
    """The same graph and set always give the same moves."""

    graph: ArcGraph
    place: cython.double[::1]
    cost: cython.longlong
    best: cython.double[::1]
    best_cost: cython.longlong
    # For each gap between the neighbours of the node that moves, these have the rise in cost over
    # the first gap, and the odds of that gap and those before it.
    rise: cython.longlong[::1]
    odds: cython.double[::1]
    hottest: cython.double
    coldest: cython.double
    sweeps: cython.double  # The present cooling takes this number of sweeps.
    sweeps_done: cython.longlong
    coolings = cython.declare(cython.int, visibility="readonly")  # This counts the finished ones.
    temperature: cython.double
    state: cython.ulonglong

    def __init__(self, ends: array[int], weights: Sequence[int], known: list[int]) -> None:
        """It looks for a set that is lighter than the `known` one."""
        known_weights = sorted([weights[vertex] for vertex in known])
        self.best_cost = sum(known_weights)
        self.graph = ArcGraph(ends, weights, self.best_cost + 1)
        order: GreedyOrder = GreedyOrder(self.graph)
        self.place, self.best = order.places(), array("d", [0]) * self.graph.nodes
        self.cost = sum([weights[vertex] for vertex in self.graph.backward(self.place)])
        self.rise = array("q", [0]) * (len(self.graph.listed) + 1)
        self.odds = array("d", [0]) * (len(self.graph.listed) + 1)
        self.hottest = HOT * max(self.best_cost / float(len(known)), 1)
        self.coldest = min(COLD * max(known_weights[len(known) // 4], 1), self.hottest / 2)
        self.temperature, self.sweeps, self.state = self.hottest, FIRST_COOLING, 1
        self.sweeps_done = self.coolings = 0

    def run(self, steps: cython.longlong) -> cython.bint:
        """Go on for about `steps` elementary steps; say whether the best set improved."""
        node: cython.int
        before: cython.longlong = self.best_cost
        while steps > 0:
            steps -= STEPS_PER_ARC * len(self.graph.listed)
            for node in range(self.graph.nodes):
                self._move(node)
            self.sweeps_done += 1
            if self.sweeps_done % SWEEPS_PER_SPREADING == 0:
                self._spread()
            if self.cost < self.best_cost:
                self.best_cost = self.cost
                self.best[:] = self.place
            self.temperature *= (self.coldest / self.hottest) ** (1 / self.sweeps)
            if self.temperature < self.coldest:
                self.temperature, self.sweeps = self.hottest, GROWTH * self.sweeps
                self.coolings += 1
        return self.best_cost < before

    def best_set(self) -> list[int]:
        return list(self.graph.backward(self.best))

    @cython.cfunc
    def _spread(self) -> cython.void:
        rank: cython.int
        places = [self.place[rank] for rank in range(self.graph.nodes)]
        for rank, node in enumerate(sorted(range(len(places)), key=places.__getitem__), 1):
            self.place[node] = rank / (len(places) + 1.0)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _random(self) -> cython.double:
        """This is the generator of drand48."""
        self.state = (self.state * MULTIPLIER + 11) & STATE_BITS
        return self.state / 281474976710656.0

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _place_at(self, k: cython.int) -> cython.double:
        return self.place[self.graph.listed[k] >> 1]

    @cython.cfunc
    @cython.exceptval(check=False)
    def _sort(self, begin: cython.int, end: cython.int) -> cython.void:
        """A node's arcs by their other nodes' places. Shellsort is quick if few have moved."""
        k: cython.int
        graph: ArcGraph = self.graph
        stride: cython.int = 1
        while 27 * stride < end - begin:
            stride = 3 * stride + 1
        while stride:
            for k in range(begin + stride, end):
                item: cython.int = graph.listed[k]
                weight: cython.longlong = graph.weight[k]
                slot: cython.int = k
                while (
                    slot - stride >= begin and self._place_at(slot - stride) > self.place[item >> 1]
                ):
                    graph.listed[slot] = graph.listed[slot - stride]
                    graph.weight[slot] = graph.weight[slot - stride]
                    slot -= stride
                graph.listed[slot], graph.weight[slot] = item, weight
            stride //= 3

    @cython.cfunc
    @cython.exceptval(check=False)
    def _move(self, node: cython.int) -> cython.void:
        """Gap k lies just before the neighbour at k."""
        k: cython.int
        graph: ArcGraph = self.graph
        begin: cython.int = graph.start[node]
        end: cython.int = graph.start[node + 1]
        self._sort(begin, end)
        first: cython.int = begin  # The fixed arcs allow the gaps from `first` to `last`.
        last: cython.int = end
        present: cython.int = begin
        least: cython.longlong = 0
        self.rise[begin] = 0
        for k in range(begin, end):
            leaves: cython.bint = graph.listed[k] & 1
            present += self._place_at(k) < self.place[node]
            if graph.weight[k] != FIXED:
                self.rise[k + 1] = self.rise[k] + (2 * leaves - 1) * graph.weight[k]
                least = min(least, self.rise[k + 1])
            elif leaves:
                last = k
                break
            else:
                first = k + 1
                self.rise[first] = least = 0
        total: cython.double = 0
        for k in range(first, last + 1):
            excess: cython.double = (self.rise[k] - least) / self.temperature
            if excess < NEGLIGIBLE:
                total += exp(-excess) if excess else 1
            self.odds[k] = total
        drawn: cython.double = total * self._random()
        k = first
        while k < last and self.odds[k] <= drawn:
            k += 1
        low: cython.double = self._place_at(k - 1) if k > begin else 0
        high: cython.double = self._place_at(k) if k < end else 1
        offset: cython.double = NEAR_END * (high - low) * (2 * self._random() - 1)
        drawn = (low if offset > 0 else high) + offset
        if low < drawn < high:  # Neighbours never share a place.
            self.place[node] = drawn
            self.cost += self.rise[k] - self.rise[present]
