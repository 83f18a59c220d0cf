"""The outbox of notices. One is written in the transaction that ends its job, so none is lost."""

import secrets
from typing import NamedTuple

import msgspec
from sqlalchemy import Connection, delete, insert, or_, select, update

from cyclecut.storage.columns import now
from cyclecut.storage.database import Database
from cyclecut.storage.models import InstallationRow, NoticeRow

from .jobs import job_in_transaction

KEPT_SECONDS = 3 * 86_400
_LATE_SECONDS = 60
_JOB_FIELDS = (
    *("id", "state", "name", "tags", "priority", "total", "completed", "counts"),
    *("created_at", "started_at", "finished_at", "assumed", "warned"),
)


class Notice(NamedTuple):
    id: str
    job_id: int
    body: bytes
    attempts: int  # This counts the attempt for which it was claimed.
    age: float


def ask_for_notices(database: Database) -> None:
    """Notices are written for the next `KEPT_SECONDS`, so a sender's restart loses none."""
    database.write_at_once(
        update(InstallationRow).values(notices_wanted_until=now() + KEPT_SECONDS)
    )


def announce_end(connection: Connection, job_id: int) -> None:
    """Call it once the job's row has its final state."""
    if not connection.scalar(select(InstallationRow.notices_wanted_until > now())):
        return
    job = job_in_transaction(connection, job_id)
    data = {name: getattr(job, name) for name in _JOB_FIELDS}
    body = msgspec.json.encode({"type": "job.ended", "timestamp": job.finished_at, "data": data})
    connection.execute(
        insert(NoticeRow).values(
            id=f"msg_{secrets.token_hex(16)}",
            job_id=job_id,
            body=body,
            created_at=now(),
            attempts=0,
            due_at=now(),
        )
    )


def notices_arrive(database: Database) -> bool | None:
    """False while one has needed a second try, or has waited a minute. None if none is wanted."""
    is_stuck = or_(NoticeRow.attempts > 1, NoticeRow.created_at < now() - _LATE_SECONDS)
    query = select(~select(NoticeRow.id).where(is_stuck).exists())
    with database.read() as connection:
        return connection.scalar(query.where(InstallationRow.notices_wanted_until > now()))


def claim_notice(database: Database, lease_seconds: float) -> Notice | None:
    """The notice that has been due for longest. Should its sender die, it falls due again."""
    due = select(NoticeRow.id).where(NoticeRow.due_at <= now()).order_by(NoticeRow.due_at).limit(1)
    with database.read() as connection:
        if connection.scalar(due) is None:
            return None
    columns = (NoticeRow.id, NoticeRow.job_id, NoticeRow.body, NoticeRow.attempts)
    with database.write() as connection:
        row = connection.execute(
            update(NoticeRow)
            .where(NoticeRow.id == connection.scalar(due.with_for_update(skip_locked=True)))
            .values(attempts=NoticeRow.attempts + 1, due_at=now() + lease_seconds)
            .returning(*columns, now() - NoticeRow.created_at)
        ).first()
    return None if row is None else Notice._make(row)


def postpone_notice(database: Database, notice: Notice, seconds: float) -> None:
    mine = update(NoticeRow).where(NoticeRow.id == notice.id)
    database.write_at_once(mine.values(due_at=now() + seconds))


def remove_notice(database: Database, notice: Notice) -> None:
    database.write_at_once(delete(NoticeRow).where(NoticeRow.id == notice.id))
