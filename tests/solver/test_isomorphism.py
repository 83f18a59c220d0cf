import random
from itertools import product

import igraph
import networkx as nx
import pytest

from cyclecut.solver.isomorphism import are_isomorphic
from cyclecut.solver.model.record import Record
from cyclecut.worker.solving.small_graphs import isomorphism_sieve
from tests.support.graph_lines import as_graph, line_of, shuffled


def by_bliss(*graphs):
    one, other = (igraph.Graph(len(it), list(it.edges), it.is_directed()) for it in graphs)
    colours = ([it.nodes[v].get("weight", 1) for v in range(len(it))] for it in graphs)
    return one.isomorphic_bliss(other, color1=next(colours), color2=next(colours))


def regular_graph(rng, size, directed):
    """Colour refinement learns nothing from it, so the search has to decide."""
    graph = nx.empty_graph(size, nx.DiGraph if directed else nx.Graph)
    if not directed:
        graph.add_edges_from(nx.random_regular_graph(2 + size % 4 // 2, size, rng).edges)
    for _ in range(2 * directed):
        graph.add_edges_from(enumerate(rng.sample(range(size), size)))
    return graph


@pytest.mark.parametrize("directed", [False, True])
def test_it_agrees_with_bliss_and_the_sieve_loses_no_graph(directed):
    rng, verdicts = random.Random(1), []
    for _ in range(700):
        size = rng.randint(3, 5) if directed else rng.choice((4, 6, 8, 10, 12))
        parts = [regular_graph(rng, size, directed) for _ in range(3)]
        pair = [nx.disjoint_union_all(rng.choices(parts, k=2)) for _ in range(2)]
        if rng.random() < 0.4:
            pair = list(map(nx.complement, pair))
        if rng.random() < 0.3:
            for graph in pair:
                graph.nodes[rng.randrange(2 * size)]["weight"] = 2
        one, other = (shuffled(graph, rng) for graph in pair)
        verdicts.append(by_bliss(one, other))
        assert are_isomorphic(as_graph(one), as_graph(other)) == verdicts[-1]
        line = Record("", 0, 1, "graph6", line_of(other).strip())
        assert isomorphism_sieve(as_graph(one))(line) or not verdicts[-1]
    assert 150 < sum(verdicts) < 550


def test_no_two_graphs_of_the_atlas_are_isomorphic():
    rng, atlas = random.Random(1), nx.graph_atlas_g()[:209]
    others = [as_graph(shuffled(graph, rng)) for graph in atlas]
    for place, graph in enumerate(map(as_graph, atlas)):
        assert [at for at, it in enumerate(others) if are_isomorphic(graph, it)] == [place]


def torus(*steps):
    cells = product(range(4), range(4), steps)
    return nx.Graph((4 * x + y, 4 * ((x + a) % 4) + (y + b) % 4) for x, y, (a, b) in cells)


def test_symmetry_causes_no_long_search():
    rook, shrikhande = torus((1, 0), (2, 0), (0, 1), (0, 2)), torus((1, 0), (0, 1), (1, 1))
    rng = random.Random(1)
    sieve = isomorphism_sieve(as_graph(rook))
    assert not sieve(Record("", 0, 1, "graph6", line_of(shrikhande).strip()))
    symmetric = [nx.complete_bipartite_graph(30, 30), nx.balanced_tree(2, 8), nx.cycle_graph(2000)]
    for rest in [nx.empty_graph(0), *symmetric, nx.disjoint_union_all([rook] * 30)]:
        one, other = (nx.disjoint_union(rest, last) for last in (rook, shrikhande))
        for graph in one, other:
            graph.add_edges_from([(len(graph), vertex) for vertex in graph])
        assert are_isomorphic(as_graph(one), as_graph(shuffled(one, rng)))
        assert not are_isomorphic(as_graph(one), as_graph(shuffled(other, rng)))
