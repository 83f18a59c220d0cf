"""TU data sets: one file lists the edges of all graphs, and another gives each vertex's graph.

Vertices are numbered from 1 through the whole set. The other files hold labels and attributes.
"""

from __future__ import annotations

import re
from array import array
from collections.abc import Iterator
from functools import partial

from cyclecut.formats import limits, parsed
from cyclecut.formats.building import vertex_in
from cyclecut.formats.containers.streams import Blocks, lines_of
from cyclecut.formats.options import ReadOptions
from cyclecut.formats.parsed import Reading
from cyclecut.formats.record import NO_LINE, Excerpt, Unreadable, shown
from cyclecut.formats.tables.square import is_symmetric, listed_graph
from cyclecut.formats.weights import EdgeWeights
from cyclecut.solver.model.diagnostics import Diagnostic

_PAIR = re.compile(rb"\(?([0-9]{1,30})[ \t]*[, \t][ \t]*([0-9]{1,30})\)?")
_START = re.compile(rb"(?:\xef\xbb\xbf)?\s*(?:\(?\d+, ?\d+\)?[ \t]*(?:[\r\n]|$)|$)")
_AS_PUBLISHED = re.compile(rb"(?m)^(\d+), (\d+)\r?$")
_CUT_SHORT = Diagnostic(
    "missing-entry", "the file of edges seems to end before this graph does: is it cut short?"
)


def could_be_edges(head: bytes) -> bool:
    return _START.match(head) is not None


def is_surely_edges(head: bytes) -> bool:
    """A published set has a space after each comma, and lists each edge from both ends."""
    pairs = set(_AS_PUBLISHED.findall(head))
    return 2 * sum((v, u) in pairs for u, v in pairs) > len(pairs)


def cut(edges: Blocks, indicator: Blocks, options: ReadOptions) -> Iterator[Excerpt]:
    members: dict[bytes, array[int]] = {}
    arcs: list[array[int]] = []  # By vertex, the array of its graph's arcs.
    arcs_by_graph: dict[bytes, array[int]] = {}
    places = array("i")  # By vertex, its number within its graph.
    for line, graph in lines_of(indicator):
        if not graph.isdigit():
            found = shown(graph.decode(errors="replace"))
            raise Unreadable(
                f"line {line} of the graph indicator is {found}, not a number", NO_LINE
            )
        own = members.setdefault(graph, array("i"))
        places.append(len(own))
        own.append(len(places))
        arcs.append(arcs_by_graph.setdefault(graph, array("i")))
        limits.check_size(len(places), line=NO_LINE)
    for count, (line, text) in enumerate(lines_of(edges), 1):
        if (pair := _PAIR.fullmatch(text)) is None:
            raise Unreadable("expected two vertices, as in `1, 2`", line)
        one, other = (vertex_in(end.decode(), len(places), line) for end in pair.groups())
        if arcs[one] is not arcs[other]:
            raise Unreadable(
                "the graph indicator puts these two vertices in different graphs", line
            )
        arcs[one].extend((places[one], places[other]))
        limits.check_size(edges=count // 2, line=line)
    unfinished = _unfinished(list(arcs_by_graph.values()))
    for at, (graph, own) in enumerate(members.items()):
        warnings = [_CUT_SHORT] if at >= unfinished and len(own) > 1 else []
        read = partial(_read, graph.decode(), own, arcs_by_graph[graph], warnings, options)
        yield parsed.excerpt(1, read)


def _unfinished(graphs: list[array[int]]) -> int:
    """The first graph whose edges may be lost. No count says where the file of edges ends."""
    with_edges = [at for at, arcs in enumerate(graphs) if arcs]
    if not with_edges:
        return 0
    last = with_edges[-1]
    lacks_reverses = not is_symmetric(graphs[last]) and is_symmetric(graphs[with_edges[0]])
    return last if lacks_reverses else last + 1


def _read(
    name: str,
    members: array[int],
    arcs: array[int],
    warnings: list[Diagnostic],
    options: ReadOptions,
) -> Reading:
    graph = listed_graph(
        arcs, members.tolist(), warnings, options.directed, edge_weights=EdgeWeights.of(options)
    )
    graph.name = name
    return Reading(graph, "tu", left_out=["any files of labels and attributes"])
