"""The rules, the search and the SAT solver, each alone, so that none can hide another's fault."""

import random
from collections import Counter
from itertools import count, product

import igraph
import networkx as nx
import pytest
from pysat.solvers import Cadical300

from cyclecut.solver.checker.directed.rules import DirectedRules
from cyclecut.solver.directed.kernels import DirectedKernels
from cyclecut.solver.directed.reduce.fold import unfolded
from cyclecut.solver.directed.reduce.reduction import Reducer
from cyclecut.solver.directed.sat import max_sat
from cyclecut.solver.directed.sat.totalizer import Totalizer
from cyclecut.solver.directed.tiny import TinySolver
from cyclecut.solver.engine import tree
from cyclecut.solver.engine.incumbent import Incumbent
from cyclecut.solver.engine.proof import BY_EXHAUSTION, PartProof, split
from cyclecut.solver.engine.weighing import Weighing
from cyclecut.solver.limits import Limits
from tests.solver.directed.oracles import (
    NEVER,
    arcs_of,
    as_part,
    assert_minimal,
    assert_proves,
    brute_force,
    is_acyclic,
    no_deadline,
    random_arcs,
    random_weights,
)
from tests.solver.undirected.oracles import flat


def test_trying_every_set_finds_a_minimum_that_is_minimal():
    rng = random.Random(1)
    for _ in range(200):
        n = rng.randint(0, 9)
        arcs, weights = random_arcs(rng, n), random_weights(rng, n)
        chosen = TinySolver().minimum(flat(arcs), weights)
        assert sum(weights[v] for v in chosen) == brute_force(n, arcs, weights)
        assert_minimal(arcs, chosen)


def test_the_rules_keep_the_optimum_and_prove_it(monkeypatch):
    used = Counter()
    for name in ("_cut", "_exchange", "_shield", "_fold", "_transfer"):
        rule = getattr(DirectedRules, name)

        def counted(self, *arguments, name=name, rule=rule):
            used[name] += 1
            used["chain"] += name == "_exchange" and len(arguments[1]) > 1
            rule(self, *arguments)

        monkeypatch.setattr(DirectedRules, name, counted)
    rng = random.Random(2)
    for _ in range(1500):
        n = rng.randint(4, 12)
        arcs, weights = random_arcs(rng, n), random_weights(rng, n)
        reducer = Reducer(weights, no_deadline(), moves_weight=rng.random() < 0.7)
        deleted, parts = reducer.reduce(as_part(n, arcs), (), ())
        left = reducer.weights
        solved = [TinySolver().solve(part, left) for part in parts]
        chosen = unfolded([name for original_ids in solved for name in original_ids] + deleted)
        optimum = brute_force(n, arcs, weights)
        assert is_acyclic(arcs, chosen) and sum(weights[v] for v in chosen) == optimum
        proofs = [
            PartProof(part.places, sum(left[name] for name in original_ids), BY_EXHAUSTION)
            for part, original_ids in zip(parts, solved, strict=True)
        ]
        assert sum(left[v] for v in deleted) + sum(proof.bound for proof in proofs) == optimum
        assert_proves(split(reducer.rules, proofs), optimum, n, arcs, weights)
    assert len(used) == 6 and min(used.values()) > 20, used


@pytest.mark.parametrize(
    "G", [nx.path_graph(300), nx.cycle_graph(300), nx.random_labeled_tree(300, seed=1)]
)
def test_moving_weight_settles_paths_cycles_and_trees_of_2_cycles(G):
    arcs, weights = list(G.to_directed().edges), random.Random(1).choices(range(1, 101), k=300)
    reducer = Reducer(weights, no_deadline(), moves_weight=True)
    deleted, parts = reducer.reduce(as_part(300, arcs), (), ())
    chosen = unfolded(deleted)
    assert not parts and is_acyclic(arcs, chosen)
    assert_proves(split(reducer.rules, []), sum(weights[v] for v in chosen), 300, arcs, weights)


