"""Schedules: what to read and when. Each call raises `NotFound` for one that is not there."""

from collections.abc import Callable
from dataclasses import asdict, dataclass
from datetime import UTC, datetime, timedelta
from typing import Any

import msgspec
from sqlalchemy import ColumnElement, Connection, Row, delete, insert, select, update

from cyclecut.formats import ReadOptions
from cyclecut.solver.model.declared import field_names
from cyclecut.solver.model.options import SHARED_OPTIONS, Options
from cyclecut.storage.database import Database
from cyclecut.storage.errors import Conflict, NotFound
from cyclecut.storage.queue.jobs import (
    JobRequest,
    decode_options,
    decode_reading,
    encode_options,
    encode_reading,
)
from cyclecut.storage.schedule_models import (
    ScheduleFileRow,
    ScheduleRow,
    ScheduleRunRow,
    ScheduleSourceRow,
)

from .files import outdate_files
from .runs import Run, is_being_read, latest_runs, lock_schedule
from .view import View, view_of

LATE_AFTER = timedelta(minutes=1)
# A change to one of these columns outdates the results so far.
_RESULT_SETTINGS = ("reading", "options")


@dataclass(frozen=True, slots=True, kw_only=True)
class ScheduleRequest:
    cron: str
    timezone: str
    path: str
    job: JobRequest
    all_files: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class Schedule(View):
    id: int
    name: str | None
    cron: str
    timezone: str
    path: str
    format: str | None
    columns: str | None
    two_mode: bool
    label: str | None
    union: bool
    strict: bool
    edge_weight: str | None
    options: Options
    tags: tuple[str, ...]
    priority: int
    all_files: bool
    paused: bool
    next_run_at: datetime | None
    created_at: datetime
    last_run: Run | None

    @property
    def reading(self) -> ReadOptions:
        holders = dict.fromkeys(SHARED_OPTIONS, self.options)
        names = field_names(ReadOptions)
        return ReadOptions(**{name: getattr(holders.get(name, self), name) for name in names})


def create_schedule(
    database: Database, request: ScheduleRequest, now: datetime, first_run: datetime | None
) -> Schedule:
    """With no `first_run` it starts out paused."""
    row = insert(ScheduleRow).values(
        **_stored(request),
        next_run_at=first_run and first_run.timestamp(),
        created_at=now.timestamp(),
    )
    with database.write() as connection:
        schedule_id = connection.execute(row.returning(ScheduleRow.id)).scalar_one()
        return _one(connection, schedule_id)


def edit_schedule(
    database: Database,
    schedule_id: int,
    edit: Callable[[Schedule], tuple[ScheduleRequest, datetime | None]],
) -> Schedule:
    """`edit` is given the schedule as it stands, and returns the new one and its next run."""
    with database.write() as connection:
        before = lock_schedule(connection, schedule_id)
        request, next_run = edit(_one(connection, schedule_id))
        values = _stored(request)
        if any(values[name] != getattr(before, name) for name in _RESULT_SETTINGS):
            if is_being_read(connection, schedule_id):
                raise Conflict(f"schedule {schedule_id} is reading its files; edit it after that")
            outdate_files(connection, schedule_id)
        mine = update(ScheduleRow).where(ScheduleRow.id == schedule_id)
        connection.execute(mine.values(**values, next_run_at=next_run and next_run.timestamp()))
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
        for table in (ScheduleFileRow, ScheduleSourceRow, ScheduleRunRow):
            connection.execute(delete(table).where(table.schedule_id == schedule_id))
        connection.execute(delete(ScheduleRow).where(ScheduleRow.id == schedule_id))


def _stored(request: ScheduleRequest) -> dict[str, Any]:
    return {
        "name": request.job.name,
        "cron": request.cron,
        "timezone": request.timezone,
        "path": request.path,
        "reading": encode_reading(request.job.reading),
        "options": encode_options(request.job.options),
        "tags": msgspec.json.encode(sorted(set(request.job.tags))).decode(),
        "priority": request.job.priority,
        "all_files": request.all_files,
    }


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
    return [_schedule(connection, row, runs.get(row.id)) for row in rows]


def _schedule(connection: Connection, row: Row[Any], last_run: Run | None) -> Schedule:
    paused = row.next_run_at is None
    options = decode_options(row.options)
    decoded: dict[str, Any] = {
        **asdict(decode_reading(row.reading, options)),
        "options": options,
        "tags": tuple(msgspec.json.decode(row.tags)),
        "next_run_at": None if paused else datetime.fromtimestamp(row.next_run_at, UTC),
        "created_at": datetime.fromtimestamp(row.created_at, UTC),
    }
    fields = row._asdict() | decoded
    for name in ("reading", *SHARED_OPTIONS):
        del fields[name]
    view = view_of(connection, row.id, fields.pop("listed_path") not in (None, row.path))
    return Schedule(**fields, paused=paused, last_run=last_run, **asdict(view))
