"""The formats by name: how each is cut into records, and how each kind of record is parsed."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

from cyclecut.solver.model.diagnostics import Diagnostic
from cyclecut.solver.model.directions import with_directions_ignored
from cyclecut.solver.model.graph import Graph
from cyclecut.solver.model.record import Record, Run

from . import parsed
from .containers.encoding import decode, normalised
from .containers.streams import Blocks, peek, whole
from .content import same_content
from .detection import PRINTED, SAMPLE_BYTES, TABLE, detect, extension_of
from .options import ReadOptions
from .parsed import Account, Reading
from .readers import (
    dimacs,
    dot,
    gdf,
    gml,
    graph6,
    gspan,
    hypergraph,
    konect,
    leda,
    matrix_market,
    pajek,
    ucinet,
)
from .readers.boolean import aeon, bnet, booleannet
from .readers.json import documents as json_documents
from .readers.json import node_link
from .readers.xml import gexf, graphml, sbml, xgmml
from .readings import sources
from .record import DIRECTED_KIND, NO_LINE, REFUSALS, Excerpt, InvalidGraph, Unreadable, cause_in
from .weights import EdgeWeights, refuse_chosen_weights

# The edges of these have no weights, and what they name twice is no repeated arc.
_UNWEIGHTED = ("aeon", "bnet", "booleannet", "hg", "sbml")
# These cut a stream into the texts of its graphs.
_STREAM_CUTTERS: dict[str, Callable[[Blocks], Iterator[Excerpt]]] = {
    "graph6": graph6.cut,
    "sparse6": graph6.cut,
}
# The readers below may make finished graphs, so they take the options. These read a stream.
_STREAM_READERS: dict[str, Callable[[Blocks, ReadOptions], Iterator[Excerpt]]] = {
    "graphml": graphml.GraphmlReader.cut,
    "gexf": gexf.GexfReader.cut,
    "xgmml": xgmml.XgmmlReader.cut,
    "sbml": sbml.SbmlReader.cut,
    "gspan": gspan.cut,
    "gml": gml.cut,
    "json": json_documents.cut,
    "jsonl": json_documents.cut_lines,
}
# These need the whole text. A cutter finds several graphs in it, and a reader one.
_TEXT_CUTTERS: dict[str, Callable[[str, ReadOptions], Iterator[Excerpt]]] = {
    "dot": dot.cut,
    "dl": ucinet.cut,
    "pajek": pajek.cut,
}
_TEXT_READERS: dict[str, Callable[[str, ReadOptions], Reading]] = {
    "aeon": aeon.read,
    "bnet": bnet.read,
    "booleannet": booleannet.read,
    "gdf": gdf.read,
    "leda": leda.read,
    PRINTED: json_documents.read_printed,
}

# Records of these kinds hold text, which is parsed again whenever their graph is wanted. So what
# these parsers make of a text can never change. A new reader stores `parsed.KIND` instead.
# Those that `_reviewed` calls for an arc set also take its `edge_weights`.
_TEXT_PARSERS: dict[str, Callable[..., Graph]] = {
    node_link.KIND: node_link.parse,
    gml.KIND: gml.parse,
    dimacs.KIND: dimacs.parse,
    "hg": hypergraph.parse,
    "konect": konect.parse,
    "mtx": matrix_market.parse,
    "mtx-adjacency": partial(matrix_market.parse, reading="adjacency"),
    "mtx-biadjacency": partial(matrix_market.parse, reading="biadjacency"),
}
# Later rules for those kinds are applied when the file is cut. Each of these refuses the text, or
# returns the text to parse and warnings. If that makes a difference, a finished graph is stored.
_REVIEWS: dict[str, Callable[[bytes, ReadOptions], tuple[bytes, list[Diagnostic]]]] = {
    dimacs.KIND: dimacs.review,
    "hg": hypergraph.review,
    "konect": konect.review,
    **dict.fromkeys(("mtx", "mtx-adjacency", "mtx-biadjacency"), matrix_market.review),
}
_SIZE_LINE = re.compile(rb"(?:\s*+[c#%].*+)*+\s*+(?:p\s++\S++\s++)?(\d{1,15})\s++(\d{1,15})")


def cut(blocks: Blocks, source: str, options: ReadOptions) -> Iterator[Excerpt]:
    """The graphs of a file of text."""
    head, blocks = peek(normalised(blocks), SAMPLE_BYTES)
    name = detect(head, source, options)
    if name == TABLE:
        return sources.cut_text(blocks, options, extension_of(source))
    if name in _UNWEIGHTED or name in _STREAM_CUTTERS:
        refuse_chosen_weights(options)
        if name in _UNWEIGHTED:
            options = replace(options, arcs=False, edge_weight=None)
    if name in _STREAM_CUTTERS:
        lines = _STREAM_CUTTERS[name](blocks)
        return graph6.with_repeats_added(lines) if options.arcs else lines
    if name in _STREAM_READERS:
        return _STREAM_READERS[name](blocks, options)
    if name in _REVIEWS:
        texts = dimacs.cut(blocks) if name == dimacs.KIND else [(1, name, whole(blocks))]
        return (_reviewed(*text, options) for text in texts)
    text, warnings = decode(whole(blocks))
    if name in _TEXT_CUTTERS:
        excerpts = _TEXT_CUTTERS[name](text, options)
    else:
        excerpts = iter([parsed.excerpt(1, partial(_TEXT_READERS[name], text, options))])
    return (parsed.with_warnings(excerpt, warnings) for excerpt in excerpts)


def _reviewed(line: int, kind: str, data: bytes, options: ReadOptions) -> Excerpt:
    def read() -> Reading:
        text, encoding_warnings = decode(revised)
        weighing = {"edge_weights": EdgeWeights.of(options)} if options.arcs else {}
        reading = Reading(
            _TEXT_PARSERS[kind](text, options.directed, **weighing), kind.partition("-")[0]
        )
        reading.warn([*warnings, *encoding_warnings])
        return reading

    try:
        revised, warnings = _REVIEWS[kind](data, options)
        is_finished = options.arcs or warnings or revised != data
        found = parsed.excerpt(1, read) if is_finished else (1, kind, data)
    except Unreadable as refusal:
        found = refusal.excerpt()
    return line + found[0] - 1, found[1], found[2]


def parse(record: Record) -> Graph:
    """The record's graph. Raises `InvalidGraph`."""
    source, index, line, kind, data = record
    try:
        if kind == graph6.KIND:  # Millions of tiny graphs come this way, so it is tried first.
            return graph6.parse(data)
        directed = kind.startswith(DIRECTED_KIND)
        kind = kind.removeprefix(DIRECTED_KIND)
        if kind == graph6.KIND:
            return graph6.parse(data, directed)
        if kind == parsed.KIND:
            return parsed.parse(data, directed)
        if (cause := cause_in(kind, data)) is not None:
            raise Unreadable(cause)
        text, warnings = decode(data)
        if kind in _TEXT_PARSERS:
            graph = _TEXT_PARSERS[kind](text, directed)
        else:
            graph = _parse_legacy(record.kind, text)
    except Unreadable as refusal:
        place = source
        if line != NO_LINE:
            place += f", line {line + refusal.line - 1}"
        elif kind not in REFUSALS:
            place += f", graph {index}"
        raise InvalidGraph(f"{place}: " + refusal.cause) from None
    graph.warnings += warnings
    return graph


