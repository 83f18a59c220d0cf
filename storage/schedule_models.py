"""The tables of schedules. Whatever changes a schedule's runs or files locks its row first."""

from typing import Any

from sqlalchemy import (
    CheckConstraint,
    ForeignKey,
    Index,
    Select,
    UniqueConstraint,
    and_,
    select,
    text,
    true,
)
from sqlalchemy.orm import Mapped, mapped_column

from .columns import AnyText
from .models import INDEXED_LENGTH, Base

_READING = text("state = 'reading'")


class ScheduleRow(Base):
    __tablename__ = "schedules"
    __table_args__ = ({"sqlite_autoincrement": True},)

    id: Mapped[int] = mapped_column(primary_key=True)
    name: Mapped[str | None] = mapped_column(AnyText)
    cron: Mapped[str]
    timezone: Mapped[str]
    path: Mapped[str] = mapped_column(AnyText)
    reading: Mapped[str] = mapped_column(server_default="{}")
    options: Mapped[str]  # This, the reading and the tags are JSON.
    tags: Mapped[str]
    priority: Mapped[int]
    all_files: Mapped[bool]
    next_run_at: Mapped[float | None]  # This is None while the schedule is paused.
    created_at: Mapped[float]
    listed_path: Mapped[str | None] = mapped_column(AnyText)  # The current view is of this path.


class ScheduleRunRow(Base):
    __tablename__ = "schedule_runs"
    __table_args__ = (
        CheckConstraint("state IN ('reading', 'submitted', 'skipped', 'failed')", name="state"),
        UniqueConstraint("schedule_id", "due_at"),
        Index(None, "schedule_id", "id"),
        Index(
            "ix_schedule_runs_reading",
            "schedule_id",
            unique=True,
            sqlite_where=_READING,
            postgresql_where=_READING,
        ),
        {"sqlite_autoincrement": True},
    )

    id: Mapped[int] = mapped_column(primary_key=True)
    schedule_id: Mapped[int] = mapped_column(ForeignKey("schedules.id"))
    due_at: Mapped[float | None]  # This is None for a run that was started by hand.
    started_at: Mapped[float]
    state: Mapped[str]
    attempts: Mapped[int]
    lease_ends_at: Mapped[float]
    # It has no foreign key, because a run outlives its job.
    job_id: Mapped[int | None] = mapped_column(index=True)
    files: Mapped[int]
    reason: Mapped[str | None] = mapped_column(AnyText)


class ScheduleFileRow(Base):
    """A file as a schedule last took it."""

    __tablename__ = "schedule_files"

    schedule_id: Mapped[int] = mapped_column(ForeignKey("schedules.id"), primary_key=True)
    # The path itself could be too long for an index.
    path_digest: Mapped[bytes] = mapped_column(primary_key=True)
    content_digest: Mapped[bytes]
    # This holds its size, times and inode. While they stay the same, it is not hashed again.
    stamp: Mapped[str]
    present: Mapped[bool] = mapped_column(server_default=true())  # The last run found it.


class ScheduleSourceRow(Base):
    """Where the results of a file's newest version are. An archive has a source for each member."""

    __tablename__ = "schedule_sources"
    __table_args__ = (
        Index("ix_schedule_sources_job", "job_id", text(f"substr(source, 1, {INDEXED_LENGTH})")),
    )

    schedule_id: Mapped[int] = mapped_column(ForeignKey("schedules.id"), primary_key=True)
    path_digest: Mapped[bytes] = mapped_column(primary_key=True)
    number: Mapped[int] = mapped_column(primary_key=True)
    job_id: Mapped[int]  # It has no foreign key, so that a deleted job shows as a gap.
    source: Mapped[str] = mapped_column(AnyText)
    graphs: Mapped[int | None]  # It is empty in rows that are older than this column.


def current_sources(*columns: Any) -> Select[Any]:
    """Those of the files that are still there."""
    its_file = and_(
        ScheduleFileRow.schedule_id == ScheduleSourceRow.schedule_id,
        ScheduleFileRow.path_digest == ScheduleSourceRow.path_digest,
    )
    query = select(*columns).join_from(ScheduleSourceRow, ScheduleFileRow, its_file)
    return query.where(ScheduleFileRow.present)
