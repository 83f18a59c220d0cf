import random

import networkx as nx
import pytest

from benchmarks.graphs.families import FAMILIES
from cyclecut.solver import is_chordal_bipartite, recognize, verify
from tests.solver.analyses import definitions
from tests.solver.graphs import member


def assert_certified(G, expected):
    answer = recognize(G)
    assert answer.chordal_bipartite is bool(answer) is is_chordal_bipartite(G) is expected
    assert verify(G, answer).proved == ("class",)
    if not expected:
        cycle = answer.certificate["cycle"]
        assert nx.is_path(G, [*cycle, cycle[0]])
        if nx.is_bipartite(G):
            assert len(G.subgraph(cycle).edges) == len(cycle) >= 6


def test_every_graph_of_up_to_seven_vertices():
    for G in nx.graph_atlas_g():
        assert_certified(G, definitions.is_chordal_bipartite(G))


def test_random_bipartite_graphs_against_a_search_for_chordless_cycles():
    rng = random.Random(1)
    answers = []
    for _ in range(600):
        G = nx.bipartite.random_graph(rng.randint(3, 9), rng.randint(3, 9), rng.random(), seed=rng)
        answers.append(definitions.is_chordal_bipartite(G))
        assert_certified(definitions.shuffled(G, rng), answers[-1])
    assert 100 < sum(answers) < 500


@pytest.mark.parametrize("family", FAMILIES)
def test_family_members_with_one_edge_changed(family):
    rng = random.Random(family)
    for seed in range(10):
        G = member(family, 30, seed)
        assert_certified(G, True)
        G.remove_edge(*rng.choice(list(G.edges)))
        assert_certified(G, definitions.is_chordal_bipartite(G))


def test_a_long_cycle_is_its_own_witness():
    assert len(recognize(nx.cycle_graph(20_000)).certificate["cycle"]) == 20_000


def test_a_loop_is_an_odd_cycle():
    certificate = recognize(nx.Graph([("a", "b"), ("b", "b")])).certificate
    assert (certificate["kind"], certificate["cycle"]) == ("odd-cycle", ["b"])
