"""Rows of cells from any kind of file, with the sample by which they are judged."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import dropwhile, islice

from cyclecut.formats.options import ReadOptions
from cyclecut.formats.record import Unreadable
from cyclecut.solver.model.diagnostics import Diagnostic

from . import edge_rows
from .cells import is_number
from .column_names import named_ends
from .edge_rows import Columns, Pairs
from .grid import Grid, column_of, is_text, recurs
from .rows import SPACES, Dialect, Row, dialect_of, lines_in
from .titles import count_titles, margin_of, trimmed

SAMPLE_ROWS = 200
# For each row length that the start of a file lacks, this number of later rows joins its sample.
_ODD_ROWS = 5
_CHEAP_CELLS = 4_000_000  # A grid of this many cells, absent ones included, is quick to walk.
_LONG_LINE = 1 << 12
_ENDS_OF_A_ROW = ("{", "#", "%", "//")
_REMARK = re.compile("[{#%/]")


@dataclass
class Text:
    content: str
    format: str | None = None
    extension: str = ""
    _scans: dict[tuple[int, Columns], Pairs | None] = field(default_factory=dict, init=False)

    @cached_property
    def dialect(self) -> Dialect:
        return dialect_of(self.content, self.format)

    def lines(self) -> Iterator[tuple[int, str]]:
        """Those that are neither blank nor comments, trimmed, with their numbers."""
        for number, line in enumerate(lines_in(self.content), 1):
            if (line := line.strip()) and line[0] not in "#%":
                yield number, line

    @cached_property
    def first(self) -> tuple[int, str]:
        """The first of those lines."""
        return next(self.lines(), (1, ""))

    def starts_with(self, pattern: re.Pattern[str]) -> bool:
        return pattern.match(self.first[1], 0, _LONG_LINE) is not None

    def first_line_after_comments(self) -> int:
        lines = enumerate(lines_in(self.content), 1)
        return next((number for number, line in lines if not line.startswith(("#", "%"))), 1)

    def scan(self, line: int, columns: Columns) -> Pairs | None:
        """Two columns from this line on, if the text is plain enough for the compiled reader."""
        if self.dialect.is_plain and (line, columns) not in self._scans:
            found = edge_rows.scan(self.from_line(line), self.dialect.separator, columns)
            self._scans[line, columns] = found
        return self._scans.get((line, columns))

    def from_line(self, line: int) -> str:
        return self.content.split("\n", line - 1)[-1]


@dataclass
class Table:
    source: Callable[[], Iterator[Row]]  # Each call goes through the rows again.
    options: ReadOptions
    text: Text | None = None
    has_header: bool | None = None  # None unless the format says so, as Parquet does.
    is_rectangular: bool = False
    height: int | None = None  # The number of rows, where an empty row has a meaning too.
    first_line: int = 1
    margin: int = 0
    lacks_corner: bool = False
    left_out: list[Diagnostic] = field(default_factory=list)
    # For a table in memory, this has the value that each cell's text stands for.
    values: Mapping[str, object] = field(default_factory=dict)

    @classmethod
    def of_text(cls, text: Text, options: ReadOptions) -> Table:
        return cls(lambda: text.dialect.rows(lines_in(text.content)), options, text)

    @property
    def extension(self) -> str:
        return "" if self.text is None else self.text.extension

    @property
    def is_spaced(self) -> bool:
        return self.text is not None and self.text.dialect.separator == SPACES

    @property
    def first_content_line(self) -> int:
        """Known even if the text cannot be cut into rows."""
        return self.line if self.text is None else self.text.first[0]

    def rows(self, skip: int = 0) -> Iterator[Row]:
        rows: Iterator[Row] = dropwhile(lambda row: row[0] < self.first_line, self.source())
        if self.margin:
            rows = ((line, cells[self.margin :]) for line, cells in rows)
        return islice(rows, skip, None)

    @cached_property
    def _start(self) -> list[Row]:
        return list(islice(self.rows(), SAMPLE_ROWS + 1))

    @property
    def is_short(self) -> bool:
        """Whether the sample is the whole table."""
        return len(self._start) <= SAMPLE_ROWS

    @cached_property
    def sample(self) -> list[Row]:
        """The first rows, and some of each other length. Blanks and remarks at their ends go."""
        if not self._start:
            raise Unreadable("the file holds no graph: it has only comments or empty rows")
        sample = [(line, self.without_remarks(row)) for line, row in self._start + self._odd_rows()]
        if self.lacks_corner:
            sample[0] = (sample[0][0], ["", *sample[0][1]])
        return sample

    @cached_property
    def grid(self) -> Grid:
        return [cells for _, cells in self.sample]

    @cached_property
    def is_mostly_absent(self) -> bool:
        """Whether a few very long rows would make a look at every column slow for its size."""
        cells = sum(len(row) for _, row in self._start)
        return len(self.grid) * max(map(len, self.grid)) > _CHEAP_CELLS + 20 * cells

    @property
    def line(self) -> int:
        return self.sample[0][0]

    @cached_property
    def names_ends(self) -> bool:
        """Whether its first row has `source` and `target`, or the like."""
        return named_ends(self.grid[0], self.options.arcs) is not None

    def without_remarks(self, row: list[str]) -> list[str]:
        """After two cells, NetworkX's attributes or a comment may follow."""
        if self.text is not None and len(row) > 2 and _REMARK.search("".join(row[2:])):
            marks = _ENDS_OF_A_ROW if self.is_spaced else "{"
            row = row[: next((at for at in range(2, len(row)) if row[at].startswith(marks)), None)]
        return row if row and row[-1] else trimmed(row)

    def _odd_rows(self) -> list[Row]:
        if self.is_short or self.is_rectangular:
            return []
        seen = {len(cells) for _, cells in self._start}
        if self.text is not None:
            # Most often this is the very scan that the edges will need, so it costs nothing.
            ends = named_ends(self._start[0][1])
            one, other = (self.margin + end for end in ends or (0, 1))
            pairs = self.text.scan(self._start[ends is not None][0], (one, other))
            if pairs is not None and pairs.widths <= seen:
                return []
        odd: dict[int, list[Row]] = {}
        for row in self.rows(len(self._start)):
            if len(row[1]) not in seen and len(odd.setdefault(len(row[1]), [])) < _ODD_ROWS:
                odd[len(row[1])].append(row)
        return sorted(row for rows in odd.values() for row in rows)

    def below(self, count: int, what: str) -> Table:
        """The table without its first rows, which are `what`."""
        first, last = self.line, self.sample[count - 1][0]
        lines = "{@line} {first} was" if first == last else "{@line}s {first} to {last} were"
        note = Diagnostic(
            "passed-over", lines + " read as {what}", first=first, last=last, what=what
        )
        return replace(self, first_line=last + 1, left_out=[*self.left_out, note])

    @cached_property
    def body(self) -> Table:
        """The table without its titles and its margin, and with a name for every column."""
        table = self
        if margin := margin_of(self.grid):
            table = replace(table, margin=margin)
        if self.has_header is False:
            return table
        if self.options.reading.endswith("no-header"):  # Only a lone cell cannot be an edge.
            lone = next((at for at, row in enumerate(table.grid) if len(row) > 1), 0)
            return table.below(lone, "a title") if 0 < lone == count_titles(table.grid) else table
        if titles := count_titles(table.grid) or int(_starts_with_groups(table.grid)):
            table = table.below(titles, "a title")
        return replace(table, lacks_corner=True) if _lacks_corner(table) else table

    def names_of(self, columns: Columns) -> tuple[str, str]:
        """The header's words for these columns, which joined files repeat."""
        header = self.grid[0]
        if max(columns) >= len(header) or is_number(header[columns[0]]):
            return edge_rows.NO_NAMES
        return header[columns[0]], header[columns[1]]

    def pairs(self, columns: Columns, has_header: bool) -> Pairs:
        """The edges that two columns hold."""
        skip = int(has_header)
        names = self.names_of(columns) if has_header else edge_rows.NO_NAMES
        if self.text is not None and len(self.sample) > skip:
            shifted = (columns[0] + self.margin, columns[1] + self.margin)
            found = self.text.scan(self.sample[skip][0], shifted)
            if found is not None and not any(name in found.labels for name in names):
                return found
        return edge_rows.collect(self.rows(skip), columns, names)


