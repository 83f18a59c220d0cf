"""Hands rows of values to the readings of a table, as the text that a file would hold."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

from cyclecut.formats.options import ReadOptions
from cyclecut.formats.parsed import Reading
from cyclecut.formats.readings.candidates import read_table
from cyclecut.formats.readings.choice import TOLD, choose
from cyclecut.formats.readings.matrices.entries import read_matrix
from cyclecut.formats.readings.matrices.frame import Frame
from cyclecut.formats.readings.matrices.matrix import claims_for
from cyclecut.formats.record import NO_LINE, Unreadable, shown
from cyclecut.formats.tables.cells import is_number
from cyclecut.formats.tables.table import Table

from .labels import doubts_about_twins, is_missing, plain, whole_if_possible

MISSING_ENTRIES = "missing values were read as no edge"
# A reading takes this mark for punctuation, and it does not show in a message.
_UNSEEN = "\u200b"


class Cells(dict[Any, str]):
    """The text of each value. Values that differ have different texts, so the way back is sure."""

    def __init__(self, missing: str = "") -> None:
        self.has_missing = False
        self._missing = missing
        self._values: dict[str, Hashable] = {}
        self._unhashable: set[str] = set()

    def __missing__(self, value: Any) -> str:
        label = plain(value)
        if is_missing(label):
            self.has_missing = True
            return self._missing
        label = int(label) if isinstance(label, bool) else whole_if_possible(label)
        text = str(label)
        while text in self._values:
            text += _UNSEEN
        self[value], self._values[text] = text, label
        return text

    def texts(self, values: Sequence[Any]) -> list[str]:
        try:
            return list(map(self.__getitem__, values))
        except TypeError:
            return list(map(self._careful_text, values))

    def heading(self, name: Hashable) -> str:
        """`read_csv` leaves a matrix with the row 7 and the column "7", which are one vertex."""
        return name if isinstance(name, str) and name in self._values else self[name]

    def restore_labels(self, reading: Reading) -> None:
        graph = reading.graph
        if not isinstance(graph.labels, list):
            return
        for text in self._unhashable.intersection(graph.labels):
            raise Unreadable(f"{shown(text)} cannot be a vertex, since it cannot be hashed")
        if self.has_missing and self._missing and self._missing in graph.labels:
            raise Unreadable("an end of an edge is missing; leave out such rows")
        graph.labels = [self._values.get(text, text) for text in graph.labels]
        reading.warn(doubts_about_twins(graph.labels))

    def _careful_text(self, value: Any) -> str:
        try:
            return self[value]
        except TypeError:
            self._unhashable.add(text := str(value) + _UNSEEN)
            return text


def read_bare(rows: Iterable[Sequence[Any]], options: ReadOptions) -> Reading:
    """Rows that have no header, unless an option says so."""
    cells = Cells(missing="NaN")  # An empty first column would be taken for a margin.
    numbered = list(enumerate(map(cells.texts, rows), 1))
    reading = read_table(Table(numbered.__iter__, options, has_header=False, height=len(numbered)))
    cells.restore_labels(reading)
    return reading


def read_columns(
    names: Sequence[Hashable],
    columns: Iterable[Sequence[Any]],
    options: ReadOptions,
    is_matrix: bool = False,
) -> Reading:
    """Columns under a header. If it surely `is_matrix`, the first has the rows' labels."""
    cells = Cells()
    texts = list(map(cells.texts, columns))
    has_gaps = cells.has_missing
    header = list(map(cells.heading, names))
    # A row that repeats the header is skipped in a file, but here it is an edge like the others.
    recurring = [at for at, name in enumerate(header) if name and name in texts[at]]
    if len(recurring) > 1 and not is_matrix:
        for at in recurring:
            header[at] += _UNSEEN * (not is_number(header[at]))
    rows = list(enumerate([header, *map(list, zip(*texts, strict=True))]))
    table = Table(rows.__iter__, options, has_header=True, is_rectangular=True, first_line=0)
    if is_matrix:
        claims = claims_for(read_matrix(Frame(table)), TOLD, options, NO_LINE)
        reading = choose(list(claims), NO_LINE)
    else:
        reading = read_table(table)
    if has_gaps and reading.format.endswith("adjacency"):
        reading.warn([MISSING_ENTRIES])
    cells.restore_labels(reading)
    return reading
