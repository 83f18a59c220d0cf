"""SciPy's sparse matrices and NumPy's, whose entries are found without a loop in Python."""

from __future__ import annotations

from array import array
from typing import Any

from cyclecut.formats import limits
from cyclecut.formats.options import ReadOptions
from cyclecut.formats.readings.choice import TOLD, choose
from cyclecut.formats.readings.matrices.entries import Matrix
from cyclecut.formats.readings.matrices.matrix import claims_for
from cyclecut.formats.record import NO_LINE, Unreadable
from cyclecut.solver.graph import Graph

from .tables import MISSING_ENTRIES

_WIDEST_EDGE_LIST = 6


def is_surely_matrix(values: Any, options: ReadOptions) -> bool:
    """Whether a NumPy array of two dimensions can be nothing else."""
    if values.dtype.kind not in "biuf" or options.columns:
        return False
    if options.reading:
        return options.reading in ("adjacency", "biadjacency")
    height, width = values.shape
    return bool(values.dtype.kind == "b" or (height > 2 and width > _WIDEST_EDGE_LIST))


def from_dense(values: Any, options: ReadOptions) -> Graph:
    rows, columns = places = values.nonzero()
    return _from_entries(values.shape, rows, columns, values[places], options)


def from_sparse(matrix: Any, options: ReadOptions) -> Graph:
    if matrix.ndim != 2:
        raise Unreadable(f"a sparse array of shape {matrix.shape} is no matrix")
    if options.columns or options.reading not in ("", "adjacency", "biadjacency"):
        raise Unreadable("a sparse matrix has the format adjacency or biadjacency, and no columns")
    limits.check_size(max(matrix.shape))
    by_row = matrix.tocsr(copy=True)
    by_row.sum_duplicates()  # This works in place, and the user's matrix must stay as it is.
    entries = by_row.tocoo()
    return _from_entries(matrix.shape, entries.row, entries.col, entries.data, options)


def _from_entries(
    shape: tuple[int, int], rows: Any, columns: Any, values: Any, options: ReadOptions
) -> Graph:
    import numpy  # The caller's matrix has loaded it.

    if numpy.isinf(values).any():
        raise Unreadable("the matrix has an infinite entry; write 0 where there is no edge")
    is_zero, is_missing = values == 0, numpy.isnan(values)
    notes = [MISSING_ENTRIES] * bool(is_missing.any())
    if zeros := int(is_zero.sum()):
        notes.append(f"stored zeros were read as no edge ({zeros:,})")
    places = numpy.column_stack((rows, columns))[~(is_zero | is_missing)]
    cells = array("i", places.astype(numpy.intc).tobytes())
    matrix = Matrix(int(shape[0]), int(shape[1]), cells, warnings=notes)
    return choose(list(claims_for(matrix, TOLD, options, NO_LINE)), NO_LINE).graph
