"""Matching results as a file, a part at a time."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from time import monotonic
from typing import IO, Literal, TypeVar

from cyclecut.formats import to_graph6
from cyclecut.formats.writers.csv_rows import RESULT_HEADER, csv_line, result_line
from cyclecut.solver import allowance
from cyclecut.solver.json_codec import encode
from cyclecut.storage.cursors import Sort
from cyclecut.storage.database import Database
from cyclecut.storage.results.filters import ResultFilter
from cyclecut.storage.results.queries import Place, StoredResult, next_batch

from .certificates import Proofs
from .graphs import graph_in, has_graph, records_of, result_dicts

ExportFormat = Literal["jsonl", "csv", "graph6"]
Value = TypeVar("Value")

_BLOCK_BYTES = 1 << 18
# A heavy part takes a process and a new connection, so it goes on for longer than one batch.
_HEAVY_PART_SECONDS = 5


@dataclass(frozen=True, slots=True)
class Export:
    """What is left of one. For graph6, it holds the results' graphs."""

    database: Database
    where: ResultFilter
    format: ExportFormat
    sort: Sort
    proofs: Proofs | None
    place: Place

    def __call__(self, file: IO[bytes]) -> Export | None:
        """Write the next part, and return the rest if there is any."""
        if self.format == "csv" and self.place.after is None:
            file.write(csv_line(RESULT_HEADER))
        deadline = monotonic() + (0 if allowance.applies() else _HEAVY_PART_SECONDS)
        place: Place | None = self.place
        while place is not None:
            batch, place = next_batch(self.database, self.where, self.sort, place)
            file.writelines(in_blocks(self._lines(batch)))
            if place is not None and monotonic() >= deadline:
                return replace(self, place=place)
        return None

    def _lines(self, batch: list[StoredResult]) -> Iterator[bytes]:
        if self.format == "graph6":
            records = records_of(self.database, list(filter(has_graph, batch)))
            return (to_graph6(graph_in(record)) + b"\n" for record in records)
        rows = result_dicts(self.database, batch, self.proofs)
        if self.format == "csv":
            return map(result_line, rows)
        return (encode(row) + b"\n" for row in rows)


def in_blocks(fragments: Iterable[bytes]) -> Iterator[bytes]:
    block = bytearray()
    for fragment in fragments:
        block += fragment
        if len(block) >= _BLOCK_BYTES:
            yield bytes(block)
            block.clear()
    if block:
        yield bytes(block)


def write_from(writer: Callable[[IO[bytes]], Value], file: IO[bytes], start: int) -> Value:
    """What an earlier try wrote past `start` is dropped."""
    file.seek(start)
    file.truncate()
    value = writer(file)
    file.flush()
    return value
