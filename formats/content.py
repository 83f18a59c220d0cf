"""When two graphs are the same: equal labels, edges and weights, in any order and format.

Labels are compared as text, since an edge list cannot tell 7 from "7". A directed graph is the
same only as a directed one with the same arcs, of the same weights.
"""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from hashlib import blake2b

from cyclecut.solver.model.graph import Graph, Weight

from .kernels import content_hash


def fingerprint(graph: Graph) -> int:
    """A signed 64-bit hash. Databases keep it, so it must never change."""
    plain = graph.labels is None and graph.weights is None
    names = None if plain else _names(graph)
    value = content_hash(graph.vertices, graph.ends, names, graph.directed)
    for arc in _weighted_arcs(graph):
        value = (value + int.from_bytes(blake2b(arc, digest_size=8).digest())) % (1 << 64)
    return value - (1 << 64) if value >> 63 else value


def same_content(one: Graph, other: Graph) -> bool:
    sizes_agree = (one.vertices, one.edges) == (other.vertices, other.edges)
    return sizes_agree and one.directed == other.directed and _content(one) == _content(other)


def _content(graph: Graph) -> tuple[object, ...]:
    names = _names(graph)
    ends = map(names.__getitem__, graph.ends)
    pairs = zip(ends, ends, strict=True)
    edges = Counter(pairs if graph.directed else ((min(p), max(p)) for p in pairs))
    return Counter(names), edges, Counter(_weighted_arcs(graph))


def _weighted_arcs(graph: Graph) -> Iterator[bytes]:
    """The ends and the weight of each arc that does not weigh 1."""
    names = _names(graph) if graph.edge_weights else []
    for arc, weight in enumerate(graph.edge_weights or ()):
        if weight != 1:
            tail, head = graph.ends[2 * arc : 2 * arc + 2]
            yield b"\xfe".join((names[tail], names[head], _exact(weight)))


def _names(graph: Graph) -> list[bytes]:
    """Each vertex's label and, unless it is 1, its weight, after a byte that UTF-8 never uses."""
    names = [str(label).encode(errors="surrogatepass") for label in graph.all_labels]
    for vertex, weight in enumerate(graph.weights or ()):
        if weight != 1:
            names[vertex] += b"\xff" + _exact(weight)
    return names


def _exact(weight: Weight) -> bytes:
    # A float means the decimal that it prints as, which is what a file would hold.
    return str(Fraction(repr(weight) if isinstance(weight, float) else weight)).encode()
