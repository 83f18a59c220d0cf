"""The step that adds up unsatisfiable cores: random items, forged ones, and its limits."""

import random
from collections import Counter
from itertools import permutations, product

import pytest

from cyclecut.solver.buffers import leb128
from cyclecut.solver.checker.adjacency import Adjacency
from cyclecut.solver.checker.case import Case
from cyclecut.solver.checker.directed import cores
from cyclecut.solver.checker.reader import Reader
from cyclecut.solver.checker.refusal import Refusal
from cyclecut.solver.engine.steps import BRANCH, CORES, EXHAUST
from cyclecut.solver.engine.steps import CLIQUE_ITEM as CLIQUE
from cyclecut.solver.engine.steps import CORE_ITEM as CORE
from cyclecut.solver.engine.steps import CYCLE_ITEM as CYCLE
from cyclecut.solver.engine.steps import LAST_ITEM as LAST
from cyclecut.solver.engine.steps import LEMMA_ITEM as LEMMA
from tests.solver.checker.forging import COMPILED, PLAIN, Bench
from tests.solver.directed.oracles import NEVER, brute_force, random_arcs
from tests.solver.undirected.oracles import flat

RING = [(0, 1), (1, 2), (2, 0)]
RING_CLAUSE = [CYCLE, 3, 0, 1, 2]


def after(items, graph, weights, budget):
    """The step's state, or None if it refuses one of the items."""
    step = cores.CoreBound(Case(graph, weights, budget, 0), Reader(leb128([*items, LAST]), 1, id))
    try:
        step.refute()
    except Refusal as refusal:
        return step if "do not reach" in str(refusal) else None
    return step


def hints_for(rng, literals, clauses):
    """Unit propagation, which now and then takes a clause with two literals left."""
    false, hints = set(literals), []
    for number in rng.sample(range(len(clauses)), len(clauses)) * 3:
        left = set(clauses[number]) - false
        if not left:
            return [*hints, number]
        if len(left) == 1 + (rng.random() < 0.05) and min(left) ^ 1 not in false:
            false.add(min(left) ^ 1)
            hints.append(number)
    return None


def random_item(rng, vertices, step):
    kind = rng.choices([CYCLE, CLIQUE, LEMMA, CORE], [6, 1, 3, 9])[0]
    among = vertices if kind in (CYCLE, CLIQUE) else len(step.costs) * (1 + (kind == LEMMA))
    pool = [x for x in range(among) if kind != CORE or step.costs[x] or rng.random() < 0.1]
    listed = rng.sample(pool, min(len(pool), rng.choice([0, 1, 1, 2, 2, 2, 3, 3, 4, 5])))
    item, amount = [kind, len(listed), *listed], rng.choice([1, 1, 1, 2])
    if kind in (CYCLE, CLIQUE):
        return item + [amount] * (kind == CLIQUE)
    hints = hints_for(rng, [2 * x for x in listed] if kind == CORE else listed, step.clauses)
    return hints and item + hints + [amount, rng.randint(0, len(listed))] * (kind == CORE)


def cost_of(step, deleted):
    """A later variable is true only if it must be. None if some clause then fails."""
    true = {2 * v + (not is_deleted) for v, is_deleted in enumerate(deleted)}
    for x in range(len(deleted), len(step.costs)):
        is_forced = any(max(each) == 2 * x and true.isdisjoint(each) for each in step.clauses)
        true.add(2 * x + (not is_forced))
    if any(true.isdisjoint(clause) for clause in step.clauses):
        return None
    return sum(cost for x, cost in enumerate(step.costs) if 2 * x in true)


def test_the_items_that_are_accepted_leave_every_solution_within_the_budget():
    rng, seen = random.Random(1), Counter()
    for _ in range(120):
        n = rng.randint(2, 5)
        arcs = random_arcs(rng, n, rng.uniform(3, 7))
        weights = rng.choices(rng.choice([[1], [1, 2, 3], [0, 1, 2, 2, None]]), k=n)
        if (optimum := brute_force(n, arcs, weights)) >= NEVER:
            continue
        budget = optimum + rng.choice([0, 0, 9])
        case = Adjacency(n, flat(arcs), directed=True), weights, budget
        items, step = [], after([], *case)
        for _ in range(70):
            if (item := random_item(rng, n, step)) and (longer := after(items + item, *case)):
                items, step = items + item, longer
                seen[item[0]] += 1
        paid = budget - step.budget
        assert paid <= optimum and min(step.costs) >= 0
        seen["tight"] += 0 < paid == optimum
        seen["tight with a kept vertex"] += 0 < paid == optimum and None in weights
        for deleted in product([False, True], repeat=n):
            only = [w if gone else None for w, gone in zip(weights, deleted, strict=True)]
            chosen = [w for w, gone in zip(weights, deleted, strict=True) if gone]
            if None not in chosen and brute_force(n, arcs, only) < NEVER:
                assert cost_of(step, deleted) + paid <= sum(chosen), (arcs, weights, items)
    assert len(seen) == 6 and min(seen.values()) >= 5, seen


