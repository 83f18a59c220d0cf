"""`cyclecut verify`: results checked against their graphs, and proof files."""

import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing
from dataclasses import replace
from itertools import chain, takewhile
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cyclecut.cli import parameters
from cyclecut.cli.display.progress import CheckProgress
from cyclecut.cli.display.verdicts import Verdict, print_json, print_statements, print_summary
from cyclecut.cli.errors import SOME_INPUT_FAILED, CommandError, WrongUse
from cyclecut.cli.inputs import NO_GRAPH, STANDARD_INPUT, check_paths, read_runs
from cyclecut.formats import ReadOptions, Record, Run, list_files
from cyclecut.solver.model.options import Options

if TYPE_CHECKING:
    from cyclecut.cli.result_file import ResultFile


@parameters.with_declared_options
def verify(
    *,
    graphs: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="GRAPHS", help="The files that were solved. A .proof file needs none."
        ),
    ] = None,
    results: Annotated[
        str,
        typer.Argument(
            metavar="RESULTS",
            help="What --json --certificates printed, or one or more .proof files; - reads it.",
        ),
    ],
    reading: ReadOptions,
    json: parameters.Json = False,
    require_minimality: Annotated[
        bool,
        typer.Option("--require-minimality", help="Refuse each set that is not proved minimum."),
    ] = False,
    question: parameters.Question,
    workers: parameters.Workers = None,
) -> None:
    """Check results against their graphs, or check .proof files.

    The checker shares no code with the solver. Each result states its question, and the verdict
    names that. With --directed, --arcs, --ignore-loops, constraints or weights, a result for
    another question is refused. In a script, use --strict: the question must then be exactly that
    of these options, each set must be proved minimum, and no reading may be assumed.
    """
    from cyclecut.cli.checking.proofs import ProofChecker, is_proof_file

    graphs = graphs or []
    paths = [*graphs, results]
    check_paths(paths)
    proofs = paths if paths == [STANDARD_INPUT] else [*takewhile(is_proof_file, paths[::-1])][::-1]
    if proofs:
        checker = ProofChecker(paths[: -len(proofs)], reading, question, require_minimality)
        with closing(CheckProgress()) as progress:
            verdicts = iter(list(checker.verdicts(proofs, progress.show)))
        all_hold = print_json(verdicts) if json else print_statements(verdicts)
    elif not graphs:
        raise WrongUse(f"{results} is no .proof file; give GRAPHS and then RESULTS")
    else:
        all_hold = _check_results(
            graphs, results, reading, question, require_minimality, workers, json
        )
    if not all_hold:
        raise typer.Exit(SOME_INPUT_FAILED)


def _check_results(
    graphs: list[str],
    results: str,
    reading: ReadOptions,
    question: Options,
    require_minimality: bool,
    workers: int | None,
    json: bool,
) -> bool:
    from cyclecut.cli.checking.results import Checker, check_all
    from cyclecut.cli.result_file import ResultFile

    if Path(results).is_dir():
        raise WrongUse(f"{results} is a folder; RESULTS is a file, and comes last")
    files = list_files(Path(path) for path in graphs if path != STANDARD_INPUT)
    sources = [source for source, _ in files]
    with ExitStack() as opened:
        piped = results == STANDARD_INPUT
        lines = sys.stdin.buffer if piped else opened.enter_context(open(results, "rb"))
        result_file = opened.enter_context(closing(ResultFile(lines, sources)))
        demanded = reading.directed, reading.arcs
        stated = set() if reading.strict else result_file.readings
        readings = sorted(each for each in stated if each >= demanded) or [demanded]
        ways = _read_each_way(graphs, reading, readings)
        checker = Checker(require_minimality, question, readings, reading.strict)
        progress = opened.enter_context(closing(CheckProgress()))
        batches = check_all(ways, result_file, checker, workers, progress.show)
        opened.enter_context(closing(batches))
        prints_all = json and sys.stdout.isatty()
        verdicts = _with_leftovers(batches, result_file, results, progress, prints_all)
        return print_json(verdicts) if json else print_summary(verdicts)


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
