"""The two readings of a matrix: its rows and columns are the same vertices, or different ones."""

from __future__ import annotations

from array import array
from collections.abc import Iterator, Sequence
from functools import partial

from cyclecut.formats.building import simple_graph
from cyclecut.formats.options import ReadOptions
from cyclecut.formats.parsed import Answer, Doubt, Reading
from cyclecut.formats.readings import plain
from cyclecut.formats.readings.choice import Claim, choose, objection, with_advice
from cyclecut.formats.readings.evidence import LIKELY, POSSIBLE, Evidence
from cyclecut.formats.record import NO_LINE, Unreadable, shown
from cyclecut.formats.tables import square
from cyclecut.formats.tables.cells import whole_numbers
from cyclecut.formats.tables.column_names import plain_name
from cyclecut.formats.tables.grid import first_two_cells
from cyclecut.formats.tables.table import Table
from cyclecut.formats.two_sides import ROW_AND_COLUMN, NumberedSides, named_sides, rows_then_columns
from cyclecut.solver.model.diagnostics import advice

from .entries import Matrix, read_matrix
from .frame import Frame
from .signs import evidence_of, names_ends

FORMATS = tuple(
    kind + labels
    for kind in ("adjacency", "biadjacency")
    for labels in ("", "-labelled", "-unlabelled")
)

ADJACENCY = Answer("an adjacency matrix", "{format=adjacency}")
BIADJACENCY = Answer("a matrix of two different sides", "{format=biadjacency}")
_ASYMMETRIC = Answer(
    ADJACENCY.what, "{format=adjacency}, or {directed=true} to keep its directions"
)
_FEW_PAIRS = 9  # A matrix with at most this many possible edges may well have them all.
_ONLY_SYMMETRIC = "a matrix of two sides may be symmetric too"


def claims(table: Table) -> Iterator[Claim]:
    body = table.body
    if not table.options.reading and (
        body.is_mostly_absent or (body.names_ends and body.grid[0][0])
    ):
        return
    frame = Frame(body)
    evidence = plain.TOLD if table.options.reading else evidence_of(frame)
    if not evidence.strength:
        return
    try:
        matrix = read_matrix(frame)
    except Unreadable as refusal:
        if len(frame.text_columns) > 1:
            refusal.cause += advice("; if it is an edge list, use {format=edgelist}")
        if evidence.strength >= LIKELY:  # Below that, a fault only shows that it is no matrix.
            yield objection(LIKELY, refusal)
        return
    if evidence.strength == POSSIBLE:
        yield Claim(BIADJACENCY, evidence, partial(_biadjacency, matrix, table.options))
    else:
        yield claim_for(matrix, evidence, table.options, frame.table.line)


def has_its_shape(table: Table) -> bool:
    frame = Frame(table.body)
    is_edge_list = names_ends(frame) or (len(frame.text_columns) > 1 and frame.width < 3)
    is_wide = frame.width > 2 or frame.header_rows or not whole_numbers(first_two_cells(frame.rows))
    return frame.width > 1 and len(frame.rows) > 1 and bool(is_wide) and not is_edge_list


def is_square_without_labels(table: Table) -> bool:
    return len(table.grid) == len(table.grid[0]) > 2 and not Frame(table.body).text_columns


def read_known_matrix(
    matrix: Matrix, options: ReadOptions, evidence: str = plain.TOLD.words
) -> Reading:
    """For an array that can only be a matrix, so that just its kind is left to choose."""
    reading = choose([claim_for(matrix, plain.MATRIX, options, NO_LINE)], NO_LINE)
    reading.evidence = evidence
    return reading


def claim_for(matrix: Matrix, evidence: Evidence, options: ReadOptions, line: int) -> Claim:
    def read() -> Reading:
        is_adjacency, doubt = _kind(matrix, options, line)
        reading = (
            _adjacency(matrix, options, line) if is_adjacency else _biadjacency(matrix, options)
        )
        reading.answer = ADJACENCY if is_adjacency else BIADJACENCY
        reading.doubts += filter(None, [doubt])
        pairs = matrix.height * (matrix.width - is_adjacency)
        if len(matrix.cells) >= 2 * pairs > 2 * _FEW_PAIRS and not (
            options.reading or matrix.holds_bits or (options.arcs and is_adjacency)
        ):
            reading.doubts.append(Doubt("none of its values means that there is no edge"))
        return reading

    return Claim(BIADJACENCY, evidence, read)


