"""Finds the keys of a page without reading the rows before it, or those that do not match.

A tally counts the results of a job that agree on all that can be filtered or sorted, the name
apart. Those results are its *members*, and an index lists them in input order. There are four ways
to find matches, and a page may take several:

scan
    Reads a stretch of rows in input order and tests each. It is cheapest where matches are dense,
    so a page in input order starts with it. Each further stretch is longer.
merge
    Merges the members of the matching tallies, at one index probe for each tally however deep the
    page lies. It is chosen after two scans, once its probes cost less than the next scan.
skip
    Jumps to the next job that has a matching tally. It is chosen between two scans when too many
    tallies match for a merge.
sort
    Fetches all members of some tallies and sorts them. A page in order of size takes it for the
    ties that it holds whole, and for any small tie. A large tie is in input order, so the part of
    it that the page needs is found in the three ways above.

No tally and no index serves a search in the titles or in the sets. It reads the rows of the jobs in
question. What only Python can test is tested on the rows that these ways find.
"""

from bisect import bisect_left
from dataclasses import replace
from itertools import accumulate, compress, takewhile
from typing import Any, NamedTuple, Protocol

from sqlalchemy import ColumnElement, Connection, Select, Subquery, func, select

from cyclecut.storage.columns import Column, among, as_key, as_range
from cyclecut.storage.cursors import Position, Sort
from cyclecut.storage.models import JOB_SPAN, ResultRow, TallyRow, job_keys
from cyclecut.storage.results.conditions import result_conditions, tagged_jobs, yielding_to_source
from cyclecut.storage.results.filters import ResultFilter
from cyclecut.storage.results.predicate import has_tests, passes, tested_fields
from cyclecut.storage.results.values import fetch_columns, in_row

from . import postgresql, sqlite
from .scope import Scope, Tie, nulls_last

_FIRST_STRETCH_PAGES = 2  # This is the length of the first scan, in pages of results.
_STRETCH_GROWTH = 8
_LONGEST_TESTED_STRETCH = 100_000
_SCANS_BEFORE_MERGE = 2
_ROWS_PER_PROBE = 10  # One index probe costs about as much as reading 10 rows in order.
_LISTED_TALLIES = 2000  # If fewer match, their ids are fetched once and used from then on.
_FEW_MEMBERS = 1000  # A tie with no more results than this is small.


class _Dialect(Protocol):
    """What `sqlite` and `postgresql` each provide."""

    def prepare(self, connection: Connection) -> None:
        """Set the transaction up for the statements below."""

    def tallies_to_merge(self, scope: Scope) -> tuple[Select[Any], Column]:
        """A query for the ids of the matching tallies, and its column."""

    def members(self, scope: Scope, tally: Column) -> Select[Any]:
        """The keys of one tally's matches, in turn."""

    def merged_members(self, scope: Scope, tallies: Subquery, count: int) -> Select[Any]:
        """The keys of these tallies' matches, in turn. Only the first `count` will be read."""

    def sorted_members(
        self, scope: Scope, tallies: list[int], field: str, descending: bool, most_of_each: int
    ) -> Select[Any]:
        """The same by size, for tallies that have at most `most_of_each` matches."""


_DIALECTS: dict[str, _Dialect] = {"sqlite": sqlite, "postgresql": postgresql}


def seek(
    connection: Connection, where: ResultFilter, sort: Sort, after: Position | None, count: int
) -> list[int]:
    """The first `count` matching keys that follow `after` in the order `sort`."""
    _dialect(connection).prepare(connection)
    if not has_tests(where):
        return _seek_by_sql(connection, where, sort, after, count)
    keys: list[int] = []
    named = {name: in_row(name) for name in tested_fields(where)}
    stretch = _FIRST_STRETCH_PAGES * count
    while True:
        found = _seek_by_sql(connection, where, sort, after, stretch)
        rows = select(ResultRow.id).where(among(ResultRow.id, as_range(found)))
        passed: set[int] = set()
        for ids, columns in fetch_columns(connection, rows, named):
            passed.update(compress(ids, passes(where, columns, len(ids))))
        keys += filter(passed.__contains__, found)
        if len(keys) >= count or len(found) < stretch:
            return keys[:count]
        after = position_of(connection, found[-1], sort)
        stretch = min(_STRETCH_GROWTH * stretch, _LONGEST_TESTED_STRETCH)


def position_of(connection: Connection, key: int, sort: Sort) -> Position:
    if (field := sort.removeprefix("-")) == "input":
        return Position(key)
    size = select(getattr(ResultRow, field)).where(ResultRow.id == key)
    return Position(key, connection.scalar(size))


