"""`cyclecut schedule`: data sets that are solved as they arrive."""

from contextlib import suppress
from datetime import datetime
from typing import Annotated, Any

import typer

from cyclecut.cli import parameters
from cyclecut.cli.display.summary import view_lines
from cyclecut.cli.display.terminal import remark, say, write_json
from cyclecut.cli.errors import SOME_INPUT_FAILED, WrongUse
from cyclecut.cli.service import Service, connect
from cyclecut.formats import ReadOptions
from cyclecut.output.text import counted, table
from cyclecut.solver.model.options import Options
from cyclecut.solver.model.parameters import given_values

app = typer.Typer(
    name="schedule", no_args_is_help=True, help="Solve the new files of a folder at set times."
)

_ROUTE = "/v1/schedules"
_RUNS_SHOWN = 20

_ScheduleId = Annotated[
    int, parameters.id_argument("SCHEDULE", "The schedule's id, as `schedule list` shows it.")
]
_CRON = typer.Option(metavar="EXPRESSION", help="Minute, hour, day, month and weekday.")
_TIMEZONE = typer.Option(metavar="ZONE", help="Such as Europe/Berlin.")
_AllFiles = Annotated[
    bool, typer.Option("--all-files", help="Take every file, not just new and changed ones.")
]


@app.command()
@parameters.with_declared_options
def create(
    path: Annotated[
        str,
        typer.Argument(metavar="PATH", help="A folder, file or glob under CYCLECUT_DATA_DIR."),
    ],
    cron: Annotated[str, _CRON],
    timezone: Annotated[str, _TIMEZONE] = "UTC",
    all_files: _AllFiles = False,
    paused: Annotated[bool, typer.Option("--paused", help="Start out paused.")] = False,
    *,
    reading: ReadOptions,
    options: Options,
    name: parameters.JobName = None,
    tags: parameters.Tags = None,
    priority: parameters.Priority = 0,
    json: parameters.Json = False,
) -> None:
    """Add a schedule. A relative PATH starts at the service's data folder."""
    body = {
        "path": path,
        "cron": cron,
        "timezone": timezone,
        "all_files": all_files,
        "paused": paused,
        **given_values(reading),
        **given_values(options),
        "name": name,
        "tags": tags or [],
        "priority": priority,
    }
    with connect(prefer_running=True) as service:
        _show(service.connection.request("POST", _ROUTE, body=body), json)
        _hint_at_path(service, path)
        if service.is_stand_in:
            remark("It fires while `cyclecut serve` or `cyclecut scheduler` is running.")


@app.command()
@parameters.with_declared_options
def edit(
    context: typer.Context,
    schedule: _ScheduleId,
    path: Annotated[
        str | None, typer.Option("--path", metavar="PATH", help="As for create.")
    ] = None,
    cron: Annotated[str | None, _CRON] = None,
    timezone: Annotated[str | None, _TIMEZONE] = None,
    all_files: _AllFiles = False,
    *,
    reading: ReadOptions,
    options: Options,
    name: parameters.JobName = None,
    tags: parameters.Tags = None,
    priority: Annotated[int | None, parameters.PRIORITY] = None,
    unset: Annotated[
        list[str] | None,
        typer.Option(metavar="OPTION", help="Bring back this option's default; repeatable."),
    ] = None,
    json: parameters.Json = False,
) -> None:
    """Change what is given, and keep the rest.

    After a change to how files are read or solved, the next run takes every file again.
    """
    given = {
        "path": path,
        "cron": cron,
        "timezone": timezone,
        "all_files": all_files,
        **given_values(reading),
        **given_values(options),
        # The default size is a change too, if it was typed.
        "memory_limit": context.params["memory_limit"],
        "name": name,
        "tags": tags or None,
        "priority": priority,
    }
    body = {
        field: value for field, value in given.items() if value is not None and value is not False
    }
    for option in unset or ():
        field = option.removeprefix("--").replace("-", "_")
        field = {"tag": "tags", "analysis": "analyses"}.get(field, field)
        if body.setdefault(field, None) is not None:
            raise WrongUse(f"{option} is both given and unset")
    if not body:
        raise WrongUse("give at least one option to change")
    with connect(prefer_running=True) as service:
        _show(service.connection.request("PATCH", f"{_ROUTE}/{schedule}", body=body), json)
        if path is not None:
            _hint_at_path(service, path)


