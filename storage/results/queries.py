"""Results as they are read: one by its id, a page, all that match, or those of a given graph."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from operator import itemgetter
from typing import Any, NamedTuple

from sqlalchemy import Connection, func, null, select

from cyclecut.solver import allowance
from cyclecut.solver.model.batch import Batch
from cyclecut.solver.model.result import Result
from cyclecut.storage.bulk import raw_rows
from cyclecut.storage.columns import among, as_key, as_range, text_size
from cyclecut.storage.cursors import Position, Sort, decode_cursor, encode_cursor
from cyclecut.storage.database import Database
from cyclecut.storage.errors import NotFound
from cyclecut.storage.models import ChunkRow, ResultRow, TallyRow

from .codec import RESULT_COLUMNS, read_result
from .conditions import result_conditions, tally_conditions
from .filters import ResultFilter
from .seeking.strategies import position_of, seek
from .settling import narrowed, settled
from .tallies import TALLIED_FIELDS

BATCH_RESULTS = 1000
# A batch also ends once its vertices, edges and labels sum to this, as results grow with them.
_BATCH_WORK = 5_000_000
_BRIEF_COLUMNS = [
    null() if column.key in ("fvs", "fas", "analyses") else column for column in RESULT_COLUMNS
]
_BYTES_PER_LABEL = 4
# A list of sets can be far larger than its graph, so the labels are estimated from their text.
_LISTS = (ResultRow.constraints, ResultRow.fas, ResultRow.ignored_loops, ResultRow.vertex_weights)
_LABELS = sum(map(text_size, _LISTS), text_size(ResultRow.analyses)) // _BYTES_PER_LABEL
_SIZE = func.coalesce(ResultRow.vertices + ResultRow.edges, 0) + _LABELS
_COST_OF_LOADING = func.coalesce(ResultRow.fvs_size, 0) + _LABELS

# These tell apart the results of a census. Results that agree in all other columns form a group.
_VARYING = (ResultRow.id, ResultRow.index, ResultRow.fvs, ResultRow.graph6)
# The tally's id stands for the job and for the fields that it counts by.
_COVERED = {*TALLIED_FIELDS, *(column.key for column in _VARYING)}
_SHARED = [each for each in (*RESULT_COLUMNS, ResultRow.reused_from) if each.key not in _COVERED]


class StoredResult(NamedTuple):
    id: int
    job: int
    result: Result
    reused_from: int | None = None

    def to_dict(self) -> dict[str, Any]:
        return {
            "id": self.id,
            "job": self.job,
            **self.result.to_dict(),
            "reused_from": self.reused_from,
        }


class Place(NamedTuple):
    """How far a reader of batches has come."""

    after: Position | None = None
    left: int | None = None  # This is the number of results still wanted, or None for all.
    where: ResultFilter | None = None  # The first batch settles the filter for all.


class Page(NamedTuple):
    items: list[StoredResult]
    next: str | None


def get_result(database: Database, result_id: int, *, brief: bool = False) -> StoredResult:
    query = select(_COST_OF_LOADING).where(
        ResultRow.id == as_key(result_id), *result_conditions(ResultFilter())
    )
    with database.read() as connection:
        if (cost := connection.scalar(query)) is None:
            raise NotFound(f"there is no result {result_id}")
        allowance.spend(0 if brief else cost)
        return _load(connection, [result_id], brief)[0]


def page_of_results(
    database: Database,
    where: ResultFilter,
    sort: Sort = "input",
    *,
    cursor: str | None = None,
    limit: int = 100,
    brief: bool = False,
) -> Page:
    """With `brief`, sets and analyses are left out. Raises `InvalidCursor`."""
    after = None if cursor is None else decode_cursor(sort, cursor)
    with database.read() as connection:
        where = narrowed(connection, settled(connection, where))
        keys = seek(connection, where, sort, after, limit + 1)
        shown = keys[:limit] if brief else _within_memory(connection, keys[:limit])
        if shown and sort == "input" and where.job is not None:
            gap = _first_key_in_flight(connection, where.job, after)
            if gap is not None and gap < shown[-1]:
                items = _load(connection, [key for key in shown if key < gap], brief)
                return Page(items, encode_cursor(sort, Position(gap - 1)))
        last = position_of(connection, shown[-1], sort) if len(keys) > len(shown) else None
        return Page(_load(connection, shown, brief), last and encode_cursor(sort, last))


def iter_results(
    database: Database, where: ResultFilter, sort: Sort = "input", limit: int | None = None
) -> Iterator[list[StoredResult]]:
    """No transaction stays open between batches, however slow the reader."""
    for keys in iter_keys(database, where, sort, limit, BATCH_RESULTS):
        yield load_results(database, keys)


def iter_keys(
    database: Database,
    where: ResultFilter,
    sort: Sort,
    limit: int | None,
    batch_size: int,
) -> Iterator[Sequence[int]]:
    place: Place | None = Place(left=limit)
    while place is not None:
        keys, place = next_keys(database, where, sort, place, batch_size)
        yield keys


def next_keys(
    database: Database,
    where: ResultFilter,
    sort: Sort,
    place: Place,
    batch_size: int,
) -> tuple[Sequence[int], Place | None]:
    """Keys of results of a bounded size in all, and where to go on, or None after the last."""
    count = batch_size if place.left is None else min(batch_size, place.left)
    with database.read() as connection:
        # Settling it again changes nothing, but notices a job that was deleted meanwhile.
        where = narrowed(connection, settled(connection, place.where or where))
        found = seek(connection, where, sort, place.after, count) if count else []
        keys = _within_memory(connection, as_range(found))
        left = None if place.left is None else place.left - len(keys)
        if left == 0 or len(keys) == len(found) < count:
            return keys, None
        return keys, Place(position_of(connection, keys[-1], sort), left, where)


def load_results(database: Database, keys: Sequence[int]) -> list[StoredResult]:
    with database.read() as connection:
        return _load(connection, keys)


def load_batch(database: Database, keys: Sequence[int]) -> tuple[Batch, list[StoredResult]]:
    """The results as a batch with the column ``id``, and a stored result from each group."""
    with database.read() as connection:
        wanted = among(ResultRow.id, keys)
        # Most columns are null throughout, and a null takes as long to fetch as a value.
        uses = connection.execute(select(*map(func.count, _SHARED)).where(wanted)).one()
        query = select(*_VARYING, ResultRow.tally_id, *itertools.compress(_SHARED, uses))
        rows = _in_order(raw_rows(connection, query.where(wanted)), 0, keys)
        values = list(zip(*rows, strict=True))
        numbers: defaultdict[object, int] = defaultdict(itertools.count().__next__)
        group_of = list(map(numbers.__getitem__, zip(*values[len(_VARYING) :], strict=True)))
        groups = _load(connection, list(dict(zip(group_of, keys, strict=True)).values()))
    columns: dict[str, Any] = dict(zip((each.key for each in _VARYING), values, strict=False))
    counts = list(Counter(group_of).values())
    return Batch([group.result for group in groups], group_of, counts, columns), groups


def keys_with_fingerprint(
    connection: Connection, where: ResultFilter, fingerprint: int, after: int, limit: int
) -> list[int]:
    """In input order. Fingerprints have no index, so `where` should give the graph's size."""
    # Adding 0 keeps the planner from walking the whole table in the order of keys.
    key = ResultRow.id + 0
    tallies = select(TallyRow.id).where(*tally_conditions(settled(connection, where)))
    query = select(ResultRow.id).where(
        ResultRow.tally_id.in_(tallies), ResultRow.fingerprint == fingerprint
    )
    return list(connection.scalars(query.where(key > after).order_by(key).limit(limit)))


