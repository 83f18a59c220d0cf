"""Schedules, their runs, and the files that they have taken."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

KEY = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "schedules",
        sa.Column("id", KEY),
        sa.Column("name", sa.Text),
        sa.Column("cron", sa.Text, nullable=False),
        sa.Column("timezone", sa.Text, nullable=False),
        sa.Column("path", sa.Text, nullable=False),
        sa.Column("format", sa.Text),
        sa.Column("options", sa.Text, nullable=False),
        sa.Column("tags", sa.Text, nullable=False),
        sa.Column("priority", KEY, nullable=False),
        sa.Column("all_files", sa.Boolean, nullable=False),
        sa.Column("next_run_at", sa.Double),
        sa.Column("created_at", sa.Double, nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_schedules"),
        sqlite_autoincrement=True,
    )
    _create_runs()
    op.create_table(
        "schedule_files",
        sa.Column(
            "schedule_id", KEY, sa.ForeignKey("schedules.id", name="fk_schedule_files_schedule_id")
        ),
        sa.Column("path_digest", sa.LargeBinary),
        sa.Column("content_digest", sa.LargeBinary, nullable=False),
        sa.Column("stamp", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("schedule_id", "path_digest", name="pk_schedule_files"),
    )


def _create_runs() -> None:
    schedule = sa.ForeignKey("schedules.id", name="fk_schedule_runs_schedule_id")
    op.create_table(
        "schedule_runs",
        sa.Column("id", KEY),
        sa.Column("schedule_id", KEY, schedule, nullable=False),
        sa.Column("due_at", sa.Double),
        sa.Column("started_at", sa.Double, nullable=False),
        sa.Column("state", sa.Text, nullable=False),
        sa.Column("attempts", KEY, nullable=False),
        sa.Column("lease_ends_at", sa.Double, nullable=False),
        sa.Column("job_id", KEY),
        sa.Column("files", KEY, nullable=False),
        sa.Column("reason", sa.Text),
        sa.PrimaryKeyConstraint("id", name="pk_schedule_runs"),
        sa.UniqueConstraint("schedule_id", "due_at", name="uq_schedule_runs_schedule_id_due_at"),
        sa.CheckConstraint(
            "state IN ('reading', 'submitted', 'skipped', 'failed')", name="ck_schedule_runs_state"
        ),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_schedule_runs_schedule_id_id", "schedule_runs", ["schedule_id", "id"])
    op.create_index("ix_schedule_runs_job_id", "schedule_runs", ["job_id"])
    reading = sa.text("state = 'reading'")
    op.create_index(
        "ix_schedule_runs_reading",
        "schedule_runs",
        ["schedule_id"],
        unique=True,
        sqlite_where=reading,
        postgresql_where=reading,
    )
