"""Browsers' sessions, what a schedule needs to find gaps in its view, and a job's pauses."""

import sqlalchemy as sa
from alembic import op

revision = "0013"
down_revision = "0012"

KEY = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "sessions",
        sa.Column("digest", sa.LargeBinary, nullable=False),
        sa.Column("expires_at", sa.Double, nullable=False),
        sa.PrimaryKeyConstraint("digest", name="pk_sessions"),
    )
    op.add_column("jobs", sa.Column("idle_seconds", sa.Double, nullable=False, server_default="0"))
    op.add_column("schedule_sources", sa.Column("graphs", KEY))
    op.add_column("schedules", sa.Column("listed_path", sa.Text))
    op.execute("UPDATE schedules SET listed_path = path")
