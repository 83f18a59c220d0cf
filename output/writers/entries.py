"""A result with the means to get its graph, and the formats that give each result one line."""

import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import starmap
from operator import itemgetter
from typing import Any, NamedTuple

from msgspec import Raw

from cyclecut.formats import parse
from cyclecut.solver.json_codec import encode, encode_each
from cyclecut.solver.model.batch import JSON_FIELDS, Batch
from cyclecut.solver.model.graph import Graph
from cyclecut.solver.model.result import Result

from . import csv_rows
from .graph6 import to_graph6

NOT_STORED = {"id": None, "job": None, "reused_from": None}
# This encloses the name of a field in a group's line. It is random, so that no result holds it.
_GAP = os.urandom(16).hex().encode()


@dataclass(slots=True)
class Entry:
    """What every writer of results takes, whether they are fresh or stored."""

    result: Result
    graph: Callable[[], Graph]  # Call it only if `has_graph`.
    stored: dict[str, Any] | None = None  # This is a stored result as JSON has it, with its ids.

    @property
    def has_graph(self) -> bool:
        """False if the graph was never parsed: it may have killed a worker, so it is not tried."""
        return self.result.vertices is not None

    @property
    def fields(self) -> dict[str, Any]:
        """They include the certificate, if that was asked for."""
        return self.stored or self.result.to_dict()

    def without_certificate(self) -> "Entry":
        stored = self.stored and self.stored | {"certificate": None}
        return Entry(replace(self.result, certificate=None), self.graph, stored)


Line = Callable[[Entry], bytes]


class Part(NamedTuple):
    """Some results, in whichever form a writer takes them."""

    size: int
    entries: Callable[[], Iterable[Entry]]
    # For stored results, the list has each group as JSON has it, and the batch has their ids.
    columns: Callable[[], tuple[Batch, Sequence[dict[str, Any]]]]


def part_of(batch: Batch) -> Part:
    """For fresh results, which come with their records."""
    return Part(len(batch), partial(entries_in, batch), lambda: (batch, ()))


def entries_in(batch: Batch) -> list[Entry]:
    """For fresh results, which come with their records."""
    graphs = (partial(parse, record) for record in batch.column("record"))
    return list(map(Entry, batch.results(), graphs))


def lines_in(batch: Batch, line: Line) -> list[bytes]:
    """For fresh results, which come with their records."""
    if isinstance(line, LineOfFields) and batch.varying_fields:
        return line.of_batch(batch)
    own = _own_graph6_lines(batch) if line is graph6_line else None
    return list(map(line, entries_in(batch))) if own is None else own


def stored_block(batch: Batch, stored: Sequence[dict[str, Any]], line: Line) -> bytes | None:
    """A line for each result, or None if they have to be written one by one."""
    if isinstance(line, LineOfFields):
        return line.as_block(batch, stored)
    own = _own_graph6_lines(batch) if line is graph6_line else None
    return None if own is None else b"".join(own)


@dataclass(frozen=True, slots=True)
class LineOfFields:
    """A format that writes each field by itself, and so can write a batch column by column."""

    line: Callable[[Result, dict[str, Any] | None], bytes]
    # This writes a column as `line` writes each value. It is told whether they are JSON text.
    cells: Callable[[Sequence[Any], bool], Sequence[bytes]]

    def __call__(self, entry: Entry) -> bytes:
        return self.line(entry.result, entry.stored)

    def of_batch(self, batch: Batch, stored: Sequence[dict[str, Any]] = ()) -> list[bytes]:
        """For stored results, `stored` has each group as JSON has it, and the ids vary too."""
        return list(map(b"".join, zip(*self._parts(batch, stored), strict=True)))

    def as_block(self, batch: Batch, stored: Sequence[dict[str, Any]] = ()) -> bytes:
        """The same lines joined, which is quicker."""
        parts = self._parts(batch, stored)
        in_turn = [b""] * (len(parts) * len(batch))
        for place, part in enumerate(parts):
            in_turn[place :: len(parts)] = part
        return b"".join(in_turn)

    def _parts(self, batch: Batch, stored: Sequence[dict[str, Any]]) -> list[Sequence[bytes]]:
        """Writes each group once, with gaps for the fields that vary, and then fills those."""
        varying = batch.varying_fields + ["id"] * bool(stored)
        gaps: dict[str, Any] = {name: Raw(_GAP + name.encode() + _GAP) for name in varying}
        if stored:
            lines = list(map(self.line, batch.groups, [fields | gaps for fields in stored]))
        else:
            lines = [self.line(replace(each, **gaps), None) for each in batch.groups]
        # Text and names alternate in each line.
        parts: list[Sequence[bytes]] = []
        for place, by_group in enumerate(zip(*(line.split(_GAP) for line in lines), strict=True)):
            if place % 2 == 0:
                parts.append(batch.spread(by_group))
            else:
                name = by_group[0].decode()
                parts.append(self.cells(batch.column(name), name in JSON_FIELDS))
        return parts


def _json_line(result: Result, stored: dict[str, Any] | None) -> bytes:
    return encode(stored or result) + b"\n"


def _json_line_without_ids(result: Result, stored: dict[str, Any] | None) -> bytes:
    fields = dict(stored or {})
    del fields["id"], fields["job"]
    if fields["reused_from"] is None:
        del fields["reused_from"]
    return encode(fields) + b"\n"


def _json_cells(values: Sequence[Any], is_json: bool) -> Sequence[bytes]:
    if not is_json:
        return encode_each(values)
    texts = values if all(values) else [text or "null" for text in values]
    return "\n".join(texts).encode().split(b"\n")


def _csv_line(result: Result, stored: dict[str, Any] | None) -> bytes:
    return csv_rows.result_line(stored or NOT_STORED | result.to_dict())


def graph6_line(entry: Entry) -> bytes:
    """It is empty for a result without a graph."""
    if not entry.has_graph:
        return b""
    own = entry.result.graph6
    if own is not None and _can_stay(own[0], entry.result.directed):
        return own.encode() + b"\n"
    return to_graph6(entry.graph()) + b"\n"


def _own_graph6_lines(batch: Batch) -> list[bytes] | None:
    """The input's lines, if the batch has them as a column and they can all stay."""
    lines = batch.column("graph6") if "graph6" in batch.columns else None
    if not lines or not all(lines):
        return None
    directed = batch.spread([group.directed for group in batch.groups])
    kinds = set(zip(map(itemgetter(0), lines), directed, strict=True))
    if not all(starmap(_can_stay, kinds)):
        return None
    return ("\n".join(lines) + "\n").encode().splitlines(keepends=True)


def _can_stay(first_character: str, directed: bool) -> bool:
    """The input's line serves, unless it is sparse6 or its kind of graph was read as the other."""
    return first_character != ":" and (first_character == "&") == directed


LINES: dict[str, Line] = {
    "jsonl": LineOfFields(_json_line, _json_cells),
    "csv": LineOfFields(_csv_line, csv_rows.cells),
    "graph6": graph6_line,
}
# These write stored results as `solve` writes fresh ones.
LINES_WITHOUT_IDS = LINES | {"jsonl": LineOfFields(_json_line_without_ids, _json_cells)}
