"""A schedule can say which columns of a table to read, and that they are two-mode."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.add_column("schedules", sa.Column("columns", sa.Text))
    op.add_column(
        "schedules", sa.Column("two_mode", sa.Boolean, nullable=False, server_default=sa.false())
    )
