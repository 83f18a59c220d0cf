"""One graph in, its result and certificate out."""

import math
import warnings
from collections.abc import Callable
from dataclasses import replace
from itertools import compress
from typing import Any, cast

from . import certificate
from .chordal import recurrence
from .interpreted import is_compiled
from .invariants import invariants
from .limits import LONGEST_PROOF, Limits
from .model import members
from .model.constraints import UNCONSTRAINED, Constraints, by_text, changed, vertices_with_loops
from .model.diagnostics import Diagnostic
from .model.graph import Graph, Weight
from .model.options import GENERAL_TIME_LIMIT, Options
from .model.result import Draft, Result, Solution, answer_of, frozen
from .model.weights import WholeWeights
from .problems.problem import Problem
from .problems.undirected import UndirectedVertexSet
from .progress import Progress, Tracker
from .reporting import Reporter

# `solve` leaves out the recurrence's claims for a graph with more edges than the first, and any
# other proof with more bytes than the second. `with_its_proof` rebuilds them.
STORED_PROOF_EDGES = 50_000
STORED_PROOF_BYTES = 1 << 20
# The time limits of successive attempts at a rebuild, as multiples of the time that solving took.
_REBUILD_PATIENCE = (2, 8, 32)
_REBUILD_MEMORY_LIMIT = 16 << 30  # This holds unless the caller has a limit.
# After a graph with more vertices and edge ends than this, the work arrays are freed, so that a
# worker does not stay large.
_KEPT_ARRAYS_SIZE = 100_000

_AT_MEMORY_CAP = (
    "the search stopped at the memory limit of {mib:,} MiB; {memory_limit=} can raise it"
)
_WIDE_WEIGHTS = Diagnostic(
    "wide-weights",
    "the weights have too many digits for machine integers, which is exact but much slower; "
    "round them if speed matters",
)


class Solver:
    """Reuses its work arrays from graph to graph, so it belongs to one thread.

    `stop` is polled, and once it returns true, the work ends with `limits.Stopped`.
    `progress` is called about once a second, from a graph's first second and its first set on.
    """

    def __init__(
        self,
        options: Options,
        stop: Callable[[], bool] | None = None,
        *,
        progress: Callable[[Progress], object] | None = None,
    ) -> None:
        warn_if_uncompiled()
        self._options = options
        self._stop = stop
        self._progress = progress
        self._renew_problems()

    def solve(
        self,
        graph: Graph,
        source: str | None = None,
        index: int = 0,
        constraints: Constraints | None = None,
        earlier: Result | None = None,
        *,
        any_proof: bool = False,
    ) -> tuple[Result, bytes]:
        """The result and the packed certificate. `any_proof` keeps the proof however large.

        `constraints` take the place of those in the options. The search starts from the set of an
        `earlier` result for the same question, and ends with none that is heavier.
        """
        if constraints is None:
            constraints = by_text(graph, self._options)
        tracker = Tracker()
        try:
            return self._solve(graph, source, index, any_proof, constraints, earlier, tracker)
        finally:
            tracker.best = tracker.lift = None  # These are in reference cycles, by the limits.
            if graph.vertices + len(graph.ends) > _KEPT_ARRAYS_SIZE:
                self._renew_problems()

    def certify(
        self,
        graph: Graph,
        source: str | None = None,
        index: int = 0,
        constraints: Constraints | None = None,
    ) -> Result:
        """The result with its whole certificate."""
        result, packed = self.solve(graph, source, index, constraints, any_proof=True)
        certified = result.certified and not certificate.lacks_its_proof(packed)
        return replace(result, certificate=certificate.unpack(packed, graph), certified=certified)

    def _renew_problems(self) -> None:
        self._undirected = UndirectedVertexSet()
        self._directed: Problem | None = None

    def _load_directed(self) -> Problem:
        """Most runs never need the kernels of these."""
        if self._options.arcs:
            from .problems.arcs import ArcSet

            self._directed = ArcSet()
        else:
            from .problems.directed import DirectedVertexSet

            self._directed = DirectedVertexSet()
        return self._directed

    def _solve(
        self,
        graph: Graph,
        source: str | None,
        index: int,
        any_proof: bool,
        constraints: Constraints,
        earlier: Result | None,
        tracker: Tracker,
    ) -> tuple[Result, bytes]:
        options, edges, arcs = self._options, graph.edges, self._options.arcs
        assert graph.directed or not arcs, "a graph is read with its directions for an arc set"
        result = Draft()
        if options.ignore_loops or constraints.weights:
            loops = vertices_with_loops(graph) if options.ignore_loops else []
            labels = graph.all_labels
            result.ignored_loops = graph.labels_of(loops) or None
            result.vertex_weights = [(labels[v], own) for v, own in constraints.weights] or None
            graph = changed(graph, loops, constraints.weights)
        problem = (self._directed or self._load_directed()) if graph.directed else self._undirected
        given_weights = members.weights_of(graph, arcs)
        scaled = None if given_weights is None else WholeWeights(given_weights)
        weights = None if scaled is None else scaled.values
        max_proof_bytes = LONGEST_PROOF if any_proof else STORED_PROOF_BYTES
        seconds = options.time_limit or math.inf
        stop, reporter, start = self._stop, None, None
        if self._progress is not None:
            reporter = Reporter(self._progress, stop, tracker, (graph, source, index, arcs, scaled))
            stop = reporter.poll
        if earlier is not None and (start := _solution_in(earlier, graph, weights)):
            tracker.start = start.vertices
            if reporter is not None:
                reporter.take(start, earlier.lower_bound or 0)
        limits = Limits(seconds, options.memory_limit, stop, max_proof_bytes)
        with_claims = any_proof or edges <= STORED_PROOF_EDGES

        solution = kept_cycle = None
        is_chordal_bipartite = problem.classify(graph, limits)
        is_skipped = options.only_chordal_bipartite and is_chordal_bipartite is False
        if not (is_chordal_bipartite or is_skipped) and options.time_limit is None:
            limits.restart(GENERAL_TIME_LIMIT)
        if is_skipped:
            packed, constraints = problem.class_certificate(), UNCONSTRAINED
        elif not (constraints.keep or constraints.delete):
            solution, packed = problem.solve(graph, weights, limits, with_claims, tracker)
        elif kept_cycle := problem.kept_cycle(graph, constraints.keep):
            packed = problem.class_certificate()
        else:
            solution, packed = problem.solve_constrained(
                constraints, graph, weights, limits, with_claims, tracker
            )
        if solution and start and start.weight < solution.weight:
            solution = solution._replace(
                vertices=start.vertices, weight=start.weight, method=start.method
            )
        tracker.best, tracker.lift = None, None  # This frees the search's memory for the analyses.
        if solution and reporter and (options.invariants or options.analyses):
            reporter.take(solution)

        result.source, result.index, result.arcs = source, index, arcs
        result.status = "infeasible" if kept_cycle else "skipped"
        result.name, result.graph6, result.directed = graph.name, graph.graph6, graph.directed
        result.vertices, result.edges = graph.vertices, edges
        result.chordal_bipartite = is_chordal_bipartite
        result.warnings = notes = [*graph.warnings, *constraints.notes]
        if constraints is not UNCONSTRAINED:
            result.constraints = constraints.in_labels(graph, arcs)
            result.cycle = graph.labels_of(kept_cycle) if kept_cycle else None
        if solution is not None:
            weight, bound = solution.weight, solution.lower_bound
            result.status = "optimal" if bound == weight else "bounded"
            result.method = solution.method
            result.certified = is_chordal_bipartite or solution.proof is not None
            if solution.at_memory_cap and bound != weight:
                mib = round(options.memory_limit / 2**20)
                notes.append(Diagnostic("memory-limit", _AT_MEMORY_CAP, mib=mib))
            total, result.lower_bound = cast(Weight, weight), bound
            if scaled is not None:
                total, result.lower_bound = map(scaled.restore, (weight, bound))
                if is_chordal_bipartite and sum(scaled.values) >= recurrence.MAX_TOTAL_WEIGHT:
                    notes.append(_WIDE_WEIGHTS)
            listed = members.labels_of(graph, solution.vertices, arcs)
            if arcs:
                result.fas, result.fas_size, result.fas_weight = listed, len(listed), total
            else:
                result.fvs, result.fvs_size, result.fvs_weight = listed, len(listed), total
        if options.invariants:
            allowed = Limits(options.time_limit or GENERAL_TIME_LIMIT, stop=stop)
            values, more_notes = invariants(graph, allowed)
            for name, value in values.items():
                setattr(result, name, value)
            notes += more_notes
        if options.analyses:
            from .analyses.requested import requested_analyses

            result.analyses, more_notes = requested_analyses(
                graph, solution, problem.chordal, constraints, options, stop
            )
            notes += more_notes
        return frozen(result), packed


