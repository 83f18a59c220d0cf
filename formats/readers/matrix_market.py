"""Matrix Market: symmetric is an adjacency matrix, rectangular a biadjacency matrix."""

from __future__ import annotations

import re
from array import array
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from operator import itemgetter

from cyclecut.formats import limits
from cyclecut.formats.building import count_in, simple_graph, vertex_in
from cyclecut.formats.options import NO_WEIGHTS, ReadOptions
from cyclecut.formats.record import Unreadable, shown
from cyclecut.formats.tables.cells import NUMBER, is_zero
from cyclecut.formats.tables.square import (
    AMBIGUOUS_SQUARE,
    DIAGONAL,
    SYMMETRIC_SQUARE,
    adjacency_graph,
    is_plain_adjacency,
    two_sided_graph,
)
from cyclecut.formats.two_sides import NumberedSides
from cyclecut.formats.weights import CELLS, OR_UNITS, EdgeWeights
from cyclecut.solver.model.diagnostics import Diagnostic, advice
from cyclecut.solver.model.graph import Graph

Lines = Iterator[tuple[int, list[str]]]

_VALUES_PER_ENTRY = {"pattern": 0, "complex": 2}
_SYMMETRIES = ("general", "symmetric", "skew-symmetric", "hermitian")
_HEAD = re.compile(rb"\s*+(.*+)(?:\s*+%.*+)*+\s*+.*+")  # It ends with the line of sizes.
_ENTRY = re.compile(rb"\n[ \t]*+0*+(\d++)[ \t]++0*+(\d++)[ \t]++(\S.*+)")
_PLACE = itemgetter(1, 2)  # This takes the row and the column of such a match.
_NAN = re.compile(rb"(?i)(?<=\s)[+-]?nan(?!\S)")
_INFINITE = re.compile(rb"(?i)(?<=\s)[+-]?inf(?:inity)?(?!\S)")


def review(data: bytes, options: ReadOptions) -> tuple[bytes, list[Diagnostic]]:
    """As in SciPy, an infinite value is an entry, and the values at one place add up.

    `parse` knows neither rule, so it is given a text with plain values in their place. Values
    that are weights stay, to be checked and added up exactly.
    """
    if (head := _HEAD.match(data)) is None:
        return data, []
    banner, body = data[: head.end()], data[head.end() :]
    words = head[1].lower().split()
    has_words = b"n" in body or b"N" in body
    are_weights = options.arcs and options.edge_weight != NO_WEIGHTS
    may_cancel = (has_words or b"-" in body) and not are_weights
    if b"coordinate" in words and b"pattern" not in words and may_cancel:
        with suppress(ValueError):  # `parse` says what is wrong.
            body = _without_cancelled(body, 2 if b"complex" in words else 1)
    warnings = []
    if has_words:
        if nan := _NAN.search(body):
            line = 1 + banner.count(b"\n") + body.count(b"\n", 0, nan.start())
            template = "NaN, first on {@line} {line}, was read as no edge"
            warnings.append(Diagnostic("missing-entry", template, line=line))
        body = _NAN.sub(b"0", body)
        body = body if are_weights else _INFINITE.sub(b"1", body)
    return banner + body, warnings


def _without_cancelled(body: bytes, values: int) -> bytes:
    """The entries, each with the sum at its place if that is zero or NaN."""
    hashes = list(map(hash, map(_PLACE, _ENTRY.finditer(body))))
    if len(set(hashes)) == len(hashes):  # Nearly every file names each place once.
        return body
    sums: defaultdict[object, complex] = defaultdict(complex)
    for entry in _ENTRY.finditer(body):
        sums[_PLACE(entry)] += complex(*map(float, entry[3].split()[:values]))

    def summed(entry: re.Match[bytes]) -> bytes:
        total = sums[_PLACE(entry)]
        if total and total == total:
            return entry[0]
        return b"\n%s %s %s 0" % (entry[1], entry[2], b"nan" if total else b"0")

    return _ENTRY.sub(summed, body)


