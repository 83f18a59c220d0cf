"""What a table holds, judged from its first rows: edges or a matrix, under which header.

A reading that could change the answer and has no clear evidence is refused, with the formats that
settle it. One that can only change the counts is made, with a warning.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from . import column_names
from .cells import is_bit, is_empty, is_number, is_value
from .record import Unreadable, shown
from .rows import Row

SAMPLE_ROWS = 200
_TITLE_ROWS = 10
_WIDE = 6  # more numeric columns than an edge list has

Grid = list[list[str]]


@dataclass(slots=True, kw_only=True)
class Layout:
    first_line: int  # of the rows below any title and header
    header: list[str] | None = None
    margin: int = 0  # empty columns to the left of the table
    warnings: list[str] = field(default_factory=list)
    is_matrix: bool = False
    row_labels: bool = False
    ends: tuple[int, int] = (0, 1)
    graph_column: int | None = None


def find_layout(sample: list[Row], format: str) -> Layout:
    if not sample:
        raise Unreadable("the file holds no graph: it has only comments or empty rows")
    margin = min(next((at for at, cell in enumerate(row) if cell), 0) for _, row in sample)
    sample = [(line, _trimmed(row[margin:])) for line, row in sample]
    titles = 0 if format.endswith("no-header") else _count_titles(sample)
    warnings = [f"line {sample[0][0]} was read as a title"] if titles else []
    if titles > 1:
        warnings = [f"lines {sample[0][0]} to {sample[titles - 1][0]} were read as a title"]
    lines = [line for line, _ in sample[titles:]]
    grid = [row for _, row in sample[titles:]]
    if _lacks_corner(grid):
        grid[0] = ["", *grid[0]]

    layout = None
    if not format.startswith("edgelist"):
        layout = _matrix_layout(grid, lines[0], format)
    layout = layout or _edge_layout(grid, lines[0], format)
    layout.margin = margin
    layout.warnings = warnings + layout.warnings
    return layout


def _trimmed(row: list[str]) -> list[str]:
    end = len(row)
    while end > 1 and not row[end - 1]:
        end -= 1
    return row[:end]


def _filled(row: list[str]) -> int:
    return sum(map(bool, row))


def _column(grid: Grid, place: int) -> list[str]:
    return [row[place] if place < len(row) else "" for row in grid]


def _counts_up(cells: list[str]) -> bool:
    """Whether they are 0, 1, 2, … or 1, 2, 3, …"""
    return any(cells == [str(n) for n in range(at, at + len(cells))] for at in (0, 1))


def _is_text(cells: list[str]) -> bool:
    return any(cell and not is_number(cell) for cell in cells)


def _is_matrix_row(row: list[str]) -> bool:
    return all(map(is_value, row[1:])) and any(map(is_number, row[1:]))


def _recurs(row: list[str], below: Grid) -> bool:
    cells = set(row) - {""}
    return any(not cells.isdisjoint(other) for other in below)


def _count_titles(sample: list[Row]) -> int:
    grid = [row for _, row in sample]
    top = grid[:_TITLE_ROWS]
    for place, row in enumerate(top):
        if ends := column_names.named_ends(row):
            above = [cell for title in grid[:place] for cell in title[:2] if not is_number(cell)]
            below = [other for other in grid[place:] if other != row]
            if not _recurs(above, below) and not _recurs([row[end] for end in ends], grid[:place]):
                return place
    width = max(map(len, grid))
    # Above a block of numbers, the last full row of text is the header.
    start = next((at for at, row in enumerate(top) if len(row) > 2 and _is_matrix_row(row)), 0)
    if (
        start > 1
        and not _is_matrix_row(grid[start - 1])
        and all(is_value(cell) for row in grid[start:] for cell in row[1:])
        and all(_filled(row) < width - 1 or _is_text(row[-1:]) for row in grid[: start - 1])
        and len(grid[start - 1]) >= width - 1
        and not _recurs([cell for row in grid[: start - 1] for cell in row], grid[start:])
    ):
        return start - 1
    lone = next((at for at, row in enumerate(top) if len(row) > 1), 0)
    labels = [row[0] for row in grid[:lone] if not is_number(row[0])]
    if len(labels) < lone or _recurs(labels, grid[lone:]):
        return 0
    # Words above rows of numbers, and not as many as those have.
    widths = {len(row) for row in grid[1:]}
    if not lone and len(grid) > 2 and max(widths) < len(grid[0]) and _is_text(grid[0][:2]):
        return int(max(widths) == 2 and not any(map(_is_text, grid[1:])))
    return lone


def _lacks_corner(grid: Grid) -> bool:
    """R's write.table gives the column of row names no place in the header."""
    first, *rest = grid
    if not rest or len(first) < 2 or any(len(row) != len(first) + 1 for row in rest):
        return False
    if all(_is_text([cell]) for cell in first):
        return _counts_up(_column(rest, 0)) or not any(_is_text(row[1:]) for row in rest)
    return len(first) > 2 and _counts_up(first) and _counts_up(_column(rest, 0))


