# cython: boundscheck=True
"""The readers' loops over single bytes and edges.

Every index is checked: these loops see untrusted input, and the checks cost little beside the
Python objects that they fill. They share one module because each module adds to the build time.
"""

from __future__ import annotations

from array import array

import cython

_ZERO = array("i", [0])
_BIAS = cython.declare(cython.int, 63)
# Masking does nothing to a C integer, and keeps the interpreter's integers to 64 bits.
_MASK = cython.declare(cython.ulonglong, 0xFFFFFFFFFFFFFFFF)
_FNV_OFFSET = cython.declare(cython.ulonglong, 0xCBF29CE484222325)
_FNV_PRIME = cython.declare(cython.ulonglong, 0x100000001B3)
_MIX_FIRST = cython.declare(cython.ulonglong, 0xBF58476D1CE4E5B9)
_MIX_SECOND = cython.declare(cython.ulonglong, 0x94D049BB133111EB)


def count_set_bits(data: bytes, start: cython.Py_ssize_t) -> int:
    """The ones in six-bit characters, or -1 if a byte is no such character."""
    ones: cython.longlong = 0
    value: cython.int
    at: cython.Py_ssize_t
    for at in range(start, len(data)):
        value = data[at] - _BIAS
        if value < 0 or value > 63:
            return -1
        while value:
            value &= value - 1
            ones += 1
    return ones


def triangle_edges(data: bytes, start: cython.Py_ssize_t, ones: int) -> array[int]:
    """graph6: the upper triangle column by column. A one in the padding is past the last vertex."""
    result = _ZERO * (2 * ones)
    ends: cython.int[::1] = result
    filled: cython.Py_ssize_t = 0
    row: cython.int = 0
    column: cython.int = 1
    value: cython.int
    shift: cython.int
    at: cython.Py_ssize_t
    for at in range(start, len(data)):
        value = data[at] - _BIAS
        for shift in range(5, -1, -1):
            if (value >> shift) & 1:
                ends[filled] = row
                ends[filled + 1] = column
                filled += 2
            row += 1
            if row == column:
                row = 0
                column += 1
    return result


def sparse_edges(
    data: bytes, start: cython.Py_ssize_t, vertices: cython.int, width: cython.int, room: int
) -> tuple[array[int], int]:
    """sparse6: the edges, at most `room` of them, and the count of bytes left unread."""
    result = _ZERO * (2 * room)
    ends: cython.int[::1] = result
    filled: cython.Py_ssize_t = 0
    capacity: cython.Py_ssize_t = len(result)
    at: cython.Py_ssize_t = start
    bits: cython.longlong = 0
    held: cython.int = 0
    current: cython.longlong = 0
    other: cython.longlong
    one: cython.longlong = 1
    while filled < capacity:
        while held <= width and at < len(data):
            bits = (bits & ((one << held) - 1)) << 6 | (data[at] - _BIAS)
            held += 6
            at += 1
        if held <= width:
            break
        held -= width + 1
        current += (bits >> (held + width)) & 1
        other = (bits >> held) & ((one << width) - 1)
        if other >= vertices or current >= vertices:
            break
        if other > current:
            current = other
        else:
            ends[filled] = other
            ends[filled + 1] = current
            filled += 2
    return result[:filled], len(data) - at


def without_repeats(pairs: array[int], vertices: cython.int) -> array[int]:
    """The first mention of each edge, in the order given."""
    edges: cython.int = len(pairs) // 2
    if edges == 0:
        return pairs
    result = pairs[:]
    ends: cython.int[::1] = result
    # Edges are chained by their lower end. Zero ends a chain, so links and marks count from one.
    first: cython.int[::1] = _ZERO * vertices
    following: cython.int[::1] = _ZERO * edges
    seen_from: cython.int[::1] = _ZERO * vertices
    edge: cython.int
    low: cython.int
    high: cython.int
    for edge in range(edges - 1, -1, -1):
        low = min(ends[2 * edge], ends[2 * edge + 1])
        following[edge] = first[low]
        first[low] = edge + 1
    for low in range(vertices):
        edge = first[low] - 1
        while edge >= 0:
            high = max(ends[2 * edge], ends[2 * edge + 1])
            if seen_from[high] == low + 1:
                ends[2 * edge] = -1
            seen_from[high] = low + 1
            edge = following[edge] - 1
    kept: cython.int = 0
    for edge in range(edges):
        if ends[2 * edge] >= 0:
            ends[kept] = ends[2 * edge]
            ends[kept + 1] = ends[2 * edge + 1]
            kept += 2
    return result[:kept]


