"""The results among which a page is sought, and the queries that both databases take alike."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Connection, Select, select

from cyclecut.storage.bulk import raw_rows
from cyclecut.storage.columns import Column, among, as_key
from cyclecut.storage.models import ResultRow, TallyRow
from cyclecut.storage.results.conditions import Conditions, name_conditions, tally_conditions
from cyclecut.storage.results.filters import ResultFilter


class Tie(NamedTuple):
    """The results that have the same value in the sorted field."""

    field: str
    size: int | None


@dataclass(frozen=True, slots=True)
class Scope:
    """The results that match `where` and have a key in a range, taken in the order of keys."""

    connection: Connection
    where: ResultFilter
    first_key: int
    last_key: int
    backwards: bool = False
    tie: Tie | None = None  # If this is set, only its results count.
    listed: Sequence[int] | None = None  # These are all the matching tallies, once they are known.

    def past(self, key: int) -> Scope:
        """What is left after this key."""
        if self.backwards:
            return replace(self, last_key=min(self.last_key, key - 1))
        return replace(self, first_key=max(self.first_key, key + 1))

    def tallies(self) -> Select[Any]:
        """The ids of the tallies that have at least one match, whatever its key."""
        query = select(TallyRow.id)
        if self.listed is not None:
            return query.where(among(TallyRow.id, self.listed))
        query = query.where(*tally_conditions(self.where), *self.tied(TallyRow))
        query = query.where(TallyRow.unstored.is_(None))
        if self.where.name is None:
            return query
        # Tallies do not record names. This recursion jumps through the index on (name, tally),
        # and reads one entry for each tally that has a result of this name.
        hop = self.named().with_only_columns(ResultRow.tally_id)
        hop = hop.order_by(ResultRow.tally_id).limit(1)
        seen = select(hop.scalar_subquery().label("tally")).cte(recursive=True)
        following = hop.where(ResultRow.tally_id > seen.c.tally).scalar_subquery()
        seen = seen.union_all(select(following).where(seen.c.tally.is_not(None)))
        return query.where(TallyRow.id.in_(select(seen.c.tally)))

    def named(self) -> Select[Any]:
        """The keys of all results that pass the filter by name, if there is one."""
        return select(ResultRow.id).where(*name_conditions(self.where))

    def tied(self, table: type[ResultRow] | type[TallyRow]) -> Conditions:
        if self.tie is None:
            return []
        column, size = getattr(table, self.tie.field), self.tie.size
        return [column.is_(None) if size is None else column == as_key(size)]

    def in_turn(self, column: Column) -> ColumnElement[Any]:
        return column.desc() if self.backwards else column.asc()

    def fetch(self, query: Select[Any], count: int) -> list[int]:
        return [row[0] for row in raw_rows(self.connection, query.limit(count))]


def nulls_last(column: Column, descending: bool) -> ColumnElement[Any]:
    return (column.desc() if descending else column.asc()).nulls_last()
