"""The commands that list and control jobs: `jobs`, `cancel`, `retry` and `delete`."""

from collections.abc import Iterable
from itertools import islice
from typing import TYPE_CHECKING, Annotated, Any

import typer

from cyclecut.cli import parameters
from cyclecut.cli.display.terminal import remark, say, table, write_json
from cyclecut.cli.service import connect
from cyclecut.cli.watching import show_job, summarise_job, wait_for_job

if TYPE_CHECKING:
    from cyclecut.client import Job

_STATES = ("queued", "running", "done", "cancelled", "failed")
_JOBS_SHOWN = 50


def jobs(
    job: Annotated[int | None, parameters.JOB] = None,
    wait: parameters.Wait = False,
    state: Annotated[
        str | None,
        typer.Option("--state", callback=parameters.one_of(_STATES), help=", ".join(_STATES) + "."),
    ] = None,
    tag: Annotated[str | None, typer.Option(help="Only jobs with this tag.")] = None,
    name: Annotated[str | None, typer.Option(help="Only jobs of this name.")] = None,
    limit: parameters.Limit = None,
    json: parameters.Json = False,
) -> None:
    """List jobs, newest first, or show one."""
    if wait and job is None:
        raise typer.BadParameter("it needs a JOB", param_hint="--wait")
    with connect() as service:
        if job is not None:
            found = service.client.job(job)
            if wait or json or not found.finished:
                show_job(service, found, wait, json)
            else:
                summarise_job(service, found)
            return
        filters: dict[str, Any] = {"state": state, "tag": tag, "name": name}
        matching = service.client.jobs(**filters)
        if json:
            for found in islice(matching, limit):
                write_json(found)
        else:
            _list(list(islice(matching, limit or _JOBS_SHOWN)))
            if limit is None and next(matching, None):
                remark(f"These are the newest {_JOBS_SHOWN}; --limit shows more.")


def cancel(job: parameters.JobId, json: parameters.Json = False) -> None:
    """Stop a job and keep its finished results."""
    with connect() as service:
        show_job(service, service.client.cancel(job), False, json)


def retry(
    job: parameters.JobId,
    time_limit: Annotated[
        float | None, parameters.seconds("--time-limit", "A new limit for each graph.")
    ] = None,
    wait: parameters.Wait = False,
    json: parameters.Json = False,
) -> None:
    """Solve a job's bounded, failed and unsolved graphs again.

    With --wait and no running service, it starts workers as `run` does.
    """
    with connect(prefer_running=wait) as service:
        queued = service.client.retry(job, time_limit=time_limit)
        if wait and service.is_stand_in:
            from cyclecut.cli.local.stack import Stack

            with Stack.for_one_job(service.settings) as stack:
                wait_for_job(service, queued, json, stack.revive)
        else:
            show_job(service, queued, wait, json)


def delete(job: parameters.JobId) -> None:
    """Remove a job with its graphs and results."""
    with connect() as service:
        service.client.delete(job)
    say(f"Job {job} deleted.")


def _list(jobs: "list[Job]") -> None:
    if not jobs:
        remark("No jobs.")
        return
    headings = ("job", "state", "graphs", *jobs[0].counts, "created", "name", "tags")
    say(*table(headings, map(_row, jobs)))
    for notice in dict.fromkeys(job.notice for job in jobs if job.notice):
        remark(f"Waiting: {notice}")


def _row(job: "Job") -> tuple[object, ...]:
    counts: Iterable[int] = job.counts.values()
    tags = ",".join(job.tags) or None
    return (job.id, job.state, job.total, *counts, job.created_at, job.name, tags)
