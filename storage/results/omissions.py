"""What an answer leaves out, so that it never passes for the whole."""

from collections.abc import Sequence
from dataclasses import replace

from sqlalchemy import ColumnElement, Connection, func, select, true

from cyclecut.solver.model.result import INVARIANTS
from cyclecut.storage.database import Database
from cyclecut.storage.models import JobRow, TallyRow, job_is_visible

from .conditions import tally_conditions
from .counting import counted_by_rows
from .filters import ResultFilter
from .predicate import tested_fields
from .settling import narrowed, settled

_JOBS_NAMED = 5

_partial_jobs = select(JobRow.id).where(JobRow.unstored > 0, job_is_visible)


def list_notice(database: Database, where: ResultFilter) -> str | None:
    """For a list or an export of the matching results."""
    with database.read() as connection:
        if not _invariants_in(where) and connection.scalar(_partial_jobs.limit(1)) is None:
            return None
        return omissions(connection, where, settled(connection, where), None)


def omissions(
    connection: Connection, asked: ResultFilter, exact: ResultFilter, fields: Sequence[str] | None
) -> str | None:
    """`exact` is `asked` settled. The answer counts by these `fields`, or with None is a list."""
    sentences = []
    if connection.scalar(_partial_jobs.limit(1)) is not None:
        is_left_out = true() if fields is None else counted_by_rows(exact, fields)
        unstored = TallyRow.job_id.in_(_partial_jobs), TallyRow.unstored.is_not(None), is_left_out
        if found := _results_of(connection, narrowed(connection, exact, *unstored), *unstored):
            sentences.append(f"This is incomplete. Counted but not stored, and left out: {found}.")
    if names := _invariants_in(asked):
        lack_them = TallyRow.vertices.is_not(None), TallyRow.components.is_(None)
        # What `largest` chose depends on the invariants, so it must not narrow this count.
        wider = replace(exact, min_fvs_size=asked.min_fvs_size, max_fvs_size=asked.max_fvs_size)
        if found := _results_of(connection, wider, *lack_them):
            sentences.append(f"Solved without invariants, so null in {', '.join(names)}: {found}.")
    return " ".join(sentences) or None


def _invariants_in(where: ResultFilter) -> list[str]:
    return [name for name in INVARIANTS if name in (*tested_fields(where), *where.group_by)]


def _results_of(
    connection: Connection, where: ResultFilter, *conditions: ColumnElement[bool]
) -> str | None:
    """How many results these tallies have, and of which jobs, in words."""
    query = select(TallyRow.job_id, func.sum(TallyRow.count)).group_by(TallyRow.job_id)
    counts = dict(connection.execute(query.where(*tally_conditions(where), *conditions)).all())
    if not counts:
        return None
    total, jobs = sum(counts.values()), ", ".join(map(str, sorted(counts)[:_JOBS_NAMED]))
    more = f" and {len(counts) - _JOBS_NAMED:,} more" * (len(counts) > _JOBS_NAMED)
    return f"{total:,} result{'s' * (total > 1)} of job{'s' * (len(counts) > 1)} {jobs}{more}"
