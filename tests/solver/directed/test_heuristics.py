import random

import pytest

from cyclecut.solver.directed import minimal
from cyclecut.solver.directed.annealing import Annealer
from cyclecut.solver.directed.approximation import approximate
from cyclecut.solver.directed.arc_arrays import neighbours
from cyclecut.solver.limits import Limits
from tests.solver.directed.oracles import (
    assert_minimal,
    assert_proves,
    brute_force,
    is_acyclic,
    random_arcs,
    random_weights,
    sparse_arcs,
)
from tests.solver.undirected.oracles import flat


def test_the_approximation_is_minimal_and_its_bound_is_proved():
    rng, exact = random.Random(1), 0
    for _ in range(200):
        n = rng.randint(1, 10)
        arcs, weights = random_arcs(rng, n), random_weights(rng, n)
        solution = approximate(flat(arcs), weights, Limits())
        assert solution.lower_bound <= brute_force(n, arcs, weights) <= solution.weight
        assert solution.weight == sum(weights[v] for v in solution.vertices)
        assert_minimal(arcs, solution.vertices)
        assert_proves(solution.proof, solution.lower_bound, n, arcs, weights)
        exact += solution.lower_bound == solution.weight
    assert exact > 80


@pytest.mark.parametrize("words", [1, 2, 32])
def test_batches_put_back_what_one_test_for_each_vertex_would(words, monkeypatch):
    monkeypatch.setattr(minimal, "MOST_WORDS", words)
    rng = random.Random(words)
    arcs = sorted({*sparse_arcs(rng, 200, 500), *random_arcs(rng, 200, 0.5), (7, 7)})
    order = rng.sample(range(200), 200)
    needed = set(order)
    for vertex in reversed(order):
        if is_acyclic(arcs, needed - {vertex}):
            needed.remove(vertex)
    assert minimal.drop_needless(neighbours(200, flat(arcs)), order, Limits()) == sorted(needed)


def test_annealing_finds_the_optimum_of_small_graphs():
    rng = random.Random(2)
    for _ in range(40):
        arcs = sorted({*random_arcs(rng, 10, loops=False), (0, 1), (1, 2), (2, 0)})
        weights = rng.choices(range(3, 6), k=10)
        annealer = Annealer(neighbours(10, flat(arcs)), weights, list(range(10)))
        assert annealer.run(300_000)
        chosen = annealer.best_set()
        assert is_acyclic(arcs, chosen)
        assert sum(weights[v] for v in chosen) == brute_force(10, arcs, weights)


def test_annealing_reaches_a_good_set_of_a_sparse_random_digraph():
    """The best set that we know has 260 vertices."""
    rng, arcs = random.Random(1), {}
    while len(arcs) < 5000:
        arcs[tuple(rng.sample(range(1000), 2))] = None
    annealer = Annealer(neighbours(1000, flat(arcs)), [1] * 1000, list(range(1000)))
    annealer.run(30_000_000)
    assert is_acyclic(arcs, annealer.best_set()) and len(annealer.best_set()) <= 270


def test_annealing_stays_acyclic_where_labels_run_out():
    """Each vertex that joins a path at its end halves the room for the next."""
    arcs = [(v, (v + step) % 400) for v in range(400) for step in (1, 2)]
    annealer = Annealer(neighbours(400, flat(arcs)), [1] * 400, list(range(400)))
    for _ in range(20):
        annealer.run(100_000)
        assert is_acyclic(arcs, annealer.best_set())
