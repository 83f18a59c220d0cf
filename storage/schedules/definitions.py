"""Schedules: what to read and when. Each call raises `NotFound` for one that is not there."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

import msgspec
from sqlalchemy import ColumnElement, Connection, Row, delete, insert, select, update

from cyclecut.solver.options import Options
from cyclecut.storage.database import Database
from cyclecut.storage.errors import NotFound
from cyclecut.storage.queue.jobs import JobRequest, decode_options, encode_options

from .models import ScheduleFileRow, ScheduleRow, ScheduleRunRow
from .runs import Run, latest_runs, lock_schedule


@dataclass(frozen=True, slots=True, kw_only=True)
class ScheduleRequest:
    cron: str
    timezone: str
    path: str
    job: JobRequest
    format: str | None = None
    columns: str | None = None
    two_mode: bool = False
    all_files: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class Schedule:
    id: int
    name: str | None
    cron: str
    timezone: str
    path: str
    format: str | None
    columns: str | None
    two_mode: bool
    options: Options
    tags: tuple[str, ...]
    priority: int
    all_files: bool
    paused: bool
    next_run_at: datetime | None
    created_at: datetime
    last_run: Run | None


def create_schedule(
    database: Database, request: ScheduleRequest, now: datetime, first_run: datetime | None
) -> Schedule:
    """With no `first_run` it starts out paused."""
    row = insert(ScheduleRow).values(
        name=request.job.name,
        cron=request.cron,
        timezone=request.timezone,
        path=request.path,
        format=request.format,
        columns=request.columns,
        two_mode=request.two_mode,
        options=encode_options(request.job.options),
        tags=msgspec.json.encode(sorted(set(request.job.tags))).decode(),
        priority=request.job.priority,
        all_files=request.all_files,
        next_run_at=first_run and first_run.timestamp(),
        created_at=now.timestamp(),
    )
    with database.write() as connection:
        schedule_id = connection.execute(row.returning(ScheduleRow.id)).scalar_one()
        return _one(connection, schedule_id)


def get_schedule(database: Database, schedule_id: int) -> Schedule:
    with database.read() as connection:
        return _one(connection, schedule_id)


def list_schedules(database: Database, before: int | None, limit: int) -> list[Schedule]:
    """Newest first; `before` is the id of the last schedule of the page before."""
    with database.read() as connection:
        return _select(connection, [] if before is None else [ScheduleRow.id < before], limit)


def due_schedules(database: Database, now: datetime) -> list[Schedule]:
    with database.read() as connection:
        return _select(connection, [ScheduleRow.next_run_at <= now.timestamp()], None)


def pause_schedule(database: Database, schedule_id: int) -> Schedule:
    with database.write() as connection:
        mine = update(ScheduleRow).where(ScheduleRow.id == schedule_id)
        connection.execute(mine.values(next_run_at=None))
        return _one(connection, schedule_id)


def resume_schedule(database: Database, schedule_id: int, next_run: datetime) -> Schedule:
    """One that is not paused keeps its next run, which may be overdue."""
    paused = update(ScheduleRow).where(
        ScheduleRow.id == schedule_id, ScheduleRow.next_run_at.is_(None)
    )
    with database.write() as connection:
        connection.execute(paused.values(next_run_at=next_run.timestamp()))
        return _one(connection, schedule_id)


def delete_schedule(database: Database, schedule_id: int) -> None:
    """Its jobs and their results stay."""
    with database.write() as connection:
        lock_schedule(connection, schedule_id)
        for table in (ScheduleFileRow, ScheduleRunRow):
            connection.execute(delete(table).where(table.schedule_id == schedule_id))
        connection.execute(delete(ScheduleRow).where(ScheduleRow.id == schedule_id))


def _one(connection: Connection, schedule_id: int) -> Schedule:
    found = _select(connection, [ScheduleRow.id == schedule_id], 1)
    if not found:
        raise NotFound(f"there is no schedule {schedule_id}")
    return found[0]


def _select(
    connection: Connection, conditions: list[ColumnElement[bool]], limit: int | None
) -> list[Schedule]:
    query = select(ScheduleRow.__table__).where(*conditions).order_by(ScheduleRow.id.desc())
    rows = connection.execute(query.limit(limit)).all()
    runs = latest_runs(connection, [row.id for row in rows]) if rows else {}
    return [_schedule(row, runs.get(row.id)) for row in rows]


def _schedule(row: Row[Any], last_run: Run | None) -> Schedule:
    paused = row.next_run_at is None
    return Schedule(
        id=row.id,
        name=row.name,
        cron=row.cron,
        timezone=row.timezone,
        path=row.path,
        format=row.format,
        columns=row.columns,
        two_mode=row.two_mode,
        options=decode_options(row.options),
        tags=tuple(msgspec.json.decode(row.tags)),
        priority=row.priority,
        all_files=row.all_files,
        paused=paused,
        next_run_at=None if paused else datetime.fromtimestamp(row.next_run_at, UTC),
        created_at=datetime.fromtimestamp(row.created_at, UTC),
        last_run=last_run,
    )
