"""METIS and PACE 2022: `VERTICES EDGES [FORMAT [WEIGHTS]]`, then a line for each vertex.

A line lists its vertex's neighbours, so an empty line is a vertex too. Vertices are numbered from
1, or by some programs from 0. FORMAT has three digits: for a size, for weights before the
neighbours, and for a weight after each neighbour. METIS counts each edge once and lists it twice.
PACE 2022 lists and counts arcs.
"""

from __future__ import annotations

import re
from array import array
from collections.abc import Iterator
from itertools import chain

from cyclecut.formats import limits
from cyclecut.formats.building import (
    DIRECTED,
    ExactWeight,
    count_in,
    miscounted,
    set_weight,
    simple_graph,
)
from cyclecut.formats.options import ReadOptions
from cyclecut.formats.parsed import Answer, Reading
from cyclecut.formats.readings import plain
from cyclecut.formats.readings.choice import Claim, objection
from cyclecut.formats.readings.evidence import LIKELY
from cyclecut.formats.record import Unreadable
from cyclecut.formats.tables.cells import whole_number
from cyclecut.formats.tables.rows import lines_in
from cyclecut.formats.tables.square import has_diagonal, once_if_symmetric
from cyclecut.formats.tables.table import Table, Text
from cyclecut.formats.weights import EdgeWeights
from cyclecut.solver.model.diagnostics import Diagnostic
from cyclecut.solver.model.directions import BOTH_WAYS

_ANSWER = Answer("METIS", "{format=metis}")
_HEADER = re.compile(r"(\d{1,30})[ \t]+(\d{1,30})(?:[ \t]+([01]{1,3})(?:[ \t]+(\d{1,4}))?)?$", re.A)
_NUMBERS = re.compile(r"(?:[0-9]{1,10}(?: |$))*+")


