"""The commands that run until they are stopped: `serve`, `worker` and `scheduler`."""

import os
import socket
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from datetime import UTC, datetime, timedelta
from typing import TYPE_CHECKING, Annotated

import typer

from cyclecut.cli import parameters
from cyclecut.cli.display.terminal import say
from cyclecut.cli.environment import load_settings
from cyclecut.cli.errors import CommandError, Interrupted, WrongUse

if TYPE_CHECKING:
    from cyclecut.worker.settings import Settings

_REVIVE_SECONDS = 0.5
_OVERDUE = timedelta(minutes=1)


def serve(
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")] = 8000,
    host: Annotated[
        str, typer.Option(help="The address to listen on. Beyond loopback, set CYCLECUT_TOKEN.")
    ] = "127.0.0.1",
    workers: Annotated[
        int | None,
        typer.Option(
            min=0,
            max=parameters.MAX_PROCESSES,
            metavar="N",
            help="Worker processes; 0 for none. By default one for each core.",
        ),
    ] = None,
    scheduler: Annotated[bool, typer.Option(help="Whether to fire schedules.")] = True,
) -> None:
    """Run the API, the web page, the scheduler and workers."""
    from cyclecut.client.connection import is_loopback

    settings = load_settings()
    if settings.token is None and not is_loopback(host):
        raise WrongUse(
            f"{host!r} is not a loopback address, so others could reach the service: "
            "set CYCLECUT_TOKEN to a long random text, or leave --host out"
        )
    _check_data_folder(settings)
    with suppress(Interrupted), ExitStack() as running:
        from cyclecut.cli.local.http_server import http_server, listen, url_of
        from cyclecut.cli.local.markers import Markers
        from cyclecut.cli.local.stack import Stack
        from cyclecut.storage.database import Database
        from cyclecut.worker.logs import configure_logging
        from cyclecut.worker.repeating import repeating
        from cyclecut.worker.schedules.scheduler import Scheduler

        configure_logging(settings)
        listener = running.enter_context(listen("127.0.0.1" if host == "localhost" else host, port))
        database = running.enter_context(Database(settings.database))
        stack = running.enter_context(Stack(settings, workers))
        running.enter_context(repeating(stack.revive, _REVIVE_SECONDS))
        if scheduler:
            running.enter_context(_in_background(Scheduler(settings, database).run_until))
        server = http_server(stack.settings, database)
        markers = running.enter_context(Markers(settings, "serve"))
        for killed in markers.adopt_abandoned():
            markers.remove(killed)
        markers.hold(os.getpid(), url_of(listener))
        running.callback(markers.remove, os.getpid())
        say(f"Serving on {url_of(listener)} (API docs at /docs). Ctrl-C stops.")
        server.run([listener])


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
    elif settings.broker_url is None:
        _work_with_own_broker(settings, workers)
    else:
        with suppress(Interrupted):
            from cyclecut.worker.main import run_worker
            from cyclecut.worker.processes.launch import default_processes

            run_worker(settings, workers or default_processes())


def scheduler(
    check: Annotated[
        bool, typer.Option("--check", help="Only test that no schedule is overdue.")
    ] = False,
) -> None:
    """Run the scheduler alone. Several may run at once."""
    from cyclecut.storage.database import Database
    from cyclecut.storage.schedules.definitions import due_schedules
    from cyclecut.worker.logs import configure_logging
    from cyclecut.worker.schedules.scheduler import Scheduler

    settings = load_settings()
    if settings.data_dir is None:
        raise WrongUse("set CYCLECUT_DATA_DIR to the folder that schedules may read")
    _check_data_folder(settings)
    with Database(settings.database) as database:
        if not check:
            configure_logging(settings)
            with suppress(Interrupted):
                Scheduler(settings, database).run_until(threading.Event())
        elif overdue := due_schedules(database, datetime.now(UTC) - _OVERDUE):
            raise CommandError(f"schedule {overdue[0].id} is overdue: no scheduler is running")


def _check_data_folder(settings: "Settings") -> None:
    if settings.data_dir is not None and not os.path.isdir(settings.data_dir):
        raise WrongUse(f"CYCLECUT_DATA_DIR: {settings.data_dir} is not a folder")


def _check_worker(settings: "Settings") -> None:
    from cyclecut.storage.database import Database
    from cyclecut.storage.queue.workers import live_workers
    from cyclecut.worker.broker import broker_is_up

    with Database(settings.database) as database:
        if not live_workers(database, socket.gethostname()):
            raise CommandError("no worker is running on this host")
    if settings.broker_url is not None and not broker_is_up(settings):
        raise CommandError("the broker is down")


def _work_with_own_broker(settings: "Settings", processes: int | None) -> None:
    with suppress(Interrupted):
        from cyclecut.cli.local.stack import Stack
        from cyclecut.storage.database import Database
        from cyclecut.worker.logs import configure_logging

        configure_logging(settings)
        Database(settings.database).close()  # a wrong URL ends the command, not just its child
        with Stack(settings, processes) as stack:
            while True:
                time.sleep(_REVIVE_SECONDS)
                stack.revive()


@contextmanager
def _in_background(run_until: Callable[[threading.Event], None]) -> Iterator[None]:
    stop = threading.Event()
    threading.Thread(target=run_until, args=[stop], daemon=True).start()
    try:
        yield
    finally:
        stop.set()
