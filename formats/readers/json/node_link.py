"""One graph in JSON: node-link data and its near relatives, or a plain list of edges.

Stored records are parsed with this, so what it makes of a text never changes. `graphs` adds to it.
"""

from __future__ import annotations

import json
from array import array
from collections.abc import Hashable, Iterator
from decimal import Decimal
from itertools import chain
from typing import Any

from cyclecut.formats import limits
from cyclecut.formats.building import DIRECTED, GraphBuilder, set_weight, two_vertices
from cyclecut.formats.kernels import BracketScanner
from cyclecut.formats.readers import graph6
from cyclecut.formats.record import Unreadable, shown
from cyclecut.solver import json_codec
from cyclecut.solver.model.diagnostics import Diagnostic
from cyclecut.solver.model.graph import Graph

from .labels import told_apart

KIND = "node-link"

_END_KEYS = (("source", "target"), ("from", "to"), ("Source", "Target"), ("u", "v"))
_ID_KEYS = ("id", "key", "name", "label")
# Only an object with no other keys may lack edges. Any other key might be hiding them.
_EDGELESS_KEYS = {"nodes", "name", "graph", "directed", "multigraph"}
_ABSENT = object()
_NULL = "a weight of null counts as 1, as for vertex {label!q}"
_BY_PLACE = Diagnostic("assumed-meaning", "the edges' ends were read as places in `nodes`, from 0")
_NO_WEIGHTS = Diagnostic("left-out", "`weights` does not map vertices to weights, and was ignored")


def parse(text: str, directed: bool) -> Graph:
    return graph_of(decode(text), directed)


def graph_of(value: Any, directed: bool = False, *, careful: bool = True) -> Graph:
    """`careful` tells 1 from 1.0 and warns of null weights. The first release did neither."""
    if isinstance(value, str):
        return graph6.parse(graph6.HEADER.sub(b"", value.encode().strip(), count=1), directed)
    if isinstance(value, list):
        value = {"edges": value}
    if not isinstance(value, dict):
        found = "null" if value is None else shown(value)
        raise Unreadable(f"expected a JSON object with `edges` or `links`, not {found}")
    return builder_of(value, directed, careful=careful).build()


def decode(text: str) -> Any:
    data = text.encode()
    scanner = BracketScanner(False)
    depths = [depth for _, depth in scanner.scan(data)]
    limits.check_nesting(max([scanner.greatest_depth(), *depths]))
    try:
        return json_codec.decode(data)
    except (ValueError, ArithmeticError):
        pass
    # The standard decoder is slower, but it names the faulty line and accepts Python's NaN.
    try:
        value = json.loads(text, parse_float=Decimal, parse_constant=Decimal)
        # This refuses half a surrogate pair.
        json.dumps(value, ensure_ascii=False, default=str).encode()
    except json.JSONDecodeError as error:
        cause = f"not valid JSON: {error.msg.removesuffix(' at')} at column {error.colno}"
        raise Unreadable(cause, error.lineno) from None
    except (ValueError, ArithmeticError):
        raise Unreadable("not valid JSON: a number is too long or a \\u escape is broken") from None
    return value


