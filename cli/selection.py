"""The filters and orders of `results`, for the results of `solve`, which are in no database."""

from __future__ import annotations

import pickle
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import compress, count, islice
from operator import and_
from typing import Any, NamedTuple

from cyclecut.output.writers.entries import Entry, Line, entries_in, lines_in
from cyclecut.solver.model.batch import Batch
from cyclecut.solver.model.query.fields import columns_of, rows_of
from cyclecut.solver.model.query.storing import groups_to_store
from cyclecut.solver.model.query.tables import GroupKey, largest_sizes
from cyclecut.solver.model.result import Result, answer_of
from cyclecut.solver.model.statistics import Mark, mark_of
from cyclecut.storage.results.filters import ResultFilter
from cyclecut.storage.results.predicate import passes, tested_fields

from .gate import FAILURES_SHOWN, Gate


class Group(NamedTuple):
    """What the command counts and tells of a group of results."""

    mark: Mark
    error: str | None
    is_chosen: bool  # It passes the filter.
    values: tuple[Any, ...]  # These are its values in the selector's `fields`.


class Selection(NamedTuple):
    """What the command needs of a batch of results."""

    groups: list[Group]
    group_of: Sequence[int]
    counts: Sequence[int]
    # The chosen results come either as lines for each sink, or as they are, or not at all.
    lines: list[list[bytes]]
    chosen: Batch | None
    failures: Sequence[str] = ()  # These say why the first few fail the gate.

    def counted(self) -> Iterator[tuple[Group, int]]:
        return (pair for pair in zip(self.groups, self.counts, strict=True) if pair[1])

    def up_to(self, chosen: int) -> Selection:
        """The start of the batch, which ends with the last of `chosen` chosen results."""
        places = compress(count(), (self.groups[group].is_chosen for group in self.group_of))
        group_of = self.group_of[: next(islice(places, chosen - 1, None)) + 1]
        counts = Counter(group_of)
        return Selection(
            self.groups,
            group_of,
            [counts[group] for group in range(len(self.groups))],
            [lines[:chosen] for lines in self.lines],
            self.chosen and self.chosen.at(range(chosen)),
        )


@dataclass(frozen=True, slots=True)
class Selector:
    """Runs in the process that solved the graphs, so that little is left for the command's own."""

    where: ResultFilter
    # For each sink, its formatter and its limit on lines. With None, the results are returned.
    lines: list[tuple[Line, int | None]] | None
    fields: tuple[str, ...]  # They start with those that the filter groups by.
    store_where: str | None = None  # What a job would not store is not chosen.
    gate: Gate | None = None

    def __call__(self, batch: Batch) -> Selection:
        names = (*self.fields, *tested_fields(self.where))
        batch = batch.split_by(names)
        is_stored = [True] * len(batch.groups)
        if self.store_where is not None:
            batch, is_stored = groups_to_store(self.store_where, batch)
        columns = columns_of(batch.groups, names)
        values = list(rows_of(columns, self.fields, len(batch.groups)))
        is_chosen = list(map(and_, is_stored, passes(self.where, columns, len(values))))
        is_chosen = [
            flag and matches(self.where, each)
            for each, flag in zip(batch.groups, is_chosen, strict=True)
        ]
        if self.where.largest:
            is_chosen = _are_largest(batch.groups, self.where.group_by, is_chosen, {})
        groups = [
            Group(mark_of(result), result.error, flag, own)
            for result, flag, own in zip(batch.groups, is_chosen, values, strict=True)
        ]
        selection = Selection(groups, batch.group_of, batch.counts, [], None)
        if self.gate is not None:
            failed = batch.places_of(list(map(self.gate.fails, batch.groups)))
            first = batch.at(failed[: FAILURES_SHOWN + 1]).results()
            selection = selection._replace(failures=list(map(self.gate.reason, first)))
        if self.lines == []:
            return selection
        chosen = batch.at(batch.places_of(is_chosen))
        if self.lines is None:
            return selection._replace(chosen=chosen)
        places = range(len(chosen))
        return selection._replace(
            lines=[lines_in(chosen.at(places[:most]), line) for line, most in self.lines]
        )