def parse(
    text: str, directed: bool, reading: str | None = None, edge_weights: EdgeWeights | None = None
) -> Graph:
    layout, values, symmetry = _banner(text)
    if edge_weights:
        edge_weights.origin = CELLS
        if not edge_weights.is_ignored and (values == 2 or symmetry == "skew-symmetric"):
            raise Unreadable("the cells of a complex or skew matrix are no weights" + OR_UNITS)
    lines = (
        (number, fields)
        for number, line in enumerate(text.split("\n"), 1)
        if (fields := line.split()) and fields[0][0] != "%"
    )
    line, fields = next(lines, (1, []))
    if len(fields) != (3 if layout == "coordinate" else 2):
        raise Unreadable("expected the size: rows, columns and, for coordinates, entries", line)
    rows, columns, *entries = (count_in(field, "a size", line) for field in fields)
    mirrored = symmetry != "general"
    if rows != columns and (mirrored or reading == "adjacency"):
        raise Unreadable(f"a {rows} × {columns} matrix is not square", line)
    two_sided = rows != columns or reading == "biadjacency"
    limits.check_size(rows + columns if two_sided else rows, sum(entries), line)

    if entries:
        ends, listed = _coordinates(lines, rows, columns, values, edge_weights)
        expected = entries[0]
    else:
        skipped = {"general": None, "skew-symmetric": 1}.get(symmetry, 0)
        ends, listed = _dense(lines, rows, columns, values or 1, skipped, edge_weights)
        expected = rows * columns if skipped is None else rows * (rows + 1 - 2 * skipped) // 2
    if listed != expected:
        cause = f"the header declares {expected:,} entries, but the file lists {listed:,}"
        raise Unreadable(cause, line)

    if two_sided:
        return _biadjacency(rows, columns, ends, mirrored, directed, edge_weights)
    labels = range(1, rows + 1)
    if mirrored:
        # SciPy calls any matrix symmetric that happens to be so.
        loops = sum(map(int.__eq__, ends[::2], ends[1::2]))
        warnings = [DIAGONAL] if reading is None and 2 * loops > rows else []
        return simple_graph(
            labels,
            ends,
            warnings=warnings,
            directed=directed,
            two_way=ends,
            edge_weights=edge_weights,
        )
    if directed:
        return simple_graph(labels, ends, directed=True, edge_weights=edge_weights)
    if reading is None and not is_plain_adjacency(ends):
        as_arcs = advice("; for arcs from row to column, use {directed=true}")
        raise Unreadable(AMBIGUOUS_SQUARE + as_arcs, line)
    return adjacency_graph(rows, ends, labels, [] if reading else [SYMMETRIC_SQUARE])


def _banner(text: str) -> tuple[str, int, str]:
    words = text.lstrip().partition("\n")[0].lstrip("%").lower().split()
    if len(words) == 4:
        words.append("general")
    match words:
        case ["matrixmarket", "matrix", "coordinate" | "array" as layout, field, symmetry, *_]:
            if symmetry in _SYMMETRIES:
                return layout, _VALUES_PER_ENTRY.get(field, 1), symmetry
    raise Unreadable("expected a banner such as `%%MatrixMarket matrix coordinate real general`")


def _is_entry(values: list[str], line: int) -> bool:
    for value in values:
        if not NUMBER.fullmatch(value):
            raise Unreadable(f"{shown(value)} is not a finite number", line)
    return not values or not all(map(is_zero, values))


def _coordinates(
    lines: Lines, rows: int, columns: int, values: int, weights: EdgeWeights | None
) -> tuple[array[int], int]:
    ends = array("i")
    listed = 0
    for line, fields in lines:
        if len(fields) < 2 + values:
            raise Unreadable(f"an entry needs {2 + values} numbers", line)
        row = vertex_in(fields[0], rows, line, "row")
        column = vertex_in(fields[1], columns, line, "column")
        if _is_entry(fields[2 : 2 + values], line):
            ends.extend((row, column))
            if weights and values:
                weights.add(fields[2], line)
        listed += 1
    return ends, listed


def _dense(
    lines: Lines,
    rows: int,
    columns: int,
    values: int,
    skipped: int | None,
    weights: EdgeWeights | None,
) -> tuple[array[int], int]:
    """Column by column; a symmetric matrix starts `skipped` rows below the diagonal."""
    places = (
        (row, column)
        for column in range(columns)
        for row in range(0 if skipped is None else column + skipped, rows)
    )
    ends = array("i")
    listed = 0
    for line, fields in lines:
        for start in range(0, len(fields), values):
            place = next(places, ())
            if _is_entry(fields[start : start + values], line):
                ends.extend(place)
                if weights:
                    weights.add(fields[start], line)
            listed += 1
    return ends, listed


def _biadjacency(
    rows: int,
    columns: int,
    cells: array[int],
    mirrored: bool,
    directed: bool,
    weights: EdgeWeights | None,
) -> Graph:
    ends = array("i")
    for row, column in zip(cells[::2], cells[1::2], strict=True):
        ends.extend((row, rows + column))
        if mirrored and row != column:
            ends.extend((column, rows + row))
    if weights and mirrored:
        weights.repeat(
            [1 + (row != column) for row, column in zip(cells[::2], cells[1::2], strict=True)]
        )
    labels = NumberedSides(("row", "column"), (rows, columns), 1)
    return two_sided_graph(ends, labels, [], directed, weights)
