"""Whether the first row of an edge list is a header.

A first row whose cells never recur is a header or an edge all by itself, on no cycle. So a doubt
about it can change the counts, but not the set.
"""

import re
from functools import cached_property

from cyclecut.formats.options import NO_WEIGHTS
from cyclecut.formats.parsed import Answer, Doubt
from cyclecut.formats.readings import vocabulary
from cyclecut.formats.readings.evidence import CERTAIN, LIKELY, NONE, POSSIBLE, Strength
from cyclecut.formats.record import shown
from cyclecut.formats.tables.cells import is_number
from cyclecut.formats.tables.column_names import graph_column, named_ends
from cyclecut.formats.tables.grid import column_of, counts_up, is_text, recurs
from cyclecut.formats.tables.table import Table

from .edges import MOST_COLUMNS

_WITH_HEADER = Answer("a list with a header", "{format=edgelist-header}")
_WITHOUT_HEADER = Answer("a list without a header", "{format=edgelist-no-header}")


class FirstRow:
    def __init__(self, table: Table) -> None:
        self.table = table
        self.cells, *self.rest = table.grid
        self.named_ends = named_ends(self.cells, table.options.arcs)
        self.paired = self.named_ends or vocabulary.paired(self.cells)
        self.ends = [self.cells[at] for at in self.paired or (0, 1) if at < len(self.cells)]

    def strength(self) -> Strength:
        """That of the evidence for a header. Only none and certainty leave no doubt."""
        cells, rest = self.cells, self.rest
        if not all(map(str.isdecimal, self.table.options.column_names)):
            return CERTAIN
        chosen = self.table.options.edge_weight
        if chosen in cells and chosen != NO_WEIGHTS and not is_number(chosen):
            return CERTAIN
        has_corner = cells[2:] and not cells[0] and all(map(str.isdecimal, column_of(rest, 0)))
        if len(cells) > 1 and rest and (has_corner or self.numbers_the_columns()):
            return CERTAIN
        if len(cells) < 2 or any(map(is_number, self.ends)):
            return NONE
        are_words = not any(map(is_number, cells))
        names_graphs = graph_column(cells) is not None and len(cells) in map(len, rest)
        if are_words and (names_graphs or (self.paired and any(self.over_numbers[2:]))):
            return CERTAIN
        if self.named_ends:
            return LIKELY if self.recurs_below() else CERTAIN
        if self.recurs_below() or not are_words:
            return NONE
        if not rest:
            return POSSIBLE if self.paired or cells[2:] else NONE
        if self.names_columns():
            return CERTAIN
        is_separated = not self.table.is_spaced
        if not self.looks_like_the_rest():
            return LIKELY if any(self.over_numbers) or (rest[3:] and is_separated) else POSSIBLE
        if self.paired:  # It is `u,v` above single letters, say.
            return LIKELY if len(self.ends[0]) == 1 and is_separated else POSSIBLE
        return POSSIBLE if len(cells[0]) > 3 else NONE

    @cached_property
    def over_numbers(self) -> list[bool]:
        columns = (column_of(self.rest, at) for at in range(len(self.cells[:MOST_COLUMNS])))
        return [any(column) and not is_text(column) for column in columns]

    def numbers_the_columns(self) -> bool:
        """pandas calls unnamed columns 0, 1, 2. That shows above a column without whole numbers."""
        if self.cells[0] != "0" or not counts_up(self.cells):
            return False
        columns = [column_of(self.rest, at) for at in range(len(self.cells))]
        wordy = [not any(map(is_number, column)) and all(column) for column in columns]
        decimal = [all("." in cell for cell in column) for column in columns]
        is_separated = self.table.text is not None and not self.table.is_spaced
        return all(wordy[:2]) or (is_separated and any(decimal[2:]))

    def recurs_below(self) -> bool:
        others = (row for row in self.rest if row != self.cells)
        if recurs(self.ends, list(others)):
            return True
        if self.table.is_short or self.named_ends or not self._may_recur():
            return False
        ends = set(self.ends)
        return any(row != self.cells and not ends.isdisjoint(row) for _, row in self.table.rows(1))

    def _may_recur(self) -> bool:
        """A search of the text, which is far quicker than reading its rows."""
        if self.table.text is None:
            return True
        text = self.table.text.from_line(self.table.line + 1)
        names = map(re.escape, self.ends)
        return any(re.search(rf"{name}(?<!\w{name})(?!\w)", text) for name in names)

    def names_columns(self) -> bool:
        """Whether its words say what columns hold, or are unlike those below."""
        if all(map(vocabulary.is_thing, self.ends)) or any(self.over_numbers[2:]):
            return True
        is_wide = len(self.cells) > 2 and not recurs(self.cells, self.rest)
        if is_wide and any(vocabulary.is_attribute(name) for name in self.cells if len(name) > 3):
            return True
        cases = {"code", *(_case(cell) for row in self.rest for cell in row[:2])}
        is_unlike = len(self.rest) > 1 and cases.isdisjoint(map(_case, self.cells[:2]))
        is_unlike |= is_wide and len(self.rest) > 3 and not self.table.is_spaced
        return bool(self.paired or is_unlike) and not self.looks_like_the_rest()

    def looks_like_the_rest(self) -> bool:
        shapes = {_shape(cell) for row in self.rest for cell in row[:2]}
        return all(_shape(cell) in shapes for cell in self.cells[:2])


def _shape(cell: str) -> str:
    """The same for `v1` and `v27`, and for any two single letters."""
    return "" if len(cell) == 1 and cell.isalpha() else re.sub(r"\d+", "0", cell)


def _case(cell: str) -> str:
    if re.search(r"\d", cell):
        return "code"
    return "lower" if cell.islower() else "upper" if cell.isupper() and cell[1:] else "mixed"


def find_header(table: Table) -> tuple[bool, Doubt | None]:
    reading = table.options.reading
    if reading.endswith("header"):
        return not reading.endswith("no-header"), None
    if table.has_header is not None:
        return table.has_header, None
    strength = FirstRow(table).strength()
    if strength in (NONE, CERTAIN):
        return strength == CERTAIN, None
    first = shown(", ".join(table.grid[0]))
    if strength == LIKELY:
        return True, Doubt(f"the header {first} may be an edge", [_WITHOUT_HEADER])
    return False, Doubt(f"the first edge, {first}, may be a header", [_WITH_HEADER])
