"""A job's progress on standard error: a bar on a terminal, else a line now and then."""

from __future__ import annotations

import sys
import time
from typing import TYPE_CHECKING, Self

from .terminal import duration, moment, remark

if TYPE_CHECKING:
    from rich.progress import Progress

    from cyclecut.client import Job
    from cyclecut.storage.queue.jobs import StoredJob

    AnyJob = Job | StoredJob

_LINE_SECONDS = 10
_NOTICE_SECONDS = 8  # A notice waits this long, since a worker that is starting counts as absent.


class JobProgress:
    def __init__(self) -> None:
        self._bar = _bar() if sys.stderr.isatty() else None
        self._last_line = self._notice_since = time.monotonic()
        self._notice: str | None = None
        self._notice_shown = False

    def __enter__(self) -> Self:
        if self._bar is not None:
            self._task = self._bar.add_task("Reading", total=None)
            self._bar.start()
        return self

    def __exit__(self, *exception: object) -> None:
        if self._bar is not None:
            self._bar.stop()

    def show(self, job: AnyJob) -> None:
        now = time.monotonic()
        if self._bar is not None:
            self._bar.update(
                self._task, description=f"Job {job.id}", total=job.total, completed=job.completed
            )
        elif now - self._last_line >= _LINE_SECONDS and not job.finished:
            self._last_line = now
            remark(f"Job {job.id}: {job.completed:,} of {job.total:,} graphs{pace_of(job)}")
        self.notice(job.notice)

    def notice(self, notice: str | None) -> None:
        """Says once why the job is not moving, if that lasts."""
        now = time.monotonic()
        if notice != self._notice:
            self._notice, self._notice_since, self._notice_shown = notice, now, False
        if notice and not self._notice_shown and now - self._notice_since >= _NOTICE_SECONDS:
            self._notice_shown = True
            remark(f"Waiting: {notice}")


def state_of(job: AnyJob) -> str:
    return "paused" if job.paused else job.state


def pace_of(job: AnyJob) -> str:
    """What is known of its start, its rate and the time left, to end a line with."""
    parts = []
    if job.started_at is not None:
        parts.append(f"started {moment(job.started_at)}")
    if job.rate is not None:
        parts.append(f"{job.rate:,.0f} a second" if job.rate >= 10 else f"{job.rate:.2g} a second")
    if job.seconds_left is not None:
        parts.append(f"about {duration(job.seconds_left)} left")
    return f"; {', '.join(parts)}" if parts else ""


def _bar() -> Progress:
    from rich import progress
    from rich.console import Console

    return progress.Progress(
        "{task.description}",
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeElapsedColumn(),
        progress.TimeRemainingColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
        refresh_per_second=5,
    )