def _parse_legacy(kind: str, text: str) -> Graph:
    parser = _legacy_parser(kind)
    if parser is None:
        raise Unreadable(f"stored by a later release as {kind!r}; upgrade cyclecut")
    graph = parser(text)
    # Its warnings keep the words of the first release, which had no option for directions.
    graph.warnings = with_directions_ignored(graph.warnings)
    return graph


def _legacy_parser(kind: str) -> Callable[[str], Graph] | None:
    from .legacy import PARSERS  # Few commands need it, and every one would load it.

    return PARSERS.get(kind)


def account_of(record: Record) -> Account:
    """How the record's file was read. This parses nothing."""
    kind, data = record.kind.removeprefix(DIRECTED_KIND), record.data
    if kind == parsed.KIND:
        return parsed.account(data)
    format = None if kind in REFUSALS else {node_link.KIND: "json", "parsed": None}.get(kind, kind)
    if kind.startswith("mtx"):
        format = "mtx"
    evidence = "an earlier release read it so" if _legacy_parser(kind) else None
    return Account(format=format, evidence=evidence, columns=None, left_out=[])


def same_input(one: Record, other: Record) -> bool:
    """Whether they came from the same input, though two releases may have stored it differently."""
    if one == other:
        return True
    if (one.source, one.index) != (other.source, other.index):
        return False
    if one.kind == other.kind == node_link.KIND:
        # The first release's client called every graph undirected.
        first, second = (
            record.data.replace(b'{"directed":true,', b'{"directed":false,', 1)
            for record in (one, other)
        )
        return first == second
    # Only a finished graph holds wording, which may differ between releases within one kind.
    if one.kind == other.kind and one.kind.removeprefix(DIRECTED_KIND) != parsed.KIND:
        return False
    graphs = []
    for record in (one, other):
        with suppress(InvalidGraph):
            graphs.append(parse(record))
    return same_content(*graphs) if len(graphs) == 2 else not graphs


def declared_vertices(kind: str, data: bytes) -> int:
    """Those of a graph that may have far more vertices than bytes, found without parsing it."""
    if kind == parsed.KIND:
        return parsed.vertices(data)
    size = _SIZE_LINE.match(data) if kind == dimacs.KIND or kind.startswith("mtx") else None
    return max(int(size[1]), int(size[2] if kind != dimacs.KIND else 0)) if size else 0


def expected_work(record: Record | Run) -> int:
    """A guess at the count of edges, from the length alone."""
    size = len(record.data)
    return 1 + (2 * size if record.kind.endswith(graph6.KIND) else size // 8)
