"""Jobs, their graphs and chunks, results, certificates, tallies and workers."""

import uuid

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

KEY = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    installation = op.create_table(
        "installation",
        sa.Column("id", sa.Text),
        sa.PrimaryKeyConstraint("id", name="pk_installation"),
    )
    op.bulk_insert(installation, [{"id": uuid.uuid4().hex}])
    _create_jobs()
    _create_work()
    _create_results()


def _create_jobs() -> None:
    counters = ("total", "pending", "optimal", "bounded", "skipped", "invalid", "failed")
    op.create_table(
        "jobs",
        sa.Column("id", KEY),
        sa.Column("state", sa.Text, nullable=False),
        sa.Column("name", sa.Text),
        sa.Column("priority", KEY, nullable=False),
        sa.Column("options", sa.Text, nullable=False),
        sa.Column("idempotency_key", sa.Text),
        sa.Column("digest", sa.LargeBinary),
        *(sa.Column(name, KEY, nullable=False, server_default="0") for name in counters),
        sa.Column("created_at", sa.Double, nullable=False),
        sa.Column("finished_at", sa.Double),
        sa.Column("next_turn", sa.Double, nullable=False, server_default="0"),
        sa.Column("trouble", sa.Text),
        sa.PrimaryKeyConstraint("id", name="pk_jobs"),
        sa.UniqueConstraint("idempotency_key", name="uq_jobs_idempotency_key"),
        sa.CheckConstraint(
            "state IN ('uploading', 'queued', 'running', 'done', 'cancelled', 'failed', 'deleted')",
            name="ck_jobs_state",
        ),
        sa.CheckConstraint("pending BETWEEN 0 AND total", name="ck_jobs_pending"),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_jobs_state_finished_at", "jobs", ["state", "finished_at"])
    op.create_table(
        "job_tags",
        sa.Column("job_id", KEY, sa.ForeignKey("jobs.id", name="fk_job_tags_job_id")),
        sa.Column("tag", sa.Text),
        sa.PrimaryKeyConstraint("job_id", "tag", name="pk_job_tags"),
    )
    op.create_index("ix_job_tags_tag", "job_tags", ["tag"])


def _create_work() -> None:
    op.create_table(
        "graphs",
        sa.Column("first_key", KEY, autoincrement=False),
        sa.Column("last_key", KEY, nullable=False),
        sa.Column("data", sa.LargeBinary, nullable=False),
        sa.PrimaryKeyConstraint("first_key", name="pk_graphs"),
    )
    op.create_table(
        "chunks",
        sa.Column("id", KEY),
        sa.Column("job_id", KEY, sa.ForeignKey("jobs.id", name="fk_chunks_job_id"), nullable=False),
        sa.Column("first_key", KEY, nullable=False),
        sa.Column("last_key", KEY, nullable=False),
        sa.Column("attempts", KEY, nullable=False, server_default="0"),
        sa.Column("owner", sa.Text),
        sa.Column("lease_ends_at", sa.Double),
        sa.PrimaryKeyConstraint("id", name="pk_chunks"),
        sa.CheckConstraint("first_key <= last_key", name="ck_chunks_range"),
        sa.CheckConstraint("(owner IS NULL) = (lease_ends_at IS NULL)", name="ck_chunks_lease"),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_chunks_job_id_first_key", "chunks", ["job_id", "first_key"], unique=True)
    op.create_index("ix_chunks_lease_ends_at", "chunks", ["lease_ends_at"])
    op.create_table(
        "workers",
        sa.Column("id", sa.Text),
        sa.Column("processes", KEY, nullable=False),
        sa.Column("reaches_broker", sa.Boolean, nullable=False),
        sa.Column("alive_until", sa.Double, nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_workers"),
    )


def _create_results() -> None:
    texts = ("method", "error", "fvs", "fvs_weight", "lower_bound", "warnings", "analyses")
    op.create_table(
        "results",
        sa.Column("id", KEY, autoincrement=False),
        sa.Column("job_id", KEY, nullable=False),
        sa.Column("tally_id", KEY, nullable=False),
        sa.Column("fingerprint", KEY),
        sa.Column("source_index", sa.Integer, nullable=False),
        sa.Column("vertices", sa.Integer),
        sa.Column("edges", sa.Integer),
        sa.Column("fvs_size", sa.Integer),
        sa.Column("chordal_bipartite", sa.Boolean),
        sa.Column("source", sa.Text, nullable=False),
        sa.Column("name", sa.Text),
        sa.Column("status", sa.Text, nullable=False),
        *(sa.Column(name, sa.Text) for name in texts),
        sa.PrimaryKeyConstraint("id", name="pk_results"),
    )
    op.create_index("ix_results_tally_id_id", "results", ["tally_id", "id"])
    named = sa.text("name IS NOT NULL")
    op.create_index(
        "ix_results_name",
        "results",
        [sa.text("substr(name, 1, 200)"), "tally_id", "id"],
        sqlite_where=named,
        postgresql_where=named,
    )
    op.create_table(
        "certificates",
        sa.Column("id", KEY, autoincrement=False),
        sa.Column("data", sa.LargeBinary, nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_certificates"),
    )
    op.create_table(
        "tallies",
        sa.Column("id", KEY, autoincrement=False),
        sa.Column(
            "job_id", KEY, sa.ForeignKey("jobs.id", name="fk_tallies_job_id"), nullable=False
        ),
        sa.Column("source", sa.Text, nullable=False),
        sa.Column("status", sa.Text, nullable=False),
        sa.Column("chordal_bipartite", sa.Boolean),
        sa.Column("vertices", sa.Integer),
        sa.Column("edges", sa.Integer),
        sa.Column("fvs_size", sa.Integer),
        sa.Column("count", KEY, nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_tallies"),
    )
    op.create_index("ix_tallies_source", "tallies", [sa.text("substr(source, 1, 200)")])
    for first, *rest in (
        ("vertices", "edges", "fvs_size"),
        ("edges", "vertices", "fvs_size"),
        ("fvs_size", "vertices", "edges"),
    ):
        for scope, start in (("of_job", ("job_id", first)), ("all", (first, "job_id"))):
            columns = [*start, "id", *rest, "status", "chordal_bipartite"]
            op.create_index(f"ix_tallies_{scope}_by_{first}", "tallies", columns)
