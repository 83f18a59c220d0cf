"""Tables whose first line counts what follows.

That is `VERTICES EDGES` above an edge list, as in programming contests; `ROWS COLUMNS ENTRIES`, as
in Matrix Market without its banner; or the size of a matrix.
"""

from array import array
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property, partial

from cyclecut.formats import limits
from cyclecut.formats.building import miscounted, vertex_in
from cyclecut.formats.parsed import Answer, Doubt, Reading
from cyclecut.formats.record import Unreadable
from cyclecut.formats.tables import square
from cyclecut.formats.tables.cells import is_bit, is_empty, is_number, whole_numbers
from cyclecut.formats.tables.edge_rows import collect
from cyclecut.formats.tables.grid import first_two_cells
from cyclecut.formats.tables.table import Table
from cyclecut.formats.two_sides import (
    LEFT_AND_RIGHT,
    ROW_AND_COLUMN,
    NumberedSides,
    rows_then_columns,
)
from cyclecut.formats.weights import CELLS, EdgeWeights
from cyclecut.solver.model.diagnostics import Diagnostic

from . import plain
from .choice import Claim
from .edges.edges import Edges
from .evidence import LIKELY, NO_EVIDENCE, POSSIBLE, Evidence
from .matrices.entries import read_matrix
from .matrices.frame import Frame
from .matrices.matrix import claim_for

_COUNTS = "its first line counts its vertices or edges"
_EDGES = Answer("an edge list below its counts", "{format=edgelist-counted}")
_MISCOUNTED = Answer("an edge list below counts that it does not meet", "")
_ENTRIES = Answer("Matrix Market without its banner", "{format=mtx}")


class Counted:
    def __init__(self, table: Table) -> None:
        self.table = table
        self.counts = whole_numbers(table.grid[0]) or []
        lines = 1
        if len(self.counts) == 1 and len(table.grid) > 1 and len(table.grid[1]) == 1:
            self.counts, lines = whole_numbers(table.grid[0] + table.grid[1]) or [], 2
        self.rows = table.grid[lines:]
        self.widths = set(map(len, self.rows))
        # Where it is as long as the rows, the first line could be one of them.
        self.could_be_a_row = self.widths == {len(table.grid[0])}

    @cached_property
    def body(self) -> Table:
        return self.table.below(len(self.table.grid) - len(self.rows), "counts")

    def sample_fits(self, vertices: int) -> bool:
        cells = first_two_cells(self.rows)
        numbers = whole_numbers(cells)
        if self.widths and min(self.widths) < 2:
            return False
        return len(cells) <= vertices and (numbers is None or max(numbers, default=0) <= vertices)

    def has_rows(self, count: int) -> bool:
        if self.table.is_short:
            return count == len(self.rows)
        return count >= len(self.rows) and count == self.height

    @cached_property
    def height(self) -> int:
        return sum(1 for _ in self.body.rows())

    def counts_edges(self) -> bool:
        vertices, edges = (*self.counts, -1)[:2]
        may_count = len(self.counts) < 4 and edges >= len(self.rows)
        return may_count and self.sample_fits(vertices) and self.has_rows(edges)

    def counts_entries(self) -> bool:
        if len(self.counts) != 3 or not self.widths <= {2, 3}:
            return False
        *sizes, entries = self.counts
        sides = [whole_numbers(row[at] for row in self.rows) for at in (0, 1)]
        fit = (
            side and min(side) > 0 and max(side) <= n for side, n in zip(sides, sizes, strict=True)
        )
        return all(fit) and self.has_rows(entries)

    def counts_a_matrix(self) -> bool:
        height, width = self.counts[0], self.counts[-1]
        if len(self.counts) > 2 or width < 3 or self.widths != {width}:
            return False
        cells = {cell for row in self.rows for cell in row}
        has_zeros = all(any(map(is_empty, row)) for row in self.rows)
        return (
            all(map(is_number, cells))
            and (width > 3 or has_zeros or all(map(is_bit, cells)))
            and self.has_rows(height)
        )


def _edge_evidence(it: Counted) -> Evidence:
    vertices, *rest = it.counts
    if not it.widths <= {2, 3} and not it.counts_edges():
        return NO_EVIDENCE
    if not rest:
        if len(it.widths) > 1 or not (it.sample_fits(vertices) or it.has_rows(vertices)):
            return NO_EVIDENCE
        return plain.COUNTED if it.widths == {2} else Evidence(LIKELY, _COUNTS)
    edges, *flags = rest
    # As an edge, such a first line would join the last vertex to one that is named nowhere else.
    is_odd_edge = not flags and vertices < edges <= vertices**2 and len(it.rows) > 2
    if not it.counts_edges():
        if not (is_odd_edge and it.sample_fits(vertices)):
            return NO_EVIDENCE
        return Evidence(POSSIBLE if it.could_be_a_row else LIKELY, _COUNTS)
    if not it.could_be_a_row or (is_odd_edge and edges > 4):
        return Evidence(LIKELY, _COUNTS) if any(flags) else plain.COUNTED
    is_likely = not any(flags) and (edges > 3 or vertices == edges == 3)
    return Evidence(LIKELY if is_likely else POSSIBLE, _COUNTS)


def _entry_evidence(it: Counted) -> Evidence:
    height, width, entries = it.counts
    if not it.could_be_a_row or (height == width and entries > 2):
        return plain.COUNTED
    is_likely = entries > 4 and height <= 2 * entries
    return Evidence(LIKELY if is_likely else POSSIBLE, "its first line counts its entries")


