"""A worker: Celery's main process with its pool, and a sweeper beside it."""

from __future__ import annotations

import gc
import logging
import os
import signal
import threading
from contextlib import suppress
from typing import Any

import billiard.util
from celery.worker import state

from ..storage.database import Database
from ..storage.workers import new_worker_id
from . import tasks  # noqa: F401  (imported once, before the pool forks)
from .celery_app import make_app
from .drain import DRAIN_SIGNAL
from .logs import configure_logging
from .settings import Settings
from .sweeper import Sweeper

_SHUTDOWN_SECONDS = 15.0  # beyond the drain, for a broker or a database that does not answer

log = logging.getLogger(__name__)


def run_worker(settings: Settings, processes: int) -> None:
    """Work until SIGTERM or SIGINT, then drain. Call it in the main thread, with no database open.

    Raises `StorageError` if the database cannot be opened. Later outages are waited out.
    """
    billiard.util.get_logger().propagate = True  # or the pool's reports would not be JSON
    configure_logging(settings)
    # Another project's CELERY_BROKER_URL would win over ours.
    for name in [name for name in os.environ if name.startswith("CELERY_")]:
        del os.environ[name]
    os.environ.update(settings.environment())  # where the pool's processes read them
    with Database(settings.database) as database:
        worker = new_worker_id()
        app = make_app(settings, database.id)
        app.conf.cyclecut_worker = worker
        controller = app.WorkController(
            concurrency=processes,
            without_gossip=True,
            without_heartbeat=True,
            without_mingle=True,
        )
        _drain_on_signals(controller, settings)
        gc.freeze()  # or each process would copy the modules' memory by scanning it
        sweeper = Sweeper(database, settings, app, worker, processes)
        sweeper.start()
        log.info("worker started", extra={"worker": worker, "processes": processes})
        try:
            controller.start()
        finally:
            sweeper.stop()
    if controller.exitcode:
        raise SystemExit(controller.exitcode)
    log.info("worker stopped", extra={"worker": worker})


def _drain_on_signals(controller: Any, settings: Settings) -> None:
    main_pid = os.getpid()
    watchdog = threading.Timer(settings.drain_seconds + _SHUTDOWN_SECONDS, os._exit, [1])
    watchdog.daemon = True

    def shut_down(*_: object) -> None:
        if os.getpid() != main_pid:  # a pool process that has not set its own handlers yet
            return
        if state.should_stop is None:
            state.should_stop = 0  # the exit status; Celery's loop looks at it
            watchdog.start()
        with suppress(AttributeError):  # there is no pool yet, or none any more
            for pid in controller.pool.info["processes"]:
                with suppress(ProcessLookupError):
                    os.kill(pid, DRAIN_SIGNAL)

    signal.signal(signal.SIGTERM, shut_down)
    signal.signal(signal.SIGINT, shut_down)