@app.command("list")
def list_schedules(json: parameters.Json = False) -> None:
    """List the schedules, each with its last run."""
    with connect() as service:
        schedules = list(service.connection.items("GET", _ROUTE))
    if json:
        for schedule in schedules:
            write_json(schedule)
    elif schedules:
        headings = ("schedule", "name", "cron", "time zone", "path", "next run", "last run")
        say(*table(headings, map(_row, schedules)))
        for each in schedules:
            remark(*view_lines(each))
    else:
        remark("No schedules.")


@app.command()
def runs(
    schedule: _ScheduleId, limit: parameters.Limit = _RUNS_SHOWN, json: parameters.Json = False
) -> None:
    """List a schedule's runs, newest first: each one's job, or why there is none."""
    with connect() as service:
        found = list(service.connection.items("GET", f"{_ROUTE}/{schedule}/runs", most=limit))
    if json:
        for run in found:
            write_json(run)
    elif found:
        rows = [(r["id"], _time(r["started_at"]), r["trigger"], _outcome(r)) for r in found]
        say(*table(("run", "started", "trigger", "outcome"), rows))
    else:
        remark("No runs yet.")


@app.command()
def pause(schedule: _ScheduleId, json: parameters.Json = False) -> None:
    """Stop a schedule from firing."""
    with connect() as service:
        _show(service.connection.request("POST", f"{_ROUTE}/{schedule}/pause"), json)


@app.command()
def resume(schedule: _ScheduleId, json: parameters.Json = False) -> None:
    """Let a paused schedule fire again, from its next time on."""
    with connect() as service:
        _show(service.connection.request("POST", f"{_ROUTE}/{schedule}/resume"), json)


@app.command("run")
def run_now(
    schedule: _ScheduleId, all_files: _AllFiles = False, json: parameters.Json = False
) -> None:
    """Run a schedule now, even a paused one."""
    with connect(prefer_running=True) as service:
        run = service.connection.request(
            "POST", f"{_ROUTE}/{schedule}/run", body={"all_files": True} if all_files else None
        )
    if json:
        write_json(run)
    else:
        say(f"Run {run['id']} {_outcome(run)}")
    if run["state"] == "failed":
        raise typer.Exit(SOME_INPUT_FAILED)


@app.command()
def delete(schedule: _ScheduleId) -> None:
    """Remove a schedule. Its jobs and their results stay."""
    with connect() as service:
        service.connection.request("DELETE", f"{_ROUTE}/{schedule}")
    say(f"Schedule {schedule} deleted.")


def _hint_at_path(service: Service, path: str) -> None:
    from cyclecut.client import ServiceError

    with suppress(ServiceError):  # The schedule is stored, and an earlier release lacks the route.
        found = service.connection.request("POST", f"{_ROUTE}/match", body={"path": path})
        if not found["files"]:
            others = ", ".join(found["others"])
            held = f"files such as {others}" if others else "no file"
            remark(f"No file matches {path} yet. The data folder has {held}.")


def _show(schedule: dict[str, Any], json: bool) -> None:
    if json:
        write_json(schedule)
    elif schedule["paused"]:
        say(f"Schedule {schedule['id']} is paused.")
    else:
        when = _time(schedule["next_run_at"]).astimezone()
        say(f"Schedule {schedule['id']} runs next at {when:%Y-%m-%d %H:%M %Z}.")


def _row(schedule: dict[str, Any]) -> tuple[object, ...]:
    return (
        *(schedule[field] for field in ("id", "name", "cron", "timezone", "path")),
        "paused" if schedule["paused"] else _time(schedule["next_run_at"]),
        schedule["last_run"] and _outcome(schedule["last_run"]),
    )


def _outcome(run: dict[str, Any]) -> str:
    job = run["job"] and f"job {run['job']}, {counted(run['files'], 'file')}"
    warned = run.get("warned") and f"{run['assumed']:,} assumed, {run['warned']:,} with warnings"
    details = "; ".join(filter(None, (job, warned, run["reason"])))
    return f"{run['state']}: {details}" if details else str(run["state"])


_time = datetime.fromisoformat
