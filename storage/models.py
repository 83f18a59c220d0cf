"""The tables. Times are seconds since 1970 by the database's clock.

A graph, its result and its certificate share one key, `job id * JOB_SPAN + position in the job`.
`queue/locks.py` has the order in which a job's rows are locked.
"""

from typing import Annotated, Any

from sqlalchemy import (
    CheckConstraint,
    ColumnElement,
    Double,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Text,
    and_,
    false,
    func,
    literal,
    literal_column,
    text,
)
from sqlalchemy.orm import DeclarativeBase, InstrumentedAttribute, Mapped, mapped_column

from .columns import AnyText, Column, Key

JOB_SPAN = 10**9
MAX_JOB_ID = 2**53 // JOB_SPAN - 1  # With this limit, every key is exact in JavaScript.

ACTIVE_STATES = ("queued", "running")
FINISHED_STATES = ("done", "cancelled", "failed")
# The other two, uploading and deleted, are hidden.
VISIBLE_STATES = ACTIVE_STATES + FINISHED_STATES

# PostgreSQL refuses an index entry above some 2,700 bytes, so only a text's start is indexed.
INDEXED_LENGTH = 200


def job_keys(job_id: int | None) -> range:
    """Every key that a graph of this job can have, or with None, of any job."""
    if job_id is None:
        return range(2**62)
    return range(job_id * JOB_SPAN, (job_id + 1) * JOB_SPAN)


# This is text, and not the database's own type for JSON, so that decimal weights stay exact.
Json = Annotated[str | None, mapped_column(Text, info={"json": True})]


class Base(DeclarativeBase):
    metadata = MetaData(
        naming_convention={
            "pk": "pk_%(table_name)s",
            "fk": "fk_%(table_name)s_%(column_0_name)s",
            "uq": "uq_%(table_name)s_%(column_0_N_name)s",
            "ix": "ix_%(table_name)s_%(column_0_N_name)s",
            "ck": "ck_%(table_name)s_%(constraint_name)s",
        }
    )
    type_annotation_map = {int: Key, float: Double, str: Text, bytes: LargeBinary}  # noqa: RUF012


class InstallationRow(Base):
    """One row: a random name that tells this database from others on the same broker."""

    __tablename__ = "installation"

    id: Mapped[str] = mapped_column(primary_key=True)
    # A sender of notices keeps this in the future. Otherwise none is written.
    notices_wanted_until: Mapped[float | None]


class JobRow(Base):
    __tablename__ = "jobs"
    __table_args__ = (
        CheckConstraint(
            "state IN ('uploading', 'queued', 'running', 'done', 'cancelled', 'failed', 'deleted')",
            name="state",
        ),
        CheckConstraint("pending BETWEEN 0 AND total", name="pending"),
        Index(None, "state", "finished_at"),
        {"sqlite_autoincrement": True},
    )

    id: Mapped[int] = mapped_column(primary_key=True)
    state: Mapped[str]
    name: Mapped[str | None] = mapped_column(AnyText)
    priority: Mapped[int]
    options: Mapped[str]  # This is JSON.
    idempotency_key: Mapped[str | None] = mapped_column(AnyText, unique=True)
    # This hashes the request and its graphs, if there is an idempotency key.
    digest: Mapped[bytes | None]
    total: Mapped[int] = mapped_column(server_default="0")
    # This counts the graphs that are still in chunks.
    pending: Mapped[int] = mapped_column(server_default="0")
    optimal: Mapped[int] = mapped_column(server_default="0")
    bounded: Mapped[int] = mapped_column(server_default="0")
    skipped: Mapped[int] = mapped_column(server_default="0")
    invalid: Mapped[int] = mapped_column(server_default="0")
    failed: Mapped[int] = mapped_column(server_default="0")
    created_at: Mapped[float]  # While the job is uploading, this is the sender's last sign of life.
    finished_at: Mapped[float | None]
    # Of jobs with equal priority, the one with the lowest value goes first.
    next_turn: Mapped[float] = mapped_column(server_default="0")
    trouble: Mapped[str | None]  # This says why a worker could not store results, until one can.
    paused: Mapped[bool] = mapped_column(server_default=false())
    queued_at: Mapped[float | None]  # A pause, a resume and a retry set this anew.
    started_at: Mapped[float | None]
    # The rate is measured from this time, and from the number of graphs then pending.
    pace_since: Mapped[float | None]
    pace_pending: Mapped[float | None]
    infeasible: Mapped[int] = mapped_column(server_default="0")
    assumed: Mapped[int] = mapped_column(server_default="0")
    warned: Mapped[int] = mapped_column(server_default="0")
    reading: Mapped[str | None]  # This is JSON. It is empty in jobs that are older than the column.
    # This sums its past pauses, and the times between an end and a retry.
    idle_seconds: Mapped[float] = mapped_column(server_default="0")
    # Of the results that are counted above, this number have no row.
    unstored: Mapped[int] = mapped_column(server_default="0", index=True)


