"""A dictionary of neighbours, or of columns."""

from collections.abc import Iterable, Mapping
from itertools import chain
from numbers import Number
from typing import Any

from cyclecut.formats.building import simple_graph
from cyclecut.formats.options import ReadOptions
from cyclecut.formats.readers.json.values import OR_FIELDS, TWO_COLUMNS
from cyclecut.formats.readings import vocabulary
from cyclecut.formats.record import Unreadable
from cyclecut.formats.tables import square
from cyclecut.formats.tables.column_names import named_ends
from cyclecut.formats.weights import EdgeWeights
from cyclecut.solver.model.diagnostics import Diagnostic, advice
from cyclecut.solver.model.graph import Graph

from . import kinds
from .frames import from_columns
from .given import type_name
from .labels import doubts_about_twins
from .lists import from_rows, numbered

_NO_EDGE = Diagnostic("missing-entry", "a neighbour with a zero or NaN was read as no edge")
_WEIGHTED = Diagnostic(
    "passed-over", "each pair was read as a neighbour and a weight, which was left out"
)


def from_dictionary(items: Mapping[Any, Any], options: ReadOptions) -> Graph:
    """It maps each vertex to its neighbours, or the name of each column to its cells."""
    if not items.keys().isdisjoint(("edges", "links")) and options.reading != "adjlist":
        cause = "this looks like node-link data, which networkx.node_link_graph reads"
        raise Unreadable(cause + advice("; if its keys are vertices, use {format=adjlist}"))
    for key, value in items.items():
        if not kinds.is_container(value) or kinds.is_whole_graph(value):
            several = "; for several graphs, use solve_many" * kinds.is_whole_graph(value)
            raise TypeError(
                "a dictionary must map each vertex to a collection of its neighbours, "
                f"but maps {key!r} to {type_name(value)}{several}"
            )
    if not options.reading and _are_records(items):
        return from_rows(list(items.values()), options)
    if _are_columns(items, options):
        cells = (near.values() if kinds.is_dictionary(near) else near for near in items.values())
        return from_columns(list(items), list(map(list, cells)), options)
    notes = [] if options.reading else _doubts_about_fields(items)
    weights = EdgeWeights.of(options)
    pairs = [
        (key, other)
        for key, near in items.items()
        for other in _listed(near, items, notes, weights)
    ]
    labels, arcs = numbered(pairs, vertices=items)
    notes += doubts_about_twins(labels)
    if options.two_mode:
        raise Unreadable("two_mode is for tables; pass the dictionary's pairs as a list")
    if not options.reading and len(items) == 2 and _may_be_columns(items):
        notes.append(TWO_COLUMNS)
    ends = arcs if options.directed else square.once_if_symmetric(arcs)
    if ends is arcs:
        notes.append(square.ONE_SIDED)
    return simple_graph(
        labels, ends, warnings=notes, directed=options.directed, edge_weights=weights
    )


def _are_records(items: Mapping[Any, Any]) -> bool:
    """Whether each value is one edge, with its `source` and `target`."""
    return bool(items) and all(
        kinds.is_dictionary(row)
        and items.keys().isdisjoint(row)
        and named_ends(list(map(str, row)))
        for row in items.values()
    )


def _doubts_about_fields(items: Mapping[Any, Any]) -> list[Diagnostic]:
    """Refuses a dictionary of records, whose inner keys are no outer keys and name no weights."""
    records = [near for near in items.values() if kinds.is_dictionary(near)]
    fields = [(key, value) for near in records for key, value in near.items() if key not in items]
    for key, value in fields:
        if isinstance(value, str | list | set | tuple) and len(fields) > len(records) / 2:
            template = "this dictionary holds records with fields such as {key!q}; "
            raise Unreadable(
                advice(template + "if they are vertices, use {format=adjlist}", key=key)
            )
    return [OR_FIELDS] if fields and len(fields) == sum(map(len, records)) else []


def _may_be_columns(items: Mapping[Any, Any]) -> bool:
    """Whether the collections have one length, and none holds a key."""
    lengths = set(map(len, items.values()))
    if len(items) < 2 or len(lengths) > 1 or lengths == {0}:
        return False
    cells = chain.from_iterable(items.values())
    return not any(isinstance(cell, str | int) and cell in items for cell in cells)


def _are_columns(items: Mapping[Any, Any], options: ReadOptions) -> bool:
    if options.columns or options.reading not in ("", "adjlist"):
        if len(set(map(len, items.values()))) > 1:
            raise Unreadable("the columns of a table must have the same length")
        return True
    if options.reading or not _may_be_columns(items):
        return False
    names = list(map(str, items))
    if vocabulary.paired(names) or sum(map(vocabulary.is_thing, names)) > 1:
        return True
    # A column may repeat a vertex, which a list of neighbours does not.
    return any(len(set(map(str, cells))) < len(cells) for cells in items.values())


def _listed(
    near: Any, items: Mapping[Any, Any], notes: list[Diagnostic], weights: EdgeWeights | None
) -> Iterable[Any]:
    """A neighbour may come with its edge's weight. In a dictionary, a zero is no edge."""
    if kinds.is_dictionary(near):
        kept = [other for other, value in near.items() if not _is_no_entry(value)]
        if len(kept) < len(near):
            notes.append(_NO_EDGE)
        data = (None if near[other] is True else near[other] for other in kept)
    elif len(near) and not isinstance(next(iter(items)), tuple) and all(map(_is_weighted, near)):
        notes += [] if weights else [_WEIGHTED]
        kept, data = [other for other, _ in near], (weight for _, weight in near)
    else:
        kept, data = list(near), (None for _ in near)
    if weights:
        weights.extend(data)
    return kept


def _is_no_entry(value: Any) -> bool:
    return isinstance(value, Number) and (not value or value != value)


def _is_weighted(neighbour: Any) -> bool:
    is_pair = isinstance(neighbour, tuple | list) and len(neighbour) == 2
    return is_pair and isinstance(neighbour[1], Number)
