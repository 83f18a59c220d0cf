"""Sends an object that is no NetworkX graph to the reader of its kind."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from cyclecut.formats.options import ReadOptions
from cyclecut.formats.readings.candidates import FORMATS
from cyclecut.formats.record import Unreadable
from cyclecut.formats.weights import EdgeWeights
from cyclecut.output.remedies import about_object
from cyclecut.solver.model.graph import Graph
from cyclecut.solver.model.parameters import join_pair

from . import dictionaries, frames, kinds, libraries, lists, matrices
from .given import GivenGraph, type_name
from .labels import whole_if_possible

ColumnPair = str | Sequence[str | int]

_EXPECTED = (
    "expected a graph of NetworkX, igraph or rustworkx, an edge list, a dictionary of neighbours, "
    "a NumPy or SciPy matrix, or a pandas DataFrame, not {}"
)


def read_object(
    data: Any,
    directed: bool,
    format: str | None = None,
    columns: ColumnPair | None = None,
    two_mode: bool = False,
    arcs: bool = False,
    edge_weight: str | None = None,
) -> GivenGraph:
    """Raises TypeError for what is no graph, and ValueError for one that cannot be read."""
    options = ReadOptions(
        format, join_pair(columns), two_mode, directed, arcs=arcs, edge_weight=edge_weight
    )
    weights = EdgeWeights.of(options)
    if options.reading not in ("", *FORMATS):
        raise ValueError(f"{format} is the format of a file, which read_graphs reads")
    try:
        if kinds.is_igraph(data):
            return libraries.from_igraph(data, directed, weights)
        if kinds.is_rustworkx(data):
            return libraries.from_rustworkx(data, directed, weights)
        if _is_view_of_edges(data):
            has_arcs = type(data).__name__.startswith(("Out", "In"))
            labels, ends = lists.numbered(edge[:2] for edge in data)
            if weights:
                weights.extend(_data_in(data))
            return libraries.joined(labels, ends, has_arcs, directed, [], weights)
        graph = _read_table(data, options)
    except Unreadable as refusal:
        place = f"in row {refusal.line}, " if refusal.line > 1 else ""
        raise ValueError(about_object(place + refusal.cause, _names(data))) from None
    graph.warnings = tuple(about_object(note, _names(data)) for note in graph.warnings)
    return GivenGraph(graph)


def _is_view_of_edges(data: object) -> bool:
    """Unlike a list, `G.edges` shows whether its graph is directed."""
    return type(data).__module__.startswith("networkx.") and "Edge" in type(data).__name__


def _data_in(view: Any) -> Iterator[Any]:
    """`G.edges` knows the attributes. `G.edges(data=…)` has them, or one of them, last."""
    if callable(view):
        view = view(data=True)
    has_data = getattr(view, "_data", True) is not False  # Otherwise a third item is a key.
    return (edge[-1] if has_data else None for edge in view)


def _names(data: Any) -> list[Any]:
    return data.columns.tolist() if kinds.is_frame(data) else []


def _read_table(data: Any, options: ReadOptions) -> Graph:
    if kinds.is_sparse(data):
        return matrices.from_sparse(data, options)
    if kinds.is_frame(data) and frames.is_bare(data):
        # Beside a column of floats, large whole numbers would be rounded.
        values = data.to_numpy(dtype=object if data.dtypes.nunique() > 1 else None)
        return _from_array(values, frames.by_number(options, _names(data)))
    if kinds.is_frame(data):
        return frames.from_frame(data, options)
    if kinds.is_array(data):
        return _from_array(data, options)
    if kinds.is_dictionary(data):
        return dictionaries.from_dictionary(data, options)
    _refuse_if_not_rows(data)
    rows = list(data)
    if not rows and isinstance(data, Iterator):
        raise ValueError(
            "the iterator has no edges; if it has been read before, keep them in a list"
        )
    return lists.from_rows(rows, options)


def _refuse_if_not_rows(data: object) -> None:
    expected = _EXPECTED.format(type_name(data))
    if kinds.is_path(data):
        raise TypeError(f"{expected}; for a file, use read_graphs or solve_many")
    if kinds.is_series(data):
        raise TypeError(f"{expected}; use its tolist() for edges, or its to_dict() for neighbours")
    if hasattr(type(data), "columns"):
        raise TypeError(f"{expected}; convert it to pandas first")
    is_iterable = isinstance(data, Iterable) or hasattr(type(data), "__getitem__")
    if isinstance(data, bytes) or not is_iterable:
        raise TypeError(expected)


def _from_array(values: Any, options: ReadOptions) -> Graph:
    import numpy  # The caller's array has loaded it.

    if names := values.dtype.names:
        return frames.from_columns(names, [values[name].tolist() for name in names], options)
    if isinstance(values, numpy.ma.MaskedArray) and values.dtype.kind in "biuf":
        values = numpy.ma.filled(values.astype(float), numpy.nan)
    values = numpy.asarray(values)
    if values.ndim == 1 and (values.dtype.kind == "O" or not values.size):
        return lists.from_rows(values.tolist(), options)
    if values.ndim != 2:
        advice = "; for a stack of them, use solve_many" * (values.ndim == 3)
        shape = values.shape
        raise Unreadable(f"an array of shape {shape} is neither a matrix nor an edge list{advice}")
    if matrices.is_surely_matrix(values, options):
        return matrices.from_dense(values, options)
    is_long_list = values.shape[1] == 2 and len(values) > 2 and values.dtype.kind in "iu"
    is_open = replace(options, directed=False, arcs=False, edge_weight=None) == ReadOptions()
    if is_long_list and values.max() > 1 and is_open:
        labels, ends = numpy.unique(values, return_inverse=True)
        return lists.of_ends(labels.tolist(), matrices.as_ints(ends), options, [])
    rows = values.tolist()
    if values.size and isinstance(rows[0][0], tuple):  # A list of tuples would pass for a graph.
        rows = list(map(tuple, rows))
    graph = lists.from_rows(rows, options)
    if values.dtype.kind == "f" and isinstance(graph.labels, list):
        graph.labels = list(map(whole_if_possible, graph.labels))
    return graph
