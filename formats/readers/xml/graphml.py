"""GraphML. A vertex's label is its node's `id`."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Iterator
from decimal import Decimal
from fractions import Fraction
from itertools import islice

from cyclecut.formats.containers.streams import Blocks
from cyclecut.formats.record import Piece
from cyclecut.formats.two_sides import distinct
from cyclecut.solver.graph import Graph, Weight

from .elements import Attributes, XmlGraphReader

_LINES_PER_BLOCK = 1000
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_ESCAPES = {ord(character): f"&#{ord(character)};" for character in '&<>"\t\n\r'}


class _Reader(XmlGraphReader):
    direction_key = "edgedefault"
    opaque = ("data", "default", "desc")

    def __init__(self) -> None:
        super().__init__()
        # What each key means for nodes and for graphs. A key that is not declared is its own name.
        self._meanings: dict[tuple[str, str], str] = {}
        self._meaning = ""

    def opened(self, tag: str, attributes: Attributes) -> None:
        if tag == "key":
            key = attributes.get("id", "")
            name = attributes.get("attr.name", key).lower()
            for owner in ("graph", "node"):
                applies = attributes.get("for", "all") in (owner, "all")
                if applies or (owner, key) not in self._meanings:
                    self._meanings[owner, key] = name if applies else ""
            self._meaning = self._meanings["node", key]
        elif tag == "data" and len(self.path) > 1:
            key = attributes.get("key", "")
            self._meaning = self._meanings.get((self.path[-2], key), key)
            self.text = []
        elif tag == "default":
            self.text = []
        elif tag == "graph" and self.path.count("graph") == 1:
            self.builder.name = attributes.get("id")
        elif tag == "hyperedge":
            self.reject("GraphML hyperedges are not read; save the hypergraph as .hg")

    def closed(self, tag: str, text: str) -> None:
        if not text:
            return
        match self.path[-2:], self._meaning:
            case ["key", "default"], "weight":
                self.default_weight = text
            case ["node", "data"], "weight" if self.node_weights:
                self.node_weights[-1] = text
            case ["graph", "data"], "name" if self.path.count("graph") == 1:
                self.builder.name = text


def cut(blocks: Blocks) -> Iterator[Piece]:
    return _Reader().cut(blocks)


def to_graphml(graph: Graph, fvs_labels: Iterable[Hashable]) -> Iterator[bytes]:
    """The graph, in which each node's boolean `fvs` says whether it is in the set."""
    lines = _lines(graph, set(map(_as_label, fvs_labels)))
    while block := "".join(islice(lines, _LINES_PER_BLOCK)):
        yield block.encode()


def _as_label(value: Hashable) -> Hashable:
    """A tuple comes back from JSON as a list."""
    return tuple(map(_as_label, value)) if isinstance(value, list) else value


def _lines(graph: Graph, chosen: set[Hashable]) -> Iterator[str]:
    labels = graph.labels_of(range(graph.vertices))
    ids = distinct([_escaped(str(label)) for label in labels])
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    yield '  <key id="fvs" for="node" attr.name="fvs" attr.type="boolean"/>\n'
    if graph.weights is not None:
        yield '  <key id="weight" for="node" attr.name="weight" attr.type="double"/>\n'
    name = "" if graph.name is None else f' id="{_escaped(graph.name)}"'
    yield f'  <graph{name} edgedefault="undirected">\n'
    for vertex, label in enumerate(labels):
        data = f'<data key="fvs">{"true" if label in chosen else "false"}</data>'
        if graph.weights is not None:
            data += f'<data key="weight">{_decimal(graph.weights[vertex])}</data>'
        yield f'    <node id="{ids[vertex]}">{data}</node>\n'
    ends = iter(graph.ends)
    for one, other in zip(ends, ends, strict=True):
        yield f'    <edge source="{ids[one]}" target="{ids[other]}"/>\n'
    yield "  </graph>\n</graphml>\n"


def _escaped(text: str) -> str:
    return _NOT_IN_XML.sub("\ufffd", text).translate(_ESCAPES)


def _decimal(weight: Weight) -> Weight:
    return Decimal(weight.numerator) / weight.denominator if type(weight) is Fraction else weight
