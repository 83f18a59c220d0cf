"""The parts of a filter whose meaning depends on what is stored."""

from dataclasses import replace
from itertools import compress

from sqlalchemy import ColumnElement, Connection, false, select, true

from cyclecut.solver.model.query.tables import SIZE_FIELDS, keyed_size, largest_sizes
from cyclecut.storage.columns import as_key
from cyclecut.storage.errors import NotFound
from cyclecut.storage.models import JobRow, TallyRow, has_id, job_is_visible
from cyclecut.storage.schedule_models import ScheduleRow

from .conditions import tally_conditions
from .counting import counts_by
from .filters import ResultFilter
from .predicate import has_tests, passes, tested_fields
from .values import fetch_columns, in_tally, leave_if_heavy, needs_rows


def settled(connection: Connection, where: ResultFilter) -> ResultFilter:
    """The same results, by a filter that tests each row on its own. Raises `NotFound`."""
    _require_known_ids(connection, where)
    if where.source is not None and not _has_exact_source(connection, where):
        where = replace(where, source=None, source_ending=where.source.removeprefix("./"))
    if not where.largest:
        return where
    where = replace(where, largest=False)
    counts = counts_by(connection, where, (*where.group_by, *SIZE_FIELDS))
    sizes = largest_sizes(map(keyed_size, counts))
    if where.group_by or (True,) in sizes:
        return replace(where, largest_sizes=sizes)
    size = sizes.get((False,))
    if size is None:
        return replace(where, min_fvs_size=where.min_fvs_size or 0)
    return replace(where, min_fvs_size=size, max_fvs_size=size)


def narrowed(
    connection: Connection, where: ResultFilter, *among_these: ColumnElement[bool]
) -> ResultFilter:
    """A settled filter, with a list of tallies in place of the tests that those can answer.

    If the members of some tally may differ in a tested field, it is listed and the tests stay.
    """
    of_tallies = replace(where, contains=())
    names = tested_fields(of_tallies)
    by_rows = needs_rows(names)
    if where.tallies is not None or by_rows is true() or not has_tests(of_tallies):
        return where
    query = select(TallyRow.id).where(*tally_conditions(where), *among_these)
    leave_if_heavy(connection, query, false())
    undecided = [] if by_rows is false() else connection.scalars(query.where(by_rows)).all()
    tallies = [*undecided]
    named = {name: in_tally(name) for name in names}
    for ids, columns in fetch_columns(connection, query.where(~by_rows), named):
        tallies += compress(ids, passes(of_tallies, columns, len(ids)))
    if undecided:
        return replace(where, tallies=tallies)
    return replace(where, tallies=tallies, where=None, largest_sizes=None)


def _require_known_ids(connection: Connection, where: ResultFilter) -> None:
    """A mistyped id must not pass for a job or a schedule with no results."""
    job, schedule = where.job, where.schedule
    if job is not None and not connection.scalar(
        select(JobRow.id).where(has_id(job), job_is_visible)
    ):
        raise NotFound(f"there is no job {job}")
    if schedule is not None and not connection.scalar(
        select(ScheduleRow.id).where(ScheduleRow.id == as_key(schedule))
    ):
        raise NotFound(f"there is no schedule {schedule}")


def _has_exact_source(connection: Connection, where: ResultFilter) -> bool:
    """Whether the jobs in question have a file with just that path."""
    jobs = ResultFilter(job=where.job, schedule=where.schedule, tag=where.tag, source=where.source)
    query = select(TallyRow.id).where(*tally_conditions(jobs)).limit(1)
    return connection.scalar(query) is not None
