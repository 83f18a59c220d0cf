"""Hands rows of values to the readings of a table, as the text that a file would hold."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import chain
from numbers import Number
from typing import Any

from cyclecut.formats.options import ReadOptions
from cyclecut.formats.parsed import Reading
from cyclecut.formats.readings.candidates import read_table
from cyclecut.formats.readings.choice import read_as
from cyclecut.formats.readings.matrices.entries import read_matrix
from cyclecut.formats.readings.matrices.frame import Frame
from cyclecut.formats.readings.matrices.matrix import read_known_matrix
from cyclecut.formats.record import Unreadable, shown
from cyclecut.formats.tables.cells import is_number
from cyclecut.formats.tables.rows import Row
from cyclecut.formats.tables.table import Table
from cyclecut.solver.model.diagnostics import Diagnostic, advice

from .labels import is_missing, plain, whole_if_possible

MISSING_ENTRIES = Diagnostic("missing-entry", "missing values were read as no edge")
IF_MATRIX = "if it is a matrix, use {format=adjacency} or {format=biadjacency}"
EDGES_OR_MATRIX = advice(
    "this can be read in several ways; if it is an edge list, use {format=edgelist}; " + IF_MATRIX
)
# A zero-width space tells equal texts apart. It counts as punctuation, and no message shows it.
_UNSEEN = "\u200b"


class Cells(dict[Any, str]):
    """The text of each value, and the way back. As in a file, 7 and "7" have the same text."""

    def __init__(self, missing: str = "") -> None:
        self.has_missing = False
        self._missing = missing
        self.by_text: dict[str, Hashable] = {}
        self._twins: dict[str, Hashable] = {}  # Of a pair such as 7 and "7", the one met second.
        self._unhashable: set[str] = set()

    def __missing__(self, value: Any) -> str:
        label = value if type(value) in (int, str) else plain(value)
        if is_missing(label):
            self.has_missing = True
            return self._missing
        label = int(label) if isinstance(label, bool) else whole_if_possible(label)
        text = str(label)
        if text in self.by_text and text in (label, self.by_text[text]):
            self._twins[text] = label
        else:
            while text in self.by_text:
                text += _UNSEEN
            self.by_text[text] = label
        self[value] = text
        return text

    def texts(self, values: Sequence[Any]) -> list[str]:
        try:
            return list(map(self.__getitem__, values))
        except TypeError:
            return list(map(self._careful_text, values))

    def restore_labels(self, reading: Reading, named: Iterable[Any]) -> None:
        """`named` has the cells that name vertices, as opposed to counts and the like."""
        graph = reading.graph
        if not isinstance(graph.labels, list):
            return
        for text in self._unhashable.intersection(graph.labels):
            raise Unreadable(f"{shown(text[:-1])} cannot be a vertex, since it cannot be hashed")
        if self.has_missing and self._missing and self._missing in graph.labels:
            raise Unreadable("an end of an edge is missing; leave out such rows")
        if twins := [text for text in graph.labels if text in self._twins]:
            vertices = {cell for cell in named if isinstance(cell, str | Number)}
            both = [t for t in twins if {self.by_text[t], self._twins[t]} <= vertices]
            self.by_text |= {t: self._twins[t] for t in twins if self.by_text[t] not in vertices}
            if both and reading.format != "adjacency":  # `read_csv` makes its headings text.
                template = "{label} and {label!r} were read as one vertex"
                reading.warn([Diagnostic("similar-labels", template, label=both[0])])
        graph.labels = [self.by_text.get(text, text) for text in graph.labels]

    def _careful_text(self, value: Any) -> str:
        try:
            return self[value]
        except TypeError:
            self._unhashable.add(text := str(value) + _UNSEEN)
            return text


def read_bare(
    rows: Sequence[Sequence[Any]], options: ReadOptions, may_have_header: bool
) -> Reading:
    """Rows that came without names for their columns."""
    cells = Cells(missing="NaN")  # An empty first column would be taken for a margin.
    numbered = list(enumerate(map(cells.texts, rows), 1))
    has_header = None if may_have_header else False
    table = Table(numbered.__iter__, options, has_header=has_header, height=len(rows))
    table.values = cells.by_text
    reading = read_table(table)
    ends = [int(name) - 1 for name in reading.columns or () if name.isdecimal()]
    named = (cell for row in rows for at, cell in enumerate(row) if at in ends or not ends)
    cells.restore_labels(reading, named)
    return reading


def read_columns(
    names: Sequence[Hashable],
    columns: Sequence[Sequence[Any]],
    options: ReadOptions,
    is_matrix: bool = False,
) -> Reading:
    """Columns under a header. If it surely `is_matrix`, the first has the rows' labels."""
    cells = Cells()
    texts = list(map(cells.texts, columns))
    has_gaps = cells.has_missing
    header = cells.texts(names)
    # A row that repeats the header is skipped in a file, but here it is an edge like the others.
    recurring = [at for at, name in enumerate(header) if name and name in texts[at]]
    if len(recurring) > 1 and not is_matrix:
        for at in recurring:
            header[at] += _UNSEEN * (not is_number(header[at]))

    def rows() -> Iterator[Row]:
        return enumerate(chain([header], map(list, zip(*texts, strict=True))))

    table = Table(rows, options, has_header=True, is_rectangular=True, first_line=0)
    table.values = cells.by_text
    table.body = table  # It has no titles and no margin.
    if is_matrix:
        reading = read_known_matrix(read_matrix(Frame(table)), options)
    else:
        reading = read_table(table)
    if has_gaps and reading.format.endswith("adjacency"):
        reading.warn([MISSING_ENTRIES])
    ends = [columns[header.index(name)] for name in reading.columns or () if name in header]
    cells.restore_labels(reading, chain(*ends or (names, columns[0])))
    return reading


def doubt_if_not_matrix(reading: Reading, width: int) -> None:
    """For numbers that nothing names. A program seldom keeps edges in more than three columns."""
    if reading.format.endswith("adjacency"):
        return
    if width > 3 and reading.columns:
        raise Unreadable(EDGES_OR_MATRIX)
    if not any(note.code == "assumed-format" for note in reading.graph.warnings):
        what = "two rows of ends" if reading.format == "edge-index" else "lists of neighbours"
        if reading.columns:
            what = f"an edge list on the columns {' and '.join(reading.columns)}"
        reading.warn([read_as(what, IF_MATRIX)])
