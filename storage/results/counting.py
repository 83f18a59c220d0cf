"""Counts the results that match, by their values in some fields. It reads rows only if it must."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import compress
from typing import Any

from sqlalchemy import ColumnElement, Connection, Select, cast, false, func, select, true

from cyclecut.solver.model.query.fields import rows_of
from cyclecut.storage.columns import Column, Key
from cyclecut.storage.models import ResultRow, TallyRow, job_keys

from .conditions import name_conditions, result_conditions, tally_conditions
from .filters import ResultFilter
from .predicate import passes, tested_fields
from .values import fetch_columns, in_row, in_tally, is_tallied, leave_if_heavy, needs_rows

_Query = tuple[Select[Any], dict[str, Column]]  # This has a count, and the columns that it is for.


def counts_by(
    connection: Connection, where: ResultFilter, fields: Sequence[str]
) -> Counter[tuple[Any, ...]]:
    """For a settled filter. Unstored results count too, unless `counted_by_rows` holds for them."""
    counts: Counter[tuple[Any, ...]] = Counter()
    if where.name is None:  # Its index finds few rows, as a rule.
        tallies = select(TallyRow.id).where(*tally_conditions(where))
        leave_if_heavy(connection, tallies, counted_by_rows(where, fields))
    for query, named in _queries(where, fields):
        for amounts, columns in fetch_columns(connection, query, named):
            found = zip(rows_of(columns, fields, len(amounts)), amounts, strict=True)
            for values, amount in compress(found, passes(where, columns, len(amounts))):
                counts[values] = counts.get(values, 0) + amount
    return counts


def counted_by_rows(where: ResultFilter, fields: Sequence[str]) -> ColumnElement[bool]:
    """For which tallies the count is taken from the rows of their members."""
    if where.name is not None or where.search is not None:
        return true()
    return needs_rows((*fields, *tested_fields(where)))


def _queries(where: ResultFilter, fields: Sequence[str]) -> Iterator[_Query]:
    names = tuple(dict.fromkeys((*fields, *tested_fields(where))))
    by_rows, conditions = counted_by_rows(where, fields), tally_conditions(where)
    if by_rows is not true():
        columns = {name: in_tally(name) for name in names}
        total = select(cast(func.sum(TallyRow.count), Key)).where(*conditions, ~by_rows)
        yield total.group_by(*columns.values()), columns
    if by_rows is false():
        return
    members = select(ResultRow.tally_id, func.count().label("members"))
    members = members.where(*name_conditions(where))
    if by_rows is not true():
        irregular = select(TallyRow.id).where(*conditions, by_rows)
        members = members.where(ResultRow.tally_id.in_(irregular))
    elif where.name is None or where.search is not None:
        keys = job_keys(where.job)
        members = members.where(ResultRow.id.between(keys[0], keys[-1]), *result_conditions(where))
    own = [in_row(name).label(f"own_{name}") for name in names if not is_tallied(name)]
    counted = members.add_columns(*own).group_by(ResultRow.tally_id, *own).subquery()
    joined = select(counted.c.members).join(TallyRow, counted.c.tally_id == TallyRow.id)
    columns = {
        name: in_tally(name) if is_tallied(name) else counted.c[f"own_{name}"] for name in names
    }
    yield joined.where(*conditions), columns
