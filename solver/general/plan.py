"""One graph as vertices that are settled and independent parts that are still open."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from .deadline import Deadline, OutOfTime
from .goal import Goal
from .part import Part, free_names
from .reduce.reduction import Reducer
from .reduce.small_parts import SMALL_PART, SmallParts
from .search.branching import branch_and_reduce
from .search.tree import SLICE
from .strays.finder import MOST_STRAYS, StrayFinder
from .strays.nearly_chordal import NearlyChordal

TURN = 10 * SLICE
# Where the rules leave no part with more vertices, branching is quicker than looking for strays.
WORTH_STRAYS = 40


class Job(NamedTuple):
    part: Part
    goal: Goal
    nearly_chordal: NearlyChordal | None


class Plan:
    """Both steps end with OutOfTime at the deadline; once `divide` is done, there is an answer."""

    def __init__(self, weights: Sequence[int], deadline: Deadline) -> None:
        self._weights = weights
        self._deadline = deadline
        self._small = SmallParts()
        self._settled: list[int] = []
        self._jobs: list[Job] = []

    def divide(self, graph: Part) -> None:
        reducer = Reducer(self._weights, len(graph.ends), self._deadline)
        weightless = [vertex for vertex, weight in enumerate(self._weights) if weight == 0]
        self._settled, parts = _reduce(reducer, graph, weightless)
        most_strays = MOST_STRAYS if any(len(part.names) > WORTH_STRAYS for part in parts) else 0
        # Contracting an edge destroys the class, so its test sees only the rules' deletions.
        components = reducer.split(graph, self._settled) if parts else []
        # Most graphs have no such strays, so looking for them gets only a share of the time.
        share = Deadline(self._deadline, self._deadline.memory, self._deadline.remaining() / 3)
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
        size = sum(len(job.part.ends) for job in self._jobs)
        waiting = deque(
            self._work(job, self._deadline.memory * len(job.part.ends) // size)
            for job in sorted(self._jobs, key=lambda job: len(job.part.ends))
        )
        while waiting:
            work, spent = waiting.popleft(), 0
            self._deadline.expired()
            for steps in work:
                self._deadline.expired()
                spent += steps
                if spent > TURN:
                    waiting.append(work)
                    break

    def best_set(self) -> list[int]:
        return self._settled + [name for job in self._jobs for name in job.goal.names or ()]

    def lower_bound(self) -> int:
        return self._total(self._settled) + sum(job.goal.lower_bound for job in self._jobs)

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
            self._deadline.expired()
        return None

    def _add(self, part: Part, nearly_chordal: NearlyChordal | None = None) -> None:
        self._deadline.expired()
        if len(part.names) <= SMALL_PART:
            self._settled += self._small.solve(part, self._weights)
        else:
            names = free_names([part])
            self._jobs.append(Job(part, Goal(self._total(names), names), nearly_chordal))

    def _work(self, job: Job, memory: int) -> Iterator[int]:
        deadline = Deadline(self._deadline, memory)
        if job.nearly_chordal is not None:
            with suppress(MemoryError):
                yield from job.nearly_chordal.solve(job.goal, deadline)
        if not job.goal.is_met:
            with suppress(MemoryError):
                yield from branch_and_reduce(job.part, self._weights, job.goal, deadline)

    def _total(self, names: list[int]) -> int:
        return sum(map(self._weights.__getitem__, names))


def _reduce(reducer: Reducer, part: Part, deleted: Sequence[int]) -> tuple[list[int], list[Part]]:
    reduced = reducer.reduce(part, deleted, ())
    assert reduced is not None, "the rules never keep a whole cycle of their own accord"
    return reduced
