"""Paused jobs and their pace, notices, optima to reuse, and each schedule's current view."""

import hashlib
import re
import zlib
from collections import Counter
from typing import Any

import msgspec
import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"

KEY = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.add_column(
        "jobs", sa.Column("paused", sa.Boolean, nullable=False, server_default=sa.false())
    )
    for name in ("queued_at", "started_at", "pace_since", "pace_pending"):
        op.add_column("jobs", sa.Column(name, sa.Double))
    op.execute("UPDATE jobs SET queued_at = created_at")
    op.add_column("installation", sa.Column("notices_wanted_until", sa.Double))
    op.create_table(
        "notices",
        sa.Column("id", sa.Text),
        sa.Column("job_id", KEY, nullable=False),
        sa.Column("body", sa.LargeBinary, nullable=False),
        sa.Column("created_at", sa.Double, nullable=False),
        sa.Column("attempts", KEY, nullable=False),
        sa.Column("due_at", sa.Double, nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_notices"),
    )
    op.create_index("ix_notices_due_at", "notices", ["due_at"])
    op.add_column("results", sa.Column("reused_from", KEY))
    op.create_table(
        "optima",
        sa.Column("id", KEY, autoincrement=False),
        sa.Column("fingerprint", KEY, nullable=False),
        sa.Column("options", sa.Text, nullable=False),
        sa.Column("seconds", sa.Double, nullable=False),
        sa.Column("notes", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_optima"),
    )
    op.create_index("ix_optima_fingerprint", "optima", ["fingerprint"])
    _create_sources()


def _create_sources() -> None:
    present = sa.Column("present", sa.Boolean, nullable=False, server_default=sa.true())
    op.add_column("schedule_files", present)
    schedule = sa.ForeignKey("schedules.id", name="fk_schedule_sources_schedule_id")
    sources = op.create_table(
        "schedule_sources",
        sa.Column("schedule_id", KEY, schedule),
        sa.Column("path_digest", sa.LargeBinary),
        sa.Column("number", KEY),
        sa.Column("job_id", KEY, nullable=False),
        sa.Column("source", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("schedule_id", "path_digest", "number", name="pk_schedule_sources"),
    )
    start = sa.text("substr(source, 1, 200)")
    op.create_index("ix_schedule_sources_job", "schedule_sources", ["job_id", start])
    for schedule_id in _values("SELECT id FROM schedules"):
        op.bulk_insert(sources, _newest_sources(schedule_id))


def _newest_sources(schedule_id: int) -> list[dict[str, object]]:
    """The runs are read from the newest back, as far as their jobs are still there.

    Beyond a job that was deleted, nobody can tell which versions it had replaced.
    """
    unplaced = set(
        _values("SELECT path_digest FROM schedule_files WHERE schedule_id = :id", schedule_id)
    )
    runs = (
        "SELECT job_id FROM schedule_runs WHERE schedule_id = :id AND job_id > 0 ORDER BY id DESC"
    )
    rows: list[dict[str, object]] = []
    for job_id in _values(runs, schedule_id):
        if not _values("SELECT id FROM jobs WHERE id = :id AND state != 'deleted'", job_id):
            break
        placed: Counter[bytes] = Counter()
        for source in _sources(job_id):
            if digest := next(filter(unplaced.__contains__, _digests(source)), None):
                where = {"schedule_id": schedule_id, "path_digest": digest, "job_id": job_id}
                rows.append(where | {"number": placed[digest], "source": source})
                placed[digest] += 1
        unplaced -= placed.keys()
    return rows


def _sources(job_id: int) -> set[str]:
    """A job that has graphs without results has sources that only its blocks know."""
    sources = set(_values("SELECT DISTINCT source FROM tallies WHERE job_id = :id", job_id))
    if _values("SELECT id FROM jobs WHERE id = :id AND state != 'done'", job_id):
        keys = "SELECT first_key FROM graphs WHERE first_key / 1000000000 = :id"
        for key in _values(keys, job_id):
            (block,) = _values("SELECT data FROM graphs WHERE first_key = :id", key)
            sources.update(each[0] for each in msgspec.msgpack.decode(zlib.decompress(block[1:])))
    return sources


def _digests(source: str) -> list[bytes]:
    """Of each path that the source may come from: its own, or that of an archive around it."""
    # A source spells a byte that is not UTF-8 as an escape.
    path = re.sub(r"\\u(dc[89a-f][0-9a-f])", lambda found: chr(int(found[1], 16)), source)
    parts = path.encode(errors="surrogateescape").split(b"/")
    return [hashlib.sha256(b"/".join(parts[:end])).digest() for end in range(len(parts), 0, -1)]


def _values(query: str, id: int | None = None) -> list[Any]:
    return list(op.get_bind().scalars(sa.text(query), {"id": id}))
