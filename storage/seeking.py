"""Finds the keys of a page without reading the rows before it, or those that do not match.

All results of one tally agree on everything that can be filtered or sorted but the name, and the
index on (tally, key) lists them in input order. So a page is a merge of the lists of the matching
tallies, and costs one index probe for each of them, whatever its depth. Where matches are dense,
reading the rows in input order is cheaper still, so that is tried first.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from sqlalchemy import ColumnElement, Connection, Select, func, select, true
from sqlalchemy.orm import InstrumentedAttribute

from .cursors import Position, Sort
from .filters import ResultFilter, as_key, name_conditions, result_conditions, tally_conditions
from .models import ResultRow, TallyRow, job_keys

_RARE_NAME_ROWS = 2000  # so few are simply read and sorted
_ROWS_PER_PROBE = 20  # reading this many rows in order costs about as much as one index probe
_ALL_KEYS = range(2**62)


def seek(
    connection: Connection, where: ResultFilter, sort: Sort, after: Position | None, count: int
) -> list[int]:
    """The first `count` matching keys that follow `after` in the order `sort`."""
    keys = _ALL_KEYS if where.job is None else job_keys(where.job)
    search = _Search(connection, where, keys.start, keys.stop - 1)
    field, descending = sort.removeprefix("-"), sort.startswith("-")
    if where.name is not None and search.name_is_rare():
        return search.sort_all(field, descending, after, count)
    if field == "input":
        return search.past(after, descending).in_input_order(count, descending)
    return search.by_size(field, descending, after, count)


@dataclass(frozen=True, slots=True)
class _Search:
    connection: Connection
    where: ResultFilter
    first_key: int
    last_key: int
    tie: tuple[str, int | None] | None = None  # a sorted field, and the one value it may have

    def past(self, position: Position | None, descending: bool = False) -> _Search:
        if position is None:
            return self
        if descending:
            return replace(self, last_key=min(self.last_key, position.id - 1))
        return replace(self, first_key=max(self.first_key, position.id + 1))

    def name_is_rare(self) -> bool:
        return self._count(self._named(ResultRow.id), _RARE_NAME_ROWS) < _RARE_NAME_ROWS

    def sort_all(
        self, field: str, descending: bool, after: Position | None, count: int
    ) -> list[int]:
        # Materialised, or PostgreSQL may walk the whole table in key order to save a sort.
        size = getattr(ResultRow, "id" if field == "input" else field)
        named = self._named(ResultRow.id, size.label("size"), ResultRow.tally_id).cte()
        named = named.prefix_with("MATERIALIZED")
        matches = select(TallyRow.id).where(TallyRow.id == named.c.tally_id, *self._on(TallyRow))
        query = select(named.c.id).where(matches.scalar_subquery().is_not(None))
        if after is not None:
            value = after.id if field == "input" else after.value
            tied = _equals(named.c.size, value) & (named.c.id > after.id)
            query = query.where(tied | _beyond(named.c.size, value, descending))
        return self._keys(query.order_by(_order(named.c.size, descending), named.c.id), count)

    def by_size(
        self, field: str, descending: bool, after: Position | None, count: int
    ) -> list[int]:
        """The rest of the cursor's tie, the ties that fit whole, and the start of one more."""
        size = getattr(TallyRow, field)
        tallies = select(TallyRow.id, size.label("size"), TallyRow.count).where(*self._on(TallyRow))
        keys: list[int] = []
        if after is not None:
            keys = replace(self, tie=(field, after.value)).past(after).in_input_order(count)
            if len(keys) == count or after.value is None:
                return keys
            tallies = tallies.where(_beyond(size, after.value, descending))
        wanted = count - len(keys)
        ahead = self._first_tallies(tallies, size, descending, wanted)
        last_tie, total = None, 0
        for _, value, members in ahead:
            total += members
            if total >= wanted:
                last_tie = (field, value)
                break
        whole = []
        for tally, value, _ in ahead:
            if (field, value) == last_tie:
                break
            whole.append(tally)
        if whole:
            rows = self._named(ResultRow.id).where(ResultRow.tally_id.in_(whole))
            order = _order(getattr(ResultRow, field), descending)
            keys += self._keys(rows.order_by(order, ResultRow.id), wanted)
        if last_tie is not None:
            keys += replace(self, tie=last_tie).in_input_order(count - len(keys))
        return keys

    def _first_tallies(
        self, tallies: Select[Any], size: _Column, descending: bool, count: int
    ) -> list[tuple[int, int | None, int]]:
        """Enough tallies for `count` results: each one's id, size and number of matches."""
        order = _order(size, descending)
        if self.where.name is None:
            query = tallies.order_by(order).limit(count)
        else:
            head = self._members(TallyRow.id, False).limit(1).scalar_subquery()
            first = tallies.where(head.is_not(None)).order_by(order).limit(count).subquery()
            members = self._members(first.c.id, False).limit(count).correlate(first).subquery()
            matches = select(func.count()).select_from(members).scalar_subquery()
            query = select(first.c.id, first.c.size, matches)
            query = query.order_by(_order(first.c.size, descending))
        return [(tally, value, members) for tally, value, members in self.connection.execute(query)]

    def in_input_order(self, count: int, descending: bool = False) -> list[int]:
        """Reads ever longer stretches of rows, until a merge would have been cheaper."""
        order = ResultRow.id.desc() if descending else ResultRow.id.asc()
        keys: list[int] = []
        search, stretch = self, 2 * count
        while search._worth_reading(stretch, count):
            rows = select(ResultRow.id).order_by(order)
            ahead = rows.where(ResultRow.id.between(search.first_key, search.last_key))
            end = self.connection.scalar(ahead.offset(stretch).limit(1))
            first, last = search.first_key, search.last_key
            if end is not None:
                first, last = (end, last) if descending else (first, end)
            matches = rows.where(ResultRow.id.between(first, last), *self._on(ResultRow))
            keys += self._keys(matches, count - len(keys))
            if len(keys) == count or end is None:
                return keys
            search, stretch = search.past(Position(end), descending), 16 * stretch
        return keys + search._merge(count - len(keys), descending)

    def _worth_reading(self, rows: int, count: int) -> bool:
        probes = rows // _ROWS_PER_PROBE
        if probes <= 2 * count:
            return True
        return self._count(select(TallyRow.id).where(*self._on(TallyRow)), probes) == probes

    def _merge(self, count: int, descending: bool) -> list[int]:
        # Only the `count` tallies that start first can have a part in the page.
        head = self._members(TallyRow.id, descending).limit(1).scalar_subquery().label("head")
        heads = select(TallyRow.id, head).where(*self._on(TallyRow))
        first = heads.order_by(_order(head, descending)).limit(count).subquery()
        if self.connection.dialect.name == "sqlite":
            # SQLite leaves each tally at the first key that is too late for the page.
            query = self._named(ResultRow.id).where(
                ResultRow.tally_id.in_(select(first.c.id)),
                ResultRow.id.between(self.first_key, self.last_key),
            )
            return self._keys(query.order_by(_order(ResultRow.id, descending)), count)
        members = self._members(first.c.id, descending).limit(count).lateral()
        query = select(members.c.id).select_from(first.join(members, true()))
        return self._keys(query.order_by(_order(members.c.id, descending)), count)

    def _members(self, tally: _Column, descending: bool) -> Select[Any]:
        """The matching keys of one tally, in input order."""
        members = self._named(ResultRow.id)
        order: list[_Column] = [ResultRow.id]
        if self.connection.dialect.name == "sqlite":
            members = members.where(
                ResultRow.tally_id == tally, ResultRow.id.between(self.first_key, self.last_key)
            )
        else:
            # Given an equality, PostgreSQL may walk the table in key order and hope to meet the
            # tally soon. Only the index on tallies has this order.
            order.insert(0, ResultRow.tally_id)
            begun = ResultRow.id <= self.last_key if descending else ResultRow.id >= self.first_key
            members = members.where(ResultRow.tally_id.between(tally, tally), begun)
        return members.order_by(*(column.desc() if descending else column for column in order))

    def _named(self, *columns: _Column) -> Select[Any]:
        return select(*columns).where(*name_conditions(self.where))

    def _on(self, table: type[ResultRow] | type[TallyRow]) -> list[ColumnElement[bool]]:
        if table is ResultRow:
            conditions = result_conditions(self.where)
        else:
            conditions = tally_conditions(self.where)
        if self.tie is not None:
            conditions.append(_equals(getattr(table, self.tie[0]), self.tie[1]))
        return conditions

    def _keys(self, query: Select[Any], count: int) -> list[int]:
        return list(self.connection.scalars(query.limit(count)))

    def _count(self, query: Select[Any], at_most: int) -> int:
        counted = select(func.count()).select_from(query.limit(at_most).subquery())
        return self.connection.execute(counted).scalar_one()


_Column = ColumnElement[Any] | InstrumentedAttribute[Any]


def _order(column: _Column, descending: bool) -> ColumnElement[Any]:
    return (column.desc() if descending else column.asc()).nulls_last()


def _equals(column: _Column, value: int | None) -> ColumnElement[bool]:
    return column.is_(None) if value is None else column == as_key(value)


def _beyond(column: _Column, value: int | None, descending: bool) -> ColumnElement[bool]:
    if value is None:
        return ~true()
    return (column < as_key(value) if descending else column > as_key(value)) | column.is_(None)
