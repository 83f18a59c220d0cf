"""Graphviz's DOT language. A vertex's label is its node's ID, and a file may hold many graphs."""

from __future__ import annotations

import html
import re
from array import array
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise, product

from cyclecut.formats import limits, parsed
from cyclecut.formats.building import DIRECTED, GraphBuilder, set_weight
from cyclecut.formats.options import ReadOptions
from cyclecut.formats.parsed import Reading
from cyclecut.formats.record import Excerpt, Unreadable, shown, storable
from cyclecut.formats.weights import EdgeWeights, is_wanted
from cyclecut.solver.model.diagnostics import Diagnostic

SPACE = r"(?:\s++|//.*+|/\*(?s:.*?)\*/|(?<![^\n])#.*+|(?<=\s)#.*+)*+"
_TOKEN = re.compile(
    rf'{SPACE}(?:(--|->|[{{}}\[\];,=:+<])|(-?(?:[\w.]++|[^\x00-\x7f])++)|"((?:[^"\\]++|\\(?s:.))*+)"|(.|$))'
)
_ANGLE = re.compile("[<>]")
_KEYWORDS = {"strict", "graph", "digraph", "subgraph", "node", "edge"}
_ID, _END = "an ID", "the end of the file"

_HYPHENATED = re.compile(r"-[^\d.]")
_DIRECTIONS = ("forward", "back", "none", "both")
_FORWARD, _BACK, _NONE = range(3)
_LABEL_ESCAPE = re.compile(r"\\(.)")
_TAG = re.compile(r"<[^<>]*>")

Vertices = dict[int, None]  # This is a set that keeps its order.
Attributes = dict[str, str]
Defaults = dict[tuple[str, str], str]  # These are by `node` or `edge`, and an attribute.
_DRAWN_OTHERWISE = Diagnostic(
    "assumed-meaning", "edges that are invisible, or lack an arrowhead, were read like the others"
)


class _Html(str):
    """An ID that stood between `<` and `>`."""


@dataclass(slots=True)
class _Subgraph:
    """Its name is known only within its parent, where it may be opened again."""

    parent: _Subgraph | None = None
    depth: int = 1
    vertices: Vertices = field(default_factory=dict)  # These include those of its subgraphs.
    subgraphs: dict[str, _Subgraph] = field(default_factory=dict)
    defaults: Defaults = field(default_factory=dict)  # These are those that it sets itself.

    def child(self) -> _Subgraph:
        return _Subgraph(self, self.depth + 1)


