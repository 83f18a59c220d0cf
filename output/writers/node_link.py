"""Node-link JSON, as NetworkX reads it."""

from collections.abc import Iterator
from itertools import islice
from operator import itemgetter
from typing import Any

from cyclecut.solver.json_codec import encode
from cyclecut.solver.model.graph import Graph
from cyclecut.solver.model.result import Result

from .marks import Marks, arc_marks_of, marks_of

_ITEMS_PER_BLOCK = 10_000

Item = dict[str, Any]


def to_node_link(graph: Graph) -> dict[str, Any]:
    return {**_head(graph), "nodes": list(_nodes(graph)), "edges": list(_edges(graph))}


def node_link_blocks(graph: Graph, result: Result) -> Iterator[bytes]:
    """The same with the result's marks, as text of which little is in memory at a time."""
    yield encode(_head(graph))[:-1]
    nodes = _marked(_nodes(graph), marks_of(result), "id")
    edges = _marked(_edges(graph), arc_marks_of(result), "source", "target")
    for key, items in ((b"nodes", nodes), (b"edges", edges)):
        yield b',"%b":[' % key
        separator = b""
        while some := list(islice(items, _ITEMS_PER_BLOCK)):
            yield separator + encode(some)[1:-1]
            separator = b","
        yield b"]"
    yield b"}"


def _head(graph: Graph) -> dict[str, Any]:
    named = {} if graph.name is None else {"name": graph.name}
    return {"directed": graph.directed, "multigraph": False, "graph": named}


def _nodes(graph: Graph) -> Iterator[Item]:
    if graph.weights is None:
        return ({"id": label} for label in graph.all_labels)
    pairs = zip(graph.all_labels, graph.weights, strict=True)
    return ({"id": label, "weight": weight} for label, weight in pairs)


def _marked(items: Iterator[Item], marks: Marks, *naming: str) -> Iterator[Item]:
    label_of = itemgetter(*naming)

    def with_marks(item: Item) -> Item:
        label = label_of(item)
        return item | {name: values[label] for name, values in marks.items() if label in values}

    return map(with_marks, items) if marks else items


def _edges(graph: Graph) -> Iterator[Item]:
    ends = map(graph.all_labels.__getitem__, graph.ends)
    edges = ({"source": u, "target": v} for u, v in zip(ends, ends, strict=True))
    if graph.edge_weights is None:
        return edges
    return (edge | {"weight": it} for edge, it in zip(edges, graph.edge_weights, strict=True))