def claims(table: Table) -> Iterator[Claim]:
    format = table.options.reading
    counted = Counted(table) if whole_numbers(table.grid[0]) else None
    if counted is None or not counted.counts:
        if format:
            wanted = "a banner or the size" if format == "mtx" else "the count of vertices"
            raise Unreadable(f"expected {wanted}", table.line)
    elif format == "mtx":
        yield Claim(_ENTRIES, plain.TOLD, partial(_entries, counted))
    elif format:
        yield Claim(_EDGES, plain.TOLD, partial(_edges, counted))
    elif not counted.rows:
        return
    elif counted.counts_a_matrix():
        yield _matrix_claim(counted)
    elif counted.counts_entries():
        yield Claim(_ENTRIES, _entry_evidence(counted), partial(_entries, counted))
    else:
        evidence = _edge_evidence(counted)
        if evidence.strength == POSSIBLE and not counted.counts_edges():
            yield Claim(_MISCOUNTED, evidence, partial(_edges, counted, is_checked=False))
        else:
            yield Claim(_EDGES, evidence, partial(_edges, counted))


def _matrix_claim(counted: Counted) -> Claim:
    table = replace(counted.body, left_out=[])
    bare = replace(table, options=replace(table.options, format="biadjacency-unlabelled"))
    # One count for both sides means that they are the same vertices, and two different ones do not.
    options = table.options
    if not options.two_mode and (len(counted.counts) == 1 or len(set(counted.counts)) == 2):
        options = replace(options, format="biadjacency" if counted.counts[1:] else "adjacency")
    return claim_for(read_matrix(Frame(bare)), plain.COUNTED, options, table.line)


def _check_rows(rows: int, declared: int, line: int) -> list[Diagnostic]:
    if rows < declared:
        raise Unreadable(f"the file ends after {rows:,} of the {declared:,} declared edges", line)
    return [miscounted(declared, rows)] if rows > declared else []


def _edges(counted: Counted, is_checked: bool = True) -> Reading:
    """Numbered vertices that are on no edge are added, up to the declared count."""
    table, vertices = counted.body, counted.counts[0]
    limits.check_size(vertices, line=counted.table.line)
    pairs = table.pairs((0, 1), False) if counted.rows else collect([], (0, 1))
    if table.options.arcs and counted.rows:
        pairs = pairs._replace(weights=Edges(table, False, (0, 1)).weights())
    limits.Expansion(0).spend_on_vertices(vertices, len(pairs.ends), counted.table.line)
    numbers, named = whole_numbers(pairs.labels), len(pairs.labels)
    is_edge_count = len(counted.counts) == 1 and not counted.sample_fits(vertices)
    if numbers is not None and not is_edge_count and not table.options.two_mode:
        first = 0 if 0 in numbers else 1
        if max(numbers, default=0) < vertices + first and len(set(numbers)) == len(numbers):
            absent = set(range(first, first + vertices)).difference(numbers)
            pairs = pairs._replace(labels=[*pairs.labels, *map(str, sorted(absent))])
    warnings = []
    if is_checked and counted.counts[1:]:
        warnings = _check_rows(len(pairs.ends) // 2, counted.counts[1], counted.table.line)
    if table.options.two_mode:
        pairs = pairs.apart(LEFT_AND_RIGHT)
    elif len(pairs.labels) != vertices and not is_edge_count:
        template = "{declared:,} vertices are declared, but the edges name {listed:,}"
        listed = len(pairs.labels)
        warnings.append(Diagnostic("count-mismatch", template, declared=vertices, listed=listed))
    graph = pairs.graph(warnings, table.options.directed)
    reading = Reading(graph, "edgelist-counted", left_out=table.left_out)
    if len(counted.counts) == 1 and named < graph.vertices and not table.options.reading:
        reading.doubts.append(Doubt("its first line may count its edges, and not its vertices"))
    return reading


def _entries(counted: Counted) -> Reading:
    table = counted.body
    if len(counted.counts) != 3:
        raise Unreadable(
            "expected a banner, or the size `ROWS COLUMNS ENTRIES`", counted.table.line
        )
    height, width, entries = counted.counts
    is_two_mode = height != width or table.options.two_mode
    limits.check_size(height + width * is_two_mode, entries, counted.table.line)
    ends, weights = array("i"), EdgeWeights.of(table.options, CELLS)
    for line, cells in table.rows():
        if len(cells) < 2:
            raise Unreadable("an entry needs a row and a column", line)
        row, column = vertex_in(cells[0], height, line), vertex_in(cells[1], width, line)
        if not any(is_number(value) and is_empty(value) for value in cells[2:3]):
            ends.extend((row, column))
            if weights:
                weights.add(cells[2] if len(cells) > 2 else None, line)
    directed = table.options.directed
    warnings = _check_rows(counted.height, entries, counted.table.line)
    if is_two_mode:
        labels = NumberedSides(ROW_AND_COLUMN, (height, width), 1)
        graph = square.two_sided_graph(
            rows_then_columns(ends, height), labels, warnings, directed, weights
        )
        return Reading(graph, "mtx", left_out=table.left_out)
    graph = square.listed_graph(
        ends, range(1, height + 1), warnings, directed, edge_weights=weights
    )
    reading = Reading(graph, "mtx", left_out=table.left_out)
    if square.has_diagonal(ends) and not directed:
        reading.warn([square.DIAGONAL])
    return reading
