"""`cyclecut verify`: results checked against their graphs."""

import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cyclecut.cli import parameters
from cyclecut.cli.display.progress import CheckProgress
from cyclecut.cli.display.verdicts import Verdict, print_json, print_summary
from cyclecut.cli.errors import SOME_INPUT_FAILED, CommandError, WrongUse
from cyclecut.cli.inputs import NO_GRAPH, STANDARD_INPUT, check_paths, read_runs
from cyclecut.formats import ReadOptions, Record, Run, list_files

if TYPE_CHECKING:
    from cyclecut.cli.result_file import ResultFile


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
    question: parameters.Question,
    workers: parameters.Workers = None,
) -> None:
    """Check results against their graphs, on every core.

    The checker shares no code with the solver. Each result states its question, and the verdict
    names that. With --directed, --arcs, --ignore-loops, constraints or weights, a result for
    another question is refused. With --strict, so is a graph whose reading is assumed.
    """
    from cyclecut.cli.checking import Checker, check_all
    from cyclecut.cli.result_file import ResultFile

    check_paths([*graphs, results])
    if Path(results).is_dir():
        raise WrongUse(f"{results} is a folder; RESULTS is a file, and comes last")
    files = list_files(Path(path) for path in graphs if path != STANDARD_INPUT)
    sources = [source for source, _ in files]
    with ExitStack() as opened:
        piped = results == STANDARD_INPUT
        lines = sys.stdin.buffer if piped else opened.enter_context(open(results, "rb"))
        result_file = opened.enter_context(closing(ResultFile(lines, sources)))
        demanded = reading.directed, reading.arcs
        readings = sorted(each for each in result_file.readings if each >= demanded) or [demanded]
        ways = _read_each_way(graphs, reading, readings)
        checker = Checker(require_minimality, question, readings)
        progress = opened.enter_context(closing(CheckProgress()))
        batches = check_all(ways, result_file, checker, workers, progress.show)
        opened.enter_context(closing(batches))
        prints_all = json and sys.stdout.isatty()
        verdicts = _with_leftovers(batches, result_file, results, progress, prints_all)
        all_hold = print_json(verdicts) if json else print_summary(verdicts)
    if not all_hold:
        raise typer.Exit(SOME_INPUT_FAILED)


def _read_each_way(
    graphs: list[str], reading: ReadOptions, readings: list[tuple[bool, bool]]
) -> Iterator[tuple[Record | Run, ...]]:
    """Each record or run, read with each of these values of `directed` and `arcs`."""
    if len(readings) > 1 and not all(
        Path(path).is_file() or Path(path).is_dir() for path in graphs
    ):
        raise WrongUse(
            "the results differ in `directed` or `arcs`, so the graphs are read more than once; "
            "give them as files, and not through a pipe"
        )
    streams = (
        read_runs(graphs, replace(reading, directed=each[0], arcs=each[1])) for each in readings
    )
    return zip(*streams, strict=True)


def _with_leftovers(
    batches: Iterable[list[Verdict]],
    result_file: "ResultFile",
    results: str,
    progress: CheckProgress,
    prints_all: bool,
) -> Iterator[Verdict]:
    for verdict in chain.from_iterable(batches):
        progress.advance(verdict)
        if prints_all:
            progress.close()
        yield verdict
    progress.close()
    if progress.checked == 0:
        raise CommandError(NO_GRAPH)
    for line, reason in result_file.leftovers():
        yield Verdict(f"{results}, line {line}", None, reason=reason)
