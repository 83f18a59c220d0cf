"""Records that hold a finished graph, and how its file was read.

Whatever takes judgement is read once, when it is submitted. Since the outcome is what is stored,
a reader can be improved without changing any stored graph.
"""

from __future__ import annotations

import sys
from array import array
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, NotRequired, TypedDict

import msgspec

from cyclecut.solver import json_codec
from cyclecut.solver.model.diagnostics import Diagnostic, DiagnosticJson
from cyclecut.solver.model.directions import stored_warning
from cyclecut.solver.model.graph import Graph

from .record import Excerpt, Unreadable, storable
from .two_sides import NumberedSides
from .weights import WeighedGraph

KIND = "graph"


class Answer(NamedTuple):
    """One way to read a table."""

    what: str  # This completes "it is …".
    remedy: str  # This has it read so, written as in the template of a `Diagnostic`.


class Doubt(NamedTuple):
    """A reason for which a table's reading is not plain."""

    words: str  # These complete "though …".
    others: Sequence[Answer] = ()


@dataclass(slots=True)
class Reading:
    """A graph, and how it was taken from its file."""

    graph: Graph
    format: str
    evidence: str | None = None  # This says why, where the file does not name its format.
    columns: list[str] | None = None
    left_out: Sequence[str] = ()
    # The choice among a table's readings makes one warning of these two.
    answer: Answer | None = None
    doubts: list[Doubt] = field(default_factory=list)

    def warn(self, warnings: Iterable[Diagnostic]) -> None:
        self.graph.warnings = tuple(dict.fromkeys([*self.graph.warnings, *warnings]))


class Account(TypedDict):
    """A reading without its graph."""

    format: str | None
    evidence: str | None
    columns: list[str] | None
    left_out: list[str]
    edge_weights: NotRequired[str]  # For an arc set, this says where they came from.


class _Stored(msgspec.Struct, array_like=True):
    """The data of a record, in MessagePack. It may only gain fields with defaults, at its end."""

    account: Account
    vertices: int
    ends: memoryview  # These are 32-bit numbers, least significant byte first.
    labels: memoryview  # This and the weights are JSON, in which decimals stay exact.
    weights: memoryview
    name: str | None
    warnings: list[str]
    diagnostics: list[DiagnosticJson] = []  # An earlier release stored only their messages.
    edge_weights: bytes | None = None  # They are JSON too.

    def encoded(self) -> bytes:
        """A graph without edge weights has the bytes that it had before there were any."""
        values = msgspec.structs.astuple(self)
        return msgspec.msgpack.encode(values if self.edge_weights else values[:-1])


_decode = msgspec.msgpack.Decoder(_Stored).decode


def excerpt(line: int, read: Callable[[], Reading]) -> Excerpt:
    """What `read` returns, or its refusal."""
    try:
        reading = read()
    except Unreadable as refusal:
        return refusal.excerpt()
    graph = reading.graph
    stored = _Stored(
        Account(
            format=reading.format,
            evidence=reading.evidence,
            columns=reading.columns and list(map(storable, reading.columns)),
            left_out=list(map(storable, reading.left_out)),
        ),
        graph.vertices,
        memoryview(_little_endian(graph.ends)),
        memoryview(json_codec.encode(_packed(graph.labels))),
        memoryview(json_codec.encode(graph.weights)),
        graph.name,
        list(map(str, graph.warnings)),
        [warning.to_json() for warning in graph.warnings],
        json_codec.encode(graph.edge_weights) if graph.edge_weights else None,
    )
    if isinstance(graph, WeighedGraph):
        stored.account["edge_weights"] = storable(graph.weights_from)
    return line, KIND, stored.encoded()


def with_warnings(found: Excerpt, warnings: tuple[Diagnostic, ...]) -> Excerpt:
    line, kind, data = found
    if kind != KIND or not warnings:
        return found
    stored = _decode(data)
    stored.warnings += map(str, warnings)
    stored.diagnostics += [warning.to_json() for warning in warnings]
    return line, kind, stored.encoded()


def parse(data: bytes, directed: bool) -> Graph:
    stored = _decode(data)
    ends = array("i")
    ends.frombytes(stored.ends)
    labels = _unpacked(json_codec.decode(stored.labels), stored.vertices)
    weights = json_codec.decode(stored.weights)
    warnings = tuple(map(stored_warning, stored.diagnostics or stored.warnings))
    ends = _little_endian(ends)
    common = stored.vertices, ends, labels, weights, stored.name, warnings, directed
    graph = Graph(*common)
    if "edge_weights" in stored.account:
        graph = WeighedGraph(*common, weights_from=stored.account["edge_weights"])
    if stored.edge_weights:
        graph.edge_weights = json_codec.decode(stored.edge_weights)
    return graph


def vertices(data: bytes) -> int:
    return _decode(data).vertices


def account(data: bytes) -> Account:
    return _decode(data).account


def _little_endian(ends: array[int]) -> array[int]:
    if sys.byteorder == "big":
        ends = ends[:]
        ends.byteswap()
    return ends


def _packed(labels: Sequence[Hashable] | None) -> object:
    """Labels that only count are stored as their rule, since a short file may declare millions."""
    if isinstance(labels, range):
        return labels.start
    if isinstance(labels, NumberedSides):
        return {"sides": labels.sides, "sizes": labels.sizes, "first": labels.first}
    return labels


def _unpacked(labels: Any, vertices: int) -> Sequence[Hashable] | None:
    if isinstance(labels, int):
        return range(labels, labels + vertices)
    if isinstance(labels, dict):
        return NumberedSides(**labels)
    if labels is not None and list in set(map(type, labels)):
        return list(map(json_codec.as_label, labels))
    return labels  # type: ignore[no-any-return]
