"""Matching results as a file, a part at a time."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from time import monotonic
from typing import IO, Any, Literal, TypeVar, cast

from cyclecut.output.writers.csv_rows import header_line
from cyclecut.output.writers.entries import LINES, Entry, Line, Part, stored_block
from cyclecut.output.writers.files import WHOLE_FORMATS, new_result_file
from cyclecut.solver import allowance
from cyclecut.solver.model.batch import Batch
from cyclecut.storage.cursors import Sort
from cyclecut.storage.database import Database
from cyclecut.storage.results.filters import ResultFilter
from cyclecut.storage.results.queries import (
    BATCH_RESULTS,
    Place,
    iter_keys,
    load_batch,
    load_results,
    next_keys,
)

from .certificates import Proofs
from .graphs import entries_of

ExportFormat = Literal["jsonl", "csv", "graph6", "xlsx", "parquet"]
Value = TypeVar("Value")
Blocks = list[tuple[bytes, int]]  # For each format, this has some lines and their number.

_LARGE_BATCH_RESULTS = 10_000
_HELD_BYTES = 8 << 20  # A small graph can have a long proof, so the lines of a batch are limited.
# A helper process is costly to start and connect, so it writes batches for this long.
_HEAVY_PART_SECONDS = 5


@dataclass(frozen=True, slots=True)
class Export:
    """The part of an export that is still to be written. graph6 holds the results' graphs."""

    database: Database
    where: ResultFilter
    format: ExportFormat
    sort: Sort
    proofs: Proofs | None
    place: Place
    for_excel: bool = False
    notice: str | None = None

    def __call__(self, file: IO[bytes]) -> Export | None:
        """Write the next part, and return the rest if there is any."""
        if self.format in WHOLE_FORMATS:
            self._write_whole(file)
            return None
        if self.format == "csv" and self.place.after is None:
            file.write(header_line(self.for_excel))
        proofs = None if self.format == "graph6" else self.proofs
        write = StoredLines(self.database, [LINES[self.format]], proofs)
        deadline = monotonic() + (0 if allowance.applies() else _HEAVY_PART_SECONDS)
        place: Place | None = self.place
        while place is not None:
            keys, place = next_keys(self.database, self.where, self.sort, place, write.batch_size)
            file.writelines(block for ((block, _),) in write.whole(write(keys)))
            if place is not None and monotonic() >= deadline:
                return replace(self, place=place)
        return None

    def _write_whole(self, file: IO[bytes]) -> None:
        allowance.exceed()
        whole = new_result_file(self.format)
        try:
            for part in stored_parts(self.database, self.where, self.sort, self.place.left, None):
                whole.add_part(part)
            whole.save(file, self.notice)
        finally:
            whole.discard()


def stored_parts(
    database: Database, where: ResultFilter, sort: Sort, limit: int | None, proofs: Proofs | None
) -> Iterator[Part]:
    def entries(keys: Sequence[int]) -> Iterator[Entry]:
        for start in range(0, len(keys), BATCH_RESULTS):
            results = load_results(database, keys[start : start + BATCH_RESULTS])
            yield from entries_of(database, results, proofs)

    for keys in filter(None, iter_keys(database, where, sort, limit, _LARGE_BATCH_RESULTS)):
        yield Part(len(keys), partial(entries, keys), partial(_columns, database, keys))


def _columns(database: Database, keys: Sequence[int]) -> tuple[Batch, list[dict[str, Any]]]:
    batch, groups = load_batch(database, keys)
    return batch, [group.to_dict() for group in groups]


@dataclass(frozen=True, slots=True)
class StoredLines:
    """Writes stored results in some formats. With `proofs`, each has its certificate."""

    database: Database
    lines: list[Line]
    proofs: Proofs | None

    @property
    def batch_size(self) -> int:
        """How many results to give it at once."""
        is_light = self.proofs is None and not allowance.applies()
        return _LARGE_BATCH_RESULTS if is_light else BATCH_RESULTS

    def __call__(self, keys: Sequence[int]) -> tuple[Blocks, Sequence[int]]:
        """The lines of the first of these results, as a rule of all, and the keys that are left."""
        if keys and self.proofs is None:
            batch, stored = _columns(self.database, keys)
            blocks = [stored_block(batch, stored, line) for line in self.lines]
            if None not in blocks:
                return [(cast(bytes, block), len(batch)) for block in blocks], ()
        written: list[list[bytes]] = [[] for _ in self.lines]
        size = 0
        for entry in entries_of(self.database, load_results(self.database, keys), self.proofs):
            for lines, line in zip(written, self.lines, strict=True):
                lines.append(line(entry))
                size += len(lines[-1])
            if size >= _HELD_BYTES:
                break
        return list(map(_block, written)), keys[len(written[0]) :]

    def whole(self, start: tuple[Blocks, Sequence[int]]) -> Iterator[Blocks]:
        """What a call has written, and then what it has left."""
        blocks, left = start
        yield blocks
        while left:
            blocks, left = self(left)
            yield blocks


def _block(lines: list[bytes]) -> tuple[bytes, int]:
    return b"".join(lines), len(lines) - lines.count(b"")


def write_from(writer: Callable[[IO[bytes]], Value], file: IO[bytes], start: int) -> Value:
    """What an earlier try wrote past `start` is dropped."""
    file.seek(start)
    file.truncate()
    value = writer(file)
    file.flush()
    return value
