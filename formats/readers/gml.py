"""GML: `graph [ node [ id … ] edge [ source … target … ] ]`, any number of times.

An ordinary graph is stored as text, so what `parse` makes of one never changes. Any other is read
when it is submitted, by `_read`.
"""

import html
import re
from array import array
from collections.abc import Hashable, Iterator
from functools import partial
from typing import NamedTuple

from cyclecut.formats import parsed
from cyclecut.formats.building import DIRECTED, GraphBuilder, set_weight
from cyclecut.formats.containers.encoding import decode
from cyclecut.formats.containers.streams import Blocks, bracketed
from cyclecut.formats.options import ReadOptions
from cyclecut.formats.record import Excerpt, Unreadable, shown
from cyclecut.formats.tables.column_names import named_ends
from cyclecut.formats.weights import EdgeWeights
from cyclecut.solver.model.diagnostics import Diagnostic
from cyclecut.solver.model.graph import Graph

from .edge_attributes import direction_of, join, may_tell_of_edges

KIND = "gml"

_SPACE = r"(?:\s++|#.*+)*+"
# An item is a closing bracket, or a key with an opening bracket, a string or a bare value.
_ITEM = re.compile(rf'{_SPACE}(?:\]|(\w++){_SPACE}(?:(\[)|"([^"]*+)"|([^\s\[\]"]++)))')
_NOTHING = re.compile(_SPACE)
_INTEGER = re.compile(r"[+-]?[0-9]{1,100}")
_REFERENCE = re.compile(r"&(?:#\d{1,7}|#x[0-9a-fA-F]{1,6}|\w+);")
_CONTENT = re.compile(rb"(?m)^[ \t]*[^#\s]")
_FIRST_NODE = re.compile(rb"[^\[]*+\[[^\[]*+(?<=node)")
_DIRECTED = re.compile(rb"[^\[]*+\[[^\[]*?\sdirected\s++[01]\s")
_ENDS = ("source", "target")
_LEFT_OUT = "{key!q} could hold edges, and was left out"

Fields = dict[str, str | int]
Block = tuple[int, Fields]  # The number is the block's offset in the text.


class _Parts(NamedTuple):
    attributes: Fields
    nodes: list[Block]
    edges: list[Block]
    dropped: list[tuple[str, Fields]]  # The other blocks, and the ends that an edge repeats.


def cut(blocks: Blocks, options: ReadOptions) -> Iterator[Excerpt]:
    for line, text in bracketed(blocks, gml=True):
        if content := _CONTENT.search(text):
            line, text = line + text.count(b"\n", 0, content.start()), text[content.start() :]
            if not (options.label or options.arcs) and _is_ordinary(text):
                yield line, KIND, text
            else:
                own_line, kind, data = parsed.excerpt(1, partial(_read, text, options))
                yield line + own_line - 1, kind, data


def _is_ordinary(text: bytes) -> bool:
    """A quick test that `_read` would find nothing that `parse` misses."""
    tight = text.translate(None, b" \t\n")
    # The graph and its first node are the only blocks that none of these three counts.
    later_blocks = tight.count(b"]node[") + tight.count(b"]edge[") + tight.count(b"graphics[")
    return (
        tight.count(b"[") == 2 + later_blocks
        and _FIRST_NODE.match(tight) is not None
        and tight.count(b"source") == tight.count(b"target")
        and not may_tell_of_edges(
            text.replace(b"directed", b"", 1) if _DIRECTED.match(text) else text
        )
    )


def parse(text: str, directed: bool) -> Graph:
    parts = _blocks(text)
    builder = _builder(parts, text, GraphBuilder(directed))
    if parts.attributes.get("directed") == 1:
        builder.warn(DIRECTED)
    else:
        builder.two_way = builder.ends
    builder.numbers.labels = _labels([node for _, node in parts.nodes], builder.warnings)
    return builder.build()


