"""Statistics and tables of the results that a filter matches."""

from dataclasses import replace
from functools import cache

from cyclecut.solver.model.query.tables import Table, Tabulation
from cyclecut.solver.model.statistics import Kind, Statistics, statistics_of
from cyclecut.storage.database import Database

from .counting import counts_by
from .filters import ResultFilter
from .omissions import omissions
from .settling import settled

_FIELDS = ("vertices", "fvs_size", "unstored", *Kind._fields)


def result_statistics(database: Database, where: ResultFilter) -> Statistics:
    with database.read() as connection:
        exact = settled(connection, where)
        counts = counts_by(connection, exact, _FIELDS).items()
        notice = omissions(connection, where, exact, _FIELDS)
    kind = cache(Kind._make)
    marks = (((kind(values[3:]), values[0], values[1]), count) for values, count in counts)
    unstored = sum(count for values, count in counts if values[2])
    return replace(statistics_of(marks), unstored=unstored, notice=notice)


def result_table(
    database: Database, where: ResultFilter, by_vertex: bool, limit: int | None = None
) -> Table:
    """It has rows for each of the filter's groups."""
    tabulation = Tabulation(where.group_by, by_vertex)
    with database.read() as connection:
        exact = settled(connection, where)
        counts = counts_by(connection, exact, tabulation.fields)
        notice = omissions(connection, where, exact, tabulation.fields)
    return tabulation.table(counts, limit)._replace(notice=notice)
