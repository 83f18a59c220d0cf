"""How much of a graph is drawn. The limits bound the time that a drawing takes."""

from array import array
from collections.abc import Sequence

from cyclecut.solver.components import cyclic_components
from cyclecut.solver.model.graph import Graph

MAX_VERTICES = 2_000
MAX_EDGES = 20_000
MOST_LABELLED = 400  # A layout of more vertices keeps no room for their labels.
_SMALL_SHARE = 1 / 4


class CannotDraw(ValueError):
    """Its message tells a person why there is no drawing."""


def is_within_limits(vertices: int, edges: int) -> bool:
    return vertices <= MAX_VERTICES and edges <= MAX_EDGES


def drawn_part(graph: Graph, full_size: bool) -> tuple[Graph, Sequence[int]]:
    """The graph itself or its cyclic components, and the number that each vertex had in it."""
    if graph.vertices == 0:
        raise CannotDraw("the graph has no vertices, so there is nothing to draw")
    whole = graph, range(graph.vertices)
    fits = is_within_limits(graph.vertices, graph.edges)
    if fits and (full_size or graph.vertices <= MOST_LABELLED):
        return whole
    home = {v: place for place, members in enumerate(cyclic_components(graph)) for v in members}
    if fits and not 0 < len(home) <= _SMALL_SHARE * graph.vertices:
        return whole
    pairs = enumerate(zip(graph.ends[::2], graph.ends[1::2], strict=True))
    edges = array("i", (edge for edge, (u, v) in pairs if home.get(u, -1) == home.get(v)))
    if not is_within_limits(len(home), len(edges)):
        raise CannotDraw(
            f"the graph is too large to draw: {len(home):,} vertices and {len(edges):,} "
            f"{'arcs' if graph.directed else 'edges'} lie on its cycles, "
            f"and a drawing takes at most {MAX_VERTICES:,} and {MAX_EDGES:,}"
        )
    vertices = sorted(home)
    return _subgraph(graph, vertices, edges), vertices


def _subgraph(graph: Graph, vertices: Sequence[int], edges: Sequence[int]) -> Graph:
    number = {vertex: place for place, vertex in enumerate(vertices)}
    return Graph(
        len(vertices),
        array("i", [number[graph.ends[2 * edge + end]] for edge in edges for end in (0, 1)]),
        graph.labels_of(vertices),
        graph.weights and [graph.weights[vertex] for vertex in vertices],
        graph.name,
        directed=graph.directed,
        edge_weights=graph.edge_weights and [graph.edge_weights[edge] for edge in edges],
    )
