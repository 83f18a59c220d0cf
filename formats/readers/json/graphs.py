"""A graph in JSON with all that `node_link` passes over: dialects, directions, labels, doubts."""

from array import array
from collections.abc import Hashable, Iterator
from decimal import Decimal
from itertools import chain, islice
from typing import Any

from cyclecut.formats.building import GraphBuilder, Relabelling
from cyclecut.formats.direction_words import Direction
from cyclecut.formats.options import ReadOptions
from cyclecut.formats.parsed import Reading
from cyclecut.formats.readers.edge_attributes import direction_of, join
from cyclecut.formats.tables.cells import is_number
from cyclecut.formats.weights import EdgeWeights
from cyclecut.solver.model.diagnostics import Diagnostic

from . import dialects, doubts, node_link
from .dialects import Document

Nodes = list[tuple[Hashable, dict[str, Any]]]  # Each has its id and its attributes.

# These hold the graph's own attributes, or say how it is drawn.
_DESCRIPTIONS = ("graph", "attributes", "metadata", "options", "style", "layout", "pan", "renderer")
_SAY_DIRECTED = ("directed", "is_directed", "isDirected", "Directed", "undirected", "type")
_MOST_ASSUMPTIONS = 10
_ALL_UNDECLARED = Diagnostic(
    "assumed-meaning", "no edge names a declared node, so the edges' ends are further vertices"
)


def read(value: Document | list[Any], options: ReadOptions) -> Reading:
    document, direction = dialects.as_node_link(value, options.arcs)
    builder = node_link.builder_of(document, options.directed)
    edges = [*(document.get("edges") or ()), *(document.get("links") or ())]
    builder.edge_weights = EdgeWeights.of(options)
    if edges:
        _direct(builder, edges, _default_direction(document, builder, direction))
    listed = node_link.nodes_in(document.get(_nodes_key(document)))
    nodes = [(label, _flat(node)) for label, node in listed]
    if builder.edge_weights:
        builder.edge_weights.extend(map(_weight_of, edges or _adjacent(document, nodes, builder)))
        # A number that was read as a weight is no third end.
        edges = [edge[:2] if _is_weighted_pair(edge) else edge for edge in edges]
    if nodes or isinstance(value, dict):  # A bare list of edges has no attributes, as in a table.
        builder.relabelling = Relabelling(options.label)
    describe(builder, nodes)
    builder.warnings += _doubts(document, nodes, edges, builder)
    return Reading(builder.build(), "json", left_out=builder.relabelling.left_out())


def _is_weighted_pair(edge: Any) -> bool:
    return isinstance(edge, list) and len(edge) == 3 and is_number(str(edge[2]))


def _weight_of(edge: Any) -> object:
    """Its weight, or its attributes. Further numbers that have no names go by their places."""
    if isinstance(edge, list) and len(edge) > 2 and not isinstance(edge[-1], dict):
        is_weight = len(edge) == 3 and (_is_weighted_pair(edge) or not isinstance(edge[2], str))
        return edge[2] if is_weight else {str(at): it for at, it in enumerate(edge[2:], 3)}
    return _flat(edge)


def _adjacent(document: Document, nodes: Nodes, builder: GraphBuilder) -> list[Any]:
    """The attributes of each edge of NetworkX's adjacency data."""
    if not builder.ends:
        return []
    has_arcs = node_link.says_directed(document) is not False
    labels = [label for label, _ in nodes]
    return [it for *_, it in node_link.adjacency_entries(document["adjacency"], labels, has_arcs)]


def _doubts(
    document: Document, nodes: Nodes, edges: list[Any], builder: GraphBuilder
) -> Iterator[Diagnostic]:
    """The first of each kind. In a graph without edges, even its descriptions could hold them."""
    labels, has_edges = builder.numbers.labels, bool(builder.ends)
    vertices = set(map(str, labels))
    declared = len({label for label, _ in nodes})  # These have the lowest numbers.
    understood = {"edges", "links", "weights", _nodes_key(document)}
    if document.get("edges") is None and document.get("links") is None:
        understood.add("adjacency")
    if has_edges:
        understood.update(_DESCRIPTIONS)
    unread = {key: value for key, value in document.items() if key not in understood}
    yield from islice(doubts.about_keys(unread, vertices), 1)
    yield from islice(doubts.about_nodes(nodes, vertices, has_edges), 1)
    yield from islice(doubts.about_edges(edges, vertices, document.get("multigraph") is True), 1)
    if "multigraph" not in document:  # NetworkX writes that key, and a list only for a tuple.
        yield from islice(doubts.about_labels(labels, declared), 1)
    match document.get("graph"):
        case {"assumed": [*messages]}:  # The client made these assumptions to read an object.
            for message in messages[:_MOST_ASSUMPTIONS]:
                yield Diagnostic("assumed-meaning", "{message}", message=message)
    if declared and has_edges and min(builder.ends) >= declared:
        yield _ALL_UNDECLARED


def _nodes_key(document: Document) -> str:
    return "nodes" if "nodes" in document else "vertices"


def describe(builder: GraphBuilder, nodes: Nodes) -> None:
    """Offers the attributes that could be labels."""
    for label, attributes in nodes:
        if (vertex := builder.numbers.get(label)) is not None:
            plain = {key: it for key, it in attributes.items() if _is_label(it)}
            builder.relabelling.describe(vertex, plain)


def _is_label(value: Any) -> bool:
    return isinstance(value, str | int) or (isinstance(value, Decimal) and value.is_finite())


def _flat(item: Any) -> dict[str, Any]:
    """A node's or an edge's attributes, out of the keys in which some programs nest them."""
    if isinstance(item, list):
        item = item[-1] if len(item) > 2 else None
    if not isinstance(item, dict):
        return {}
    nests = [key for key in ("metadata", "attributes", "data") if isinstance(item.get(key), dict)]
    own = {key: value for key, value in item.items() if key not in nests}
    return dict(chain(*(item[key].items() for key in nests), own.items()))


def _default_direction(
    document: Document, builder: GraphBuilder, direction: Direction | None
) -> Direction | None:
    for said in (*map(document.get, ("data", "attributes", "graph", "options")), document):
        if isinstance(said, dict):
            own = {key: said[key] for key in _SAY_DIRECTED if key in said}
            direction = direction_of(own, builder, direction)
    return direction


def _direct(builder: GraphBuilder, edges: list[Any], default: Direction | None) -> None:
    """Joins the builder's pairs of ends anew, each as its edge says."""
    ends, builder.ends, builder.two_way = builder.ends, array("i"), array("i")
    for edge, source, target in zip(edges, ends[::2], ends[1::2], strict=True):
        join(builder, source, target, direction_of(_flat(edge), builder, default))
