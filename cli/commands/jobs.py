"""The commands that submit, list and control jobs."""

import sys
from collections.abc import Callable, Iterable
from dataclasses import asdict
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from cyclecut.cli import parameters
from cyclecut.cli.display.progress import JobProgress
from cyclecut.cli.display.summary import summarise, went_well
from cyclecut.cli.display.terminal import counted, remark, say, table, write_json
from cyclecut.cli.errors import SOME_INPUT_FAILED, CommandError, Interrupted
from cyclecut.cli.inputs import NO_GRAPH, STANDARD_INPUT, check_paths
from cyclecut.cli.service import Service, connect
from cyclecut.solver.result import Result, Status

if TYPE_CHECKING:
    from cyclecut.client import Job
    from cyclecut.client.client import JobSettings
    from cyclecut.client.uploads import Upload

_STATES = ("queued", "running", "done", "cancelled", "failed")
_JOBS_SHOWN = 50


def submit(
    paths: parameters.Paths,
    wait: parameters.Wait = False,
    json: parameters.Json = False,
    format: parameters.Format = None,
    time_limit: parameters.TimeLimit = None,
    only_chordal_bipartite: parameters.OnlyChordalBipartite = False,
    analyses: parameters.Analyses = None,
    name: parameters.JobName = None,
    tags: parameters.Tags = None,
    priority: parameters.Priority = 0,
    idempotency_key: parameters.IdempotencyKey = None,
) -> None:
    """Send graphs to a running service as one job."""
    from cyclecut.client.client import upload_job

    check_paths(paths)
    uploads = [upload for path in paths for upload in file_or_input(path)]
    if not uploads:
        raise CommandError(NO_GRAPH)
    settings: JobSettings = {
        "time_limit": time_limit,
        "only_chordal_bipartite": only_chordal_bipartite,
        "analyses": analyses or (),
        "name": name,
        "tags": tags or (),
        "priority": priority,
        "idempotency_key": idempotency_key,
    }
    with connect(prefer_running=True) as service:
        if service.is_stand_in and not _has_workers(service):
            raise CommandError(
                "no service is running: start `cyclecut serve`, set CYCLECUT_URL to one, "
                "or use `cyclecut run`, which needs none"
            )
        _show(service, upload_job(service.connection, uploads, format, settings), wait, json)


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
                _show(service, found, wait, json)
            else:
                _summarise(service, found)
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
        _show(service, service.client.cancel(job), False, json)


def retry(
    job: parameters.JobId,
    time_limit: Annotated[float | None, parameters.seconds("A new limit for each graph.")] = None,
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
                _wait(service, queued, json, stack.revive)
        else:
            _show(service, queued, wait, json)


def delete(job: parameters.JobId) -> None:
    """Remove a job with its graphs and results."""
    with connect() as service:
        service.client.delete(job)
    say(f"Job {job} deleted.")


def file_or_input(path: str) -> "list[Upload]":
    from cyclecut.client.client import file_uploads
    from cyclecut.client.uploads import Upload, stream_blocks

    if path == STANDARD_INPUT:
        return [Upload(STANDARD_INPUT, stream_blocks(sys.stdin.buffer))]
    return file_uploads([Path(path)])


def _has_workers(service: Service) -> bool:
    from cyclecut.storage.database import Database
    from cyclecut.storage.queue.workers import live_workers

    with Database(service.settings.database) as database:
        return live_workers(database) > 0


def _show(service: Service, job: "Job", wait: bool, json: bool) -> None:
    if wait:
        _wait(service, job, json)
    elif json:
        write_json(job)
    else:
        say(f"Job {job.id} {job.state}: {job.completed:,} of {counted(job.total, 'graph')}")
        if job.notice:
            remark(f"Waiting: {job.notice}")


def _wait(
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
        _summarise(service, job)
    if not went_well(job):
        raise typer.Exit(SOME_INPUT_FAILED)


def _summarise(service: Service, job: "Job") -> None:
    def fetch(status: tuple[Status, ...], sort: str, limit: int) -> list[Result]:
        return list(service.client.results(job=job.id, status=status, sort=sort, limit=limit))

    say(*summarise(job, asdict(service.client.statistics(job=job.id)), fetch))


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
