"""Lists and dictionaries that do not say what they are: they are read as tables."""

from collections.abc import Container, Hashable, Iterable, Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import islice
from typing import Any

from cyclecut.formats import limits
from cyclecut.formats.options import ReadOptions
from cyclecut.formats.parsed import Reading
from cyclecut.formats.readings import vocabulary
from cyclecut.formats.readings.candidates import read_table
from cyclecut.formats.readings.lists.neighbours import graph_of_lists
from cyclecut.formats.record import Unreadable, shown, storable
from cyclecut.formats.tables.column_names import named_ends
from cyclecut.formats.tables.table import Table
from cyclecut.formats.weights import EdgeWeights
from cyclecut.solver.model.diagnostics import Diagnostic

from . import doubts, node_link

Rows = list[list[Any]]

TWO_COLUMNS = Diagnostic(
    "assumed-format",
    "read as vertices and their neighbours; if its two lists are the columns of an edge list, "
    "use {columns=1,2}",
)
OR_FIELDS = Diagnostic(
    "assumed-format",
    "read as vertices and their neighbours, though it could be records and their fields; "
    "to confirm that, use {format=adjlist}",
)
_OR_VALUES = Diagnostic(
    "assumed-format",
    "read as vertices and their neighbours, though most lists hold their own key, repeats or "
    "stray numbers; to confirm that, use {format=adjlist}",
)
_OR_NUMERIC_FIELDS = Diagnostic(
    "assumed-format",
    "read as a table, though it could be records and their fields; "
    "if it is a matrix between two kinds of vertex, use {format=biadjacency}",
)
_NO_EDGE = Diagnostic(
    "missing-entry",
    "a neighbour with a zero, false or null was read as no edge; to count it, use {format=adjlist}",
)
_NUMBERS = {int, Decimal, bool, type(None)}


def is_plain(value: Any, options: ReadOptions) -> bool:
    """Whether it is no table, so that `graphs` is to read it or refuse it."""
    if isinstance(value, dict):
        return not (_holds_containers(value) or _is_frame(value))
    if not isinstance(value, list):
        return True
    if options.reading or options.columns or options.two_mode:
        return not value
    if (kinds := set(map(type, value))) not in ({list}, {dict}):
        return True
    if kinds == {dict}:
        return not _is_wrapped(value) and (len(value) < 2 or _are_edges(value))
    return _are_pairs(value) and not _could_be_lists(value) and not _names_ends(value)


def _are_edges(records: list[dict[str, Any]]) -> bool:
    """Further columns make a table, whose readings know what they could mean."""
    if not node_link.has_ends(records[0]):
        return False
    has_zeros = any(record.get("weight", 1) == 0 for record in records)
    return (
        len(set().union(*records) - ({"weight"} if not has_zeros else set())) == 2
        or _nested_field(records) is not None
    )


def _nested_field(records: Iterable[dict[str, Any]]) -> str | None:
    fields = (field for record in records for field in record.items())
    return next((key for key, value in fields if value and isinstance(value, list | dict)), None)


def _are_pairs(rows: Rows) -> bool:
    """A pair may be followed by its attributes."""
    widths = set(map(len, rows))
    return widths <= {2} or (
        widths <= {2, 3} and all(isinstance(row[2], dict) for row in rows if len(row) == 3)
    )


def _could_be_lists(pairs: Rows) -> bool:
    """In a union of cycles, each vertex's list of neighbours is a pair too."""

    def mirrors(first: int) -> bool:
        return all(
            type(other) is int
            and 0 <= other - first < len(pairs)
            and vertex in pairs[other - first]
            for vertex, pair in enumerate(pairs, first)
            for other in pair
        )

    return bool(pairs) and (_are_keyed_lists(pairs) or mirrors(0) or mirrors(1))


def _are_keyed_lists(rows: Rows) -> bool:
    """Whether they are what `list(d.items())` gives for a dictionary of lists."""
    if not all(
        len(row) == 2 and type(row[1]) is list and type(row[0]) in (int, str) for row in rows
    ):
        return False
    # Otherwise each list could be a tuple that labels one vertex.
    are_lists = len({len(row[1]) for row in rows}) > 1 or any(rows[0][0] in row[1] for row in rows)
    return are_lists and len({row[0] for row in rows}) == len(rows)


