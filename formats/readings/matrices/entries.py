"""Reads the entries of a matrix, and leaves out the lines that only describe it."""

from __future__ import annotations

from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import compress
from math import isclose

from cyclecut.formats import limits
from cyclecut.formats.readings import vocabulary
from cyclecut.formats.record import Unreadable, shown
from cyclecut.formats.tables.cells import MISSING, TOTAL, is_bit, is_empty, is_number, is_value
from cyclecut.formats.tables.rows import Row
from cyclecut.formats.weights import CELLS, EdgeWeights
from cyclecut.solver.model.diagnostics import Diagnostic, advice

from .frame import Frame, one_name_each

_FEWEST_SUMMED = 3


@dataclass(slots=True)
class Matrix:
    height: int
    width: int
    cells: array[int]  # The row and the column of each nonzero entry, in turn.
    rows: list[str] | None = None
    columns: list[str] | None = None
    warnings: list[Diagnostic] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    holds_bits: bool = True  # It is False if some value is known to be neither zero nor one.
    weights: EdgeWeights | None = None

    def leave_out(self, template: str, remedy: str = "", **arguments: object) -> None:
        self.left_out.append(what := Diagnostic("passed-over", template, **arguments))
        self.warnings.append(what + advice(remedy))


class _Meanings(dict[str, bool]):
    """Whether each value met so far is an entry. A value that is none raises KeyError."""

    def __missing__(self, value: str) -> bool:
        if not is_value(value):
            raise KeyError(value)
        self[value] = not is_empty(value)
        return self[value]


def read_matrix(frame: Frame) -> Matrix:
    table = frame.table
    matrix = Matrix(0, frame.width, array("i"), None, frame.names or None)
    matrix.weights = EdgeWeights.of(table.options, CELLS)
    matrix.warnings += table.left_out
    matrix.left_out += table.left_out
    if frame.names and not all(frame.names):
        place = frame.value_columns[frame.names.index("")]
        raise Unreadable(f"column {table.margin + place + 1} has no label", table.line)
    header = table.grid[0] if frame.header_rows else []
    for at in sorted({*frame.remarks, *frame.text_columns} - {*frame.label_columns}):
        name = shown(header[at]) if at < len(header) else at + 1
        matrix.leave_out("the column {column} holds text, and was left out", column=name)
    _read_entries(frame, matrix)
    _leave_out_summaries(frame, matrix)
    return matrix


def _value_rows(frame: Frame) -> Iterator[tuple[Row, list[str]]]:
    """Each row, and its values. Those that it has beyond the sample's columns are included."""
    others = sorted({*frame.label_columns, *frame.text_columns, *frame.remarks}, reverse=True)
    for row in frame.table.rows(frame.header_rows):
        values = row[1][:]
        for at in others:
            del values[at : at + 1]
        yield row, values


