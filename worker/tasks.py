"""The Celery task, which runs in the pool's processes."""

from __future__ import annotations

import functools
import os
import signal
from typing import Any

from celery import shared_task, signals

from ..storage.database import Database
from ..storage.errors import DatabaseUnavailable
from ..storage.workers import owner_name
from .celery_app import TASK_NAME
from .drain import drain
from .logs import configure_logging
from .settings import Settings
from .turns import take_turns


@signals.setup_logging.connect
def _keep_our_logging(**_: object) -> None:
    """Celery leaves logging alone if this signal has a receiver."""


@signals.worker_process_init.connect
def _prepare_process(**_: object) -> None:
    settings = Settings()
    configure_logging(settings)  # where processes are spawned, they inherit nothing
    drain.listen(settings.drain_seconds)


@signals.worker_process_shutdown.connect
def _exit_at_once(exitcode: int, **_: object) -> None:
    if drain.requested:  # billiard would sleep for a second first
        os._exit(exitcode)


@functools.cache
def _resources() -> tuple[Settings, Database]:
    settings = Settings()
    return settings, Database(settings.database)


@shared_task(name=TASK_NAME, bind=True)
def solve_chunks(task: Any) -> None:
    try:
        settings, database = _resources()
    except DatabaseUnavailable:
        return  # the sweeper reports the outage, and publishes again after it
    owner = owner_name(task.app.conf.cyclecut_worker, os.getpid())
    # A service manager signals the whole group; the main process then asks this one to drain.
    previous = signal.signal(signal.SIGTERM, signal.SIG_IGN)
    try:
        take_turns(database, settings, owner)
    finally:
        signal.signal(signal.SIGTERM, previous)
