"""`cyclecut run`: the main job in one go."""

import time
from typing import Annotated

import typer

from cyclecut.cli import parameters
from cyclecut.cli.environment import load_settings
from cyclecut.cli.errors import SOME_INPUT_FAILED, WrongUse
from cyclecut.cli.gate import check_for_job
from cyclecut.cli.inputs import check_paths, read_runs
from cyclecut.cli.output.outputs import Outputs
from cyclecut.cli.output.targets import hint_at_output, targets_of
from cyclecut.formats import ReadOptions
from cyclecut.output.writers.entries import LINES_WITHOUT_IDS
from cyclecut.solver.model.options import Options


@parameters.with_declared_options
def run(
    paths: Annotated[list[str] | None, parameters.PATHS] = None,
    output: parameters.Output = None,
    output_format: parameters.OutputFormat = None,
    witness: parameters.Witness = False,
    full_size: parameters.FullSize = False,
    largest: Annotated[
        bool, typer.Option("--largest", help="Show or write only the graphs whose set is largest.")
    ] = False,
    json: parameters.Json = False,
    certificates: parameters.Certificates = False,
    *,
    reading: ReadOptions,
    options: Options,
    name: parameters.JobName = None,
    tags: parameters.Tags = None,
    priority: parameters.Priority = 0,
    idempotency_key: parameters.IdempotencyKey = None,
    workers: parameters.Workers = None,
    gate: parameters.FailAbove = None,
    resume: Annotated[
        bool, typer.Option("--resume", help="Read nothing; finish the unfinished jobs.")
    ] = False,
) -> None:
    """Solve graphs on every core, store and summarise.

    Starts a broker and workers, and stops them at the end. It also finishes the job of an earlier
    run that was interrupted. Example:

    \b
      cyclecut run matrices --output sets.xlsx --output 'pictures/{}.svg'
    """
    started = time.monotonic()
    drawing = {"witness": witness, "full_size": full_size}
    targets = targets_of(
        output, output_format, json=json, certificates=certificates, drawing=drawing
    )
    if bool(paths) == resume:
        raise WrongUse("give `run` at least one PATH, or else --resume")
    if gate is not None and resume:
        raise WrongUse("--fail-above does not go with --resume; use it with `results JOB`")
    check_for_job(gate, options)
    check_paths(paths or [])
    hint_at_output(reading.format, targets)

    from cyclecut.cli.local.stack import Stack

    outputs = Outputs(
        targets, paths or (), drawing=drawing, lines=LINES_WITHOUT_IDS, certificates=certificates
    )
    # The stack comes early, so that its worker starts while this process imports and reads.
    with outputs, Stack.for_one_job(load_settings(), workers) as stack:
        from cyclecut.cli.local.local_jobs import LocalJobs
        from cyclecut.storage.queue.jobs import JobRequest

        try:
            request = JobRequest(
                options, name, tuple(tags or ()), priority, idempotency_key, reading
            )
        except ValueError as error:
            raise WrongUse(str(error)) from None
        with LocalJobs(stack, outputs, largest=largest) as local:
            if paths:
                went_well = local.run(read_runs(paths, reading, workers), request, started, gate)
            else:
                went_well = local.resume()
    if not went_well:
        raise typer.Exit(SOME_INPUT_FAILED)
