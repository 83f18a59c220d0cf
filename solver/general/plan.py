"""One graph as vertices that are settled and independent parts that are still open."""

from __future__ import annotations

import math
from array import array
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from cyclecut.solver.limits import Deadline, OutOfTime

from .goal import Goal
from .part import Part, free_names
from .proof import BY_EXHAUSTION, PartProof, Steps, split
from .reduce.reduction import Reducer
from .reduce.small_parts import SMALL_PART, SmallParts
from .search.branching import branch_and_reduce
from .search.tree import SLICE
from .steps import END, SETTLE, encoded
from .strays.finder import MOST_STRAYS, StrayFinder
from .strays.nearly_chordal import NearlyChordal

TURN = 10 * SLICE  # An open part works for this many steps before the next one does.
# Most graphs have no strays, so looking for them may take only this share of the time.
STRAY_SEARCH_SHARE = 1 / 3
# If the rules leave no part larger than this, branching is quicker than looking for strays.
WORTH_STRAYS = 40
# The tables for kept strays give no proof. The search then has this many steps to find one. In a
# part with more edges than this, it would not get far.
STEPS_TO_PROVE = 40 * SLICE
MOST_EDGES_TO_PROVE = 5000


class OpenPart(NamedTuple):
    """A part that the rules could not settle."""

    part: Part
    goal: Goal
    nearly_chordal: NearlyChordal | None

    @property
    def size(self) -> int:
        return len(self.part.ends)


class Division(NamedTuple):
    """What the rules made of a multigraph: the weight that they deleted, and the parts left."""

    rules: bytes
    weight: int
    parts: list[tuple[array[int], Goal | Division]]

    @property
    def proved(self) -> int:
        return self.weight + sum(part.proved for _, part in self.parts)

    @property
    def proof(self) -> Steps:
        parts = [PartProof(places, part.proved, part.proof) for places, part in self.parts]
        return split(self.rules, parts)


class Plan:
    """Call `divide`, then `conquer`. Either raises `OutOfTime` at the deadline.

    Once `divide` has returned, `best_set`, `lower_bound` and `proof` are valid at any time. A proof
    of more than `room` bytes is not kept.
    """

    def __init__(self, weights: Sequence[int], deadline: Deadline, room: int) -> None:
        self._weights = weights
        self._deadline = deadline
        self._room = room
        self._small = SmallParts()
        self._settled: list[int] = []
        self._open: list[OpenPart] = []
        self._first_step = b""
        self._is_provable = True  # Once one part has no proof, none is sought for the others.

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

    def proof(self, bound: int) -> Steps | None:
        """The steps, if they show so much."""
        return [self._first_step, self._division.proof] if self._division.proved >= bound else None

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

    def _divided(self, rules: bytes, deleted: list[int], parts: list[Part]) -> Division:
        self._settled += deleted
        return Division(rules, self._total(deleted), [(p.places, self._add(p)) for p in parts])

    def _add(self, part: Part, nearly_chordal: NearlyChordal | None = None) -> Goal:
        self._deadline.enforce()
        if len(part.names) <= SMALL_PART:
            names = self._small.solve(part, self._weights)
            self._settled += names
            weight = self._total(names)
            return Goal(weight, None, weight, weight, BY_EXHAUSTION)
        names = free_names([part])
        self._open.append(OpenPart(part, Goal(self._total(names), names), nearly_chordal))
        return self._open[-1].goal

    def _work(self, open_part: OpenPart, memory: int) -> Iterator[int]:
        part, goal, nearly_chordal = open_part
        deadline = Deadline(self._deadline, memory)
        if nearly_chordal is not None:
            with suppress(MemoryError):
                yield from nearly_chordal.solve(goal, deadline)
        if goal.proved >= goal.weight:
            return
        if goal.is_met and len(part.ends) > 2 * MOST_EDGES_TO_PROVE:
            self._is_provable = False
        if goal.is_met and not self._is_provable:
            return
        steps_left = STEPS_TO_PROVE if goal.is_met else math.inf
        with suppress(MemoryError):
            for steps in branch_and_reduce(part, self._weights, goal, deadline, self._room):
                yield steps
                steps_left -= steps
                if steps_left < 0 and goal.proved < goal.weight:
                    self._is_provable = False
                    return

    def _total(self, names: list[int]) -> int:
        return sum(map(self._weights.__getitem__, names))


def _reduce(reducer: Reducer, part: Part, deleted: Sequence[int]) -> tuple[list[int], list[Part]]:
    reduced = reducer.reduce(part, deleted, ())
    assert reduced is not None, "the rules never keep a whole cycle of their own accord"
    return reduced