@cython.cfunc
@cython.exceptval(check=False)
def _mix(value: cython.ulonglong) -> cython.ulonglong:
    """The finaliser of SplitMix64."""
    value = ((value ^ (value >> 30)) * _MIX_FIRST) & _MASK
    value = ((value ^ (value >> 27)) * _MIX_SECOND) & _MASK
    return value ^ (value >> 31)


@cython.cfunc
def _hash_text(text: bytes) -> cython.ulonglong:
    """FNV-1a, from the last byte to the first: the order in which a number yields its digits."""
    state: cython.ulonglong = _FNV_OFFSET
    at: cython.Py_ssize_t
    for at in range(len(text) - 1, -1, -1):
        state = ((state ^ text[at]) * _FNV_PRIME) & _MASK
    return _mix(state)


@cython.cfunc
@cython.exceptval(check=False)
def _hash_number(number: cython.uint) -> cython.ulonglong:
    """Equal to the hash of its decimal text."""
    state: cython.ulonglong = _FNV_OFFSET
    while True:
        state = ((state ^ (48 + number % 10)) * _FNV_PRIME) & _MASK
        number //= 10
        if number == 0:
            return _mix(state)


def content_hash(vertices: cython.int, pairs: array[int], names: list[bytes] | None) -> int:
    """A sum over vertices and edges, so that their order is of no account."""
    total: cython.ulonglong = 0
    one: cython.ulonglong
    other: cython.ulonglong
    at: cython.Py_ssize_t
    ends: cython.int[::1] = pairs
    for at in range(vertices):
        one = _hash_number(at) if names is None else _hash_text(names[at])
        total = (total + one) & _MASK
    for at in range(0, len(pairs), 2):
        if names is None:
            one, other = _hash_number(ends[at]), _hash_number(ends[at + 1])
        else:
            one, other = _hash_text(names[ends[at]]), _hash_text(names[ends[at + 1]])
        total = (total + _mix((_mix(min(one, other)) + max(one, other)) & _MASK)) & _MASK
    return total


@cython.final
@cython.cclass
class BracketScanner:
    """Finds where the outermost brackets of JSON or GML close, block after block."""

    gml: cython.bint  # has `#` comments, and no escapes in its strings
    depth: cython.Py_ssize_t
    deepest: cython.Py_ssize_t
    awaited: cython.int  # the byte that ends the string or comment under way
    escaped: cython.bint

    def __init__(self, gml: bool) -> None:
        self.gml = gml
        self.depth = self.deepest = self.awaited = 0
        self.escaped = False

    def scan(self, block: bytes) -> list[tuple[int, int]]:
        """The offset after each such bracket, and the greatest depth since the one before."""
        closings = []
        byte: cython.int
        at: cython.Py_ssize_t
        for at in range(len(block)):
            byte = block[at]
            if self.escaped:
                self.escaped = False
            elif self.awaited:
                self.escaped = byte == ord("\\") and not self.gml
                if byte == self.awaited:
                    self.awaited = 0
            elif byte == ord('"'):
                self.awaited = byte
            elif byte == ord("#") and self.gml:
                self.awaited = ord("\n")
            elif byte == ord("[") or byte == ord("{"):
                self.depth += 1
                self.deepest = max(self.deepest, self.depth)
            elif byte == ord("]") or byte == ord("}"):
                self.depth -= 1
                if self.depth <= 0:
                    closings.append((at + 1, self.deepest))
                    self.depth = self.deepest = 0
        return closings

    def greatest_depth(self) -> int:
        """Since the last closing."""
        return self.deepest
