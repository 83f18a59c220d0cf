"""Solves records in their order: here at first, and in child processes once that pays."""

from __future__ import annotations

from collections.abc import Generator, Iterable, Iterator
from time import monotonic
from typing import TYPE_CHECKING

from cyclecut.formats.registry import RecordFields
from cyclecut.solver.limits import Stopped
from cyclecut.worker.processes.cores import usable_cores

from .task import Digest, RecordSolver, Task

if TYPE_CHECKING:
    from .read_ahead import ReadAhead

# Children take about this long to start, so work that ends sooner is done without them.
ALONE_SECONDS = 0.2
# A larger record would take long to parse, and that cannot be broken off.
_LARGE_RECORD_BYTES = 1 << 18
# An input that has not ended after this wait is taken to hold more.
_END_SECONDS = 0.05


def solve_many(
    records: Iterable[RecordFields], task: Task[Digest], processes: int | None = None
) -> Generator[Digest, None, None]:
    """Yields the digests of runs of results, in the order of the records and as they are ready.

    By default there is a process for each core. Close the generator to end them early. Another
    thread may take over the reading of `records`, and stays only a little ahead of the results.
    """
    rest = iter(records)
    processes = processes or usable_cores()
    handover = _Handover(rest)
    solver = RecordSolver(task, handover.is_due if processes > 1 else None)
    try:
        for record in rest:
            try:
                if processes > 1 and handover.is_due_before(record):
                    raise Stopped
                result = solver.solve(record)
            except Stopped:
                break
            yield task.digest([result], [record])
        else:
            return
        from .team import Team

        del solver  # This frees the work arrays of the graph that was broken off.
        assert handover.ahead is not None
        yield from Team(task, processes, record, handover.ahead).digests()
    finally:
        if handover.ahead is not None:
            handover.ahead.close()


class _Handover:
    """Says when to leave the present graph and all later ones to children.

    The last graph is never handed over, since one process solves it as fast as several.
    """

    def __init__(self, rest: Iterator[RecordFields]) -> None:
        self.ahead: ReadAhead | None = None
        self._rest = rest
        self._due_at: float | None = None

    def is_due_before(self, record: RecordFields) -> bool:
        if self._due_at is None:
            self._due_at = monotonic() + ALONE_SECONDS
        return self._has_more() if len(record[4]) > _LARGE_RECORD_BYTES else self.is_due()

    def is_due(self) -> bool:
        return self._due_at is not None and monotonic() >= self._due_at and self._has_more()

    def _has_more(self) -> bool:
        if self.ahead is not None:  # It has been asked before, and found the end.
            return False
        from .read_ahead import ReadAhead

        self.ahead = ReadAhead(self._rest)
        return not self.ahead.ends_within(_END_SECONDS)
