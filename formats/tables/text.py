"""Edge lists and matrices in text, which only their content tells apart."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import dropwhile, islice

from cyclecut.formats.building import DIRECTED
from cyclecut.formats.containers.encoding import decode
from cyclecut.formats.containers.streams import BLOCK_BYTES, Blocks, ending_with, peek, whole
from cyclecut.formats.record import Excerpt, Unreadable
from cyclecut.solver.graph import Graph

from . import collection, edge_list, matrix
from .layout import SAMPLE_ROWS, Layout, find_layout
from .rows import SPACES, Dialect, Row

ANY = "table"
FORMATS = (
    ANY,
    "csv",
    "tsv",
    "edgelist",
    "edgelist-header",
    "edgelist-no-header",
    "adjacency",
    "adjacency-labelled",
    "adjacency-unlabelled",
    "biadjacency",
    "biadjacency-labelled",
    "biadjacency-unlabelled",
)

_SEPARATORS = {"csv": "\t;,|", "tsv": "\t"}
_ANY_SEPARATOR = "\t;,|" + SPACES
_SNAP_DIRECTED = re.compile(r"(?im)^#\s*directed graph")
_COMMENT_CHARACTERS = 1 << 12


def cut(blocks: Blocks, format: str) -> Iterator[Excerpt]:
    head, blocks = peek(blocks, BLOCK_BYTES)
    if b"graph" in head.lower():
        text, warnings = decode(head if len(head) < BLOCK_BYTES else head.rpartition(b"\n")[0])
        dialect = _dialect(text, format)
        layout = None
        with suppress(Unreadable):  # then it is no collection, and `parse` will say why
            layout = find_layout(list(islice(dialect.rows(text.split("\n")), 20)), format)
        if layout is not None and layout.graph_column is not None:
            layout.warnings += warnings
            return collection.cut(below_header(dialect.rows(_lines(blocks)), layout), layout)
    return iter([(1, format, whole(blocks))])


def _lines(blocks: Blocks) -> Iterator[str]:
    first = 1
    for block in ending_with(blocks, b"\n"):
        text = decode(block)[0]
        _refuse_nul(text, first)
        yield from text.removesuffix("\n").split("\n")
        first += text.count("\n")


def _split(text: str) -> Iterator[str]:
    """The lines, a block at a time: often only the first are wanted."""
    start = 0
    while (end := text.find("\n", start + BLOCK_BYTES)) >= 0:
        yield from text[start:end].split("\n")
        start = end + 1
    yield from text[start:].split("\n")


def _dialect(text: str, format: str) -> Dialect:
    return Dialect(text, _SEPARATORS.get(format, _ANY_SEPARATOR))


def _refuse_nul(text: str, first_line: int = 1) -> None:
    if (at := text.find("\0")) >= 0:
        raise Unreadable("binary data (byte 0) in the text", first_line + text.count("\n", 0, at))


def below_header(rows: Iterator[Row], layout: Layout) -> Iterator[Row]:
    return dropwhile(lambda row: row[0] < layout.first_line, rows)


def parse(text: str, format: str) -> Graph:
    _refuse_nul(text)
    dialect = _dialect(text, format)
    sample = list(islice(dialect.rows(_split(text)), SAMPLE_ROWS))
    layout = find_layout(sample, format, dialect.separator == SPACES)
    rows = below_header(dialect.rows(_split(text)), layout)
    if layout.is_matrix:
        graph = matrix.read(rows, layout, format)
        graph.warnings += tuple(dialect.warnings)
        return graph
    if layout.graph_column is not None:
        raise Unreadable("a table with a `graph` column must start within the file's first 64 KiB")

    found = None
    if dialect.is_plain and (first := next(below_header(iter(sample), layout), None)):
        body = text.split("\n", first[0] - 1)[-1]
        found = edge_list.read_plain(body, dialect.separator, layout)
    graph, lengths = found or edge_list.read(rows, layout)
    notes = list(dialect.warnings)
    if layout.header_is_guessed or layout.doubt:
        recurs = edge_list.first_row_recurs(graph, layout)
        if recurs and layout.header_is_guessed:
            untitled = "\n" * (layout.first_line - 2) + text.split("\n", layout.first_line - 2)[-1]
            graph = parse(untitled, "edgelist-no-header")
            graph.warnings += tuple(layout.warnings)
            return graph
        if layout.doubt and not recurs:
            notes.append(layout.doubt)
    if _SNAP_DIRECTED.search(text, 0, _COMMENT_CHARACTERS):
        notes.append(DIRECTED)
    if dialect.separator != SPACES:
        notes += edge_list.doubts_about_long_rows(lengths, layout)
    elif format == ANY and layout.header is None and max(lengths) > 2:
        # Rows of one length have shown what they are in the sample.
        suspects = dialect.rows(_split(text)) if len(lengths) > 1 else iter(sample)
        notes += edge_list.doubts_about_extra_words(below_header(suspects, layout), graph)
    if format == ANY and layout.header is None:
        notes += edge_list.doubts_about_counts(sample[0], graph)
    graph.warnings += tuple(notes)
    return graph
