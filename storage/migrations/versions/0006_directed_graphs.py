"""Whether a result counts directed cycles, and how many lost their graph's directions."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    op.add_column("results", sa.Column("directed", sa.Boolean))
    op.add_column("tallies", sa.Column("directed", sa.Boolean))
    op.add_column("tallies", sa.Column("read_as_undirected", sa.Boolean))