class JobTagRow(Base):
    __tablename__ = "job_tags"

    job_id: Mapped[int] = mapped_column(ForeignKey("jobs.id"), primary_key=True)
    tag: Mapped[str] = mapped_column(AnyText, primary_key=True, index=True)


class GraphBlockRow(Base):
    """Consecutive graphs of a job, unparsed and compressed, so that a submit writes few rows."""

    __tablename__ = "graphs"

    first_key: Mapped[int] = mapped_column(primary_key=True, autoincrement=False)
    last_key: Mapped[int]
    data: Mapped[bytes]


class ChunkRow(Base):
    """Work still owed: a range of keys within one block. The row goes when the work is done."""

    __tablename__ = "chunks"
    __table_args__ = (
        CheckConstraint("first_key <= last_key", name="range"),
        CheckConstraint("(owner IS NULL) = (lease_ends_at IS NULL)", name="lease"),
        Index(None, "job_id", "first_key", unique=True),
        {"sqlite_autoincrement": True},
    )

    id: Mapped[int] = mapped_column(primary_key=True)
    job_id: Mapped[int] = mapped_column(ForeignKey("jobs.id"))
    first_key: Mapped[int]
    last_key: Mapped[int]
    attempts: Mapped[int] = mapped_column(server_default="0")
    owner: Mapped[str | None]
    lease_ends_at: Mapped[float | None] = mapped_column(index=True)
    running: Mapped[bytes | None]  # Each renewal of the lease sets this `RunningGraph`, in JSON.


class UnstoredRangeRow(Base):
    """Keys within one block that are all solved. `count` of them got no row, the first included."""

    __tablename__ = "unstored_ranges"

    first_key: Mapped[int] = mapped_column(primary_key=True, autoincrement=False)
    last_key: Mapped[int]
    count: Mapped[int]


class _Invariants:
    min_degree: Mapped[int | None] = mapped_column(Integer, sort_order=1)
    max_degree: Mapped[int | None] = mapped_column(Integer, sort_order=1)
    girth: Mapped[int | None] = mapped_column(Integer, sort_order=1)
    components: Mapped[int | None] = mapped_column(Integer, sort_order=1)
    bipartite: Mapped[bool | None] = mapped_column(sort_order=1)


class ResultRow(_Invariants, Base):
    """No foreign keys here or on certificates: they would be checked row by row."""

    __tablename__ = "results"
    __table_args__ = (
        Index(None, "tally_id", "id"),
        Index(
            "ix_results_name",
            text(f"substr(name, 1, {INDEXED_LENGTH})"),
            "tally_id",
            "id",
            sqlite_where=text("name IS NOT NULL"),
            postgresql_where=text("name IS NOT NULL"),
        ),
    )

    id: Mapped[int] = mapped_column(primary_key=True, autoincrement=False)
    job_id: Mapped[int]
    tally_id: Mapped[int]
    fingerprint: Mapped[int | None]
    index: Mapped[int] = mapped_column("source_index", Integer)
    vertices: Mapped[int | None] = mapped_column(Integer)
    edges: Mapped[int | None] = mapped_column(Integer)
    fvs_size: Mapped[int | None] = mapped_column(Integer)
    chordal_bipartite: Mapped[bool | None]
    source: Mapped[str] = mapped_column(AnyText)
    name: Mapped[str | None] = mapped_column(AnyText)
    status: Mapped[str]
    method: Mapped[str | None]
    error: Mapped[str | None] = mapped_column(AnyText)
    fvs: Mapped[Json]
    fvs_weight: Mapped[Json]
    lower_bound: Mapped[Json]
    warnings: Mapped[Json]
    analyses: Mapped[Json]
    reused_from: Mapped[int | None]
    certified: Mapped[bool | None]  # It is empty in rows that are older than this column.
    directed: Mapped[bool | None]  # It is true or empty, since an empty column is quicker to write.
    constraints: Mapped[Json]
    cycle: Mapped[Json]
    graph6: Mapped[str | None]
    # A field of `Result` goes into the column of its name, or else into this object.
    extra: Mapped[Json]
    short_certificate: Mapped[bytes | None]  # Any other is in `certificates`.
    assumed: Mapped[bool | None]  # This and the next are true or empty.
    arcs: Mapped[bool | None]
    # An arc set's weight and bound are always stored, unlike those of a vertex set.
    fas: Mapped[Json]
    fas_size: Mapped[int | None] = mapped_column(Integer)
    fas_weight: Mapped[Json]
    ignored_loops: Mapped[Json]
    vertex_weights: Mapped[Json]


