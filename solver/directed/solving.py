"""A minimum set that meets every directed cycle, or the best set and bound within the limits."""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from contextlib import suppress
from functools import partial

from cyclecut.solver.engine.incumbent import Incumbent
from cyclecut.solver.engine.part import Part, total_weight
from cyclecut.solver.engine.proof import BY_EXHAUSTION
from cyclecut.solver.limits import Deadline, Limits, OutOfTime
from cyclecut.solver.model.result import Solution
from cyclecut.solver.progress import Tracker

from .arc_arrays import neighbours
from .plan import METHOD, DirectedPlan
from .reduce.fold import unfolded
from .tiny import TINY_VERTICES, TinySolver

# The kernels' own arrays take about this much memory. The search and SAT solver may have the rest.
BYTES_PER_VERTEX = 900
BYTES_PER_END = 100
# With less time than this, the rules may not finish. The fallback is then worked out before them,
# and not after the limit.
DIVIDING_SECONDS_PER_END = 4e-6
FINISHING_SECONDS_PER_END = 5e-7  # The search leaves this time for making its set minimal.


class DirectedSolver:
    """Serves one thread."""

    def __init__(self, plan: type[DirectedPlan] = DirectedPlan) -> None:
        self._plan = plan
        self._tiny = TinySolver()

    def solve(
        self,
        vertices: int,
        ends: array[int],
        weights: Sequence[int] | None,
        limits: Limits,
        tracker: Tracker | None = None,
    ) -> Solution:
        """The set is minimal; it is minimum if it meets its bound."""
        exact = [1] * vertices if weights is None else weights
        if vertices <= TINY_VERTICES:
            chosen = self._tiny.minimum(ends, exact)
            weight = sum([exact[vertex] for vertex in chosen])
            return Solution(chosen, weight, weight, METHOD, BY_EXHAUSTION)
        memory = limits.memory - BYTES_PER_VERTEX * vertices - BYTES_PER_END * len(ends)
        seconds = limits.remaining() - FINISHING_SECONDS_PER_END * len(ends)
        plan = self._plan(exact, Deadline(limits, memory, seconds))
        is_short = limits.remaining() < DIVIDING_SECONDS_PER_END * len(ends)
        fallback = plan.approximate(ends, exact, limits) if is_short else None
        if memory > 0 and seconds > 0:
            with suppress(OutOfTime):
                original_ids = array("i", range(vertices))
                plan.divide(Part(original_ids, ends, array("i"), original_ids))
                return self._conquer(plan, ends, exact, limits, tracker or Tracker())
        fallback = fallback or plan.approximate(ends, exact, limits)
        return fallback._replace(at_memory_cap=memory <= 0)

    def _conquer(
        self,
        plan: DirectedPlan,
        ends: array[int],
        weights: Sequence[int],
        limits: Limits,
        tracker: Tracker,
    ) -> Solution:
        def lifted(best: Incumbent) -> Solution:
            chosen = unfolded(best.vertices or [])
            return Solution(chosen, total_weight(chosen, weights), best.lower_bound, METHOD)

        tracker.best = lambda: lifted(plan.incumbent())
        if tracker.start is not None:
            plan.start_from(tracker.start, partial(_repaired, plan, limits))
        best = plan.conquer()
        chosen = lifted(best).vertices
        if not best.is_optimal or any(weights[vertex] == 0 for vertex in chosen):
            chosen.sort(key=weights.__getitem__)
            chosen = plan.minimal(neighbours(len(weights), ends), chosen, limits)
        weight, proof = total_weight(chosen, weights), best.written_proof(limits.max_proof_bytes)
        return Solution(chosen, weight, best.lower_bound, plan.method(), proof, best.at_memory_cap)


def _repaired(
    plan: DirectedPlan,
    limits: Limits,
    ends: array[int],
    weights: list[int],
    chosen: list[int],
    rest: array[int],
) -> list[int]:
    chosen = chosen + (plan.approximate(rest, weights, limits).vertices if rest else [])
    chosen.sort(key=weights.__getitem__)
    return plan.minimal(neighbours(len(weights), ends), chosen, limits)
