"""Remove jobs in two steps: hide one at once, then free its rows in short transactions."""

import time

from sqlalchemy import Connection, and_, delete, or_, select, true, update

from cyclecut.storage.columns import now
from cyclecut.storage.database import Database
from cyclecut.storage.models import (
    FINISHED_STATES,
    CertificateRow,
    ChunkRow,
    GraphBlockRow,
    JobRow,
    JobTagRow,
    OptimumRow,
    ResultRow,
    TallyRow,
    UnstoredRangeRow,
    job_keys,
)
from cyclecut.storage.schedule_models import ScheduleSourceRow, current_sources

_BLOCKS_PER_STEP = 4
_JOBS_PER_SWEEP = 100
_PAUSE_SECONDS = 0.01  # The pause lets a waiting writer have SQLite's lock.
_KEYS = (
    ResultRow.id,
    CertificateRow.id,
    OptimumRow.id,
    UnstoredRangeRow.first_key,
    GraphBlockRow.first_key,
)


def hide_job(connection: Connection, job_id: int) -> None:
    """The caller has locked the job's row and, if it may have chunks, excluded its commits."""
    connection.execute(
        update(JobRow).where(JobRow.id == job_id).values(state="deleted", idempotency_key=None)
    )
    for table in (ChunkRow, TallyRow, JobTagRow):
        connection.execute(delete(table).where(table.job_id == job_id))


def hide_expired_jobs(
    database: Database, silent_upload_seconds: float, retention_seconds: float | None
) -> list[int]:
    """Hide uploads whose sender has died, and jobs that ended too long ago.

    A job stays for as long as it has results in a schedule's current view.
    """
    expired = and_(JobRow.state == "uploading", JobRow.created_at < now() - silent_upload_seconds)
    if retention_seconds is not None:
        too_old = JobRow.finished_at < now() - retention_seconds
        in_view = current_sources(true()).where(ScheduleSourceRow.job_id == JobRow.id).exists()
        expired = or_(expired, and_(JobRow.state.in_(FINISHED_STATES), too_old, ~in_view))
    query = select(JobRow.id).where(expired).limit(_JOBS_PER_SWEEP)
    with database.read() as connection:
        if connection.scalar(query) is None:
            return []
    with database.write() as connection:
        job_ids = list(connection.scalars(query.with_for_update(skip_locked=True)))
        for job_id in job_ids:
            hide_job(connection, job_id)
    return job_ids


def purge_deleted_jobs(database: Database, seconds: float) -> None:
    """Free the rows of hidden jobs until none is left or the time is up."""
    deadline = time.monotonic() + seconds
    query = select(JobRow.id).where(JobRow.state == "deleted").order_by(JobRow.id.desc()).limit(1)
    with database.read() as connection:
        if connection.scalar(query) is None:
            return
    while True:
        with database.write() as connection:
            job_id = connection.scalar(query.with_for_update(skip_locked=True))
            if job_id is None:
                return
            _purge_step(connection, job_id)
        if time.monotonic() >= deadline:
            return
        time.sleep(_PAUSE_SECONDS)


def _purge_step(connection: Connection, job_id: int) -> None:
    keys = job_keys(job_id)
    blocks = connection.execute(
        select(GraphBlockRow.first_key, GraphBlockRow.last_key)
        .where(GraphBlockRow.first_key.between(keys[0], keys[-1]))
        .order_by(GraphBlockRow.first_key)
        .limit(_BLOCKS_PER_STEP)
    ).all()
    if blocks:
        first, last = blocks[0].first_key, blocks[-1].last_key
        for key in _KEYS:
            connection.execute(delete(key.class_).where(key.between(first, last)))
    if len(blocks) < _BLOCKS_PER_STEP:
        connection.execute(delete(JobRow).where(JobRow.id == job_id))
