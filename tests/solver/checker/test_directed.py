"""Whatever the checker accepts of a directed graph, brute force must confirm."""

import random
from base64 import b64encode
from collections import Counter
from itertools import permutations

import pytest

from cyclecut.solver.buffers import leb128
from cyclecut.solver.checker.adjacency import Adjacency
from cyclecut.solver.checker.case import Case
from cyclecut.solver.checker.directed.acyclicity import DirectedExhaustion
from cyclecut.solver.checker.directed.rules import DirectedRules
from cyclecut.solver.checker.reader import Reader
from cyclecut.solver.checker.refusal import Refusal
from cyclecut.solver.directed import solving
from cyclecut.solver.directed.sat.max_sat import MaxSat
from cyclecut.solver.engine import division, steps, tree
from cyclecut.solver.engine.incumbent import Incumbent
from cyclecut.solver.engine.proof import written
from cyclecut.solver.engine.steps import BRANCH, BYPASS, DUAL_VALUES, END, EXHAUST, SPLIT
from cyclecut.solver.limits import Limits
from tests.solver.checker.forging import COMPILED, PLAIN, Bench, numbers_in
from tests.solver.directed.oracles import NEVER, as_part, brute_force, is_acyclic, random_arcs
from tests.solver.undirected.oracles import flat

RING = [(0, 1), (1, 2), (2, 0)]


def random_case(rng):
    n = rng.randint(2, 6)
    weights = rng.choices(rng.choice([[1], [1, 2], [1, 2, 4], [0, 1, 1, 2, None]]), k=n)
    return n, random_arcs(rng, n, rng.uniform(1.5, 3.5)), weights


def optimum_of(case):
    graph = case.graph
    arcs = [(v, head) for v in range(graph.vertices) for head in graph.near(v)]
    return brute_force(graph.vertices, arcs, case.weights)


def test_no_rule_that_is_accepted_loses_the_last_solution():
    rng, accepted = random.Random(1), Counter()
    for _ in range(1200):
        n, arcs, weights = random_case(rng)
        if (optimum := brute_force(n, arcs, weights)) >= NEVER:
            continue
        graph = Adjacency(n, flat(arcs), directed=True)
        for rule in rng.choices(range(1, 9), [1, 1, 1, 20, 6, 1, 12, 3], k=40):
            numbers = [rule, *rng.choices(range(n), k=2 if rule in (steps.CUT, steps.FOLD) else 1)]
            if rule == steps.EXCHANGE:
                chain = rng.sample(range(n), rng.randint(0, min(n, 3)))
                numbers += [len(chain), *chain]
            case = Case(graph, list(weights), optimum, 0)
            rules = DirectedRules(case)
            try:
                rules.apply(Reader(leb128([*numbers, END]), 1, print))
            except Refusal:
                continue
            assert optimum_of(rules.part(list(range(n)), 0)) <= case.budget, (
                arcs,
                weights,
                numbers,
            )
            accepted[rule] += 1
            accepted["chain"] += len(numbers) > 4
    assert len(accepted) == 9 and min(accepted.values()) > 20, accepted


def test_trying_every_set_refutes_exactly_the_budgets_below_the_optimum():
    rng = random.Random(2)
    for _ in range(300):
        n, arcs, weights = random_case(rng)
        graph, optimum = Adjacency(n, flat(arcs), directed=True), brute_force(n, arcs, weights)
        DirectedExhaustion(Case(graph, weights, min(optimum, 100) - 1, 0)).refute()
        if optimum < NEVER:
            with pytest.raises(Refusal, match="a lighter set exists"):
                DirectedExhaustion(Case(graph, weights, optimum, 0)).refute()


def test_a_row_is_accepted_only_if_every_set_has_so_many_of_it():
    rng, accepted = random.Random(3), Counter()
    for _ in range(60):
        arcs = random_arcs(rng, 4, 4)
        bench = Bench(4, arcs, directed=True)
        for size in range(5):
            for row in permutations(range(4), size):
                least = brute_force(4, arcs, [int(v in row) for v in range(4)])
                for needed in range(1, size + 1):
                    if not bench.refusal(
                        [needed, DUAL_VALUES, 1, 1, 1, size, *row, needed, 1, 0, 0]
                    ):
                        assert needed <= least
                        accepted[size, needed] += 1
    assert {(1, 1), (2, 1), (3, 1), (3, 2), (4, 1), (4, 2), (4, 3)} <= set(accepted)


