"""A turn: claim a chunk, solve its graphs for a slice of time, commit, hand back the rest."""

import logging
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from time import monotonic
from typing import TypeVar

from cyclecut.formats import fingerprint
from cyclecut.solver.limits import Stopped
from cyclecut.solver.model.batch import Batch
from cyclecut.solver.model.graph import Graph, Weight
from cyclecut.solver.model.record import Record, Run, split_runs
from cyclecut.solver.model.result import Result
from cyclecut.solver.progress import Progress, RunningGraph
from cyclecut.storage.database import Database
from cyclecut.storage.errors import DatabaseUnavailable, DiskFull
from cyclecut.storage.graphs import load_range, load_records
from cyclecut.storage.queue.chunks import (
    MAX_SPLIT,
    ChunkClaim,
    claim_chunk,
    commit_chunk,
    renew_lease,
    report_trouble,
    split,
)
from cyclecut.storage.queue.recovery import give_up
from cyclecut.storage.results.rows import Earlier, Optimum, Outcome, open_work

from .processes.drain import drain
from .processes.job_filter import EVERY_JOB, JobFilter
from .processes.repeating import repeating
from .reuse import SlowGraph
from .settings import Settings
from .solving.records import solve_records

_OUTAGE_PAUSE_SECONDS = 0.5

log = logging.getLogger(__name__)
T = TypeVar("T")


def take_turns(
    database: Database, settings: Settings, owner: str, job_filter: JobFilter = EVERY_JOB
) -> None:
    """Work until no chunk is free, or for a slice of time: one message is good for that long."""
    deadline = monotonic() + settings.slice_seconds
    # An outage gets this far only during a shutdown. The lease then runs out by itself.
    with suppress(DatabaseUnavailable):
        while not drain.requested:
            claim = _patiently(
                lambda: claim_chunk(database, owner, settings.lease_seconds, job_filter.jobs())
            )
            if claim is None:
                return
            try:
                Turn(database, settings, claim).run()
            except DatabaseUnavailable:
                raise
            except Exception:
                log.exception("a chunk could not be finished", extra={"job": claim.job_id})
                give_up(database, claim.chunk_id, claim.attempt, "its result could not be stored")
            if monotonic() >= deadline:
                return