def _read(data: bytes, options: ReadOptions) -> parsed.Reading:
    text, warnings = decode(data)
    parts = _blocks(text)
    builder = _builder(
        parts, text, GraphBuilder(options.directed, options.label, EdgeWeights.of(options))
    )
    default = direction_of({"directed": parts.attributes.get("directed")}, builder, "both")
    if default == "forward":
        builder.warn(DIRECTED)
    ends, builder.ends = builder.ends, array("i")
    line, counted = 1, 0
    for (at, edge), source, target in zip(parts.edges, ends[::2], ends[1::2], strict=True):
        join(builder, source, target, direction_of(edge, builder, default))
        line, counted = line + text.count("\n", counted, at), at
        builder.weigh_edge(edge, line)
    nodes = [node for _, node in parts.nodes]
    ids = {node["id"] for node in nodes}
    for key, fields in parts.dropped:
        if key in ("node", "edge", "graph", *_ENDS) or _could_be_edge(fields, ids):
            builder.warn(Diagnostic("left-out", _LEFT_OUT, key=key))
            break
    if options.label:
        builder.numbers.labels = [node["id"] for node in nodes]
        for vertex, node in enumerate(nodes):
            builder.relabelling.describe(vertex, node)
    else:
        builder.numbers.labels = _labels(nodes, builder.warnings)
    builder.warnings += warnings
    return parsed.Reading(builder.build(), KIND)


def _could_be_edge(fields: Fields, ids: set[str | int]) -> bool:
    return named_ends(list(fields)) is not None or sum(it in ids for it in fields.values()) > 1


def _builder(parts: _Parts, text: str, builder: GraphBuilder) -> GraphBuilder:
    """Gives it the name, the weights and the ends."""
    builder.name = str(parts.attributes.get("name", parts.attributes.get("label", "")))
    vertices: dict[str | int, int] = {}
    at = 0
    try:
        for at, node in parts.nodes:  # noqa: B007
            if "id" not in node:
                raise Unreadable("a node has no `id`")
            if node["id"] in vertices:
                raise Unreadable(f"two nodes have the id {shown(node['id'])}")
            vertices[node["id"]] = vertex = len(vertices)
            if "weight" in node:
                label = node.get("label", node["id"])
                set_weight(builder.weights, vertex, node["weight"], label, 1)
        for at, edge in parts.edges:  # noqa: B007
            for key in _ENDS:
                if key not in edge:
                    raise Unreadable(f"an edge has no `{key}`")
                if edge[key] not in vertices:
                    raise Unreadable(f"no node has the id {shown(edge[key])}")
                builder.ends.append(vertices[edge[key]])
    except Unreadable as refusal:
        raise _refusal(refusal.cause, text, at) from None
    return builder


def _refusal(cause: str, text: str, at: int) -> Unreadable:
    return Unreadable(cause, 1 + text.count("\n", 0, at))


def _blocks(text: str) -> _Parts:
    graph: Fields | None = None
    found: dict[str, list[Block]] = {"node": [], "edge": []}
    dropped: list[tuple[str, Fields]] = []
    stack: list[Fields] = [{}]
    at = 0
    while item := _ITEM.match(text, at):
        key, opening, string, bare = item.groups()
        if key is None:
            if len(stack) == 1:
                break
            stack.pop()
        elif opening:
            fields: Fields = {}
            if len(stack) == 1 and key.lower() == "graph":
                graph = fields
            elif stack[-1] is graph and key.lower() in found:
                found[key.lower()].append((item.start(1), fields))
            elif stack[-1] is graph or key.lower() in ("graph", *found):
                dropped.append((key.lower(), fields))
            stack.append(fields)
        else:
            key, fields = key.lower(), stack[-1]
            if key in fields and key in _ENDS:
                dropped.append((key, {}))
            if string is not None:
                fields[key] = _REFERENCE.sub(lambda match: html.unescape(match[0]), string)
            else:
                fields[key] = int(bare) if _INTEGER.fullmatch(bare) else bare
        at = item.end()
    at += len(_NOTHING.findall(text[at:])[0])
    if at < len(text):
        raise _refusal(f"expected a key and a value, not {shown(text[at:])}", text, at)
    if len(stack) > 1:
        raise _refusal("a `[` is never closed: the file may be cut short", text, len(text.rstrip()))
    if graph is None:
        raise Unreadable("expected `graph [`")
    return _Parts(graph, found["node"], found["edge"], dropped)


def _labels(nodes: list[Fields], warnings: list[Diagnostic]) -> list[Hashable]:
    for key in ("label", "name"):  # igraph writes `name`.
        if any(key in node for node in nodes):
            labels: list[Hashable] = [node.get(key, node["id"]) for node in nodes]
            if len(set(map(str, labels))) == len(nodes):
                return labels
            template = "some nodes share a `{key}`, so the vertices go by their ids"
            warnings.append(Diagnostic("ids-as-labels", template, key=key))
            break
    return [node["id"] for node in nodes]
