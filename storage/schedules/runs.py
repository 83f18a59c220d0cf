"""A schedule's runs. One that is reading files holds a lease, and only its holder can end it."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any, Literal, NamedTuple

from sqlalchemy import ColumnElement, Connection, Row, and_, delete, func, insert, select, update

from cyclecut.storage.columns import now as database_time
from cyclecut.storage.database import Database
from cyclecut.storage.errors import Conflict, NotFound
from cyclecut.storage.models import ACTIVE_STATES, JobRow, job_is_visible
from cyclecut.storage.schedule_models import ScheduleRow, ScheduleRunRow

RunState = Literal["reading", "submitted", "skipped", "failed"]

MAX_ATTEMPTS = 3
RUNS_KEPT = 1000  # An older run is kept too, for as long as its job exists.

_is_reading = ScheduleRunRow.state == "reading"


@dataclass(frozen=True, slots=True, kw_only=True)
class Run:
    id: int
    schedule: int
    trigger: Literal["cron", "manual"]
    due_at: datetime | None
    started_at: datetime
    state: RunState
    job: int | None
    files: int
    reason: str | None
    assumed: int | None
    warned: int | None


class RunClaim(NamedTuple):
    """The right to read a run's files and end it."""

    schedule: int
    run: int
    attempt: int


def lock_schedule(connection: Connection, schedule_id: int) -> Row[Any]:
    query = select(ScheduleRow.__table__).where(ScheduleRow.id == schedule_id).with_for_update()
    row = connection.execute(query).first()
    if row is None:
        raise NotFound(f"there is no schedule {schedule_id}")
    return row


def start_due_run(
    database: Database, schedule_id: int, now: datetime, next_run: datetime, lease_seconds: float
) -> Run | None:
    """One run for all the times that have passed. None if another scheduler came first."""
    with database.write() as connection:
        due_at = lock_schedule(connection, schedule_id).next_run_at
        if due_at is None or due_at > now.timestamp():
            return None
        mine = update(ScheduleRow).where(ScheduleRow.id == schedule_id)
        connection.execute(mine.values(next_run_at=next_run.timestamp()))
        # A clock that was set back can bring a time round again.
        if _select(connection, [_of(schedule_id), ScheduleRunRow.due_at == due_at], 1):
            return None
        return _start(connection, schedule_id, due_at, now, lease_seconds)


def start_manual_run(
    database: Database, schedule_id: int, now: datetime, lease_seconds: float
) -> Run:
    with database.write() as connection:
        lock_schedule(connection, schedule_id)
        return _start(connection, schedule_id, None, now, lease_seconds)


def reclaim_abandoned_runs(database: Database, lease_seconds: float) -> list[RunClaim]:
    """Take over the runs whose readers died. One that keeps killing its readers fails."""
    abandoned = and_(_is_reading, ScheduleRunRow.lease_ends_at < database_time())
    with database.read() as connection:
        if connection.scalar(select(ScheduleRunRow.id).where(abandoned).limit(1)) is None:
            return []
    reason = f"its reader stopped {MAX_ATTEMPTS} times; the files are left for the next run"
    with database.write() as connection:
        hopeless = update(ScheduleRunRow).where(abandoned, ScheduleRunRow.attempts >= MAX_ATTEMPTS)
        connection.execute(hopeless.values(state="failed", reason=reason))
        rows = connection.execute(
            update(ScheduleRunRow)
            .where(abandoned)
            .values(
                attempts=ScheduleRunRow.attempts + 1, lease_ends_at=database_time() + lease_seconds
            )
            .returning(ScheduleRunRow.schedule_id, ScheduleRunRow.id, ScheduleRunRow.attempts)
        )
        return [RunClaim(*row) for row in rows]


def renew_lease(database: Database, claim: RunClaim, lease_seconds: float) -> None:
    with database.write() as connection:
        mine = update(ScheduleRunRow).where(_held(claim))
        connection.execute(mine.values(lease_ends_at=database_time() + lease_seconds))


def end_run(
    connection: Connection,
    claim: RunClaim,
    state: RunState,
    reason: str | None,
    job_id: int | None = None,
    files: int = 0,
) -> None:
    """Raises `Conflict` if another reader has taken the run over."""
    lock_schedule(connection, claim.schedule)
    mine = update(ScheduleRunRow).where(_held(claim))
    ended = mine.values(state=state, reason=reason, job_id=job_id, files=files)
    if connection.execute(ended).rowcount != 1:
        raise Conflict(f"run {claim.run} was taken over by another scheduler")