def _solution_in(result: Result, graph: Graph, weights: list[int] | None) -> Solution | None:
    """Its set, with no bound. None if it has none, or names what the graph lacks."""
    if (listed := answer_of(result).members) is None:
        return None
    every, number = members.all_members(graph, result.arcs), members.numbering(graph)
    weight_of = dict(zip(every, weights or [1] * len(every), strict=True))
    try:
        if result.arcs:
            chosen = [number(tail) * graph.vertices + number(head) for tail, head in listed]
        else:
            chosen = list(map(number, listed))
        weight = sum([weight_of[member] for member in chosen])
    except KeyError:
        return None
    return Solution(sorted(chosen), weight, 0, result.method or "")


def warn_if_uncompiled() -> None:
    if not is_compiled(recurrence):
        warnings.warn(
            "cyclecut's kernels are not compiled and run far slower; "
            "install a C compiler and reinstall cyclecut",
            RuntimeWarning,
            stacklevel=1,
        )


def with_its_proof(
    packed: bytes,
    graph: Graph,
    stop: Callable[[], bool] | None = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
) -> bytes:
    """The stored certificate, with a proof that was left out rebuilt, if that can be done.

    The graph must be `as_solved`. The `time_limit` is for a search. The recurrence has none.
    """
    if not certificate.lacks_its_proof(packed):
        return packed
    packed, constraints = certificate.without_constraints(packed)
    arcs = certificate.is_for_arcs(packed)
    options = Options(memory_limit=memory_limit or _REBUILD_MEMORY_LIMIT, arcs=arcs)
    if (effort := certificate.effort_left_out(packed)) is None:
        solver = Solver(options, stop)
        result, rebuilt = solver.solve(graph, any_proof=True, constraints=constraints)
        return rebuilt if result.status == "optimal" and result.certified else packed
    bound, seconds = effort
    every, deleted = members.all_members(graph, arcs), set(constraints.delete)
    scaled = WholeWeights(members.weights_of(graph, arcs) or [1] * len(every))
    wanted = scaled.restore(bound + sum(compress(scaled.values, map(deleted.__contains__, every))))
    for limit in [time_limit] if time_limit else [k * seconds for k in _REBUILD_PATIENCE]:
        solver = Solver(replace(options, time_limit=limit), stop)
        result, rebuilt = solver.solve(graph, any_proof=True, constraints=constraints)
        if result.certified and cast(Any, result.lower_bound) >= wanted:
            return rebuilt
        if result.status == "optimal":
            break
    return packed
