"""The Celery task, and the Celery worker that runs it in one of the pool's processes."""

from __future__ import annotations

import functools
import os
import signal

from celery.worker import state

from cyclecut.storage.database import Database
from cyclecut.storage.errors import DatabaseUnavailable
from cyclecut.storage.queue.workers import owner_name

from .celery_app import TASK_NAME, make_app
from .logs import configure_logging
from .processes.drain import drain
from .settings import Settings
from .turns import take_turns

HURRY_SIGNAL = signal.SIGUSR1  # SIGTERM with no time left to the running graph


def consume(settings: Settings, database_id: str, worker: str) -> None:
    """Run tasks until SIGTERM."""

    def stop(number: int, _: object) -> None:
        drain.request(0 if number == HURRY_SIGNAL else settings.drain_seconds)
        state.should_stop = 0  # the exit status; Celery's loop looks at it

    signal.signal(signal.SIGTERM, stop)
    signal.signal(HURRY_SIGNAL, stop)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the main process counts and passes on Ctrl-C
    configure_logging(settings)  # a process that was spawned has inherited nothing
    app = make_app(settings, database_id)
    open_database = functools.cache(lambda: Database(settings.database))

    @app.task(name=TASK_NAME)
    def solve_chunks() -> None:
        try:
            database = open_database()
        except DatabaseUnavailable:
            return  # the sweeper reports the outage, and publishes again after it
        take_turns(database, settings, owner_name(worker, os.getpid()))

    app.WorkController(without_gossip=True, without_heartbeat=True, without_mingle=True).start()
