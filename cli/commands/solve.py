"""`cyclecut solve`: the solver alone."""

import sys
from collections import Counter
from contextlib import closing
from functools import partial

import typer

from cyclecut.cli import parameters
from cyclecut.cli.display.printout import as_json, as_text
from cyclecut.cli.display.report import Mark, Totals, directions_warning
from cyclecut.cli.display.terminal import counted, remark, say, write
from cyclecut.cli.errors import SOME_INPUT_FAILED, CommandError
from cyclecut.cli.inputs import NO_GRAPH, check_paths, read_inputs
from cyclecut.formats import ReadOptions
from cyclecut.solver.options import Options


@parameters.with_declared_options
def solve(
    paths: parameters.Paths,
    json: parameters.Json = False,
    certificates: parameters.Certificates = False,
    *,
    reading: ReadOptions,
    options: Options,
    workers: parameters.Workers = None,
) -> None:
    """Solve graphs on every core, with no queue or database."""
    from cyclecut.worker.processes.many.solving import solve_many
    from cyclecut.worker.processes.many.task import Task

    parameters.check_certificates(certificates, json)
    check_paths(paths)
    task = Task(options, certificates, as_json if json else partial(as_text, sys.stdout.encoding))
    tally: Counter[Mark] = Counter()
    with closing(solve_many(read_inputs(paths, reading), task, workers)) as printouts:
        for blocks, marks in printouts:
            tally.update(marks)
            for block, error in blocks:
                write(block)
                if error is not None:
                    remark(error)
    totals = Totals.of_marks(tally)
    if totals.graphs == 0:
        raise CommandError(NO_GRAPH)
    if totals.graphs > 1 and not json:
        say("", f"{counted(totals.graphs, 'graph')}:", *totals.status_lines())
    if warning := directions_warning(totals.read_as_undirected):
        (remark if json else say)(*warning)
    if totals.problems:
        raise typer.Exit(SOME_INPUT_FAILED)
