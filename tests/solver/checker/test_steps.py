"""Each step by itself, on multigraphs with kept vertices, against brute force."""

import random
from collections import Counter
from contextlib import suppress
from itertools import combinations, product

import pytest

from cyclecut.solver.checker.adjacency import Adjacency
from cyclecut.solver.checker.case import Case
from cyclecut.solver.checker.dual_bounds import DualBound
from cyclecut.solver.checker.proofs import Proof
from cyclecut.solver.checker.reader import Reader
from cyclecut.solver.checker.refusal import Refusal
from cyclecut.solver.checker.undirected.rules import Rules
from cyclecut.solver.engine import steps
from cyclecut.solver.engine.steps import encoded
from tests.solver.checker.forging import COMPILED, PLAIN, Bench
from tests.solver.undirected.oracles import flat, is_forest

BUDGET = 100


def random_cases(seed, count):
    rng = random.Random(seed)
    for _ in range(count):
        n = rng.randint(3, 6)
        counts = rng.choice([[0, 1, 1], [0, 1, 1, 1, 1], [0, 0, 1], [0, 0, 1, 2], [0, 1, 2, 3]])
        edges = [pair for pair in combinations(range(n), 2) for _ in range(rng.choice(counts))]
        edges += [(v, v) for v in range(n) if rng.random() < 0.04]
        kinds = rng.choice([[1], [1, 1, None], [1, 2, None, None], [0, 1, 2, 3, 7, None], [1, 5]])
        yield rng, n, edges, rng.choices(kinds, k=n)


def solutions(n, edges, weights):
    """Each feedback vertex set without a kept vertex, and its weight."""
    free = [v for v in range(n) if weights[v] is not None]
    sets = (frozenset(chosen) for k in range(n + 1) for chosen in combinations(free, k))
    return {each: sum(weights[v] for v in each) for each in sets if is_forest(n, edges, each)}


def optimum(n, edges, weights):
    return min(solutions(n, edges, weights).values(), default=float("inf"))


def case_of(n, edges, weights, budget=BUDGET):
    return Case(Adjacency(n, flat(edges)), list(weights), budget, 0)


def reader_of(*items):
    return Reader(encoded(*items), BUDGET, print)


def refutes(n, edges, weights, budget, *items):
    proof = Proof(Adjacency(n, flat(edges)), weights, reader_of(*items))
    with suppress(Refusal):
        proof.check(budget + 1)
        return True
    return False


def test_no_rule_raises_the_optimum_and_one_that_can_be_undone_loses_no_cycle():
    accepted = Counter()
    for _, n, edges, weights in random_cases(1, 250):
        before = optimum(n, edges, weights)
        for rule, u, v in product(range(steps.DROP, steps.DISSOLVE + 1), range(n), range(n)):
            arguments = [u] if rule in (steps.DROP, steps.DISSOLVE) else [u, v]
            if len(arguments) == 1 and v:
                continue
            rules = Rules(case_of(n, edges, weights))
            with suppress(Refusal):
                rules.apply(reader_of(rule, *arguments, steps.END))
                accepted[rule] += 1
                left = [
                    (a, b)
                    for a in range(n)
                    for b, count in rules.near[a].items()
                    for _ in range(count if a <= b else 0)
                ]
                after = solutions(n, left, rules.weights)
                if before <= BUDGET:
                    assert min(after.values()) + BUDGET - rules.case.budget <= before
                if before <= BUDGET and not rules.loses_cycles:
                    weightless = {v for v in range(n) if weights[v] == 0}
                    for each in after:
                        assert is_forest(n, edges, {*each, *rules.deleted, *weightless})
    assert len(accepted) == 7 and min(accepted.values()) > 20


def test_every_row_that_is_accepted_holds_for_every_solution():
    accepted = Counter()
    for _, n, edges, weights in random_cases(2, 150):
        sets = solutions(n, edges, weights)
        rows = [list(row) for k in range(n + 1) for row in combinations(range(n), k)]
        for row, needed in product(rows, range(n + 1)):
            duals = [0, *(0 for u, v in edges if u != v), 1, row, needed, 1]
            bound = DualBound(case_of(n, edges, weights), reader_of(1, 1, *duals))
            with suppress(Refusal):
                bound.read_forest()
                loaded = [
                    {u, bound.graph.neighbour[place]}
                    for u in range(n)
                    for place in range(bound.graph.start[u], bound.graph.start[u + 1])
                    if bound.edge_load[place]
                ]
                accepted[min(needed, 2), min(len(row) - needed, 2), bool(loaded)] += 1
                for each in sets:
                    assert len(each.intersection(row)) + sum(map(each.isdisjoint, loaded)) >= needed
    assert min(accepted[kind] for kind in [(2, 1, True), *product((1, 2), (1, 2), [False])]) > 20