def _seek_by_sql(
    connection: Connection, where: ResultFilter, sort: Sort, after: Position | None, count: int
) -> list[int]:
    if where.job is None and where.tag is not None:
        # A filter by one job is faster than one by tag, since an index sorts each job's tallies.
        tagged = connection.scalars(tagged_jobs(where.tag).limit(2)).all()
        if len(tagged) == 1:
            where = replace(where, job=tagged[0], tag=None)
    keys = job_keys(where.job)
    scope = Scope(connection, where, keys[0], keys[-1])
    field, descending = sort.removeprefix("-"), sort.startswith("-")
    if where.search is not None or where.contains:
        return _searched(scope, field, descending, after, count)
    if field != "input":
        return _BySize(scope, field, descending, count).page(after)
    scope = replace(scope, backwards=descending)
    return _in_input_order(scope if after is None else scope.past(after.id), count)


def _matches(scope: Scope, first: int, last: int) -> Select[Any]:
    """The matching keys in this range, found by testing each row."""
    in_range = ResultRow.id.between(first, last)
    return select(ResultRow.id).where(in_range, *result_conditions(scope.where))


def _searched(
    scope: Scope, field: str, descending: bool, after: Position | None, count: int
) -> list[int]:
    if field == "input":
        scope = replace(scope, backwards=descending)
        scope = scope if after is None else scope.past(after.id)
        query = _matches(scope, scope.first_key, scope.last_key)
        return scope.fetch(query.order_by(scope.in_turn(ResultRow.id)), count)
    size, query = getattr(ResultRow, field), _matches(scope, scope.first_key, scope.last_key)
    if after is not None and after.value is None:
        query = query.where(size.is_(None), ResultRow.id > after.id)
    elif after is not None and after.value is not None:
        reached = as_key(after.value)
        is_later = (size < reached if descending else size > reached) | size.is_(None)
        query = query.where(is_later | (size == reached) & (ResultRow.id > after.id))
    return scope.fetch(query.order_by(nulls_last(size, descending), ResultRow.id), count)


def _dialect(connection: Connection) -> _Dialect:
    return _DIALECTS[connection.dialect.name]


def _in_input_order(scope: Scope, count: int) -> list[int]:
    keys: list[int] = []
    scans, stretch = 0, _FIRST_STRETCH_PAGES * count
    while True:
        found, end = _scan(scope, stretch, count - len(keys))
        keys += found
        if len(keys) == count or end is None:
            return keys
        scope, scans, stretch = scope.past(end), scans + 1, _STRETCH_GROWTH * stretch
        if scans >= _SCANS_BEFORE_MERGE:
            scope = _with_tallies_listed(scope)
            if _merge_is_cheaper(scope, stretch):
                return keys + _merge(scope, count - len(keys))
            scope = _skip(scope)


def _with_tallies_listed(scope: Scope) -> Scope:
    if scope.listed is not None:
        return scope
    tallies = scope.fetch(scope.tallies(), _LISTED_TALLIES)
    return replace(scope, listed=tallies) if len(tallies) < _LISTED_TALLIES else scope


def _merge_is_cheaper(scope: Scope, stretch: int) -> bool:
    if scope.listed is not None:
        return True
    probes = stretch // _ROWS_PER_PROBE
    counted = select(func.count()).select_from(scope.tallies().limit(probes).subquery())
    return scope.connection.execute(counted).scalar_one() < probes


def _scan(scope: Scope, rows: int, count: int) -> tuple[list[int], int | None]:
    """The matches among the next rows, and the last key that was read. None means the end."""
    first, last = scope.first_key, scope.last_key
    ordered = select(ResultRow.id).order_by(scope.in_turn(ResultRow.id))
    ahead = ordered.where(ResultRow.id.between(first, last))
    end = scope.connection.scalar(ahead.offset(rows).limit(1))
    if end is not None:
        first, last = (end, last) if scope.backwards else (first, end)
    matches = _matches(scope, first, last).order_by(scope.in_turn(ResultRow.id))
    return scope.fetch(matches.where(*scope.tied(ResultRow)), count), end


def _merge(scope: Scope, count: int) -> list[int]:
    dialect = _dialect(scope.connection)
    tallies, tally = dialect.tallies_to_merge(scope)
    # Sort the tallies by their first match. Only the first `count` of them can reach the page.
    head = dialect.members(scope, tally).limit(1).scalar_subquery().label("head")
    first = tallies.add_columns(head).order_by(nulls_last(head, scope.backwards)).limit(count)
    return scope.fetch(dialect.merged_members(scope, first.subquery(), count), count)


