"""Questions about a square matrix, whose entries are given as a row and a column each."""

from __future__ import annotations

import re
from array import array
from collections.abc import Hashable, Sequence
from itertools import compress

from cyclecut.formats.building import (
    DIRECTED,
    looks_directed,
    mirrored,
    plain_spelling,
    simple_graph,
)
from cyclecut.formats.weights import EdgeWeights
from cyclecut.solver.model.diagnostics import Diagnostic, advice
from cyclecut.solver.model.graph import Graph

from .grid import counts_up

AMBIGUOUS_SQUARE = advice(
    "a square matrix can be either kind; use {format=biadjacency} if its rows and columns are "
    "different vertices, or {format=adjacency} if they are the same"
)
DIAGONAL = Diagnostic(
    "assumed-meaning",
    "the diagonal was read as loops; if rows and columns are different vertices, "
    "use {two_mode=true}",
)
SYMMETRIC_SQUARE = Diagnostic(
    "assumed-meaning",
    "this symmetric matrix was read as an adjacency matrix; "
    "use {format=biadjacency} if its rows and columns are different vertices",
)
PARTLY_TWO_WAY = looks_directed("some edges are listed both ways and others are not")
ONE_SIDED = looks_directed("not every edge is listed from both ends")
_ACROSS = Diagnostic(
    "assumed-meaning",
    "rows and columns were read as different vertices, so every arc runs from one side to the "
    "other and there is no directed cycle",
)


def are_made_up(names: list[str] | None, prefixes: str) -> bool:
    """Whether they are absent, or those that pandas and R give to a matrix that had none."""
    return names is None or counts_up([name.lstrip(prefixes) for name in names])


def places_among(rows: list[str], columns: list[str]) -> list[int] | None:
    """The row that each column names, even as R respells it (`X1`, `Apis.mellifera`)."""
    for spelling in (str, lambda name: re.sub(r"\W", ".", plain_spelling(name)).removeprefix("X")):
        places = {spelling(name): place for place, name in enumerate(rows)}
        if len(places) == len(rows) and places.keys() == set(map(spelling, columns)):
            return [places[spelling(name)] for name in columns]
    return None


def has_diagonal(cells: array[int]) -> bool:
    return any(map(int.__eq__, cells[::2], cells[1::2]))


def is_symmetric(cells: array[int]) -> bool:
    return set(_keys(cells)) == set(_keys(mirrored(cells)))


def _keys(cells: array[int]) -> array[int]:
    """One number for each entry: its row and its column, read together."""
    return array("q", cells.tobytes())


def _upper(cells: array[int]) -> array[int]:
    kept = compress(_keys(cells), map(int.__le__, cells[::2], cells[1::2]))
    return array("i", array("q", kept).tobytes())


def is_plain_adjacency(cells: array[int]) -> bool:
    return not has_diagonal(cells) and is_symmetric(cells)


def adjacency_graph(
    size: int,
    cells: array[int],
    labels: Sequence[Hashable] | None,
    warnings: list[Diagnostic],
    directed: bool = False,
    edge_weights: EdgeWeights | None = None,
) -> Graph:
    vertices = size if labels is None else labels
    if directed or not is_symmetric(cells):
        return simple_graph(
            vertices,
            cells,
            warnings=[*warnings, DIRECTED],
            directed=directed,
            edge_weights=edge_weights,
        )
    return simple_graph(vertices, _upper(cells), warnings=warnings)


def once_if_symmetric(arcs: array[int]) -> array[int]:
    """Each edge once if all are listed from both ends, which deserves no warning; else the arcs."""
    return _upper(arcs) if sum(arcs[::2]) == sum(arcs[1::2]) and is_symmetric(arcs) else arcs


def listed_graph(
    arcs: array[int],
    labels: Sequence[Hashable],
    warnings: list[Diagnostic],
    directed: bool,
    places: Sequence[int] | None = None,
    edge_weights: EdgeWeights | None = None,
) -> Graph:
    """From a file that may list an undirected edge at both ends, or at only one.

    In the second case they all run forwards, or all backwards, in the order of the vertices'
    `places`. Anything else looks directed.
    """
    ends = arcs if directed else once_if_symmetric(arcs)
    if ends is arcs and not directed:
        order = arcs if places is None else array("i", map(places.__getitem__, arcs))
        if all(any(map(compare, order[::2], order[1::2])) for compare in (int.__lt__, int.__gt__)):
            warnings = [*warnings, ONE_SIDED]
    return simple_graph(
        labels, ends, warnings=warnings, directed=directed, edge_weights=edge_weights
    )


def two_sided_graph(
    ends: array[int],
    labels: Sequence[Hashable],
    warnings: list[Diagnostic],
    directed: bool,
    edge_weights: EdgeWeights | None = None,
) -> Graph:
    """From a matrix whose rows and columns are different vertices."""
    notes = warnings + [_ACROSS] * directed
    return simple_graph(labels, ends, warnings=notes, directed=directed, edge_weights=edge_weights)
