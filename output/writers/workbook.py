"""Results as an Excel workbook: a sheet of graphs, and a sheet of the vertices of their sets.

If any result has a warning, a third sheet counts them.
"""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from contextlib import suppress
from decimal import Decimal
from typing import IO, Any

import openpyxl
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font, PatternFill
from openpyxl.utils import get_column_letter

from cyclecut.solver.json_codec import as_label
from cyclecut.solver.model.graph import Weight
from cyclecut.solver.model.members import arc_text
from cyclecut.solver.model.query.tables import Table
from cyclecut.solver.model.result import RESULT_FIELDS, STATUSES

from .csv_rows import SPREADSHEET_DIGITS
from .entries import Entry, Part
from .marks import marks_of, optima_of

# These two are Excel's limits. It counts a character outside the basic plane twice.
MAX_ROWS = 1 << 20
_MAX_TEXT = 32_767

# Each column has its heading and its width.
_GRAPH = {"source": 32, "index": 8, "name": 14, "graph6": 12}
_GRAPH_COLUMNS = _GRAPH | {
    "status": 10,
    "vertices": 11,
    "edges": 9,
    "chordal_bipartite": 19,
    "directed": 11,
    "fvs_size": 11,
    "fvs_weight": 13,
    "lower_bound": 15,
    "certified": 11,
    "method": 18,
    "fvs": 40,
    "minimum_sets": 16,
    "always": 20,
    "sometimes": 20,
    "undecided": 13,
    "keep": 12,
    "delete": 12,
    "cycle": 12,
    "warnings": 40,
    "error": 40,
    "id": 14,
    "job": 7,
}
# Any other field of a result gets a column at the end, unless it is too nested for a cell.
_NESTED = ("certificate", "analyses", "constraints", "diagnostics")
_LATER = (*RESULT_FIELDS, "choose_from")
_GRAPH_COLUMNS |= {name: 14 for name in _LATER if name not in (*_GRAPH_COLUMNS, *_NESTED)}
_VERTEX_COLUMNS = _GRAPH | {"vertex": 36, "role": 12, "share": 9, "assumed": 11}
_ARC_COLUMNS = _GRAPH | {"tail": 36, "head": 36, "assumed": 11}
_SUMMARY_COLUMNS = {"results": 16, "count": 12}

_TEXT_FORMAT = "@"
# The columns `warnings` and `assumed` are far to the right, so the status stands out too.
_WARNED_FILL = PatternFill("solid", fgColor="FFE699")
_WARNED_FONT = Font(bold=True, italic=True)
_CUT_SHORT = " … (cut short)"
# Excel writes a character that XML cannot hold as _x001B_, and likewise the start of such a text.
_NEEDS_ESCAPE = re.compile(
    "[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)",
)


class Workbook:
    """Rows wait in temporary files, so memory does not grow with them."""

    def __init__(self) -> None:
        self._book = openpyxl.Workbook(write_only=True)
        self._graphs = _Sheets(self._book, "graphs", _GRAPH_COLUMNS)
        self._vertices = _Sheets(self._book, "vertices", _VERTEX_COLUMNS)
        self._arcs: _Sheets | None = None  # It is added with the first arc set.
        self._counts: Counter[str] = Counter()

    def add(self, entry: Entry) -> None:
        result = entry.result
        fields = entry.stored or result.to_dict()
        row = fields | (result.constraints or {})
        for name in ("fas", *(result.constraints or ())) if result.arcs else ():
            arcs: Any = row[name]
            row[name] = arcs and [arc_text(map(as_label, arc)) for arc in arcs]
        if result.vertex_weights:
            row["vertex_weights"] = [f"{as_label(v)}: {it}" for v, it in result.vertex_weights]
        if optima := optima_of(result):
            row |= {**optima, "minimum_sets": optima["count"] and Decimal(optima["count"])}
        self._counts[result.status] += 1
        if result.warnings:
            self._counts.update(assumed=result.assumed, warned=1)
        self._graphs.add(row, "status" if result.warnings else None)
        graph = {heading: fields.get(heading) for heading in (*_GRAPH, "assumed")}
        marks = marks_of(result)
        roles, shares = marks.get("role", {}), marks.get("share", {})
        for label in map(as_label, result.fvs or ()):
            vertex = {"vertex": str(label), "role": roles.get(label), "share": shares.get(label)}
            self._vertices.add(graph | vertex)
        if result.arcs:
            self._arcs = self._arcs or _Sheets(self._book, "arcs", _ARC_COLUMNS)
            for tail, head in result.fas or ():
                self._arcs.add(graph | {"tail": str(as_label(tail)), "head": str(as_label(head))})

    def add_part(self, part: Part) -> None:
        for entry in part.entries():
            self.add(entry)

    def save(self, file: IO[bytes], notice: str | None = None) -> None:
        for sheets in filter(None, (self._graphs, self._vertices, self._arcs)):
            sheets.finish()
        if self._counts["warned"]:
            summary = _Sheets(self._book, "summary", _SUMMARY_COLUMNS)
            for name in (*STATUSES, "assumed", "warned"):
                summary.add({"results": name, "count": self._counts[name]})
        _save(self._book, file, notice)

    def discard(self) -> None:
        """A sheet that is left open complains when it is collected."""
        for sheet in self._book.worksheets:
            if not sheet.closed:
                with suppress(OSError):
                    sheet.close()