def _skip(scope: Scope) -> Scope:
    jobs = scope.tallies().with_only_columns(TallyRow.job_id)
    jobs = jobs.where(
        TallyRow.job_id.between(scope.first_key // JOB_SPAN, scope.last_key // JOB_SPAN)
    )
    job = scope.connection.scalar(jobs.order_by(scope.in_turn(TallyRow.job_id)).limit(1))
    if job is None:
        return replace(scope, last_key=-1)  # No key is left.
    keys = job_keys(job)
    return scope.past(keys.stop if scope.backwards else keys.start - 1)


class _SizedTally(NamedTuple):
    id: int
    size: int | None  # This is its value in the sorted field.
    members: int  # This counts them all, even those that a filter by name leaves out.


class _BySize:
    """One page in order of size: the rest of the cursor's tie, whole ties, and part of one more."""

    def __init__(self, scope: Scope, field: str, descending: bool, count: int) -> None:
        self._scope = scope
        self._field = field
        self._descending = descending
        self._count = count
        self._size = yielding_to_source(getattr(TallyRow, field), scope.where)
        # `count` tallies fill a page. The spare ones usually complete the ties at its two ends.
        self._most_tallies = count + _LISTED_TALLIES // 4

    def page(self, after: Position | None) -> list[int]:
        scope, size, count = self._scope, self._size, self._count
        if after is None:
            ahead = self._next_tallies(size.is_not(None))
            return self._from_start_of_tie(ahead, ahead, count)
        if after.value is None:  # Results with no size come last, so no other tie follows.
            return _in_input_order(replace(scope, tie=Tie(self._field, None)).past(after.id), count)
        reached = as_key(after.value)
        ahead = self._next_tallies(size <= reached if self._descending else size >= reached)
        keys = self._within_tie(scope.past(after.id), ahead, after.value, count)
        if len(keys) == count:
            return keys
        later = [tally for tally in ahead if tally.size != after.value]
        if len(ahead) == self._most_tallies and len(later) < count:
            # The cursor's own tie took up most of what was fetched.
            ahead = later = self._next_tallies(
                size < reached if self._descending else size > reached
            )
        return keys + self._from_start_of_tie(ahead, later, count - len(keys))

    def _next_tallies(self, sized: ColumnElement[bool]) -> list[_SizedTally]:
        """The first matching tallies whose size meets the condition, and then those with none."""
        size, most, connection = self._size, self._most_tallies, self._scope.connection
        query = self._scope.tallies().add_columns(size, TallyRow.count)
        # Nulls take a second query, because an index has them at the wrong end for one direction.
        ordered = query.where(sized).order_by(size.desc() if self._descending else size)
        rows = [*connection.execute(ordered.limit(most))]
        if len(rows) < most:
            rows += connection.execute(query.where(size.is_(None)).limit(most - len(rows)))
        return list(map(_SizedTally._make, rows))

    def _from_start_of_tie(
        self, ahead: list[_SizedTally], later: list[_SizedTally], count: int
    ) -> list[int]:
        """The first matches of `later`, which are those of `ahead` that the cursor has not met."""
        # Every tally here has at least one match, so the first `count` of them fill the page.
        totals = list(accumulate(self._match_counts(later[:count], count)))
        if not totals or totals[-1] < count:
            return self._sort(self._scope, later, count)
        last_size = later[bisect_left(totals, count)].size
        whole = list(takewhile(lambda tally: tally.size != last_size, later))
        keys = self._sort(self._scope, whole, count)
        return keys + self._within_tie(self._scope, ahead, last_size, count - len(keys))

    def _within_tie(
        self, scope: Scope, ahead: list[_SizedTally], size: int | None, count: int
    ) -> list[int]:
        tied = [tally for tally in ahead if tally.size == size]
        all_fetched = len(ahead) < self._most_tallies or ahead[-1].size != size
        if all_fetched and sum(tally.members for tally in tied) <= _FEW_MEMBERS:
            return self._sort(scope, tied, count)
        listed = [tally.id for tally in tied] if all_fetched else None
        return _in_input_order(replace(scope, tie=Tie(self._field, size), listed=listed), count)

    def _sort(self, scope: Scope, tallies: list[_SizedTally], count: int) -> list[int]:
        if not tallies:
            return []
        ids, most_of_each = [tally.id for tally in tallies], max(count, _FEW_MEMBERS)
        query = _dialect(scope.connection).sorted_members(
            scope, ids, self._field, self._descending, most_of_each
        )
        return scope.fetch(query, count)

    def _match_counts(self, tallies: list[_SizedTally], at_most: int) -> list[int]:
        """Under a filter by name they have to be counted, but never beyond `at_most`."""
        scope = self._scope
        if scope.where.name is None:
            return [tally.members for tally in tallies]
        members = _dialect(scope.connection).members(scope, TallyRow.id)
        first = members.limit(at_most).correlate(TallyRow).subquery()
        count = select(func.count()).select_from(first).scalar_subquery()
        ids = [tally.id for tally in tallies]
        query = select(TallyRow.id, count).where(among(TallyRow.id, ids))
        counts = dict(scope.connection.execute(query).all())
        return [counts[tally] for tally in ids]
