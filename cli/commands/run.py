"""`cyclecut run`: the main job in one go."""

import time
from typing import Annotated

import typer

from cyclecut.cli import parameters
from cyclecut.cli.environment import load_settings
from cyclecut.cli.errors import SOME_INPUT_FAILED, WrongUse
from cyclecut.cli.inputs import check_paths, read_inputs
from cyclecut.formats import ReadOptions
from cyclecut.solver.options import Options


@parameters.with_declared_options
def run(
    paths: Annotated[list[str] | None, parameters.PATHS] = None,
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
    resume: Annotated[
        bool, typer.Option("--resume", help="Read nothing; finish the unfinished jobs.")
    ] = False,
) -> None:
    """Solve graphs on every core, store and summarise.

    Starts a broker and workers, and stops them at the end. It also finishes the job of an earlier
    run that was interrupted.
    """
    started = time.monotonic()
    parameters.check_certificates(certificates, json)
    if bool(paths) == resume:
        raise WrongUse("give `run` at least one PATH, or else --resume")
    check_paths(paths or [])

    from cyclecut.cli.local.stack import Stack

    # The stack comes first, so that its worker starts while this process imports and reads.
    with Stack.for_one_job(load_settings(), workers) as stack:
        from cyclecut.cli.local.local_jobs import LocalJobs
        from cyclecut.storage.queue.jobs import JobRequest

        try:
            request = JobRequest(options, name, tuple(tags or ()), priority, idempotency_key)
        except ValueError as error:
            raise WrongUse(str(error)) from None
        with LocalJobs(stack, json=json, certificates=certificates) as local:
            if paths:
                went_well = local.run(read_inputs(paths, reading), request, started)
            else:
                went_well = local.resume()
    if not went_well:
        raise typer.Exit(SOME_INPUT_FAILED)