def _read_entries(frame: Frame, matrix: Matrix) -> None:
    meanings = _Meanings({"": False})
    labels: list[list[str]] = []
    shortest = (limits.MAX_VERTICES, 0)
    for (line, cells), values in _value_rows(frame):
        labels.append(frame.labels_in(cells))
        if frame.label_columns and not any(labels[-1]):
            raise Unreadable("this row of the matrix has no label", line)
        shortest = min(shortest, (len(values), line))
        while values and not values[-1]:
            values.pop()
        if frame.header_rows and len(values) > frame.width:
            cause = f"this row has {len(values)} cells, and the header {frame.width} labels"
            raise Unreadable(cause, line)
        known = len(meanings)
        try:
            columns = array("i", compress(range(len(values)), map(meanings.__getitem__, values)))
        except KeyError as error:
            (value,) = error.args
            place = frame.table.margin + cells.index(value) + 1
            cause = f"{shown(value)} in column {place} of this matrix is not a number"
            raise Unreadable(cause, line) from None
        if len(meanings) > known:
            _warn_of_missing(values, line, matrix)
        entries = array("i", [matrix.height]) * (2 * len(columns))
        entries[1::2] = columns
        matrix.cells += entries
        if matrix.weights:
            given = (frame.table.values.get(values[at], values[at]) for at in columns)
            matrix.weights.extend(map(weight_of_entry, given), line)
        matrix.height += 1
        matrix.width = max(matrix.width, len(values))
        limits.check_size(matrix.height + matrix.width, len(matrix.cells) // 2, line)
    # Where zeros are left blank, programs drop the blanks at the end of a row.
    if shortest[0] < matrix.width and sum(not is_entry for is_entry in meanings.values()) > 1:
        raise Unreadable(
            f"this row has {shortest[0]} cells, and others {matrix.width}", shortest[1]
        )
    if frame.label_columns and labels:
        matrix.rows = one_name_each([list(level) for level in zip(*labels, strict=True)])
    matrix.holds_bits = all(map(is_bit, meanings))


def weight_of_entry(value: object) -> object:
    """A mark such as `x` weighs 1."""
    return 1 if isinstance(value, str) and not is_number(value) else value


def _warn_of_missing(values: list[str], line: int, matrix: Matrix) -> None:
    template = "{value!q}, first on {@line} {line}, was read as no edge"
    told = [warning.arguments.get("value") for warning in matrix.warnings]
    for value in dict.fromkeys(values):
        if value.lower() in MISSING and value not in told:
            matrix.warnings.append(Diagnostic("missing-entry", template, value=value, line=line))


def _leave_out_summaries(frame: Frame, matrix: Matrix) -> None:
    """Totals and abundances would be vertices that are joined to all the others."""
    sums = (False, False) if matrix.holds_bits or frame.is_told else _ends_in_sums(frame, matrix)
    axes = (matrix.rows or [], matrix.columns or [])
    odd_one = None if matrix.holds_bits else _odd_line(frame)
    # In a matrix of words, "total" may be a vertex like the others.
    is_one_mode = set(axes[0]) == set(axes[1])
    dropped: list[set[int]] = [set(), set()]
    for axis, (word, names) in enumerate(zip(("row", "column"), axes, strict=True)):
        for at, name in enumerate(names if len(names) > 1 else ()):
            is_last = at == len(names) - 1
            is_named = vocabulary.is_summary(name) and not is_one_mode
            if is_last and (TOTAL.fullmatch(name) or sums[axis]):
                matrix.leave_out(
                    f"the {word} {{label!q}} was read as totals, and left out", label=name
                )
            elif (is_named or (axis, at) == odd_one) and not frame.is_told:
                remedy = "; if it is a vertex, use {format=biadjacency-labelled}"
                is_plain = frame.header_rows == 1 and frame.label_columns == [0]
                matrix.leave_out(
                    f"the {word} {{label!q}} was read as a summary, and left out",
                    remedy if is_plain and not any(frame.text_columns) else "",
                    label=name,
                )
            else:
                continue
            dropped[axis].add(at)
    if any(dropped):
        _drop(matrix, *dropped)


def _odd_line(frame: Frame) -> tuple[int, int] | None:
    """The axis and place of the one line of measurements at the edge of a matrix of bits."""
    if not frame.table.is_short or min(frame.width, len(frame.rows)) < _FEWEST_SUMMED:
        return None
    for axis, lines in enumerate((list(map(frame.values_in, frame.rows)), frame.columns)):
        odd = [at for at, line in enumerate(lines) if not all(map(is_bit, set(line)))]
        if len(lines) > _FEWEST_SUMMED and odd in ([0], [len(lines) - 1]):
            return None if any(map(is_bit, lines[odd[0]])) else (axis, odd[0])
    return None


def _ends_in_sums(frame: Frame, matrix: Matrix) -> tuple[bool, bool]:
    """Whether the last row is the sum of the others, and the same for the last column."""
    rows, columns = matrix.cells[::2], matrix.cells[1::2]
    is_full = (
        rows.count(matrix.height - 1) == len(set(columns)),
        columns.count(matrix.width - 1) == len(set(rows)),
    )
    if min(matrix.height, matrix.width) <= _FEWEST_SUMMED or not any(is_full):
        return False, False
    totals = [0.0] * matrix.width
    last = totals[:]
    columns_add_up = is_full[1]
    for _, values in _value_rows(frame):
        totals = list(map(float.__add__, totals, last))
        last = [*map(_amount, values), *[0.0] * matrix.width][: matrix.width]
        columns_add_up &= isclose(sum(last[:-1]), last[-1])
    return is_full[0] and all(map(isclose, totals, last)), columns_add_up


def _amount(value: str) -> float:
    try:
        return 0.0 if is_empty(value) else float(value.replace(",", "."))
    except ValueError:
        return 1.0  # This is a mark such as "x".


def _drop(matrix: Matrix, rows: set[int], columns: set[int]) -> None:
    row_of = {old: new for new, old in enumerate(sorted(set(range(matrix.height)) - rows))}
    column_of = {old: new for new, old in enumerate(sorted(set(range(matrix.width)) - columns))}
    kept = array("i")
    for row, column in zip(matrix.cells[::2], matrix.cells[1::2], strict=True):
        if row in row_of and column in column_of:
            kept.extend((row_of[row], column_of[column]))
    if matrix.weights:
        places = zip(matrix.cells[::2], matrix.cells[1::2], strict=True)
        matrix.weights.repeat([row in row_of and column in column_of for row, column in places])
    matrix.cells, matrix.height, matrix.width = kept, len(row_of), len(column_of)
    matrix.rows = matrix.rows and [matrix.rows[at] for at in row_of]
    matrix.columns = matrix.columns and [matrix.columns[at] for at in column_of]
