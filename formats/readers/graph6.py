"""nauty's graph6, sparse6 and digraph6: one graph a line, in any mix."""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from cyclecut.formats import kernels, limits, parsed
from cyclecut.formats.building import DIRECTED, simple_graph
from cyclecut.formats.containers.streams import Blocks, numbered
from cyclecut.formats.record import Excerpt, Lines, Unreadable
from cyclecut.formats.weights import EdgeWeights
from cyclecut.solver.model.graph import Graph

KIND = "graph6"
HEADER = re.compile(rb"(?:\xef\xbb\xbf)?(?:>>(?:graph6|sparse6|digraph6)<<)?")

_BIAS = 63
_LONG_SIZE = 126
LONGEST_KEPT = 400  # A result repeats a line of up to this length, which holds 69 vertices.
_SPARSE, _DIRECTED, _INCREMENTAL = b":&;"
# These start nauty's progress lines, which `2>&1` mixes in, and comments.
_REMARKS = (b">A ", b">Z ", b"# ")
_FOREIGN_BYTE = re.compile(rb"[^?-~]")
# The first group is up to 4,096 lines that need no trimming, of which none is a large graph.
_RUN_OR_LINE = re.compile(rb"((?:[:&?-~][?-~]{0,4095}+\n){2,4096}+)|\s++|[^\n]++")


def cut(blocks: Blocks) -> Iterator[Excerpt]:
    for number, block in numbered(blocks):
        for match in _RUN_OR_LINE.finditer(block):
            text = match[0]
            if match[1]:
                yield Lines(number, KIND, text[:-1])
            elif (line := HEADER.sub(b"", text.strip(), count=1)) and not line.startswith(_REMARKS):
                yield number, KIND, line
            number += text.count(b"\n")


def with_repeats_added(excerpts: Iterator[Excerpt]) -> Iterator[Excerpt]:
    """For an arc set, a sparse6 multigraph becomes a finished graph. Other lines stay text."""
    for excerpt in excerpts:
        first, _, data = excerpt
        lines = data.split(b"\n") if _SPARSE in data else []
        if not any(map(_has_repeats, lines)):
            yield excerpt
            continue
        for number, line in enumerate(lines, first):
            is_multigraph = _has_repeats(line)
            yield (
                parsed.excerpt(number, partial(_added, line))
                if is_multigraph
                else (number, KIND, line)
            )


def _has_repeats(line: bytes) -> bool:
    with suppress(Unreadable):
        return line[0] == _SPARSE and bool(_parse_sparse(line, False).warnings)
    return False


def _added(line: bytes) -> parsed.Reading:
    return parsed.Reading(_parse_sparse(line, True, EdgeWeights(None)), "sparse6")


def is_well_formed(line: bytes) -> bool:
    """Whether the line has the characters and the length of a graph."""
    with suppress(Unreadable):
        if line[0] == _SPARSE:
            return bool(_body(line, 1))
        _matrix(line, directed=line[0] == _DIRECTED)
        return True
    return False


def parse(line: bytes, directed: bool = False) -> Graph:
    graph = _parse(line, directed)
    if len(line) <= LONGEST_KEPT:
        graph.graph6 = line.decode()
    return graph


def _parse(line: bytes, directed: bool) -> Graph:
    mark = line[0] if line else None
    if mark == _SPARSE:
        return _parse_sparse(line, directed)
    if mark == _DIRECTED:
        return _parse_directed(line, directed)
    if mark == _INCREMENTAL:
        raise Unreadable("incremental sparse6 is not read; convert it with nauty's `copyg -s`")
    vertices, start, ones = _matrix(line, directed=False)
    ends = kernels.triangle_edges(line, start, ones)
    if ones and ends[-1] >= vertices:
        raise Unreadable("the bits that pad this graph6 line are not zero")
    if directed:
        return simple_graph(vertices, ends, directed=True, two_way=ends)
    return Graph(vertices, ends)


def _body(line: bytes, start: int) -> tuple[int, int, int]:
    """The count of vertices, where the bits after it start, and how many of them are set."""
    ones = kernels.count_set_bits(line, start)
    if ones < 0 and (foreign := _FOREIGN_BYTE.search(line, start)):
        raise Unreadable(
            f"byte {foreign[0][0]} in column {foreign.end()} is outside graph6's range of 63 to 126"
        )
    if start < len(line) and line[start] != _LONG_SIZE:
        vertices, end = line[start] - _BIAS, start + 1
        return vertices, end, ones - vertices.bit_count()
    marks, digits = (2, 6) if line[start + 1 : start + 2] == b"~" else (1, 3)
    end = start + marks + digits
    if len(line) < end:
        raise Unreadable("the line ends inside its count of vertices")
    vertices = 0
    for byte in line[start + marks : end]:
        vertices = vertices << 6 | byte - _BIAS
    limits.check_size(vertices)
    return vertices, end, ones - 6 * marks - vertices.bit_count()


def _matrix(line: bytes, directed: bool) -> tuple[int, int, int]:
    vertices, start, ones = _body(line, int(directed))
    bits = vertices * vertices if directed else vertices * (vertices - 1) // 2
    if len(line) != (length := start + (bits + 5) // 6):
        raise Unreadable(
            f"wrong length: graph6 needs {length:,} bytes for {vertices:,} vertices, "
            f"and the line has {len(line):,}"
        )
    limits.check_size(vertices, ones)
    return vertices, start, ones


def _parse_sparse(line: bytes, directed: bool, edge_weights: EdgeWeights | None = None) -> Graph:
    vertices, start, _ = _body(line, 1)
    width = max(vertices - 1, 0).bit_length()
    if vertices == 1 and line[start:] == b"N":
        # NetworkX gives a lone loop one bit, and nauty none.
        width = 1
    room = min(6 * (len(line) - start) // (width + 1), limits.MAX_EDGES + 1)
    ends, unread = kernels.sparse_edges(line, start, vertices, width, room)
    limits.check_size(vertices, len(ends) // 2)
    if unread:
        raise Unreadable(f"wrong length: this sparse6 line goes on past its {vertices} vertices")
    return simple_graph(vertices, ends, directed=directed, two_way=ends, edge_weights=edge_weights)


def _parse_directed(line: bytes, directed: bool) -> Graph:
    vertices, start, ones = _matrix(line, directed=True)
    ends = kernels.square_arcs(line, start, vertices, ones)
    if ends and ends[-2] >= vertices:
        raise Unreadable("the bits that pad this digraph6 line are not zero")
    return simple_graph(vertices, ends, warnings=[DIRECTED], directed=directed)
