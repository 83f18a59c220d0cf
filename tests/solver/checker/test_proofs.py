"""Whole proofs: real ones, altered ones, random ones, and endless ones."""

import random
import tracemalloc
from itertools import combinations

import networkx as nx
import pytest

from cyclecut.solver.buffers import leb128
from cyclecut.solver.checker import answers, proofs
from cyclecut.solver.engine import division, steps, tree
from cyclecut.solver.engine.steps import (
    BRANCH,
    DEGREES,
    DROP,
    END,
    EXHAUST,
    RECALL,
    RECURRENCE,
    REMEMBER,
    SETTLE,
    SPLIT,
    UNITS,
)
from cyclecut.solver.interpreted import is_compiled
from cyclecut.solver.undirected import plan, solving
from tests.solver.checker import forging
from tests.solver.checker.forging import PLAIN, Bench
from tests.solver.undirected.oracles import brute_force, random_edges, without_dp

TRIANGLE = [(0, 1), (1, 2), (0, 2)]
BOWTIE = [*TRIANGLE, (2, 3), (3, 4), (2, 4)]


@pytest.fixture
def no_shortcuts(monkeypatch):
    """Graphs that brute force can solve then get proofs with the search's steps."""
    monkeypatch.setattr(solving, "TINY_VERTICES", 0)
    monkeypatch.setattr(plan, "SMALL_PART", 0)
    monkeypatch.setattr(division, "SMALL_PART", 0)
    without_dp(monkeypatch)
    monkeypatch.setattr(tree, "SMALL_PART", 0)


def small_graph(rng, least, most):
    n = rng.randint(least, most)
    edges = sorted({*TRIANGLE, *random_edges(rng, n)})
    return n, edges, rng.choice([[1] * n, rng.choices(range(1, 10), k=n)])


def test_the_checker_in_use_is_the_compiled_one():
    from cyclecut.solver.checker import _compiled

    assert is_compiled(_compiled) and forging.COMPILED is _compiled.check