def by_cores(bench):
    """With no rules before it, so that the whole proof is one step of that kind."""
    graph, incumbent = bench.graph, Incumbent(bench.total + 1)
    arcs = [arc for arc in zip(graph.ends[::2], graph.ends[1::2], strict=True) if arc[0] != arc[1]]
    list(MaxSat(as_part(graph.vertices, arcs), graph.weights, incumbent, Limits()).run())
    return [incumbent.proved, *numbers_in(b64encode(written(incumbent.proof, 10**6)))]


@pytest.mark.parametrize("prove", [Bench.real_proof, by_cores])
def test_an_altered_proof_never_shows_more_than_the_optimum(prove, monkeypatch):
    monkeypatch.setattr(solving, "TINY_VERTICES", 0)
    monkeypatch.setattr(division, "SMALL_PART", 0)
    monkeypatch.setattr(tree, "SMALL_PART", 0)
    rng, tried = random.Random(4), 0
    for _ in range(25):
        arcs = sorted({*RING, *random_arcs(rng, 10, 5)})
        weights = rng.choices(rng.choice([[1], range(1, 10)]), k=10)
        real = Bench(10, arcs, weights, directed=True)
        proof = prove(real)
        assert real.refusal(proof) is real.refusal(proof, PLAIN) is None
        lighter = [w - (v == real.result.fvs[0]) for v, w in enumerate(weights)]
        for bench in real, Bench(10, arcs, lighter, directed=True):
            least = brute_force(10, arcs, bench.graph.weights)
            for k in range(1, len(proof)):
                for change in [], [proof[k] + 1], [proof[k] // 2], [rng.randrange(10)] * 2:
                    altered = [least + 1, *proof[1:k], *change, *proof[k + 1 :]]
                    assert (reason := bench.refusal(altered))
                    tried += 1
                    assert tried % 50 or bench.refusal(altered, PLAIN) == reason


@pytest.mark.parametrize(
    "step",
    [
        steps.LOCAL_RATIO,
        steps.RECURRENCE,
        steps.DEGREES,
        steps.SETTLE,
        steps.DECOMPOSITION,
        steps.PEEL,
    ],
)
def test_a_step_for_undirected_graphs_is_refused(step):
    assert "for undirected graphs" in Bench(3, RING, directed=True).refusal([1, step, 1, 1, 1, 0])


def test_a_branch_keeps_only_its_pivot():
    bench = Bench(3, RING, directed=True)
    assert bench.refusal([1, BRANCH, 0, EXHAUST, 0, EXHAUST]) is None
    assert "more than the pivot" in bench.refusal([1, BRANCH, 0, EXHAUST, 1, 1, EXHAUST])


def test_rules_cannot_go_on_without_end():
    again = [1, SPLIT, steps.DROP, 0, steps.DROP, 0]
    assert "is gone" in Bench(3, RING, directed=True).refusal(again)
    star = [(0, v) for v in range(1, 1100)] + [(v, 0) for v in range(1100, 2200)]
    proof = [0, BRANCH, 0, SPLIT, END, 0, 0, 0, SPLIT, BYPASS, 0]
    assert "adds too many arcs" in Bench(2200, star, directed=True).refusal(proof)


@pytest.mark.parametrize("check", [COMPILED, PLAIN])
def test_a_set_is_accepted_exactly_if_it_leaves_no_cycle(check):
    rng, outcomes = random.Random(5), Counter()
    for _ in range(300):
        arcs, chosen = random_arcs(rng, 7, 2), rng.sample(range(7), 3)
        result = {
            "status": "bounded",
            "directed": True,
            "fvs": chosen,
            "fvs_size": 3,
            "fvs_weight": 3,
            "lower_bound": 0,
            "certificate": {"version": 2, "kind": "directed"},
        }
        verdict = check(range(7), flat(arcs + arcs[:2]), None, result, "", print, True)
        assert verdict.ok == is_acyclic(arcs, chosen)
        assert verdict.ok or "leaves a directed cycle through the arc" in verdict.reason
        outcomes[verdict.ok] += 1
    assert min(outcomes[True], outcomes[False]) > 50


@pytest.mark.parametrize("directed", [False, True])
def test_a_result_answers_only_its_own_question(directed):
    result = Bench(3, RING, directed=directed).result.to_dict()

    def reason(claimed, as_directed):
        return COMPILED(range(3), flat(RING), None, claimed, "", print, as_directed).reason

    assert reason(result, directed) is None
    assert "the result is not for" in reason(result, not directed)
    assert "certificate" in reason(result | {"directed": not directed}, not directed)
    for change in {"status": "skipped"}, {"chordal_bipartite": True}, {"edges": 6}:
        assert reason(result | change, directed)
