# cython: boundscheck=False
"""Simulated annealing over topological orders (Galinier, Lemamou and Bouzidi 2013).

It finds upper bounds. The kept vertices have labels that ascend along every arc. A move puts one
deleted vertex back, after its last predecessor or before its first successor, and deletes the
neighbours that are then on the wrong side.

Labels are kept at the ends of their ranges, hard by a predecessor or a successor, which leaves the
most room on the other side. Between moves, kept vertices jump from one end to the other. Labels
that lie anywhere in their ranges give sets that are several per cent larger.
"""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from math import log

import cython

from cyclecut.solver.buffers import int32s

from .arc_arrays import Neighbours, labels_without, put_in_order

BOTH = cython.declare(cython.int, 2)
# Temperatures are fractions of the mean weight of a deleted vertex. The first cooling falls from
# FIRST_TEMPERATURE to COLD in FIRST_COOLING moves for each deleted vertex. Each later one starts at
# HOT, and falls half as fast as the one before.
FIRST_TEMPERATURE = cython.declare(cython.double, 0.2)
HOT = cython.declare(cython.double, 0.28)
COLD = cython.declare(cython.double, 0.08)
FIRST_COOLING = cython.declare(cython.int, 50)
# A new label is within this fraction of its range from one end.
NEAR = cython.declare(cython.double, 0.01)
# If two labels would be closer than this fraction of their range, all are renumbered.
FINEST = cython.declare(cython.double, 1e-15)
QUANTILES = cython.declare(cython.int, 1 << 12)
# These are quantiles of the exponential distribution, for the Metropolis test.
_EXPONENTIAL = array("d", [-log((k + 0.5) / QUANTILES) for k in range(QUANTILES)])
# These are drand48's. Cython would compute with such long literals as Python integers.
MULTIPLIER = cython.declare(cython.ulonglong, 0x5DEECE66D)
STATE_BITS = cython.declare(cython.ulonglong, (1 << 48) - 1)


