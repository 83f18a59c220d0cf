"""Whether a result's certificate proves its bound."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.add_column("results", sa.Column("certified", sa.Boolean))
    # These optima have no proof, so a later result should not take them over.
    op.execute(
        "DELETE FROM optima WHERE EXISTS "
        "(SELECT 1 FROM results WHERE results.id = optima.id AND NOT results.chordal_bipartite)"
    )
