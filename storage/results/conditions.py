"""A filter as SQL, on the table of results or on the table of tallies."""

from __future__ import annotations

from sqlalchemy import (
    ColumnElement,
    Connection,
    Select,
    select,
)

from cyclecut.storage.columns import Column, as_key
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

Conditions = list[ColumnElement[bool]]


def require_job(connection: Connection, where: ResultFilter) -> None:
    """A mistyped id must not pass for a job with no results."""
    if where.job is None:
        return
    if connection.scalar(select(JobRow.id).where(has_id(where.job), job_is_visible)) is None:
        raise NotFound(f"there is no job {where.job}")


def result_conditions(where: ResultFilter) -> Conditions:
    """These test rows that were already found by their keys. No index serves them."""
    # A deleted job loses its tallies at once, but its results stay until they are purged.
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
    """The column, but `column + 0` under a filter by source.

    No index serves that expression, so the planner takes the index on the source, which is better.
    """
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
