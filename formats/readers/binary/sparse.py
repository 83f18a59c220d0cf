"""SciPy's sparse matrices, as `save_npz` writes them: a zip archive with an array for each part."""

from array import array
from collections.abc import Iterable, Iterator, Mapping
from itertools import compress, pairwise
from math import prod

from cyclecut.formats import limits
from cyclecut.formats.kernels import without_repeats
from cyclecut.formats.options import ReadOptions
from cyclecut.formats.parsed import Reading
from cyclecut.formats.readings.matrices.entries import Matrix
from cyclecut.formats.readings.matrices.matrix import read_known_matrix
from cyclecut.formats.record import NO_LINE, Unreadable
from cyclecut.formats.weights import CELLS, EdgeWeights

from . import npy
from .cells import first_nan, missing, text_of

Parts = Mapping[str, npy.Array]

_PARTS = ("format", "shape", "data", "indices", "indptr", "row", "col", "coords", "offsets")
# Data sets for graph learning keep a matrix in rows under this prefix, beside other arrays.
_PREFIXES = ("", "adj_", "adj_matrix.")


def members_of(names: Iterable[str]) -> dict[str, str]:
    """The part that each member holds; empty if they are no sparse matrix."""
    present = set(names)
    for prefix in _PREFIXES:
        parts = {name: part for part in _PARTS if (name := f"{prefix}{part}.npy") in present}
        found = set(parts.values())
        if {"shape", "data"} <= found and not found.isdisjoint(("format", "indptr")):
            return parts
    return {}


def read(contents: Mapping[str, bytes], file_bytes: int, options: ReadOptions) -> Reading:
    parts = {part: npy.load(content) for part, content in contents.items()}
    limits.Expansion(file_bytes).spend(max(prod(part.shape) for part in parts.values()))
    try:
        height, width = _numbers(parts["shape"])
        limits.check_size(max(height, width), prod(parts["data"].shape) // 2, NO_LINE)
        cells, values = array("i"), []
        for (row, column), value in zip(
            _places(parts, height, width), parts["data"].items(), strict=True
        ):
            if value and 0 <= row < height and 0 <= column < width:
                cells.extend((row, column))
                values.append(value)
            elif value and "offsets" not in parts:  # Diagonals are stored at full length.
                raise ValueError
        matrix = Matrix(height, width, cells, weights=EdgeWeights.of(options, CELLS))
        _sum_duplicates(matrix, values)
    except (KeyError, ValueError, IndexError, TypeError, ZeroDivisionError):
        cause = "this sparse array is damaged, or does not have two dimensions"
        raise Unreadable(cause, NO_LINE) from None
    return read_known_matrix(matrix, options, "it is a sparse matrix")


def _sum_duplicates(matrix: Matrix, values: list[float]) -> None:
    """The values at one place add up to its entry. Neither zero nor NaN is an edge."""
    cells, weights = matrix.cells, matrix.weights
    if not weights or weights.is_ignored:  # Weights are added up later, and exactly.
        cells = without_repeats(cells, max(matrix.height, matrix.width), True)
    places = array("q", cells.tobytes())  # A row and its column are read as one number.
    if len(cells) < len(matrix.cells):
        sums: dict[int, float] = dict.fromkeys(places, 0)
        for place, value in zip(array("q", matrix.cells.tobytes()), values, strict=True):
            sums[place] += value
        values = list(sums.values())
    if (at := first_nan(values)) is not None:
        cell = f"row {cells[2 * at]}, column {cells[2 * at + 1]}"
        matrix.warnings.append(missing(cell, "NaN"))
        values = [value if value == value else 0 for value in values]
    matrix.cells = array("i", array("q", compress(places, values)).tobytes())
    if weights:
        weights.extend((value + 0 for value in values if value), NO_LINE)  # True becomes 1.


def _numbers(part: npy.Array) -> list[int]:
    if part.code not in "bhiqBHIQ":
        raise ValueError
    return part.items()


def _places(parts: Parts, height: int, width: int) -> Iterator[tuple[int, int]]:
    """The row and the column of each stored value."""
    layout = text_of(parts["format"].items()[0]) if "format" in parts else "csr"
    shape = parts["data"].shape
    if min(height, width) < 0 or (parts["data"].is_by_column and len(shape) > 1):
        raise ValueError
    if layout == "dia":
        offsets = _numbers(parts["offsets"])
        return ((column - offset, column) for offset in offsets for column in range(shape[1]))
    if layout == "coo":
        both = _numbers(parts["coords"]) if "coords" in parts else None
        both = both or _numbers(parts["row"]) + _numbers(parts["col"])
        return zip(both[: shape[0]], both[shape[0] :], strict=True)
    minors, starts = _numbers(parts["indices"]), _numbers(parts["indptr"])
    if starts != sorted(starts) or (starts[0], starts[-1], len(minors)) != (0, shape[0], shape[0]):
        raise ValueError
    _, tall, wide = shape if layout == "bsr" else (0, 1, 1)
    if (len(starts) - 1) * tall != (width if layout == "csc" else height):
        raise ValueError
    pairs = (
        (major, minors[at]) for major, span in enumerate(pairwise(starts)) for at in range(*span)
    )
    if layout == "csc":
        return ((row, column) for column, row in pairs)
    return (
        (row * tall + down, column * wide + across)
        for row, column in pairs
        for down in range(tall)
        for across in range(wide)
    )
