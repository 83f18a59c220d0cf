"""A list of edges, or of the rows of a table."""

from __future__ import annotations

from array import array
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from dataclasses import replace
from itertools import chain, count
from numbers import Number
from operator import itemgetter
from typing import Any

from cyclecut.formats.building import simple_graph
from cyclecut.formats.kernels import without_repeats
from cyclecut.formats.options import ReadOptions
from cyclecut.formats.readings.choice import read_as
from cyclecut.formats.record import Unreadable
from cyclecut.formats.tables import square
from cyclecut.formats.tables.column_names import named_ends
from cyclecut.formats.weights import EdgeWeights
from cyclecut.solver.model.diagnostics import Diagnostic, advice
from cyclecut.solver.model.graph import Graph

from . import kinds
from .frames import from_columns
from .given import type_name
from .labels import doubts_about_twins, is_missing, plain_labels
from .tables import EDGES_OR_MATRIX, IF_MATRIX, doubt_if_not_matrix, read_bare

_EDGE_DATA = Diagnostic(
    "passed-over", "what follows the two ends of an edge was left out; only vertices have weights"
)


def from_rows(rows: list[Any], options: ReadOptions) -> Graph:
    """Tuples are edges, as in NetworkX. Lists are the rows of a table, which may be a matrix."""
    types = set(map(type, rows))
    if types and all(issubclass(kind, Mapping) for kind in types):
        names = list(dict.fromkeys(chain.from_iterable(rows)))
        return from_columns(names, [[row.get(name) for row in rows] for name in names], options)
    if len(types) == 1 and hasattr(rows[0], "_fields"):
        return from_columns(rows[0]._fields, list(zip(*rows, strict=True)), options)
    if not types <= {tuple, list}:
        rows = list(map(_as_sequence, rows))
    is_open = not (options.reading or options.columns or options.two_mode)
    are_tuples = all(issubclass(kind, tuple | Set) for kind in types)
    widths = set(map(len, rows))
    if is_open and not are_tuples and not kinds.is_row(next(filter(None, rows), [0])):
        raise TypeError("this looks like several graphs; use solve_many, or make each edge a tuple")
    if widths == {0}:
        raise Unreadable("every row is empty")
    are_pairs = widths == {2} and (are_tuples or not _starts_with_header(rows, options))
    if not rows or (are_pairs and (is_open or _is_only_told_edges(options))):
        notes = _doubts_about_pairs(rows) if is_open and not are_tuples else []
        return _edge_list(rows, options, notes)
    if options.arcs and all(map(_is_edge, rows)) and _are_weighted_edges(rows, options, are_tuples):
        data = (row[-1] if len(row) > 2 else None for row in rows)
        return _edge_list(map(itemgetter(0, 1), rows), options, [], data)
    if is_open and are_tuples and all(map(_is_edge, rows)) and not _may_be_matrix(rows):
        return _edge_list(map(itemgetter(0, 1), rows), options, [_EDGE_DATA])
    if is_open and are_tuples and len(widths) > 1:
        odd = next(row for row in rows if not _is_edge(row))
        template = "{row!q} is no edge; for lists of neighbours, use {format=adjlist}"
        raise Unreadable(advice(template, row=odd))
    if is_open and options.arcs and not are_tuples and _is_square_without_loops(rows):
        return read_bare(rows, replace(options, format="adjacency"), may_have_header=False).graph
    reading = read_bare(rows, options, may_have_header=not are_tuples and _are_texts(rows[0]))
    if is_open and _are_numbers(rows):
        if widths == {len(rows)} and not reading.format.endswith("adjacency"):
            raise Unreadable(EDGES_OR_MATRIX)
        doubt_if_not_matrix(reading, max(widths))
    elif is_open and reading.columns and not reading.graph.warnings:
        chosen = "edges on the columns " + " and ".join(reading.columns)
        reading.warn([read_as(chosen, "to choose, use {columns=}")])
    elif is_open and reading.format == "adjlist" and not reading.graph.warnings:
        reading.warn([read_as("vertices and their neighbours", "for edges, use {format=edgelist}")])
    return reading.graph


def numbered(
    pairs: Iterable[Iterable[Any]], vertices: Iterable[Hashable] = ()
) -> tuple[list[Hashable], array[int]]:
    """The labels in the order of their first mention, and the ends."""
    numbers: dict[Hashable, int] = defaultdict(count().__next__)
    try:
        declared = len([numbers[label] for label in vertices])
        ends = array("i", map(numbers.__getitem__, chain.from_iterable(pairs)))
    except TypeError as error:
        raise TypeError(f"a vertex must be hashable ({error})") from None
    labels = plain_labels(numbers)
    if any(map(is_missing, labels[declared:])):
        raise Unreadable("an end of an edge is missing; leave out such rows")
    return labels, ends