class _Tokens:
    """`kind` is the current mark or keyword, or says that there is an ID in `value`."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._at = self._start = self._counted = 0
        self._line = 1
        self.kind = self.value = ""
        self.advance()

    def line(self) -> int:
        self._line += self._text.count("\n", self._counted, self._start)
        self._counted = self._start
        return self._line

    def advance(self) -> None:
        token = _TOKEN.match(self._text, self._at)
        assert token is not None and token.lastindex is not None
        mark, word, string, other = token.groups()
        self._start, self._at = token.start(token.lastindex), token.end()
        if mark == "<":
            self.kind, self.value = _ID, _Html(self._html())
        elif string is not None:
            self.kind, self.value = _ID, string.replace("\\\n", "").replace('\\"', '"')
        elif word is not None:
            self.kind, self.value = word.lower() if word.lower() in _KEYWORDS else _ID, word
        else:
            self.kind = self.value = mark or other or _END

    def _html(self) -> str:
        depth = 1
        for angle in _ANGLE.finditer(self._text, self._at):
            depth += 1 if angle[0] == "<" else -1
            if depth == 0:
                self._at = angle.end()
                return self._text[self._start + 1 : angle.start()]
        raise Unreadable("a `<` is never closed", self.line())

    def is_rest_of_a_name(self) -> bool:
        """Without quotes, a name ends at a hyphen, as in `left-pad`."""
        is_bare = self._text[self._start - 1] != '"'
        return self.kind == _ID and is_bare and bool(_HYPHENATED.match(self._text, self._start))

    def skip(self, *kinds: str) -> bool:
        if found := self.kind in kinds:
            self.advance()
        return found

    def expect(self, kind: str) -> str:
        value = self.value
        if not self.skip(kind):
            wanted = kind if kind == _ID else f"`{kind}`"
            found = _END if self.kind == _END else shown(value)
            raise Unreadable(f"DOT needs {wanted} here, and not {found}", self.line())
        return value

    def identifier(self) -> str:
        parts = [self.expect(_ID)]
        while self.skip("+"):
            parts.append(self.expect(_ID))
        return "".join(parts) if len(parts) > 1 else parts[0]


class _Graph:
    def __init__(self, tokens: _Tokens, options: ReadOptions, expansion: limits.Expansion) -> None:
        self._tokens, self._expansion = tokens, expansion
        self._builder = GraphBuilder(
            options.directed, options.label, EdgeWeights.of(options, default=1)
        )
        self._label = (options.label or "").lower()
        self._weights: dict[int, tuple[str, int]] = {}  # By vertex, its last weight and that line.
        self._ends = array("i")
        self._directions = bytearray()  # By edge, its place in `_DIRECTIONS`.
        # For an arc set, this has each edge's attributes and their line.
        self._edge_attributes: list[tuple[Attributes, int]] = []
        self._edges: dict[Hashable, int] = {}  # This has those that a later statement can mean.
        self._is_strict = tokens.skip("strict")
        self._is_directed = tokens.skip("digraph") or not tokens.expect("graph")
        self._builder.name = tokens.identifier() if tokens.kind == _ID else None
        self._block(_Subgraph(), {})

    def reading(self) -> Reading:
        """An arc runs the way that Graphviz draws it."""
        builder = self._builder
        for vertex, (weight, line) in self._weights.items():
            set_weight(builder.weights, vertex, weight, builder.numbers.labels[vertex], line)
        if self._is_directed:
            builder.warn(DIRECTED)
        ends = iter(self._ends)
        for tail, head, direction in zip(ends, ends, self._directions, strict=True):
            if builder.directed and direction == _BACK:
                tail, head = head, tail
            builder.join(tail, head, is_arc=direction in (_FORWARD, _BACK))
        for attributes, line in self._edge_attributes:
            builder.weigh_edge(attributes, line)
        return Reading(builder.build(), "dot", left_out=builder.relabelling.left_out())

    def _block(self, subgraph: _Subgraph, inherited: Defaults) -> Vertices:
        """Reads `{ … }`."""
        tokens = self._tokens
        limits.check_nesting(subgraph.depth, tokens.line())
        tokens.expect("{")
        defaults = inherited | subgraph.defaults
        while not tokens.skip("}"):
            kind = tokens.kind
            if tokens.skip("node", "edge", "graph"):
                attributes = self._attributes()
                if kind == "edge":
                    self._doubt_drawing(attributes)
                for name, value in attributes.items():
                    if (
                        name in ("weight", "dir")
                        or name.lower() == self._label
                        or self._weighs(name)
                    ):
                        subgraph.defaults[kind, name] = defaults[kind, name] = value
            elif not tokens.skip(";"):
                self._statement(subgraph, defaults)
        return subgraph.vertices

    def _weighs(self, name: str) -> bool:
        weights = self._builder.edge_weights
        return weights is not None and is_wanted(name, weights.chosen)

    def _statement(self, subgraph: _Subgraph, defaults: Defaults) -> None:
        tokens = self._tokens
        starts_with_nodes, line = tokens.kind == _ID, tokens.line()
        groups, marks = [self._operand(subgraph, defaults)], []
        while tokens.kind in ("--", "->"):
            marks.append(tokens.expect(tokens.kind))
            groups.append(self._operand(subgraph, defaults))
        attributes = self._attributes()
        if not marks:
            for vertex in groups[0] if attributes and starts_with_nodes else ():
                self._describe(vertex, attributes)
            return
        count = sum(len(tails) * len(heads) for tails, heads in pairwise(groups))
        if count > len(marks):  # Edges that are listed one by one cannot outgrow the text.
            limits.check_size(edges=len(self._directions) + count, line=tokens.line())
            self._expansion.spend(count, line=tokens.line())
        self._doubt_drawing(attributes)
        stated = attributes.get("dir")
        if self._builder.edge_weights:
            self._expansion.spend(len(attributes) * max(0, count - len(marks)), line=line)
        given = {name: it for (kind, name), it in defaults.items() if kind == "edge"} | attributes
        for (tails, heads), mark in zip(pairwise(groups), marks, strict=True):
            if tails and heads:
                word = defaults.get(("edge", "dir")) if stated is None else stated
                direction = self._direction(word, mark)
                for tail, head in product(sorted(tails), sorted(heads)):
                    edge = self._join(tail, head, direction, attributes)
                    if edge < len(known := self._edge_attributes):
                        known[edge] = known[edge][0] | attributes, line
                    elif self._builder.edge_weights:
                        known.append((given, line))

    def _doubt_drawing(self, attributes: Attributes) -> None:
        """An invisible edge often serves only the layout, and an arrow may lack its head."""
        is_headless = "none" in (attributes.get("arrowhead"), attributes.get("arrowtail"))
        if "invis" in attributes.get("style", "") or (is_headless and self._builder.directed):
            self._builder.warn(_DRAWN_OTHERWISE)

    def _direction(self, word: str | None, mark: str) -> int:
        if word in _DIRECTIONS:
            return _DIRECTIONS.index(word)
        if word:
            template = "`dir` is {value!q} on {@line} {line}, which means nothing, and was left out"
            self._builder.warn_once("left-out", template, value=word, line=self._tokens.line())
        return _FORWARD if mark == "->" else _NONE

    def _join(self, tail: int, head: int, direction: int, attributes: Attributes) -> int:
        """A strict graph has no multiple edges, and another has none with the same `key`.

        To name such an edge again only sets the attributes that are given with it. Returns the
        edge's place.
        """
        if self._is_strict or "key" in attributes:
            pair = head << 32 | tail if tail > head and not self._is_directed else tail << 32 | head
            identity = pair if self._is_strict else (pair, attributes["key"])
            edge = self._edges.setdefault(identity, len(self._directions))
            if edge < len(self._directions):
                if "dir" in attributes:
                    self._directions[edge] = direction
                return edge
        self._ends.extend((tail, head))
        self._directions.append(direction)
        return len(self._directions) - 1

    def _operand(self, subgraph: _Subgraph, defaults: Defaults) -> Vertices:
        """The vertices of a subgraph or of a list of nodes; none for the statement `ID = ID`."""
        tokens = self._tokens
        if tokens.skip("subgraph") and tokens.kind == _ID:
            name = tokens.identifier()
            if tokens.kind != "{" and name in subgraph.subgraphs:  # Early versions allowed this.
                return subgraph.subgraphs[name].vertices
            return self._block(subgraph.subgraphs.setdefault(name, subgraph.child()), defaults)
        if tokens.kind == "{":
            return self._block(subgraph.child(), defaults)
        vertices: Vertices = {}
        while True:
            if tokens.is_rest_of_a_name():
                cause = f"a name that holds {shown(tokens.value)} needs quotes"
                raise Unreadable(cause, tokens.line())
            name = tokens.identifier()
            if tokens.skip("="):
                tokens.identifier()
                tokens.skip(",")
                return vertices
            vertices[self._vertex(str(name), subgraph, defaults)] = None
            while tokens.skip(":"):  # A port says only where the edge is drawn.
                tokens.identifier()
            if not tokens.skip(","):
                return vertices

    def _vertex(self, name: str, subgraph: _Subgraph, defaults: Defaults) -> int:
        """A node takes the defaults that hold where it is first named."""
        numbers = self._builder.numbers
        count = len(numbers.labels)
        vertex = numbers[name]
        if vertex == count and defaults:
            own = {key: value for (kind, key), value in defaults.items() if kind == "node"}
            self._describe(vertex, own)
        while subgraph.parent is not None and vertex not in subgraph.vertices:
            self._expansion.spend(1, line=self._tokens.line())
            subgraph.vertices[vertex] = None
            subgraph = subgraph.parent
        return vertex

    def _describe(self, vertex: int, attributes: Attributes) -> None:
        line = self._tokens.line()
        self._expansion.spend(len(attributes), sum(map(len, attributes.values())), line)
        if "weight" in attributes:
            self._weights[vertex] = attributes["weight"] or "1", line
        if "label" in attributes and self._label == "label":
            attributes = attributes | {"label": self._as_drawn(attributes["label"], vertex)}
        self._builder.relabelling.describe(vertex, attributes)

    def _as_drawn(self, label: str, vertex: int) -> str:
        r"""A label's text on one line. `\N` stands for the node's ID, and `\G` for the graph's."""
        name = str(self._builder.numbers.labels[vertex])
        if isinstance(label, _Html):
            label = _TAG.sub(" ", label)
        elif "\\" in label:
            meanings = {"N": name, "G": self._builder.name or "", "n": " ", "l": " ", "r": " "}
            added = sum(label.count("\\" + key) * len(text) for key, text in meanings.items())
            self._expansion.spend(label.count("\\"), added, self._tokens.line())
            label = _LABEL_ESCAPE.sub(lambda escape: meanings.get(escape[1], escape[1]), label)
        return storable(" ".join(html.unescape(label).split())) or name

    def _attributes(self) -> Attributes:
        """Reads any lists of attributes."""
        tokens, attributes = self._tokens, {}
        while tokens.skip("["):
            while not tokens.skip("]"):
                key = tokens.identifier()
                attributes[key] = tokens.identifier() if tokens.skip("=") else ""
                tokens.skip(",", ";")
        return attributes


def cut(text: str, options: ReadOptions) -> Iterator[Excerpt]:
    tokens, expansion = _Tokens(text), limits.Expansion(len(text))
    while tokens.kind != _END:
        line = tokens.line()
        yield parsed.excerpt(line, _Graph(tokens, options, expansion).reading)
        tokens.skip(";")
