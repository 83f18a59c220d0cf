"""Solves records in their order: first in this process, and long work in child processes."""

from __future__ import annotations

from collections.abc import Generator, Iterable, Iterator
from contextlib import suppress
from time import monotonic
from typing import TYPE_CHECKING

from cyclecut.solver.limits import Stopped, interrupt
from cyclecut.solver.model.record import Record, Run, split_runs
from cyclecut.solver.progress import Progress
from cyclecut.worker.processes.cores import usable_cores
from cyclecut.worker.processes.mapping import ALONE_SECONDS

from .task import Digest, Task, Watch

if TYPE_CHECKING:
    from .read_ahead import ReadAhead

# A larger record would take long to parse, and parsing cannot be interrupted.
_LARGE_RECORD_BYTES = 1 << 18
# If the input has not ended after this wait, it is assumed to have more records.
_END_SECONDS = 0.05


def solve_many(
    records: Iterable[Record | Run],
    task: Task[Digest],
    processes: int | None = None,
    watch: Watch | None = None,
) -> Generator[Digest, None, None]:
    """Yields the digests of batches of results, in the order of the records and as they are ready.

    By default there is a process for each core. Close the generator to end them early. Another
    thread may take over the reading of `records`, and stays only a little ahead of the results.

    At `limits.interrupt`, the running graphs end with their best sets, and no other is begun.
    """
    rest = iter(records)
    processes = processes or usable_cores()
    handover = _Handover(rest)
    position, is_reported = 0, False

    def report(progress: Progress) -> None:
        nonlocal is_reported
        assert watch is not None
        is_reported = True
        try:
            watch(position, progress)
        except Exception as error:  # It would count as a failure of the graph.
            raise _WatchFailed from error

    try:
        with suppress(Stopped):
            stop = handover.is_due if processes > 1 else None
            for solved in task.solve(
                handover.until_due() if stop else rest, stop, watch and report
            ):
                if watch and is_reported:
                    watch(position, None)
                position, is_reported = position + solved[0].graphs, False
                yield from task.digests([solved])
                if interrupt.requested:
                    break
                if stop:
                    handover.advance(solved[0].graphs)
            return
        from .team import Team

        first, ahead = handover.unsolved(), handover.read_ahead()
        yield from Team(task, processes, first, position, ahead, watch).digests()
    except _WatchFailed as failure:
        raise failure.__cause__ or failure from None
    finally:
        if handover.ahead is not None:
            handover.ahead.close()


class _WatchFailed(BaseException):
    """It carries its cause past every handler in the solver."""


class _Handover:
    """Says when to leave the present graph and all later ones to children.

    The last graph is never handed over, since one process solves it as fast as several.
    """

    def __init__(self, rest: Iterator[Record | Run]) -> None:
        self.ahead: ReadAhead | None = None
        self._present: Record | Run
        self._done = 0  # This counts the graphs of the present run that have their results.
        self._rest = rest
        self._due_at = 0.0

    def until_due(self) -> Iterator[Record | Run]:
        """The records, until it raises `Stopped` in place of one."""
        for item in self._rest:
            self._present, self._done = item, 0
            self._due_at = self._due_at or monotonic() + ALONE_SECONDS
            if self._has_more() if len(item.data) > _LARGE_RECORD_BYTES else self.is_due():
                raise Stopped
            yield item

    def advance(self, graphs: int) -> None:
        """Notes their results. It raises `Stopped` if the rest of their run is due."""
        self._done += graphs
        if self._done < self._present.graphs and self.is_due():
            raise Stopped

    def is_due(self, *_: object) -> bool:
        return monotonic() >= self._due_at and not interrupt.requested and self._has_more()

    def unsolved(self) -> Record | Run:
        return split_runs([self._present], self._done)[1][0]

    def read_ahead(self) -> ReadAhead:
        from .read_ahead import ReadAhead

        self.ahead = self.ahead or ReadAhead(self._rest)
        return self.ahead

    def _has_more(self) -> bool:
        if self._done + 1 < self._present.graphs:
            return True
        # If it has read ahead before, it found the end.
        return self.ahead is None and not self.read_ahead().ends_within(_END_SECONDS)
