"""What GraphML, GEXF and XGMML share: `graph`, `node` and `edge` elements."""

from dataclasses import dataclass

from cyclecut.formats.building import DIRECTED, miscounted
from cyclecut.formats.direction_words import Direction, known_name
from cyclecut.formats.options import ReadOptions
from cyclecut.formats.readers.edge_attributes import direction_of, join
from cyclecut.formats.record import Unreadable, shown
from cyclecut.formats.weights import is_wanted
from cyclecut.solver.model.diagnostics import Diagnostic

from .elements import Attributes, XmlReader

_OTHER_ROOT = "XML whose root is {root!q} was read as if it were {format}"


@dataclass(slots=True)
class Item:
    """An open `node` or `edge` element."""

    line: int
    own: Attributes
    declared: Attributes  # These are the attributes that its children give, by their names.


class XmlGraphReader(XmlReader):
    """A subclass finds the attributes. A graph inside a node is part of the graph around it."""

    direction_key: str
    default_direction: Direction | None = None  # This holds for a graph that lacks that attribute.
    known: tuple[str, ...] = ()  # These other elements hold no edges of their own.
    opaque: tuple[str, ...] = ()  # The content of these elements belongs to other vocabularies.

    def __init__(self, options: ReadOptions) -> None:
        super().__init__(options)
        self.items: list[Item] = []
        self._defaults: dict[str, dict[str, tuple[str, str]]] = {"node": {}, "edge": {}}
        self.directions: list[Direction | None] = []  # Each open graph has one for its edges.
        self._opaque_depth = 0
        self._has_graph = False
        self._declared_edges = 0

    def opened(self, tag: str, attributes: Attributes) -> None:
        """As `start`, but not for the content of an opaque element."""

    def closed(self, tag: str, text: str) -> None:
        """As `end`, likewise, and only if text was gathered."""

    def opened_in_opaque(self, tag: str, attributes: Attributes) -> None:
        """As `start`, for just that content."""

    def closed_in_opaque(self, tag: str, text: str) -> None:
        """As `end`, for just that content."""

    def set_default(self, owner: str, name: str, value: str) -> None:
        """Keeps one for each purpose, and no others, since every node or edge gets a copy."""
        if owner == "edge" and (purpose := known_name(name)):
            self._defaults[owner][purpose] = name, value
        elif owner == "edge" and self.options.arcs and is_wanted(name, self.options.edge_weight):
            self._defaults[owner]["weight"] = name, value
        elif owner == "node" and name.lower() in ("weight", (self.options.label or "").lower()):
            self._defaults[owner][name.lower()] = name, value

    def start(self, tag: str, attributes: Attributes) -> None:
        if self._opaque_depth:
            self.opened_in_opaque(tag, attributes)
            return
        if tag in ("graph", "edges"):  # GraphML and GEXF may count their edges here.
            count = attributes.get("parse.edges" if tag == "graph" else "count", "")
            self._declared_edges += int(count) if count.isdecimal() and len(count) < 19 else 0
        if tag == "graph":
            self._start_graph(attributes)
        elif tag in ("node", "edge") and self.directions:
            self.items.append(Item(self.line(), attributes, dict(self._defaults[tag].values())))
        elif tag in ("node", "edge") and self._has_known_root():
            raise Unreadable(f"this `{tag}` element is outside every `graph`", self.line())
        elif tag in self.opaque:
            self._opaque_depth = len(self.path)
        elif tag not in self.known and tag not in ("nodes", "edges") and self.directions:
            self.leave_out(f"the element {shown(tag)}")
        self.opened(tag, attributes)

    def end(self, tag: str, text: str) -> None:
        if self._opaque_depth not in (0, len(self.path)):
            self.closed_in_opaque(tag, text)
            return
        self._opaque_depth = 0
        if text:
            self.closed(tag, text)
        if tag == "node" and self.directions:
            self._add_node(self.items.pop())
        elif tag == "edge" and self.directions:
            self._add_edge(self.items.pop())
        elif tag == "graph":
            self.directions.pop()
            if not self.directions:
                if self._declared_edges > (listed := len(self.builder.ends) // 2):
                    self.builder.warn(miscounted(self._declared_edges, listed))
                self._declared_edges = 0
                self.end_graph()
        elif len(self.path) == 1 and not (self._has_graph or self._has_known_root()):
            raise Unreadable(f"XML whose root is {shown(tag)} is in no known graph format")

    def _has_known_root(self) -> bool:
        return self.path[0] in (self.format, "graph")

    def _start_graph(self, attributes: Attributes) -> None:
        if not self.directions:
            self.start_graph()
            self._has_graph = True
            if not self._has_known_root():
                other = {"root": self.path[0], "format": self.format}
                self.builder.warn(Diagnostic("assumed-format", _OTHER_ROOT, **other))
        around = self.directions[-1] if self.directions else self.default_direction
        said = attributes.get(self.direction_key, attributes.get("directed"))
        self.directions.append(direction_of({"directed": said}, self.builder, around))
        if self.directions[-1] == "forward":
            self.builder.warn(DIRECTED)

    def _add_node(self, node: Item) -> None:
        attributes = node.own | node.declared
        weight = next((it for name, it in attributes.items() if name.lower() == "weight"), None)
        try:
            if "id" not in node.own:
                raise Unreadable("a node has no `id`", node.line)
            vertex = self.builder.declare(node.own["id"], weight or None, node.line)
        except Unreadable as refusal:
            self.reject(refusal.cause, refusal.line)
        else:
            self.builder.relabelling.describe(vertex, attributes)

    def _add_edge(self, edge: Item) -> None:
        source, target = edge.own.pop("source", None), edge.own.pop("target", None)
        if source is None or target is None:
            self.reject("an edge lacks its `source` or `target`", edge.line)
            return
        builder, direction = self.builder, self.directions[-1]
        for attributes in (edge.own, edge.declared):
            if attributes:
                direction = direction_of(attributes, builder, direction)
        join(builder, builder.numbers[source], builder.numbers[target], direction)
        if builder.edge_weights:
            builder.weigh_edge(edge.own | edge.declared, edge.line)
