"""The feedback vertex set problem of a directed graph."""

from collections.abc import Sequence

from cyclecut.solver import certificate
from cyclecut.solver.directed.arc_arrays import neighbours
from cyclecut.solver.directed.minimal import drop_needless
from cyclecut.solver.directed.solving import DirectedSolver
from cyclecut.solver.limits import Limits
from cyclecut.solver.model.graph import Graph
from cyclecut.solver.model.result import Solution
from cyclecut.solver.progress import Tracker

from .problem import Problem


class DirectedVertexSet(Problem):
    def __init__(self) -> None:
        self._solver = DirectedSolver()

    def classify(self, graph: Graph, limits: Limits) -> None:
        return None

    def class_certificate(self) -> bytes:
        return certificate.PACKED_DIRECTED

    def solve(
        self,
        graph: Graph,
        weights: Sequence[int] | None,
        limits: Limits,
        with_claims: bool,
        tracker: Tracker,
    ) -> tuple[Solution, bytes]:
        solution = self._solver.solve(graph.vertices, graph.ends, weights, limits, tracker)
        return solution, certificate.with_proof(certificate.PACKED_DIRECTED, solution, limits)

    def _without_kept(
        self,
        solution: Solution,
        kept: set[int],
        graph: Graph,
        weights: Sequence[int],
        limits: Limits,
    ) -> Solution:
        """A set that a limit interrupted may have kept vertices. Other vertices replace them."""
        chosen = set(solution.vertices)
        if chosen.isdisjoint(kept):
            return solution
        others = [vertex for vertex in range(graph.vertices) if vertex not in kept]
        others.sort(key=lambda vertex: (vertex not in chosen, weights[vertex]))
        needed = drop_needless(neighbours(graph.vertices, graph.ends), others, limits)
        return solution._replace(vertices=needed, weight=sum([weights[v] for v in needed]))
