"""gSpan's collections: `t # ID` starts a graph, then come `v ID LABEL` and `e ID ID LABEL` lines.

A label is a kind, such as a chemical element, so vertices go by their ids.
"""

import re
from collections.abc import Iterator
from functools import partial

from cyclecut.formats import limits, parsed
from cyclecut.formats.building import GraphBuilder, count_in
from cyclecut.formats.containers.encoding import decode
from cyclecut.formats.containers.streams import Blocks, lines_of
from cyclecut.formats.options import ReadOptions
from cyclecut.formats.parsed import Reading
from cyclecut.formats.record import Excerpt, Unreadable
from cyclecut.formats.weights import EdgeWeights
from cyclecut.solver.model.diagnostics import Diagnostic

_START = re.compile(rb"(?:#\s*)?t(?:\s+#?\s*(\S+).*|\s*#?)")
_END = re.compile(rb"(?:#\s*)?t\s+#?\s*-1(?:\s.*)?")
_COUNTS = re.compile(rb"t\s+(\d{1,30})\s+(\d{1,30})")

Lines = list[tuple[int, bytes]]


def cut(blocks: Blocks, options: ReadOptions) -> Iterator[Excerpt]:
    start, heading, size = 0, b"", 0
    lines: Lines = []
    for number, line in lines_of(blocks):
        if _START.fullmatch(line):
            if lines or (start and not _END.fullmatch(heading)):
                yield parsed.excerpt(start or 1, partial(_read, heading, start, lines, options))
            start, heading, size, lines = number, line, 0, []
        elif not line.startswith((b"#", b"%")):
            size += len(line)
            limits.check_graph_bytes(size, number)
            lines.append((number, line))
    if lines:
        yield parsed.excerpt(start or 1, partial(_read, heading, start, lines, options))
    elif start and not _END.fullmatch(heading):
        raise Unreadable("the file ends before the graph that this line starts", start)


def _read(heading: bytes, start: int, lines: Lines, options: ReadOptions) -> Reading:
    builder = GraphBuilder(options.directed, options.label, EdgeWeights.of(options))
    if (title := _START.fullmatch(heading)) and (b"#" in heading or len(heading.split()) == 2):
        builder.name = decode(title[1] or b"")[0]
    for number, line in lines:
        match line.decode(errors="replace").split():
            case ["v", vertex, *rest]:
                vertex_number = builder.declare(count_in(vertex, "a vertex", number))
                if options.label and rest:
                    builder.relabelling.describe(vertex_number, {"label": rest[0]})
            case ["e" | "u" | "d" as mark, one, other, *_]:
                tail, head = (count_in(end, "a vertex", number) for end in (one, other))
                builder.add_edge(tail, head, is_arc=mark == "d")
            case ["x" | "x:" | "Support:", *_]:
                pass  # A mined pattern lists the graphs in which it was found.
            case _:
                raise Unreadable("expected `t # ID`, `v ID LABEL` or `e ID ID LABEL`", number)
    if counts := _COUNTS.fullmatch(heading):
        _check_counts(int(counts[1]), int(counts[2]), builder, start)
    builder.warn_of_undeclared()
    return Reading(builder.build(), "gspan")


def _check_counts(vertices: int, edges: int, builder: GraphBuilder, line: int) -> None:
    """`t VERTICES EDGES` gives counts and no name. Some programs write `t ID VERTICES`."""
    listed = len(builder.numbers.labels), len(builder.ends) // 2
    if listed != (vertices, edges):
        template = (
            "this graph's heading declares {vertices:,} vertices and {edges:,} edges, "
            "but the file lists {listed_vertices:,} and {listed_edges:,}"
        )
        mismatch = Diagnostic(
            "count-mismatch",
            template,
            vertices=vertices,
            edges=edges,
            listed_vertices=listed[0],
            listed_edges=listed[1],
        )
        if (listed[0] < vertices or listed[1] < edges) and edges != listed[0]:
            raise Unreadable(f"{mismatch}: it may be cut short", line)
        builder.warn(mismatch)
