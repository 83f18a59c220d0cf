"""Pairs graphs with their results, and checks the pairs in batches on all cores."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from time import monotonic
from typing import Any, NamedTuple

from cyclecut.cli.display.verdicts import Verdict
from cyclecut.cli.result_file import UNREADABLE, Reading, ResultFile, reading_for
from cyclecut.formats import InvalidGraph, Record, Run, parse, same_content
from cyclecut.formats.readers import graph6
from cyclecut.formats.record import DIRECTED_KIND
from cyclecut.functions.verification import verify_graph, with_minimality_required
from cyclecut.solver.checker import Verification
from cyclecut.solver.json_codec import decode
from cyclecut.solver.model.graph import Graph
from cyclecut.solver.model.options import Options
from cyclecut.solver.model.parameters import InvalidOption
from cyclecut.worker.processes.mapping import map_in_order

DIED = "the process that checked it died; the machine may be short of memory"
_LOST_IN_GRAPH6 = "; graph6 keeps no labels or weights, so check an export as GraphML or .proof"
_BATCH_GRAPHS = 2048
_BATCH_BYTES = 1 << 19
# A batch has at most this share of the graphs before it, so that a few slow ones are spread too.
_BATCH_SHARE = 1 / 8
_REPORT_SECONDS = 0.1

# These are the same graphs, in each reading that a result needs.
Ways = Sequence[Record | Run]
# This is a graph's position in its batch, its source and index, and the share of its proof read.
Report = tuple[int, str, int, float]


class Pairs(NamedTuple):
    """Consecutive graphs of one file, and a line of the results for each. A missing one is None."""

    ways: Ways
    lines: Sequence[bytes | None]

    def each(self) -> Iterator[tuple[tuple[Record, ...], bytes | None]]:
        return zip(zip(*(way.records() for way in self.ways), strict=True), self.lines, strict=True)


def check_all(
    graphs: Iterable[Ways],
    results: ResultFile,
    checker: Checker,
    processes: int | None,
    on_progress: Callable[[Report], object],
) -> Generator[list[Verdict], None, None]:
    """The verdicts of each batch, in the order of the graphs."""
    check = partial(map_in_order, checker.check, on_progress=on_progress)

    def check_singly(batch: list[Pairs]) -> Iterator[list[Verdict]]:
        """Only the graph that kills a process by itself is refused."""
        singles = ([Pairs(ways, [line])] for pairs in batch for ways, line in pairs.each())
        return check(singles, processes, on_death=refuse, begins_here=False)

    def refuse(single: list[Pairs]) -> Iterator[list[Verdict]]:
        record = single[0].ways[0]
        yield [Verdict(record.source, record.index, reason=DIED)]

    return check(_batches(graphs, results), processes, on_death=check_singly)


def _batches(graphs: Iterable[Ways], results: ResultFile) -> Iterator[list[Pairs]]:
    batch: list[Pairs] = []
    paired, graphs_left, bytes_left = 0, 1, _BATCH_BYTES
    for rest in graphs:
        while rest:
            first = rest[0]
            lines = results.take(
                first.source, first.index, min(first.graphs, graphs_left), bytes_left
            )
            ways, rest = _split(rest, len(lines))
            batch.append(Pairs(ways, lines))
            paired += len(lines)
            graphs_left -= len(lines)
            bytes_left -= len(ways[0].data) + sum(map(len, filter(None, lines)))
            if graphs_left == 0 or bytes_left <= 0:
                yield batch
                batch, bytes_left = [], _BATCH_BYTES
                graphs_left = min(1 + int(paired * _BATCH_SHARE), _BATCH_GRAPHS)
    if batch:
        yield batch


def _split(ways: Ways, graphs: int) -> tuple[Ways, Ways]:
    if graphs == ways[0].graphs:
        return ways, ()
    starts, rests = zip(*(way.split(graphs) for way in ways if isinstance(way, Run)), strict=True)
    return starts, rests


@dataclass(frozen=True, slots=True)
class Checker:
    """What the command demands of each result."""

    require_minimality: bool
    question: Options
    readings: Sequence[Reading]  # There is one for each of the ways.
    strict: bool = False

    def check(self, batch: list[Pairs], report: Callable[[Report], object]) -> list[Verdict]:
        """Consecutive graphs of a file that are accepted in the same words share a verdict."""
        verdicts: list[Verdict] = []
        position, report_at = 0, 0.0

        def report_share(share: float) -> None:
            nonlocal report_at
            if (now := monotonic()) >= report_at:
                report_at = now + _REPORT_SECONDS
                report((position, ways[0].source, ways[0].index, share))

        for pairs in batch:
            accepted: tuple[object, bool] = None, False
            for ways, line in pairs.each():
                found: Verification | str
                try:
                    result = {} if line is None else decode(line)
                except UNREADABLE as error:
                    found, warned = f"its result cannot be read: {error}", False
                else:
                    found = self._judge(ways, result, report_share)
                    warned = bool(result.get("warnings"))
                if found is accepted[0] and warned == accepted[1]:
                    verdicts[-1].graphs += 1
                else:
                    verdicts.append(_verdict(ways[0], found, warned))
                    accepted = found if verdicts[-1].reason is None else None, warned
                position += 1
        return verdicts

    def _judge(
        self, ways: tuple[Record, ...], result: dict[str, Any], progress: Callable[[float], object]
    ) -> Verification | str:
        """What the checker found, or why it was not asked."""
        way = 0
        if len(ways) > 1:
            reading = reading_for(result.get("directed"), result.get("arcs"))
            way = self.readings.index(reading) if reading in self.readings else 0
        try:
            graph = parse(ways[way])
        except InvalidGraph as error:
            return f"the graph is invalid: {error}"
        if not result:
            return "its result is missing"
        named = result.get("graph6")
        if named is not None and named != graph.graph6 and not _is_graph6_of(graph, named, ways[0]):
            return "the graph6 line in its result is that of another graph"
        arcs = self.readings[way][1]
        try:
            found = verify_graph(graph, result, progress, self.question, arcs, self.strict)
        except InvalidOption as error:
            return str(error)
        except MemoryError:
            return "there is not enough memory to check it"
        if found.reason is not None:
            is_export = named is None and result.get("source") != ways[0].source
            if is_export and ways[0].kind.endswith(graph6.KIND):
                return replace(found, reason=found.reason + _LOST_IN_GRAPH6)
        elif self.require_minimality:
            return with_minimality_required(found, result["status"], strict=False)
        return found


def _verdict(record: Record, found: Verification | str, warned: bool) -> Verdict:
    if isinstance(found, str):
        return Verdict(record.source, record.index, reason=found, warned=warned)
    return Verdict.of(record.source, record.index, found, warned=warned)


def _is_graph6_of(graph: Graph, line: object, record: Record) -> bool:
    """People take that line for the graph. The file may since have been given another format."""
    kind = DIRECTED_KIND * graph.directed + graph6.KIND
    if not isinstance(line, str):
        return False
    with suppress(InvalidGraph, UnicodeError):
        named = parse(record._replace(kind=kind, data=line.encode()))
        return same_content(named, replace(graph, labels=None, weights=None, edge_weights=None))
    return False