def _holds_containers(value: dict[str, Any]) -> bool:
    return bool(value) and all(isinstance(item, list | dict) for item in value.values())


def _names_ends(rows: Rows) -> bool:
    names = [cell for cell in rows[0] if isinstance(cell, str)]
    return named_ends(names) is not None


def _is_wrapped(items: list[Any]) -> bool:
    """Whether the list's only item is a whole table, and so no edge, even with a key `source`."""
    lone = items[0] if len(items) == 1 else None
    return isinstance(lone, dict) and (_is_frame(lone) or _holds_containers(lone))


def _is_frame(value: dict[str, Any]) -> bool:
    """pandas writes these two forms with `orient="split"` and `orient="table"`."""
    is_described = isinstance(value.get("columns"), list) or isinstance(value.get("schema"), dict)
    return is_described and isinstance(value.get("data"), list) and len(value) <= 3


def read(value: Any, options: ReadOptions) -> Reading:
    reading = _read(value, options)
    if isinstance(reading.graph.labels, list):
        reading.warn(islice(doubts.about_labels(reading.graph.labels), 1))
    return reading


def _read(value: Any, options: ReadOptions) -> Reading:
    if isinstance(value, list) and _is_wrapped(value):
        value = value[0]
    if isinstance(value, dict):
        return _read_object(value, options)
    if all(isinstance(item, dict) for item in value):
        names = list(dict.fromkeys(key for record in value for key in record))
        if not (options.columns or vocabulary.paired(names)) and (field := _nested_field(value)):
            raise _records_refusal(field)
        return _read_rows(_of_records(value), options, has_header=True)
    if not all(isinstance(item, list) for item in value):
        raise Unreadable("expected a list of lists, or a list of objects")
    if _are_keyed_lists(value) and options.reading in ("", "adjlist"):
        return _read_lists(
            [[vertex, *others] for vertex, others in value], options, [it for _, it in value]
        )
    first = value[0]
    may_be_header = all(isinstance(cell, str) for cell in first) and (
        _names_ends(value) or first[:1] == [""]
    )
    return _read_rows(value, options, has_header=None if may_be_header else False)


def _read_object(value: dict[str, Any], options: ReadOptions) -> Reading:
    if _is_frame(value) and "schema" in value:
        return _read(value["data"] or [[]], options)
    if _is_frame(value):
        rows = [value["columns"], *value["data"]]
        if not all(isinstance(row, list) for row in rows):
            raise Unreadable("`data` must be a list of rows")
        if isinstance(index := value.get("index"), list):
            rows = [[label, *row] for label, row in zip(["", *index], rows, strict=False)]
        return _read_rows(rows, options, has_header=True)
    items = list(value.values())
    if options.reading != "adjlist" and _is_grid(items):
        if vocabulary.paired(list(items[0])) and not vocabulary.paired(list(value)):
            return _read_rows(_of_records(items), options, has_header=True)
        return _read_grid(value, options)
    has_columns = all(isinstance(item, list) for item in items) and len(set(map(len, items))) == 1
    if has_columns and options.reading != "adjlist" and _are_columns(value, options):
        rows = [list(value), *map(list, zip(*items, strict=True))]
        return _read_rows(rows, options, has_header=True)
    if options.reading:
        return _read_lists(
            [[key, *map(_neighbour, item)] for key, item in value.items()], options, items
        )
    warnings = _doubts_about_neighbours(value, has_columns) or _doubts_about_lists(value)
    present = {key: _present(item) for key, item in value.items()}
    if any(len(present[key]) < len(item) for key, item in value.items()):
        warnings.append(_NO_EDGE)
    lists = [[key, *map(_neighbour, others)] for key, others in present.items()]
    reading = _read_lists(lists, options, present.values())
    reading.warn(warnings)
    return reading


def _records_refusal(field: str) -> Unreadable:
    return Unreadable(
        f"this JSON holds records with fields such as {shown(field)}, in no known graph format; "
        "save its edges as a list of pairs"
    )


