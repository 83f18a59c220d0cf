"""Sends batches of records to child processes, and puts their digests back in order."""

from __future__ import annotations

import heapq
import pickle
from collections.abc import Iterator
from dataclasses import replace
from multiprocessing.connection import wait
from typing import Any, Generic, NamedTuple

from cyclecut.solver.limits import interrupt
from cyclecut.solver.model.record import Record, Run, split_runs
from cyclecut.solver.progress import Progress
from cyclecut.worker.processes.child_process import ConnectedChild

from . import child
from .read_ahead import ReadAhead
from .task import Digest, Task, Watch

DIED = "the process that solved it died; the machine may be short of memory"
_BATCH_RECORDS = 1 << 15
_BATCH_BYTES = 1 << 18
# When the digests that wait for an earlier graph exceed this size, no later batch is sent out.
_HELD_BYTES = 64 << 20
_BYTES_PER_DIGEST = 200  # This is a waiting digest's memory, apart from its pickle.
_WAKE_SECONDS = 0.1  # A wait goes on after a signal, so it must end by itself to see an interrupt.


class _Batch(NamedTuple):
    first: int  # This is the position of its first record in the input.
    graphs: int
    records: list[Record | Run]
    is_suspect: bool = False  # One of them may have killed a child, so each is sent alone.

    def split(self, count: int) -> tuple[_Batch, _Batch]:
        count = min(count, self.graphs)
        start, others = split_runs(self.records, count)
        rest = _Batch(self.first + count, self.graphs - count, others, self.is_suspect)
        return self._replace(graphs=count, records=start), rest


class _Member(ConnectedChild):
    def __init__(self, task: Task[Any], is_watched: bool) -> None:
        super().__init__(child.__name__)
        self.batch: _Batch | None = None
        self.batch_size = 1  # This limits the number of records in its next batch.
        self.progress: Progress | None = None  # This is the last report on its running graph.
        self.send((task, is_watched))


class Team(Generic[Digest]):
    """Starts up to `size` children, as there is work for them.

    The `first` record has the position `start` in the input.
    """

    def __init__(
        self,
        task: Task[Digest],
        size: int,
        first: Record | Run,
        start: int,
        ahead: ReadAhead,
        watch: Watch | None,
    ) -> None:
        self._watch = watch
        self._task = task
        self._size = size
        self._ahead = ahead
        self._members: list[_Member] = []
        # This heap has the batches that no child has.
        self._free = [_Batch(start, first.graphs, [first])]
        self._taken, self._yielded = start + first.graphs, start  # Both count records.
        # This maps the position of a finished batch to its number of records and its digests.
        self._held: dict[int, tuple[int, bytes]] = {}
        self._held_bytes = 0

    def digests(self) -> Iterator[Digest]:
        """A failure of the input is raised after the results of all that came before it."""
        try:
            while self._yielded < self._taken or not self._ahead.is_exhausted:
                if interrupt.requested:
                    yield from self._digests_so_far()
                    return
                wants_input = self._dispatch()
                if self._yielded not in self._held:
                    self._receive(wants_input)
                    continue
                while self._yielded in self._held:
                    count, digest = self._held.pop(self._yielded)
                    self._yielded += count
                    self._held_bytes -= len(digest) + _BYTES_PER_DIGEST
                    yield from pickle.loads(digest)
        finally:
            while self._members:
                self._members.pop().stop()
        if self._ahead.error is not None and not interrupt.requested:
            raise self._ahead.error

    def _digests_so_far(self) -> Iterator[Digest]:
        """The children end their running graphs. Those that none has begun get no result."""
        for member in self._members:
            if member.batch is not None:
                member.interrupt()
        while any(member.batch is not None for member in self._members):
            self._receive(wants_input=False)
        for _, (_, digest) in sorted(self._held.items()):
            yield from pickle.loads(digest)

    def _dispatch(self) -> bool:
        """Gives out all the work that it can, and says whether more input would be of use."""
        for member in self._members:
            if member.has_started and member.batch is None:
                if not self._has_free(1, member.batch_size):
                    return self._held_bytes <= _HELD_BYTES
                batch = heapq.heappop(self._free)
                member.batch, rest = batch.split(1 if batch.is_suspect else member.batch_size)
                self._requeue(rest)
                member.send((member.batch.graphs, list(map(tuple, member.batch.records))))
        while len(self._members) < self._size:
            starting = sum(not member.has_started for member in self._members)
            if not self._has_free(starting + 1, 1):
                return self._held_bytes <= _HELD_BYTES
            self._members.append(_Member(self._task, self._watch is not None))
        return False

    def _has_free(self, wanted: int, batch_size: int) -> bool:
        """Whether `wanted` records can be sent out. If need be, it takes more from the input."""
        if self._held_bytes > _HELD_BYTES:
            return wanted == 1 and bool(self._free) and self._free[0].first == self._yielded
        while sum(batch.graphs for batch in self._free) < wanted:
            if not (records := self._ahead.take(batch_size, _BATCH_BYTES)):
                return False
            graphs = sum(record.graphs for record in records)
            self._requeue(_Batch(self._taken, graphs, records))
            self._taken += graphs
        return True

    def _receive(self, wants_input: bool) -> None:
        sources: list[Any] = [member.connection for member in self._members]
        is_idle = self._yielded == self._taken
        if wants_input and (is_idle or not self._ahead.is_exhausted):
            sources.append(self._ahead)
        ready = wait(sources, _WAKE_SECONDS)
        for member in [member for member in self._members if member.connection in ready]:
            try:
                message = member.connection.recv()
            except (EOFError, OSError):
                message = None
            self._note(member, message if isinstance(message, Progress) else None)
            if message is None:
                self._handle_death(member)
            elif not isinstance(message, Progress):
                self._accept(member, message)

    def _note(self, member: _Member, progress: Progress | None) -> None:
        if progress and member.progress and len(progress.members) < progress.size:
            progress = replace(progress, members=member.progress.members)
        if self._watch and member.batch and (progress or member.progress):
            member.progress = progress
            self._watch(member.batch.first, progress)

    def _accept(self, member: _Member, report: child.Report) -> None:
        count, digest, is_busy = report
        member.has_started = True
        if member.batch is None:
            return
        done, rest = member.batch.split(count)
        if count:
            self._hold(done, digest)
        # Batches grow until one takes longer than a slice of time.
        member.batch_size = max(1, count if rest.records else min(2 * count, _BATCH_RECORDS))
        member.batch = None
        if is_busy:
            member.batch, rest = rest.split(1)
        self._requeue(rest)

    def _handle_death(self, member: _Member) -> None:
        self._members.remove(member)
        member.stop()
        if not member.has_started:  # A replacement would fail too, so the team shrinks.
            self._size -= 1
            if not self._size:
                raise ChildProcessError("no process could be started to solve the graphs")
        elif member.batch is not None and member.batch.graphs > 1:
            self._requeue(member.batch._replace(is_suspect=True))
        elif member.batch is not None:
            (record,) = member.batch.records[0].records()
            failed = record.unsolved("failed", DIED, self._task.options)
            digests = self._task.digests([(record, failed, None, None)])
            self._hold(member.batch, pickle.dumps(digests))

    def _requeue(self, batch: _Batch) -> None:
        if batch.records:
            heapq.heappush(self._free, batch)

    def _hold(self, batch: _Batch, digest: bytes) -> None:
        self._held[batch.first] = batch.graphs, digest
        self._held_bytes += len(digest) + _BYTES_PER_DIGEST
