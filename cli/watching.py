"""Shows a job of a service, at once or when it has finished."""

import warnings
from collections.abc import Callable
from dataclasses import asdict
from typing import TYPE_CHECKING

import typer

from cyclecut.output.text import counted
from cyclecut.solver.model.parameters import given_values
from cyclecut.solver.model.result import Result
from cyclecut.storage.results.filters import ResultFilter

from .display.progress import JobProgress, pace_of, running_lines, state_of
from .display.summary import reading_lines, summarise, went_well
from .display.terminal import remark, say, write_json
from .errors import SOME_INPUT_FAILED, Interrupted
from .service import Service

if TYPE_CHECKING:
    from cyclecut.client import Job


def show_job(service: Service, job: "Job", wait: bool, json: bool) -> None:
    if wait:
        wait_for_job(service, job, json)
    elif json:
        write_json(job)
    else:
        done = f"{job.completed:,} of {counted(job.total, 'graph')}"
        say(f"Job {job.id} {state_of(job)}: {done}{pace_of(job)}", *reading_lines(job))
        if job.warned:
            say(f"  {job.assumed:,} assumed, {job.warned:,} with warnings")
        if job.unstored:
            say(f"  {job.unstored:,} counted but not stored")
        say(*(f"  {line}" for line in running_lines(job.running, job.options.arcs)))
        if job.notice:
            remark(f"Waiting: {job.notice}")


def wait_for_job(
    service: Service, job: "Job", json: bool, meanwhile: Callable[[], None] = lambda: None
) -> None:
    try:
        with JobProgress() as progress:

            def show(latest: "Job") -> None:
                progress.show(latest)
                meanwhile()

            job = service.client.wait(job.id, progress=show)
    except Interrupted:
        remark(f"Job {job.id} stays in the queue; `cyclecut cancel {job.id}` stops it.")
        raise
    if json:
        write_json(job)
    else:
        summarise_job(service, job)
    if not went_well(job):
        raise typer.Exit(SOME_INPUT_FAILED)


def summarise_job(service: Service, job: "Job") -> None:
    def fetch(where: ResultFilter, sort: str, limit: int) -> list[Result]:
        filters = given_values(where)
        with warnings.catch_warnings(action="ignore"):  # The summary says what is not stored.
            return list(service.client.results(job=job.id, sort=sort, limit=limit, **filters))

    say(*summarise(job, asdict(service.client.statistics(job=job.id)), fetch))