def _edge_list(
    pairs: Iterable[Iterable[Any]],
    options: ReadOptions,
    notes: list[Diagnostic],
    data: Iterable[Any] = (),
) -> Graph:
    labels, ends = numbered(pairs)
    return of_ends(labels, ends, options, notes + doubts_about_twins(labels), data)


def of_ends(
    labels: list[Hashable],
    ends: array[int],
    options: ReadOptions,
    notes: list[Diagnostic],
    data: Iterable[Any] = (),
) -> Graph:
    """From an edge list, which does not say whether it is directed. `data` follows each edge."""
    directed = options.directed
    if weights := EdgeWeights.of(options):
        weights.extend(data)
    graph = simple_graph(labels, ends, warnings=notes, directed=directed, edge_weights=weights)
    if len(graph.ends) < len(ends) and not directed:
        arcs = without_repeats(ends, graph.vertices, True)
        if len(arcs) > len(graph.ends) and not square.is_symmetric(arcs):
            graph.warnings += (square.PARTLY_TWO_WAY,)
    return graph


def _as_sequence(row: Any) -> Sequence[Any]:
    if kinds.is_whole_graph(row):
        raise TypeError(f"expected edges, not {type_name(row)}; for several graphs, use solve_many")
    if kinds.is_array(row):
        return list(row.tolist())
    if isinstance(row, str | bytes) or not isinstance(row, Sequence | Set):
        raise TypeError(f"expected each edge as a tuple or a list, not {type_name(row)}")
    return tuple(row) if isinstance(row, tuple | Set) else list(row)


def _are_texts(row: Sequence[Any]) -> bool:
    return all(isinstance(cell, str) for cell in row)


def _starts_with_header(rows: list[Any], options: ReadOptions) -> bool:
    """`csv.reader` gives the header as a row like the others."""
    return _are_texts(rows[0]) and named_ends(rows[0], options.arcs) is not None


def _is_only_told_edges(options: ReadOptions) -> bool:
    return options.reading == "edgelist" and not options.columns and not options.two_mode


def _doubts_about_pairs(rows: list[Any]) -> list[Diagnostic]:
    """Rows of two numbers are edges, unless those would be strange ones."""
    if len(rows) < 2 or not _are_numbers(rows):
        return []
    values = set(chain.from_iterable(rows))
    has_fractions = any(isinstance(value, float) and value % 1 > 0 for value in values)
    if has_fractions or (values <= {0, 1} and any(u == v for u, v in rows)):
        raise Unreadable(EDGES_OR_MATRIX)
    return [read_as("two edges", IF_MATRIX)] if len(rows) == 2 else []


def _is_edge(row: Sequence[Any]) -> bool:
    """NetworkX follows the ends with a weight, a key, a dictionary, or a key and a dictionary."""
    if len(row) == 3:
        return row[2] is None or isinstance(row[2], Number | Mapping)
    return len(row) == 2 or (len(row) == 4 and isinstance(row[3], Mapping))


def _are_weighted_edges(rows: list[Any], options: ReadOptions, are_tuples: bool) -> bool:
    """For rows that each look like an edge. Lists of numbers are left to the readings of tables."""
    if options.columns or options.two_mode or (options.edge_weight or "").isdecimal():
        return False
    if options.reading:
        return options.reading == "edgelist"
    if not are_tuples:
        return isinstance(rows[0][-1], Mapping)
    return not _is_square_without_loops(rows)


def _is_square_without_loops(rows: list[Any]) -> bool:
    """As an edge list, such numbers would end with an arc that weighs nothing."""
    is_square = len(rows) > 2 and set(map(len, rows)) == {len(rows)} and _are_numbers(rows)
    return is_square and not any(row[at] for at, row in enumerate(rows))


def _are_numbers(rows: list[Any]) -> bool:
    return all(issubclass(kind, Number) for kind in set(map(type, chain.from_iterable(rows))))


def _may_be_matrix(rows: list[Any]) -> bool:
    """Whether they are all zeros and ones, or a square that is symmetric or has no diagonal."""
    if set(map(len, rows)) != {3} or not _are_numbers(rows):
        return False
    if len(rows) == 3:
        has_diagonal = any(row[at] for at, row in enumerate(rows))
        if not has_diagonal or rows == list(zip(*rows, strict=True)):
            return True
    return len(rows) > 1 and set(chain.from_iterable(rows)) <= {0, 1}
