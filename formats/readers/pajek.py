"""Pajek's `.net` and `.paj`: `*Vertices`, then edges or arcs as pairs, as lists or as a matrix.

A project holds several networks, among partitions and vectors that are left out.
"""

import re
from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial

from cyclecut.formats import limits, parsed
from cyclecut.formats.building import (
    DIRECTED,
    ExactWeight,
    count_in,
    ends_early,
    miscounted,
    set_weight,
    simple_graph,
    vertex_in,
)
from cyclecut.formats.options import ReadOptions
from cyclecut.formats.parsed import Reading
from cyclecut.formats.record import Excerpt, Unreadable, shown
from cyclecut.formats.tables.cells import is_number, is_zero
from cyclecut.formats.tables.rows import Row, words_of
from cyclecut.formats.tables.square import is_symmetric, once_if_symmetric
from cyclecut.formats.weights import EdgeWeights
from cyclecut.solver.model.diagnostics import Diagnostic
from cyclecut.solver.model.graph import Graph

EDGE_SECTIONS = ("*edges", "*arcs", "*edgeslist", "*arcslist")
_OTHER_OBJECTS = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")
_RELATION = re.compile(r"^\s*\d+\s*:")  # All the relations of a network are one graph.
_NO_EDGES = Diagnostic("missing-entry", "the network has no `*Edges` or `*Arcs`: is it cut short?")


@dataclass(slots=True)
class Section:
    line: int
    kind: str
    arguments: list[str]
    lines: list[str] = field(default_factory=list)

    def count(self) -> int:
        """The number that follows its name, or 0."""
        word = "".join(self.arguments[:1])
        return int(word[:30]) if word.isdecimal() else 0

    def rows(self) -> Iterator[Row]:
        for number, line in enumerate(self.lines, self.line + 1):
            if (fields := words_of(line)) and not fields[0].startswith(("%", "#")):
                yield number, fields


