"""Runs jobs to their end on the embedded stack, with no API in between."""

import time
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from dataclasses import replace
from itertools import chain
from typing import Self

from cyclecut.api.stored.certificates import Proofs
from cyclecut.cli.display.progress import JobProgress
from cyclecut.cli.display.summary import summarise, went_well
from cyclecut.cli.display.terminal import remark
from cyclecut.cli.errors import CommandError, Interrupted
from cyclecut.cli.gate import Gate
from cyclecut.cli.inputs import NO_GRAPH
from cyclecut.cli.output.outputs import Outputs
from cyclecut.formats import Record, Run
from cyclecut.output.totals import Totals
from cyclecut.solver.model.result import Result
from cyclecut.solver.solving import warn_if_uncompiled
from cyclecut.storage.cursors import Sort
from cyclecut.storage.database import Database
from cyclecut.storage.errors import DatabaseUnavailable, NotFound
from cyclecut.storage.models import ACTIVE_STATES, MAX_JOB_ID
from cyclecut.storage.queue.jobs import JobRequest, StoredJob, get_job, list_jobs
from cyclecut.storage.results.filters import ResultFilter
from cyclecut.storage.results.queries import page_of_results
from cyclecut.worker.logs import configure_logging
from cyclecut.worker.submission import submit

from .local_results import LocalResults
from .lock_files import LockFiles
from .stack import Stack

_POLL_SECONDS = 0.05
_STALL_SECONDS = 60
_FULL_DISK_SECONDS = 3


class LocalJobs(ExitStack):
    """Each job has a lock file, by which the next run finds it if this one is cut short."""

    def __init__(self, stack: Stack, outputs: Outputs, *, largest: bool) -> None:
        super().__init__()
        self._stack = stack
        self._outputs = outputs
        self._largest = largest
        self._notice: str | None = None  # This says what the files lack.

    def __enter__(self) -> Self:
        settings = self._stack.settings
        warn_if_uncompiled()  # The workers warn too, but below the log level that `run` shows.
        configure_logging(settings)
        self._database = self.enter_context(Database(settings.database))
        self._lock_files = self.enter_context(LockFiles(settings, "run"))
        return self

    def run(
        self,
        records: Iterator[Record | Run],
        request: JobRequest,
        started: float,
        gate: Gate | None,
    ) -> bool:
        """Whether the new job went well. The jobs of earlier runs have no say in that."""
        abandoned = self._lock_files.adopt_abandoned()
        with JobProgress() as progress:
            first = next(records, None)
            if first is None:
                raise CommandError(NO_GRAPH)
            job = submit(
                self._database,
                chain([first], records),
                request,
                lambda _, job_id: self._lock_files.hold(job_id),
            )
            self._stack.job_filter.set([job.id])
            job = self._finish(job.id, progress)
        self._report(job, time.monotonic() - started)
        all_written = self._outputs.finish(self._notice)
        self._stack.job_filter.set(abandoned)
        for job_id in abandoned:
            if job_id != job.id:
                self._finish_abandoned(job_id)
        if not (went_well(job) and all_written):
            return False
        if gate is not None:
            gate.enforce(gate.stored_reasons(self._first_results, ResultFilter(job=job.id)))
        return True

    def resume(self) -> bool:
        unfinished = {
            job.id
            for state in ACTIVE_STATES
            for job in list_jobs(self._database, state=state, limit=MAX_JOB_ID)
            if not _skip_if_paused(job)
        }
        self._stack.job_filter.set(unfinished)
        if not unfinished:
            remark("No job is unfinished.")
        all_well = True
        for job_id in sorted(unfinished):
            with JobProgress() as progress:
                job = self._finish(job_id, progress)
            self._report(job, None)
            all_well &= went_well(job)
        return self._outputs.finish(self._notice) and all_well

    def _finish_abandoned(self, job_id: int) -> None:
        with suppress(NotFound):
            job = get_job(self._database, job_id)
            if not job.finished and not _skip_if_paused(job):
                remark("", f"Finishing job {job_id}, which an earlier run left unfinished.")
                with JobProgress() as progress:
                    job = self._finish(job_id, progress)
                remark(f"Job {job_id} {job.state}. Results: cyclecut results {job_id}")
        self._lock_files.remove(job_id)

    def _finish(self, job_id: int, progress: JobProgress) -> StoredJob:
        try:
            job = self._wait(job_id, progress)
        except (Interrupted, CommandError):
            remark(
                f"Job {job_id} is unfinished; its results so far are stored.",
                f"`cyclecut run --resume` or the next run finishes it; "
                f"`cyclecut cancel {job_id}` drops the rest.",
            )
            raise
        self._lock_files.remove(job_id)
        return job

    def _wait(self, job_id: int, progress: JobProgress) -> StoredJob:
        last_progress, completed = time.monotonic(), 0
        while True:
            try:
                job = get_job(self._database, job_id)
                progress.show(job)
                if job.finished:
                    return job
                obstacle = job.notice if job.completed == completed and not job.paused else None
                completed = job.completed
            except DatabaseUnavailable as error:
                obstacle = str(error)
                progress.notice(obstacle)
            stalled = time.monotonic() - last_progress
            if obstacle is None:
                last_progress = time.monotonic()
            elif stalled > _FULL_DISK_SECONDS and self._database.disk_is_full():
                raise CommandError("the database's disk is full; free some space")
            elif stalled > _STALL_SECONDS:
                raise CommandError(f"nothing has moved for {_STALL_SECONDS} s: {obstacle}")
            self._stack.revive()
            time.sleep(_POLL_SECONDS)

    def _first_results(self, where: ResultFilter, limit: int, sort: Sort = "input") -> list[Result]:
        page = page_of_results(self._database, where, sort, limit=limit)
        return [item.result for item in page.items]

    def _report(self, job: StoredJob, seconds: float | None) -> None:
        where = ResultFilter(job=job.id)

        def fetch(wanted: ResultFilter, sort: Sort, limit: int) -> list[Result]:
            return self._first_results(replace(wanted, job=job.id), limit, sort)

        proofs = Proofs(memory_limit=self._stack.settings.max_memory_limit)
        stored = LocalResults(self._database, proofs if self._outputs.needs_certificates else None)
        chosen = replace(where, largest=self._largest)
        if self._outputs.sinks:
            stored.write(self._outputs, chosen)
            self._notice = " ".join(filter(None, (self._notice, stored.notice))) or None
        largest = Totals.of_statistics(stored.statistics(chosen)) if self._largest else None
        self._outputs.tell(*summarise(job, stored.statistics(where), fetch, seconds, largest))


def _skip_if_paused(job: StoredJob) -> bool:
    if job.paused:
        remark(f"Job {job.id} is passed over: {job.notice}.")
    return job.paused