@pytest.mark.parametrize("size", range(2, 7))
def test_a_totalizer_costs_each_true_variable_but_the_first(size):
    ring = Adjacency(size, flat([(v, (v + 1) % size) for v in range(size)]), directed=True)
    for length in range(1, size + 1):
        items = [CYCLE, size, *range(size), CORE, size, *range(size), 0, 3, length]
        step = after(items, ring, [3] * size, 100)
        for deleted in list(product([False, True], repeat=size))[1:]:
            assert cost_of(step, deleted) == 3 * (min(sum(deleted), length) - 1)


@pytest.mark.parametrize("check", [COMPILED, PLAIN])
def test_the_example_in_the_documentation(check):
    bench = Bench(3, list(permutations(range(3), 2)), directed=True)
    cycles = [CYCLE, 2, 0, 1, CYCLE, 2, 0, 2, CYCLE, 2, 1, 2]
    by_clique = [CORES, CLIQUE, 3, 0, 1, 2, 1, LAST]
    first = [CORE, 2, 0, 1, 0, 1, 2]
    second = [CORE, 2, 2, 4, 1, 2, 5, 1, 0]
    for steps in by_clique, [CORES, *cycles, *first, *second, LAST]:
        assert bench.refusal([2, *steps], check) is None
        assert "do not reach" in bench.refusal([3, *steps], check)


@pytest.mark.parametrize("check", [COMPILED, PLAIN])
@pytest.mark.parametrize(
    ("items", "reason"),
    [
        ([], "do not reach"),
        ([CYCLE, 0, CORE, 0, 0, 9, 0], "is empty"),
        ([CYCLE, 1, 0], "cycle lacks an arc"),
        ([CYCLE, 2, 0, 1], "cycle lacks an arc"),
        ([CYCLE, 3, 0, 2, 1], "cycle lacks an arc"),
        ([CYCLE, 1, 3], "below 3"),
        ([CLIQUE, 3, 0, 1, 2, 1], "clique lacks an arc"),
        ([CLIQUE, 2, 0, 1, 1], "clique lacks an arc"),
        ([CLIQUE, 2, 1, 0, 1], "clique lacks an arc"),
        ([CLIQUE, 3, 0, 0, 0, 1], "twice"),
        ([CLIQUE, 1, 0, 1, CLIQUE, 1, 3, 0], "below 3"),
        ([*RING_CLAUSE, CORE, 3, 0, 1, 2, 0, 2, 0], "more than a variable costs"),
        ([*RING_CLAUSE, *[CORE, 3, 0, 1, 2, 0, 1, 0] * 2], "more than a variable costs"),
        ([*RING_CLAUSE, CORE, 1, 0, 0], "two literals left"),
        ([*RING_CLAUSE, LEMMA, 1, 0, 0], "two literals left"),
        ([*RING_CLAUSE, LEMMA, 2, 0, 2, 0, 0], "clause that is true"),
        ([*RING_CLAUSE, LEMMA, 3, 0, 2, 4, 1], "below 1"),
        ([*RING_CLAUSE, LEMMA, 4, 0, 2, 4, 6, 0], "below 6"),
        ([*RING_CLAUSE, CORE, 4, 0, 1, 2, 3, 0, 0, 0], "below 4"),
        ([*RING_CLAUSE, CORE, 3, 0, 1, 2, 0, 1, 4], "below 4"),
        ([CORE + 1], "below 5"),
    ],
)
def test_a_forged_item_is_refused(items, reason, check):
    assert reason in Bench(3, RING, directed=True).refusal([2, CORES, *items, LAST], check)


def test_a_kept_vertex_can_bear_any_amount_that_is_needed():
    bench = Bench(2, [(0, 1), (1, 0)], [5, 3], directed=True)
    keeping_1 = [CORES, CYCLE, 2, 0, 1, CORE, 2, 0, 1, 0, 3, 0, LAST]
    assert bench.refusal([3, BRANCH, 1, EXHAUST, 0, *keeping_1]) is None


@pytest.mark.parametrize("check", [COMPILED, PLAIN])
def test_the_step_is_refused_for_an_undirected_graph(check):
    """There, one edge would pass for a cycle."""
    proof = [2, CORES, CLIQUE, 3, 0, 1, 2, 1, LAST]
    assert "for directed graphs" in Bench(3, RING).refusal(proof, check)


def test_a_short_proof_cannot_fill_the_memory_with_totalizers(monkeypatch):
    monkeypatch.setattr(cores, "MOST_IN_CLAUSES", 20_000)
    bench = Bench(100, [(v, (v + 1) % 100) for v in range(100)], directed=True)
    core = [1, CORES, CYCLE, 100, *range(100), CORE, 100, *range(100), 0, 1]
    assert bench.refusal([*core, 2, LAST], PLAIN) is None
    assert "too much memory" in bench.refusal([*core, 100, LAST], PLAIN)
    monkeypatch.setattr(cores, "MOST_IN_CLAUSES", cores.HELD_FOR_A_CLAUSE + 99)
    assert "too much memory" in bench.refusal([*core, 0, LAST], PLAIN)
