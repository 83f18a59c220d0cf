"""The analysis `explain` and the cyclic components, against NetworkX."""

import random

import networkx as nx
import pytest

from cyclecut import minimum_fas, minimum_fvs
from cyclecut.solver.analyses import explanation


def random_graphs(directed):
    rng = random.Random(1)
    for _ in range(120):
        vertices = rng.randint(1, 18)
        G = nx.gnm_random_graph(vertices, rng.randint(0, 2 * vertices), rng, directed)
        G.add_edges_from((v, v) for v in range(vertices) if rng.random() < 0.05)
        yield G, rng


def assert_components(G, answer):
    if G.is_directed():
        parts = nx.strongly_connected_components(G)
    else:
        parts = nx.connected_components(nx.restricted_view(G, [], list(nx.bridges(G))))
    cyclic = [sorted(it) for it in parts if len(it) > 1 or G.has_edge(min(it), min(it))]
    assert answer["components"] == sorted(sorted(cyclic), key=len, reverse=True)


def assert_layers(rest, answer):
    assert answer["order"] == [vertex for layer in answer["layers"] for vertex in layer]
    if rest.is_directed():
        assert answer["layers"] == list(map(sorted, nx.topological_generations(rest)))
    else:
        roots = list(map(min, nx.connected_components(rest)))
        assert answer["layers"] == list(map(sorted, nx.bfs_layers(rest, roots)))


def assert_shortest_cycle(H, start, cycle):
    """All the cycles of H pass the member."""
    shortest = min(map(len, nx.simple_cycles(H)), default=None)
    assert (cycle and len(cycle)) == shortest
    if cycle:
        assert cycle[: len(start)] == start[: len(cycle)] and len(set(cycle)) == len(cycle)
        assert nx.is_path(H, cycle + cycle[:1])


@pytest.mark.parametrize("directed", [False, True])
def test_a_vertex_set(directed):
    for G, rng in random_graphs(directed):
        delete = rng.sample(sorted(G), rng.randrange(2))
        result = minimum_fvs(G, directed=directed, delete=delete, explain=True)
        answer, rest = result.analyses["explain"], G.nodes - result.fvs
        assert_components(G, answer)
        assert_layers(G.subgraph(rest), answer)
        assert [member for member, _ in answer["cycles"]] == result.fvs
        for member, cycle in answer["cycles"]:
            assert cycle or member in delete
            assert_shortest_cycle(G.subgraph({member, *rest}), [member], cycle)
        assert answer["forced"] == sorted(nx.nodes_with_selfloops(G))
        assert answer["sources"] == [v for v in G if directed and not G.in_degree(v)]


def test_an_arc_set():
    for G, rng in random_graphs(True):
        delete = rng.sample(sorted(G.edges), min(rng.randrange(2), len(G.edges)))
        result = minimum_fas(G, delete=delete, explain=True)
        answer = result.analyses["explain"]
        assert_components(G, answer)
        assert_layers(nx.restricted_view(G, [], result.fas), answer)
        assert [member for member, _ in answer["cycles"]] == result.fas
        for arc, cycle in answer["cycles"]:
            assert cycle or arc in delete
            others = set(result.fas) - {arc}
            assert_shortest_cycle(nx.restricted_view(G, [], others), list(arc), cycle)
        assert answer["forced"] == sorted(nx.selfloop_edges(G))


def test_a_vertex_whose_loop_is_ignored_can_be_a_source():
    G = nx.DiGraph([("a", "a"), ("a", "b")])
    answer = minimum_fvs(G, directed=True, ignore_loops=True, explain=True).analyses["explain"]
    assert (answer["sources"], answer["components"], answer["forced"]) == (["a"], [], [])


def test_without_a_set_or_at_a_limit_it_says_what_is_missing(monkeypatch):
    G = nx.disjoint_union_all([nx.cycle_graph(5)] * 3)
    infeasible = minimum_fvs(G, keep=range(5), explain=True)
    assert infeasible.analyses == {"explain": None}
    assert infeasible.warnings == ["no explain analysis: there is no set"]
    monkeypatch.setattr(explanation, "_LONGEST_IN_ALL", 7)
    for options, cycles in ({}, 2), ({"time_limit": 1e-9}, 0):
        result = minimum_fvs(G, explain=True, **options)
        answer = result.analyses["explain"]
        assert (len(answer["cycles"]), len(answer["order"])) == (cycles, 12)
        assert result.diagnostics[-1]["code"] == "partial-analysis"
