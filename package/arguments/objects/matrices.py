"""SciPy's sparse matrices and NumPy's, whose entries are found without a loop in Python."""

from __future__ import annotations

from array import array
from collections.abc import Hashable
from typing import Any

from cyclecut.formats import limits
from cyclecut.formats.building import simple_graph
from cyclecut.formats.options import ReadOptions
from cyclecut.formats.readings.choice import read_as
from cyclecut.formats.readings.matrices.entries import Matrix
from cyclecut.formats.readings.matrices.matrix import read_known_matrix
from cyclecut.formats.record import Unreadable
from cyclecut.formats.weights import CELLS, EdgeWeights
from cyclecut.solver.model.diagnostics import Diagnostic
from cyclecut.solver.model.graph import Graph

from .tables import MISSING_ENTRIES

_WIDEST_EDGE_LIST = 6
_SYMMETRIC = read_as(
    "an adjacency matrix, though a matrix of two sides may be symmetric too",
    "if that is right, use {format=adjacency}; "
    "if it is a matrix of two different sides, use {format=biadjacency}",
)


def is_surely_matrix(values: Any, options: ReadOptions) -> bool:
    """Whether a NumPy array of two dimensions can be nothing else."""
    if values.dtype.kind not in "biuf" or options.columns:
        return False
    if options.reading:
        return options.reading in ("adjacency", "biadjacency")
    height, width = values.shape
    return bool(values.dtype.kind == "b" or (height > 2 and width > _WIDEST_EDGE_LIST))


def from_dense(values: Any, options: ReadOptions) -> Graph:
    places = values.nonzero()
    return _graph(_matrix(values.shape, places, values[places], options), options)


def from_labelled(
    values: Any, rows: list[Hashable], columns: list[Hashable], options: ReadOptions
) -> Graph:
    """The columns have the labels of the rows, in any order."""
    places = values.nonzero()
    matrix = _matrix(values.shape, places, values[places], options)
    matrix.rows, matrix.columns = list(map(str, rows)), list(map(str, columns))
    graph = read_known_matrix(matrix, options).graph
    if graph.vertices == len(rows):
        graph.labels = rows
    return graph


def from_sparse(matrix: Any, options: ReadOptions) -> Graph:
    if matrix.ndim != 2:
        raise Unreadable(f"a sparse array of shape {matrix.shape} is no matrix")
    if options.columns or options.reading not in ("", "adjacency", "biadjacency"):
        raise Unreadable("a sparse matrix has the format adjacency or biadjacency, and no columns")
    limits.check_size(max(matrix.shape))
    by_row = matrix.tocsr(copy=True)
    by_row.sum_duplicates()  # This works in place, and the user's matrix must stay as it is.
    entries = by_row.tocoo()
    return _graph(_matrix(matrix.shape, (entries.row, entries.col), entries.data, options), options)


def _matrix(
    shape: tuple[int, int], places: tuple[Any, Any], values: Any, options: ReadOptions
) -> Matrix:
    import numpy  # The caller's matrix has loaded it.

    weights = EdgeWeights.of(options, CELLS)
    if (not weights or weights.is_ignored) and numpy.isinf(values).any():
        raise Unreadable("the matrix has an infinite entry; write 0 where there is no edge")
    is_zero, is_missing = values == 0, numpy.isnan(values)
    notes = [MISSING_ENTRIES] * bool(is_missing.any())
    if zeros := int(is_zero.sum()):
        template = "stored zeros were read as no edge ({count:,})"
        notes.append(Diagnostic("missing-entry", template, count=zeros))
    is_entry = ~(is_zero | is_missing)
    if weights:
        weights.extend((values[is_entry] + 0).tolist())  # Adding turns True into 1.
    cells = as_ints(numpy.column_stack(places)[is_entry])
    return Matrix(int(shape[0]), int(shape[1]), cells, warnings=notes, weights=weights)


def as_ints(numbers: Any) -> array[int]:
    return array("i", numbers.astype("intc").tobytes())


def _graph(matrix: Matrix, options: ReadOptions) -> Graph:
    """The readings' test of symmetry takes seconds for a large graph, so NumPy tries it first."""
    import numpy

    is_two_sided = options.two_mode or options.reading == "biadjacency"
    if matrix.height != matrix.width or options.directed or is_two_sided:
        return read_known_matrix(matrix, options).graph
    cells = numpy.asarray(matrix.cells, dtype="int64").reshape(-1, 2)
    above, below = cells[cells[:, 0] < cells[:, 1]], cells[cells[:, 0] > cells[:, 1]]
    keys = numpy.sort(above @ (matrix.width, 1)), numpy.sort(below @ (1, matrix.width))
    if not len(above) or 2 * len(above) != len(cells) or not numpy.array_equal(*keys):
        return read_known_matrix(matrix, options).graph
    notes = matrix.warnings + [_SYMMETRIC] * (not options.reading)
    return simple_graph(matrix.height, as_ints(above), warnings=notes)
