"""Writes the rows of results, and finds the graphs that still need one."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any, NamedTuple

from sqlalchemy import Connection, Dialect, delete, func, select

from cyclecut.solver.json_codec import decode, encode
from cyclecut.solver.model.batch import Batch
from cyclecut.solver.model.query.storing import groups_to_store
from cyclecut.solver.model.result import ANSWER_FIELDS, Result, Status, answer_of
from cyclecut.storage.bulk import Insert
from cyclecut.storage.models import (
    CertificateRow,
    GraphBlockRow,
    OptimumRow,
    ResultRow,
    UnstoredRangeRow,
)

from .codec import RESULT_COLUMNS, read_result, stored_columns
from .tallies import TallyChanges

RETRIED_STATUSES = ("bounded", "failed")

# A certificate of up to this many bytes goes into its result's row.
_SHORT_CERTIFICATE_BYTES = 128

# An outcome is a graph's key, its result, its packed certificate and its fingerprint. Or it is the
# first of consecutive keys that have no results yet, and their batch, which has those as columns.
Outcome = tuple[int, Result, bytes | None, int | None] | tuple[int, Batch, None, None]


class Optimum(NamedTuple):
    """A row of `optima`, and the result from which it was taken if it was not solved."""

    id: int
    fingerprint: int
    options: str
    seconds: float
    notes: str
    reused_from: int | None = None


class Earlier(NamedTuple):
    """A stored result that a retry may replace."""

    result: Result
    tally: int


class ResultRows:
    """Rows for one job, prepared before the transaction so that it stays short."""

    def __init__(
        self,
        dialect: Dialect,
        job_id: int,
        outcomes: Sequence[Outcome],
        earlier: Mapping[int, Earlier],
        optima: Sequence[Optimum] = (),
        store_where: str | None = None,
    ) -> None:
        self.tallies = TallyChanges(job_id)
        self.graphs = 0
        self._dialect, self._job_id, self._store_where = dialect, job_id, store_where
        self._unstored_ranges: list[tuple[int, int, int]] = []
        self._unstored_singles: set[int] = set()
        self._inserts: list[Insert] = []
        self._certificates: list[tuple[int, bytes]] = []
        self._replaced: list[int] = []
        self._recertified: list[int] = []
        self._reused_from = {optimum.id: optimum.reused_from for optimum in optima}
        for is_batch, stretch in groupby(outcomes, lambda each: isinstance(each[1], Batch)):
            if not is_batch:
                self._add_single_results(stretch, earlier)
                continue
            for first, batch, _, _ in stretch:
                assert isinstance(batch, Batch)
                self.graphs += len(batch)
                self._add(range(first, first + len(batch)), batch)
        optimum_rows = [optimum[:-1] for optimum in optima]
        for table, rows in (CertificateRow, self._certificates), (OptimumRow, optimum_rows):
            kept = [row for row in rows if row[0] not in self._unstored_singles]
            self._inserts.append(Insert.of_rows(dialect, table.__table__, kept))
        if ranges := self._unstored_ranges:
            whole = ranges[0][0], ranges[-1][1], sum(count for _, _, count in ranges)
            self._inserts.append(Insert.of_rows(dialect, UnstoredRangeRow.__table__, [whole]))

    def write(self, connection: Connection) -> None:
        """Writes the rows. The caller writes `tallies` in the same transaction."""
        for table, keys in (ResultRow, self._replaced), (CertificateRow, self._recertified):
            if keys:
                connection.execute(delete(table).where(table.id.in_(keys)))
        for insert in self._inserts:
            insert.run(connection)

    def _add_single_results(self, outcomes: Iterable[Any], earlier: Mapping[int, Earlier]) -> None:
        rows = []
        for key, result, certificate, fingerprint in outcomes:
            self.graphs += 1
            if key in earlier:
                better = _improvement(earlier[key].result, result)
                if better is None:
                    continue
                result, has_better_bound = better
                self._replaced.append(key)
                if has_better_bound:
                    self._recertified.append(key)
                else:
                    certificate = None
                self.tallies.remove(*earlier[key])
            # A retry replaces a row but may keep its certificate, so that must not be in the row.
            is_final = result.status not in RETRIED_STATUSES
            if certificate and not (is_final and len(certificate) <= _SHORT_CERTIFICATE_BYTES):
                self._certificates.append((key, certificate))
                certificate = None
            rows.append((key, result, certificate, fingerprint))
        if rows:
            keys, results, packed, fingerprints = zip(*rows, strict=True)
            batch = Batch.of(list(results), packed=packed, fingerprint=fingerprints)
            unstored = set(keys).difference(self._add(keys, batch))
            self._unstored_singles |= unstored
            self._recertified += unstored.intersection(self._replaced)

    def _add(self, keys: Sequence[int], batch: Batch) -> Sequence[int]:
        """Returns the keys that get a row."""
        if self._store_where is not None:
            keys, batch = self._count_unstored(self._store_where, keys, batch)
        if keys:
            self._add_rows(keys, batch)
        return keys

    def _count_unstored(
        self, store_where: str, keys: Sequence[int], batch: Batch
    ) -> tuple[Sequence[int], Batch]:
        """Returns the others."""
        batch, is_stored = groups_to_store(store_where, batch)
        for group, count, has_rows in zip(batch.groups, batch.counts, is_stored, strict=True):
            if not has_rows:
                self.tallies.add(group, count, is_stored=False)
        places = batch.places_of(is_stored)
        if unstored := len(keys) - len(places):
            first = next((at for at, place in enumerate(places) if at != place), len(places))
            self._unstored_ranges.append((keys[first], keys[-1], unstored))
        return [keys[place] for place in places], batch.at(places)

    def _add_rows(self, keys: Sequence[int], batch: Batch) -> None:
        tally_ids = list(map(self.tallies.add, batch.groups, batch.counts))
        columns = stored_columns(batch) | {
            "id": keys,
            "job_id": [self._job_id] * len(keys),
            "tally_id": batch.spread(tally_ids),
            "fingerprint": batch.column("fingerprint"),
            "short_certificate": batch.column("packed"),
            "reused_from": list(map(self._reused_from.get, keys)) if self._reused_from else (),
        }
        self._inserts.append(Insert(self._dialect, ResultRow.__table__, columns))


def open_work(
    connection: Connection, first: int, last: int
) -> tuple[Sequence[int], dict[int, Earlier]]:
    """The keys in a range that are still to be solved, and the results that they have so far."""
    in_range = ResultRow.id.between(first, last)
    solved = set(connection.scalars(select(ResultRow.id).where(in_range)))
    # No range reaches across the start of a block.
    block = select(func.max(GraphBlockRow.first_key)).where(GraphBlockRow.first_key <= first)
    counted = select(UnstoredRangeRow.first_key, UnstoredRangeRow.last_key).where(
        UnstoredRangeRow.first_key.between(block.scalar_subquery(), last),
        UnstoredRangeRow.last_key >= first,
    )
    for start, end in connection.execute(counted):
        solved.update(range(start, end + 1))
    if not solved:
        return range(first, last + 1), {}
    rows = connection.execute(
        select(*RESULT_COLUMNS, ResultRow.id, ResultRow.tally_id).where(
            in_range, ResultRow.status.in_(RETRIED_STATUSES)
        )
    )
    earlier = {row.id: Earlier(read_result(row), row.tally_id) for row in rows}
    return [key for key in range(first, last + 1) if key in earlier or key not in solved], earlier


def _improvement(earlier: Result, later: Result) -> tuple[Result, bool] | None:
    """What a retry should store: the lighter set and the higher bound. None keeps the old row.

    A certificate proves a bound and holds for any set, so it goes with the bound. The flag says
    whether that is the later one.
    """
    if earlier.status == "failed" or later.status == "optimal":
        return later, True
    if later.status != "bounded":
        return None
    # The earlier figures were read from JSON, so these take the same trip to be comparable.
    answer, before = answer_of(later), answer_of(earlier)
    weight, bound = decode(encode((answer.weight, later.lower_bound)))
    answer = answer._replace(weight=weight)
    if weight > before.weight or (weight == before.weight and _cycles(later) < _cycles(earlier)):
        answer, later = before, replace(later, method=earlier.method)
        # An explanation belongs to its set.
        if later.analyses and earlier.analyses and "explain" in earlier.analyses:
            explanation = earlier.analyses["explain"]
            later = replace(later, analyses=later.analyses | {"explain": explanation})
    has_better_bound = (bound, later.certified) >= (earlier.lower_bound, earlier.certified)
    if not has_better_bound:
        bound, later = earlier.lower_bound, replace(later, certified=earlier.certified)
    # A chordal bipartite "optimal" promises a proof, which a bound of the first release lacks.
    is_optimal = bound == answer.weight and (later.certified or not later.chordal_bipartite)
    status: Status = "optimal" if is_optimal else "bounded"
    fields: dict[str, Any] = dict(zip(ANSWER_FIELDS[later.arcs], answer, strict=True))
    return replace(later, **fields, lower_bound=bound, status=status), has_better_bound


def _cycles(result: Result) -> int:
    """The number of members that its explanation had the time to find a cycle for."""
    explanation = (result.analyses or {}).get("explain")
    return len(explanation["cycles"]) if explanation else 0
