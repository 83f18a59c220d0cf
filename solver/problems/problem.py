"""What `Solver` needs from a kind of problem: classify the graph, and solve it."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

from cyclecut.solver import certificate
from cyclecut.solver.chordal.solving import ChordalSolver
from cyclecut.solver.cycles import cycle_among
from cyclecut.solver.limits import Limits
from cyclecut.solver.model.constraints import Constraints
from cyclecut.solver.model.graph import Graph
from cyclecut.solver.model.result import Solution
from cyclecut.solver.progress import Tracker


class Problem(ABC):
    """Reuses its work arrays. The other members refer to the graph that was last classified."""

    # If the graph is chordal bipartite, this solver holds its ordering, which the analyses reuse.
    chordal: ChordalSolver | None = None

    @abstractmethod
    def classify(self, graph: Graph, limits: Limits) -> bool | None:
        """Whether the graph is chordal bipartite, or None if the question does not apply."""

    @abstractmethod
    def class_certificate(self) -> bytes:
        """The packed certificate of what `classify` said, with no proof of a lower bound."""

    @abstractmethod
    def solve(
        self,
        graph: Graph,
        weights: Sequence[int] | None,
        limits: Limits,
        with_claims: bool,
        tracker: Tracker,
    ) -> tuple[Solution, bytes]:
        """The best solution within the limits, and its packed certificate.

        The certificate leaves out steps that take more than `limits.max_proof_bytes`. It has the
        claims of the chordal bipartite recurrence only if `with_claims` is true.
        """

    def kept_cycle(self, graph: Graph, keep: Sequence[int]) -> list[int] | None:
        """The vertices of a cycle that no set can break if it lacks these members."""
        return cycle_among(graph, keep)

    def solve_constrained(
        self,
        constraints: Constraints,
        graph: Graph,
        weights: Sequence[int] | None,
        limits: Limits,
        with_claims: bool,
        tracker: Tracker,
    ) -> tuple[Solution, bytes]:
        """As `solve`, with the constraints as weights. The kept vertices must hold no cycle."""
        weights = weights or [1] * graph.vertices
        reweighted = constraints.reweighted(weights)

        def lift(found: Solution) -> Solution:
            found = self._without_kept(found, set(constraints.keep), graph, reweighted, limits)
            return constraints.completed(found, weights)

        tracker.lift = lift
        solution, packed = self.solve(graph, reweighted, limits, with_claims, tracker)
        return lift(solution), certificate.with_constraints(packed, constraints)

    def _without_kept(
        self,
        solution: Solution,
        kept: set[int],
        graph: Graph,
        weights: Sequence[int],
        limits: Limits,
    ) -> Solution:
        """The solution with none of the `kept` vertices, whose `weights` are prohibitive.

        A solution within twice the optimum has none anyway. Override this if one can be worse.
        """
        return solution
