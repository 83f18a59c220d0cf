"""Turns schedules that are due into jobs. Any number of schedulers may share a database."""

import logging
import os
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, suppress
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from threading import BoundedSemaphore, Event, Thread

from sqlalchemy import Connection

from cyclecut.formats import Record, runs_in_paths
from cyclecut.formats import Run as RecordRun
from cyclecut.storage.database import Database
from cyclecut.storage.errors import Conflict, DatabaseUnavailable, NotFound
from cyclecut.storage.queue.jobs import JobRequest
from cyclecut.storage.schedules import runs as schedule_runs
from cyclecut.storage.schedules.definitions import Schedule, due_schedules, get_schedule
from cyclecut.storage.schedules.files import (
    known_files,
    present_files,
    remember_files,
    replace_sources,
)
from cyclecut.storage.schedules.runs import Run, RunClaim
from cyclecut.worker.processes.helper import Helper, HelperDied
from cyclecut.worker.processes.repeating import repeating
from cyclecut.worker.settings import Settings
from cyclecut.worker.submission import submit

from .files import File, Selection, select_files
from .times import InvalidSchedule, next_fire_time

_TICK_SECONDS = 1.0
# Each reader is a process with connections of its own, and many schedules can be due at once.
_readers = BoundedSemaphore(4)

log = logging.getLogger(__name__)


def _now() -> datetime:
    return datetime.now(UTC)


class _ChangedWhileRead(Exception):
    def __init__(self, file: File) -> None:
        self.file = file


