"""The directed plan, with orders for its sets, and with branch and cut beside the search."""

from __future__ import annotations

from array import array
from collections.abc import Iterator, Sequence

from cyclecut.solver.directed.approximation import approximate
from cyclecut.solver.directed.arc_arrays import Neighbours
from cyclecut.solver.directed.kernels import DirectedKernels
from cyclecut.solver.directed.minimal import drop_needless
from cyclecut.solver.directed.plan import METHOD, DirectedPlan
from cyclecut.solver.engine.branching import branch_and_reduce
from cyclecut.solver.engine.incumbent import Incumbent
from cyclecut.solver.engine.kernels import Anneals
from cyclecut.solver.engine.part import Part
from cyclecut.solver.engine.scheduler import SLICE, Subsolver, schedule
from cyclecut.solver.limits import Deadline, Limits
from cyclecut.solver.model.result import Solution

from .orders import OrderAnnealer, greedy_set

BY_LP = "branch-and-cut"
# The search and its annealing start alone for HEAD_START steps. After that, branch and cut takes as
# many steps as they do, or LEADER_SHARE times as many while its bound is the best.
HEAD_START = 10 * SLICE
LEADER_SHARE = 6
# In a part with more arcs than this, the simplex method would not get as far as the search.
MOST_ARCS_FOR_LP = 30_000
# Making a set minimal takes quadratic time. With more arcs than this, it ends at the time limit.
ALWAYS_MINIMAL = 20_000


class ArcKernels(DirectedKernels):
    annealing_shares = ((0.5, 3), (-1, 1.5))

    def annealer(self, part: Part, weights: Sequence[int], vertices: list[int]) -> Anneals:
        return OrderAnnealer(part.ends, weights, vertices)

    def separate_at_root(self, steps: int) -> tuple[array[int], int]:
        """A subgraph that is small enough for a rank inequality has too few arcs to give one."""
        return self.separate(steps)


class ArcPlan(DirectedPlan):
    """For a `Subdivision`, whose first weight is prohibitive. No set has such a vertex."""

    _method = METHOD
    _moves_weight = False  # A prohibitive weight must stay recognisable.

    def method(self) -> str:
        return self._method

    def approximate(self, ends: array[int], weights: Sequence[int], limits: Limits) -> Solution:
        def greedy(graph: Neighbours, coarse: Sequence[int], limits: Limits) -> list[int]:
            prohibitive, top = self._weights[0], max(coarse) + 1
            own = [c if w < prohibitive else top for w, c in zip(weights, coarse, strict=True)]
            chosen = greedy_set(ends, own, top)
            if len(chosen) > ALWAYS_MINIMAL:
                return _cooled_once(ends, own, chosen, limits)
            return self.minimal(graph, chosen, limits)

        return approximate(ends, weights, limits, greedy)

    def minimal(self, graph: Neighbours, vertices: list[int], limits: Limits) -> list[int]:
        return drop_needless(graph, vertices, limits, ends_in_time=len(vertices) > ALWAYS_MINIMAL)

    def _work(self, part: Part, incumbent: Incumbent, deadline: Deadline) -> Iterator[int]:
        half = Deadline(deadline, deadline.memory // 2)
        work = branch_and_reduce(part, self._weights, incumbent, ArcKernels, half)
        search = Subsolver(incumbent.within_memory(work))

        def branch_and_cut() -> Iterator[int]:
            if len(part.ends) > 2 * MOST_ARCS_FOR_LP:
                return
            from .branch_and_cut import BranchAndCut  # Most graphs never need its library.

            method = BranchAndCut(part, self._weights, incumbent, half)
            for steps in method.run():
                search.stride = 1
                if method.root_bound >= incumbent.proved:
                    search.stride, self._method = LEADER_SHARE, BY_LP
                yield steps

        cutting = Subsolver(incumbent.within_memory(branch_and_cut()), first_score=HEAD_START)
        return schedule(search, cutting, until=lambda: incumbent.is_proved)


def _cooled_once(
    ends: array[int], weights: Sequence[int], chosen: list[int], limits: Limits
) -> list[int]:
    """On a huge graph, the first sweeps of annealing gain most, and the search may never begin."""
    if limits.expired():
        return chosen
    annealer, has_improved = OrderAnnealer(ends, weights, chosen), False
    while not (annealer.coolings or limits.expired()):
        limits.check()
        has_improved |= annealer.run(1)
    return annealer.best_set() if has_improved else chosen