def _kind(matrix: Matrix, options: ReadOptions, line: int) -> tuple[bool, Doubt | None]:
    """Whether its sides are the same vertices. They must clearly be so, or clearly differ."""
    if "adjacency" in options.reading or options.two_mode:
        return options.reading.startswith("adjacency"), None
    rows, columns = matrix.rows or [], matrix.columns or []
    is_square = matrix.height == matrix.width
    is_named = bool(rows and columns) and not all(_are_made_up(matrix))
    if is_named and not (is_square and square.places_among(rows, columns)):
        return _kind_with_other_labels(matrix, options.directed)
    if not is_square:
        size = f"{matrix.height} rows and {matrix.width} columns"
        return False, None if rows and columns else Doubt(f"its {size} do not all have labels")
    cells = _aligned(matrix)[1]
    loops = sum(map(int.__eq__, cells[::2], cells[1::2]))
    diagonal = Doubt("its diagonal gives loops", [BIADJACENCY])
    if options.directed or (is_named and not loops):
        return True, diagonal if loops == matrix.height else None
    is_symmetric = square.is_symmetric(cells)
    if is_symmetric and (is_named or not loops):
        return True, diagonal if loops else Doubt(_ONLY_SYMMETRIC, [BIADJACENCY])
    kinds = [ADJACENCY if is_symmetric else _ASYMMETRIC, BIADJACENCY]
    raise Unreadable(with_advice("this can be read in several ways", kinds), line)


def _are_made_up(matrix: Matrix) -> tuple[bool, bool]:
    """The numbers that pandas and R give to rows and columns say nothing about their kind."""
    return square.are_made_up(matrix.rows, ""), square.are_made_up(matrix.columns, "VX")


def _kind_with_other_labels(matrix: Matrix, directed: bool) -> tuple[bool, Doubt | None]:
    spellings = set(map(plain_name, matrix.rows or ()))
    shared = [name for name in matrix.columns or () if plain_name(name) in spellings]
    is_square = matrix.height == matrix.width
    if shared:
        is_likely = directed and 2 * len(shared) > min(matrix.height, matrix.width)
        words = f"its sides have labels that are alike, such as {shown(shared[0])}"
    elif is_square and any(_are_made_up(matrix)):
        is_likely, words = directed, "its numbers may stand for the labels of the other side"
    elif is_square and _may_be_adjacency(matrix):
        is_likely, words = False, "it is square, and symmetric or empty on its diagonal"
    else:
        return False, None
    return is_likely, Doubt(words, [BIADJACENCY if is_likely else ADJACENCY])


def _may_be_adjacency(matrix: Matrix) -> bool:
    """In a small square, one of these two signs often holds by chance."""
    signs = (not square.has_diagonal(matrix.cells)) + square.is_symmetric(matrix.cells)
    return signs > 0 and matrix.height + signs > 4


def _aligned(matrix: Matrix) -> tuple[list[str] | None, array[int]]:
    """The vertices' labels, and the entries as arcs between them.

    A column is the row that has its label, in any case and punctuation, or else a further vertex.
    Where no label is on both sides, they go by their places.
    """
    rows, columns = matrix.rows or [], matrix.columns or []
    labels = list(rows)
    places = square.places_among(rows, columns) if len(rows) == len(columns) > 0 else None
    if places is None:
        known = {plain_name(name): at for at, name in enumerate(rows)}
        known |= {name: at for at, name in enumerate(rows)}
        found = [known.get(name, known.get(plain_name(name))) for name in columns]
        is_by_place = matrix.height == matrix.width and 2 * found.count(None) > len(found)
        if is_by_place or found.count(None) == len(found):
            rows_say_nothing = square.are_made_up(matrix.rows, "")
            return (
                matrix.columns if rows_say_nothing else matrix.rows
            ) or matrix.rows, matrix.cells
        places = []
        for name, place in zip(columns, found, strict=True):
            places.append(len(labels) if place is None else place)
            labels += [name] * (place is None)
    cells = matrix.cells[:]
    cells[1::2] = array("i", map(places.__getitem__, cells[1::2]))
    return labels, cells


def _adjacency(matrix: Matrix, options: ReadOptions, line: int) -> Reading:
    labels, cells = _aligned(matrix)
    if cells is matrix.cells and matrix.height != matrix.width:
        size = f"{matrix.height} × {matrix.width}"
        raise Unreadable(f"an adjacency matrix is square, and this is {size}", line)
    if labels and len(set(labels)) < len(labels):
        raise Unreadable("the labels of an adjacency matrix must be distinct", line)
    graph = square.adjacency_graph(
        matrix.height, cells, labels, matrix.warnings, options.directed, matrix.weights
    )
    return Reading(graph, "adjacency", left_out=matrix.left_out)


def _biadjacency(matrix: Matrix, options: ReadOptions) -> Reading:
    height, width = matrix.height, matrix.width
    warnings = list(matrix.warnings)
    labels: Sequence[str] = NumberedSides(ROW_AND_COLUMN, (height, width), 0)
    if matrix.rows or matrix.columns:
        labels, notes = named_sides(
            ROW_AND_COLUMN, matrix.rows or labels[:height], matrix.columns or labels[height:]
        )
        warnings += notes
    ends = rows_then_columns(matrix.cells, height)
    graph = simple_graph(
        labels, ends, warnings=warnings, directed=options.directed, edge_weights=matrix.weights
    )
    reading = Reading(graph, "biadjacency", left_out=matrix.left_out)
    if options.directed and not options.reading and not options.two_mode:
        words = "every arc then runs from one side to the other, and there is no directed cycle"
        reading.doubts.append(Doubt(words))
    return reading
