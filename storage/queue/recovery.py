"""Take back the chunks of workers that died or froze."""

from typing import NamedTuple

from sqlalchemy import ColumnElement, Connection, delete, select, text

from cyclecut.storage.columns import now
from cyclecut.storage.database import WRITER_LOCK, Database
from cyclecut.storage.graphs import load_records
from cyclecut.storage.models import ChunkRow, JobRow
from cyclecut.storage.results.rows import Earlier, ResultRows, open_work

from .chunks import MAX_SPLIT, add_chunks, record_progress, split
from .jobs import decode_options
from .locks import join_commits

MAX_ATTEMPTS = 4  # A graph that is alone in its chunk gets this many attempts.

_has_expired = ChunkRow.lease_ends_at < now()

# This ends our own sessions that hold locks for a client that has long been silent. The silence
# counts from its last statement, or the processes of a frozen worker that wait for one lock would
# each get the full time in turn. After a long wait, a client has a tenth of that time to go on.
_END_STALLED = text(
    """
    SELECT count(pg_terminate_backend(pid)) FROM pg_stat_activity JOIN pg_locks USING (pid)
    WHERE datname = current_database() AND usename = current_user
      AND locktype = 'advisory' AND classid = 0 AND objid = :lock
      AND wait_event_type = 'Client' AND query_start < now() - make_interval(secs => :seconds)
      AND state_change < now() - make_interval(secs => :seconds) / 10
    """
)


class Lease(NamedTuple):
    chunk_id: int
    attempt: int
    job_id: int
    owner: str
    expired: bool


def list_leases(database: Database) -> list[Lease]:
    columns = (ChunkRow.id, ChunkRow.attempts, ChunkRow.job_id, ChunkRow.owner, _has_expired)
    with database.read() as connection:
        rows = connection.execute(select(*columns).where(ChunkRow.lease_ends_at > 0))
        return [Lease._make(row) for row in rows]


def take_back_expired(database: Database, lease: Lease) -> bool:
    """False if the chunk was finished or its lease renewed meanwhile, or is being committed."""
    cause = "the worker died or stopped answering"
    expired = select(ChunkRow.id).where(ChunkRow.id == lease.chunk_id, _has_expired)
    unlocked = expired.with_for_update(skip_locked=True).correlate(None).exists()
    return give_up(database, lease.chunk_id, lease.attempt, cause, unlocked)


def give_up(
    database: Database, chunk_id: int, attempt: int, cause: str, *only: ColumnElement[bool]
) -> bool:
    """End an attempt that stored no result. False if it had ended already.

    The chunk is split, so that a graph that is to blame is soon alone. A lone graph is tried
    `MAX_ATTEMPTS` times, and then fails with `cause`.
    """
    held = (ChunkRow.id == chunk_id, ChunkRow.attempts == attempt)
    with database.write() as connection:
        # The sweeper must not wait long here, since it is the one that ends stalled transactions.
        if not database.is_sqlite:
            connection.execute(text("SET LOCAL lock_timeout = '2s'"))
        job_id = connection.scalar(select(ChunkRow.job_id).where(*held)) or 0
        join_commits(connection, job_id)
        ending = delete(ChunkRow).where(*held, *only)
        chunk = connection.execute(ending.returning(ChunkRow.first_key, ChunkRow.last_key)).first()
        if chunk is None:
            return False
        keys, earlier = open_work(connection, chunk.first_key, chunk.last_key)
        if len(keys) != 1:
            add_chunks(connection, job_id, split(keys, MAX_SPLIT))
        elif attempt < MAX_ATTEMPTS:
            add_chunks(connection, job_id, [keys], attempts=attempt)
        else:
            _fail(connection, job_id, keys[0], earlier, cause)
    return True


def end_stalled_transactions(database: Database, seconds: float) -> int:
    """A process that froze in a transaction would hold its locks for ever. PostgreSQL only."""
    if database.is_sqlite:
        return 0
    with database.read() as connection:
        values = {"lock": WRITER_LOCK, "seconds": seconds}
        return int(connection.execute(_END_STALLED, values).scalar_one())


def _fail(
    connection: Connection, job_id: int, key: int, earlier: dict[int, Earlier], cause: str
) -> None:
    record = next(load_records(connection, [key]))
    options = connection.execute(select(JobRow.options).where(JobRow.id == job_id)).scalar_one()
    cause += f"; gave up after {MAX_ATTEMPTS} attempts"
    result = record.failed(cause, decode_options(options))
    rows = ResultRows(connection.dialect, job_id, [(key, result, None, None)], earlier)
    rows.write(connection)
    record_progress(connection, job_id, rows.tallies, 1)
