"""Divides a directed graph, and lets the search and the SAT solver take turns on each part."""

from __future__ import annotations

from array import array
from collections.abc import Iterator, Sequence
from importlib.util import find_spec

from cyclecut.solver.engine.branching import branch_and_reduce
from cyclecut.solver.engine.division import MOST_EDGES_TO_PROVE, DividedGraph
from cyclecut.solver.engine.incumbent import Incumbent
from cyclecut.solver.engine.part import Part
from cyclecut.solver.engine.scheduler import SLICE, Subsolver, schedule
from cyclecut.solver.limits import Deadline, Limits
from cyclecut.solver.model.result import Solution

from .approximation import approximate
from .arc_arrays import Neighbours
from .kernels import DirectedKernels
from .minimal import drop_needless
from .reduce.reduction import Reducer
from .tiny import TinySolver

METHOD = "branch-and-reduce"
BY_SAT_SOLVER = "max-sat"
# The search, whose proofs are shorter, starts alone for HEAD_START steps. After that, the SAT
# solver takes SAT_SHARE steps for each of the search's, or LEADER_SHARE while it has the best
# bound of a part that is too large for the search to finish.
HEAD_START = 30 * SLICE
SAT_SHARE = 2
LEADER_SHARE = 8
# It cannot close a gap that is wide both in vertices and as a share of the set's weight. It then
# takes its steps this many times more slowly.
WIDEST_GAP_FOR_SAT = 0.1
SAT_STRIDE_IF_FAR = 30
MOST_ARCS_FOR_SAT = 200_000
# If the SAT solver ends first, the search has this number of further steps to find a short proof.
STEPS_TO_PROVE = 300 * SLICE


class DirectedPlan(DividedGraph):
    _moves_weight = True

    def __init__(self, weights: Sequence[int], deadline: Deadline) -> None:
        super().__init__(weights, deadline)
        self._small = TinySolver()

    def divide(self, graph: Part) -> None:
        reducer = Reducer(self._weights, self._deadline, self._moves_weight)
        reduced = self._reduce(reducer, graph)
        self._weights = reducer.weights
        self._division = self._divided(*reduced)

    def method(self) -> str:
        """The name of the method that gave the bound."""
        return BY_SAT_SOLVER if any(incumbent.by_sat for _, incumbent in self._open) else METHOD

    def approximate(self, ends: array[int], weights: Sequence[int], limits: Limits) -> Solution:
        """A quick set and bound for the graph or a part of it."""
        return approximate(ends, weights, limits)

    def minimal(self, graph: Neighbours, vertices: list[int], limits: Limits) -> list[int]:
        """The set without those that it does not need. The last is tried first."""
        return drop_needless(graph, vertices, limits)

    def _add(self, part: Part) -> Incumbent:
        """An open part gets a greedy set at once, as the graph has no fallback beside the plan."""
        incumbent = super()._add(part)
        if not incumbent.is_proved:
            own = [self._weights[v] for v in part.original_ids]
            incumbent.take(self.approximate(part.ends, own, self._deadline), part)
        return incumbent

    def _work(self, part: Part, incumbent: Incumbent, deadline: Deadline) -> Iterator[int]:
        half = Deadline(deadline, deadline.memory // 2)
        work = branch_and_reduce(part, self._weights, incumbent, DirectedKernels, half)
        search = Subsolver(incumbent.within_memory(work), stride=SAT_SHARE)
        sat_work = incumbent.within_memory(self._max_sat(part, incumbent, half))
        max_sat = Subsolver(sat_work, first_score=SAT_SHARE * HEAD_START)
        for steps in schedule(search, max_sat, until=lambda: incumbent.is_optimal):
            is_wide = incumbent.lower_bound < (1 - WIDEST_GAP_FOR_SAT) * incumbent.weight
            is_far = is_wide and incumbent.is_far_from_optimal
            leads = incumbent.by_sat and not is_far and len(part.ends) > 2 * MOST_EDGES_TO_PROVE
            max_sat.stride = SAT_STRIDE_IF_FAR if is_far else 1
            search.stride = LEADER_SHARE if leads else SAT_SHARE
            yield steps
        sat_work.close()
        if incumbent.by_sat and incumbent.is_optimal:
            yield from self._prove(part, incumbent, search, STEPS_TO_PROVE)

    def _max_sat(self, part: Part, incumbent: Incumbent, limits: Limits) -> Iterator[int]:
        # A user may have uninstalled the library, for its licence. Most graphs never load it.
        if len(part.ends) <= 2 * MOST_ARCS_FOR_SAT and find_spec("pysolvers"):
            from .sat.max_sat import MaxSat

            yield from MaxSat(part, self._weights, incumbent, limits).run()