def test_an_altered_proof_never_shows_more_than_the_optimum(no_shortcuts):
    """The graph is made lighter too, so that the bound which the proof had has become false."""
    rng, accepted, tried = random.Random(1), 0, 0
    for _ in range(40):
        n, edges, weights = small_graph(rng, 8, 11)
        real = Bench(n, edges, weights)
        proof = real.real_proof()
        assert real.refusal(proof) is real.refusal(proof, PLAIN) is None
        lighter = [w - (v == real.result.fvs[0]) for v, w in enumerate(weights)]
        for bench in real, Bench(n, edges, lighter):
            least = brute_force(n, edges, bench.graph.weights)
            for k in range(1, len(proof)):
                for change in [], [proof[k] + 1], [proof[k] // 2], [rng.randrange(n)] * 2:
                    altered = [*proof[1:k], *change, *proof[k + 1 :]]
                    assert bench.refusal([least + 1, *altered])
                    reason = bench.refusal([least, *altered])
                    accepted, tried = accepted + (reason is None), tried + 1
                    if tried % 50 == 0:
                        assert bench.refusal([least, *altered], PLAIN) == reason
    assert tried / 50 < accepted < tried / 2


class RandomProof:
    """Grows a proof of the bound 0 from those random steps that the checker lets pass."""

    def __init__(self, rng, bench):
        self.rng, self.bench, self.numbers, self.claims = rng, bench, [0], []
        self.case(bench.graph.vertices, splits=2)

    def offer(self, *numbers):
        reason = self.bench.refusal([*self.numbers, *numbers])
        passes = reason is None or "ends too soon" in reason
        self.numbers += numbers if passes else ()
        return passes

    def some(self, n, most):
        listed = self.rng.sample(range(n), self.rng.randint(1, min(n, most)))
        return len(listed), *listed

    def rules(self, n):
        for _ in range(25):
            rule = self.rng.choices(range(1, 8), [1, 1, 20, 20, 9, 20, 9])[0]
            two = rule not in (DROP, steps.DISSOLVE)
            self.offer(rule, *self.rng.choices(range(n), k=1 + two))

    def case(self, n, splits):
        rng = self.rng
        if rng.random() < 0.1:
            self.offer(UNITS, rng.randint(1, 2), rng.randint(3, 9))
        if rng.random() < 0.1:
            self.offer(REMEMBER)
        if rng.random() < 0.2 and self.offer(SETTLE):
            start = len(self.numbers)
            self.rules(n)
            if not self.offer(END):
                self.numbers[start:] = [END]
        if rng.random() < 0.6 and self.offer(BRANCH, rng.randrange(n)):
            self.case(n, splits)
            assert any(self.offer(*self.some(n, 2)) for _ in range(5)) or self.offer(0)
            self.case(n, splits)
        elif splits and rng.random() < 0.8:
            self.split(n, splits)
        else:
            rows = self.some(n, n)
            closers = [(RECALL,), (DEGREES, 1, 6, 2, 0, 0), (RECURRENCE, rows[0] // 2, *rows, 0)]
            assert (rng.random() < 0.1 and self.offer(*rng.choice(closers))) or self.offer(EXHAUST)

    def split(self, n, splits):
        self.offer(SPLIT)
        self.rules(n)
        order, cut = self.rng.sample(range(n), n), self.rng.choice([0, 0, n // 2])
        parts = [order[: cut + 1], order[cut:]]  # They share a vertex, which may be free.
        if not self.offer(END, 1, cut + 1, *parts[0], 0, n - cut, *parts[1]):
            parts = [order]
            assert self.offer(END, 0, n, *order)
        else:
            self.claims.append(len(self.numbers) - (n - cut) - 2)
        for part in parts:
            self.case(len(part), splits - 1)

    def strongest_bound(self):
        for place in [*self.claims, 0]:
            while self.bench.refusal(self.numbers) is None:
                self.numbers[place] += 1
                assert self.numbers[0] <= self.bench.total + 1
                if self.numbers[place] > self.bench.total + 1:
                    break
            self.numbers[place] -= 1
        return self.numbers[0]


def test_a_random_proof_never_shows_more_than_the_optimum():
    rng, tight = random.Random(1), 0
    for _ in range(150):
        n, edges, weights = small_graph(rng, 4, 8)
        proof = RandomProof(rng, Bench(n, edges, weights))
        bound, least = proof.strongest_bound(), brute_force(n, edges, weights)
        assert bound <= least
        assert proof.bench.refusal(proof.numbers, PLAIN) is None
        tight += bound == least
    assert tight > 40


@pytest.mark.parametrize(
    ("proof", "reason"),
    [
        ([2, SPLIT, END, 1, 3, 0, 1, 2, 1, 3, 2, 3, 4, EXHAUST, EXHAUST], "share a vertex"),
        ([2, SPLIT, END, 0, 0], "parts do not reach"),
        ([2, SPLIT, END, 0, 6, 0, 1, 2, 2, 3, 4], "should be below 6"),
        ([2, SPLIT, END, 0, 2, 2, 2], "twice"),
        ([2, RECALL], "has not refuted"),
        ([2, REMEMBER, RECALL], "has not refuted"),
        ([2, REMEMBER, SPLIT, END, 0, 5, 0, 1, 2, 3, 4, RECALL], "has not refuted"),
        ([2, SETTLE, steps.CUT, 1, 2, steps.SHIELD, 2, 0, END], "lose a cycle"),
        ([2, SETTLE, DROP, 2, END], "lose a cycle"),
        ([1, RECURRENCE, 1, 3, 0, 1, 2, 0], "on one side"),
        ([1, RECURRENCE, 1, 2, 0, 1, 0], "claims do not reach"),
        ([1, UNITS, 0, 1], "divides by 0"),
        ([1, DEGREES, 0, 1], "divides by 0"),
        ([1, SPLIT, END, 0, 1, 0, DEGREES, 1, 1, 1, 0, 0], "no edge"),
        ([1, EXHAUST, EXHAUST], "goes on after its end"),
        ([1, 14], "should be below 14"),
    ],
)
def test_false_proofs_for_two_triangles_that_share_a_vertex(proof, reason):
    bench = Bench(5, BOWTIE)
    assert reason in bench.refusal(proof) and reason in bench.refusal(proof, PLAIN)


def test_a_recalled_part_serves_only_the_same_weights_and_budget():
    def twice(first, second):
        parts = 2, 3, 0, 1, 2, first, 3, 3, 4, 5, second, 0
        return [first + second, SPLIT, END, *parts, REMEMBER, EXHAUST, RECALL]

    edges = TRIANGLE + [(u + 3, v + 3) for u, v in TRIANGLE]
    assert Bench(6, edges, [2] * 6).refusal(twice(2, 2)) is None
    assert "not refuted" in Bench(6, edges, [2] * 6).refusal(twice(2, 3))
    assert "not refuted" in Bench(6, edges, [2] * 5 + [1]).refusal(twice(2, 2))
    assert "not refuted" in Bench(6, edges[:-1], [2] * 6).refusal(twice(2, 2))


def test_a_proof_cut_short_anywhere_is_refused(no_shortcuts):
    bench = Bench(10, nx.petersen_graph().edges, list(range(200, 210)))
    data = leb128(bench.real_proof())
    assert bench.refusal(data) is None
    assert all("too soon" in bench.refusal(data[:end]) for end in range(len(data)))


WHOLE = [SPLIT, END, 0, 20, *range(20)]


@pytest.mark.parametrize(
    ("start", "again", "reason"),
    [
        ([], b"\xff", "too long"),
        ([0], [UNITS, 1, 1], "repeats a step"),
        ([0], [BRANCH, 0], "repeats a step"),
        ([0], WHOLE, "splits too often"),
        ([0], [BRANCH, 0, *WHOLE], "splits too often"),
        ([0, SPLIT], [DROP, 0], "more rules"),
        ([0], [EXHAUST], "too large to try"),
        ([0, SPLIT, END, 2**70], [0], "should be below"),
        ([0, steps.LOCAL_RATIO, 1, 1, 1], [0, 0], "has left the graph"),
    ],
)
def test_an_endless_proof_is_refused_within_its_first_bytes(start, again, reason):
    bench, shares = Bench(20, combinations(range(20), 2)), []
    again = again if isinstance(again, bytes) else leb128(again)
    proof = leb128(start) + again * (1_000_000 // len(again))
    tracemalloc.start()
    try:
        assert reason in bench.refusal(proof, progress=shares.append)
        assert tracemalloc.get_traced_memory()[1] < 5 * len(proof)
    finally:
        tracemalloc.stop()
    assert shares == []


def test_a_proof_that_holds_too_many_cases_open_or_is_too_long_is_refused(monkeypatch):
    bench = Bench(20, combinations(range(20), 2))
    deep = [0, *[REMEMBER, BRANCH, 0, *WHOLE] * 40]
    assert "ends too soon" in bench.refusal(deep, PLAIN)
    monkeypatch.setattr(proofs, "MOST_HELD", 0)
    assert "too much memory" in bench.refusal(deep, PLAIN)
    monkeypatch.setattr(answers, "LONGEST_PROOF", 100)
    assert "longer than" in bench.refusal(deep, PLAIN)


def test_a_long_check_reports_how_far_it_is_and_can_be_interrupted():
    bench, shares = Bench(45, nx.gnm_random_graph(45, 170, seed=1).edges), []
    proof = bench.real_proof()
    assert bench.refusal(proof, progress=shares.append) is None
    assert shares == sorted(shares) and shares[0] < 0.5 < shares[-1] <= 1

    def interrupt(share):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        bench.refusal(proof, progress=interrupt)


@pytest.mark.parametrize(
    ("proof", "reason"),
    [
        ([steps.LOCAL_RATIO, 1, 1, 9, 2, 1 + 2], "a path that is no cycle"),
        ([steps.LOCAL_RATIO, 1, 1, 9, 5, 1 + 5, 3, 1 + 5], "starts at a vertex that has left"),
        ([steps.LOCAL_RATIO, 1, 1, 9, 0, 1 + 5], "a cycle that it is not on"),
        ([BRANCH, 0, EXHAUST, 0, RECURRENCE, 1, 2, 0, 2, 0], "must be free"),
        ([RECURRENCE, 3, 2, 0, 2, 0], "must be free"),
        ([DEGREES, 1, 1, 0, 0, 2, 0, 2, SPLIT, steps.CONTRACT, 0, 2], "contracts an edge"),
    ],
)
def test_steps_that_do_not_fit_three_paths_and_a_triangle(proof, reason):
    bench = Bench(7, [*nx.complete_bipartite_graph(2, 3).edges, (1, 5), (5, 6), (6, 1)], [3] * 7)
    assert reason in bench.refusal([0, *proof]) and reason in bench.refusal([0, *proof], PLAIN)
