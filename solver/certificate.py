"""Certificates, packed for the database and as JSON; docs/certificates.md has both formats."""

from __future__ import annotations

from base64 import b64encode
from collections.abc import Sequence
from typing import Any

from .graph import Graph

VERSION = 1

# These are the second byte of a packed certificate. They are stored, so never reuse one.
ORDER = 0
ORDER_AND_PROOF = 1
ORDER_WITH_PROOF_LEFT_OUT = 2
CYCLE = 3


def pack_order(kind: int, rows: list[int], columns: list[int], proof: bytes = b"") -> bytes:
    return _varints([VERSION, kind, len(rows), *rows, len(columns), *columns]) + proof


def pack_cycle(cycle: list[int]) -> bytes:
    return _varints([VERSION, CYCLE, len(cycle), *cycle])


def lacks_its_proof(packed: bytes) -> bool:
    return packed[:2] == bytes((VERSION, ORDER_WITH_PROOF_LEFT_OUT))


def renumbered(packed: bytes, numbers: Sequence[int]) -> bytes:
    """For the same graph, with each vertex `v` as `numbers[v]`. The proof names no vertex."""
    lists, offset = [], 2
    for _ in range(1 if packed[1] == CYCLE else 2):
        vertices, offset = _read_list(packed, offset)
        lists += [len(vertices), *(numbers[vertex] for vertex in vertices)]
    return packed[:2] + _varints(lists) + packed[offset:]


def unpack(packed: bytes, graph: Graph) -> dict[str, Any]:
    """The JSON form, in the graph's labels."""
    if packed[0] != VERSION:
        raise ValueError("the certificate was stored by a later release; upgrade cyclecut")
    first, offset = _read_list(packed, 2)
    certificate: dict[str, Any] = {"version": VERSION}
    if packed[1] == CYCLE:
        certificate["kind"] = "odd-cycle" if len(first) % 2 else "induced-cycle"
        certificate["cycle"] = graph.labels_of(first)
    else:
        columns, offset = _read_list(packed, offset)
        certificate["kind"] = "order"
        certificate["rows"] = graph.labels_of(first)
        certificate["columns"] = graph.labels_of(columns)
    if packed[1] == ORDER_AND_PROOF:
        certificate["bounds"] = b64encode(packed[offset:]).decode()
    if graph.weights is not None:
        certificate["weight"] = "weight"
    return certificate


def _varints(numbers: list[int]) -> bytes:
    if max(numbers) <= 0x7F:
        return bytes(numbers)
    encoded = bytearray()
    for number in numbers:
        while number > 0x7F:
            encoded.append(number & 0x7F | 0x80)
            number >>= 7
        encoded.append(number)
    return bytes(encoded)


def _read_list(packed: bytes, offset: int) -> tuple[list[int], int]:
    """A count, then that many numbers; also where they end."""
    numbers: list[int] = []
    number = shift = 0
    while not numbers or len(numbers) <= numbers[0]:
        byte = packed[offset]
        offset += 1
        number |= (byte & 0x7F) << shift
        shift += 7
        if byte <= 0x7F:
            numbers.append(number)
            number = shift = 0
    return numbers[1:], offset