def _are_largest(
    results: list[Result],
    group_by: Sequence[str],
    is_chosen: list[bool],
    sizes: dict[GroupKey, int],
) -> list[bool]:
    """Which chosen results have their group's largest set. It updates the `sizes` so far."""
    keys = rows_of(columns_of(results, group_by), group_by, len(results))
    own = [(key, answer_of(result).size) for key, result in zip(keys, results, strict=True)]
    for key, size in largest_sizes(compress(own, is_chosen)).items():
        sizes[key] = max(size, sizes.get(key, 0))
    return [
        flag and sizes.get(key, -1) == size
        for (key, size), flag in zip(own, is_chosen, strict=True)
    ]


def matches(where: ResultFilter, result: Result) -> bool:
    """By the fields that `solve` offers and a database tests in SQL."""
    for size, least, most in (
        (result.vertices, where.min_vertices, where.max_vertices),
        (result.edges, where.min_edges, where.max_edges),
        (result.fvs_size, where.min_fvs_size, where.max_fvs_size),
    ):
        if least is not None and (size is None or size < least):
            return False
        if most is not None and (size is None or size > most):
            return False
    source = where.source and where.source.removeprefix("./")
    return (
        (source is None or f"/{result.source}".endswith(f"/{source}"))
        and where.name in (None, result.name)
        and where.chordal_bipartite in (None, result.chordal_bipartite)
        and where.assumed in (None, result.assumed)
        and where.warned in (None, bool(result.warnings))
        and (not where.status or result.status in where.status)
    )


class Held:
    """Results that wait for the end of the input, in a temporary database on disk."""

    def __init__(self, where: ResultFilter, sort: str) -> None:
        import sqlite3

        self._store = sqlite3.connect("")
        self._store.execute("CREATE TABLE held (place INTEGER PRIMARY KEY, rank INT, batch BLOB)")
        self._where = where
        self._field = sort.removeprefix("-")
        self._direction = "DESC" if sort.startswith("-") else "ASC"
        self._sizes: dict[GroupKey, int] = {}

    def close(self) -> None:
        self._store.close()

    def add(self, batch: Batch) -> None:
        before = None if self._where.group_by else dict(self._sizes)
        if not (batch := self._largest_so_far(batch)):
            return
        if before not in (None, self._sizes):  # All that it holds is now too small.
            self._store.execute("DELETE FROM held")
        for rank, part in self._by_rank(batch):
            self._store.execute("INSERT INTO held VALUES (NULL, ?, ?)", (rank, pickle.dumps(part)))

    def _largest_so_far(self, batch: Batch) -> Batch:
        if not self._where.largest:
            return batch
        every = [True] * len(batch.groups)
        is_largest = _are_largest(batch.groups, self._where.group_by, every, self._sizes)
        return batch.at(batch.places_of(is_largest))

    def _by_rank(self, batch: Batch) -> list[tuple[int | None, Batch]]:
        if self._field == "input":
            return [(None, batch)]
        places: defaultdict[int | None, list[int]] = defaultdict(list)
        ranks = [getattr(result, self._field) for result in batch.groups]
        for place, rank in enumerate(batch.spread(ranks)):
            places[rank].append(place)
        for name in batch.columns:  # Otherwise each part would hold the makings of the whole.
            batch.column(name)
        return [(rank, batch.at(places[rank])) for rank in places]

    def __iter__(self) -> Iterator[Entry]:
        """As in the database, ties are in input order, and results with no size come last."""
        order = f"rank IS NULL, rank {self._direction}, place"
        step = 1
        if self._field == "input":
            order, step = f"place {self._direction}", -1 if self._direction == "DESC" else 1
        for (batch,) in self._store.execute(f"SELECT batch FROM held ORDER BY {order}"):
            yield from entries_in(self._largest_so_far(pickle.loads(batch)))[::step]
