"""Divides an undirected graph, and chooses the methods for each part."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial

from cyclecut.solver.limits import Deadline, OutOfTime

from .division import DividedGraph, Division, OpenPart
from .goal import Goal
from .heuristics.approximation import approximate
from .part import Part, free_names, vertex_weights
from .reduce.reduction import Reducer
from .reduce.small_parts import SMALL_PART, SmallParts
from .search.branching import branch_and_reduce
from .search.kernels import SLICE, UndirectedKernels
from .steps import END, SETTLE, encoded
from .strays.finder import MOST_STRAYS, StrayFinder
from .strays.nearly_chordal import NearlyChordal

# Most graphs have no strays, so looking for them may take only this share of the time.
STRAY_SEARCH_SHARE = 1 / 3
# If the rules leave no part larger than this, branching is quicker than looking for strays.
WORTH_STRAYS = 40
# The tables for kept strays give no proof. The search then has this many steps to find one.
STEPS_TO_PROVE = 40 * SLICE


class Plan(DividedGraph):
    def __init__(self, weights: Sequence[int], deadline: Deadline, room: int) -> None:
        super().__init__(weights, deadline, room)
        self._small = SmallParts()

    def divide(self, graph: Part) -> None:
        reducer = Reducer(self._weights, len(graph.ends), self._deadline)
        weightless = [vertex for vertex, weight in enumerate(self._weights) if weight == 0]
        deleted, parts = _reduce(reducer, graph, weightless)
        rules, (rules_end, deleted_end) = reducer.rules, reducer.before_bridges
        most_strays = MOST_STRAYS if any(len(part.names) > WORTH_STRAYS for part in parts) else 0
        # The rules contract edges, which can take a part out of the class. So recognition is given
        # the original graph, less only the vertices that the rules deleted. A proof can undo the
        # rules as long as they have cut no bridge.
        settled = deleted[:deleted_end]
        components = reducer.split(graph, settled) if parts else []
        seconds = STRAY_SEARCH_SHARE * self._deadline.remaining()
        share = Deadline(self._deadline, self._deadline.memory, seconds)
        recognised = [self._recognise(component, most_strays, share) for component in components]
        if not any(recognised):
            self._division = self._divided(rules, deleted, parts)
            return
        self._first_step = encoded(SETTLE) + rules[:rules_end] + encoded(END)
        self._division = self._divided(b"", settled, [])
        for component, nearly_chordal in zip(components, recognised, strict=True):
            inner: Goal | Division
            if nearly_chordal is not None:
                inner = self._add(component, nearly_chordal)
            else:
                deleted, parts = _reduce(reducer, component, ())
                inner = self._divided(reducer.rules, deleted, parts)
            self._division.parts.append((component.places, inner))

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

    def _add(self, part: Part, nearly_chordal: NearlyChordal | None = None) -> Goal:
        self._deadline.enforce()
        if len(part.names) <= SMALL_PART:
            return self._exhausted(self._small.solve(part, self._weights))
        names = free_names([part])
        goal = Goal(self._total(names), names)
        work = partial(self._work, part, goal, nearly_chordal)
        self._open.append(OpenPart(len(part.ends), goal, work))
        return goal

    def _work(
        self, part: Part, goal: Goal, nearly_chordal: NearlyChordal | None, deadline: Deadline
    ) -> Iterator[int]:
        if nearly_chordal is not None:
            with suppress(MemoryError):
                yield from nearly_chordal.solve(goal, deadline)
        search = self._search(part, goal, deadline)
        if goal.is_met:
            yield from self._prove(part, goal, search, STEPS_TO_PROVE)
        else:
            with suppress(MemoryError):
                yield from search

    def _search(self, part: Part, goal: Goal, deadline: Deadline) -> Iterator[int]:
        own = vertex_weights(part, self._weights)
        goal.take(approximate(len(own), part.ends, own, deadline), part.names)
        yield from branch_and_reduce(
            part, self._weights, goal, UndirectedKernels, deadline, self._room
        )


def _reduce(reducer: Reducer, part: Part, deleted: Sequence[int]) -> tuple[list[int], list[Part]]:
    reduced = reducer.reduce(part, deleted, ())
    assert reduced is not None, "the rules never keep a whole cycle of their own accord"
    return reduced