def _starts_with_groups(grid: Grid) -> bool:
    """A spreadsheet may name groups of columns in a row with gaps, above the real header."""
    if len(grid) < 3:
        return False
    groups, header, *rest = grid
    if not (groups[0] and sum(map(bool, groups)) < len(header) == max(map(len, rest))):
        return False
    over_numbers = any(not is_text(column_of(rest, at)) for at in range(2, len(header)))
    are_words = all(is_text([cell]) for cell in header) and not any(map(is_number, groups))
    return over_numbers and are_words and not recurs(groups + header, rest)


def _lacks_corner(table: Table) -> bool:
    """R's write.table gives the column of row names no place in the header."""
    first, *rest = table.grid
    if not rest or len(first) < 2 or any(len(row) != len(first) + 1 for row in rest):
        return False
    names = column_of(rest, 0)
    values = [cell for row in rest for cell in row[1:]]
    if len(set(names)) < len(names):
        return False
    if all(is_text([cell]) for cell in first):
        return all(map(str.isdecimal, names)) or not is_text(values)
    is_quoted = table.text is not None and table.text.from_line(table.line).startswith('"')
    heads_a_matrix = len(set(first)) == len(first) > 2 and "0" in values and not is_text(values)
    return is_quoted or heads_a_matrix or sorted(first) == sorted(names)
