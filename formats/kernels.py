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
_LONG_LABEL = cython.declare(cython.ulonglong, 0x4000000000000000)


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
    return int(ones)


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


def square_arcs(
    data: bytes, start: cython.Py_ssize_t, vertices: cython.int, ones: int
) -> array[int]:
    """digraph6: the whole matrix row by row. A one in the padding is past the last vertex."""
    result = _ZERO * (2 * ones)
    ends: cython.int[::1] = result
    filled: cython.Py_ssize_t = 0
    row: cython.int = 0
    column: cython.int = 0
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
            column += 1
            if column == vertices:
                column = 0
                row += 1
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


def without_repeats(
    pairs: array[int], vertices: cython.int, directed: cython.bint = False
) -> array[int]:
    """The first mention of each edge or arc, in the order given."""
    edges: cython.int = len(pairs) // 2
    if edges == 0:
        return pairs
    result = pairs[:]
    ends: cython.int[::1] = result
    # Edges are chained by their lower end, and arcs by their tail. Zero ends a chain, so links and
    # marks count from one.
    first: cython.int[::1] = _ZERO * vertices
    following: cython.int[::1] = _ZERO * edges
    seen_from: cython.int[::1] = _ZERO * vertices
    edge: cython.int
    low: cython.int
    high: cython.int
    for edge in range(edges - 1, -1, -1):
        low = ends[2 * edge] if directed else min(ends[2 * edge], ends[2 * edge + 1])
        following[edge] = first[low]
        first[low] = edge + 1
    for low in range(vertices):
        edge = first[low] - 1
        while edge >= 0:
            high = ends[2 * edge + 1] if directed else max(ends[2 * edge], ends[2 * edge + 1])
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


def content_hash(
    vertices: cython.int,
    pairs: array[int],
    names: list[bytes] | None,
    directed: cython.bint = False,
) -> int:
    """A sum over vertices and edges or arcs, so that their order is of no account."""
    total: cython.ulonglong = directed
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
        if other < one and not directed:
            one, other = other, one
        total = (total + _mix((_mix(one) + other) & _MASK)) & _MASK
    return int(total)


@cython.final
@cython.cclass
class EdgeScanner:
    """Reads rows of plain cells, and gives up at anything that calls for judgement."""

    data: bytes
    seed: cython.ulonglong  # This is random, or a file's author could make its labels collide.
    # This is a hash table with open addressing, at most half full. Each slot is two items: a
    # label's key, and its number counted from one.
    slots: cython.longlong[::1]
    labels: list[bytes]
    lengths: set[int]

    def __init__(self, data: bytes, seed: int) -> None:
        self.data = data
        self.seed = seed
        self.slots = array("q", [0]) * 2048
        self.labels = []
        self.lengths = set()

    def scan(
        self, separator: cython.int, one: cython.int, other: cython.int, most_labels: cython.int
    ) -> tuple[array[int], list[bytes], set[int]] | None:
        """The ends in two columns, the labels and the rows' lengths. The data ends in a line feed.

        A space as separator stands for any run of spaces and tabs.
        """
        data: bytes = self.data
        result = _ZERO * (2 * data.count(b"\n"))
        ends: cython.int[::1] = result
        spaced: cython.bint = separator == ord(" ")
        filled: cython.Py_ssize_t = 0
        at: cython.Py_ssize_t = 0
        begin: cython.Py_ssize_t
        end: cython.Py_ssize_t
        other_begin: cython.Py_ssize_t = 0
        other_end: cython.Py_ssize_t = 0
        one_begin: cython.Py_ssize_t = 0
        one_end: cython.Py_ssize_t = 0
        cells: cython.int = 0
        last_length: cython.int = 0
        byte: cython.int
        while at < len(data):
            while data[at] == ord(" ") or (spaced and data[at] == ord("\t")):
                at += 1
            byte = data[at]
            is_comment: cython.bint = cells == 0 and (byte == ord("#") or byte == ord("%"))
            if is_comment or (spaced and byte == ord("{")):
                # NetworkX's dictionary of attributes stands third, after a space.
                if not (spaced if is_comment else cells == 2 and data[at - 1] == ord(" ")):
                    return None
                while data[at] != ord("\n"):
                    at += 1
            elif byte != ord("\n") or (cells > 0 and not spaced):
                quoted: cython.bint = byte == ord('"')
                begin = at = at + quoted
                while data[at] >= ord(" ") and data[at] != ord('"'):
                    if data[at] == separator and not quoted:
                        break
                    at += 1
                end = at
                if quoted:
                    if data[at] != ord('"') or spaced:
                        return None
                    at += 1
                byte = data[at]
                if byte != separator and byte != ord("\n") and not (spaced and byte == ord("\t")):
                    return None
                if cells == one:
                    one_begin, one_end = begin, end
                if cells == other:
                    other_begin, other_end = begin, end
                cells += 1
            if data[at] == ord("\n") and cells > 0:
                if cells <= max(one, other) or len(self.labels) >= most_labels:
                    return None
                ends[filled] = self._number(one_begin, one_end)
                ends[filled + 1] = self._number(other_begin, other_end)
                filled += 2
                if cells != last_length:
                    self.lengths.add(cells)
                last_length, cells = cells, 0
            at += 1
        return result[:filled], self.labels, self.lengths

    @cython.cfunc
    def _number(self, begin: cython.Py_ssize_t, end: cython.Py_ssize_t) -> cython.int:
        data: bytes = self.data
        # Up to seven bytes, none of them zero, are their own key. Longer labels are hashed.
        is_short: cython.bint = end - begin < 8
        state: cython.ulonglong = 0 if is_short else self.seed
        at: cython.Py_ssize_t
        for at in range(begin, end):
            state = state << 8 | data[at] if is_short else _mix(state ^ data[at])
        key: cython.longlong = state if is_short else state >> 2 | _LONG_LABEL
        slot: cython.Py_ssize_t = self._first_slot(key)
        while self.slots[slot + 1]:
            if self.slots[slot] == key and (
                is_short or self.labels[self.slots[slot + 1] - 1] == data[begin:end]
            ):
                return self.slots[slot + 1] - 1
            slot = (slot + 2) & (len(self.slots) - 1)
        self.labels.append(data[begin:end])
        self.slots[slot] = key
        self.slots[slot + 1] = len(self.labels)
        if 4 * len(self.labels) > len(self.slots):
            self._grow()
        return len(self.labels) - 1

    @cython.cfunc
    def _first_slot(self, key: cython.ulonglong) -> cython.Py_ssize_t:
        return _mix(key ^ self.seed) & (len(self.slots) - 2)

    @cython.cfunc
    def _grow(self) -> None:
        old: cython.longlong[::1] = self.slots
        self.slots = array("q", [0]) * (2 * len(old))
        at: cython.Py_ssize_t
        slot: cython.Py_ssize_t
        for at in range(0, len(old), 2):
            if old[at + 1]:
                slot = self._first_slot(old[at])
                while self.slots[slot + 1]:
                    slot = (slot + 2) & (len(self.slots) - 1)
                self.slots[slot] = old[at]
                self.slots[slot + 1] = old[at + 1]


@cython.final
@cython.cclass
class BracketScanner:
    """Finds where the outermost brackets of JSON or GML close, block after block."""

    gml: cython.bint  # GML has `#` comments, and no escapes in its strings.
    depth: cython.Py_ssize_t
    deepest: cython.Py_ssize_t
    awaited: cython.int  # This byte will end the string or comment under way.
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
        return int(self.deepest)
