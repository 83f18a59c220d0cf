"""An exact test of isomorphism, by colour refinement and individualisation.

McKay and Piperno describe the method in "Practical graph isomorphism, II" (2014). Here both graphs
are refined as one. What is left undecided is split into components, which are matched one at a
time, so that twins, trees and repeated parts cause no backtracking. It takes exponential time at
worst, on graphs such as those of Cai, Fürer and Immerman.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Mapping

from . import allowance
from .model.graph import Graph
from .model.weights import exact_ratio

# The vertices of one graph are numbered from 0 upwards, and those of the other from -1 downwards.
# Each has its neighbours, and for each of those 1 for an edge or an arc to it, plus `_BACKWARDS`
# for an arc from it. A sum of these counts both kinds.
_Adjacency = dict[int, dict[int, int]]
_Colours = dict[int, int]
_BACKWARDS = 1 << 32


def are_isomorphic(one: Graph, other: Graph) -> bool:
    """Whether renaming the vertices turns one into the other. Weights and directions count."""
    if (one.vertices, one.edges, one.directed) != (other.vertices, other.edges, other.directed):
        return False
    if one.edge_weights or other.edge_weights:
        return _have_isomorphic_subdivisions(one, other)
    return _are_isomorphic(one, other, _vertex_marks(one), _vertex_marks(other))


def _vertex_marks(graph: Graph) -> list[Hashable]:
    return [exact_ratio(weight) for weight in graph.weights or [1] * graph.vertices]


def _have_isomorphic_subdivisions(one: Graph, other: Graph) -> bool:
    """Each arc that does not weigh 1 gets a vertex in its middle, marked with its weight."""
    graphs, marks = [], []
    for graph in one, other:
        own, ends = _vertex_marks(graph), graph.ends[:]
        for arc, weight in enumerate(graph.edge_weights or ()):
            if weight != 1:
                ends.extend((len(own), ends[2 * arc + 1]))
                ends[2 * arc + 1] = len(own)
                own.append(("arc", exact_ratio(weight)))
        graphs.append(Graph(len(own), ends, directed=graph.directed))
        marks.append(own)
    return len(marks[0]) == len(marks[1]) and _are_isomorphic(graphs[0], graphs[1], *marks)


def _are_isomorphic(one: Graph, other: Graph, *vertex_marks: list[Hashable]) -> bool:
    adjacency: _Adjacency = {}
    marks: dict[int, Hashable] = {}
    for graph, flip, weights in zip((one, other), (0, -1), vertex_marks, strict=True):
        adjacency |= {vertex ^ flip: {} for vertex in range(graph.vertices)}
        ends, loops = iter(graph.ends), set()
        for tail, head in zip(ends, ends, strict=True):
            if tail == head:
                loops.add(tail)
                continue
            u, v = tail ^ flip, head ^ flip
            adjacency[u][v] = adjacency[u].get(v, 0) + 1
            adjacency[v][u] = adjacency[v].get(u, 0) + (_BACKWARDS if graph.directed else 1)
        marks |= {v ^ flip: (weight, v in loops) for v, weight in enumerate(weights)}
    numbers = {mark: number for number, mark in enumerate(dict.fromkeys(marks.values()))}
    colours = {vertex: numbers[mark] for vertex, mark in marks.items()}
    return _match(adjacency, colours, list(numbers.values()))


def _match(adjacency: _Adjacency, colours: _Colours, splitters: list[int]) -> bool:
    """Whether an isomorphism keeps the colours. Only the `splitters` can refine them at first."""
    allowance.spend(len(colours))
    cells = _refine(adjacency, colours, splitters)
    if cells is None:
        return False
    adjacency = _undecided(adjacency, colours, cells)
    alike: defaultdict[Hashable, tuple[list[list[int]], ...]] = defaultdict(lambda: ([], []))
    for component in _components(adjacency):
        alike[tuple(sorted(map(colours.__getitem__, component)))][component[0] < 0].append(
            component
        )
    for own, others in alike.values():
        if len(own) != len(others):
            return False
        for component in own:  # Isomorphism is an equivalence, so any partner will do.
            for place in reversed(range(len(others))):
                if _match_components(adjacency, colours, component, others[place]):
                    del others[place]
                    break
            else:
                return False
    return True


def _match_components(
    adjacency: _Adjacency, colours: _Colours, one: list[int], other: list[int]
) -> bool:
    """Tries each image for a vertex of the rarest colour."""
    sizes = Counter(map(colours.__getitem__, one))
    if len(sizes) == len(one):  # In an equitable colouring, the colours then fix every edge.
        return True
    vertex = min(one, key=lambda each: (sizes[colours[each]] == 1, sizes[colours[each]]))
    start, fresh = {each: colours[each] for each in one + other}, max(sizes) + 1
    for image in other:
        if colours[image] == colours[vertex] and _match(
            adjacency, start | {vertex: fresh, image: fresh}, [fresh]
        ):
            return True
    return False


def _refine(
    adjacency: _Adjacency, colours: _Colours, splitters: list[int]
) -> dict[int, set[int]] | None:
    """Makes the colouring equitable, in O(m log n) steps, and returns the vertices of each colour.

    It returns None as soon as the two graphs differ in how many vertices have some colour.
    """
    cells: defaultdict[int, set[int]] = defaultdict(set)
    for vertex, colour in colours.items():
        cells[colour].add(vertex)
    if not all(_is_balanced(cells[colour]) for colour in splitters):
        return None
    fresh, waiting = max(cells, default=0), dict.fromkeys(splitters)
    while waiting:
        edges_into: defaultdict[int, int] = defaultdict(int)
        for vertex in cells[waiting.popitem()[0]]:
            for neighbour, kind in adjacency[vertex].items():
                edges_into[neighbour] += kind
        parts: defaultdict[int, defaultdict[int, set[int]]] = defaultdict(lambda: defaultdict(set))
        for vertex, edges in edges_into.items():
            parts[colours[vertex]][edges].add(vertex)
        for colour, by_edges in parts.items():
            new = [colour]
            for part in by_edges.values():
                if not _is_balanced(part):
                    return None
                if len(part) < len(cells[colour]):
                    fresh += 1
                    cells[colour] -= part
                    cells[fresh] = part
                    colours.update(dict.fromkeys(part, fresh))
                    new.append(fresh)
            if colour not in waiting:  # The edges into its largest part follow from the others.
                new.remove(max(new, key=lambda each: len(cells[each])))
            waiting.update(dict.fromkeys(new))
    return cells


def _is_balanced(vertices: set[int]) -> bool:
    return 2 * sum(vertex < 0 for vertex in vertices) == len(vertices)


def _undecided(
    adjacency: _Adjacency, colours: _Colours, cells: Mapping[int, set[int]]
) -> _Adjacency:
    """The graph without what its equitable colouring decides.

    That is each vertex with a colour of its own. And where more than half of the possible edges or
    arcs from one colour to another are there, the missing ones take their place.
    """
    rest: _Adjacency = {}
    for vertex, own in colours.items():
        if len(cells[own]) == 2:
            continue
        near = {v: kind for v, kind in adjacency[vertex].items() if len(cells[colours[v]]) > 2}
        for way in 1, _BACKWARDS:
            for colour, count in Counter(colours[v] for v in near if near[v] & way).items():
                if 2 * count > len(cells[colour]) // 2:
                    in_graph = (v for v in cells[colour] if (v < 0) == (vertex < 0))
                    near |= {v: near.get(v, 0) ^ way for v in in_graph if v != vertex}
        rest[vertex] = {v: kind for v, kind in near.items() if kind}
    return rest


def _components(adjacency: _Adjacency) -> Iterator[list[int]]:
    seen: set[int] = set()
    for root in adjacency:
        if root not in seen:
            seen.add(root)
            component = [root]
            for vertex in component:
                component += adjacency[vertex].keys() - seen
                seen.update(adjacency[vertex])
            yield component