def _matrix_layout(grid: Grid, line: int, format: str) -> Layout | None:
    forced = "adjacency" in format
    has_header, row_labels = _matrix_labels(grid, format)
    header = grid[0] if has_header else None
    if not forced:
        first = grid[0]
        if column_names.named_ends(first) or column_names.graph_column(first) is not None:
            return None
        if first[-1].startswith("{"):  # NetworkX's dictionary of an edge's attributes
            return None
        verdict = _is_matrix(header, grid[has_header:], row_labels)
        if verdict is None:
            raise Unreadable(
                "this could be an edge list or a matrix; settle it with --format edgelist, "
                "--format biadjacency or --format adjacency",
                line,
            )
        if not verdict:
            return None
    return Layout(
        first_line=line + has_header, header=header, is_matrix=True, row_labels=row_labels
    )


def _matrix_labels(grid: Grid, format: str) -> tuple[bool, bool]:
    """Whether, as a matrix, it has a header, and whether its rows have labels."""
    if format.endswith("labelled"):
        return (format.endswith("-labelled"),) * 2
    first, *rest = grid
    names, starts = first[1:], _column(rest, 0)
    distinct = len(set(names)) == len(names) and all(names)
    bits_below = all(is_bit(cell) for row in rest for cell in row[1:])
    if not first[0] and all(starts) and (distinct or _is_text(names)):
        return True, True
    labelled_rows = any(not is_value(cell) for cell in starts) or (not rest and _is_text(first[:1]))
    if labelled_rows:
        numbered = distinct and len(names) > 1 and not all(map(is_bit, names)) and bits_below
        in_a_run = len(names) > 2 and (_counts_up(names) or all(map(_is_year, names)))
        marks = any(not is_value(name) for name in names) or not any(map(is_number, names))
        return (marks and bool(names)) or numbered or in_a_run, True
    numbered_rows = len(set(starts)) == len(starts) > 2 and (
        _counts_up(starts) or (bits_below and not all(map(is_bit, starts)))
    )
    if any(not is_value(cell) for cell in first):
        return True, numbered_rows or (bool(rest) and column_names.is_attribute(first[0]))
    if len(first) > 2 and len(rest) > 1 and _counts_up(first):
        return len(first) > 3 or bits_below or len(rest) == 3, numbered_rows and bits_below
    return False, False


def _is_year(cell: str) -> bool:
    return re.fullmatch(r"(?:19|20)\d\d", cell) is not None


def _is_matrix(header: list[str] | None, rows: Grid, row_labels: bool) -> bool | None:
    """None where the evidence is even."""
    if not rows:
        return header is not None and not header[0]
    width = max(map(len, [header or [], *rows])) - row_labels
    body = [row[row_labels:] + [""] * (width + row_labels - len(row)) for row in rows]
    columns = [_column(body, place) for place in range(width)]
    textual = [2 * sum(not is_value(cell) for cell in column) > len(column) for column in columns]
    if not columns or textual[0]:
        numeric = [column for column, text in zip(columns, textual, strict=True) if not text]
        has_zeros = sum("0" in column for column in numeric)
        return None if has_zeros >= _WIDE and textual.count(True) < 3 else False
    if header is None:
        is_ragged = len({len(row) for row in rows}) > 1 and all(map(all, rows))
        if is_ragged and not _mostly_bits(rows, width):
            return False
        if any(2 * sum(_is_text([cell]) for cell in column) > len(column) for column in columns):
            return False
    if row_labels:
        return _is_labelled_matrix(header, _column(rows, 0), columns)
    if any(textual) or (header and width <= _WIDE and _names_edge_columns(header)):
        return False
    return _is_bare_matrix(body, columns)


def _mostly_bits(rows: Grid, width: int) -> bool:
    """A matrix with a short row, which is to be refused as such."""
    return width > 2 and len(rows) > 2 and all(is_bit(cell) for row in rows for cell in row[1:])


def _names_edge_columns(names: list[str]) -> bool:
    if column_names.likely_ends(names) and len(names) <= 2:
        return True
    long_names = [name for name in names if len(name) > 1 or name == names[-1]]
    return any(map(column_names.is_attribute, filter(None, long_names))) or (
        sum(map(column_names.is_thing, names)) > 1
    )


def _is_labelled_matrix(header: list[str] | None, labels: list[str], columns: Grid) -> bool | None:
    width = len(columns)
    bits = all(is_bit(cell) for column in columns for cell in column)
    gaps = sum(any(map(is_empty, column)) for column in columns)
    if header is not None and width > 1 and set(header[1:]) == set(labels):
        return True
    if header is not None and not header[0]:
        # pandas and R number the rows of an edge list under an empty corner.
        if bits or not all(map(str.isdecimal, labels)) or width == 1:
            return True
        if width <= _WIDE and _names_edge_columns(header[1:]):
            return False
        return True if width > 3 or gaps == width == 3 else None
    if width == 1 or (width <= _WIDE and 5 * len(set(labels)) < 4 * len(labels)):
        return False
    if header is None:
        if (bits and gaps and len(labels) > 1) or (width > 3 and gaps > 1):
            return True
        unclear = width > _WIDE or gaps == width or (bits and len(labels) > 1)
        return None if unclear else False
    if bits and (gaps or width > 2):
        return True
    if width <= _WIDE and _names_edge_columns(header[1:]):
        return False
    if width == 2 and all(map(column_names.is_thing, header[:2])):
        return False
    if _counts_up(labels) and width <= 3:
        return None if gaps > 1 else False
    return True if bits or width > 2 or any(map(is_empty, columns[-1])) else None


