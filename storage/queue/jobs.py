"""Jobs: what is asked for, and how far it has come."""

import math
from collections import defaultdict
from dataclasses import asdict, dataclass, field, replace
from datetime import UTC, datetime
from typing import Any, Literal

import msgspec
from sqlalchemy import ColumnElement, Connection, Row, select

from cyclecut.formats import ReadOptions
from cyclecut.solver.model.options import SHARED_OPTIONS, Options
from cyclecut.solver.model.parameters import given_values
from cyclecut.solver.model.result import Status
from cyclecut.solver.model.statistics import counted_statuses
from cyclecut.solver.progress import RunningGraph
from cyclecut.storage.columns import now
from cyclecut.storage.database import Database
from cyclecut.storage.errors import NotFound
from cyclecut.storage.models import (
    ACTIVE_STATES,
    MAX_JOB_ID,
    ChunkRow,
    JobRow,
    JobTagRow,
    has_id,
    job_is_visible,
)

from . import pace
from .workers import why_work_waits

JobState = Literal["queued", "running", "done", "cancelled", "failed"]

MAX_TEXT_LENGTH = 200  # This limits a name, a tag and an idempotency key.
MAX_TAGS = 50
MAX_PRIORITY = 100  # The lowest priority is as far below zero.

_FIRST_OPTIONS = ("time_limit", "only_chordal_bipartite", "analyses", "memory_limit")
_DEFAULTS = Options()
_ROWS = select(JobRow.__table__, now().label("now"))
# The comparison with a constant lets the index find the few chunks that are leased.
_RUNNING = select(ChunkRow.job_id, ChunkRow.running).where(
    ChunkRow.lease_ends_at > 0, ChunkRow.lease_ends_at > now(), ChunkRow.running.is_not(None)
)


@dataclass(frozen=True, slots=True)
class JobRequest:
    """Raises ValueError for a field that is out of bounds. A higher priority goes first."""

    options: Options = field(default_factory=Options)
    name: str | None = None
    tags: tuple[str, ...] = ()
    priority: int = 0
    idempotency_key: str | None = None
    reading: ReadOptions = field(default_factory=ReadOptions)  # Its records were cut with these.

    def __post_init__(self) -> None:
        texts = [("a job's name", self.name), ("an idempotency key", self.idempotency_key)]
        for what, text in texts + [("a tag", tag) for tag in self.tags]:
            if text is None:
                continue
            if not 1 <= len(text) <= MAX_TEXT_LENGTH:
                raise ValueError(f"{what} must have 1 to {MAX_TEXT_LENGTH} characters")
            if any("\ud800" <= character <= "\udfff" for character in text):
                raise ValueError(f"{what} must be valid Unicode")
        if len(self.tags) > MAX_TAGS:
            raise ValueError(f"a job can have at most {MAX_TAGS} tags")
        if abs(self.priority) > MAX_PRIORITY:
            raise ValueError(f"the priority must be from -{MAX_PRIORITY} to {MAX_PRIORITY}")


@dataclass(frozen=True, slots=True)
class StoredJob:
    """A job as the database has it."""

    id: int
    state: JobState
    name: str | None
    tags: tuple[str, ...]  # They are sorted.
    priority: int
    options: Options
    total: int
    completed: int  # During a retry, the graphs being retried do not count.
    counts: dict[Status, int]
    created_at: datetime
    finished_at: datetime | None
    notice: str | None  # This says why an unfinished job is not moving.
    paused: bool
    started_at: datetime | None
    rate: float | None  # This counts graphs a second, over the last minute or so of its work.
    seconds_left: float | None
    assumed: int
    warned: int
    reading: dict[str, Any] | None  # This has its `ReadOptions`, if its release stored them.
    seconds: float | None  # It took this long, without pauses and the time before a retry.
    unstored: int  # These results are counted, but `store_where` kept them from being stored.
    running: tuple[RunningGraph, ...]  # They are in the job's order.

    @property
    def finished(self) -> bool:
        return self.state not in ACTIVE_STATES


def encode_options(options: Options) -> str:
    # JSON has no infinity, and null would mean the default limit.
    if options.time_limit == math.inf:
        options = replace(options, time_limit=1e300)
    # Idempotency keys and stored optima match by this text. So that it stays the same, an option
    # that the first release lacked is left out while it has its default.
    values = {
        name: value
        for name, value in msgspec.to_builtins(options).items()
        if name in _FIRST_OPTIONS or getattr(options, name) != getattr(_DEFAULTS, name)
    }
    return msgspec.json.encode(values).decode()


def decode_options(stored: str) -> Options:
    return msgspec.json.decode(stored, type=Options)


