"""A table whose ends have been chosen."""

from collections.abc import Iterator
from functools import cached_property

from cyclecut.formats.direction_words import gives_directions
from cyclecut.formats.readings import vocabulary
from cyclecut.formats.record import shown
from cyclecut.formats.tables.cells import is_value
from cyclecut.formats.tables.column_names import graph_column
from cyclecut.formats.tables.edge_rows import NO_NAMES, Columns, Pairs, with_an_edge
from cyclecut.formats.tables.grid import column_of, counts_up
from cyclecut.formats.tables.rows import Row
from cyclecut.formats.tables.table import Table
from cyclecut.formats.weights import EdgeWeights

from .weight_columns import find_weight_column, weights_in

MOST_COLUMNS = 1000  # No further column is looked at.


class Edges:
    def __init__(self, table: Table, has_header: bool, columns: Columns) -> None:
        self.table, self.has_header, self.columns = table, has_header, columns
        self.header = table.grid[0] if has_header else []
        self.pairs: Pairs = table.pairs(columns, has_header)
        self.names = [self.name_of(column) for column in columns]
        self.width = max(map(len, table.grid))
        taken = (*columns, graph_column(self.header))
        # These are the sample's cells in each further column.
        self.others = {
            at: column_of(table.grid[has_header:], at)
            for at in range(min(self.width, MOST_COLUMNS))
            if at not in taken
        }
        self.direction_column = next(
            (at for at, cells in self.others.items() if gives_directions(self.name_of(at), cells)),
            None,
        )
        self._further = {at: it for at, it in self.others.items() if at != self.direction_column}
        self.weight_column = find_weight_column(table, self.header, columns, self._further)

    def rows(self) -> Iterator[Row]:
        """The row of each pair."""
        names = self.table.names_of(self.columns) if self.has_header else NO_NAMES
        return with_an_edge(self.table.rows(self.has_header), self.columns, names)

    def weights(self, counts: int | None = None) -> EdgeWeights | None:
        """Those of the pairs, for an arc set. A long table's `counts` are the last resort."""
        if not self.table.options.arcs:
            return None
        column = counts if self.weight_column is None else self.weight_column
        return weights_in(self.table, self.rows(), self.header, column, self._further)

    def name_of(self, column: int) -> str:
        return self.header[column] if column < len(self.header) else ""

    def shown(self, column: int) -> str:
        return f"column {shown(name) if (name := self.name_of(column)) else column + 1}"

    @cached_property
    def value_column(self) -> int | None:
        """The column that says whether a pair is linked: one named as a count, else the last."""
        numeric = [
            at
            for at, cells in self.others.items()
            if at != self.direction_column and (at > min(self.columns) or self.name_of(at))
            if any(cells) and 2 * sum(map(is_value, cells)) > len(cells)
            if at > 0 or not counts_up(cells)
        ]
        counts = [at for at in numeric if vocabulary.is_count(self.name_of(at))]
        return next(iter(counts or numeric[::-1]), None)
