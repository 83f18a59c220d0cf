"""Statistics and tables of the results that a filter matches."""

from collections import defaultdict
from dataclasses import replace
from functools import cache
from typing import Any

from cyclecut.solver.model.query.tables import Table, Tabulation
from cyclecut.solver.model.statistics import Kind, Statistics, statistics_of
from cyclecut.storage.database import Database

from .counting import counts_by
from .filters import ResultFilter
from .omissions import omissions
from .settling import settled

_FIELDS = ("vertices", "fvs_size", "fas_size", "unstored", *Kind._fields)
# A table shows no result's warnings, so its notice counts those that may change the answer.
_DOUBTS = {
    "assumed": "Graphs whose reading was assumed",
    "read_as_undirected": "Graphs that look directed, but were solved as undirected",
}


def result_statistics(database: Database, where: ResultFilter) -> Statistics:
    with database.read() as connection:
        exact = settled(connection, where)
        counts = counts_by(connection, exact, _FIELDS).items()
        notice = omissions(connection, where, exact, _FIELDS)
    kind = cache(Kind._make)
    marks = (((kind(it[4:]), it[0], it[2] if it[1] is None else it[1]), n) for it, n in counts)
    unstored = sum(count for values, count in counts if values[3])
    return replace(statistics_of(marks), unstored=unstored, notice=notice)


def result_table(
    database: Database, where: ResultFilter, by_vertex: bool, limit: int | None = None
) -> Table:
    """It has rows for each of the filter's groups."""
    tabulation = Tabulation(where.group_by, by_vertex)
    with database.read() as connection:
        exact = settled(connection, where)
        flagged = counts_by(connection, exact, (*_DOUBTS, *tabulation.fields))
        sentences = [omissions(connection, where, exact, tabulation.fields)]
    counts: defaultdict[tuple[Any, ...], int] = defaultdict(int)
    for values, count in flagged.items():
        counts[values[len(_DOUBTS) :]] += count
    for place, doubt in enumerate(_DOUBTS.values()):
        if total := sum(count for values, count in flagged.items() if values[place]):
            sentences.append(f"{doubt}: {total:,}.")
    notice = " ".join(filter(None, sentences)) or None
    return tabulation.table(counts, limit)._replace(notice=notice)