def builder_of(value: dict[str, Any], directed: bool, *, careful: bool = True) -> GraphBuilder:
    attributes = _attributes(value.get("graph") or value.get("data"))
    # JSON Graph Format and Cytoscape nest the graph.
    for inner in (attributes, value.get("elements")):
        if isinstance(inner, dict) and "edges" not in value and "links" not in value:
            value = value | {k: inner[k] for k in ("nodes", "edges", "directed") if k in inner}
    builder = GraphBuilder(directed)
    name = value.get("name", attributes.get("name"))
    builder.name = str(name) if isinstance(name, str | int) else None
    has_arcs = says_directed(value)
    if has_arcs:
        builder.warn(DIRECTED)
    declared, weights = [], []
    for label, fields in nodes_in(value.get("nodes", value.get("vertices"))):
        declared.append(label)
        weights.append(fields.get("weight", fields.get("Weight", _ABSENT)))
    ends = _ends(value, declared, directed if has_arcs is None else has_arcs)
    limits.check_size(edges=len(ends) // 2)
    if careful:
        declared, ends, warnings = told_apart(declared, ends)
        builder.warnings += warnings
    for label, weight in zip(declared, weights, strict=True):
        builder.declare(label, None if weight is _ABSENT else weight)
        if careful and weight is None:
            builder.warn_once("default-weight", _NULL, label=label)
    builder.ends.extend(map(builder.numbers.__getitem__, _resolved(builder, ends, declared)))
    if directed:
        builder.two_way = _two_way(value, builder.ends, has_arcs)
    builder.warn_of_undeclared()
    if value.get("weights") is not None:
        _apply_weights(builder, value["weights"])
    return builder


def says_directed(item: Any, default: bool | None = None) -> bool | None:
    """What a graph or an edge says of itself. Graphology marks an edge as `undirected`."""
    if not isinstance(item, dict):
        return default
    if isinstance(item.get("directed"), bool):
        return bool(item["directed"])
    options = _attributes(item.get("options"))
    is_undirected = item.get("undirected") is True or options.get("type") == "undirected"
    return False if is_undirected else default


def _two_way(value: dict[str, Any], ends: array[int], has_arcs: bool | None) -> array[int]:
    """The ends of the edges that are said to be undirected."""
    edges = [*(value.get("edges") or ()), *(value.get("links") or ())]
    if not edges:
        return ends if has_arcs is False else ends[:0]
    found = ends[:0]
    for at, edge in enumerate(edges):
        if says_directed(edge, has_arcs) is False:
            found += ends[2 * at : 2 * at + 2]
    return found


def _attributes(value: Any) -> dict[str, Any]:
    if isinstance(value, list):  # NetworkX's adjacency data keeps them as pairs.
        return {str(pair[0]): pair[1] for pair in value if isinstance(pair, list) and pair[1:]}
    return value if isinstance(value, dict) else {}


def nodes_in(nodes: Any) -> Iterator[tuple[Hashable, dict[str, Any]]]:
    """The label and the attributes of each."""
    if isinstance(nodes, dict):
        nodes = [_attributes(attributes) | {"id": key} for key, attributes in nodes.items()]
    if not isinstance(nodes, list | None):
        raise Unreadable(f"`nodes` must be a list, not {shown(nodes)}")
    for place, node in enumerate(nodes or ()):
        if isinstance(node, list) and len(node) == 2 and isinstance(node[1], dict):
            node = node[1] | {"id": node[0]}  # This is what G.nodes(data=True) gives.
        if isinstance(node, dict):
            node = _attributes(node.get("attributes")) | _attributes(node.get("data")) | node
            yield label_of(next((node[key] for key in _ID_KEYS if key in node), place)), node
        else:
            yield label_of(node), {}


def label_of(value: Any) -> Hashable:
    if isinstance(value, str | int) or (isinstance(value, Decimal) and value.is_finite()):
        return value
    if isinstance(value, list):
        return tuple(None if item is None else label_of(item) for item in value)
    found = "null" if value is None else shown(value)
    raise Unreadable(f"a vertex must be a text, a number or a list of them, not {found}")


def _ends(value: dict[str, Any], declared: list[Hashable], has_arcs: bool) -> list[Hashable]:
    lists = [value[key] for key in ("edges", "links") if value.get(key) is not None]
    if not lists and "adjacency" in value:
        entries = adjacency_entries(value["adjacency"], declared, has_arcs)
        return [end for label, neighbour, _ in entries for end in (label, neighbour)]
    if not lists and not ("nodes" in value and value.keys() <= _EDGELESS_KEYS):
        raise Unreadable("this JSON object has no `edges` or `links`")
    if not all(isinstance(edges, list) for edges in lists):
        raise Unreadable("`edges` or `links` must be a list")
    ends: list[Any] = []
    for place, edge in enumerate(chain(*lists)):
        ends += edge[:2] if type(edge) is list and len(edge) > 1 else _keyed_ends(edge, place)
    first = lists[0] if lists else ()
    if len(first) == 2 and all(isinstance(edge, list) and len(edge) > 4 for edge in first):
        raise Unreadable("`edges` holds two long lists; give a list of pairs")
    return ends if set(map(type, ends)) <= {int, str} else list(map(label_of, ends))


def has_ends(edge: dict[str, Any]) -> bool:
    both = edge.keys() | _attributes(edge.get("data")).keys()
    return any(map(both.issuperset, _END_KEYS))


def _keyed_ends(edge: Any, place: int) -> list[Any]:
    if isinstance(edge, dict):
        for fields in (edge, _attributes(edge.get("data"))):
            for one, other in _END_KEYS:
                if one in fields and other in fields:
                    ends = fields[one], fields[other]
                    # A running D3 simulation puts the nodes themselves here.
                    return [end.get("id", end) if isinstance(end, dict) else end for end in ends]
    raise Unreadable(f"edge {place + 1} is neither a pair nor has `source` and `target`")


def adjacency_entries(
    rows: Any, declared: list[Hashable], directed: bool
) -> Iterator[tuple[Hashable, Hashable, dict[str, Any]]]:
    """The ends and the attributes of each edge."""
    if not isinstance(rows, list) or len(rows) != len(declared):
        raise Unreadable("`adjacency` must hold one list for each of `nodes`")
    listed = set()
    for label, row in zip(declared, rows, strict=True):
        if not isinstance(row, list) or not all(isinstance(n, dict) and "id" in n for n in row):
            raise Unreadable("each neighbour in `adjacency` must be an object with an `id`")
        for each in row:
            neighbour = label_of(each["id"])
            listed.add((label, neighbour))
            if directed or label == neighbour or (neighbour, label) not in listed:
                yield label, neighbour, each


def _resolved(
    builder: GraphBuilder, ends: list[Hashable], declared: list[Hashable]
) -> list[Hashable]:
    """The ends as labels, where a file names its nodes one way and its edges' ends another."""
    if not declared and len(set(map(type, ends))) == 1:
        return ends
    mentioned = set(ends)
    unknown = mentioned.difference(declared)
    if not unknown:
        return ends
    by_text = {str(label): label for label in declared}
    respelled = {end: by_text[str(end)] for end in unknown if str(end) in by_text}
    if len(respelled) < len(unknown) == len(mentioned) and all(
        type(end) is int and 0 <= end < len(declared) for end in mentioned
    ):
        builder.warn(_BY_PLACE)
        respelled = dict(enumerate(declared))
    elif twins := [end for end in unknown if type(end) is int and str(end) in unknown]:
        builder.warn(two_vertices(str(min(twins)), f'"{min(twins)}"'))
    return [respelled.get(end, end) for end in ends] if respelled else ends


def _apply_weights(builder: GraphBuilder, weights: Any) -> None:
    vertices = {str(label): vertex for vertex, label in enumerate(builder.numbers.labels)}
    if not isinstance(weights, dict) or not weights.keys() <= vertices.keys():
        builder.warn(_NO_WEIGHTS)
        return
    for label, weight in weights.items():
        set_weight(builder.weights, vertices[label], weight, label, 1)
