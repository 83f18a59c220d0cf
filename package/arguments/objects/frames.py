"""A pandas DataFrame, and any other table whose columns have names."""

import re
from collections.abc import Hashable, Sequence
from dataclasses import replace
from numbers import Number
from typing import Any

from cyclecut.formats.options import ReadOptions
from cyclecut.formats.readings import vocabulary
from cyclecut.formats.record import Unreadable
from cyclecut.formats.tables.cells import TOTAL
from cyclecut.formats.tables.column_names import graph_column, named_ends
from cyclecut.output.remedies import about_object
from cyclecut.solver.model.graph import Graph

from . import matrices
from .labels import plain_labels
from .tables import doubt_if_not_matrix, read_columns

_NO_NAME = re.compile(r"Unnamed: \d+")  # `read_csv` calls a column so if its heading is empty.


def is_bare(frame: Any) -> bool:
    """Whether it has only the numbers that pandas gives to the rows and columns of an array."""
    is_filtered = frame.shape[1] == 2 and _numbers_rows(frame.index)
    return _is_default(frame.columns) and (_is_default(frame.index) or is_filtered)


def from_frame(frame: Any, options: ReadOptions) -> Graph:
    index, names = frame.index, frame.columns.tolist()
    is_edges = options.columns or options.reading.startswith(("edgelist", "long"))
    if not is_edges and _is_adjacency(frame, options):
        are_whole = all(
            str(dtype).startswith("int") for dtype in frame.dtypes
        )  # Floats would round.
        values = frame.to_numpy() if are_whole else frame.to_numpy(float, na_value=float("nan"))
        return matrices.from_labelled(values, plain_labels(index), names, options)
    columns = [frame.iloc[:, at].tolist() for at in range(len(names))]
    if not is_edges and _is_matrix(frame, options):
        return from_columns(["", *names], [index.tolist(), *columns], options, is_matrix=True)
    if all(name is not None for name in index.names):
        levels = [index.get_level_values(at).tolist() for at in range(index.nlevels)]
        return from_columns([*index.names, *names], levels + columns, options)
    if is_edges or not _labels_rows(frame):
        return from_columns(names, columns, options)
    return from_columns(["", *names], [index.tolist(), *columns], options)


def from_columns(
    names: Sequence[Hashable],
    columns: Sequence[Sequence[Any]],
    options: ReadOptions,
    is_matrix: bool = False,
) -> Graph:
    if len(names) < 2:
        raise Unreadable("the table has fewer than two columns")
    texts = list(map(str, names))
    at = None if is_matrix else graph_column(texts)
    if at is not None and texts[at] not in options.column_names and len(set(columns[at])) > 1:
        raise Unreadable(
            f"the column {names[at]!r} makes this table several graphs; "
            f"use solve_many(data.groupby({names[at]!r})), or drop the column to read it as one"
        )
    header = [
        "" if _NO_NAME.fullmatch(text) else name for name, text in zip(names, texts, strict=True)
    ]
    try:
        reading = read_columns(header, columns, by_number(options, names), is_matrix)
        if reading.columns and _may_be_matrix(texts, columns, options):
            doubt_if_not_matrix(reading, len(names))
    except Unreadable as refusal:
        raise Unreadable(about_object(refusal.cause, names), refusal.line) from None
    graph = reading.graph
    graph.warnings = tuple(about_object(note, names) for note in graph.warnings)
    return graph


def by_number(options: ReadOptions, names: Sequence[Hashable]) -> ReadOptions:
    """A column may be named by a number. That name wins over the column that is counted so."""
    texts, chosen = list(map(str, names)), options.column_names
    if not chosen or not set(chosen).issubset(texts):
        return options
    return replace(options, columns=",".join(str(texts.index(name) + 1) for name in chosen))


def _may_be_matrix(
    names: list[str], columns: Sequence[Sequence[Any]], options: ReadOptions
) -> bool:
    """Whether it has only numbers, and neither its header nor an option says what they are."""
    if options.reading or options.columns or options.two_mode or vocabulary.paired(names):
        return False
    if named_ends(names, options.arcs):
        return False
    are_numbers = all(isinstance(cell, Number) for column in columns for cell in column[:1])
    return are_numbers and not vocabulary.names_edge_columns(list(filter(None, names)))


def _is_adjacency(frame: Any, options: ReadOptions) -> bool:
    """Whether every row and column is a vertex, whatever its name, and both have the same ones."""
    index, columns = frame.index, frame.columns
    if frame.empty or not _holds_numbers(frame) or options.reading not in ("", "adjacency"):
        return False
    names = set(map(str, index))
    is_square = len(names) == len(index) == len(columns) and names == set(map(str, columns))
    return is_square and not options.two_mode and not TOTAL.fullmatch(str(index[-1]))


def _is_matrix(frame: Any, options: ReadOptions) -> bool:
    """Whether the index surely labels the rows of a matrix, as `crosstab` and `pivot` leave it."""
    index, columns = frame.index, frame.columns
    if not _holds_numbers(frame) or frame.empty:
        return False
    has_same_labels = set(map(str, index)) == set(map(str, columns))
    is_told = "adjacency" in options.reading and not _is_default(index)
    is_pivoted = None not in (*index.names, *columns.names)
    return has_same_labels or is_told or is_pivoted


def _labels_rows(frame: Any) -> bool:
    """Whether an index without a name may hold vertices. Filtering leaves gaps in row numbers."""
    if _is_default(frame.index) or vocabulary.paired(list(map(str, frame.columns))):
        return False
    may_be_ends = frame.shape[1] == 2 and frame.columns.dtype.kind not in "iu"
    return not _numbers_rows(frame.index) or (_holds_numbers(frame) and not may_be_ends)


def _holds_numbers(frame: Any) -> bool:
    return all(dtype.kind in "biuf" for dtype in frame.dtypes)


def _numbers_rows(index: Any) -> bool:
    return index.name is None and index.dtype.kind in "iu"


def _is_default(index: Any) -> bool:
    return _numbers_rows(index) and index.tolist() == list(range(len(index)))
