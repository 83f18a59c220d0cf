"""The feedback arc set problem. Its solutions list arcs, as `model.members` numbers them."""

from array import array
from collections.abc import Sequence

from cyclecut.solver import certificate
from cyclecut.solver.arcs.plan import ArcPlan
from cyclecut.solver.arcs.subdivision import Subdivision
from cyclecut.solver.cycles import cycle_among
from cyclecut.solver.directed.solving import DirectedSolver
from cyclecut.solver.limits import Limits
from cyclecut.solver.model.constraints import UNCONSTRAINED, Constraints
from cyclecut.solver.model.graph import Graph
from cyclecut.solver.model.members import arc_numbers
from cyclecut.solver.model.result import Solution
from cyclecut.solver.progress import Tracker

from .problem import Problem


class ArcSet(Problem):
    def __init__(self) -> None:
        self._solver = DirectedSolver(plan=ArcPlan)

    def classify(self, graph: Graph, limits: Limits) -> None:
        return None

    def class_certificate(self) -> bytes:
        return certificate.pack_arcs([])

    def kept_cycle(self, graph: Graph, keep: Sequence[int]) -> list[int] | None:
        ends = array("i", [end for arc in keep for end in divmod(arc, graph.vertices)])
        return cycle_among(Graph(graph.vertices, ends, directed=True), ends)

    def solve(
        self,
        graph: Graph,
        weights: Sequence[int] | None,
        limits: Limits,
        with_claims: bool,
        tracker: Tracker,
    ) -> tuple[Solution, bytes]:
        return self.solve_constrained(UNCONSTRAINED, graph, weights, limits, with_claims, tracker)

    def solve_constrained(
        self,
        constraints: Constraints,
        graph: Graph,
        weights: Sequence[int] | None,
        limits: Limits,
        with_claims: bool,
        tracker: Tracker,
    ) -> tuple[Solution, bytes]:
        weights, numbers = weights or [1] * graph.edges, arc_numbers(graph)
        divided = Subdivision(graph, weights, constraints)
        deleted = set(constraints.delete)
        forced = [place for place, arc in enumerate(numbers) if arc in deleted] if deleted else []
        paid = divided.paid + sum([weights[place] for place in forced])

        def lift(found: Solution) -> Solution:
            places = divided.backward_arcs(found.vertices) + forced
            return found._replace(
                vertices=sorted([numbers[place] for place in places]),
                weight=sum([weights[place] for place in places]),
                lower_bound=found.lower_bound + paid,
            )

        tracker.lift = lift
        if tracker.start is not None:
            tracker.start = _subdividing(set(tracker.start), divided, graph.vertices)
        own = divided.weights
        found = self._solver.solve(len(own), divided.ends, own, limits, tracker)
        shown = found._replace(lower_bound=found.lower_bound + divided.paid)
        packed = certificate.with_proof(certificate.pack_arcs(divided.cyclic), shown, limits)
        return lift(found), certificate.with_constraints(packed, constraints)


def _subdividing(arcs: set[int], divided: Subdivision, vertices: int) -> list[int]:
    """The vertices that stand for these arcs. The two halves of an arc follow each other."""
    cyclic, ends = divided.cyclic, divided.ends
    return [
        middle
        for tail, middle, head in zip(ends[::2], ends[1::2], ends[3::2], strict=False)
        if middle >= len(cyclic) and cyclic[tail] * vertices + cyclic[head] in arcs
    ]
