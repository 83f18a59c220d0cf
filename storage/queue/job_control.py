"""What can be done to a job. Each raises `NotFound` for a job that is not there."""

from dataclasses import replace
from typing import Any

from sqlalchemy import Connection, Row, delete, func, select, update

from cyclecut.solver.model.result import STATUSES
from cyclecut.storage.columns import now
from cyclecut.storage.database import Database
from cyclecut.storage.errors import Conflict, NotFound
from cyclecut.storage.models import (
    ACTIVE_STATES,
    VISIBLE_STATES,
    ChunkRow,
    GraphBlockRow,
    JobRow,
    ResultRow,
    UnstoredRangeRow,
)
from cyclecut.storage.results.rows import RETRIED_STATUSES

from . import pace
from .chunks import add_chunk_per_block
from .jobs import StoredJob, decode_options, encode_options, get_job, lock_job
from .locks import exclude_commits
from .notices import announce_end
from .removal import hide_job, purge_deleted_jobs

_PURGE_SECONDS = 2.0
_SETTLED_STATUSES = [status for status in STATUSES if status not in RETRIED_STATUSES]


def cancel_job(database: Database, job_id: int) -> StoredJob:
    """Stop a job and keep its results. A job that has already ended is left as it is."""
    with database.write() as connection:
        exclude_commits(connection, job_id)
        if (job := _lock_visible(connection, job_id)).state in ACTIVE_STATES:
            # A worker stops when it finds no chunk to renew its lease on.
            connection.execute(delete(ChunkRow).where(ChunkRow.job_id == job_id))
            connection.execute(
                update(JobRow)
                .where(JobRow.id == job_id)
                .values(state="cancelled", pending=0, trouble=None, finished_at=now())
                .values(paused=False, idle_seconds=_idle_seconds(job), **pace.RESET)
            )
            announce_end(connection, job_id)
    return get_job(database, job_id)


def set_paused(database: Database, job_id: int, paused: bool) -> StoredJob:
    """Workers claim no chunk of a paused job. Those that they hold are worked on as usual."""
    with database.write() as connection:
        job = _lock_visible(connection, job_id)
        if paused and job.state not in ACTIVE_STATES:
            raise Conflict(f"job {job_id} has ended, so it cannot be paused")
        if job.paused != paused:
            mine = update(JobRow).where(JobRow.id == job_id).values(idle_seconds=_idle_seconds(job))
            connection.execute(mine.values(paused=paused, queued_at=now(), **pace.RESET))
    return get_job(database, job_id)


def set_priority(database: Database, job_id: int, priority: int) -> StoredJob:
    with database.write() as connection:
        _lock_visible(connection, job_id)
        connection.execute(update(JobRow).where(JobRow.id == job_id).values(priority=priority))
    return get_job(database, job_id)


def retry_job(
    database: Database,
    job_id: int,
    time_limit: float | None = None,
    memory_limit: int | None = None,
) -> StoredJob:
    """Queue an ended job's bounded and failed graphs, and those that a cancel left unsolved.

    Their results stay until better ones replace them. A limit that is not given stays as it is.
    """
    with database.write() as connection:
        job = _lock_visible(connection, job_id)
        options = decode_options(job.options)
        if time_limit is not None:
            options = replace(options, time_limit=time_limit)
        if memory_limit is not None:
            options = replace(options, memory_limit=memory_limit)
        if job.state in ACTIVE_STATES:
            raise Conflict(f"job {job_id} is still {job.state}; wait for it or cancel it first")
        pending = job.total - sum(getattr(job, status) for status in _SETTLED_STATUSES)
        if not pending:
            raise Conflict(f"job {job_id} has no bounded, failed or unsolved graph to retry")
        settled = select(func.count()).where(
            ResultRow.id.between(GraphBlockRow.first_key, GraphBlockRow.last_key),
            ResultRow.status.not_in(RETRIED_STATUSES),
        )
        size = GraphBlockRow.last_key - GraphBlockRow.first_key + 1
        unstored = select(func.coalesce(func.sum(UnstoredRangeRow.count), 0)).where(
            UnstoredRangeRow.first_key.between(GraphBlockRow.first_key, GraphBlockRow.last_key)
        )
        done = settled.scalar_subquery() + unstored.scalar_subquery()
        add_chunk_per_block(connection, job_id, done < size)
        connection.execute(
            update(JobRow)
            .where(JobRow.id == job_id)
            .values(
                state="queued", pending=pending, finished_at=None, options=encode_options(options)
            )
            .values(queued_at=now(), started_at=None, idle_seconds=_idle_seconds(job), **pace.RESET)
        )
    return get_job(database, job_id)


def delete_job(database: Database, job_id: int) -> None:
    """The job, running or not, is gone at once; a sweeper frees the rest of a large one's rows."""
    with database.write() as connection:
        exclude_commits(connection, job_id)
        _lock_visible(connection, job_id)
        hide_job(connection, job_id)
    purge_deleted_jobs(database, _PURGE_SECONDS)


def _lock_visible(connection: Connection, job_id: int) -> Row[Any]:
    job = lock_job(connection, job_id)
    if job is None or job.state not in VISIBLE_STATES:
        raise NotFound(f"there is no job {job_id}")
    return job


def _idle_seconds(job: Row[Any]) -> float:
    """With the time since it was paused or has ended."""
    idle_since = job.queued_at if job.paused else job.finished_at
    return float(job.idle_seconds + job.now - (idle_since or job.now))
