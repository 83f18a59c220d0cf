"""A filter as SQL, on the table of results or on the table of tallies."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from sqlalchemy import (
    ColumnElement,
    Connection,
    Select,
    any_,
    func,
    literal,
    select,
)
from sqlalchemy.engine import Dialect
from sqlalchemy.orm import InstrumentedAttribute
from sqlalchemy.types import UserDefinedType

from cyclecut.storage.columns import Key
from cyclecut.storage.errors import NotFound
from cyclecut.storage.models import (
    JobRow,
    JobTagRow,
    ResultRow,
    TallyRow,
    has_id,
    has_text,
    job_is_visible,
)

from .filters import ResultFilter

Column = ColumnElement[Any] | InstrumentedAttribute[Any]
Conditions = list[ColumnElement[bool]]


def require_job(connection: Connection, where: ResultFilter) -> None:
    """A mistyped id must not pass for a job with no results."""
    if where.job is None:
        return
    if connection.scalar(select(JobRow.id).where(has_id(where.job), job_is_visible)) is None:
        raise NotFound(f"there is no job {where.job}")


def result_conditions(where: ResultFilter) -> Conditions:
    """For rows that are found by their keys: none of these leads to an index."""
    # The results of a deleted job linger for a while; its tallies do not.
    deleted = select(JobRow.id).where(JobRow.state == "deleted")
    named = [] if where.name is None else [ResultRow.name == where.name]
    sourced = [] if where.source is None else [ResultRow.source == where.source]
    return [*_shared(ResultRow, where), *sourced, *named, ResultRow.job_id.not_in(deleted)]


def tally_conditions(where: ResultFilter) -> Conditions:
    """All of the filter but the name, which tallies do not record."""
    sourced = [] if where.source is None else [has_text(TallyRow.source, where.source)]
    return [*_shared(TallyRow, where), *sourced]


def name_conditions(where: ResultFilter) -> Conditions:
    return [] if where.name is None else [has_text(ResultRow.name, where.name)]


def tagged_jobs(tag: str) -> Select[int]:
    return select(JobTagRow.job_id).where(JobTagRow.tag == tag)


def yielding_to_source(column: Column, where: ResultFilter) -> Column:
    """Hides the column's indexes, which lack the source, when the source's own can be used."""
    return column if where.source is None else column + 0


def _shared(table: type[ResultRow] | type[TallyRow], where: ResultFilter) -> Conditions:
    job = yielding_to_source(table.job_id, where)
    conditions = [
        column == value
        for column, value in (
            (job, where.job),
            (table.chordal_bipartite, where.chordal_bipartite),
        )
        if value is not None
    ]
    if where.tag is not None:
        conditions.append(job.in_(tagged_jobs(where.tag)))
    if where.status:
        conditions.append(table.status.in_(where.status))
    for size, least, most in (
        (table.vertices, where.min_vertices, where.max_vertices),
        (table.edges, where.min_edges, where.max_edges),
        (table.fvs_size, where.min_fvs_size, where.max_fvs_size),
    ):
        if least is not None:
            conditions.append(yielding_to_source(size, where) >= as_key(least))
        if most is not None:
            conditions.append(yielding_to_source(size, where) <= as_key(most))
    return conditions


class _KeyArray(UserDefinedType[Sequence[int]]):
    """Sent as one text, which is far quicker to make than the driver's own array."""

    cache_ok = True
    render_bind_cast = True

    def get_col_spec(self, **_: Any) -> str:
        return "BIGINT[]"

    def bind_processor(self, dialect: Dialect) -> Callable[[Any], str]:
        return lambda keys: "{" + ",".join(map(str, keys)) + "}"


def among(connection: Connection, column: Column, keys: Sequence[int]) -> ColumnElement[bool]:
    """`column.in_(keys)`. To psycopg, a parameter for each key costs more than the query."""
    if connection.dialect.name == "sqlite":
        return column.in_(keys)
    return column == any_(literal(keys, _KeyArray()))


def unnested(keys: Sequence[int]) -> ColumnElement[int]:
    """The keys as the column of a table of their own. For PostgreSQL only."""
    return func.unnest(literal(keys, _KeyArray()), type_=Key).column_valued()


def as_key(number: int) -> ColumnElement[int]:
    """A 64-bit parameter. Beside a 32-bit column, PostgreSQL would refuse a large number."""
    return literal(min(number, 2**63 - 1), Key)
