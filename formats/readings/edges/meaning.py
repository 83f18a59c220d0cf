"""Two ways in which a row of an edge list may mean something else.

In a long table, a row with a count of zero is no edge. In a two-mode table, the same number in
the two columns is two vertices.
"""

from cyclecut.formats.parsed import Answer, Doubt
from cyclecut.formats.readings import vocabulary
from cyclecut.formats.record import Unreadable
from cyclecut.formats.tables.cells import is_empty, is_number, is_value
from cyclecut.formats.tables.column_names import named_ends, plain_name
from cyclecut.formats.tables.square import has_diagonal

from .edges import Edges

_EVERY_ROW = Answer("an edge in every row", "{format=edgelist}")
_ONE_MODE = Answer("one set of vertices", "{format=edgelist}")
_TWO_MODE = Answer("two sides that are numbered separately", "{two_mode=true}")
_ROWS_TRIED = 50_000


def is_long(edges: Edges) -> tuple[bool, Doubt | None]:
    """Whether its zeros cancel their rows. Other zeros are doubted in `other_columns`."""
    format = edges.table.options.reading
    if format in ("edgelist", "long") or (column := edges.value_column) is None:
        return format == "long", None
    if column == edges.weight_column:
        return False, None
    name = edges.name_of(column)
    if vocabulary.is_count(name):
        is_likely = _share_of_zeros(edges, column) > 0
    else:
        least = 0.15 if vocabulary.is_measure(name) or not name else 0
        is_likely = _lists_every_pair(edges) and _share_of_zeros(edges, column) > least
    words = f"a zero in {edges.shown(column)} may be a weight"
    return is_likely, Doubt(words, [_EVERY_ROW]) if is_likely else None


def _share_of_zeros(edges: Edges, column: int) -> float:
    try:
        values = edges.table.pairs((column, column), edges.has_header)
    except Unreadable:
        return 0  # Some rows lack the column.
    zeros = {at for at, value in enumerate(values.labels) if is_value(value) and is_empty(value)}
    return sum(map(zeros.__contains__, values.ends)) / max(1, len(values.ends)) if zeros else 0


def _lists_every_pair(edges: Edges) -> bool:
    ends = edges.pairs.ends
    step = 2 * (1 + len(ends) // _ROWS_TRIED)
    if len(ends) < 8 or len(set(ends[::step])) * (len(set(ends[1::step])) - 1) > len(ends):
        return False  # Some of the rows already show that half the pairs are missing.
    firsts, seconds = set(ends[::2]), set(ends[1::2])
    pairs = len(firsts) * (len(seconds) - (firsts == seconds and not has_diagonal(ends)))
    listed = len(set(zip(ends[::2], ends[1::2], strict=True)))
    return min(len(firsts), len(seconds)) > 1 and listed == pairs


def is_two_mode(edges: Edges) -> tuple[bool, Doubt | None]:
    """It may be, if the columns share labels under a header that names two different things."""
    options, names, ends = edges.table.options, edges.names, edges.pairs.ends
    if options.two_mode or options.reading == "edgelist":
        return options.two_mode, None
    if min(map(len, names)) < 2 or any(map(is_number, names)):
        return False, None
    are_typed = any(map(vocabulary.is_type_of_end, edges.header))
    are_paired = vocabulary.pairs_in(names) or named_ends(names, options.arcs)
    if are_paired and plain_name(names[0]) not in ("row", "left") and not are_typed:
        return False, None
    are_numbered = all(map(is_number, edges.pairs.labels[:100]))
    are_two_kinds = vocabulary.are_two_kinds(*names)
    if not (are_numbered or are_two_kinds) or set(ends[::2]).isdisjoint(ends[1::2]):
        return False, None
    words = "both columns have some of the same labels"
    if are_numbered and are_two_kinds:
        return True, Doubt(words, [_ONE_MODE])
    return False, None if options.reading else Doubt(words, [_TWO_MODE])