def _read_grid(value: dict[str, dict[str, Any]], options: ReadOptions) -> Reading:
    """It is a matrix, a data frame's columns by the numbers of its rows, or else records."""
    columns = list(value.values())
    inner = list(columns[0])
    cells = [cell for column in columns for cell in column.values()]
    is_table = (
        options.reading
        or options.columns
        or all(map(str.isdecimal, inner))
        or vocabulary.paired(list(value))
        or value.keys() == set(inner)
    )
    if not is_table and not set(map(type, cells)) <= _NUMBERS:
        raise _records_refusal(inner[0])
    rows = [[key, *(column[key] for column in columns)] for key in inner]
    reading = _read_rows([["", *value], *rows], options, has_header=True)
    if not is_table and not all(cell in (0, 1) and type(cell) is not bool for cell in cells):
        reading.warn([_OR_NUMERIC_FIELDS])
    return reading


def _doubts_about_neighbours(value: dict[str, Any], has_columns: bool) -> list[Diagnostic]:
    """Refuses a dictionary of records. Neighbours show themselves by being keys too."""
    items = list(value.values())
    neighbours = [_name_of(other, value) for item in items for other in item]
    others = [name for name in neighbours if name not in value]
    if not others:
        return []
    meets_keys = len(others) < len(neighbours)
    if entries := [entry for item in items if isinstance(item, dict) for entry in item.values()]:
        kinds = set(map(type, entries))
        are_weights = kinds <= _NUMBERS or (
            kinds == {dict} and {type(it) for entry in entries for it in entry.values()} <= _NUMBERS
        )
        are_alike = are_weights or (meets_keys and kinds in ({str}, {dict}))
        if not are_alike or len(entries) < len(neighbours):
            raise _records_refusal(others[0])
        return [] if are_weights and meets_keys else [OR_FIELDS]
    if not meets_keys:
        for key, item in value.items():
            if any(isinstance(other, dict) and "id" in other for other in item):
                raise _records_refusal(key)
    if has_columns and len(items) == 2 and len(items[0]) > 1:
        return [TWO_COLUMNS]
    # One side of a bipartite graph is clear if it is no set of columns, and shares neighbours.
    is_one_side = len(items) > 2 and not has_columns and len(set(others)) < len(others)
    return [] if meets_keys or is_one_side else [OR_FIELDS]


def _doubts_about_lists(value: dict[str, Any]) -> list[Diagnostic]:
    """A list may be a row of a matrix, the ends of an edge, or neighbours between their weights."""
    lists = {key: item for key, item in value.items() if isinstance(item, list) and item}
    odd = 0
    for key, item in lists.items():
        names = [_name_of(other, value) for other in item]
        is_mixed = {str, int} <= set(map(type, item)) and not value.keys() >= set(names)
        odd += is_mixed or key in names or len(set(names)) < len(names)
    return [_OR_VALUES] if 2 * odd > len(lists) > 1 else []


def _name_of(neighbour: Any, keys: Container[str]) -> str:
    """As the key that it would be. A list is a tuple's name, or a vertex with its edge's weight."""
    if not isinstance(neighbour, list):
        return str(_neighbour(neighbour))
    name = str(tuple(neighbour))
    return str(neighbour[0]) if name not in keys and len(neighbour) == 2 else name


def _present(neighbours: list[Any] | dict[str, Any]) -> list[Any] | dict[str, Any]:
    if isinstance(neighbours, list):
        return neighbours
    return {name: it for name, it in neighbours.items() if it or type(it) not in _NUMBERS}


def _is_grid(items: list[Any]) -> bool:
    """Whether they are objects with the same keys and plain values, like a data frame's columns."""
    return all(
        isinstance(item, dict)
        and item
        and item.keys() == items[0].keys()
        and not any(isinstance(cell, list | dict) for cell in item.values())
        for item in items
    )


def _are_columns(value: dict[str, list[Any]], options: ReadOptions) -> bool:
    """A column may repeat a vertex, which a list of neighbours does not."""
    if options.columns or options.reading:
        return True
    cells = [list(map(str, column)) for column in value.values()]
    if len(value) < 2 or any(not value.keys().isdisjoint(column) for column in cells):
        return False
    names = list(value)
    is_named = vocabulary.paired(names) or sum(map(vocabulary.is_thing, names)) > 1
    return bool(is_named) or any(len(set(column)) < len(column) for column in cells)


