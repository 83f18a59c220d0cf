"""The batch path: from lines of graph6, sparse6 or digraph6 to batches of results."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from typing import TYPE_CHECKING, Any

from cyclecut.formats import fingerprint
from cyclecut.formats.readers import graph6
from cyclecut.formats.record import DIRECTED_KIND
from cyclecut.solver.chordal.solving import METHOD as BY_RECURRENCE
from cyclecut.solver.invariants import invariants
from cyclecut.solver.limits import Limits
from cyclecut.solver.model.batch import Batch, Column
from cyclecut.solver.model.graph import Graph
from cyclecut.solver.model.options import Options
from cyclecut.solver.model.record import Record, Run
from cyclecut.solver.model.result import Draft, frozen

if TYPE_CHECKING:
    from cyclecut.solver.bitsets import kernel

_KINDS = (graph6.KIND, DIRECTED_KIND + graph6.KIND)
MAX_VERTICES = 64
# This many steps take some 25 ms. `Solver` has stronger bounds, and takes the graphs that need
# more. It also rebuilds the proofs of those that need fewer, which takes it seconds at the most.
MAX_STEPS = 2_000_000
_STEPS_PER_SECOND = 20_000_000  # Even a slow machine makes these, so a time limit is kept.
_MEMORY_BYTES = 1 << 20  # The kernel takes less than this.


def small_graph_solver(options: Options, *, packs: bool, hashes: bool) -> SmallGraphs | None:
    """None if the options ask for more than it does, or if its kernel is missing."""
    constrains = options.keep or options.delete or options.choose_from
    asks_more = options.analyses or options.arcs or options.ignore_loops or options.vertex_weights
    if constrains or asks_more or options.memory_limit < _MEMORY_BYTES or _kernel() is None:
        return None
    return SmallGraphs(options, packs, hashes)


def isomorphism_sieve(graph: Graph) -> Callable[[Record | Run], Sequence[int]]:
    """A function that gives the places of those of a run's graphs that may be isomorphic to it."""
    is_small = graph.vertices <= MAX_VERTICES and _kernel() is not None
    sieve = is_small and _kernel().IsomorphismSieve(graph.vertices, graph.ends, graph.directed)
    return lambda run: sieve.places(run.data) if sieve and is_graph6(run) else range(run.graphs)


def is_graph6(item: Record | Run) -> bool:
    """A record with a line feed is invalid, and must not pass for a run."""
    return item.kind in _KINDS and (isinstance(item, Run) or b"\n" not in item.data)


class SmallGraphs:
    """With `packs` and `hashes`, a batch has the columns ``packed`` and ``fingerprint``."""

    def __init__(self, options: Options, packs: bool, hashes: bool) -> None:
        steps = int(min(MAX_STEPS, (options.time_limit or 1) * _STEPS_PER_SECOND))
        skips, self._invariants = options.only_chordal_bipartite, options.invariants
        self._solver = _kernel().BitSetSolver(skips, steps, packs, self._invariants)
        self._hashes = hashes
        self._fields: dict[object, dict[str, Any]] = {}  # These are shared by a group, by its key.

    def solve(self, run: Record | Run) -> Iterator[tuple[Run, Batch] | tuple[Record, None]]:
        """The run in order: stretches with their results, and the records that it declines."""
        source, index, line, kind, data = run[:5]
        directed = kind != graph6.KIND
        terms = _fingerprint_terms(directed) if self._hashes else None
        start = 0
        while start <= len(data):
            answers = self._solver.solve(data, start, directed, terms)
            if graphs := len(answers.group_of):
                part = Run(source, index, line, kind, data[start : answers.end - 1], graphs)
                yield part, self._batch(part, answers, directed)
            start, index, line = answers.end, index + graphs, line + graphs
            if answers.has_declined:
                end = data.find(b"\n", start) + 1 or len(data) + 1
                yield Record(source, index, line, kind, data[start : end - 1]), None
                start, index, line = end, index + 1, line + 1

    def _batch(self, run: Run, answers: kernel.Answers, directed: bool) -> Batch:
        groups = []
        for key, *description in answers.groups:
            if key not in self._fields:
                self._fields[key] = _shared_fields(directed, self._invariants, *description)  # type: ignore[arg-type]
            groups.append(frozen(Draft(source=run.source, **self._fields[key])))
        is_solved = [group.fvs_size is not None for group in groups]
        columns: dict[str, Column] = {
            "index": range(run.index, run.index + run.graphs),
            "fvs": partial(_sets, answers.sets, answers.group_of, is_solved),
            "graph6": partial(_kept_lines, run.data),
            "record": partial(_records, run),
        }
        if answers.certificates:
            columns["packed"] = answers.certificates
        if answers.fingerprints:
            columns["fingerprint"] = answers.fingerprints
        return Batch(groups, answers.group_of, answers.counts, columns)


@cache
def _kernel() -> Any:
    try:
        from cyclecut.solver.bitsets import kernel
    except ImportError:
        return None
    return kernel


def _shared_fields(
    directed: bool,
    with_invariants: bool,
    first_line: bytes,
    is_chordal_bipartite: bool | None,
    size: int | None,
) -> dict[str, Any]:
    """The usual reader parses one graph of each group, so that the warnings are its own."""
    graph = graph6.parse(first_line, directed)
    fields: dict[str, Any] = {
        "status": "skipped",
        "vertices": graph.vertices,
        "edges": graph.edges,
        "chordal_bipartite": is_chordal_bipartite,
        "directed": directed,
        "warnings": list(graph.warnings),
    }
    if size is not None:
        fields.update(status="optimal", fvs_size=size, fvs_weight=size, lower_bound=size)
        method = BY_RECURRENCE if is_chordal_bipartite else "branch-and-reduce"
        fields.update(method=method, certified=True)
    if with_invariants:
        fields |= invariants(graph, Limits())[0]
    return fields


@cache
def _fingerprint_terms(directed: bool) -> array[int]:
    """A fingerprint is a sum of terms, modulo 2^64: one for each edge, and one for the vertices."""

    def mark(vertices: int, *ends: int) -> int:
        return fingerprint(Graph(vertices, array("i", ends), directed=directed))

    numbers = range(MAX_VERTICES)
    of_vertices = [mark(vertices) for vertices in range(MAX_VERTICES + 1)]
    of_edges = [mark(MAX_VERTICES, u, v) - of_vertices[-1] for u in numbers for v in numbers]
    return array("q", [(term + 2**63) % 2**64 - 2**63 for term in of_edges + of_vertices])


def _sets(sets: array[int], group_of: Sequence[int], is_solved: list[bool]) -> Sequence[str | None]:
    texts: list[str] = _kernel().sets_as_json(sets)
    if all(is_solved):
        return texts
    return [text if is_solved[group] else None for text, group in zip(texts, group_of, strict=True)]


def _kept_lines(data: bytes) -> Sequence[str | None]:
    lines = data.decode().split("\n")
    if max(map(len, lines)) <= graph6.LONGEST_KEPT:
        return lines
    return [line if len(line) <= graph6.LONGEST_KEPT else None for line in lines]


def _records(run: Run) -> list[Record]:
    return list(run.records())
