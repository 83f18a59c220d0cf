"""A worker notes on its chunk how far the running graph has come."""

import sqlalchemy as sa
from alembic import op

revision = "0017"
down_revision = "0016"


def upgrade() -> None:
    op.add_column("chunks", sa.Column("running", sa.LargeBinary))
