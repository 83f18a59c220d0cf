"""Whether a column beside the ends could change which rows are edges, or where they point.

It could, unless its name says that it only describes an edge, or it holds quantities other than
zero, one value, many different words, or well-known relations.
"""

import re
from itertools import islice, zip_longest

from cyclecut.formats.parsed import Answer, Doubt
from cyclecut.formats.readings import vocabulary
from cyclecut.formats.tables.cells import NUMBER, is_empty, is_value
from cyclecut.formats.tables.column_names import plain_name, plain_names

from .edges import MOST_COLUMNS, Edges

_LONG = Answer("a long table, in which a row with a zero is no edge", "{format=long}")
_MOST_FLAGS = 4  # A column with no more different words than this may sort the rows into kinds.
_BATCH_ROWS = 10_000
_NONZERO = r"[-+]?+[0.]*+[1-9][\d.]*+(?:[eE][-+]?\d++)?+"
_DIRECTION_NAME = re.compile(r"direct[ie]|^dir$|orient|revers|mutual|recipro|way$|symmetr")
_CANCELS = re.compile(r"(?i)(?<![^\W_])(?:no[nt]?|none|false|absent|removed|deleted)(?![^\W_])")
_TURNS = re.compile(
    r"(?i)[<←↔⇄]|[\W_](?:by|of|with)$|undirect|bidirect|both|mutual|revers|invers|backward|incoming"
)
_RELATION = re.compile(
    r"(?i)(?:up|down)?[-_ ]?(?:activat|inhibit|repress|regulat|stimulat|bind|interact|control"
    r"|import|call|depend|require|friend)|(?:pp|pd|[-+])$"
)


def doubts_about(edges: Edges, is_long: bool, are_ends_doubted: bool) -> list[Doubt]:
    """About the first such column. Choosing the ends settles those with no positive sign."""
    value, direction = edges.value_column, edges.direction_column
    is_lenient = are_ends_doubted or bool(edges.table.options.columns)
    if direction is not None and edges.table.options.directed and "U" in edges.others[direction]:
        return [Doubt("the direction U may mean up, and not undirected")]
    if edges.width > MOST_COLUMNS:
        return [Doubt(f"its {edges.width - 2:,} other columns were left out")]
    for at in () if is_lenient else edges.others:
        if at != edges.weight_column and _may_hold_vertices(edges, at):
            return [Doubt(f"{edges.shown(at)} was left out, which may hold further vertices")]
    columns = {
        at: set(edges.others[at])
        for at in sorted(edges.others, key=lambda at: at != value)
        if at not in (direction, edges.weight_column)
        and not (is_long and at == value)
        and not _is_description(edges, at)
    }
    for is_whole in (False, True):
        if is_whole and not _add_later_cells(edges, columns):
            break
        for at, cells in columns.items():
            if effect := _effect_of(edges, at, cells, is_lenient):
                are_counts = at == value and all(map(is_value, cells)) and any(map(is_empty, cells))
                words = f"{edges.shown(at)} was left out, which may {effect}"
                return [Doubt(words, [_LONG] * are_counts)]
    return []


def _may_hold_vertices(edges: Edges, column: int) -> bool:
    name, cells = edges.name_of(column), set(edges.others[column]) - {""}
    if name and plain_name(name) in plain_names(edges.names):
        return True
    if all(map(is_value, cells)):
        is_known = not name or vocabulary.is_attribute(name) or vocabulary.is_quantity(name)
        if is_known or _is_description(edges, column):
            return False
        return len(cells) > 2 and cells.issubset(edges.pairs.labels)
    return 2 * len(cells.intersection(edges.pairs.labels)) >= len(cells) > 1


def _is_description(edges: Edges, column: int) -> bool:
    name = edges.name_of(column)
    is_index = column < min(edges.columns) and (not name or name.isdecimal())
    return is_index or vocabulary.is_description(name)


def _effect_of(edges: Edges, column: int, cells: set[str], is_lenient: bool) -> str:
    name, directed = edges.name_of(column), edges.table.options.directed
    is_quantity = not name or name.isdecimal() or vocabulary.is_quantity(name)
    words = [cell for cell in cells if not NUMBER.fullmatch(cell)]
    is_signed = not words and not is_quantity and any(cell[0] == "-" for cell in cells)
    if directed and (
        is_signed or _DIRECTION_NAME.search(plain_name(name)) or any(map(_TURNS.search, words))
    ):
        return "give directions"
    if (len(cells) < 2 and name and not any(map(_CANCELS.search, words))) or cells == {"+", "-"}:
        return ""
    are_values = all(map(is_value, words))
    if any(map(is_empty, cells)) if are_values else any(map(_CANCELS.search, words)):
        return "cancel rows"
    if is_lenient or (are_values and is_quantity) or all(map(_RELATION.match, cells)):
        return ""
    heads_groups = column < min(edges.columns) and len(cells) < len(edges.pairs.ends) // 2
    is_flag = "" in cells or len(cells) <= (2 if are_values else _MOST_FLAGS)
    return "sort the rows into kinds or graphs" if is_flag or heads_groups else ""


def _add_later_cells(edges: Edges, columns: dict[int, set[str]]) -> bool:
    """Adds the cells below the sample, unless they are all like those in it."""
    if not columns or edges.table.is_short or _are_all_like_the_sample(edges, columns):
        return False
    rows = (cells for _, cells in edges.rows())
    while batch := list(islice(rows, _BATCH_ROWS)):
        for at, cells in enumerate(zip_longest(*batch, fillvalue="")):
            if at in columns:
                columns[at].update(cells)
    return True


def _are_all_like_the_sample(edges: Edges, columns: dict[int, set[str]]) -> bool:
    """A search of the text for another kind of row, which is far quicker than reading its rows."""
    table = edges.table
    if table.text is None or not table.text.dialect.is_plain or table.margin:
        return False
    gap = r" \t" if table.is_spaced else re.escape(table.text.dialect.separator)
    patterns = [rf'(?:"[^"\n]*+"|[^\n{gap}"]*+)'] * (max(columns) + 1)
    for at, cells in columns.items():
        if all(re.fullmatch(_NONZERO, cell) for cell in cells):
            patterns[at] = _NONZERO
        elif len(cells) <= _MOST_FLAGS**2:
            patterns[at] = f'"?(?:{"|".join(map(re.escape, cells))})"?'
        elif all(map(is_value, cells)):
            return False
    row = (f"[{gap}]++" if table.is_spaced else gap).join(patterns)
    below = table.text.from_line(table.sample[1][0])
    return re.search(rf"\n(?!{row}(?![^\n{gap}])|\n|\Z)", below) is None
