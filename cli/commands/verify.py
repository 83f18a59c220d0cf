"""`cyclecut verify`: results checked against their graphs."""

import re
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import msgspec
import typer

from cyclecut.cli import parameters
from cyclecut.cli.display.progress import CheckProgress
from cyclecut.cli.display.report import directions_warning, graph_title
from cyclecut.cli.display.terminal import say, write_json
from cyclecut.cli.errors import SOME_INPUT_FAILED, CommandError, WrongUse
from cyclecut.cli.inputs import NO_GRAPH, STANDARD_INPUT, check_paths, read_inputs
from cyclecut.formats import InvalidGraph, ReadOptions, Record, list_files, parse, same_content
from cyclecut.formats.readers import graph6
from cyclecut.formats.record import DIRECTED_KIND
from cyclecut.formats.writers.text import counted
from cyclecut.solver.graph import Graph
from cyclecut.solver.json_codec import decode
from cyclecut.solver.options import Options

if TYPE_CHECKING:
    from cyclecut.cli.result_file import ResultFile
    from cyclecut.solver.checker import Verification

_KINDS_SHOWN = 20
_PLACES_SHOWN = 3
# Two reasons are of one kind if they differ only in their numbers and in what they quote.
_PARTICULARS = re.compile(r"""\d+|(?<!\w)'.*?'|".*?"|\[.*?\]""")
_CONSTRAINTS_SHOWN = 10
_CONSTRAINTS_WIDTH = 200
_PROPERTIES = {
    "class": "the graph is, or is not, chordal bipartite",
    "feasibility": "deleting the set leaves no cycle",
    "constraints": "the set has no kept vertex, and each deleted one",
    "infeasibility": "the kept vertices hold a cycle, so no set complies",
    "minimality": "no smaller or lighter set does that",
    "lower bound": "no set that does that weighs less than the bound",
}
_NOT_MINIMUM = {
    "optimal": "the set is called minimum, but has no proof of that",
    "bounded": "the set is not proved minimum, as a limit was reached",
}


@dataclass(frozen=True, slots=True)
class Verdict:
    source: str
    index: int | None  # This is None for a line of the results that belongs to no graph.
    proved: tuple[str, ...] = ()
    reason: str | None = None
    notes: tuple[str, ...] = ()
    weights: str | None = None
    directed: bool = False
    warnings: tuple[str, ...] = ()
    constraints: tuple[str, ...] = ()

    @property
    def place(self) -> str:
        return self.source if self.index is None else graph_title(self.source, self.index)


@parameters.with_declared_options
def verify(
    graphs: Annotated[
        list[str], typer.Argument(metavar="GRAPHS", help="The files that were solved.")
    ],
    results: Annotated[
        str,
        typer.Argument(metavar="RESULTS", help="What --json --certificates printed; - reads it."),
    ],
    *,
    reading: ReadOptions,
    json: parameters.Json = False,
    require_minimality: Annotated[
        bool,
        typer.Option("--require-minimality", help="Refuse each set that is not proved minimum."),
    ] = False,
    keep: Annotated[
        list[str] | None, parameters.labels("--keep", "Demand that this vertex was to be kept.")
    ] = None,
    delete: Annotated[
        list[str] | None, parameters.labels("--delete", "Demand that it was to be deleted.")
    ] = None,
) -> None:
    """Check results against their graphs.

    The checker shares no code with the solver. Each graph is read as its result's `directed` says;
    with --directed, an undirected result is refused. With --keep or --delete, so is a result that
    was not solved under just those constraints.
    """
    from cyclecut.cli.result_file import ResultFile
    from cyclecut.solver.functions.verification import verify_graph

    demands = parameters.declared_values(Options, {"keep": keep, "delete": delete})
    check = partial(verify_graph, keep=demands.keep or None, delete=demands.delete or None)
    check_paths([*graphs, results])
    if Path(results).is_dir():
        raise WrongUse(f"{results} is a folder; RESULTS is a file, and comes last")
    files = list_files(Path(path) for path in graphs if path != STANDARD_INPUT)
    sources = [source for source, _ in files]
    with ExitStack() as opened:
        piped = results == STANDARD_INPUT
        lines = sys.stdin.buffer if piped else opened.enter_context(open(results, "rb"))
        result_file = opened.enter_context(closing(ResultFile(lines, sources)))
        directions = [True] if reading.directed else sorted(result_file.directions) or [False]
        records, prints_all = (
            _read_each_way(graphs, reading, directions),
            json and sys.stdout.isatty(),
        )
        verdicts = _verdicts(records, result_file, results, check, require_minimality, prints_all)
        all_hold = _print_json(verdicts) if json else _print_summary(verdicts)
    if not all_hold:
        raise typer.Exit(SOME_INPUT_FAILED)


def _read_each_way(
    graphs: list[str], reading: ReadOptions, directions: list[bool]
) -> Iterator[tuple[Record, ...]]:
    """Each graph's record for each of these values of `directed`."""
    if len(directions) > 1 and not all(
        Path(path).is_file() or Path(path).is_dir() for path in graphs
    ):
        raise WrongUse(
            "the results are directed and undirected, so the graphs are read twice; "
            "give them as files, and not through a pipe"
        )
    streams = (read_inputs(graphs, replace(reading, directed=each)) for each in directions)
    return zip(*streams, strict=True)


