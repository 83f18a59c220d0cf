"""One graph as vertices that are settled and independent parts that are still open."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from cyclecut.solver.limits import Deadline, OutOfTime

from .goal import Goal
from .part import Part, free_names
from .reduce.reduction import Reducer
from .reduce.small_parts import SMALL_PART, SmallParts
from .search.branching import branch_and_reduce
from .search.tree import SLICE
from .strays.finder import MOST_STRAYS, StrayFinder
from .strays.nearly_chordal import NearlyChordal

TURN = 10 * SLICE  # An open part works for this many steps before the next one does.
# Most graphs have no strays, so looking for them may take only this share of the time.
STRAY_SEARCH_SHARE = 1 / 3
# If the rules leave no part larger than this, branching is quicker than looking for strays.
WORTH_STRAYS = 40


class OpenPart(NamedTuple):
    """A part that the rules could not settle."""

    part: Part
    goal: Goal
    nearly_chordal: NearlyChordal | None

    @property
    def size(self) -> int:
        return len(self.part.ends)


class Plan:
    """Call `divide`, then `conquer`. Either raises `OutOfTime` at the deadline.

    Once `divide` has returned, `best_set` and `lower_bound` are valid at any time.
    """

    def __init__(self, weights: Sequence[int], deadline: Deadline) -> None:
        self._weights = weights
        self._deadline = deadline
        self._small = SmallParts()
        self._settled: list[int] = []
        self._open: list[OpenPart] = []

    def divide(self, graph: Part) -> None:
        reducer = Reducer(self._weights, len(graph.ends), self._deadline)
        weightless = [vertex for vertex, weight in enumerate(self._weights) if weight == 0]
        self._settled, parts = _reduce(reducer, graph, weightless)
        most_strays = MOST_STRAYS if any(len(part.names) > WORTH_STRAYS for part in parts) else 0
        # The rules contract edges, which can take a part out of the class. So recognition is given
        # the original graph, less only the vertices that the rules deleted.
        components = reducer.split(graph, self._settled) if parts else []
        seconds = STRAY_SEARCH_SHARE * self._deadline.remaining()
        share = Deadline(self._deadline, self._deadline.memory, seconds)
        recognised = [self._recognise(component, most_strays, share) for component in components]
        if not any(recognised):
            for part in parts:
                self._add(part)
            return
        for component, nearly_chordal in zip(components, recognised, strict=True):
            if nearly_chordal is not None:
                self._add(component, nearly_chordal)
                continue
            deleted, parts = _reduce(reducer, component, ())
            self._settled += deleted
            for part in parts:
                self._add(part)

    def conquer(self) -> None:
        """The parts take turns, so that a hard one keeps no time from the others."""
        size = sum(each.size for each in self._open)
        waiting = deque(
            self._work(each, self._deadline.memory * each.size // size)
            for each in sorted(self._open, key=lambda each: each.size)
        )
        while waiting:
            work, spent = waiting.popleft(), 0
            self._deadline.enforce()
            for steps in work:
                self._deadline.enforce()
                spent += steps
                if spent > TURN:
                    waiting.append(work)
                    break

    def best_set(self) -> list[int]:
        return self._settled + [name for each in self._open for name in each.goal.names or ()]

    def lower_bound(self) -> int:
        return self._total(self._settled) + sum(each.goal.lower_bound for each in self._open)

    def _recognise(
        self, component: Part, most_strays: int, share: Deadline
    ) -> NearlyChordal | None:
        vertices = len(component.names)
        if vertices <= SMALL_PART:
            return None
        try:
            finder = StrayFinder(vertices, component.ends, share)
            strays = finder.find(most_strays if vertices > WORTH_STRAYS else 0)
            if strays is not None:
                return NearlyChordal(component, finder, strays, self._weights)
        except OutOfTime:
            self._deadline.enforce()
        return None

    def _add(self, part: Part, nearly_chordal: NearlyChordal | None = None) -> None:
        self._deadline.enforce()
        if len(part.names) <= SMALL_PART:
            self._settled += self._small.solve(part, self._weights)
        else:
            names = free_names([part])
            self._open.append(OpenPart(part, Goal(self._total(names), names), nearly_chordal))

    def _work(self, open_part: OpenPart, memory: int) -> Iterator[int]:
        part, goal, nearly_chordal = open_part
        deadline = Deadline(self._deadline, memory)
        if nearly_chordal is not None:
            with suppress(MemoryError):
                yield from nearly_chordal.solve(goal, deadline)
        if not goal.is_met:
            with suppress(MemoryError):
                yield from branch_and_reduce(part, self._weights, goal, deadline)

    def _total(self, names: list[int]) -> int:
        return sum(map(self._weights.__getitem__, names))


def _reduce(reducer: Reducer, part: Part, deleted: Sequence[int]) -> tuple[list[int], list[Part]]:
    reduced = reducer.reduce(part, deleted, ())
    assert reduced is not None, "the rules never keep a whole cycle of their own accord"
    return reduced