def first_key(connection: Connection, where: ResultFilter, after: int) -> int | None:
    found = seek(connection, settled(connection, where), "input", Position(after), 1)
    return found[0] if found else None


def matching_keys(connection: Connection, where: ResultFilter, keys: list[int]) -> list[int]:
    """Those of these keys that match a filter of which SQL tests all."""
    wanted = among(ResultRow.id, as_range(keys))
    return sorted(connection.scalars(select(ResultRow.id).where(wanted, *result_conditions(where))))


def _first_key_in_flight(connection: Connection, job_id: int, after: Position | None) -> int | None:
    """The first key of a chunk whose results a worker is about to commit. A page stops there.

    A slow graph has a chunk to itself, and holds up no page.
    """
    start = 0 if after is None else after.id + 1
    first = connection.scalar(
        select(func.min(ChunkRow.first_key)).where(
            ChunkRow.job_id == job_id,
            ChunkRow.owner.is_not(None),
            ChunkRow.first_key < ChunkRow.last_key,
            ChunkRow.last_key >= start,
        )
    )
    return None if first is None else max(first, start)


def _within_memory(connection: Connection, keys: Sequence[int]) -> Sequence[int]:
    wanted = among(ResultRow.id, keys)
    work, cost = connection.execute(
        select(func.sum(_SIZE), func.sum(_COST_OF_LOADING)).where(wanted)
    ).one()
    if (work or 0) < _BATCH_WORK:
        allowance.spend(int(cost or 0))
        return keys
    query = select(ResultRow.id, _SIZE, _COST_OF_LOADING).where(wanted)
    rows = {row[0]: row for row in connection.execute(query)}
    taken = work = 0
    while taken < len(keys) and work < _BATCH_WORK:
        work += rows[keys[taken]][1]
        taken += 1
    allowance.spend(sum(rows[key][2] for key in keys[:taken]))
    return keys[:taken]


def _load(connection: Connection, keys: Sequence[int], brief: bool = False) -> list[StoredResult]:
    columns = _BRIEF_COLUMNS if brief else RESULT_COLUMNS
    query = select(*columns, ResultRow.reused_from, ResultRow.job_id, ResultRow.id).where(
        among(ResultRow.id, keys)
    )
    rows = _in_order(connection.execute(query).all(), -1, keys)
    return [StoredResult(row[-1], row[-2], read_result(row), row[-3]) for row in rows]


def _in_order(rows: Sequence[Any], key_place: int, keys: Sequence[int]) -> Sequence[Any]:
    if len(rows) < len(keys):
        raise NotFound("a job was deleted while its results were being read")
    found = list(map(itemgetter(key_place), rows))
    if found == list(keys):
        return rows
    return list(map(dict(zip(found, rows, strict=True)).__getitem__, keys))