def _verdicts(
    records: Iterator[tuple[Record, ...]],
    result_file: "ResultFile",
    results: str,
    check: "Callable[..., Verification]",
    require_minimality: bool,
    prints_all: bool,
) -> Iterator[Verdict]:
    record = None
    with closing(CheckProgress()) as progress:
        for ways in records:
            record = ways[0]
            progress.begin(record.source, record.index)
            text = result_file.take(record.source, record.index)
            verdict = _judge(ways, text, check, require_minimality, progress)
            if prints_all:
                progress.close()
            yield verdict
    if record is None:
        raise CommandError(NO_GRAPH)
    for line, reason in result_file.leftovers():
        yield Verdict(f"{results}, line {line}", None, reason=reason)


def _judge(
    ways: tuple[Record, ...],
    line: bytes | None,
    check: "Callable[..., Verification]",
    require_minimality: bool,
    progress: CheckProgress,
) -> Verdict:
    from cyclecut.cli.result_file import UNREADABLE

    verdict = partial(Verdict, ways[0].source, ways[0].index)
    try:
        result = {} if line is None else decode(line)
    except UNREADABLE as error:
        return verdict(reason=f"its result cannot be read: {error}")
    try:
        graph = parse(ways[-1] if result.get("directed") is True else ways[0])
    except InvalidGraph as error:
        return verdict(reason=f"the graph is invalid: {error}")
    if line is None:
        return verdict(reason="its result is missing")
    if not _is_graph6_of(graph, result.get("graph6"), ways[0]):
        return verdict(reason="the graph6 line in its result is that of another graph")
    try:
        found = check(graph, result, progress.show)
    except MemoryError:
        return verdict(reason="there is not enough memory to check it")
    reason = found.reason
    if require_minimality and found and "feasibility" in found.proved:
        reason = None if "minimality" in found.proved else _NOT_MINIMUM[result["status"]]
    return verdict(
        found.proved,
        reason,
        found.notes,
        found.weights,
        found.directed,
        found.warnings,
        found.constraints,
    )


def _is_graph6_of(graph: Graph, line: object, record: Record) -> bool:
    """People take that line for the graph. The file may since have been given another format."""
    if line is None or line == graph.graph6:
        return True
    kind = DIRECTED_KIND * graph.directed + graph6.KIND
    with suppress(InvalidGraph, UnicodeError):
        named = parse(record._replace(kind=kind, data=str(line).encode()))
        return same_content(named, replace(graph, labels=None, weights=None))
    return False


def _print_json(verdicts: Iterator[Verdict]) -> bool:
    all_hold = True
    for verdict in verdicts:
        all_hold &= verdict.reason is None
        write_json({**msgspec.to_builtins(verdict), "ok": verdict.reason is None})
    return all_hold


class _Refusals:
    """A kind of refusal that occurs often is told once, with its first places and their count."""

    def __init__(self) -> None:
        self._first: dict[str, list[Verdict]] = {}
        self._counts: Counter[str | None] = Counter()

    def add(self, verdict: Verdict) -> None:
        kind = _PARTICULARS.sub("", (verdict.reason or "").replace(verdict.source, ""))
        if kind not in self._first and len(self._first) == _KINDS_SHOWN:
            self._counts[None] += 1
            return
        self._counts[kind] += 1
        if self._counts[kind] <= 1 + _PLACES_SHOWN:
            self._first.setdefault(kind, []).append(verdict)

    def lines(self) -> Iterator[str]:
        for kind, (first, *others) in self._first.items():
            more = self._counts[kind] - 1
            for verdict in [first, *others] if more < _PLACES_SHOWN else [first]:
                yield f"{verdict.place}: refused: {verdict.reason}"
            if more >= _PLACES_SHOWN:
                rest = ", ...; --json lists all" if more > len(others) else ""
                yield f"  and {more:,} more like it: {', '.join(it.place for it in others)}{rest}"
        if self._counts[None]:
            yield f"... and {self._counts[None]:,} for other reasons; --json lists all"


def _print_summary(verdicts: Iterator[Verdict]) -> bool:
    accepted = refused = directed = read_as_undirected = 0
    proved: Counter[str] = Counter()
    notes: Counter[str] = Counter()
    weights: Counter[str | None] = Counter()
    constraints: Counter[str] = Counter()
    refusals = _Refusals()
    for verdict in verdicts:
        read_as_undirected += bool(verdict.warnings)
        if verdict.reason is None:
            accepted += 1
            directed += verdict.directed
            proved.update(verdict.proved)
            notes.update(verdict.notes)
            weights[verdict.weights] += "feasibility" in verdict.proved
            if verdict.constraints:
                constraints[_heading_for(verdict.constraints, constraints)] += 1
            continue
        refused += 1
        refusals.add(verdict)
    say(*refusals.lines())
    width = len(f"{accepted:,}")
    say(
        f"{counted(accepted, 'result')} accepted" + (f", {refused:,} refused" if refused else ""),
        *(
            f"  {proved[name]:>{width},} proved {name}: {meaning}"
            for name, meaning in _PROPERTIES.items()
            if proved[name]
        ),
        *([f"  {directed:>{width},} checked for directed cycles only"] if directed else []),
        *(f"  {count:>{width},} checked under {name}" for name, count in constraints.items()),
        *(f"  {count:>{width},} checked with {name}" for name, count in weights.items() if count),
        *(f"  {count:>{width},} not proved: {note}" for note, count in notes.items()),
        *directions_warning(read_as_undirected),
    )
    return not refused


def _heading_for(phrases: tuple[str, ...], so_far: Counter[str]) -> str:
    """Graphs differ in the labels that they have, so only the first few constraints are named."""
    heading = "constraints: " + "; ".join(
        phrase if len(phrase) <= _CONSTRAINTS_WIDTH else f"{phrase[:_CONSTRAINTS_WIDTH]}..."
        for phrase in phrases
    )
    if heading in so_far or len(so_far) < _CONSTRAINTS_SHOWN:
        return heading
    return "other constraints; --json names them"
