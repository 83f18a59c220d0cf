"""For a person who waits for `solve`: the progress of slow graphs, and their sets at Ctrl-C."""

from __future__ import annotations

import signal
import sys
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing, suppress
from threading import current_thread, main_thread
from types import FrameType
from typing import TYPE_CHECKING

from cyclecut.formats import ReadOptions, Record, Run
from cyclecut.solver.limits import interrupt

from .display.progress import SolveProgress
from .display.terminal import draw_status, remark
from .errors import CommandError, Interrupted
from .inputs import read_runs

if TYPE_CHECKING:
    from cyclecut.worker.processes.many.task import Digest, Task

_INTERRUPTED = "interrupted, so the results are those found so far"


class Solving:
    """The first Ctrl-C during `digests` ends them early, with the best sets of the running graphs.

    The `with` block then goes on, and ends with the status of Ctrl-C, whatever else it meets.
    """

    def __init__(self, paths: Sequence[str], reading: ReadOptions, workers: int | None) -> None:
        self._runs, self._workers = read_runs(paths, reading, workers), workers
        self._is_reading = self._has_results = False

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        was_interrupted, interrupt.requested = interrupt.requested, False
        if was_interrupted and not isinstance(error, Interrupted):
            if self._has_results:
                remark(f"cyclecut: {error if isinstance(error, CommandError) else _INTERRUPTED}")
            raise Interrupted(signal.SIGINT) from None

    def digests(self, task: Task[Digest]) -> Generator[Digest, None, None]:
        from cyclecut.worker.processes.many.solving import solve_many

        watch = SolveProgress(task.options.arcs).show if sys.stderr.isatty() else None
        self._usual_handler = signal.signal(signal.SIGINT, self._on_first_ctrl_c)
        try:
            with closing(solve_many(self._records(), task, self._workers, watch)) as digests:
                for digest in digests:
                    self._has_results = True
                    yield digest
        finally:
            signal.signal(signal.SIGINT, self._usual_handler)
            draw_status()

    def _on_first_ctrl_c(self, number: int, frame: FrameType | None) -> None:
        signal.signal(signal.SIGINT, self._usual_handler)
        interrupt.requested = True
        if self._is_reading:
            self._is_reading = False
            raise _ReadingEnded

    def _records(self) -> Iterator[Record | Run]:
        """Reading may wait for ever, so Ctrl-C breaks it off. Another thread may take it over."""
        with suppress(_ReadingEnded):
            while not interrupt.requested:
                try:
                    self._is_reading = current_thread() is main_thread()
                    record = next(self._runs, None)
                finally:
                    self._is_reading = False
                if record is None:
                    return
                yield record


class _ReadingEnded(BaseException):
    pass
