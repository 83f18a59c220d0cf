"""The life of a chunk: claimed under a lease, then committed in whole or in part."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import msgspec
from sqlalchemy import (
    ColumnElement,
    Connection,
    Update,
    and_,
    bindparam,
    delete,
    func,
    insert,
    literal,
    select,
    update,
)

from cyclecut.solver.model.options import Options
from cyclecut.solver.progress import RunningGraph
from cyclecut.storage.columns import Key, now
from cyclecut.storage.database import Database
from cyclecut.storage.models import ACTIVE_STATES, ChunkRow, GraphBlockRow, JobRow, job_keys
from cyclecut.storage.results.rows import Earlier, Optimum, Outcome, ResultRows
from cyclecut.storage.results.tallies import JOB_COUNTS, TallyChanges

from . import pace
from .jobs import decode_options
from .locks import join_commits
from .notices import announce_end

MAX_SPLIT = 32  # A chunk that is handed back or lost is split into at most this many chunks.

_is_free = ChunkRow.owner.is_(None)
_is_held = and_(
    ChunkRow.id == bindparam("chunk"), ChunkRow.attempts == bindparam("attempt"), ~_is_free
)
# A commit applies only if the chunk is still held and still has this range. So repeating a
# commit whose answer was lost changes nothing.
_fence = and_(
    _is_held, ChunkRow.first_key == bindparam("first"), ChunkRow.last_key == bindparam("last")
)
_lease_end = now() + bindparam("seconds")
_first_free = (
    select(ChunkRow.id)
    .where(ChunkRow.job_id == bindparam("job"), _is_free)
    .order_by(ChunkRow.first_key)
    .limit(1)
)

# The statements of a turn are built once, since building one takes longer than running it.
_LEASE_CHUNK = (
    update(ChunkRow)
    .where(ChunkRow.id == _first_free.scalar_subquery())
    .values(owner=bindparam("claimant"), lease_ends_at=_lease_end, attempts=ChunkRow.attempts + 1)
    .values(running=None)
    .returning(ChunkRow.id, ChunkRow.attempts, ChunkRow.first_key, ChunkRow.last_key)
)
_RENEW_LEASE = (
    update(ChunkRow).where(_is_held).values(lease_ends_at=_lease_end, running=bindparam("graph"))
)
_END_CHUNK = delete(ChunkRow).where(_fence)
_NARROW_CHUNK = (
    update(ChunkRow).where(_fence).values(first_key=bindparam("keep"), last_key=bindparam("keep"))
)
_COUNT_RESULTS: Update = (
    update(JobRow)
    .where(JobRow.id == bindparam("job"))
    .values({name: getattr(JobRow, name) + bindparam(f"more_{name}") for name in JOB_COUNTS})
    .values(pending=JobRow.pending - bindparam("graphs"), trouble=None)
    .values(next_turn=now() + bindparam("seconds"))
    .returning(JobRow.total, JobRow.pending, JobRow.failed)
    .returning(JobRow.pace_since, JobRow.pace_pending, now().label("now"))
)


@dataclass(frozen=True, slots=True)
class ChunkClaim:
    """The right to write the results of a range, for as long as the chunk's row agrees."""

    chunk_id: int
    attempt: int
    job_id: int
    first_key: int
    last_key: int
    options: Options


def add_chunk_per_block(connection: Connection, job_id: int, *only: ColumnElement[bool]) -> None:
    keys = job_keys(job_id)
    blocks = select(literal(job_id, Key), GraphBlockRow.first_key, GraphBlockRow.last_key).where(
        GraphBlockRow.first_key.between(keys[0], keys[-1]), *only
    )
    connection.execute(insert(ChunkRow).from_select(["job_id", "first_key", "last_key"], blocks))


def add_chunks(
    connection: Connection, job_id: int, ranges: Iterable[Sequence[int]], attempts: int = 0
) -> None:
    rows = [
        {"job_id": job_id, "first_key": keys[0], "last_key": keys[-1], "attempts": attempts}
        for keys in ranges
    ]
    if rows:
        connection.execute(insert(ChunkRow), rows)


