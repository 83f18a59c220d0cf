"""`cyclecut verify`: results checked against their graphs."""

import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, closing
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cyclecut.cli import parameters
from cyclecut.cli.display.report import graph_title
from cyclecut.cli.display.terminal import counted, say, write_json
from cyclecut.cli.errors import SOME_INPUT_FAILED, CommandError, WrongUse
from cyclecut.cli.inputs import NO_GRAPH, STANDARD_INPUT, check_paths, read_inputs
from cyclecut.formats import InvalidGraph, ReadOptions, Record, list_files, parse
from cyclecut.solver.json_codec import decode

if TYPE_CHECKING:
    from cyclecut.cli.result_file import ResultFile

_REFUSALS_SHOWN = 50
_PROPERTIES = {
    "class": "the graph is, or is not, chordal bipartite",
    "feasibility": "deleting the set leaves no cycle",
    "minimality": "no smaller or lighter set does that",
}


@dataclass(frozen=True, slots=True)
class Verdict:
    source: str
    index: int | None  # This is None for a line of the results that belongs to no graph.
    proved: tuple[str, ...] = ()
    reason: str | None = None
    notes: tuple[str, ...] = ()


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
) -> None:
    """Check results against their graphs.

    The checker shares no code with the solver.
    """
    from cyclecut.cli.result_file import ResultFile

    check_paths([*graphs, results])
    if Path(results).is_dir():
        raise WrongUse(f"{results} is a folder; RESULTS is a file, and comes last")
    files = list_files(Path(path) for path in graphs if path != STANDARD_INPUT)
    file_names = {path.name for _, path in files}
    with ExitStack() as opened:
        piped = results == STANDARD_INPUT
        lines = sys.stdin.buffer if piped else opened.enter_context(open(results, "rb"))
        result_file = opened.enter_context(closing(ResultFile(lines, file_names)))
        verdicts = _verdicts(read_inputs(graphs, reading), result_file, results)
        all_hold = _print_json(verdicts) if json else _print_summary(verdicts)
    if not all_hold:
        raise typer.Exit(SOME_INPUT_FAILED)


def _verdicts(
    records: Iterator[Record], result_file: "ResultFile", results: str
) -> Iterator[Verdict]:
    record = None
    for record in records:
        yield _judge(record, result_file.take(record.source, record.index))
    if record is None:
        raise CommandError(NO_GRAPH)
    for line, reason in result_file.leftovers():
        yield Verdict(f"{results}, line {line}", None, reason=reason)


def _judge(record: Record, line: bytes | None) -> Verdict:
    from cyclecut.cli.result_file import UNREADABLE
    from cyclecut.solver.verification import verify_graph

    verdict = partial(Verdict, record.source, record.index)
    try:
        graph = parse(record)
    except InvalidGraph as error:
        return verdict(reason=f"the graph is invalid: {error}")
    if line is None:
        return verdict(reason="its result is missing")
    try:
        result = decode(line)
    except UNREADABLE as error:
        return verdict(reason=f"its result cannot be read: {error}")
    found = verify_graph(graph, result)
    return verdict(proved=found.proved, reason=found.reason, notes=found.notes)


def _print_json(verdicts: Iterator[Verdict]) -> bool:
    all_hold = True
    for verdict in verdicts:
        all_hold &= verdict.reason is None
        write_json({**asdict(verdict), "ok": verdict.reason is None})
    return all_hold


def _print_summary(verdicts: Iterator[Verdict]) -> bool:
    accepted = refused = 0
    proved: Counter[str] = Counter()
    notes: Counter[str] = Counter()
    for verdict in verdicts:
        if verdict.reason is None:
            accepted += 1
            proved.update(verdict.proved)
            notes.update(verdict.notes)
            continue
        refused += 1
        if refused <= _REFUSALS_SHOWN:
            place = verdict.source
            if verdict.index is not None:
                place = graph_title(place, verdict.index)
            say(f"{place}: refused: {verdict.reason}")
    if refused > _REFUSALS_SHOWN:
        say(f"... and {refused - _REFUSALS_SHOWN:,} more; --json lists all")
    width = len(f"{accepted:,}")
    say(
        f"{counted(accepted, 'result')} accepted" + (f", {refused:,} refused" if refused else ""),
        *(
            f"  {proved[name]:>{width},} proved {name}: {meaning}"
            for name, meaning in _PROPERTIES.items()
            if proved[name]
        ),
        *(f"  {count:>{width},} not proved minimum: {note}" for note, count in notes.items()),
    )
    return not refused
