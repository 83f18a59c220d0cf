"""`cyclecut serve`: the whole service in one command."""

import os
from contextlib import ExitStack, suppress
from typing import Annotated

import typer

from cyclecut.cli import parameters
from cyclecut.cli.display.terminal import say
from cyclecut.cli.environment import check_data_folder, load_settings
from cyclecut.cli.errors import Interrupted, WrongUse
from cyclecut.worker.urls import is_loopback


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
    settings = load_settings()
    if settings.token is None and not is_loopback(host):
        raise WrongUse(
            f"{host!r} is not a loopback address, so others could reach the service: "
            "set CYCLECUT_TOKEN to a long random text, or leave --host out"
        )
    check_data_folder(settings)
    with suppress(Interrupted), ExitStack() as running:
        from cyclecut.api.http.lanes import HELPERS_MODULE
        from cyclecut.cli.local.http_server import http_server, listen, url_of
        from cyclecut.cli.local.lock_files import LockFiles
        from cyclecut.cli.local.stack import REVIVE_SECONDS, Stack
        from cyclecut.storage.database import Database
        from cyclecut.worker.logs import configure_logging
        from cyclecut.worker.processes import helper
        from cyclecut.worker.processes.repeating import in_background, repeating
        from cyclecut.worker.schedules.scheduler import Scheduler

        configure_logging(settings)
        listener = running.enter_context(listen("127.0.0.1" if host == "localhost" else host, port))
        database = running.enter_context(Database(settings.database))
        stack = running.enter_context(Stack(settings, workers))
        running.enter_context(repeating(stack.revive, REVIVE_SECONDS))
        if scheduler:
            running.enter_context(in_background(Scheduler(settings, database).run_until, timeout=0))
        helper.preload(HELPERS_MODULE)
        server = http_server(stack.settings, database)
        lock_files = running.enter_context(LockFiles(settings, "serve"))
        for killed in lock_files.adopt_abandoned():
            lock_files.remove(killed)
        lock_files.hold(os.getpid(), url_of(listener))
        running.callback(lock_files.remove, os.getpid())
        say(f"Serving on {url_of(listener)} (API docs at /docs). Ctrl-C stops.")
        server.run([listener])