@pytest.mark.parametrize("step", [steps.DEGREES, steps.DUAL_VALUES])
def test_dual_values_refute_and_decide_only_what_is_so(step):
    tight = decided = 0
    for rng, n, edges, weights in random_cases(3, 400):
        sets = solutions(n, edges, weights)
        least = min(sets.values(), default=9)
        for _ in range(6):
            units, dual = [rng.choice([1, 1, 2]), rng.choice([1, 2, 6])], rng.randint(1, 3)
            own = [rng.choice([dual, dual, dual, 1]) for u, v in edges if u != v]
            clique = rng.sample(range(n), rng.randint(3, min(n, 4)))
            rows = rng.choice([[0], [1, clique, len(clique) - 1, rng.randint(1, 3)]])
            own = [each * (len(rows) == 1 or rng.random() < 0.3) for each in own]
            duals = [dual] if step == steps.DEGREES else [rng.randrange(n), *own, *rows]
            assert not (sets and refutes(n, edges, weights, least, step, *units, *duals, [], []))
            tight += least and refutes(n, edges, weights, least - 1, step, *units, *duals, [], [])
            v, is_deleted = rng.randrange(n), rng.random() < 0.5
            lists = ([v], []) if is_deleted else ([], [v])
            with suppress(Refusal):
                bound = DualBound(
                    case_of(n, edges, weights, least), reader_of(*units, *duals, *lists)
                )
                if step == steps.DEGREES:
                    bound.read_degrees()
                else:
                    bound.read_forest()
                bound.refute_or_decide()
                decided += 1
                assert all((v in each) == is_deleted for each in sets if sets[each] == least)
    assert tight > 50 and decided > 50


def test_exhaustion_is_exact():
    for _, n, edges, weights in random_cases(4, 300):
        least = min(optimum(n, edges, weights), BUDGET)
        assert refutes(n, edges, weights, least - 1, steps.EXHAUST)
        assert refutes(n, edges, weights, least, steps.EXHAUST) == (least == BUDGET)


@pytest.mark.parametrize("check", [COMPILED, PLAIN])
def test_exhaustion_is_exact_where_the_cycle_rank_ends_branches(check):
    rng = random.Random(5)
    for _ in range(25):
        n = rng.randint(7, 9)
        edges = rng.sample(list(combinations(range(n), 2)), rng.randint(n - 2, 2 * n))
        weights = rng.choices(rng.choice([[1], [1], [0, 1, 2], [2, 3]]), k=n)
        bench, least = Bench(n, edges, weights), optimum(n, edges, weights)
        assert bench.refusal([least, steps.EXHAUST], check) is None
        assert "a lighter set exists" in bench.refusal([least + 1, steps.EXHAUST], check)


def test_local_ratio_steps_never_exceed_the_optimum():
    tight = 0
    for rng, n, edges, weights in random_cases(5, 300):
        least = optimum(n, edges, weights)
        for _ in range(40 if 0 < least <= BUDGET else 0):
            head = steps.LOCAL_RATIO, 1, rng.choice([1, 12]), rng.choice([3, 99])
            moves = []
            for vertex in rng.sample(range(n), rng.randint(1, 3)):
                moves += [vertex, rng.choice([0, rng.randint(1, n)])]
            assert not refutes(n, edges, weights, least, *head, *moves)
            tight += refutes(n, edges, weights, least - 1, *head, *moves)
    assert tight > 100


def test_a_branch_keeps_only_what_its_pivot_dominates():
    accepted = 0
    for _, n, edges, weights in random_cases(6, 300):
        least = optimum(n, edges, weights)
        for pivot, v in product(range(n if least <= BUDGET else 0), repeat=2):
            proof = steps.BRANCH, pivot, steps.EXHAUST, [v], steps.EXHAUST
            assert not refutes(n, edges, weights, least, *proof)
            accepted += refutes(n, edges, weights, least - 1, *proof)
    assert accepted > 300