def test_the_rules_respect_what_is_deleted_and_kept():
    rng, impossible = random.Random(3), 0
    for _ in range(300):
        arcs, weights = random_arcs(rng, 9), random_weights(rng, 9)
        gone, *kept = rng.sample(range(9), 4)
        reduced = Reducer(weights, no_deadline()).reduce(
            as_part(9, arcs), [gone], kept[1:], kept[0]
        )
        own = [None if v in kept else 0 if v == gone else weights[v] for v in range(9)]
        optimum = brute_force(9, arcs, own)
        assert (reduced is None) == (optimum >= NEVER)
        impossible += reduced is None
        if reduced is not None:
            deleted, parts = reduced
            rest = sum(
                brute_force(
                    len(part.original_ids), arcs_of(part), [weights[v] for v in part.original_ids]
                )
                for part in parts
            )
            assert sum(weights[v] for v in deleted) + rest == optimum + weights[gone]
    assert 30 < impossible < 270


def test_keeping_a_hub_does_not_fill_the_memory():
    arcs = [(0, v) for v in range(1, 1500)] + [(v, 0) for v in range(1500, 3000)]
    with pytest.raises(MemoryError):
        Reducer([1] * 3000, no_deadline()).reduce(as_part(3000, arcs), (), [0])


def by_search(n, arcs, weights, budget):
    incumbent, part, weighing = Incumbent(budget), as_part(n, arcs), Weighing(weights)
    kernels = DirectedKernels(part, weighing, no_deadline())
    bounds = [
        incumbent.lower_bound
        for _ in tree.Search(part, weighing, kernels, no_deadline()).run(incumbent)
    ]
    assert (
        max(bounds)
        <= incumbent.weight
        == incumbent.proved
        == sum(weights[v] for v in incumbent.vertices)
    )
    assert is_acyclic(arcs, incumbent.vertices)
    if incumbent.weight:
        assert_proves(incumbent.proof, incumbent.weight, n, arcs, weights)
    return incumbent.weight


def by_max_sat(n, arcs, weights, memory=1 << 30):
    incumbent = Incumbent(sum(weights) + 1)
    bounds = [
        incumbent.lower_bound
        for _ in max_sat.MaxSat(as_part(n, arcs), weights, incumbent, Limits(memory=memory)).run()
    ]
    assert max(bounds) <= incumbent.weight == sum(weights[v] for v in incumbent.vertices)
    assert is_acyclic(arcs, incumbent.vertices)
    if incumbent.weight:
        assert_proves(incumbent.proof, incumbent.weight, n, arcs, weights)
    return incumbent.weight


def test_the_search_and_the_sat_solver_agree_with_brute_force(monkeypatch):
    monkeypatch.setattr(tree, "SMALL_PART", 0)
    rng = random.Random(4)
    for _ in range(200):
        n = rng.randint(8, 12)
        arcs = random_arcs(rng, n, rng.uniform(3, 7), loops=False)
        weights = random_weights(rng, n, least=1)
        optimum = brute_force(n, arcs, weights)
        # The tightest budget lets the bounds decide the most vertices.
        for budget in optimum + 1, 2 * optimum + 1:
            assert by_search(n, arcs, weights, budget) == optimum
        assert by_max_sat(n, arcs, weights) == optimum


def test_they_agree_with_igraph_where_the_search_must_branch(monkeypatch):
    monkeypatch.setattr(max_sat, "CONFLICTS_PER_CALL", 3)
    monkeypatch.setattr(max_sat, "CONFLICTS_TO_SHRINK", 3)
    rng = random.Random(5)
    for turn in range(16):
        arcs = random_arcs(rng, 30, 5, loops=False)
        weights = rng.choices(range(1, 6) if turn % 2 else [1], k=30)
        chosen = igraph.Graph(30, arcs, directed=True).feedback_vertex_set(weights)
        optimum = sum(weights[v] for v in chosen)
        assert by_search(30, arcs, weights, sum(weights)) == optimum
        assert by_max_sat(30, arcs, weights) == optimum


def test_the_sat_solver_keeps_to_its_memory():
    with pytest.raises(MemoryError):
        by_max_sat(30, random_arcs(random.Random(6), 30, 8, loops=False), [1] * 30, memory=3000)


@pytest.mark.parametrize("size", range(2, 8))
def test_a_totalizer_counts_at_every_length(size):
    totalizer, variables = Totalizer(range(1, size + 1)), count(size + 1)
    with Cadical300() as solver:
        for most in range(size):
            solver.append_formula(totalizer.extend(most + 1, variables))
            for signs in product((-1, 1), repeat=size):
                literals = [sign * v for v, sign in enumerate(signs, 1)]
                holds = solver.solve([*literals, -totalizer.more_than[most]])
                assert holds == (signs.count(1) <= most)
