"""UCINET's DL: a header of sizes and labels, then `data:` and one or more matrices or lists."""

from __future__ import annotations

import re
from array import array
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import islice

from cyclecut.formats import limits, parsed
from cyclecut.formats.building import count_in, simple_graph, vertex_in
from cyclecut.formats.options import ReadOptions
from cyclecut.formats.parsed import Reading
from cyclecut.formats.readings.matrices.entries import weight_of_entry
from cyclecut.formats.record import Excerpt, Unreadable, shown, storable
from cyclecut.formats.tables.cells import MISSING, is_empty, is_value
from cyclecut.formats.tables.rows import Row
from cyclecut.formats.tables.square import adjacency_graph, two_sided_graph
from cyclecut.formats.two_sides import (
    ROW_AND_COLUMN,
    NumberedSides,
    distinct,
    named_sides,
    rows_then_columns,
)
from cyclecut.formats.weights import CELLS, EdgeWeights
from cyclecut.solver.model.diagnostics import Code, Diagnostic

_DATA = re.compile(r"(?i)\bdata\s*:")
_PHRASE = re.compile(
    r"""(?ix) "[^"\n]*"
    | \b(?P<setting> n[rcm]? (?=\s*=|[ \t]+\d+(?![^\s,])) | format | diagonal )
      [\s=]+ (?P<value>\w+)
    | \b(?: (?P<axis> row | col | matrix | level ) (?:umn)? \s+ )?
      labels \s* (?: (?P<embedded> =?\s*embedded ) \s*:? | : )"""
)
_WORD = re.compile(r'"([^"\n]*)"|([^\s,]+)')
_SHORT_NAMES = {"fm": "fullmatrix", "uh": "upperhalf", "lh": "lowerhalf"}
_LAYOUT = re.compile(r"fullmatrix|(?:upper|lower)half|(?:edgelist|el|nodelist|nl)[12]?|nodelist1b")
_ITEMS_PER_GRAPH = 100  # A graph costs as much to store as about this many vertices.
_TWO_MODE = Diagnostic(
    "assumed-meaning",
    "the rows and columns of this square matrix were read as different vertices; "
    "if they are, {two_mode=true} confirms it",
)


def _words(text: str) -> list[str]:
    return [quoted or bare for quoted, bare in _WORD.findall(text)]


def _are_same(one: list[str], other: list[str]) -> bool:
    return list(map(str.upper, one)) == list(map(str.upper, other))


class _Axis:
    """The rows or the columns. UCINET does not tell upper from lower case."""

    def __init__(self, size: int, labels: list[str], is_embedded: bool) -> None:
        if labels and len(labels) != size:
            raise Unreadable(f"the header gives {len(labels):,} labels for {size:,} vertices")
        self.size, self.labels, self.is_embedded = size, labels, is_embedded
        self._places = {label.upper(): at for at, label in enumerate(labels)}

    def place(self, word: str, line: int) -> int:
        if not self.is_embedded and (word.isdecimal() or word.upper() not in self._places):
            return vertex_in(word, self.size, line)
        if word.upper() not in self._places:
            if len(self.labels) == self.size:
                raise Unreadable(f"{shown(word)} is one more than the {self.size:,} vertices", line)
            self._places[word.upper()] = len(self.labels)
            self.labels.append(word)
        return self._places[word.upper()]

    def differs_from(self, other: _Axis) -> bool:
        """Whether both have labels, and share none."""
        return bool(self.labels and other.labels) and self._places.keys().isdisjoint(other._places)

    def names(self) -> list[str]:
        """A declared vertex that the data never names goes by its number."""
        return [*self.labels, *map(str, range(len(self.labels) + 1, self.size + 1))]


