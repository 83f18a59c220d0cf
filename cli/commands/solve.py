"""`cyclecut solve`: the solver alone."""

from functools import partial

import typer

from cyclecut.cli import parameters
from cyclecut.cli.display.report import Totals, describe, directions_warning
from cyclecut.cli.display.terminal import counted, remark, say, write_json
from cyclecut.cli.errors import SOME_INPUT_FAILED, CommandError
from cyclecut.cli.inputs import NO_GRAPH, check_paths, read_inputs
from cyclecut.formats import InvalidGraph, ReadOptions, parse
from cyclecut.solver.options import Options
from cyclecut.solver.result import Result


@parameters.with_declared_options
def solve(
    paths: parameters.Paths,
    json: parameters.Json = False,
    certificates: parameters.Certificates = False,
    *,
    reading: ReadOptions,
    options: Options,
) -> None:
    """Solve graphs on one core, with no queue or database."""
    from cyclecut.solver.solving import Solver

    parameters.check_certificates(certificates, json)
    check_paths(paths)
    solver = Solver(options)
    totals = Totals()
    unsolved = partial(Result, directed=options.directed)
    for record in read_inputs(paths, reading):
        source, index = record.source, record.index
        try:
            if certificates:
                result = solver.certify(parse(record), source, index)
            else:
                result, _ = solver.solve(parse(record), source, index)
        except InvalidGraph as error:
            result = unsolved(source=source, index=index, status="invalid", error=str(error))
        except MemoryError:
            result = unsolved(source=source, index=index, status="failed", error="out of memory")
        totals.add(result)
        if json:
            write_json(result.to_dict())
            if result.error is not None:
                remark(result.error)
        else:
            say(*describe(result))
    if totals.graphs == 0:
        raise CommandError(NO_GRAPH)
    if totals.graphs > 1 and not json:
        say("", f"{counted(totals.graphs, 'graph')}:", *totals.status_lines())
    if warning := directions_warning(totals.read_as_undirected):
        (remark if json else say)(*warning)
    if totals.problems:
        raise typer.Exit(SOME_INPUT_FAILED)
