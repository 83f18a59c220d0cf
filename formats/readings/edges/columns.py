"""Which two columns of an edge list hold the ends, and whether others could be meant."""

from contextlib import suppress
from itertools import combinations

from cyclecut.formats.direction_words import gives_directions, known_name
from cyclecut.formats.options import NO_WEIGHTS
from cyclecut.formats.parsed import Answer, Doubt
from cyclecut.formats.readings import vocabulary
from cyclecut.formats.readings.labels import is_syntax
from cyclecut.formats.record import Unreadable, shown
from cyclecut.formats.tables.cells import is_value, whole_numbers
from cyclecut.formats.tables.column_names import graph_column, named_ends, plain_names
from cyclecut.formats.tables.edge_rows import Columns
from cyclecut.formats.tables.grid import column_of, counts_up
from cyclecut.formats.tables.table import Table

from .likely_columns import (
    Sample,
    are_moments,
    are_names,
    by_name,
    likeliest_ends,
    overlap,
    share_vertices,
)

_SEARCHED_COLUMNS = 12
_NAMES_SHOWN = 10
_PAIRS_ADVISED = 3
_ANY_PAIR = Answer("on other columns", "{columns=}")


def find_columns(table: Table, has_header: bool) -> tuple[Columns, Doubt | None]:
    header = table.grid[0] if has_header else []
    if table.options.columns:
        return _chosen(header, table), None
    if counts_up(header):  # These are numbers that pandas made up.
        header = []
    width = max(map(len, table.grid))
    if not header and (width < 3 or table.options.reading == "edgelist"):
        return (0, 1), None
    searched = range(max(2, min(_SEARCHED_COLUMNS, width)))
    columns = {at: column_of(table.grid[has_header:], at) for at in searched}
    if width > 2 and gives_directions("".join(header[1:2]), columns[1]):
        del columns[1]  # An arrow stands between the ends.
    if len(columns) > 2 and table.options.edge_weight not in (None, NO_WEIGHTS):
        with suppress(Unreadable):  # It may name an attribute, or be refused later.
            columns.pop(place_of(table.options.edge_weight, header, table), None)
    pairs = vocabulary.pairs_in(header)
    ends = likeliest_ends(header, columns, table.options.directed)
    if (named := named_ends(header, table.options.arcs)) and named not in pairs:
        ends, pairs = named, [named, *pairs]
    # Some fields run an arc from tail to head, and others from head to tail. Both put its start
    # first.
    if table.options.directed and plain_names(header[ends[0] :][:1]) == ["head"]:
        ends = min(ends), max(ends)
    if set(ends) in map(set, pairs):
        rival_pairs = [pair for pair in pairs if set(pair) != set(ends)]
        words = "the header names other ends too" if rival_pairs else ""
    elif not header and table.options.reading and ends == (0, 1):
        return ends, None
    else:
        rival_pairs = pairs + _other_pairs(header, columns, ends)
        is_weighted = width <= _SEARCHED_COLUMNS and _has_only_weights(header, columns, ends)
        words = "" if is_weighted else "nothing says which columns hold the ends"
    if not words:
        return ends, None
    answers = [answer_for(pair, header) for pair in rival_pairs[:_PAIRS_ADVISED]]
    if left_out := [_name(at, header) for at in range(width) if at not in ends]:
        more = ", …" if len(left_out) > _NAMES_SHOWN else ""
        words += f" (left out: {', '.join(left_out[:_NAMES_SHOWN])}{more})"
    return ends, Doubt(words, answers + [_ANY_PAIR] * (len(rival_pairs) > _PAIRS_ADVISED))


def _has_only_weights(header: list[str], columns: Sample, ends: Columns) -> bool:
    """Whether the other columns are named as attributes, or are one column of weights."""
    attributes = {at for at, name in enumerate(header) if vocabulary.is_attribute(name)}
    if any(header[at] for at in attributes.intersection(ends)):
        return len(columns) == 2 and share_vertices(columns, ends)
    attributes |= {at for at, name in enumerate(header) if known_name(name)}
    unknown = sorted(columns.keys() - {*ends, *attributes, graph_column(header)})
    if len(unknown) != 1:
        return not unknown
    first, second, third = (columns[at] for at in (*ends, *unknown))
    if not all(map(is_value, third)) or (not all(third) and not header):
        return False
    if are_names(first) and are_names(second):
        return unknown[0] > ends[1] or bool(header)
    if unknown[0] < ends[1] or whole_numbers(third) is None:
        return unknown[0] > ends[1]
    return not header and not _may_be_an_end(first, second, third)


def _may_be_an_end(first: list[str], second: list[str], third: list[str]) -> bool:
    """Whether a third column of whole numbers may be, since another numbers or groups the rows."""
    numbers = whole_numbers(first) or []
    if len(numbers) > 3 and numbers == sorted(set(numbers)):
        return second[:-1] != first[1:]  # That would be a weighted path.
    if any(are_names(cells) and 2 * len({*cells}) < len({*third}) + 2 for cells in (first, second)):
        return True
    is_apart = len(set(numbers)) != 1 and not overlap(first, second + third)
    return is_apart and (overlap(second, third) > 0 or are_moments(first))


def _other_pairs(header: list[str], columns: Sample, ends: Columns) -> list[Columns]:
    """Those that could hold the ends as well. Neighbours that share vertices come first."""
    are_worded = all(are_names(columns[at]) for at in ends if at in columns)
    fitting = {
        at: cells
        for at, cells in columns.items()
        if all(cells) and 4 * sum(map(is_syntax, cells)) <= len(cells)
        if are_names(cells) or (whole_numbers(cells) and (header or not are_worded))
    }
    overlaps = {
        pair: overlap(*map(columns.__getitem__, pair))
        for pair in combinations(by_name(header, fitting)[1] or fitting, 2)
        if pair != ends
    }
    return sorted(overlaps, key=lambda pair: (pair[1] - pair[0] > 1, -overlaps[pair]))


def _chosen(header: list[str], table: Table) -> Columns:
    one, other = (place_of(name, header, table) for name in table.options.column_names)
    if one == other:
        raise Unreadable("the two chosen columns are the same", table.line)
    return one, other


def answer_for(pair: Columns, header: list[str]) -> Answer:
    one, other = (_name(at, header) for at in pair)
    remedy = f"{{columns={pair[0] + 1},{pair[1] + 1}}}"
    return Answer(f"an edge list on the columns {one} and {other}", remedy)


def _name(column: int, header: list[str]) -> str:
    return shown(header[column]) if any(header[column : column + 1]) else str(column + 1)


def place_of(name: str, header: list[str], table: Table) -> int:
    """A number counts the columns. A name matches exactly, or else in any case and punctuation."""
    width = max(map(len, table.grid))
    if name.isascii() and name.isdecimal() and 1 <= int(name) <= width:
        return int(name) - 1
    for wanted, names in ((name, header), (plain_names([name])[0], plain_names(header))):
        if wanted and wanted in names:
            return names.index(wanted)
    known = f"the table has {width:,} columns"
    if header:
        more = ", …" if width > _NAMES_SHOWN else ""
        known += f": {', '.join(map(shown, header[:_NAMES_SHOWN]))}{more}"
    raise Unreadable(f"there is no column {shown(name)}; {known}", table.line)
