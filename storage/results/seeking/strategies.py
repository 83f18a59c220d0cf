"""Finds the keys of a page without reading the rows before it, or those that do not match.

All results of one tally agree on everything that can be filtered or sorted but the name, and the
index on (tally, key) lists them in input order; so does the index on (name, tally, key). A page
is a merge of the lists of the matching tallies, and costs one index probe for each, whatever its
depth. Where matches are dense, reading rows in input order is cheaper, so that is tried first.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, takewhile
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Connection, Select, func, select, true

from cyclecut.storage.cursors import Position, Sort
from cyclecut.storage.models import JOB_SPAN, ResultRow, TallyRow, job_keys
from cyclecut.storage.results.conditions import (
    Column,
    Conditions,
    among,
    as_key,
    name_conditions,
    result_conditions,
    tagged_jobs,
    tally_conditions,
    unnested,
    yielding_to_source,
)
from cyclecut.storage.results.filters import ResultFilter

_LISTED_TALLIES = 2000  # so few are fetched once, which saves searching their table again
_ROWS_PER_PROBE = 10  # reading this many rows in order costs about as much as one index probe
_FEW_MEMBERS = 1000  # so few are sorted outright, in one statement
_STRETCH_GROWTH = 8
_ALL_KEYS = range(2**62)
# For this transaction. A new job's rows are in no statistics yet, so a bitmap scan that reads
# and sorts them all looks cheap.
# Probes are priced as disk seeks, so a scan of all tallies looks cheaper than a few hundred.
# Parallel workers take longer to start than these queries take.
_POSTGRESQL_PLANNING = (
    "SELECT set_config('enable_bitmapscan', 'off', true),"
    " set_config('enable_seqscan', 'off', true),"
    " set_config('max_parallel_workers_per_gather', '0', true)"
)


class _Tally(NamedTuple):
    id: int
    size: int | None  # in the sorted field
    members: int  # whatever their names


def seek(
    connection: Connection, where: ResultFilter, sort: Sort, after: Position | None, count: int
) -> list[int]:
    """The first `count` matching keys that follow `after` in the order `sort`."""
    if connection.dialect.name == "postgresql":
        connection.exec_driver_sql(_POSTGRESQL_PLANNING)
    if where.job is None and where.tag is not None:
        # The indexes on tallies are sorted within a job, so it pays to know that there is one.
        tagged = connection.scalars(tagged_jobs(where.tag).limit(2)).all()
        if len(tagged) == 1:
            where = replace(where, job=tagged[0], tag=None)
    keys = _ALL_KEYS if where.job is None else job_keys(where.job)
    search = _Search(connection, where, keys[0], keys[-1])
    field, descending = sort.removeprefix("-"), sort.startswith("-")
    if field != "input":
        return search.by_size(field, descending, after, count)
    search = replace(search, backwards=descending)
    return (search if after is None else search.past(after.id)).in_input_order(count)


@dataclass(frozen=True, slots=True)
class _Search:
    connection: Connection
    where: ResultFilter
    first_key: int
    last_key: int
    backwards: bool = False
    tie: tuple[str, int | None] | None = None  # a sorted field, and the one value it may have
    listed: Sequence[int] | None = None  # every matching tally, if they are known

    def past(self, key: int) -> _Search:
        if self.backwards:
            return replace(self, last_key=min(self.last_key, key - 1))
        return replace(self, first_key=max(self.first_key, key + 1))

    def by_size(
        self, field: str, descending: bool, after: Position | None, count: int
    ) -> list[int]:
        """The rest of the cursor's tie, the ties that fit whole, and the start of one more."""
        size = yielding_to_source(getattr(TallyRow, field), self.where)
        query = self._tallies().add_columns(size, TallyRow.count)
        most = count + _LISTED_TALLIES // 4

        def fetch(sized: ColumnElement[bool]) -> list[_Tally]:
            # Nulls apart, because an index has them at the wrong end for one direction.
            ordered = query.where(sized).order_by(size.desc() if descending else size)
            rows = [*self.connection.execute(ordered.limit(most))]
            if len(rows) < most:
                rows += self.connection.execute(query.where(size.is_(None)).limit(most - len(rows)))
            return list(map(_Tally._make, rows))

        def tie(search: _Search, value: int | None, wanted: int) -> list[int]:
            tied = [tally for tally in ahead if tally.size == value]
            cut_short = len(ahead) == most and ahead[-1].size == value
            if not cut_short and sum(tally.members for tally in tied) <= _FEW_MEMBERS:
                return search._all_of(tied, field, descending, wanted)
            listed = None if cut_short else [tally.id for tally in tied]
            return replace(search, tie=(field, value), listed=listed).in_input_order(wanted)

        keys: list[int] = []
        if after is None:
            ahead = rest = fetch(size.is_not(None))
        elif after.value is None:
            return replace(self, tie=(field, None)).past(after.id).in_input_order(count)
        else:
            reached = as_key(after.value)
            ahead = fetch(size <= reached if descending else size >= reached)
            keys = tie(self.past(after.id), after.value, count)
            if len(keys) == count:
                return keys
            rest = [tally for tally in ahead if tally.size != after.value]
            if len(ahead) == most and len(rest) < count:
                ahead = rest = fetch(size < reached if descending else size > reached)

        # Each tally has a match, so the page ends within the first `wanted` of them.
        wanted = count - len(keys)
        totals = list(accumulate(self._member_counts(rest[:wanted], wanted)))
        if not totals or totals[-1] < wanted:
            return keys + self._all_of(rest, field, descending, wanted)
        last = rest[bisect_left(totals, wanted)].size
        whole = list(takewhile(lambda tally: tally.size != last, rest))
        keys += self._all_of(whole, field, descending, wanted)
        return keys + tie(self, last, count - len(keys))

    def in_input_order(self, count: int) -> list[int]:
        """Reads ever longer stretches of rows, until a merge would be cheaper than the next."""
        keys: list[int] = []
        search, stretch = self, 2 * count
        while True:
            found, end = search._read(stretch, count - len(keys))
            keys += found
            if len(keys) == count or end is None:
                return keys
            search, stretch = search.past(end), _STRETCH_GROWTH * stretch
            if stretch <= 2 * count * _STRETCH_GROWTH:
                continue
            if search.listed is None:
                tallies = search._keys(search._tallies(), _LISTED_TALLIES)
                if len(tallies) < _LISTED_TALLIES:
                    search = replace(search, listed=tallies)
            probes = stretch // _ROWS_PER_PROBE
            if search.listed is not None or search._count(search._tallies(), probes) < probes:
                return keys + search._merge(count - len(keys))
            search = search._at_next_matching_job()

    def _read(self, rows: int, count: int) -> tuple[list[int], int | None]:
        """The matches among the next rows, and the last key read unless no row is left."""
        first, last = self.first_key, self.last_key
        ordered = select(ResultRow.id).order_by(self._in_turn(ResultRow.id))
        ahead = ordered.where(ResultRow.id.between(first, last))
        end = self.connection.scalar(ahead.offset(rows).limit(1))
        if end is not None:
            first, last = (end, last) if self.backwards else (first, end)
        matches = ordered.where(ResultRow.id.between(first, last), *result_conditions(self.where))
        return self._keys(matches.where(*self._tied(ResultRow)), count), end

    def _at_next_matching_job(self) -> _Search:
        jobs = self._tallies().with_only_columns(TallyRow.job_id)
        jobs = jobs.where(
            TallyRow.job_id.between(self.first_key // JOB_SPAN, self.last_key // JOB_SPAN)
        )
        job = self.connection.scalar(jobs.order_by(self._in_turn(TallyRow.job_id)).limit(1))
        if job is None:
            return replace(self, last_key=-1)
        keys = job_keys(job)
        return self.past(keys.stop if self.backwards else keys.start - 1)

    def _merge(self, count: int) -> list[int]:
        tally: Column
        if self.listed is not None and self.connection.dialect.name == "postgresql":
            tally = unnested(self.listed)  # on old statistics, it would scan all to find these
            tallies = select(tally.label("id"))
        else:
            tally, tallies = TallyRow.id, self._tallies()
        # Only the `count` tallies that start first can have a part in the page.
        head = self._members(tally).limit(1).scalar_subquery().label("head")
        heads = tallies.add_columns(head).order_by(_order(head, self.backwards))
        first = heads.limit(count).subquery()
        if self.connection.dialect.name == "sqlite":
            # SQLite leaves each tally at its first key that is too late for the page.
            query = self._named().where(
                ResultRow.tally_id.in_(select(first.c.id)),
                ResultRow.id.between(self.first_key, self.last_key),
            )
            return self._keys(query.order_by(self._in_turn(ResultRow.id)), count)
        members = self._members(first.c.id).limit(count).lateral()
        query = select(members.c.id).select_from(first.join(members, true()))
        return self._keys(query.order_by(self._in_turn(members.c.id)), count)

    def _all_of(self, tallies: list[_Tally], field: str, descending: bool, count: int) -> list[int]:
        """The first matches of tallies that are known to have few between them."""
        if not tallies:
            return []
        ids = [tally.id for tally in tallies]
        if self.connection.dialect.name == "sqlite":
            in_range = (ResultRow.id + 0).between(self.first_key, self.last_key)
            query = self._named().where(ResultRow.tally_id.in_(ids), in_range)
            order = _order(getattr(ResultRow, field), descending)
            return self._keys(query.order_by(order, ResultRow.id), count)
        # Without a limit on each, PostgreSQL takes them for average tallies and scans the table.
        # With a cursor near the end, it would scan that end once for each; so it sees none here.
        each = replace(self, first_key=0)._members(TallyRow.id).limit(max(count, _FEW_MEMBERS))
        members = each.correlate(TallyRow).lateral()
        query = select(members.c.id).join_from(TallyRow, members, true())
        query = query.where(members.c.id >= self.first_key)
        order = _order(getattr(TallyRow, field) + 0, descending)  # or it walks all tallies
        return self._keys(
            query.where(among(self.connection, TallyRow.id, ids)).order_by(order, members.c.id),
            count,
        )

    def _member_counts(self, tallies: list[_Tally], at_most: int) -> list[int]:
        if self.where.name is None:
            return [tally.members for tally in tallies]
        members = self._members(TallyRow.id).limit(at_most).correlate(TallyRow).subquery()
        count = select(func.count()).select_from(members).scalar_subquery()
        ids = [tally.id for tally in tallies]
        query = select(TallyRow.id, count).where(among(self.connection, TallyRow.id, ids))
        counts = dict(self.connection.execute(query).all())
        return [counts[tally] for tally in ids]

    def _tallies(self) -> Select[Any]:
        """The tallies that have a match."""
        query = select(TallyRow.id)
        if self.listed is not None:
            return query.where(among(self.connection, TallyRow.id, self.listed))
        query = query.where(*tally_conditions(self.where), *self._tied(TallyRow))
        if self.where.name is None:
            return query
        # Hops through the index from one tally with the name to the next.
        hop = self._named().with_only_columns(ResultRow.tally_id)
        hop = hop.order_by(ResultRow.tally_id).limit(1)
        seen = select(hop.scalar_subquery().label("tally")).cte(recursive=True)
        following = hop.where(ResultRow.tally_id > seen.c.tally).scalar_subquery()
        seen = seen.union_all(select(following).where(seen.c.tally.is_not(None)))
        return query.where(TallyRow.id.in_(select(seen.c.tally)))

    def _members(self, tally: Column) -> Select[Any]:
        """The matching keys of one tally, in turn."""
        if self.connection.dialect.name == "sqlite":
            in_range = ResultRow.id.between(self.first_key, self.last_key)
            members = self._named().where(ResultRow.tally_id == tally, in_range)
        else:
            # Given an equality, PostgreSQL may walk the table in key order and hope to meet the
            # tally soon. Given a range, only the index on tallies has the order asked for.
            key = ResultRow.id
            ahead = key <= self.last_key if self.backwards else key >= self.first_key
            members = self._named().where(ResultRow.tally_id.between(tally, tally), ahead)
            members = members.order_by(self._in_turn(ResultRow.tally_id))
        return members.order_by(self._in_turn(ResultRow.id))

    def _named(self) -> Select[Any]:
        return select(ResultRow.id).where(*name_conditions(self.where))

    def _tied(self, table: type[ResultRow] | type[TallyRow]) -> Conditions:
        if self.tie is None:
            return []
        size, value = getattr(table, self.tie[0]), self.tie[1]
        return [size.is_(None) if value is None else size == as_key(value)]

    def _in_turn(self, column: Column) -> ColumnElement[Any]:
        return column.desc() if self.backwards else column.asc()

    def _keys(self, query: Select[Any], count: int) -> list[int]:
        return list(self.connection.scalars(query.limit(count)).all())

    def _count(self, query: Select[Any], at_most: int) -> int:
        counted = select(func.count()).select_from(query.limit(at_most).subquery())
        return self.connection.execute(counted).scalar_one()


def _order(column: Column, descending: bool) -> ColumnElement[Any]:
    return (column.desc() if descending else column.asc()).nulls_last()