def write_workbook_table(table: Table, file: IO[bytes]) -> None:
    book = openpyxl.Workbook(write_only=True)
    sheets = _Sheets(book, "table", {name: max(12, len(name) + 4) for name in table.columns})
    for row in table.as_dicts():
        if "share" in row:  # With all its digits, it would be written as text.
            row["share"] = round(row["share"], SPREADSHEET_DIGITS)
        sheets.add(row)
    sheets.finish()
    _save(book, file, table.notice)


def _save(book: openpyxl.Workbook, file: IO[bytes], notice: str | None) -> None:
    if notice:
        _Sheets(book, "notice", {"notice": len(notice)}).add({"notice": notice})
    book.save(file)


class _Sheets:
    """A table that goes on in a further sheet whenever one is full."""

    def __init__(self, book: openpyxl.Workbook, title: str, columns: Mapping[str, int]) -> None:
        self._book = book
        self._title = title
        self._columns = columns
        self._sheets = 0
        self._begin()

    def add(self, row: Mapping[str, Any], highlighted: str | None = None) -> None:
        """`highlighted` is the heading of a cell that holds text."""
        if self._rows == MAX_ROWS:
            self.finish()
            self._begin()
        cells = {heading: self._cell(row.get(heading)) for heading in self._columns}
        if highlighted:
            cells[highlighted].fill, cells[highlighted].font = _WARNED_FILL, _WARNED_FONT
        self._sheet.append(list(cells.values()))
        self._rows += 1

    def finish(self) -> None:
        self._sheet.auto_filter.ref = f"A1:{get_column_letter(len(self._columns))}{self._rows}"

    def _begin(self) -> None:
        self._sheets += 1
        title = self._title if self._sheets == 1 else f"{self._title} {self._sheets}"
        self._sheet = self._book.create_sheet(title)
        self._sheet.freeze_panes = "A2"
        headings = []
        for number, (heading, width) in enumerate(self._columns.items(), 1):
            self._sheet.column_dimensions[get_column_letter(number)].width = width
            headings.append(WriteOnlyCell(self._sheet, heading))
            headings[-1].font = Font(bold=True)
        self._sheet.append(headings)
        self._rows = 1

    def _cell(self, value: Any) -> Any:
        if isinstance(value, list):
            value = _joined(value)
        if value is None or isinstance(value, bool):
            return value
        if not isinstance(value, str) and _is_exact_as_a_number(value):
            return value
        # As text, 007 keeps its zeros, MARCH1 is no date, and =1+1 is no formula.
        cell = WriteOnlyCell(self._sheet, _storable(str(value)))
        cell.data_type, cell.number_format = "s", _TEXT_FORMAT
        return cell


def _joined(values: Iterable[Any]) -> str | None:
    return "; ".join(str(as_label(value)) for value in values) or None


def _is_exact_as_a_number(number: Weight) -> bool:
    if isinstance(number, int):
        return bool(abs(number) < 10**SPREADSHEET_DIGITS)
    exact = Decimal(str(number))
    is_short = len(exact.as_tuple().digits) <= SPREADSHEET_DIGITS
    return is_short and Decimal(repr(float(exact))) == exact


def _storable(text: str) -> str:
    text = _NEEDS_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)
    units = text.encode("utf-16-le")
    if len(units) <= 2 * _MAX_TEXT:
        return text
    return units[: 2 * (_MAX_TEXT - len(_CUT_SHORT))].decode("utf-16-le", "ignore") + _CUT_SHORT
