"""Counts of results, summed from the tallies."""

from collections.abc import Sequence
from itertools import starmap
from typing import Any

from sqlalchemy import Connection, Select, cast, func, select

from cyclecut.solver.model.statistics import Kind, SizeCount, Statistics, statistics_of
from cyclecut.storage.columns import Key
from cyclecut.storage.database import Database
from cyclecut.storage.models import ResultRow, TallyRow, job_keys

from .conditions import name_conditions, result_conditions, tally_conditions
from .filters import ResultFilter
from .settling import settled

_KINDS = [getattr(TallyRow, name) for name in Kind._fields]


def result_statistics(database: Database, where: ResultFilter) -> Statistics:
    with database.read() as connection:
        return _count(connection, settled(connection, where))


def _count(connection: Connection, where: ResultFilter) -> Statistics:
    matching = select().select_from(TallyRow).where(*tally_conditions(where))
    members: Any = TallyRow.count
    if where.name is not None or where.search is not None:
        named = select(ResultRow.tally_id, func.count().label("members"))
        named = named.where(*name_conditions(where))
        if where.search is not None:
            keys = job_keys(where.job)
            named = named.where(ResultRow.id.between(keys[0], keys[-1]), *result_conditions(where))
        counted = named.group_by(ResultRow.tally_id).subquery()
        matching = matching.join(counted, counted.c.tally_id == TallyRow.id)
        members = counted.c.members

    def counts_by(*groups: Any) -> Select[Any, Any, int]:
        total = cast(func.sum(members), Key)
        return matching.add_columns(*groups, total).group_by(*groups).order_by(*groups)

    sized = counts_by(TallyRow.vertices, TallyRow.fvs_size).where(TallyRow.fvs_size.is_not(None))
    kinds: Sequence[Any] = connection.execute(counts_by(*_KINDS)).all()
    fvs_sizes = list(starmap(SizeCount, connection.execute(sized)))
    return statistics_of(((Kind(*kind), count) for *kind, count in kinds), fvs_sizes)
