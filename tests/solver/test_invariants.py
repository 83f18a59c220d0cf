import math
import random

import networkx as nx
import pytest

import cyclecut
from cyclecut.solver import invariants as kernel
from cyclecut.solver.interpreted import interpreted
from cyclecut.solver.limits import Limits
from cyclecut.solver.model.result import INVARIANTS
from tests.support.graph_lines import as_graph, line_of


def expected(graph):
    degrees, girth = [degree for _, degree in graph.degree], math.inf
    for u, v in graph.edges:
        others = nx.restricted_view(graph, [], [(u, v)])
        girth = min(girth, 1 + nx.single_source_shortest_path_length(others, v).get(u, math.inf))
    plain = nx.Graph(graph)
    return {
        "min_degree": min(degrees, default=None),
        "max_degree": max(degrees, default=None),
        "girth": None if girth == math.inf else girth,
        "components": nx.number_connected_components(plain),
        "bipartite": nx.is_bipartite(plain),
    }


def random_graphs(directed, count):
    rng = random.Random(directed)
    for _ in range(count):
        size = rng.choice([0, 1, 2, 5, 8, 8, 8, 12, 20, 64])
        edges = int(size * rng.uniform(0.5, 1.6 if directed or size < 20 else 1.15))
        graph = nx.gnm_random_graph(size, edges, rng, directed)
        if size > 1 and rng.random() < 0.1:
            graph.add_edge(1, 1)
        yield graph


@pytest.mark.parametrize("directed", [False, True])
def test_the_invariants_are_those_of_networkx_on_every_path(directed, tmp_path):
    graphs = list(random_graphs(directed, 500))
    wanted = list(map(expected, graphs))
    assert {each["girth"] for each in wanted} >= {None, 1, 3, 4, 5, 6}
    (tmp_path / "graphs.g6").write_bytes(b"".join(map(line_of, graphs)))
    for given in graphs, tmp_path / "graphs.g6":
        results = cyclecut.solve_many(given, directed=directed, invariants=True, workers=1)
        assert [{name: getattr(it, name) for name in INVARIANTS} for it in results] == wanted
    for graph, values in zip(graphs[:100], wanted, strict=False):
        assert interpreted(kernel).invariants(as_graph(graph), Limits()) == (values, [])


def test_a_long_cycle_needs_one_search_and_a_limit_leaves_the_girth_unknown():
    no_time = Limits(0)
    assert kernel.invariants(as_graph(nx.cycle_graph(50_000)), no_time)[0]["girth"] == 50_000
    rings = nx.DiGraph((v, (v + step) % 6000) for v in range(6000) for step in range(1, 9))
    found, (warning,) = kernel.invariants(as_graph(nx.disjoint_union_all([rings] * 3)), no_time)
    assert (found["girth"], found["components"], warning.code) == (None, 3, "unknown-girth")