class _Header:
    def __init__(self, text: str) -> None:
        settings: dict[str, str] = {}
        labels: dict[str, list[str]] = {}
        embedded = set()
        phrases = [phrase for phrase in _PHRASE.finditer(text) if phrase[0][0] != '"']
        unknown = _words(text[: phrases[0].start() if phrases else None])[1:]
        for phrase, end in zip(phrases, [*(p.start() for p in phrases), None][1:], strict=True):
            axis = (phrase["axis"] or "").lower().replace("level", "matrix")
            words = _words(text[phrase.end() : end])
            if phrase["setting"] or phrase["embedded"]:
                unknown += words
            if phrase["setting"]:
                settings[phrase["setting"].lower()] = phrase["value"].lower()
            elif phrase["embedded"]:
                embedded.add(axis)
            else:
                labels[axis] = words
        layout = settings.get("format", "fullmatrix")
        self.layout = _SHORT_NAMES.get(layout, layout)
        if not _LAYOUT.fullmatch(self.layout):
            raise Unreadable(f"DL's format {shown(layout)} is not read; export it as edgelist1")
        diagonal = settings.get("diagonal", "present")
        self.has_diagonal = diagonal != "absent"
        unknown += [diagonal] * (diagonal not in ("present", "absent"))
        template = "the header's {word!q} is not known, and was left out"
        self.warnings = [Diagnostic("left-out", template, word=word) for word in unknown[:1]]
        self.matrices = count_in(settings.get("nm", "1"), "`nm`", 1)
        self.matrix_names = labels.get("matrix", [])
        height, width = (
            count_in(settings.get(key, settings.get("n", "")), "the size `n`", 1)
            for key in ("nr", "nc")
        )
        row_labels, column_labels = (labels.get(a, labels.get("", [])) for a in ("row", "col"))
        differ = bool(row_labels and column_labels) and not _are_same(row_labels, column_labels)
        self.is_two_mode = height != width or differ or self.layout.endswith("2")
        self.may_be_two_mode = "n" not in settings and self.layout == "fullmatrix"
        self.embeds_rows, self.embeds_columns = bool(embedded - {"col"}), bool(embedded - {"row"})
        limits.check_size(height + width * self.is_two_mode)
        if not self.is_two_mode:
            row_labels = row_labels or column_labels[:]
        self.rows = self.columns = _Axis(height, row_labels, self.embeds_rows)
        if self.is_two_mode or self.may_be_two_mode:
            self.columns = _Axis(width, column_labels[:], self.embeds_columns)


@dataclass(slots=True)
class _Matrix:
    weights: EdgeWeights | None
    cells: array[int] = field(default_factory=lambda: array("i"))
    warnings: dict[Code, Diagnostic] = field(default_factory=dict)  # The first of each code.

    def assume(self, code: Code, template: str, **arguments: object) -> None:
        if code not in self.warnings:
            self.warnings[code] = Diagnostic(code, template, **arguments)

    def add(self, row: int, column: int, value: str | None, line: int) -> None:
        self.cells.extend((row, column))
        if self.weights:
            self.weights.add(weight_of_entry(value), line)

    def is_entry(self, value: str, line: int) -> bool:
        if not is_value(value):
            raise Unreadable(f"{shown(value)} is not a number", line)
        if value.lower() in MISSING:
            template = "{value!q}, first on {@line} {line}, was read as no edge"
            self.assume("missing-entry", template, value=value, line=line)
        return not is_empty(value)


def cut(text: str, options: ReadOptions) -> Iterator[Excerpt]:
    data = _DATA.search(text)
    if data is None or text.lstrip()[:2].lower() != "dl":
        raise Unreadable("expected `DL` at the start, and `DATA:` after the header")
    header = _Header(text[: data.start()])
    first = 1 + text.count("\n", 0, data.end())
    lines = enumerate(text[data.end() :].split("\n"), first)
    rows = ((number, row) for number, line in lines if (row := _words(line)))
    is_matrix = header.layout.endswith(("matrix", "half"))
    words = ((number, word) for number, cells in rows for word in cells)
    sizes = header.rows.size + header.columns.size * header.is_two_mode
    expansion = limits.Expansion(len(text))
    matrices: list[_Matrix] = []
    while len(matrices) < header.matrices:
        empty = _Matrix(EdgeWeights.of(options, CELLS, default=1))
        matrix = (
            _matrix(empty, header, words, first)
            if is_matrix
            else _lists(empty, header, rows, first)
        )
        if matrix is None:
            cause = f"the data ends after {len(matrices):,} of its {header.matrices:,} matrices"
            raise Unreadable(cause, first)
        matrices.append(matrix)
        if len(matrices) > 1:  # It may take no text at all.
            expansion.spend(_ITEMS_PER_GRAPH + sizes, line=first)
    if surplus := next(words, None):
        raise Unreadable("there is more data than the header declares", surplus[0])
    if labels := header.rows.labels + header.columns.labels:
        expansion.spend(sizes, len(matrices) * sum(map(len, labels)), first)
    for at, matrix in enumerate(matrices):
        name = "".join(header.matrix_names[at : at + 1])
        yield parsed.excerpt(1, partial(_reading, header, matrix, name, options))