def _neighbour(item: Any) -> Any:
    return item.get("id", item) if isinstance(item, dict) else item


def _of_records(records: list[dict[str, Any]]) -> Rows:
    names = list(dict.fromkeys(key for record in records for key in record))
    limits.check_cells(len(names) * len(records))
    return [names, *([record.get(name) for name in names] for record in records)]


def _read_lists(lists: Rows, options: ReadOptions, originals: Iterable[Any]) -> Reading:
    """JSON's keys are always text, so the key "1" and the neighbour 1 are one vertex.

    `originals` has each vertex's neighbours as they were given, with any weights.
    """
    spelled = {str(item): item for row in lists for item in row[1:] if type(item) is int}
    rows = [
        [spelled.get(item, item) if type(item) is str else item for item in row] for row in lists
    ]
    if any(isinstance(item, list | dict) or item is None for row in rows for item in row[1:]):
        keys = {str(row[0]) for row in rows}
        rows = [[_keyed(item, keys) for item in row] for row in rows]
    if weights := EdgeWeights.of(options):
        for row, original in zip(rows, originals, strict=True):
            weights.extend(_weights_in(original, row[1:]))
        cells = _Cells()
        graph = graph_of_lists(
            ([*map(cells.text, row)] for row in rows), options, "both", (), weights
        )
        graph.labels = cells.restored(graph.all_labels)
        reading = Reading(graph, "adjlist")
    else:
        reading = _read_rows(rows, replace(options, format="adjlist", columns=None), False)
    reading.evidence = "each key has a list of neighbours"
    return reading


def _weights_in(neighbours: list[Any] | dict[str, Any], names: list[Any]) -> Iterator[Any]:
    if isinstance(neighbours, dict):
        yield from (None if entry is True else entry for entry in neighbours.values())
        return
    for item, name in zip(neighbours, names, strict=True):
        is_pair = isinstance(item, list) and name != str(tuple(item))
        yield item[1] if is_pair else item if isinstance(item, dict) else None


def _keyed(item: Any, keys: set[str]) -> Any:
    if isinstance(item, list) and (name := _name_of(item, keys)) in keys:
        return name
    if isinstance(item, list | dict) or item is None:
        raise Unreadable("this JSON object has no `edges` or `links`, and no lists of neighbours")
    return str(item)


class _Cells:
    """Turns values into the text of cells, and that text back into labels."""

    def __init__(self) -> None:
        self._labels: dict[str, Hashable] = {}

    def text(self, value: Any) -> str:
        if value is None or isinstance(value, dict):
            return ""
        label = node_link.label_of(value) if isinstance(value, list) else value
        text = storable(str(label).lower() if isinstance(label, bool) else str(label))
        while type(self._labels.setdefault(text, label)) is not type(label):
            text += "\u200b"  # 7 and "7" are two vertices.
        return text

    def restored(self, texts: Iterable[Hashable]) -> list[Hashable]:
        """As they were, unless Python would take two for the same, like 1 and true."""
        cells = list(texts)
        labels = [self._labels.get(cell, cell) if isinstance(cell, str) else cell for cell in cells]
        is_sound = len(set(labels)) == len(labels) and all(label == label for label in labels)
        return labels if is_sound else cells


def _read_rows(rows: Rows, options: ReadOptions, has_header: bool | None) -> Reading:
    cells = _Cells()
    if options.arcs:  # The attributes after an edge's ends may have its weight.
        rows = [
            [*row[:2], *(str(it) if it and isinstance(it, dict) else it for it in row[2:])]
            for row in rows
        ]
    texts = (list(map(cells.text, row)) for row in rows)
    numbered = [(number, row) for number, row in enumerate(texts, 1) if any(row)]
    table = Table(numbered.__iter__, options, has_header=has_header, height=len(rows))
    try:
        reading = read_table(table)
    except Unreadable as refusal:
        row = f"in row {refusal.line}, " if refusal.line > 1 else ""
        raise Unreadable(row + refusal.cause) from None
    if isinstance(reading.graph.labels, list):
        reading.graph.labels = cells.restored(reading.graph.labels)
    return reading
