"""The feedback vertex set problem of an undirected graph.

A chordal bipartite graph goes to the polynomial recurrence, and any other to the exponential
methods of `solver/undirected/`, which are loaded when the first such graph comes.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from cyclecut.solver import certificate
from cyclecut.solver.chordal.solving import ChordalSolver
from cyclecut.solver.engine.proof import by_recurrence
from cyclecut.solver.limits import Limits, LimitsWithShortcut
from cyclecut.solver.model.graph import Graph
from cyclecut.solver.model.result import Solution
from cyclecut.solver.progress import Tracker

from .problem import Problem

if TYPE_CHECKING:
    from cyclecut.solver.undirected.solving import UndirectedSolver

# Once the recurrence has checked its limits `edges / _EDGES_PER_CHECK` times, it has taken several
# times as long as the approximation would. That is then tried, as it sometimes meets its own bound.
_EDGES_PER_CHECK = 300
# If the claims are wanted, the recurrence has this share of the time limit, and writing the rest.
_SHARE_BEFORE_CLAIMS = 3 / 4


class UndirectedVertexSet(Problem):
    """Even at a limit its set is within twice the optimum, so it never has a kept vertex."""

    def __init__(self) -> None:
        self._chordal = ChordalSolver()
        self._recogniser = self._chordal.recogniser

    def classify(self, graph: Graph, limits: Limits) -> bool:
        is_chordal_bipartite: bool = self._recogniser.recognise(graph.vertices, graph.ends, limits)
        self.chordal = self._chordal if is_chordal_bipartite else None
        return is_chordal_bipartite

    def class_certificate(self) -> bytes:
        recogniser = self._recogniser
        if self.chordal is None:
            return certificate.pack_cycle(recogniser.cycle())
        return certificate.pack_order(certificate.ORDER, recogniser.rows(), recogniser.columns())

    def solve(
        self,
        graph: Graph,
        weights: Sequence[int] | None,
        limits: Limits,
        with_claims: bool,
        tracker: Tracker,
    ) -> tuple[Solution, bytes]:
        if self.chordal is not None:
            return self._by_recurrence(graph, weights, limits, with_claims, tracker)
        cycle = self._recogniser.cycle()
        solution = self._solver.solve(graph.vertices, graph.ends, weights, limits, tracker)
        if (steps := solution.proof) and len(steps) <= limits.max_proof_bytes:
            # This is the usual case, and quicker than `with_proof`.
            return solution, certificate.pack_cycle_and_steps(cycle, solution.lower_bound, steps)
        packed = certificate.pack_cycle(cycle)
        return solution, certificate.with_proof(packed, solution, limits)

    @cached_property
    def _solver(self) -> UndirectedSolver:
        from cyclecut.solver.undirected.solving import UndirectedSolver

        return UndirectedSolver()

    def _by_recurrence(
        self,
        graph: Graph,
        weights: Sequence[int] | None,
        limits: Limits,
        with_claims: bool,
        tracker: Tracker,
    ) -> tuple[Solution, bytes]:
        """If a limit ends it, the set and the bound are each the approximation's if that is better.

        If the claims are wanted and cannot be written in time, their bound is not used.
        """
        chordal = self._chordal
        approximation = _LazyApproximation(graph, weights, limits)
        tracker.best = lambda: approximation.solution  # The recurrence has no set before its end.
        own_limits = limits
        if (checks := graph.edges // _EDGES_PER_CHECK) > 0:
            share = _SHARE_BEFORE_CLAIMS if with_claims else 1
            own_limits = LimitsWithShortcut(limits, share, checks, approximation.is_minimum)
        solution = chordal.solve_recognised(weights, own_limits)
        rows, columns = chordal.recogniser.rows(), chordal.recogniser.columns()
        bound, claims = solution.lower_bound, None
        if with_claims and (chordal.finished or bound > approximation.solution.lower_bound):
            claims = chordal.proof(limits)
        if chordal.finished and claims is not None:
            kind = certificate.ORDER_AND_CLAIMS
            return solution, certificate.pack_order(kind, rows, columns, claims)
        if chordal.finished and not with_claims:
            kind = certificate.ORDER_WITH_CLAIMS_LEFT_OUT
            return solution, certificate.pack_order(kind, rows, columns)

        other = approximation.solution
        if claims is not None:
            proof: bytes | None = by_recurrence(rows, columns, claims)
        elif not with_claims and bound > other.lower_bound:
            proof = b""
        else:
            bound, proof = other.lower_bound, other.proof
        best = other if other.weight <= solution.weight else solution
        best = best._replace(lower_bound=bound, proof=proof, at_memory_cap=solution.at_memory_cap)
        return best, certificate.with_proof(self.class_certificate(), best, limits)


class _LazyApproximation:
    def __init__(self, graph: Graph, weights: Sequence[int] | None, limits: Limits) -> None:
        self._arguments = graph.vertices, graph.ends, weights, limits

    @cached_property
    def solution(self) -> Solution:
        from cyclecut.solver.undirected.heuristics.approximation import approximate

        return approximate(*self._arguments)

    def is_minimum(self) -> bool:
        return self.solution.weight == self.solution.lower_bound
