"""Takes over the stored optimum of an identical graph, where that is cheaper than solving.

Most graphs are solved faster than the database could be asked. So solving always starts, and the
question is put only for a graph that turns out to be slow.
"""

from contextlib import suppress
from dataclasses import replace
from time import thread_time

from cyclecut.formats import fingerprint, parse, same_content
from cyclecut.solver.certificate import renumbered
from cyclecut.solver.json_codec import decode, encode
from cyclecut.solver.model.analyses import ANALYSES_OF_ANY_GRAPH
from cyclecut.solver.model.directions import stored_warning
from cyclecut.solver.model.graph import Graph
from cyclecut.solver.model.options import DEFAULT_MAX_SETS, Options
from cyclecut.solver.model.record import Record
from cyclecut.solver.model.result import Result, answer_of
from cyclecut.storage.database import Database
from cyclecut.storage.errors import DatabaseUnavailable
from cyclecut.storage.queue.jobs import encode_options
from cyclecut.storage.results.optima import Precedent, find_precedent
from cyclecut.storage.results.rows import Optimum, Outcome

_ASK_AFTER_SECONDS = 0.01
_WORTH_KEEPING_SECONDS = 0.02
# For each vertex and edge, it takes about this long to load a precedent, and to compare its graph
# if that was written in another way.
_LOADING_SECONDS = 1e-7
_COMPARING_SECONDS = 3e-6


class SlowGraph:
    """A graph whose kernel has run for long enough to call back. Times are processor time."""

    def __init__(
        self, database: Database, options: Options, key: int, record: Record, graph: Graph
    ) -> None:
        self.reused: tuple[Outcome, Optimum] | None = None
        self._database = database
        self._options = replace(options, store_where=None)  # That option changes no result.
        self._key = key
        self._record = record
        self._graph = graph
        self._started = thread_time()
        self._has_asked = False

    def finds_precedent(self) -> bool:
        """Call it as the kernel runs. Once it says yes, `reused` has the outcome."""
        if not self._has_asked and thread_time() - self._started >= _ASK_AFTER_SECONDS:
            self._has_asked = True
            asked_at = thread_time()
            with suppress(DatabaseUnavailable):
                self.reused = self._reuse()
            self._started += thread_time() - asked_at
        return self.reused is not None

    def as_optima(self, result: Result, mark: int) -> list[Optimum]:
        """What to store so that others can reuse the result, if it is worth that."""
        seconds = thread_time() - self._started
        if result.status != "optimal" or seconds < _WORTH_KEEPING_SECONDS:
            return []
        if _analysis_met_a_limit(result, self._options):
            return []
        notes = encode(result.diagnostics[len(self._graph.warnings) :]).decode()
        return [Optimum(self._key, mark, encode_options(self._options), seconds, notes)]

    def _reuse(self) -> tuple[Outcome, Optimum] | None:
        graph, mark = self._graph, fingerprint(self._graph)
        size = graph.vertices + graph.edges
        options = encode_options(self._options)
        found = find_precedent(self._database, mark, options, size * _LOADING_SECONDS)
        if found is not None and (found.record.kind, found.record.data) != (
            self._record.kind,
            self._record.data,
        ):
            is_cheaper = found.optimum.seconds > size * _COMPARING_SECONDS
            found = _translated(found, graph) if is_cheaper else None
        if found is None:
            return None
        result = replace(
            found.result,
            source=self._record.source,
            index=self._record.index,
            name=graph.name,
            graph6=graph.graph6,
            warnings=[*graph.warnings, *map(stored_warning, decode(found.optimum.notes))],
            assumed=False,  # The warnings of this reading set it, and not the precedent's.
        )
        optimum = found.optimum._replace(id=self._key, reused_from=found.optimum.id)
        return (self._key, result, found.certificate, mark), optimum


def _analysis_met_a_limit(result: Result, options: Options) -> bool:
    """Another try may then get further."""
    if options.invariants and result.girth is None and answer_of(result).size:
        return True
    analyses = result.analyses or {}
    optima, sets = analyses.get("optima"), analyses.get("sets")
    if optima and optima["count"] is None:  # The count is the last thing to be known.
        return True
    if sets and not sets["complete"] and len(sets["sets"]) < (options.max_sets or DEFAULT_MAX_SETS):
        return True
    if (explained := analyses.get("explain")) and len(explained["cycles"]) != answer_of(
        result
    ).size:
        return True
    # The other analyses are tried only on chordal bipartite graphs.
    tried = analyses if result.chordal_bipartite else ANALYSES_OF_ANY_GRAPH
    return any(answer is None and name in tried for name, answer in analyses.items())


def _translated(precedent: Precedent, graph: Graph) -> Precedent | None:
    """In the numbers and labels of `graph`, if that has the same content."""
    other, result = parse(precedent.record), precedent.result
    labels, their_labels = graph.all_labels, other.all_labels
    is_changed = result.constraints or result.ignored_loops or result.vertex_weights
    if result.analyses or result.arcs or is_changed:
        # These are not translated. The order of a list of sets follows the vertices' numbers.
        has_same_order = encode(list(labels)) == encode(list(their_labels))
        return precedent if has_same_order and same_content(graph, other) else None
    by_text = {str(label): vertex for vertex, label in enumerate(labels)}
    # Content takes 7 and "7" for the same label, so a graph that has both cannot be matched.
    if len(by_text) < graph.vertices or not same_content(graph, other):
        return None
    numbers = [by_text[str(label)] for label in their_labels]
    by_json = {encode(label): vertex for label, vertex in zip(their_labels, numbers, strict=True)}
    chosen = [by_json.get(encode(label), -1) for label in result.fvs or ()]
    if -1 in chosen:
        return None
    return precedent._replace(
        result=replace(result, fvs=graph.labels_of(sorted(chosen))),
        certificate=renumbered(precedent.certificate, numbers),
    )
