"""A minimum feedback vertex set of any graph, or the best set and bound that the limits allow."""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from functools import partial

from cyclecut.solver.buffers import fits_machine_integers
from cyclecut.solver.engine.edge_arrays import drop_needless
from cyclecut.solver.engine.part import total_weight, whole
from cyclecut.solver.engine.proof import BY_EXHAUSTION
from cyclecut.solver.limits import Deadline, Limits, OutOfTime
from cyclecut.solver.model.result import Solution
from cyclecut.solver.progress import Tracker

from .heuristics.approximation import approximate
from .reduce.tiny import TINY_VERTICES, TinySolver

METHOD = "branch-and-reduce"
# The kernels' own arrays take about this much memory. The search's open nodes may have the rest.
BYTES_PER_VERTEX = 750
BYTES_PER_END = 130


class UndirectedSolver:
    """Serves one thread."""

    def __init__(self) -> None:
        self._tiny = TinySolver()

    def solve(
        self,
        vertices: int,
        ends: array[int],
        weights: Sequence[int] | None,
        limits: Limits,
        tracker: Tracker | None = None,
    ) -> Solution:
        """The set is minimal and within twice the optimum; it is minimum if it meets its bound."""
        if vertices <= TINY_VERTICES and fits_machine_integers(weights):
            chosen, weight = self._tiny.solve(vertices, ends, weights)
            return Solution(chosen, weight, weight, METHOD, BY_EXHAUSTION)
        fallback = approximate(vertices, ends, weights, limits)
        memory = limits.memory - BYTES_PER_VERTEX * vertices - BYTES_PER_END * len(ends)
        if fallback.lower_bound == fallback.weight:
            return fallback
        if memory <= 0:
            return fallback._replace(at_memory_cap=True)
        tracker = tracker or Tracker()
        tracker.best = lambda: fallback
        limits.check()
        if limits.expired():
            return fallback
        from .plan import Plan  # This loads most kernels, which small graphs never need.

        exact = [1] * vertices if weights is None else weights
        plan = Plan(exact, Deadline(limits, memory))
        try:
            plan.divide(whole(range(vertices), ends))
        except OutOfTime:
            return fallback

        def best_so_far() -> Solution:
            now = plan.incumbent()
            bound = max(now.lower_bound, fallback.lower_bound)
            if now.weight < fallback.weight:
                return Solution(now.vertices or [], now.weight, bound, METHOD)
            return fallback._replace(lower_bound=bound)

        tracker.best = best_so_far
        if tracker.start is not None:
            plan.start_from(tracker.start, partial(_repaired, limits))
        best = plan.conquer()
        solution = fallback._replace(at_memory_cap=best.at_memory_cap)
        chosen = drop_needless(vertices, ends, best.vertices or [], limits)
        if (weight := total_weight(chosen, exact)) <= fallback.weight:
            solution = solution._replace(vertices=chosen, weight=weight, method=METHOD)
        if best.lower_bound > fallback.lower_bound:
            proof = best.written_proof(limits.max_proof_bytes)
            solution = solution._replace(lower_bound=best.lower_bound, proof=proof)
        return solution


def _repaired(
    limits: Limits, ends: array[int], weights: list[int], chosen: list[int], rest: array[int]
) -> list[int]:
    chosen = chosen + approximate(len(weights), rest, weights, limits).vertices
    return drop_needless(len(weights), ends, sorted(chosen, key=weights.__getitem__), limits)