class OptimumRow(Base):
    """An optimal result that took long enough to be worth reusing."""

    __tablename__ = "optima"

    id: Mapped[int] = mapped_column(primary_key=True, autoincrement=False)
    fingerprint: Mapped[int] = mapped_column(index=True)
    options: Mapped[str]
    seconds: Mapped[float]
    notes: Mapped[str]  # This is JSON: the solver's warnings, without the reader's.


class CertificateRow(Base):
    __tablename__ = "certificates"

    id: Mapped[int] = mapped_column(primary_key=True, autoincrement=False)
    data: Mapped[bytes]


class TallyRow(_Invariants, Base):
    """How many results share these values, never none. The id is a hash of them, in no order."""

    __tablename__ = "tallies"
    # Each size has two indexes, one for a single job and one for all jobs. They hold every filtered
    # column but the source and the flags, so most queries need not read the table.
    __table_args__ = (
        Index("ix_tallies_source", text(f"substr(source, 1, {INDEXED_LENGTH})")),
        *(
            Index(
                f"ix_tallies_{scope}_by_{first}", *start, "id", *rest, "status", "chordal_bipartite"
            )
            for first, *rest in (
                ("vertices", "edges", "fvs_size"),
                ("edges", "vertices", "fvs_size"),
                ("fvs_size", "vertices", "edges"),
            )
            for scope, start in (("of_job", ("job_id", first)), ("all", (first, "job_id")))
        ),
    )

    id: Mapped[int] = mapped_column(primary_key=True, autoincrement=False)
    job_id: Mapped[int] = mapped_column(ForeignKey("jobs.id"))
    source: Mapped[str] = mapped_column(AnyText)
    status: Mapped[str]
    chordal_bipartite: Mapped[bool | None]
    vertices: Mapped[int | None] = mapped_column(Integer)
    edges: Mapped[int | None] = mapped_column(Integer)
    fvs_size: Mapped[int | None] = mapped_column(Integer)
    count: Mapped[int]
    # These flags are true or empty. The second says that a warning tells of lost directions.
    directed: Mapped[bool | None]
    read_as_undirected: Mapped[bool | None]
    constrained: Mapped[bool | None]
    assumed: Mapped[bool | None]
    warned: Mapped[bool | None]
    # Some member may not be certified, or may have a weight or a bound other than its size.
    irregular: Mapped[bool | None]
    unstored: Mapped[bool | None]  # No member has a row.
    arcs: Mapped[bool | None]
    fas_size: Mapped[int | None] = mapped_column(Integer)


class WorkerRow(Base):
    __tablename__ = "workers"

    id: Mapped[str] = mapped_column(primary_key=True)
    processes: Mapped[int]
    reaches_broker: Mapped[bool]
    alive_until: Mapped[float]


class SessionRow(Base):
    """A browser that is signed in."""

    __tablename__ = "sessions"

    digest: Mapped[bytes] = mapped_column(primary_key=True)
    expires_at: Mapped[float]


class NoticeRow(Base):
    """The end of a job, until the operator's URL has been told of it."""

    __tablename__ = "notices"

    id: Mapped[str] = mapped_column(primary_key=True)
    job_id: Mapped[int]  # It has no foreign key, because a notice outlives its job.
    body: Mapped[bytes]
    created_at: Mapped[float]
    attempts: Mapped[int]
    due_at: Mapped[float] = mapped_column(index=True)


job_is_visible = JobRow.state.in_(VISIBLE_STATES)


def has_id(job_id: int) -> ColumnElement[bool]:
    """Matches nothing for a number that the database could not even compare."""
    return JobRow.id == (job_id if 0 < job_id <= MAX_JOB_ID else 0)


def has_text(column: InstrumentedAttribute[Any], value: str) -> ColumnElement[bool]:
    """`column == value`, in the form that an index on the column's start serves."""
    # With `==`, SQLite would put the value in place of the column in the index's expression, and
    # lose the index.
    whole = column.between(value, value)
    # Other text may grow as it is escaped or encoded.
    if value.isascii() and value.isprintable() and len(value) < INDEXED_LENGTH:
        whole = column.is_not(None)
    return and_(indexed_start(column) == indexed_start(literal(value, AnyText)), whole)


def indexed_start(text: Column) -> ColumnElement[Any]:
    return func.substr(text, literal_column("1"), literal_column(str(INDEXED_LENGTH)), type_=Text)
