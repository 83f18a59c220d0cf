"""Where the rows of an edge list have their weights, if it is read for an arc set."""

import re
from collections.abc import Callable, Iterable

from cyclecut.formats.options import NO_WEIGHTS
from cyclecut.formats.record import Unreadable, shown
from cyclecut.formats.tables.cells import is_number, is_value
from cyclecut.formats.tables.edge_rows import Columns
from cyclecut.formats.tables.grid import counts_up
from cyclecut.formats.tables.rows import Row
from cyclecut.formats.tables.table import Table
from cyclecut.formats.weights import (
    EdgeWeights,
    attributes_in,
    may_name_weights,
    names_weights,
    unused_weights,
)

from .columns import place_of
from .likely_columns import Sample, are_moments

_SHORT_NAMES = ("w", "wt")
_ATTRIBUTES = re.compile(r"""[\s,;|]"?(?:\{["']|\[\s*+\w++\s*+=)""")


def find_weight_column(
    table: Table, header: list[str], ends: Columns, others: Sample
) -> int | None:
    chosen = table.options.edge_weight
    if not table.options.arcs or chosen == NO_WEIGHTS:
        return None
    names = [] if counts_up(header) else header
    if chosen and (names or chosen.isdecimal()):
        if (column := place_of(chosen, header, table)) in ends:
            raise Unreadable(f"the column {shown(chosen)} holds an end of each edge", table.line)
        return column
    if names:
        named = [at for at in others if at < len(names)]
        found = [at for at in named if names_weights(names[at])]
        return next(iter(found or (at for at in named if names[at].lower() in _SHORT_NAMES)), None)
    # Without names, the weights are the first further column, if it follows the ends.
    column = min(others, default=0)
    follows = (
        column > max(ends) and _are_numbers(others[column]) and not are_moments(others[column])
    )
    if chosen and not (follows and names_weights(chosen)) and not _has_attributes(table):
        place_of(chosen, header, table)  # This refuses it.
    return column if follows else None


def weights_in(
    table: Table, rows: Iterable[Row], header: list[str], column: int | None, others: Sample
) -> EdgeWeights:
    """`others` has the sample's cells in the columns that could be meant instead."""
    weights = EdgeWeights(table.options.edge_weight)
    if weights.is_ignored:
        return weights
    names = dict(enumerate([] if counts_up(header) else header))

    def title(at: int) -> str:
        return f"the column {shown(names[at])}" if names.get(at) else f"column {at + 1}"

    if column is not None:
        weights.take_from(title(column))
        for line, cells in rows:
            cell = cells[column] if column < len(cells) else ""
            if not cell[:1].isdecimal():  # It may start a remark.
                cell = "".join(table.without_remarks(cells)[column : column + 1])
            weights.add(table.values.get(cell, cell), line)
        return weights
    if _has_attributes(table):
        text_of = _text_of_rows(table)
        for row in rows:
            start = _ATTRIBUTES.search(text := text_of(row))
            weights.add(attributes_in(text[start.start() :]) if start else None, row[0])
        return weights
    for at, cells in others.items():
        name = names.get(at, "")
        if _are_numbers(cells) and may_name_weights(name) and (name or at > 0):
            choice = name if name.isidentifier() else str(at + 1)
            weights.warnings.append(unused_weights(title(at), choice))
            break
    return weights


def _are_numbers(cells: list[str]) -> bool:
    """A faulty one among them is refused when it is read."""
    filled = list(filter(None, cells))
    return any(map(is_number, filled)) and len(filled) <= 2 * sum(map(is_value, filled))


def _has_attributes(table: Table) -> bool:
    """Whether the ends are followed by `{'weight': 2}`, as NetworkX writes it, or `[weight=2]`."""
    if table.text is not None:
        text = table.text.content
        return ("{" in text or "[" in text) and _ATTRIBUTES.search(text) is not None
    return any(cell.startswith("{") for row in table.grid for cell in row[2:])


def _text_of_rows(table: Table) -> Callable[[Row], str]:
    """Where spaces separate the cells, the rows have lost their dictionaries."""
    if table.text is None or not table.is_spaced:
        return lambda row: ",".join(row[1])
    lines = table.text.content.split("\n")
    return lambda row: lines[row[0] - 1]
