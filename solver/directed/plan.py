"""Divides a directed graph, and lets the search and the SAT solver take turns on each part."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial

from cyclecut.solver.general.division import DividedGraph, OpenPart
from cyclecut.solver.general.goal import Goal
from cyclecut.solver.general.part import Part
from cyclecut.solver.general.reduce.small_parts import SMALL_PART
from cyclecut.solver.general.search.branching import branch_and_reduce
from cyclecut.solver.general.search.kernels import SLICE
from cyclecut.solver.limits import Deadline

from .approximation import approximate
from .kernels import DirectedKernels
from .reduce.fold import unfolded
from .reduce.reduction import Reducer
from .tiny import TinySolver

# The search, which writes a proof, starts alone for so many steps.
HEAD_START = 30 * SLICE
# After that, the SAT solver takes so many steps for each of the search's.
SAT_SHARE = 2
MOST_ARCS_FOR_SAT = 200_000
# If the SAT solver ends first, the search has this many more steps to find a proof.
STEPS_TO_PROVE = 300 * SLICE


class DirectedPlan(DividedGraph):
    def __init__(self, weights: Sequence[int], deadline: Deadline, room: int) -> None:
        super().__init__(weights, deadline, room)
        self._small = TinySolver()
        self.used_max_sat = False

    def divide(self, graph: Part) -> None:
        reducer = Reducer(self._weights, self._deadline)
        weightless = [vertex for vertex, weight in enumerate(self._weights) if weight == 0]
        reduced = reducer.reduce(graph, weightless, ())
        assert reduced is not None, "the rules never keep a whole cycle of their own accord"
        self._division = self._divided(reducer.rules, *reduced)

    def best_set(self) -> list[int]:
        return unfolded(super().best_set())

    def _add(self, part: Part) -> Goal:
        self._deadline.enforce()
        if len(part.names) <= SMALL_PART:
            return self._exhausted(self._small.solve(part, self._weights))
        own = [self._weights[name] for name in part.names]
        goal = Goal(sum(own), list(part.names))
        goal.take(approximate(part.ends, own, self._deadline), part.names)
        self._open.append(OpenPart(len(part.ends), goal, partial(self._work, part, goal)))
        return goal

    def _work(self, part: Part, goal: Goal, deadline: Deadline) -> Iterator[int]:
        half = Deadline(deadline, deadline.memory // 2)
        search = self._within_memory(
            goal, branch_and_reduce(part, self._weights, goal, DirectedKernels, half, self._room)
        )
        max_sat = self._within_memory(goal, self._max_sat(part, goal, half.memory))
        # Each method has the steps that it has spent, and the price of one more.
        spent, price = {search: 0, max_sat: SAT_SHARE * HEAD_START}, {search: SAT_SHARE, max_sat: 1}
        while spent and not goal.is_met:
            method = min(spent, key=spent.__getitem__)
            if (steps := next(method, None)) is None:
                del spent[method]
            else:
                spent[method] += price[method] * steps
                yield steps
        max_sat.close()
        if goal.is_met:
            yield from self._prove(part, goal, search, STEPS_TO_PROVE)

    def _max_sat(self, part: Part, goal: Goal, memory: int) -> Iterator[int]:
        if len(part.ends) <= 2 * MOST_ARCS_FOR_SAT:
            from .max_sat import MaxSat  # Most graphs never need the library that this loads.

            self.used_max_sat = True
            yield from MaxSat(part, self._weights, goal, memory).run()