def _is_bare_matrix(body: Grid, columns: Grid) -> bool | None:
    width, height = len(columns), len(body)
    bits = all(is_bit(cell) for row in body for cell in row)
    if width <= 2:
        loops = [tuple(row) for row in body if row[0] == row[-1]]
        return None if bits and width == 2 and len(set(loops)) < len(loops) else False
    if bits and (height > 1 or width > 3):
        return True
    if body == columns and all(is_empty(body[at][at]) for at in range(width)):
        return True
    gaps = sum(any(map(is_empty, column)) for column in columns)
    share = sum(is_empty(cell) for row in body for cell in row) / (width * height)
    if width > _WIDE or (width > 3 and gaps >= width - 1 and share >= 0.25):
        return True if share > 0 else None
    fractions = any(re.search(r"[.,]0*[1-9]\d*$", cell) for cell in columns[0] + columns[1])
    return None if fractions or (gaps == width and share >= 0.3) else False


def _edge_layout(grid: Grid, line: int, format: str) -> Layout:
    first, *rest = grid
    if format.endswith("header"):
        has_header, sure = not format.endswith("no-header"), True
    else:
        has_header, sure = _has_edge_header(first, rest)
    layout = Layout(first_line=line + has_header)
    if not sure:
        reading, other = ("a header", "no-header") if has_header else ("an edge", "header")
        layout.warnings.append(
            f"line {line} ({shown(', '.join(first))}) was read as {reading}; "
            f"if it is not one, use --format edgelist-{other}"
        )
    if not has_header:
        return layout
    layout.header = first
    layout.graph_column = column_names.graph_column(first)
    if ends := column_names.named_ends(first) or column_names.likely_ends(first):
        layout.ends = ends
        return layout
    places = [at for at, name in enumerate(first) if name and at != layout.graph_column]
    named = [at for at in places if not column_names.is_attribute(first[at])]
    things = [at for at in named if column_names.is_thing(first[at])]
    # Beside two columns of names, numbers describe the edge.
    texts = [at for at in named if _is_text(_column(rest, at))]
    named = texts if texts == named[:2] and len(texts) == 2 else named
    chosen = next((each for each in (things, named, places) if len(each) > 1), [0, 1])
    layout.ends = chosen[0], chosen[1]
    if len(chosen) > 2 or (len(places) > 2 and layout.ends != tuple(places[:2])):
        layout.warnings.append(
            f"the edges were read from the columns {shown(first[chosen[0]])} and "
            f"{shown(first[chosen[1]])}; to choose others, name them `source` and `target`"
        )
    return layout


def _has_edge_header(first: list[str], rest: Grid) -> tuple[bool, bool]:
    """The answer, and whether it is beyond doubt.

    A first row whose cells never recur is a header or an edge all by itself, on no cycle.
    """
    if len(first) > 2 and not first[0] and rest and all(map(str.isdecimal, _column(rest, 0))):
        return True, True
    if len(first) < 2 or any(map(is_number, first[:2])) or first[-1].startswith("{"):
        return False, True
    if (
        column_names.graph_column(first) is not None
        and not any(map(is_number, first))
        and any(len(row) == len(first) for row in rest)
    ):
        return True, True
    if ends := column_names.named_ends(first) or column_names.likely_ends(first):
        if _recurs([first[end] for end in ends], [row for row in rest if row != first]):
            return False, True
        if column_names.named_ends(first):
            return True, True
    elif _recurs(first[:2], [row[:2] for row in rest if row != first]) or not rest:
        return False, True
    if any(map(is_number, first)):
        return False, True
    numeric = [
        not _is_text(_column(rest, at)) and any(_column(rest, at)) for at in range(len(first))
    ]
    described = any(column_names.is_attribute(name) for name in first if len(name) > 3)
    if any(numeric[2:]) or all(map(column_names.is_thing, first[:2])):
        return True, True
    if described and len(first) > 2 and len(first) in map(len, rest) and not _recurs(first, rest):
        return True, True
    shapes = {_shape(cell) for row in rest for cell in row[:2]}
    if all(_shape(cell) in shapes for cell in first[:2]):
        return False, ends is None and len(first[0]) <= 3
    if ends or any(numeric):
        return True, ends is not None
    return len(rest) > 3, False


def _shape(cell: str) -> str:
    """The same for `v1` and `v27`, and for any two single letters."""
    return "" if len(cell) == 1 and cell.isalpha() else re.sub(r"\d+", "0", cell)