class Turn:
    def __init__(self, database: Database, settings: Settings, claim: ChunkClaim) -> None:
        self._database = database
        self._settings = settings
        self._claim = claim
        self._options = claim.options
        if (most := settings.max_memory_limit) and most < claim.options.memory_limit:
            self._options = replace(claim.options, memory_limit=most)
        self._keys: Sequence[int] = ()  # The claim covers these, and they are not stored yet.
        self._outcomes: list[Outcome] = []
        self._done = 0  # The outcomes belong to this number of those keys, from the first on.
        self._earlier: dict[int, Earlier] = {}
        self._optima: list[Optimum] = []  # These belong to some of the outcomes.
        self._slow: SlowGraph | None = None  # This is the running graph, once it has called back.
        # This has the last report on the running graph, and the time at which that graph began.
        self._reported: tuple[RunningGraph, float] | None = None
        self._lost = False
        self._started = monotonic()
        self._slice_end = self._hand_back_at = self._started + settings.slice_seconds

    def run(self) -> None:
        with repeating(self._renew, self._settings.renewal_seconds):
            self._solve_all(_patiently(self._load, self._claim.job_id))
            if self._lost or not _patiently(self._finish, self._claim.job_id):
                extra = {"job": self._claim.job_id, "chunk": self._claim.chunk_id}
                log.info("chunk dropped: it was cancelled or taken back", extra=extra)

    def _load(self) -> Sequence[Record | Run]:
        first, last = self._claim.first_key, self._claim.last_key
        with self._database.read() as connection:
            self._keys, self._earlier = open_work(connection, first, last)
            if len(self._keys) == last - first + 1 and not self._earlier:
                return load_range(connection, first, last)
            return list(load_records(connection, self._keys))

    def _solve_all(self, records: Sequence[Record | Run]) -> None:
        while True:
            try:
                return self._solve(split_runs(records, self._done)[1])
            except Stopped:
                if self._slow is None or self._slow.reused is None:
                    return None
                outcome, optimum = self._slow.reused
                self._add(outcome, 1)
                self._optima.append(optimum)
                if self._is_over():
                    return None

    def _solve(self, records: Sequence[Record | Run]) -> None:
        solved = solve_records(
            records,
            self._options,
            self._should_stop,
            to_store=True,
            failed=self._failed,
            progress=self._note,
            earlier=self._earlier_result,
        )
        for item, result, graph, certificate in solved:
            key = self._running_key()
            if isinstance(result, Batch):
                self._add((key, result, None, None), item.graphs)
            else:
                mark = None if graph is None else fingerprint(graph)
                if self._slow is not None and mark is not None:
                    self._optima += self._slow.as_optima(result, mark)
                self._add((key, result, certificate, mark), 1)
            if self._is_over():
                return

    def _add(self, outcome: Outcome, graphs: int) -> None:
        self._outcomes.append(outcome)
        self._done += graphs
        self._slow = self._reported = None

    def _running_key(self) -> int:
        return self._keys[self._done]

    def _earlier_result(self) -> Result | None:
        earlier = self._earlier.get(self._running_key())
        return earlier.result if earlier else None

    def _note(self, progress: Progress) -> None:
        """The next renewal of the lease stores it."""
        graph = RunningGraph(
            id=self._running_key(),
            source=progress.source or "",
            index=progress.index,
            name=progress.name,
            seconds=progress.seconds,
            size=progress.size,
            weight=_rounded(progress.weight),
            lower_bound=_rounded(progress.lower_bound),
        )
        self._reported = graph, monotonic() - progress.seconds

    def _is_over(self) -> bool:
        return monotonic() >= self._slice_end or self._lost or drain.requested

    def _failed(self, record: Record, cause: str) -> Result:
        log.exception(
            "a graph failed", extra={"job": self._claim.job_id, "graph": self._running_key()}
        )
        return record.failed(cause, self._options)

    def _should_stop(self, record: Record, graph: Graph) -> bool:
        """Kernels call this as they run, so a slow graph does not keep the others waiting."""
        if self._slow is None:
            self._slow = SlowGraph(
                self._database, self._options, self._running_key(), record, graph
            )
        if self._slow.finds_precedent():
            return True
        if len(self._keys) > 1 and monotonic() >= self._hand_back_at:
            try:
                self._keep_only_running_graph()
            except DatabaseUnavailable:  # Waiting here would use up the graph's time limit.
                self._hand_back_at = monotonic() + self._settings.lease_seconds
        return self._lost or drain.overdue()

    def _keep_only_running_graph(self) -> None:
        key = self._running_key()
        if not self._commit(keep=key):
            self._lost = True
        self._claim = replace(self._claim, first_key=key, last_key=key)
        self._keys = (key,)
        self._outcomes.clear()
        self._done = 0
        self._optima.clear()

    def _finish(self) -> bool:
        try:
            return self._commit()
        except DiskFull as error:
            report_trouble(self._database, self._claim.job_id, str(error))
            raise

    def _commit(self, keep: int | None = None) -> bool:
        done = self._done
        rest = self._keys[done + (keep is not None) :]
        # At the pace so far, each new chunk takes one slice. Idle workers can then join in.
        ranges = split(rest, min(MAX_SPLIT, -(-len(rest) // max(done, 1))))
        seconds = monotonic() - self._started
        held = commit_chunk(
            self._database,
            self._claim,
            self._outcomes,
            self._earlier,
            hand_back=ranges,
            keep=keep,
            seconds=seconds,
            optima=self._optima,
        )
        if held:
            extra = {"job": self._claim.job_id, "graphs": done, "seconds": round(seconds, 3)}
            log.info("results stored" if done else "graphs handed back", extra=extra)
        return held

    def _renew(self) -> None:
        graph, began = self._reported or (None, 0)
        graph = graph and replace(graph, seconds=round(monotonic() - began, 1))
        if not renew_lease(self._database, self._claim, self._settings.lease_seconds, graph):
            self._lost = True


def _rounded(weight: Weight) -> int | float:
    """A large number would lose its fraction as a float too, and might not fit."""
    return int(weight) if weight == int(weight) or weight > 2**53 else float(weight)


def _patiently(step: Callable[[], T], job_id: int | None = None) -> T:
    """Wait out an outage or a full disk, with the work in hand, unless the worker must stop."""
    reported = False
    while True:
        try:
            return step()
        except DatabaseUnavailable as error:
            if drain.overdue():
                raise
            if not reported:
                log.warning("waiting: %s", error, extra={"job": job_id})
                reported = True
            time.sleep(_OUTAGE_PAUSE_SECONDS)