class Metis:
    def __init__(self, text: Text, options: ReadOptions) -> None:
        self._directed = options.directed
        self._edge_weights = EdgeWeights.of(options)
        self.line, first = text.first
        header = _HEADER.match(first)
        if header is None:
            raise Unreadable("expected the header `VERTICES EDGES [FORMAT [WEIGHTS]]`", self.line)
        self.vertices, self.edges = int(header[1]), int(header[2])
        limits.check_size(self.vertices, self.edges, self.line)
        self._has_format = header[3] is not None
        has_size, has_weights, has_values = map(int, (header[3] or "").zfill(3))
        self.weights_each = (int(header[4] or 1) or 1) * has_weights
        self._first_weight, self._step = has_size, 1 + has_values
        self._tails, self._heads = array("i"), array("i")
        self.weights: dict[int, ExactWeight] = {}
        self.rows = 0
        below = text.from_line(self.line).partition("\n")[2].removesuffix("\n")
        for number, line in enumerate(lines_in(below), self.line + 1):
            fields = line.split()
            if fields and fields[0][0] in "%#":
                continue
            if fields:
                self._add(fields, number)
            self.rows += 1
        self.first = 0 if 0 in self._heads else 1
        if max(self._heads, default=0) == self.vertices and not self.first:
            raise Unreadable(f"both 0 and {self.vertices:,} are named as vertices", self.line)
        self.arcs = self._tails + self._heads
        self.arcs[::2] = self._tails
        self.arcs[1::2] = array("i", map(self.first.__rsub__, self._heads))
        self.ends = once_if_symmetric(self.arcs)
        self.is_undirected = 2 * len(self.ends) == len(self.arcs)

    def _add(self, fields: list[str], line: int) -> None:
        vertex, start = self.rows, self._first_weight + self.weights_each
        if vertex >= self.vertices:
            raise Unreadable(f"there are more lines than the {self.vertices:,} vertices", line)
        if len(fields) < start or (len(fields) - start) % self._step:
            raise Unreadable("this line lacks a weight that the header announces", line)
        if self.weights_each:
            weight = count_in(fields[self._first_weight], "a weight", line)
            set_weight(self.weights, vertex, weight, vertex + 1, line)
        neighbours = fields[start :: self._step]
        if not _NUMBERS.fullmatch(" ".join(neighbours)):
            raise Unreadable("a neighbour must be a vertex's number", line)
        numbers = list(map(int, neighbours))
        if (largest := max(numbers, default=0)) > self.vertices:
            raise Unreadable(f"vertex {largest} is outside the header's {self.vertices:,}", line)
        self._tails += array("i", [vertex]) * len(numbers)
        self._heads.extend(numbers)
        if self._edge_weights and self._step > 1:
            self._edge_weights.extend(fields[start + 1 :: 2], line)

    def counts_edges(self) -> bool:
        return self.is_undirected and len(self.ends) == 2 * self.edges

    def counts_arcs(self) -> bool:
        return len(self.arcs) == 2 * self.edges

    def meets_its_counts(self) -> bool:
        may_have_loops = self._directed and self._has_format
        fits = self.counts_edges() or self.counts_arcs()
        return fits and (may_have_loops or not has_diagonal(self.arcs))

    def reading(self, is_weighed: bool = True) -> Reading:
        ends, warnings = self.ends, []
        two_way: array[int] | None = ends
        if self.counts_arcs() and not self.counts_edges():
            ends, two_way = self.arcs, None
            warnings.append(DIRECTED)
        elif not self.counts_edges():
            cause = miscounted(self.edges, len(self.arcs) // 2) + " neighbours"
            if not self.is_undirected:
                raise Unreadable(cause, self.line)
            warnings.append(cause)
        if self.weights_each > 1:
            template = "of each vertex's {count} weights, the first was used"
            warnings.append(Diagnostic("left-out", template, count=self.weights_each))
        weights = self._edge_weights if is_weighed else None
        if weights and two_way:  # Each end lists the edge with its weight.
            ends, two_way = self.arcs, None
            warnings.append(BOTH_WAYS)
        labels = range(self.first, self.first + self.vertices)
        graph = simple_graph(
            labels,
            ends,
            self.weights,
            warnings=warnings,
            directed=self._directed,
            two_way=two_way,
            edge_weights=weights,
        )
        return Reading(graph, "metis")


def claims(table: Table, text: Text) -> Iterator[Claim]:
    options = table.options
    if table.options.reading:
        yield Claim(_ANSWER, plain.TOLD, lambda: Metis(text, options).reading())
    elif text.starts_with(_HEADER) and text.extension == "metis":
        yield Claim(_ANSWER, plain.NAMED, lambda: Metis(text, options).reading())
    elif text.starts_with(_HEADER) and _could_fit(table, text):
        try:
            metis = Metis(text, options)
            reading = metis.reading(is_weighed=False)  # A faulty weight leaves it METIS.
        except Unreadable as refusal:
            if _is_ragged(table):
                yield objection(LIKELY, Unreadable("as METIS, " + refusal.cause, refusal.line))
            return
        # An editor may have dropped the empty lines at the end. An edge list has none to lose.
        is_whole = metis.rows >= metis.vertices or len(set(map(len, table.grid[1:]))) > 1
        if _is_ragged(table) or (is_whole and metis.meets_its_counts()):
            yield Claim(_ANSWER, plain.COUNTED, metis.reading if options.arcs else lambda: reading)


def _could_fit(table: Table, text: Text) -> bool:
    """Whether the sample stays within the counts. This spares a pass over most edge lists."""
    header = text.first[1].split()
    vertices, is_weighted = int(header[0]), "1" in "".join(header[2:3])
    rows = table.grid[1:]
    if is_weighted:
        return abs(text.content.count("\n") - table.line - vertices) < 100
    numbers = map(whole_number, chain.from_iterable(rows))
    return all(number is not None and number <= vertices for number in numbers)


def _is_ragged(table: Table) -> bool:
    """Whether it is too uneven for an edge list, and repeats first cells unlike other lists."""
    rows = table.grid[1:]
    return len(set(map(len, rows))) > 2 and len({row[0] for row in rows}) < len(rows)
