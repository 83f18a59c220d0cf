"""The formats by name: how each is cut into records, and how each kind of record is parsed."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

from cyclecut.solver.graph import Graph

from . import parsed
from .containers.encoding import decode, normalised
from .containers.streams import Blocks, peek, whole
from .detection import SAMPLE_BYTES, detect
from .readers import adjacency_list, dimacs, gml, graph6, hypergraph, konect, matrix_market, pajek
from .readers.json import documents as json_documents
from .readers.json import node_link
from .readers.xml import gexf, graphml
from .record import INVALID, NO_LINE, Excerpt, InvalidGraph, Unreadable
from .tables import text as tables

RecordFields = tuple[str, int, int, str, bytes]

# Files of these formats may hold many graphs. Any other file is one record of its format's kind.
_CUTTERS: dict[str, Callable[[Blocks], Iterator[Excerpt]]] = {
    "graph6": graph6.cut,
    "sparse6": graph6.cut,
    "json": json_documents.cut,
    "jsonl": json_documents.cut_lines,
    "graphml": graphml.cut,
    "gexf": gexf.cut,
    "gml": gml.cut,
    "dimacs": dimacs.cut,
    **{name: partial(tables.cut, format=name) for name in tables.FORMATS},
}

_TEXT_PARSERS: dict[str, Callable[[str], Graph]] = {
    node_link.KIND: node_link.parse,
    gml.KIND: gml.parse,
    dimacs.KIND: dimacs.parse,
    "adjlist": adjacency_list.parse,
    "multiline-adjlist": adjacency_list.parse_multiline,
    "hg": hypergraph.parse,
    "konect": konect.parse,
    "pajek": pajek.parse,
    "mtx": matrix_market.parse,
    "mtx-adjacency": partial(matrix_market.parse, reading="adjacency"),
    "mtx-biadjacency": partial(matrix_market.parse, reading="biadjacency"),
    **{name: partial(tables.parse, format=name) for name in tables.FORMATS},
}

FORMATS: tuple[str, ...] = tuple(
    sorted({*_CUTTERS, *_TEXT_PARSERS, "xlsx"} - {"mtx-adjacency", "mtx-biadjacency"})
)


def cut(blocks: Blocks, source: str, format: str | None) -> Iterator[Excerpt]:
    """The graphs of a file of text."""
    head, blocks = peek(normalised(blocks), SAMPLE_BYTES)
    name = detect(head, source, format)
    if name in _CUTTERS:
        return _CUTTERS[name](blocks)
    return iter([(1, name, whole(blocks))])


def parse(record: RecordFields) -> Graph:
    """The record's graph. Raises `InvalidGraph`."""
    source, index, line, kind, data = record
    try:
        if kind == graph6.KIND:
            return graph6.parse(data)
        if kind == parsed.KIND:
            return parsed.parse(data)
        if kind == INVALID:
            raise Unreadable(data.decode())
        if kind not in _TEXT_PARSERS:
            raise Unreadable(f"stored by a later release as {kind!r}; upgrade cyclecut")
        text, warnings = decode(data)
        graph = _TEXT_PARSERS[kind](text)
    except Unreadable as refusal:
        place = source
        if line != NO_LINE:
            place += f", line {line + refusal.line - 1}"
        elif kind != INVALID:
            place += f", graph {index}"
        raise InvalidGraph(f"{place}: {refusal.cause}") from None
    graph.warnings += warnings
    return graph


def expected_work(record: RecordFields) -> int:
    """A guess at the count of edges, from the length alone."""
    size = len(record[4])
    return 1 + (2 * size if record[3] == graph6.KIND else size // 8)
