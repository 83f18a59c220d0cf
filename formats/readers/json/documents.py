"""Cuts JSON into graphs: one document, JSON Lines, a list of graphs, or documents in a row."""

import re
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain
from typing import Any

from cyclecut.formats import parsed
from cyclecut.formats.containers.encoding import decode
from cyclecut.formats.containers.streams import (
    BLOCK_BYTES,
    Blocks,
    bracketed,
    lines_of,
    peek,
    whole,
)
from cyclecut.formats.kernels import BracketScanner
from cyclecut.formats.options import NO_OPTIONS, ReadOptions
from cyclecut.formats.parsed import Reading
from cyclecut.formats.record import NO_LINE, Excerpt, Unreadable, as_directed, storable
from cyclecut.formats.weights import refuse_chosen_weights
from cyclecut.solver import json_codec
from cyclecut.solver.model.record import Record

from . import dependencies, dialects, graphs, node_link, printed, values
from .ordinary import is_ordinary

Document = tuple[int, bytes]  # The number is its first line.

PROOF_MARK = re.compile(rb'"format"\s*:\s*"cyclecut proof"')
_IS_A_PROOF = "this is a proof file, and no input; check it with `cyclecut verify`"
_STRING = rb'"(?:[^"\\]|\\.)*"'
_GRAPH_KEY = re.compile(rb'"(?:nodes|vertices|edges|links|adjacency|elements|graph)"\s*:\s*[\[{]')
_EDGE_KEY = re.compile(rb'"(?:source|from)"\s*:', re.IGNORECASE)
_LIST_OF_GRAPHS = re.compile(
    rb'\s*\[(?=\s*(?:\{|"|\]|null|(?:\[\s*\][\s,]*)*+(?:\[\s*[\[{]|[\]{"]|$)))'
)
_FLAT_OBJECTS = re.compile(rb"\s*\[?\s*(?:\{[^{}\[\],]*+,[^{}\[\]]*+\}[\s,]*){2}")
# These are the items of one list of records, such as Cytoscape's elements or pipdeptree's packages.
_RECORDS = re.compile(
    rb'\s*\[\s*\{\s*(?:%b\s*:\s*[^\s\[{]|(?s:.*?)"(?:data"\s*:\s*\{|package(?:_name)?"\s*:))'
    % _STRING
)
_CX = re.compile(rb'\s*\[\s*\{\s*"(?:CXVersion|numberVerification)"')
_WRAPPED_LIST = re.compile(rb'"graphs"\s*:\s*\[')
_FLAT_LIST_LINE = re.compile(rb"\s*\[[^\[\]{}\n]+\][ \t]*(?:\n|$)")
_LOOSE_VALUE = re.compile(_STRING + rb'|[^\s,"\[\]{}]+|[\[\]{}"]')
_SAMPLE_LINES = 5


def cut(blocks: Blocks, options: ReadOptions) -> Iterator[Excerpt]:
    return (_excerpt(line, text, options) for line, text in _documents_in(blocks))


def cut_lines(blocks: Blocks, options: ReadOptions) -> Iterator[Excerpt]:
    return (_excerpt(line, text, options) for line, text in _lines(blocks))


def read_printed(text: str, options: ReadOptions) -> Reading:
    value = printed.decode(text)
    is_graph = isinstance(value, dict) and not value.keys().isdisjoint(("nodes", "edges", "links"))
    reading = _read(value, options, is_graph)
    if reading.format == "json":
        reading.format = "json" if isinstance(value, dict) else "edgelist"
        reading.evidence = "it is a value as Python prints it"
    return reading


def json_records(
    decoded: Iterable[Any], source: str, options: ReadOptions = NO_OPTIONS
) -> Iterator[Record]:
    """Records for graphs that are already decoded."""
    for index, graph in enumerate(decoded):
        try:
            text = json_codec.encode(graph)
        except (ValueError, TypeError, RecursionError) as error:
            excerpt = Unreadable(f"not JSON: {error}", NO_LINE).excerpt()
        else:
            excerpt = _excerpt(NO_LINE, text, options)
        yield Record(
            storable(source), index, *(as_directed(excerpt) if options.directed else excerpt)
        )


def _excerpt(line: int, text: bytes, options: ReadOptions) -> Excerpt:
    """An ordinary graph stays text, for a worker to parse. Any other is read now."""
    if b"cyclecut proof" in text and PROOF_MARK.search(text):
        return Unreadable(_IS_A_PROOF, line).excerpt()
    as_text = line, node_link.KIND, text
    may_be_graph = options.reading != "adjlist"
    if not options.arcs and (
        text[:1] == b'"' or (may_be_graph and not options.label and is_ordinary(text))
    ):
        return as_text
    content, warnings = decode(text)
    try:
        value = node_link.decode(content)
    except Unreadable:
        return as_text  # Parsing it will say what is wrong.
    is_flat = isinstance(value, list) and b"{" not in text and text.count(b"[") == len(value) + 1
    is_ordinary_list = is_flat and not options.arcs and values.is_plain(value, options)
    if is_ordinary_list or not (isinstance(value, list | dict) or options.edge_weight):
        return as_text
    is_graph = may_be_graph and isinstance(value, dict) and _GRAPH_KEY.search(text) is not None
    _, kind, data = parsed.excerpt(line, partial(_read, value, options, is_graph))
    return parsed.with_warnings((line, kind, data), warnings)