def encode_reading(reading: ReadOptions) -> str:
    """Without what is stored among the options for solving."""
    given = given_values(reading).items()
    own = {name: value for name, value in given if name not in SHARED_OPTIONS}
    return msgspec.json.encode(own).decode()


def decode_reading(stored: str, options: Options) -> ReadOptions:
    shared = {name: getattr(options, name) for name in SHARED_OPTIONS}
    return msgspec.convert(msgspec.json.decode(stored) | shared, ReadOptions)


def get_job(database: Database, job_id: int) -> StoredJob:
    found = _select_jobs(database, [has_id(job_id)], 1)
    if not found:
        raise NotFound(f"there is no job {job_id}")
    return found[0]


def list_jobs(
    database: Database,
    *,
    state: str | None = None,
    tag: str | None = None,
    name: str | None = None,
    paused: bool | None = None,
    before: int | None = None,
    limit: int = 100,
) -> list[StoredJob]:
    """Newest first; `before` is the id of the last job of the page before."""
    conditions = []
    if state is not None:
        conditions.append(JobRow.state == state)
    if paused is not None:
        conditions.append(JobRow.paused == paused)
    if tag is not None:
        conditions.append(JobRow.id.in_(select(JobTagRow.job_id).where(JobTagRow.tag == tag)))
    if name is not None:
        conditions.append(JobRow.name == name)
    if before is not None:
        conditions.append(JobRow.id < max(0, min(before, MAX_JOB_ID + 1)))
    return _select_jobs(database, conditions, limit)


def lock_job(connection: Connection, job_id: int) -> Row[Any] | None:
    """The job's row and the time, `now`. The row is locked until the write transaction ends."""
    return connection.execute(_ROWS.where(has_id(job_id)).with_for_update(key_share=True)).first()


def job_in_transaction(connection: Connection, job_id: int) -> StoredJob:
    tags = connection.scalars(select(JobTagRow.tag).where(JobTagRow.job_id == job_id))
    return _job(connection.execute(_ROWS.where(has_id(job_id))).one(), list(tags), None, [])


def _select_jobs(
    database: Database, conditions: list[ColumnElement[bool]], limit: int
) -> list[StoredJob]:
    with database.read() as connection:
        rows = connection.execute(
            _ROWS.where(job_is_visible, *conditions).order_by(JobRow.id.desc()).limit(limit)
        ).all()
        tags = defaultdict(list)
        tagged = JobTagRow.job_id.in_([row.id for row in rows])
        for job_id, tag in connection.execute(
            select(JobTagRow.job_id, JobTagRow.tag).where(tagged)
        ):
            tags[job_id].append(tag)
        notice, running = None, defaultdict(list)
        if any(row.state in ACTIVE_STATES for row in rows):
            for chunk in connection.execute(_RUNNING):
                running[chunk.job_id].append(msgspec.json.decode(chunk.running, type=RunningGraph))
            notice = why_work_waits(connection)
            if database.disk_is_full():
                notice = "the database's disk is full; work goes on when there is room"
    return [_job(row, tags[row.id], notice, running[row.id]) for row in rows]


def _job(
    row: Row[Any], tags: list[str], notice: str | None, running: list[RunningGraph]
) -> StoredJob:
    options = decode_options(row.options)
    statuses = counted_statuses(bool(options.keep or options.choose_from))
    counts = {status: getattr(row, status) for status in statuses}
    active = row.state in ACTIVE_STATES
    rate = pace.rate(row)
    if row.paused:
        notice = f"it is paused; `cyclecut resume {row.id}` lets it go on"
    return StoredJob(
        id=row.id,
        state=row.state,
        name=row.name,
        tags=tuple(sorted(tags)),
        priority=row.priority,
        options=options,
        total=row.total,
        completed=row.total - row.pending if active else sum(counts.values()),
        counts=counts,
        created_at=datetime.fromtimestamp(row.created_at, UTC),
        finished_at=None if active else datetime.fromtimestamp(row.finished_at, UTC),
        notice=(notice or row.trouble) if active else None,
        paused=row.paused,
        started_at=row.started_at and datetime.fromtimestamp(row.started_at, UTC),
        rate=rate and float(f"{rate:.4g}"),
        seconds_left=round(row.pending / rate, 1) if active and rate else None,
        assumed=row.assumed,
        warned=row.warned,
        reading=row.reading and asdict(decode_reading(row.reading, options)),
        seconds=None if active else round(row.finished_at - row.created_at - row.idle_seconds, 3),
        unstored=row.unstored,
        running=tuple(sorted(running, key=lambda graph: graph.id)),
    )
