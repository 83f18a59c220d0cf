"""The relatives of node-link data, rewritten as it: Cytoscape.js, JSON Graph Format and others."""

from itertools import count, filterfalse
from typing import Any

from cyclecut.formats.direction_words import Direction
from cyclecut.formats.record import Unreadable

Document = dict[str, Any]


def is_element(item: Any) -> bool:
    """Whether it is a node or an edge of Cytoscape.js."""
    data = item.get("data") if isinstance(item, dict) else None
    if not isinstance(data, dict):
        return False
    return "group" in item or "id" in data or ("source" in data and "target" in data)


def as_node_link(
    value: Document | list[Any], arcs: bool = False
) -> tuple[Document, Direction | None]:
    """The document, and the direction that its dialect gives to an edge that states none."""
    if isinstance(value, list):
        is_flat = any(is_element(item) and "source" not in item for item in value)
        value = {"elements" if is_flat else "edges": value}
    document, wrapper = _unwrapped(value)
    if isinstance(document.get("elements"), list) and not _has_edges(document):
        document, wrapper = document | _grouped(document["elements"]), "elements"
        del document["elements"]
    if document.get("hyperedges"):
        raise Unreadable("hyperedges in JSON are not read; save the hypergraph as .hg")
    if document.get("edge_property") in ("directed", "undirected"):
        document = _from_petgraph(document, arcs)
    nodes, edges = document.get("nodes"), document.get("edges")
    if isinstance(nodes, list):  # Graphology's edges go by `key`, whatever attributes a node has.
        document["nodes"] = [
            {"id": node["key"]} | node
            if isinstance(node, dict) and "key" in node and "attributes" in node
            else node
            for node in nodes
        ]
    first_edge = edges[0] if isinstance(edges, list) and edges else None
    options = document.get("options")
    is_directed = (
        wrapper == "elements"
        or (is_element(first_edge) and "source" not in (first_edge or ()))
        # JSON Graph Format has its nodes by their ids, or the graph inside `graph`.
        or (isinstance(first_edge, dict) and (wrapper == "graph" or isinstance(nodes, dict)))
        or (isinstance(options, dict) and options.get("type") == "mixed")
    )
    return document, "forward" if is_directed else None


def _has_edges(document: Document) -> bool:
    return "edges" in document or "links" in document


def _unwrapped(document: Document) -> tuple[Document, str | None]:
    """A copy, with the graph taken out of the key that holds it, if any does."""
    for key in ("elements", "graph", "data"):
        inner = document.get(key)
        if isinstance(inner, dict) and not _has_edges(document):
            if _has_edges(inner) or "nodes" in inner:
                outer = {name: value for name, value in document.items() if name != key}
                return {"edges": []} | outer | inner, key
            if isinstance(inner.get("elements"), list | dict):
                return _unwrapped(inner)
    return dict(document), None


def _grouped(elements: list[Any]) -> Document:
    """A compound node is a vertex like any other, and `parent` is no edge."""
    groups: Document = {"nodes": [], "edges": []}
    for place, element in enumerate(elements, 1):
        data = element.get("data") if isinstance(element, dict) else None
        if not isinstance(data, dict):
            raise Unreadable(f"element {place} has no `data`")
        inferred = "edges" if "source" in data and "target" in data else "nodes"
        groups["edges" if element.get("group", inferred) == "edges" else "nodes"].append(element)
    return groups


def _from_petgraph(document: Document, arcs: bool) -> Document:
    """Its edges go by the nodes' indices, which skip `node_holes`. A removed edge is null."""
    nodes, edges, holes = (document.get(key, []) for key in ("nodes", "edges", "node_holes"))
    if not all(isinstance(each, list) for each in (nodes, edges, holes)):
        raise Unreadable("petgraph's `nodes`, `edges` and `node_holes` must be lists")
    indices = filterfalse({hole for hole in holes if type(hole) is int}.__contains__, count())
    by_index = dict(zip(indices, nodes, strict=False))
    are_labels = set(map(type, nodes)) == {str} and len(set(nodes)) == len(nodes)
    labels = {index: node if are_labels else index for index, node in by_index.items()}
    pairs = []
    for edge in filter(None, edges):
        ends = edge[:2] if isinstance(edge, list) else []
        if len(ends) < 2 or not all(type(end) is int and end in labels for end in ends):
            raise Unreadable("each of petgraph's edges must start with the indices of two nodes")
        pairs.append([labels[end] for end in ends] + edge[2:3] * arcs)
    nodes = [
        (node if isinstance(node, dict) else {"label": node}) | {"id": labels[index]}
        for index, node in by_index.items()
    ]
    directed = document["edge_property"]
    return document | {"nodes": nodes, "edges": pairs, "node_holes": [], "directed": directed}
