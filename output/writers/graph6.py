"""nauty's graph6, its sparse6 where that cannot serve, and its digraph6."""

from cyclecut.solver import allowance
from cyclecut.solver.model.graph import Graph

_BIAS = 63  # Six bits are written as the byte that is this much above their value.
_ADD_BIAS = bytes((byte + _BIAS) % 256 for byte in range(256))
MAX_DIGRAPH6_VERTICES = 20_000  # Its line then has 67 MB.


def to_graph6(graph: Graph) -> bytes:
    """One line, without its line end. Labels and weights are lost.

    The line is sparse6 where graph6 cannot serve: for a graph with loops, and for one so large and
    sparse that its matrix would dwarf its edges. A directed graph is digraph6, which has no sparse
    form, so one that is too large gets a comment in its place.
    """
    if graph.directed:
        return _digraph6(graph)
    ends = iter(graph.ends)
    edges = [(max(pair), min(pair)) for pair in zip(ends, ends, strict=True)]
    size = (graph.vertices * (graph.vertices - 1) // 2 + 5) // 6
    if size > max(1 << 20, 8 * len(edges)) or any(high == low for high, low in edges):
        return b":" + _size_bytes(graph.vertices) + _sparse_bytes(graph.vertices, edges)
    body = bytearray(size)
    for high, low in edges:
        place, bit = divmod(high * (high - 1) // 2 + low, 6)
        body[place] |= 32 >> bit
    return _size_bytes(graph.vertices) + body.translate(_ADD_BIAS)


def _digraph6(graph: Graph) -> bytes:
    vertices = graph.vertices
    if vertices > MAX_DIGRAPH6_VERTICES:
        return b"# %d vertices are too many for digraph6; export this graph as GraphML" % vertices
    size = (vertices * vertices + 5) // 6
    allowance.spend(size)
    body = bytearray(size)
    for tail, head in zip(graph.ends[::2], graph.ends[1::2], strict=True):
        place, bit = divmod(tail * vertices + head, 6)
        body[place] |= 32 >> bit
    return b"&" + _size_bytes(vertices) + body.translate(_ADD_BIAS)


def _size_bytes(vertices: int) -> bytes:
    marks, digits = (0, 1) if vertices < 63 else (1, 3) if vertices < 63 << 12 else (2, 6)
    return b"~" * marks + _six_bit_bytes(f"{vertices:0{6 * digits}b}")


def _sparse_bytes(vertices: int, edges: list[tuple[int, int]]) -> bytes:
    width = (vertices - 1).bit_length()
    steps = []
    current = 0
    for high, low in sorted(edges):
        if high > current + 1:
            steps.append(1 << width | high)
        steps.append((high == current + 1) << width | low)
        current = high
    bits = "".join(f"{step:0{width + 1}b}" for step in steps)
    if vertices == 1 << width and current == vertices - 2 and -len(bits) % 6 > width:
        bits += "0"  # Padding of ones alone would read as a loop at the last vertex.
    return _six_bit_bytes(bits + "1" * (-len(bits) % 6))


def _six_bit_bytes(bits: str) -> bytes:
    return bytes(int(bits[at : at + 6], 2) + _BIAS for at in range(0, len(bits), 6))
