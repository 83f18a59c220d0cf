"""DIMACS and PACE `.gr`: a `p` line, then edges between vertices numbered from 1."""

import re
from array import array
from collections.abc import Iterator

from cyclecut.formats import limits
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
from cyclecut.formats.containers.streams import Blocks, ending_with, whole
from cyclecut.formats.options import ReadOptions
from cyclecut.formats.record import Excerpt, Unreadable, shown
from cyclecut.formats.weights import EdgeWeights
from cyclecut.solver.model.diagnostics import Diagnostic
from cyclecut.solver.model.graph import Graph

KIND = "dimacs"

_PROBLEM_LINE = re.compile(rb"(?m)^[ \t]*p[ \t]")
_HEADER = re.compile(rb"(?:\s*+[c#%].*+)*+\s*+(p[ \t].*+)")
_NO_EDGE = re.compile(rb"\n(?![\dea])(?=[^\S\n]*+(?:[\nc#%n]|\Z))")
_NO_GRAPHS = {"cnf", "wcnf", "sat", "htd", "hs"}
_FLOW_PROBLEMS = {"max", "min", "asn"}  # Their `n` lines are not weights.
# In these, a line with no mark is an undirected edge too.
_UNDIRECTED_PROBLEMS = {"edge", "col", "tw", "td", "tdp", "tww", "cep", "ds", "vc", "ocr"}
_FIRST_NUMBER = Diagnostic(
    "left-out", "of the numbers after an arc, the first was read as its weight"
)


def cut(blocks: Blocks) -> Iterator[Excerpt]:
    """Each `p` line after the first starts another graph."""
    lines = ending_with(blocks, b"\n")
    rest: bytes | None = b""

    def one_graph(block: bytes) -> Blocks:
        nonlocal rest
        rest, seen = None, False
        while True:
            for match in _PROBLEM_LINE.finditer(block) if b"p" in block else ():
                if seen:
                    rest = block[match.start() :]
                    yield block[: match.start()]
                    return
                seen = True
            yield block
            if not (block := next(lines, b"")):
                return

    line = 1
    while rest is not None:
        text = whole(one_graph(rest), line)
        yield line, KIND, text
        line += text.count(b"\n")


def review(data: bytes, options: ReadOptions) -> tuple[bytes, list[Diagnostic]]:
    """Refuses a text that lacks edges. To count them is far quicker than to parse them."""
    if (header := _HEADER.match(data)) is None:
        return data, []
    line = 1 + data.count(b"\n", 0, header.start(1))
    *_, declared = _header(header[1].decode(errors="replace").split(), line)
    listed = data.count(b"\n", header.end()) - len(_NO_EDGE.findall(data, header.end()))
    # Some files count an edge once from each end. `parse` warns of that, unless it counts arcs.
    if listed < declared and (declared != 2 * listed or b"\na" in data):
        raise ends_early(declared, listed, line)
    return data, [miscounted(declared, listed)] * (listed < declared and options.directed)


def parse(text: str, directed: bool, edge_weights: EdgeWeights | None = None) -> Graph:
    rows = (
        (number, fields)
        for number, line in enumerate(text.split("\n"), 1)
        if (fields := line.split()) and fields[0][0] not in "c#%"
    )
    header_line, header = next(rows, (1, []))
    problem, vertices, declared_edges = _header(header, header_line)
    ends, two_way = array("i"), array("i")
    weights: dict[int, ExactWeight] = {}
    has_arcs = False
    for number, fields in rows:
        mark = fields.pop(0) if fields[0].isalpha() else ""
        if mark == "n" and problem in _FLOW_PROBLEMS:
            continue
        if mark not in ("", "e", "a", "n") or len(fields) < 2:
            raise Unreadable("expected `e U V`, `U V` or `n VERTEX WEIGHT`", number)
        vertex = vertex_in(fields[0], vertices, number)
        if mark == "n":
            set_weight(weights, vertex, fields[1], vertex + 1, number)
        else:
            ends.extend((vertex, vertex_in(fields[1], vertices, number)))
            has_arcs |= mark == "a"
            is_edge = mark == "e" or (not mark and problem in _UNDIRECTED_PROBLEMS)
            if directed and is_edge:
                two_way += ends[-2:]
            if edge_weights:
                _weigh(edge_weights, fields[2:], number, is_edge)
    warnings = [DIRECTED] if has_arcs else []
    graph = simple_graph(
        range(1, vertices + 1),
        ends,
        weights,
        warnings=warnings,
        directed=directed,
        two_way=two_way,
        edge_weights=edge_weights,
    )
    if declared_edges not in (len(ends) // 2, graph.edges):
        graph.warnings += (miscounted(declared_edges, len(ends) // 2),)
    return graph


def _weigh(weights: EdgeWeights, numbers: list[str], line: int, is_edge: bool) -> None:
    weights.may_list_both_ends = True
    weights.add(numbers[0] if numbers else None, line, is_edge)
    if len(numbers) > 1 and not (weights.warnings or weights.is_ignored):
        weights.warnings.append(_FIRST_NUMBER)


def _header(fields: list[str], line: int) -> tuple[str, int, int]:
    if len(fields) < 4 or fields[0] != "p":
        raise Unreadable("expected the header `p edge VERTICES EDGES`", line)
    problem = fields[1].lower()
    if problem in _NO_GRAPHS:
        raise Unreadable(f"a DIMACS {shown(problem)} problem is not a graph", line)
    counts = [count_in(field, "a count in the header", line) for field in fields[2:5]]
    if problem == "ocr" and len(counts) == 3:  # PACE 2024 counts its two sides apart.
        counts = [counts[0] + counts[1], counts[2]]
    limits.check_size(counts[0], counts[1], line)
    return problem, counts[0], counts[1]