@cython.final
@cython.cclass
class Annealer:
    """The same graph and start always give the same moves."""

    graph: Neighbours
    start: cython.int[::1]
    listed: cython.int[::1]
    weight: cython.longlong[::1]
    label: cython.double[::1]  # A deleted vertex has 0, and a kept one has more, but below `top`.
    top: cython.double
    # The set has `size` vertices. Those that a move would add follow them.
    deleted: cython.int[::1]
    size: cython.int
    cost: cython.longlong
    best: cython.int[::1]
    best_size: cython.int
    best_cost: cython.longlong
    exponential: cython.double[::1]
    scale: cython.double
    temperature: cython.double
    cooling: cython.double  # This is the drop in temperature with each move.
    state: cython.ulonglong
    work: cython.longlong

    def __init__(self, graph: Neighbours, weights: Sequence[int], deleted: list[int]) -> None:
        """`deleted` is a feedback vertex set to start from. The graph has a cycle, but no loop."""
        self.graph, self.start, self.listed = graph, graph.start, graph.listed
        self.weight = array("q", weights)
        self.label, self.top = labels_without(graph, deleted), graph.vertices + 1
        rest = int32s(1, graph.vertices)[0][len(deleted) :]
        self.deleted, self.best = array("i", deleted) + rest, array("i", deleted) + rest
        self.size = self.best_size = len(deleted)
        self.cost = self.best_cost = sum([weights[vertex] for vertex in deleted])
        self.exponential, self.state = _EXPONENTIAL, 1
        self.scale = max(self.cost, 1) / float(self.size)
        self.temperature = FIRST_TEMPERATURE
        self.cooling = (FIRST_TEMPERATURE - COLD) / FIRST_COOLING / self.size

    def run(self, steps: cython.longlong) -> cython.bint:
        """Go on for about `steps` elementary steps; say whether the best set improved."""
        before: cython.longlong = self.best_cost
        self.work = 0
        while self.work < steps:
            # A large set is seldom compared with the best, since saving it takes long.
            for _ in range(1 + (self.size >> 6)):
                max_rise: cython.double = (
                    self.temperature * self.exponential[self._random_below(QUANTILES)]
                )
                side: cython.int = self._random_below(2)
                self._try(self._random_below(self.size), side, self.scale * max_rise)
                if self._random_below(2):
                    self._jump(self._random_below(len(self.weight)))
                self.temperature -= self.cooling
            if self.cost < self.best_cost:
                self.best_cost, self.best_size = self.cost, self.size
                self.best[: self.size] = self.deleted[: self.size]
            if self.temperature < COLD:
                self.temperature, self.cooling = HOT, self.cooling / 2
        return self.best_cost < before

    def best_set(self) -> list[int]:
        return [self.best[k] for k in range(self.best_size)]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _random_below(self, count: cython.int) -> cython.int:
        """This is the generator of drand48."""
        self.state = (self.state * MULTIPLIER + 11) & STATE_BITS
        return cython.cast(cython.int, (self.state >> 16) * count >> 32)

    @cython.cfunc
    def _try(self, place: cython.int, side: cython.int, max_rise: cython.double) -> cython.void:
        """The one-way neighbours on `side` may be deleted. Labels are negated for predecessors."""
        k: cython.int
        vertex: cython.int = self.deleted[place]
        sign: cython.int = 1 - 2 * side
        rise: cython.longlong = -self.weight[vertex]
        end: cython.int = self.size
        self.work += 6 + (self.start[3 * vertex + 3] - self.start[3 * vertex]) // 3
        for k in range(self.start[3 * vertex + BOTH], self.start[3 * vertex + BOTH + 1]):
            if self.label[self.listed[k]]:
                rise += self.weight[self.listed[k]]
                if rise > max_rise:
                    return
                self.deleted[end] = self.listed[k]
                end += 1
        low: cython.double = -self.top * side
        high: cython.double = low + self.top
        for k in range(self.start[3 * vertex + 1 - side], self.start[3 * vertex + 2 - side]):
            if self.label[self.listed[k]]:
                low = max(low, sign * self.label[self.listed[k]])
        for k in range(self.start[3 * vertex + side], self.start[3 * vertex + side + 1]):
            seen: cython.double = sign * self.label[self.listed[k]]
            if seen and seen > low:
                high = min(high, seen)
            elif seen:
                rise += self.weight[self.listed[k]]
                if rise > max_rise:
                    return
                self.deleted[end] = self.listed[k]
                end += 1
        for k in range(self.size, end):
            self.label[self.deleted[k]] = 0
        self.size, self.cost = end - 1, self.cost + rise
        self.deleted[place] = self.deleted[self.size]
        self._place(vertex, low, high)

    @cython.cfunc
    def _jump(self, vertex: cython.int) -> cython.void:
        """Moves a kept vertex to the far end of its range."""
        k: cython.int
        if not self.label[vertex]:
            return
        low: cython.double = 0
        high: cython.double = self.top
        self.work += 2 + (self.start[3 * vertex + BOTH] - self.start[3 * vertex]) // 3
        for k in range(self.start[3 * vertex], self.start[3 * vertex + 1]):
            seen: cython.double = self.label[self.listed[k]]
            high = min(high, seen + self.top * (seen == 0))
        for k in range(self.start[3 * vertex + 1], self.start[3 * vertex + BOTH]):
            low = max(low, self.label[self.listed[k]])
        if 2 * self.label[vertex] < low + high:
            low, high = -high, -low
        self._place(vertex, low, high)

    @cython.cfunc
    def _place(self, vertex: cython.int, low: cython.double, high: cython.double) -> cython.void:
        """Gives it a label just above `low`. The two ends may be negated."""
        offset: cython.double = (high - low) * NEAR * (1 + self._random_below(64)) / 64
        self.label[vertex] = abs(low + offset)
        if offset < FINEST * self.top:
            self.label[vertex] = 1
            self.work += len(self.listed)
            put_in_order(self.graph, self.label)
