"""LEDA's native format: a header, a counted section of vertices, and one of edges."""

import re
from collections.abc import Hashable, Iterator

from cyclecut.formats import limits
from cyclecut.formats.building import DIRECTED, GraphBuilder, count_in, vertex_in
from cyclecut.formats.options import ReadOptions
from cyclecut.formats.parsed import Reading
from cyclecut.formats.record import Unreadable
from cyclecut.formats.tables.table import Text
from cyclecut.formats.weights import EdgeWeights

_UNDIRECTED, _DIRECTED = "-2", "-1"
_LABEL = re.compile(r"\|\{(.*)\}\|")
_NUMERIC_TYPE = re.compile(r"\b(?:int|integer|short|long|float|double|real)$")


def read(text: str, options: ReadOptions) -> Reading:
    lines = Text(text).lines()
    number, banner = _take(lines, text)
    if banner != "LEDA.GRAPH":
        raise Unreadable("expected `LEDA.GRAPH`", number)
    _, vertex_type = _take(lines, text)
    _, edge_type = _take(lines, text)
    attribute = "weight" if _NUMERIC_TYPE.search(edge_type) else "label"
    builder = GraphBuilder(options.directed, options.label, EdgeWeights.of(options))
    number, line = _take(lines, text)
    if has_arcs := line != _UNDIRECTED:
        builder.warn(DIRECTED)
    if line in (_UNDIRECTED, _DIRECTED):  # Early versions wrote no direction.
        number, line = _take(lines, text)
    vertices = count_in(line, "the count of vertices", number)
    limits.check_size(vertices, line=number)
    names: dict[Hashable, str] = {}
    for vertex in range(1, vertices + 1):
        number, line = _take(lines, text)
        if (label := _LABEL.fullmatch(line)) is None:
            raise Unreadable("expected a vertex such as `|{label}|`", number)
        builder.declare(vertex)
        if label[1] and vertex_type != "void":
            names[vertex] = label[1]
            builder.relabelling.describe(vertex - 1, {"label": label[1]})
    number, line = _take(lines, text)
    edges = count_in(line, "the count of edges", number)
    limits.check_size(edges=edges, line=number)
    for edge in range(edges):
        previous = line
        number, line = _take(lines, text)
        if edge == edges - 1 and previous.endswith("}|") and "|{" not in line:
            raise Unreadable("the file ends inside its last edge", number)
        one, other = (vertex_in(end, vertices, number) for end in [*line.split(), ""][:2])
        builder.join(one, other, has_arcs)
        if options.arcs and edge_type != "void":
            builder.weigh_edge({attribute: "".join(_LABEL.findall(line))}, number)
    if surplus := next(lines, None):
        raise Unreadable(f"the file goes on after its {edges:,} edges", surplus[0])
    if not options.label:
        builder.rename(names)
    return Reading(builder.build(), "leda")


def _take(lines: Iterator[tuple[int, str]], text: str) -> tuple[int, str]:
    if (line := next(lines, None)) is None:
        raise Unreadable("the file ends before its counts are met", text.rstrip().count("\n") + 1)
    return line
