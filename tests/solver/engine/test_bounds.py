"""What the relaxation reaches with no branching, and what deepening adds before the search ends."""

import random
from array import array
from itertools import combinations, islice, permutations

import networkx as nx
import pytest

from cyclecut.solver.directed.arc_arrays import neighbours
from cyclecut.solver.directed.kernels import DirectedKernels
from cyclecut.solver.directed.rank_rows import RankSeparator
from cyclecut.solver.engine import relaxation, tree
from cyclecut.solver.engine.incumbent import Incumbent
from cyclecut.solver.engine.part import whole
from cyclecut.solver.engine.weighing import Weighing
from cyclecut.solver.undirected.kernels import UndirectedKernels
from tests.solver.directed import oracles as directed
from tests.solver.undirected.oracles import assert_proves, brute_force, flat


def search_of(part, weights, kind):
    weighing, deadline = Weighing(weights), directed.no_deadline()
    return tree.Search(part, weighing, kind(part, weighing, deadline), deadline)


def at_the_root(part, kind):
    search, incumbent = search_of(part, [1] * part.vertices, kind), Incumbent(part.vertices)
    incumbent.vertices = list(range(part.vertices))
    for _ in search.run(incumbent):
        if not search.is_at_root:
            break
    return incumbent


def proved_root_bound(G):
    G = nx.convert_node_labels_to_integers(G)
    incumbent = at_the_root(whole(range(len(G)), flat(G.edges)), UndirectedKernels)
    assert_proves(incumbent.proof, incumbent.proved, len(G), list(G.edges), None)
    return incumbent.proved


def test_a_clique_holds_one_tree_at_most():
    """In this Hamming graph, each of 216 vertices lies in three of 108 cliques.

    A forest with k vertices has at least 3k - 108 edges, so k is at most 54. Two vertices for each
    clique would allow 72.
    """
    K = nx.complete_graph(6)
    assert proved_root_bound(nx.cartesian_product(K, nx.cartesian_product(K, K))) >= 216 - 54


def test_a_root_whose_bound_is_a_whole_number_just_short_of_the_set_begins_to_branch():
    """Without one vertex, such a graph has the degree bound 18, which the LP only approaches."""
    for seed in range(5):
        G = nx.random_regular_graph(5, 50, seed=seed).subgraph(range(49))
        search = search_of(whole(range(49), flat(G.edges)), [1] * 49, UndirectedKernels)
        incumbent, steps = Incumbent(19, list(range(19))), 0
        for taken in search.run(incumbent):
            if not search.is_at_root:
                break
            steps += taken
            assert steps < 300_000


def overlapping_cliques(vertices):
    rng, G = random.Random(1), nx.Graph()
    planted = [range(first, first + 10) for first in range(0, vertices, 10)]
    for clique in planted + [rng.sample(range(vertices), 10) for _ in range(vertices // 5)]:
        G.add_edges_from(combinations(clique, 2))
    return G


def test_the_bound_reaches_a_packing_of_disjoint_cliques():
    assert proved_root_bound(overlapping_cliques(600)) >= 60 * 8


def test_slack_rows_make_room_in_a_full_pool(monkeypatch):
    monkeypatch.setattr(relaxation, "ROWS_PER_VERTEX", 0)
    monkeypatch.setattr(relaxation, "ROWS_PER_EDGE", 0.09)
    assert proved_root_bound(overlapping_cliques(300)) >= 30 * 8


PENTAGON = [(v, (v + step) % 5) for v in range(5) for step in (1, 4)]
PALEY = [(v, (v + step) % 7) for v in range(7) for step in (1, 2, 4)]


@pytest.mark.parametrize(("size", "arcs", "optimum"), [(5, PENTAGON, 3), (7, PALEY, 4)])
def test_rank_inequalities_close_the_gap_of_each_copy(size, arcs, optimum):
    copies = [(size * k + u, size * k + v) for k in range(6) for u, v in arcs]
    incumbent = at_the_root(directed.as_part(6 * size, copies), DirectedKernels)
    assert incumbent.proved == 6 * optimum
    directed.assert_proves(incumbent.proof, 6 * optimum, 6 * size, copies, [1] * 6 * size)


def test_a_rank_inequality_needs_exactly_the_minimum_of_its_subgraph():
    rng, rows = random.Random(2), 0
    for _ in range(10):
        arcs = directed.random_arcs(rng, 16, rng.uniform(3, 9), loops=False)
        shares = array("d", [rng.uniform(0.1, 0.5) for _ in range(16)])
        found = RankSeparator(16).find(neighbours(16, flat(arcs)), shares, 10**9)
        while found:
            (size, needed), row, found = found[:2], found[2 : 2 + found[0]], found[2 + found[0] :]
            inside = [(a, b) for a, b in permutations(range(size), 2) if (row[a], row[b]) in arcs]
            assert sum(shares[v] for v in row) < needed
            assert needed == directed.brute_force(size, inside, [1] * size)
            rows += 1
    assert rows > 30


def test_a_round_whose_proof_is_too_long_leaves_the_bound_as_it_was(monkeypatch):
    monkeypatch.setattr(UndirectedKernels, "nodes_before_deepening", 0)
    monkeypatch.setattr(tree, "PROOF_SHARE", 1e-7)
    edges = list(nx.hoffman_singleton_graph().edges)
    search = search_of(whole(range(50), flat(edges)), [1] * 50, UndirectedKernels)
    incumbent = Incumbent(50, list(range(50)))
    for _ in islice(search.run(incumbent), 3000):
        pass
    assert not search.is_at_root and incumbent.lower_bound == incumbent.proved
    assert_proves(incumbent.proof, incumbent.proved, 50, edges, None)


def test_each_round_of_deepening_proves_a_higher_bound(monkeypatch):
    monkeypatch.setattr(UndirectedKernels, "nodes_before_deepening", 0)
    monkeypatch.setattr(tree, "SMALL_PART", 0)
    rng, rises = random.Random(3), 0
    for seed in range(12):
        edges = list(nx.random_regular_graph(7, 16, seed=seed).edges)
        weights = rng.choices(range(20, 30) if seed % 2 else [1], k=16)
        search = search_of(whole(range(16), flat(edges)), weights, UndirectedKernels)
        incumbent, proved = Incumbent(sum(weights), list(range(16))), 0
        for _ in search.run(incumbent):
            if incumbent.proved > proved and not search.is_at_root:
                assert_proves(incumbent.proof, incumbent.proved, 16, edges, weights)
                rises += 1
            proved = incumbent.proved
        assert incumbent.proved == incumbent.weight == brute_force(16, edges, weights)
        assert_proves(incumbent.proof, incumbent.proved, 16, edges, weights)
    assert rises > 10
