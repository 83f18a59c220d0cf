"""Results as they are read: one by its id, a page, all that match, or those of a given graph."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from sqlalchemy import Connection, func, null, select

from cyclecut.solver.result import Result
from cyclecut.storage.columns import among, as_key
from cyclecut.storage.cursors import Position, Sort, decode_cursor, encode_cursor
from cyclecut.storage.database import Database
from cyclecut.storage.errors import NotFound
from cyclecut.storage.models import ChunkRow, ResultRow, TallyRow

from .conditions import require_job, result_conditions, tally_conditions
from .filters import ResultFilter
from .rows import RESULT_COLUMNS, read_result
from .seeking.strategies import seek

_BATCH_RESULTS = 1000
# A batch also ends at this many vertices and edges, since sets and certificates grow with them.
_BATCH_WORK = 5_000_000
_BRIEF_COLUMNS = [
    null() if column.key in ("fvs", "analyses") else column for column in RESULT_COLUMNS
]


class StoredResult(NamedTuple):
    id: int
    job: int
    result: Result

    def to_dict(self) -> dict[str, Any]:
        return {"id": self.id, "job": self.job, **self.result.to_dict()}


class Page(NamedTuple):
    items: list[StoredResult]
    next: str | None


def get_result(database: Database, result_id: int, *, brief: bool = False) -> StoredResult:
    query = select(ResultRow.id).where(
        ResultRow.id == as_key(result_id), *result_conditions(ResultFilter())
    )
    with database.read() as connection:
        if connection.scalar(query) is None:
            raise NotFound(f"there is no result {result_id}")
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
        require_job(connection, where)
        keys = seek(connection, where, sort, after, limit + 1)
        shown = keys[:limit] if brief else _within_memory(connection, keys[:limit])
        if shown and sort == "input" and where.job is not None:
            gap = _first_key_in_flight(connection, where.job, after)
            if gap is not None and gap < shown[-1]:
                items = _load(connection, [key for key in shown if key < gap], brief)
                return Page(items, encode_cursor(sort, Position(gap - 1)))
        items = _load(connection, shown, brief)
    more = len(keys) > len(shown)
    return Page(items, encode_cursor(sort, _position(items[-1], sort)) if more else None)


def iter_results(
    database: Database, where: ResultFilter, sort: Sort = "input", *, limit: int | None = None
) -> Iterator[list[StoredResult]]:
    """Batches of bounded size. No transaction stays open between them, however slow the reader."""
    after = None
    while limit is None or limit > 0:
        count = min(_BATCH_RESULTS, limit or _BATCH_RESULTS)
        with database.read() as connection:
            require_job(connection, where)
            keys = seek(connection, where, sort, after, count)
            batch = _load(connection, _within_memory(connection, keys))
        if not batch:
            return
        yield batch
        if len(batch) == len(keys) < count:
            return
        after = _position(batch[-1], sort)
        limit = None if limit is None else limit - len(batch)


def results_with_fingerprint(
    database: Database, where: ResultFilter, fingerprint: int, after: int, limit: int
) -> list[StoredResult]:
    """In input order. Fingerprints have no index, so `where` should give the graph's size."""
    tallies = select(TallyRow.id).where(*tally_conditions(where))
    query = select(ResultRow.id).where(
        ResultRow.tally_id.in_(tallies), ResultRow.fingerprint == fingerprint
    )
    # Adding 0 keeps the planner from walking the whole table in the order of keys.
    key = ResultRow.id + 0
    with database.read() as connection:
        require_job(connection, where)
        keys = connection.scalars(query.where(key > after).order_by(key).limit(limit)).all()
        return _load(connection, keys)


def _first_key_in_flight(connection: Connection, job_id: int, after: Position | None) -> int | None:
    """Where a run of graphs starts that a worker commits in a moment; a page must not pass it.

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


def _within_memory(connection: Connection, keys: list[int]) -> list[int]:
    sizes = select(ResultRow.id, ResultRow.vertices + ResultRow.edges).where(
        among(connection, ResultRow.id, keys)
    )
    work = {key: size or 0 for key, size in connection.execute(sizes)}
    total = 0
    for taken, key in enumerate(keys):
        if total >= _BATCH_WORK:
            return keys[:taken]
        total += work[key]
    return keys


def _load(connection: Connection, keys: Sequence[int], brief: bool = False) -> list[StoredResult]:
    columns = _BRIEF_COLUMNS if brief else RESULT_COLUMNS
    query = select(*columns, ResultRow.job_id, ResultRow.id).where(
        among(connection, ResultRow.id, keys)
    )
    rows = {row[-1]: row for row in connection.execute(query).all()}
    return [StoredResult(key, rows[key][-2], read_result(rows[key])) for key in keys]


def _position(stored: StoredResult, sort: Sort) -> Position:
    field = sort.removeprefix("-")
    return Position(stored.id, None if field == "input" else getattr(stored.result, field))
