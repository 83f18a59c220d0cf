"""`cyclecut schedule`: data sets that are solved as they arrive."""

from datetime import datetime
from typing import Annotated, Any

import typer

from cyclecut.cli import parameters
from cyclecut.cli.display.terminal import counted, remark, say, table, write_json
from cyclecut.cli.errors import SOME_INPUT_FAILED
from cyclecut.cli.service import connect
from cyclecut.formats import ReadOptions
from cyclecut.solver.options import Options
from cyclecut.solver.parameters import MAX_INTEGER, given_values

app = typer.Typer(
    name="schedule", no_args_is_help=True, help="Solve the new files of a folder at set times."
)

_ROUTE = "/v1/schedules"
_RUNS_SHOWN = 20

_ScheduleId = Annotated[
    int, typer.Argument(metavar="SCHEDULE", min=1, max=MAX_INTEGER, help="Its id.")
]


@app.command()
@parameters.with_declared_options
def create(
    path: Annotated[
        str,
        typer.Argument(metavar="PATH", help="A folder, file or glob under CYCLECUT_DATA_DIR."),
    ],
    cron: Annotated[
        str, typer.Option(metavar="EXPRESSION", help="Minute, hour, day, month and weekday.")
    ],
    timezone: Annotated[str, typer.Option(metavar="ZONE", help="Such as Europe/Berlin.")] = "UTC",
    all_files: Annotated[
        bool, typer.Option("--all-files", help="Take every file, not just new and changed ones.")
    ] = False,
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
        if service.is_stand_in:
            remark("It fires while `cyclecut serve` or `cyclecut scheduler` is running.")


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
def run_now(schedule: _ScheduleId, json: parameters.Json = False) -> None:
    """Run a schedule now, even a paused one."""
    with connect(prefer_running=True) as service:
        run = service.connection.request("POST", f"{_ROUTE}/{schedule}/run")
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
    details = "; ".join(filter(None, (job, run["reason"])))
    return f"{run['state']}: {details}" if details else str(run["state"])


_time = datetime.fromisoformat
