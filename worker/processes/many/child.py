"""The process that solves batches for a `Team`, and the messages that it sends."""

from __future__ import annotations

import gc
import pickle
import signal
import sys
import threading
import warnings
from contextlib import suppress
from dataclasses import replace
from multiprocessing.connection import Connection
from time import monotonic
from typing import Any

from cyclecut.solver.limits import interrupt
from cyclecut.solver.model.record import from_tuple
from cyclecut.solver.progress import Progress
from cyclecut.worker.solving.records import Solved

from .task import Task

# After this time on a batch, a child reports, and returns the records that it has not begun.
SLICE_SECONDS = 0.1

# A report says how many records of the batch are done, and has their pickled digests. Then it says
# whether the child is still at work on the next one. All records after that are handed back.
# Meanwhile a child may send a `Progress`, which leaves out members that it has sent before.
Report = tuple[int, bytes, bool]


class _Child:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._task: Task[Any]
        self._task, self._is_watched = connection.recv()
        self._sent_members: tuple[Any, ...] = ()
        self._solved: list[Solved] = []
        self._batch_size = 0
        self._slice_end = 0.0
        self._sender: threading.Thread | None = None

    def serve(self) -> None:
        while True:
            # The first report is empty, and tells the parent that this child has started.
            self._connection.send(self._report(is_busy=False))
            self._batch_size, items = self._connection.recv()
            self._slice_end = monotonic() + SLICE_SECONDS
            records, progress = map(from_tuple, items), self._tell if self._is_watched else None
            for solved in self._task.solve(records, self._keep_only_running_graph, progress):
                # The graph is dropped, or a batch would hold all its graphs in memory.
                self._solved.append((*solved[:2], None, None))  # type: ignore[arg-type]
                if monotonic() >= self._slice_end or interrupt.requested:
                    break
            if self._sender is not None:
                self._sender.join()

    def _keep_only_running_graph(self, *_: object) -> bool:
        """Kernels call this as they run, so a slow graph does not keep the others waiting."""
        if self._batch_size > 1 and monotonic() >= self._slice_end:
            self._batch_size = 1
            self._send_aside(self._report(is_busy=True))
        return False

    def _tell(self, progress: Progress) -> None:
        if self._batch_size == 1 and not (self._sender and self._sender.is_alive()):
            is_new, self._sent_members = (
                progress.members is not self._sent_members,
                progress.members,
            )
            self._send_aside(progress if is_new else replace(progress, members=()))

    def _send_aside(self, message: Report | Progress) -> None:
        """The parent may be slow to listen, and that must not use up the graph's time limit."""
        self._sender = threading.Thread(target=self._send, args=[message])
        self._sender.start()

    def _send(self, message: Report | Progress) -> None:
        with suppress(OSError):  # If the parent has gone, this process is about to be killed.
            self._connection.send(message)

    def _report(self, is_busy: bool) -> Report:
        solved, self._solved = self._solved, []
        digests = pickle.dumps(self._task.digests(solved))
        return sum(each[0].graphs for each in solved), digests, is_busy


if __name__ == "__main__":
    gc.set_threshold(50_000)  # Graphs and results make many objects, but hardly any garbage cycles.
    warnings.filterwarnings("ignore", "cyclecut's kernels")  # The parent has said so already.
    signal.signal(signal.SIGINT, lambda *_: setattr(interrupt, "requested", True))
    with suppress(EOFError, ConnectionError):
        _Child(Connection(int(sys.argv[1]))).serve()
