"""Matching results as the blocks of a file. The command line uses this too, so no FastAPI here."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import fields
from itertools import chain
from typing import Literal

from cyclecut.formats import parse, to_graph6
from cyclecut.formats.writers.csv_rows import csv_line
from cyclecut.solver.json_codec import encode
from cyclecut.solver.result import Result
from cyclecut.storage.cursors import Sort
from cyclecut.storage.database import Database
from cyclecut.storage.results.filters import ResultFilter
from cyclecut.storage.results.queries import StoredResult, iter_results

from .graphs import has_graph, records_of, result_dicts

ExportFormat = Literal["jsonl", "csv", "graph6"]

_BLOCK_BYTES = 1 << 18
_CSV_HEADER = ("id", "job", *(field.name for field in fields(Result)))


def export(
    database: Database,
    where: ResultFilter,
    format: ExportFormat = "jsonl",
    *,
    sort: Sort = "input",
    certificates: bool = False,
    limit: int | None = None,
) -> Iterator[bytes]:
    """Each block ends at the end of a line. For graph6, the results' graphs."""
    batches = iter_results(database, where, sort, limit=limit)
    if format == "graph6":
        return in_blocks(line for batch in batches for line in _graph6_lines(database, batch))
    rows = chain.from_iterable(
        result_dicts(database, batch, certificates=certificates) for batch in batches
    )
    if format == "csv":
        return in_blocks(map(csv_line, chain([_CSV_HEADER], (row.values() for row in rows))))
    return in_blocks(encode(row) + b"\n" for row in rows)


def in_blocks(fragments: Iterable[bytes]) -> Iterator[bytes]:
    block = bytearray()
    for fragment in fragments:
        block += fragment
        if len(block) >= _BLOCK_BYTES:
            yield bytes(block)
            block.clear()
    if block:
        yield bytes(block)


def _graph6_lines(database: Database, batch: list[StoredResult]) -> Iterator[bytes]:
    for record in records_of(database, list(filter(has_graph, batch))):
        yield to_graph6(parse(record)) + b"\n"