def get_run(database: Database, run_id: int) -> Run:
    with database.read() as connection:
        found = _select(connection, [ScheduleRunRow.id == run_id], 1)
    if not found:
        raise NotFound("the schedule was deleted during its run")
    return found[0]


def list_runs(database: Database, schedule_id: int, before: int | None, limit: int) -> list[Run]:
    """Newest first; `before` is the id of the last run of the page before."""
    earlier = [] if before is None else [ScheduleRunRow.id < before]
    with database.read() as connection:
        return _select(connection, [_of(schedule_id), *earlier], limit)


def is_being_read(connection: Connection, schedule_id: int) -> bool:
    return bool(connection.scalar(select(ScheduleRunRow.id).where(_of(schedule_id), _is_reading)))


def latest_runs(connection: Connection, schedule_ids: Sequence[int]) -> dict[int, Run]:
    latest = (
        select(func.max(ScheduleRunRow.id))
        .where(ScheduleRunRow.schedule_id.in_(schedule_ids))
        .group_by(ScheduleRunRow.schedule_id)
    )
    runs = _select(connection, [ScheduleRunRow.id.in_(latest)], len(schedule_ids))
    return {run.schedule: run for run in runs}


def _start(
    connection: Connection,
    schedule_id: int,
    due_at: float | None,
    now: datetime,
    lease_seconds: float,
) -> Run:
    obstacle = _overlap(connection, schedule_id)
    row = insert(ScheduleRunRow).values(
        schedule_id=schedule_id,
        due_at=due_at,
        started_at=now.timestamp(),
        state="skipped" if obstacle else "reading",
        attempts=1,
        lease_ends_at=database_time() + lease_seconds,
        files=0,
        reason=obstacle,
    )
    run_id = connection.execute(row.returning(ScheduleRunRow.id)).scalar_one()
    _forget_old_runs(connection, schedule_id)
    return _select(connection, [ScheduleRunRow.id == run_id], 1)[0]


def _overlap(connection: Connection, schedule_id: int) -> str | None:
    if is_being_read(connection, schedule_id):
        return "the run before is still reading its files"
    job_id = connection.scalar(
        select(JobRow.id)
        .join(ScheduleRunRow, ScheduleRunRow.job_id == JobRow.id)
        .where(_of(schedule_id), JobRow.state.in_(ACTIVE_STATES))
    )
    return None if job_id is None else f"job {job_id} of an earlier run has not finished"


def _forget_old_runs(connection: Connection, schedule_id: int) -> None:
    newest_first = select(ScheduleRunRow.id).where(_of(schedule_id))
    newest_first = newest_first.order_by(ScheduleRunRow.id.desc())
    last_old = connection.scalar(newest_first.offset(RUNS_KEPT).limit(1))
    if last_old is not None:
        has_job = select(JobRow.id).where(JobRow.id == ScheduleRunRow.job_id).exists()
        old = and_(_of(schedule_id), ScheduleRunRow.id <= last_old)
        connection.execute(delete(ScheduleRunRow).where(old, ~_is_reading, ~has_job))


def _of(schedule_id: int) -> ColumnElement[bool]:
    return ScheduleRunRow.schedule_id == schedule_id


def _held(claim: RunClaim) -> ColumnElement[bool]:
    return and_(
        ScheduleRunRow.id == claim.run, ScheduleRunRow.attempts == claim.attempt, _is_reading
    )


def _select(connection: Connection, conditions: list[ColumnElement[bool]], limit: int) -> list[Run]:
    rows = connection.execute(
        select(
            ScheduleRunRow.__table__, JobRow.id.label("existing_job"), JobRow.assumed, JobRow.warned
        )
        .add_columns(JobRow.state.label("job_state"))
        .outerjoin(JobRow, and_(JobRow.id == ScheduleRunRow.job_id, job_is_visible))
        .where(*conditions)
        .order_by(ScheduleRunRow.id.desc())
        .limit(limit)
    )
    return [_run(row) for row in rows]


def _run(row: Row[Any]) -> Run:
    reason = row.reason
    if row.job_id != row.existing_job:
        reason = f"its job, {row.job_id}, was deleted"
    elif row.job_state == "cancelled":
        reason = "; ".join(filter(None, ("its job was cancelled", reason)))
    return Run(
        id=row.id,
        schedule=row.schedule_id,
        trigger="manual" if row.due_at is None else "cron",
        due_at=None if row.due_at is None else datetime.fromtimestamp(row.due_at, UTC),
        started_at=datetime.fromtimestamp(row.started_at, UTC),
        state=row.state,
        job=row.existing_job,
        files=row.files,
        reason=reason,
        assumed=row.assumed,
        warned=row.warned,
    )
