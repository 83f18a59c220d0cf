"""The commands that list and control jobs."""

from itertools import islice
from typing import TYPE_CHECKING, Annotated, Any

import typer

from cyclecut.cli import parameters
from cyclecut.cli.display.progress import state_of
from cyclecut.cli.display.summary import reading_flags
from cyclecut.cli.display.terminal import remark, say, write_json
from cyclecut.cli.service import Service, connect
from cyclecut.cli.watching import show_job, summarise_job, wait_for_job
from cyclecut.output.text import duration, table

if TYPE_CHECKING:
    from cyclecut.client import Job

_STATES = ("queued", "running", "done", "cancelled", "failed")
_JOBS_SHOWN = 50


def jobs(
    job: Annotated[int | None, parameters.JOB] = None,
    wait: parameters.Wait = False,
    state: Annotated[
        str | None,
        typer.Option(
            "--state",
            metavar="STATE",
            callback=parameters.one_of(_STATES),
            help=f"Only jobs in this state: {', '.join(_STATES)}.",
        ),
    ] = None,
    tag: Annotated[
        str | None, typer.Option("--tag", metavar="TAG", help="Only jobs with this tag.")
    ] = None,
    name: Annotated[
        str | None, typer.Option("--name", metavar="NAME", help="Only jobs of this name.")
    ] = None,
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
        before = service.client.job(job)
        after = service.client.cancel(job)
        if before.finished or after.state != "cancelled":
            _say_unchanged(f"Nothing was cancelled: job {job} had already ended.", json)
        show_job(service, after, False, json)


def pause(job: parameters.JobId, json: parameters.Json = False) -> None:
    """Keep workers from a job until it is resumed."""
    with connect() as service:
        if service.client.job(job).paused:
            _say_unchanged(f"Nothing was paused: job {job} was paused already.", json)
        show_job(service, service.client.pause(job), False, json)


def resume(
    job: parameters.JobId, wait: parameters.Wait = False, json: parameters.Json = False
) -> None:
    """Let a paused job go on.

    With --wait and no running service, it starts workers as `run` does.
    """
    with connect(prefer_running=wait) as service:
        if not service.client.job(job).paused:
            _say_unchanged(f"Nothing was resumed: job {job} was not paused.", json)
        _show_or_wait(service, service.client.resume(job), wait, json)


def priority(
    job: parameters.JobId,
    priority: Annotated[
        int, typer.Argument(metavar="N", min=-100, max=100, help="A higher one runs first.")
    ],
    json: parameters.Json = False,
) -> None:
    """Give a job a new priority."""
    with connect() as service:
        changed = service.client.set_priority(job, priority)
    if json:
        write_json(changed)
    else:
        say(f"Job {job} has priority {changed.priority}.")


def retry(
    job: parameters.JobId,
    time_limit: Annotated[
        float | None, parameters.seconds("--time-limit", "A new limit for each graph.")
    ] = None,
    memory_limit: Annotated[
        int | None, parameters.size("--memory-limit", "A new memory limit for each graph.")
    ] = None,
    wait: parameters.Wait = False,
    json: parameters.Json = False,
) -> None:
    """Solve a job's bounded, failed and unsolved graphs again.

    With --wait and no running service, it starts workers as `run` does.
    """
    with connect(prefer_running=wait) as service:
        retried = service.client.retry(job, time_limit=time_limit, memory_limit=memory_limit)
        _show_or_wait(service, retried, wait, json)


def delete(job: parameters.JobId) -> None:
    """Remove a job with its graphs and results."""
    with connect() as service:
        service.client.delete(job)
    say(f"Job {job} deleted.")


def _say_unchanged(line: str, json: bool) -> None:
    (remark if json else say)(line)


def _show_or_wait(service: Service, job: "Job", wait: bool, json: bool) -> None:
    if wait and service.is_stand_in:
        from cyclecut.cli.local.stack import Stack

        with Stack.for_one_job(service.settings) as stack:
            stack.job_filter.set([job.id])
            wait_for_job(service, job, json, stack.revive)
    else:
        show_job(service, job, wait, json)


def _list(jobs: "list[Job]") -> None:
    if not jobs:
        remark("No jobs.")
        return
    counts = (*jobs[0].counts, "assumed", "warned", "unstored")
    headings = (
        "job",
        "state",
        "graphs",
        *counts,
        "created",
        "time left",
        "name",
        "tags",
        "read with",
    )
    say(*table(headings, map(_row, jobs)))
    for notice in dict.fromkeys(job.notice for job in jobs if job.notice):
        remark(f"Waiting: {notice}")


def _row(job: "Job") -> tuple[object, ...]:
    counts = (*job.counts.values(), job.assumed, job.warned, job.unstored)
    tags = ",".join(job.tags) or None
    left = None if job.seconds_left is None else duration(job.seconds_left)
    words = job.name, tags, reading_flags(job) or None
    return (job.id, state_of(job), job.total, *counts, job.created_at, left, *words)