def split(keys: Sequence[int], parts: int) -> list[Sequence[int]]:
    """At most `parts` runs of nearly equal length, none of them empty."""
    parts = min(parts, len(keys))
    return [keys[len(keys) * i // parts : len(keys) * (i + 1) // parts] for i in range(parts)]


def may_work(only: Sequence[int] | None = None) -> ColumnElement[bool]:
    """Whether a job's chunks may be claimed, by a worker that is limited to the jobs in `only`."""
    chosen = [] if only is None else [JobRow.id.in_(only)]
    return and_(JobRow.state.in_(ACTIVE_STATES), ~JobRow.paused, *chosen)


def has_free_chunk() -> ColumnElement[bool]:
    first = select(ChunkRow.id).where(ChunkRow.job_id == JobRow.id, _is_free).limit(1)
    return first.scalar_subquery().is_not(None)


def count_free_chunks(database: Database, at_most: int, only: Sequence[int] | None = None) -> int:
    open_jobs = ChunkRow.job_id.in_(select(JobRow.id).where(may_work(only)))
    free = select(ChunkRow.id).where(_is_free, open_jobs).limit(at_most).subquery()
    with database.read() as connection:
        return connection.execute(select(func.count()).select_from(free)).scalar_one()


def claim_chunk(
    database: Database, owner: str, lease_seconds: float, only: Sequence[int] | None = None
) -> ChunkClaim | None:
    """Lease the first free chunk of the job whose turn it is, and count the attempt."""
    start_turn = _start_turn(is_limited=only is not None)
    while True:
        # A crash of the server may undo the claim, and the chunk is then solved again. The fence
        # still lets only one commit through.
        with database.write(durable=False) as connection:
            job = connection.execute(start_turn, {} if only is None else {"only": only}).first()
            if job is None:
                return None
            lease = {"job": job.id, "claimant": owner, "seconds": lease_seconds}
            chunk = connection.execute(_LEASE_CHUNK, lease).first()
        # Another worker may have taken the last one while this one waited for the job's row.
        if chunk is not None:
            options = decode_options(job.options)
            return ChunkClaim(
                chunk.id, chunk.attempts, job.id, chunk.first_key, chunk.last_key, options
            )


@cache
def _start_turn(is_limited: bool) -> Update:
    chosen = [JobRow.id.in_(bindparam("only"))] if is_limited else []
    next_job = (
        select(JobRow.id)
        .where(may_work(), has_free_chunk(), *chosen)
        .order_by(JobRow.priority.desc(), JobRow.next_turn, JobRow.id)
        .limit(1)
        .correlate(None)
    )
    # The job may be paused or cancelled while this waits for its row, so it is checked again.
    return (
        update(JobRow)
        .where(JobRow.id == next_job.scalar_subquery(), may_work())
        .values(state="running", next_turn=now(), **pace.AT_CLAIM)
        .values(started_at=func.coalesce(JobRow.started_at, now()))
        .returning(JobRow.id, JobRow.options)
    )


def renew_lease(
    database: Database, claim: ChunkClaim, lease_seconds: float, running: RunningGraph | None = None
) -> bool:
    """False once the chunk has been taken back, or its job cancelled or deleted."""
    renewal = {"chunk": claim.chunk_id, "attempt": claim.attempt, "seconds": lease_seconds}
    return (
        database.write_at_once(
            _RENEW_LEASE, {**renewal, "graph": running and msgspec.json.encode(running)}
        )
        == 1
    )


def report_trouble(database: Database, job_id: int, trouble: str) -> None:
    """Shown as the job's notice. One row often fits on a disk too full for results."""
    database.write_at_once(update(JobRow).where(JobRow.id == job_id).values(trouble=trouble))


def commit_chunk(
    database: Database,
    claim: ChunkClaim,
    outcomes: Sequence[Outcome],
    earlier: dict[int, Earlier],
    *,
    hand_back: Iterable[Sequence[int]] = (),
    keep: int | None = None,
    seconds: float = 0.0,
    optima: Sequence[Optimum] = (),
) -> bool:
    """Store outcomes and end the claim, all or nothing. False: the claim was no longer held.

    `earlier` has the results that a retry may replace. The runs of keys in `hand_back` become
    free chunks, and the claim goes on for the one key `keep`. The job's next turn comes after
    as many `seconds` as this one took, so jobs of one priority share the workers' time.
    """
    dialect, store_where = database.engine.dialect, claim.options.store_where
    rows = ResultRows(dialect, claim.job_id, outcomes, earlier, optima, store_where)
    fence = {"chunk": claim.chunk_id, "attempt": claim.attempt}
    fence.update(first=claim.first_key, last=claim.last_key)
    ending = _END_CHUNK if keep is None else _NARROW_CHUNK
    # The wait for the disk comes after the locks are released, so other commits need not share it.
    with database.write(durable=False) as connection:
        join_commits(connection, claim.job_id)
        if connection.execute(ending, {**fence, "keep": keep}).rowcount == 0:
            return False
        rows.write(connection)
        add_chunks(connection, claim.job_id, hand_back)
        record_progress(connection, claim.job_id, rows.tallies, rows.graphs, seconds)
    database.flush_log()
    return True


def record_progress(
    connection: Connection, job_id: int, tallies: TallyChanges, graphs: int, seconds: float = 0.0
) -> None:
    """Move the tallies and the job's counts. Do it last: the job's other commits wait from here."""
    changes = tallies.of_job()
    counts = {f"more_{name}": changes[name] for name in JOB_COUNTS}
    tallies.write(connection)
    job = connection.execute(
        _COUNT_RESULTS, {"job": job_id, "graphs": graphs, "seconds": seconds, **counts}
    ).one()
    values: dict[str, Any] = pace.at_commit(job)
    if job.pending == 0:
        state = "failed" if job.failed == job.total else "done"
        values.update(state=state, finished_at=now(), paused=False)
    if values:
        connection.execute(update(JobRow).where(JobRow.id == job_id).values(values))
    if job.pending == 0:
        announce_end(connection, job_id)
        if connection.dialect.name == "postgresql":  # No crash may undo an end that was seen.
            connection.exec_driver_sql("SET LOCAL synchronous_commit TO DEFAULT")