def _matrix(
    matrix: _Matrix, header: _Header, words: Iterator[tuple[int, str]], line: int
) -> _Matrix:
    """Its values may be broken into lines anywhere."""

    def take(count: int) -> list[tuple[int, str]]:
        taken = list(islice(words, count))
        if len(taken) < count:
            raise Unreadable("the data ends before the matrix does", line)
        return taken

    width = header.columns.size
    order: Sequence[int] = range(width)
    if header.embeds_columns:
        order = [header.columns.place(word, number) for number, word in take(width)]
    for at in range(header.rows.size if width else 0):
        row = header.rows.place(*take(1)[0][::-1]) if header.embeds_rows else at
        start = at if header.layout == "upperhalf" else 0
        end = min(at + 1, width) if header.layout == "lowerhalf" else width
        skipped = None if header.has_diagonal or not start <= at < end else at
        values = take(max(0, end - start - (skipped is not None)))
        columns = (order[column] for column in range(start, end) if column != skipped)
        for column, (number, value) in zip(columns, values, strict=True):
            if value != "0" and matrix.is_entry(value, number):
                matrix.add(row, column, value, number)
    return matrix


def _lists(matrix: _Matrix, header: _Header, rows: Iterator[Row], start: int) -> _Matrix | None:
    """The rows up to a `!`, which ends one of several matrices. None if the data has ended."""
    count = 0
    for line, (first, *rest) in rows:
        if first == "!":
            break
        count += 1
        if header.layout == "nodelist1b":
            row = vertex_in(str(count), header.rows.size, line)
            if count_in(first, "a row's count of neighbours", line) != len(rest):
                raise Unreadable(f"this row declares {first} neighbours, and has {len(rest)}", line)
        else:
            row = header.rows.place(first, line)
        is_pair = header.layout.startswith("e")
        if is_pair and not 0 < len(rest) < 3:
            template = "{@line} {line} is not two vertices and perhaps a value"
            matrix.assume("suspect-row", template, line=line)
        places = [header.columns.place(word, line) for word in (rest[:1] if is_pair else rest)]
        if len(rest) == len(places) or matrix.is_entry(rest[1], line):
            for place in places:
                matrix.add(row, place, rest[1] if len(rest) > len(places) else None, line)
    else:
        if not count and header.matrices > 1:
            return None
        if not count:
            matrix.assume("missing-entry", "nothing follows `DATA:`: is the file cut short?")
    if header.layout == "nodelist1b" and count < header.rows.size:
        raise Unreadable(f"the data ends after {count:,} of its {header.rows.size:,} rows", start)
    return matrix


def _reading(header: _Header, matrix: _Matrix, name: str, options: ReadOptions) -> Reading:
    rows, columns, cells = header.rows, header.columns, matrix.cells
    warnings = [*header.warnings, *matrix.warnings.values()]
    for axis in (rows, columns):
        if 0 < len(axis.labels) < axis.size:
            template = "the header declares {declared:,} vertices, but the data names {listed:,}"
            warnings.append(
                Diagnostic("count-mismatch", template, declared=axis.size, listed=len(axis.labels))
            )
    has_same_labels = bool(rows.labels) and _are_same(rows.labels, columns.labels)
    labels: Sequence[Hashable]
    if header.is_two_mode or (header.may_be_two_mode and not has_same_labels):
        labels = NumberedSides(ROW_AND_COLUMN, (rows.size, columns.size), 1)
        if rows.labels or columns.labels:
            labels, notes = named_sides(ROW_AND_COLUMN, rows.names(), columns.names())
            warnings += notes
        is_stated = rows.size != columns.size or header.layout.endswith("2") or options.two_mode
        if not is_stated and not rows.differs_from(columns):
            warnings.append(_TWO_MODE)
        ends = rows_then_columns(cells, rows.size)
        graph = two_sided_graph(ends, labels, warnings, options.directed, matrix.weights)
    else:
        labels = distinct(rows.names()) if rows.labels else range(1, rows.size + 1)
        if header.layout.endswith("half"):
            graph = simple_graph(
                labels,
                cells,
                warnings=warnings,
                directed=options.directed,
                two_way=cells,
                edge_weights=matrix.weights,
            )
        else:
            graph = adjacency_graph(
                rows.size, cells, labels, warnings, options.directed, matrix.weights
            )
    graph.name = storable(name) or None
    return Reading(graph, "dl")
