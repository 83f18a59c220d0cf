"""The vertices that a result had to keep or delete, and the results for which that cannot be."""

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"

KEY = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.add_column("jobs", sa.Column("infeasible", KEY, nullable=False, server_default="0"))
    op.add_column("results", sa.Column("constraints", sa.Text))
    op.add_column("results", sa.Column("cycle", sa.Text))
    op.add_column("tallies", sa.Column("constrained", sa.Boolean))
