"""Every worker's background duties: publish for free chunks, take back lost ones, clear up."""

from __future__ import annotations

import logging
import math
import os
import threading
import time
from contextlib import suppress

from celery import Celery

from ..storage.chunks import count_free_chunks
from ..storage.database import Database
from ..storage.errors import DatabaseUnavailable
from ..storage.recovery import end_stalled_transactions, give_up, list_leases, take_back_expired
from ..storage.removal import hide_expired_jobs, purge_deleted_jobs
from ..storage.workers import owner_pid, record_heartbeat, sign_off
from .publisher import Publisher
from .settings import Settings

_HEARTBEATS_PER_LEASE = 5
_LEASES_PER_SILENT_UPLOAD = 4
_PURGE_SHARE = 0.3  # of the time, at most
_SECONDS_PER_DAY = 86_400

log = logging.getLogger(__name__)


class Sweeper:
    """A thread of the worker's main process. Any number of sweepers may share a database."""

    def __init__(
        self, database: Database, settings: Settings, app: Celery, worker: str, processes: int
    ) -> None:
        self._database = database
        self._settings = settings
        self._publisher = Publisher(app)
        self._worker = worker
        self._processes = processes
        self._busy = threading.Lock()
        self._ended = threading.Event()
        self._thread = threading.Thread(target=self._run, name="sweeper", daemon=True)
        self._trouble: str | None = None
        self._next_heartbeat = self._next_tidy = self._lenient_until = -math.inf
        self._last_tidy = time.time()
        self._said_reachable = True

    def start(self) -> None:
        os.register_at_fork(
            before=self._before_fork,
            after_in_parent=self._busy.release,
            after_in_child=self._busy.release,
        )
        self._thread.start()

    def stop(self) -> None:
        self._ended.set()
        self._thread.join()
        self._publisher.close()
        with suppress(DatabaseUnavailable):  # then the heartbeat lapses by itself
            sign_off(self._database, self._worker)

    def _before_fork(self) -> None:
        """A database connection must not cross a fork: SQLite would lose track of its locks."""
        self._busy.acquire()
        self._database.close()

    def _run(self) -> None:
        while True:
            with self._busy:
                self._sweep_or_report()
            if self._ended.wait(self._settings.sweep_seconds):
                return

    def _sweep_or_report(self) -> None:
        try:
            self._sweep()
        except Exception as error:
            if str(error) != self._trouble:
                unexpected = not isinstance(error, DatabaseUnavailable)
                log.warning("waiting: %s", error, exc_info=unexpected)
            self._trouble = str(error)

    def _sweep(self) -> None:
        if free := count_free_chunks(self._database, at_most=self._processes):
            self._publisher.top_up(free)
        if time.monotonic() >= self._next_tidy:
            self._next_tidy = time.monotonic() + self._settings.renewal_seconds
            self._tidy()
            if self._trouble is not None:
                log.info("the database is back")
                self._trouble = None
        self._take_back_from_dead_processes()

    def _tidy(self) -> None:
        settings = self._settings
        if end_stalled_transactions(self._database, settings.lease_seconds):
            log.warning("ended the transaction of a process that stopped answering")
        self._beat()
        # After an outage or a suspend, the others have had no chance to show that they are alive.
        if time.time() - self._last_tidy > settings.lease_seconds / 2:
            self._lenient_until = time.monotonic() + 3 * settings.renewal_seconds
        self._last_tidy = time.time()
        if time.monotonic() >= self._lenient_until:
            self._expire()
        purge_deleted_jobs(self._database, _PURGE_SHARE * settings.renewal_seconds)

    def _beat(self) -> None:
        due = time.monotonic() >= self._next_heartbeat
        if due or not self._publisher.reachable:
            self._publisher.top_up(0)
        reachable, lease = self._publisher.reachable, self._settings.lease_seconds
        if due or reachable != self._said_reachable:
            record_heartbeat(self._database, self._worker, self._processes, reachable, lease)
            self._said_reachable = reachable
            self._next_heartbeat = time.monotonic() + lease / _HEARTBEATS_PER_LEASE

    def _expire(self) -> None:
        for lease in list_leases(self._database):
            if lease.expired and take_back_expired(self._database, lease):
                extra = {"job": lease.job_id, "chunk": lease.chunk_id, "owner": lease.owner}
                log.warning("chunk taken back: its lease ran out", extra=extra)
        days = self._settings.retention_days
        for job_id in hide_expired_jobs(
            self._database,
            _LEASES_PER_SILENT_UPLOAD * self._settings.lease_seconds,
            None if days is None else days * _SECONDS_PER_DAY,
        ):
            log.info("job removed: past retention, or its upload died", extra={"job": job_id})

    def _take_back_from_dead_processes(self) -> None:
        """This worker knows its own dead without waiting for their leases."""
        for lease in list_leases(self._database):
            pid = owner_pid(lease.owner, self._worker)
            if pid is not None and not _is_running(pid):
                cause = "the worker process died on this graph, perhaps out of memory"
                if give_up(self._database, lease.chunk_id, lease.attempt, cause):
                    extra = {"job": lease.job_id, "chunk": lease.chunk_id, "owner": lease.owner}
                    log.warning("chunk taken back: its process died", extra=extra)


def _is_running(pid: int) -> bool:
    try:
        os.kill(pid, 0)
    except OSError:
        return False
    return True