class Network:
    def __init__(self, directed: bool) -> None:
        self._directed = directed
        self.edge_weights: EdgeWeights | None = None
        self.sections: list[Section] = []
        self.left_out: list[str] = []
        self._vertices: int | None = None
        self._first_side = 0  # The number of vertices in the first mode of a two-mode network.
        self._names: dict[int, str] = {}
        self._weights: dict[int, ExactWeight] = {}
        self._ends = array("i")
        self._two_way = array("i")
        self._warnings: list[Diagnostic] = []

    def read(self) -> Reading:
        name = ""
        for section in self.sections:
            if section.kind == "*network":
                name = " ".join(section.arguments)
            if section.kind == "*vertices":
                self._declare(section)
            elif self._vertices is None:
                if row := next(section.rows(), None):
                    raise Unreadable("expected `*Vertices COUNT`", row[0])
            elif section.kind == "*matrix":
                self._add_matrix(section, self._vertices)
            elif section.kind in EDGE_SECTIONS:
                self._add_edges(section, self._vertices)
            else:
                raise Unreadable(f"Pajek has no section {shown(section.kind)}", section.line)
        return Reading(self._graph(name), "pajek", left_out=self.left_out)

    def _declare(self, section: Section) -> None:
        counts = [*section.arguments, "", ""]
        self._vertices = count_in(counts[0], "the count of vertices", section.line)
        limits.check_size(self._vertices, line=section.line)
        if counts[1].isascii() and counts[1].isdecimal():
            self._first_side = int(counts[1][:30])
        for number, fields in section.rows():
            vertex = vertex_in(fields[0], self._vertices, number)
            self._names[vertex] = fields[min(1, len(fields) - 1)]
            if "weight" in fields[2:-1]:
                weight = fields[fields.index("weight", 2) + 1]
                set_weight(self._weights, vertex, weight, self._names[vertex], number)

    def _add_edges(self, section: Section, vertices: int) -> None:
        is_list, start = section.kind.endswith("list"), len(self._ends)
        for number, fields in section.rows():
            vertex = vertex_in(fields[0], vertices, number)
            if len(fields) < 2 and not is_list:
                raise Unreadable("an edge needs two vertices, and this line has one", number)
            for other in fields[1:] if is_list else fields[1:2]:
                self._ends.extend((vertex, vertex_in(other, vertices, number)))
                if self.edge_weights:
                    given = None if is_list else _attributes(fields[2:])
                    self.edge_weights.add(given, number, section.kind.startswith("*edges"))
            if section.kind.startswith("*arcs") and not self._warnings:
                self._warnings.append(DIRECTED)
        if self._directed and section.kind.startswith("*edges"):
            self._two_way += self._ends[start:]

    def _add_matrix(self, section: Section, vertices: int) -> None:
        values = [(number, value) for number, fields in section.rows() for value in fields]
        height, offset = vertices, 0
        if len(values) != vertices * vertices and 0 < self._first_side < vertices:
            height = offset = self._first_side
        width = vertices - offset
        if len(values) != height * width:
            cause = f"the matrix needs {height:,} × {width:,} values, and has {len(values):,}"
            raise Unreadable(cause, section.line)
        arcs = array("i")
        for at, (number, value) in enumerate(values):
            if value != "0" and not is_number(value):
                raise Unreadable(f"{shown(value)} is not a number", number)
            if value != "0" and not is_zero(value):
                arcs.extend((at // width, offset + at % width))
                if self.edge_weights:
                    self.edge_weights.add({"weight": value}, number)
        if not offset and not is_symmetric(arcs):
            self._warnings.append(DIRECTED)
        self._ends += arcs if self._directed else once_if_symmetric(arcs)

    def _graph(self, name: str) -> Graph:
        vertices, names, warnings = self._vertices, self._names, self._warnings
        if vertices is None:
            raise Unreadable("expected `*Vertices COUNT`")
        named = len(set(names.values())) == vertices
        if names and not named:
            message = "the labels are incomplete or repeated, so vertices go by their numbers"
            warnings.append(Diagnostic("ids-as-labels", message))
        labels = [names[v] for v in range(vertices)] if named else range(1, vertices + 1)
        return simple_graph(
            labels,
            self._ends,
            self._weights,
            name,
            warnings,
            directed=self._directed,
            two_way=self._two_way,
            edge_weights=self.edge_weights,
        )


def _attributes(words: list[str]) -> dict[str, str]:
    """The ends may be followed by a weight, and then by names with their values."""
    if words and (len(words) % 2 or is_number(words[0])):
        words = ["weight", *words]
    return dict(zip(words[::2], words[1::2], strict=False))


def networks(text: str, directed: bool = False) -> Iterator[Network]:
    network = Network(directed)
    has_vertices, previous = False, ""
    for section in _sections(text):
        # Such an object lists its values under a `*Vertices` of its own.
        has_values = section.kind == "*vertices" and previous in _OTHER_OBJECTS
        previous = section.kind
        if section.kind in _OTHER_OBJECTS:
            network.left_out.append(f"the {section.kind[1:]} on line {section.line}")
        elif not has_values:
            if has_vertices and section.kind in ("*network", "*vertices"):
                yield network
                network, has_vertices = Network(directed), False
            has_vertices |= section.kind == "*vertices"
            network.sections.append(section)
    yield network


def _sections(text: str) -> Iterator[Section]:
    section = Section(0, "", [])
    for number, line in enumerate(text.split("\n"), 1):
        if "*" in line and (fields := words_of(line))[0].startswith("*"):
            yield section
            section = Section(number, fields[0].lower(), fields[1:])
        else:
            section.lines.append(line)
    yield section


def cut(text: str, options: ReadOptions) -> Iterator[Excerpt]:
    expansion = limits.Expansion(len(text))
    for at, network in enumerate(networks(text, options.directed)):
        line = max(1, network.sections[0].line)
        if at:  # One network may declare as many vertices as a graph can have.
            declared = sum(s.count() for s in network.sections if s.kind == "*vertices")
            expansion.spend(declared * (declared <= limits.MAX_VERTICES), line=line)
        network.edge_weights = EdgeWeights.of(options, default=1)
        yield parsed.excerpt(line, partial(_read, network))


def _read(network: Network) -> Reading:
    """`Network.read` also opens what the first release stored, so later rules are applied here."""
    warnings = []
    with_edges = [s for s in network.sections if s.kind in ("*matrix", *EDGE_SECTIONS)]
    for section in with_edges:
        section.lines = [_RELATION.sub("", line) if ":" in line else line for line in section.lines]
        if section.kind in ("*edges", "*arcs") and (declared := section.count()):
            listed = sum(1 for _ in section.rows())
            if listed < declared:
                raise ends_early(declared, listed, section.line)
            warnings += [miscounted(declared, listed)] * (listed > declared)
    reading = network.read()
    if not with_edges:
        listed = sum(1 for s in network.sections if s.kind == "*vertices" for _ in s.rows())
        if 0 < listed < reading.graph.vertices:
            cause = f"the network ends after {listed:,} of its {reading.graph.vertices:,} vertices"
            raise Unreadable(cause, network.sections[-1].line + listed)
        warnings.append(_NO_EDGES)
    reading.warn(warnings)
    return reading
