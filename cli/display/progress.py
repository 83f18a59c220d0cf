"""Progress on standard error: live on a terminal, else a line now and then."""

from __future__ import annotations

import sys
import time
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Self

from cyclecut.output.statuses import SET_NAMES
from cyclecut.output.text import duration, inert, moment
from cyclecut.output.titles import graph_title

from .terminal import draw_status, remark

if TYPE_CHECKING:
    from rich.progress import Progress as Bar

    from cyclecut.client import Job
    from cyclecut.solver.progress import Progress, RunningGraph
    from cyclecut.storage.queue.jobs import StoredJob

    from .verdicts import Verdict

    AnyJob = Job | StoredJob

_LINE_SECONDS = 10
_REDRAW_SECONDS = 0.5
_NOTICE_SECONDS = 8  # A notice waits this long, since a worker that is starting counts as absent.
_GRAPHS_SHOWN = 8


class JobProgress:
    def __init__(self) -> None:
        self._lines: list[str] = []
        self._bar = _bar(self._lines) if sys.stderr.isatty() else None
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
            self._lines[:] = running_lines(job.running, job.options.arcs)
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


class SolveProgress:
    """The slow graphs that `solve` is working on. It is for a terminal only."""

    def __init__(self, arcs: bool) -> None:
        self._arcs = arcs
        self._running: dict[int, Progress] = {}

    def show(self, position: int, progress: Progress | None) -> None:
        if progress is None:
            del self._running[position]
        else:
            self._running[position] = progress
        draw_status(*running_lines([it for _, it in sorted(self._running.items())], self._arcs))


class CheckProgress:
    """Which result `verify` has reached, and how much of its proof. A quick run shows nothing."""

    def __init__(self) -> None:
        self._on_terminal = sys.stderr.isatty()
        self._pause = _REDRAW_SECONDS if self._on_terminal else _LINE_SECONDS
        self._due = time.monotonic() + self._pause
        self.checked = 0

    def advance(self, verdict: Verdict) -> None:
        self.show((0, verdict.source, verdict.index or 0, 0))
        self.checked += verdict.graphs

    def show(self, report: tuple[int, str, int, float]) -> None:
        """It has a graph's position after those checked, its source and index, and the share."""
        if (now := time.monotonic()) < self._due:
            return
        self._due = now + self._pause
        position, source, index, share = report
        line = f"Checking result {self.checked + position + 1:,}"
        line += f": {share:.0%} of its proof" if share else ""
        line += f" ({graph_title(source, index)})"
        if self._on_terminal:
            draw_status(line)
        else:
            remark(line)

    def close(self) -> None:
        """Wipes the line, so that other output can follow. A later `show` draws it again."""
        draw_status()


def running_lines(graphs: Sequence[Progress | RunningGraph], arcs: bool) -> list[str]:
    """The title comes last, since the terminal may cut it."""
    lines = []
    for graph in graphs[:_GRAPHS_SHOWN]:
        weight = "" if graph.weight == graph.size else f", weight {graph.weight}"
        lines.append(
            f"{duration(graph.seconds)}: best {SET_NAMES[arcs]} size {graph.size}{weight}, lower "
            f"bound {graph.lower_bound} ({graph_title(graph.source, graph.index, graph.name)})"
        )
    return [*lines, f"and {more} more"] if (more := len(graphs) - len(lines)) else lines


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


def _bar(lines: list[str]) -> Bar:
    """It shows the `lines` below it, as they are at each moment."""
    from rich import progress
    from rich.console import Console, RenderableType
    from rich.text import Text

    class BarWithLines(progress.Progress):
        def get_renderables(self) -> Iterable[RenderableType]:
            yield from super().get_renderables()
            yield from [Text(inert(line), no_wrap=True, overflow="ellipsis") for line in lines]

    return BarWithLines(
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
