"""`cyclecut worker` and `cyclecut workers`: one more worker, and those that there are."""

import time
from contextlib import suppress
from typing import TYPE_CHECKING, Annotated, Any

import typer

from cyclecut.cli import parameters
from cyclecut.cli.display.terminal import remark, say, write_json
from cyclecut.cli.environment import load_settings
from cyclecut.cli.errors import CommandError, Interrupted
from cyclecut.cli.service import connect
from cyclecut.output.text import table

if TYPE_CHECKING:
    from cyclecut.worker.settings import Settings


def worker(
    workers: parameters.Workers = None,
    check: Annotated[
        bool, typer.Option("--check", help="Only test that this host has a live worker.")
    ] = False,
) -> None:
    """Run one more worker.

    It can be on any machine that reaches the broker and the database.
    """
    settings = load_settings()
    if check:
        _check_worker(settings)
    elif settings.broker_url is None or settings.webhook_url is not None:
        _work_in_a_stack(settings, workers)
    else:
        with suppress(Interrupted):
            from cyclecut.worker.main import run_worker
            from cyclecut.worker.processes.cores import usable_cores

            run_worker(settings, workers or usable_cores())


def workers(json: parameters.Json = False) -> None:
    """List the workers that are alive."""
    with connect() as service:
        found = service.connection.request("GET", "/v1/workers")["items"]
    if json:
        for each in found:
            write_json(each)
    elif found:
        say(*table(("worker", "processes", "busy", "jobs", "broker"), map(_row, found)))
    else:
        remark("No worker is running.")


def _row(worker: dict[str, Any]) -> tuple[object, ...]:
    jobs = ",".join(map(str, worker["jobs"])) or None
    broker = "reached" if worker["reaches_broker"] else "out of reach"
    return (worker["id"], worker["processes"], worker["busy"], jobs, broker)


def _check_worker(settings: "Settings") -> None:
    import socket

    from cyclecut.storage.database import Database
    from cyclecut.storage.queue.workers import live_workers
    from cyclecut.worker.broker import broker_fault

    with Database(settings.database) as database:
        if not live_workers(database, socket.gethostname()):
            raise CommandError("no worker is running on this host")
    if settings.broker_url is not None and (fault := broker_fault(settings)):
        raise CommandError(fault)


def _work_in_a_stack(settings: "Settings", processes: int | None) -> None:
    """A worker's main process forks, so it must have no broker or sender of notices to tend."""
    with suppress(Interrupted):
        from cyclecut.cli.local.stack import REVIVE_SECONDS, Stack
        from cyclecut.storage.database import Database
        from cyclecut.worker.logs import configure_logging

        configure_logging(settings)
        # A wrong URL must end the command, and not only its child.
        Database(settings.database).close()
        with Stack(settings, processes) as stack:
            while True:
                time.sleep(REVIVE_SECONDS)
                stack.revive()