def _read(value: Any, options: ReadOptions, is_graph: bool) -> Reading:
    """`is_graph` says that it has a key such as `edges`."""
    if not isinstance(value, list | dict):
        refuse_chosen_weights(options)
        return Reading(node_link.graph_of(value, options.directed), "json")
    if not options.reading and not options.columns:
        lone = value[0] if isinstance(value, list) and len(value) == 1 else value
        if dependencies.is_pipdeptree(value):
            return dependencies.read_pipdeptree(list(value), options)
        if isinstance(lone, dict) and dependencies.is_pydeps(lone):
            return dependencies.read_pydeps(lone, options)
        is_graph = is_graph or (isinstance(value, list) and any(map(dialects.is_element, value)))
    if is_graph or values.is_plain(value, options):
        return graphs.read(value, options)
    return values.read(value, options)


def _documents_in(blocks: Blocks) -> Iterator[Document]:
    head, blocks = peek(blocks, BLOCK_BYTES)
    first_graph = _GRAPH_KEY.search(head)
    wrapped = _WRAPPED_LIST.search(head, 0, first_graph.start() if first_graph else len(head))
    if _CX.match(head):
        raise Unreadable("Cytoscape's CX is not read; export the network as .cyjs or GraphML")
    is_one_list = head.lstrip().startswith(b"[") and not _FLAT_LIST_LINE.match(head)
    if is_one_list and not first_graph and (_lists_edges(head) or _RECORDS.match(head)):
        yield 1, whole(blocks)
    elif _lists_edges(head) or _is_one_a_line(head):
        yield from _lines(blocks)
    elif opening := wrapped or _LIST_OF_GRAPHS.match(head):
        next(blocks)
        line = 1 + head.count(b"\n", 0, opening.end())
        yield from _items(chain([head[opening.end() :]], blocks), line, wrapped is not None)
    else:
        yield from _documents(blocks)


def _lines(blocks: Blocks) -> Iterator[Document]:
    head, blocks = peek(blocks, BLOCK_BYTES)
    if _lists_edges(head):
        items = re.sub(rb"(?<=[\]}])(?=[ \t]*\n\s*[\[{])", b",", whole(blocks))
        yield 1, b"[" + items + b"]"
        return
    yield from lines_of(blocks)


def _lists_edges(head: bytes) -> bool:
    """Whether the items are the edges of one graph, as pandas writes them, and not graphs."""
    if _GRAPH_KEY.search(head):
        return False
    return bool(_EDGE_KEY.search(head) or _FLAT_LIST_LINE.match(head) or _FLAT_OBJECTS.match(head))


def _is_one_a_line(head: bytes) -> bool:
    """Damage in one line must not hide the others, so any of the first lines may show it."""
    lines = [line.rstrip() for line in head.lstrip().split(b"\n", _SAMPLE_LINES)[:_SAMPLE_LINES]]
    if len(lines) < 2 or lines[0] == b"[" or _WRAPPED_LIST.search(lines[0]):
        return False
    if lines[0].startswith(b"[{"):
        return False
    return any(
        line.startswith((b"{", b"[["))
        and line.endswith((b"}", b"]]"))
        and _is_balanced(line)
        and (number == 0 or _GRAPH_KEY.search(line) is not None)
        for number, line in enumerate(lines)
    )


def _is_balanced(line: bytes) -> bool:
    return [end for end, _ in BracketScanner(False).scan(line)] == [len(line)]


def _documents(blocks: Blocks) -> Iterator[Document]:
    for line, text in bracketed(blocks):
        if document := text.lstrip():
            yield line + text.count(b"\n", 0, len(text) - len(document)), document.rstrip()


def _items(blocks: Blocks, line: int, wrapped: bool) -> Iterator[Document]:
    """The items of a list whose opening bracket has been read."""
    texts = bracketed(blocks, line)
    for line, text in texts:
        counted = 0
        for value in _LOOSE_VALUE.finditer(text):
            line += text.count(b"\n", counted, value.start())
            counted = value.start()
            if value[0] == b"]":
                if not wrapped and any(rest.strip() for _, rest in texts):
                    raise Unreadable("there is more text after the list of graphs", line)
                return
            if value[0] in b'[{}"':
                yield line, text[value.start() :]
                if not text.endswith((b"]", b"}")):
                    return  # The text is cut short, which parsing this record will report.
                break
            yield line, value[0]
    raise Unreadable("the list of graphs is not closed: the file may be cut short", line)
