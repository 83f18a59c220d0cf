"""A minimum feedback vertex set of any graph, or the best set and bound that the limits allow."""

from __future__ import annotations

from array import array
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress

from ..cut import Cut
from ..interpreted import fits_machine_integers
from ..limits import Limits
from .approximation import approximate
from .branching import METHOD, branch_and_reduce
from .deadline import Deadline, OutOfTime
from .goal import Goal
from .minimal import drop_needless
from .part import Part, free_names, whole
from .reduction import Reducer
from .search import SLICE
from .small_parts import SMALL_PART, SmallParts
from .tiny import TINY_VERTICES, TinySolver
from .weighing import ranks_of

# The kernels' own arrays, beside what the search holds for its open nodes.
BYTES_PER_VERTEX = 700
BYTES_PER_END = 100
TURN = 10 * SLICE


class GeneralSolver:
    """Serves one thread."""

    def __init__(self) -> None:
        self._tiny = TinySolver()

    def cut(
        self, vertices: int, ends: array[int], weights: Sequence[int] | None, limits: Limits
    ) -> Cut:
        """The set is minimal and within twice the optimum; it is minimum if it meets its bound."""
        if vertices <= TINY_VERTICES and fits_machine_integers(weights):
            chosen, weight = self._tiny.solve(vertices, ends, weights)
            return Cut(chosen, weight, weight, METHOD)
        fallback = approximate(vertices, ends, weights, limits)
        memory = limits.memory - BYTES_PER_VERTEX * vertices - BYTES_PER_END * len(ends)
        if fallback.lower_bound == fallback.weight or memory <= 0 or limits.expired():
            return fallback
        exact = [1] * vertices if weights is None else weights
        plan = Plan(exact, Deadline(limits, memory))
        try:
            plan.divide(whole(range(vertices), ends))
        except OutOfTime:
            return fallback
        with suppress(OutOfTime):
            plan.conquer()
        chosen = drop_needless(vertices, ends, plan.best_set(), limits)
        weight = sum(map(exact.__getitem__, chosen))
        lower_bound = max(plan.lower_bound(), fallback.lower_bound)
        if weight > fallback.weight:
            return fallback._replace(lower_bound=lower_bound)
        return Cut(chosen, weight, lower_bound, METHOD)


class Plan:
    """One graph as vertices that are settled and independent parts that are still open."""

    def __init__(self, weights: Sequence[int], deadline: Deadline) -> None:
        self._weights = weights
        self._deadline = deadline
        self._small = SmallParts()
        self._settled: list[int] = []
        self._open: list[tuple[Part, Goal]] = []

    def divide(self, graph: Part) -> None:
        reducer = Reducer(ranks_of(self._weights), len(graph.ends), self._deadline)
        free = [vertex for vertex, weight in enumerate(self._weights) if weight == 0]
        self._settled, _ = _reduce(reducer, graph, free)
        # Contracting an edge destroys the class, so only the deletions are taken over at first.
        for component in reducer.split(graph, self._settled):
            self._deadline.expired()
            if len(component.names) <= SMALL_PART:
                self._settled += self._small.solve(component, self._weights)
                continue
            deleted, parts = _reduce(reducer, component, ())
            self._settled += deleted
            for part in parts:
                if len(part.names) <= SMALL_PART:
                    self._settled += self._small.solve(part, self._weights)
                else:
                    names = free_names([part])
                    self._open.append((part, Goal(self._total(names), names)))

    def conquer(self) -> None:
        """The parts take turns, so that a hard one keeps no time from the others."""
        size = sum(len(part.ends) for part, _ in self._open)
        waiting: deque[Iterator[int]] = deque()
        for part, goal in sorted(self._open, key=lambda job: len(job[0].ends)):
            share = Deadline(self._deadline, self._deadline.memory * len(part.ends) // size)
            waiting.append(branch_and_reduce(part, self._weights, goal, share))
        while waiting:
            work, spent = waiting.popleft(), 0
            with suppress(MemoryError):
                for steps in work:
                    self._deadline.expired()
                    spent += steps
                    if spent > TURN:
                        waiting.append(work)
                        break

    def best_set(self) -> list[int]:
        return self._settled + [name for _, goal in self._open for name in goal.names or ()]

    def lower_bound(self) -> int:
        return self._total(self._settled) + sum(goal.lower_bound for _, goal in self._open)

    def _total(self, names: list[int]) -> int:
        return sum(map(self._weights.__getitem__, names))


def _reduce(reducer: Reducer, part: Part, deleted: Sequence[int]) -> tuple[list[int], list[Part]]:
    reduced = reducer.reduce(part, deleted, ())
    assert reduced is not None, "the rules never keep a whole cycle of their own accord"
    return reduced
