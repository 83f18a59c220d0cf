"""The invariants of graphs, and results that are counted but not stored."""

import sqlalchemy as sa
from alembic import op

revision = "0014"
down_revision = "0013"

KEY = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    for table in ("results", "tallies"):
        for name in ("min_degree", "max_degree", "girth", "components"):
            op.add_column(table, sa.Column(name, sa.Integer))
        op.add_column(table, sa.Column("bipartite", sa.Boolean))
    for name in ("irregular", "unstored"):
        op.add_column("tallies", sa.Column(name, sa.Boolean))
    op.add_column("jobs", sa.Column("unstored", KEY, nullable=False, server_default="0"))
    op.create_index("ix_jobs_unstored", "jobs", ["unstored"])
    op.create_table(
        "unstored_ranges",
        sa.Column("first_key", KEY, nullable=False, autoincrement=False),
        sa.Column("last_key", KEY, nullable=False),
        sa.Column("count", KEY, nullable=False),
        sa.PrimaryKeyConstraint("first_key", name="pk_unstored_ranges"),
    )
    op.execute(
        """UPDATE tallies SET irregular = TRUE WHERE id IN (
            SELECT tally_id FROM results WHERE fvs_size IS NOT NULL AND (
                fvs_weight IS NOT NULL OR lower_bound IS NOT NULL
                OR NOT coalesce(certified, status = 'optimal' AND chordal_bipartite, FALSE)
            )
        )"""
    )