class Scheduler:
    def __init__(
        self,
        settings: Settings,
        database: Database,
        clock: Callable[[], datetime] = _now,
        sleep: Callable[[float], object] = time.sleep,
    ) -> None:
        self._settings = settings
        self._database = database
        self._clock = clock
        self._sleep = sleep

    def run_until(self, stop: Event) -> None:
        """A run that is still reading at the end is taken over by the next scheduler."""
        while not stop.is_set():
            try:
                # Each run gets a process, so that a large folder holds up neither the other
                # schedules nor an API in this process.
                for claim in self.claim_due_runs():
                    Thread(target=self._carry_out_in_helper, args=[claim], daemon=True).start()
            except DatabaseUnavailable as error:
                log.warning("the scheduler waits: %s", error)
            except Exception:
                log.exception("the scheduler could not look for due runs")
            stop.wait(_TICK_SECONDS)

    def claim_due_runs(self) -> Iterator[RunClaim]:
        now, lease = self._clock(), self._settings.lease_seconds
        yield from schedule_runs.reclaim_abandoned_runs(self._database, lease)
        for schedule in due_schedules(self._database, now):
            try:
                following = next_fire_time(schedule.cron, schedule.timezone, now)
                run = schedule_runs.start_due_run(
                    self._database, schedule.id, now, following, lease
                )
            except (InvalidSchedule, NotFound) as error:
                log.warning("schedule passed over: %s", error, extra={"schedule": schedule.id})
                continue
            if run is not None and run.state == "reading":
                yield RunClaim(schedule.id, run.id, 1)
            elif run is not None:
                _log_end(run)

    def run_now(self, schedule_id: int, all_files: bool = False) -> Run:
        """Runs a schedule, paused or not, and leaves the time of its next run as it is."""
        lease = self._settings.lease_seconds
        run = schedule_runs.start_manual_run(self._database, schedule_id, self._clock(), lease)
        if run.state == "reading":
            self.carry_out(RunClaim(schedule_id, run.id, 1), all_files)
        return schedule_runs.get_run(self._database, run.id)

    def carry_out(self, claim: RunClaim, all_files: bool = False) -> None:
        details = {"schedule": claim.schedule, "run": claim.run}
        try:
            with self._renewing(claim):
                schedule = get_schedule(self._database, claim.schedule)
                self._read(claim, schedule, all_files or schedule.all_files)
            _log_end(schedule_runs.get_run(self._database, claim.run))
        except (DatabaseUnavailable, Conflict, NotFound) as error:
            # Either the run is tried again when its lease ends, or it is no longer this reader's.
            log.warning("schedule run dropped: %s", error, extra=details)
        except Exception as error:
            log.exception("schedule run failed", extra=details)
            with suppress(DatabaseUnavailable, Conflict, NotFound):
                self._fail(claim, str(error) or type(error).__name__)

    def _carry_out_in_helper(self, claim: RunClaim) -> None:
        try:
            # The lease must also last while the run waits for its process.
            with self._renewing(claim), _readers:
                Helper(self._settings, partial(self.carry_out, claim), __name__).run()
        except (HelperDied, DatabaseUnavailable) as error:
            details = {"schedule": claim.schedule, "run": claim.run}
            log.warning("schedule run dropped: %s", error, extra=details)

    def _renewing(self, claim: RunClaim) -> AbstractContextManager[None]:
        lease = self._settings.lease_seconds
        return repeating(lambda: schedule_runs.renew_lease(self._database, claim, lease), lease / 3)

    def _read(self, claim: RunClaim, schedule: Schedule, all_files: bool) -> None:
        data_dir = self._settings.data_dir
        if data_dir is None or not data_dir.is_dir():
            return self._fail(claim, "the scheduler's CYCLECUT_DATA_DIR is not set to a folder")
        root = Path(os.path.realpath(data_dir))
        selection = self._select(schedule, root, all_files)
        while selection.taken and not _lacks_a_part(schedule, selection):
            try:
                return self._submit(claim, schedule, root, selection)
            except _ChangedWhileRead as change:
                selection.leave(change.file)
        nothing = "no new or changed file" if selection.unchanged else "no file matches the path"
        reason = "; ".join(selection.remarks()) or nothing
        with self._database.write() as connection:
            schedule_runs.end_run(connection, claim, "skipped", reason)
            if not _lacks_a_part(schedule, selection):
                listed = selection.listed.values()
                remember_files(connection, schedule.id, schedule.path, selection.versions, listed)
        return None

    def _select(self, schedule: Schedule, root: Path, all_files: bool) -> Selection:
        """A union needs all its parts again if one of them has come, changed or gone."""
        known = {} if all_files else known_files(self._database, schedule.id)
        selection = select_files(root, schedule.path, known, self._settle)
        if schedule.union and selection.unchanged:
            before = present_files(self._database, schedule.id)
            if selection.taken or before != set(selection.listed.values()):
                return select_files(root, schedule.path, {}, self._settle)
        return selection

    def _submit(
        self, claim: RunClaim, schedule: Schedule, root: Path, selection: Selection
    ) -> None:
        graphs: Counter[str] = Counter()  # This counts those of each source.

        def noted(record: Record | RecordRun) -> Record | RecordRun:
            graphs[record.source] += record.graphs
            return record

        def paths() -> Iterator[Path]:
            for file in selection.taken:
                yield file.path  # The next is asked for once this one has been read.
                if not file.is_unchanged():
                    raise _ChangedWhileRead(file)

        # This runs in the job's own transaction, so a file counts as taken exactly if its job
        # exists.
        def end_run(connection: Connection, job_id: int) -> None:
            reason = "; ".join(selection.remarks()) or None
            files = len(selection.taken)
            schedule_runs.end_run(connection, claim, "submitted", reason, job_id, files)
            listed = selection.listed.values()
            remember_files(connection, schedule.id, schedule.path, selection.versions, listed)
            sources = selection.by_file(list(graphs), schedule.union)
            replace_sources(connection, schedule.id, job_id, sources, graphs)

        name = schedule.name or f"schedule {schedule.id}"
        reading = schedule.reading
        request = JobRequest(
            schedule.options, name, schedule.tags, schedule.priority, None, reading
        )
        submit(self._database, map(noted, runs_in_paths(paths(), reading, root)), request, end_run)

    def _settle(self, last_write: float) -> None:
        age = max(0.0, self._clock().timestamp() - last_write)
        if age < self._settings.settle_seconds:
            self._sleep(self._settings.settle_seconds - age)

    def _fail(self, claim: RunClaim, reason: str) -> None:
        with self._database.write() as connection:
            schedule_runs.end_run(connection, claim, "failed", reason)


def _lacks_a_part(schedule: Schedule, selection: Selection) -> bool:
    """The other parts would pass for the whole graph."""
    return schedule.union and bool(selection.unfinished or selection.unreadable)


def _log_end(run: Run) -> None:
    details = {"schedule": run.schedule, "run": run.id, "job": run.job, "reason": run.reason}
    log.info("schedule run %s", run.state, extra=details)
