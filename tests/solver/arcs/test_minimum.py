"""`minimum_fas` against brute force and igraph, and each of its methods by itself."""

import random
from array import array
from collections import Counter
from decimal import Decimal
from fractions import Fraction
from itertools import combinations, permutations

import igraph
import networkx as nx
import pytest

from cyclecut import minimum_fas, solve_many, verify
from cyclecut.solver import certificate, solving
from cyclecut.solver.arcs import plan
from cyclecut.solver.arcs.branch_and_cut import BranchAndCut
from cyclecut.solver.arcs.orders import OrderAnnealer, greedy_set
from cyclecut.solver.checker.adjacency import Adjacency
from cyclecut.solver.checker.proofs import Proof
from cyclecut.solver.checker.reader import Reader
from cyclecut.solver.directed.tiny import TinySolver
from cyclecut.solver.engine.incumbent import Incumbent
from cyclecut.solver.engine.part import whole
from cyclecut.solver.limits import Deadline, Limits, Stopped
from cyclecut.solver.model.constraints import as_solved
from cyclecut.solver.model.graph import Graph
from cyclecut.solver.model.options import Options

WEIGHTS = (
    lambda rng: 1,
    lambda rng: rng.randrange(4),
    lambda rng: rng.randrange(1, 1000),
    lambda rng: Decimal(rng.randrange(30)) / 10,
    lambda rng: rng.random(),
    lambda rng: rng.choice((1, 10**30, 10**30 + 1)),
)


def random_arcs(rng, vertices, count):
    """With loops, repeated arcs and two-way pairs."""
    weigh = rng.choice(WEIGHTS)
    return [(rng.randrange(vertices), rng.randrange(vertices), weigh(rng)) for _ in range(count)]


def multigraph(arcs):
    G = nx.MultiDiGraph()
    G.add_weighted_edges_from(arcs)
    return G


def added_up(arcs):
    weights = Counter()
    for tail, head, weight in arcs:
        weights[tail, head] += Fraction(str(weight))
    return weights


def lightest_by_orders(weights, keep, delete):
    """None if the kept arcs point forwards in no order."""
    costs = []
    for order in permutations({end for arc in weights for end in arc}):
        backward = {(u, v) for u, v in weights if order.index(u) >= order.index(v)}
        if backward.isdisjoint(keep):
            costs.append(sum(weights[arc] for arc in backward | delete))
    return min(costs, default=None)


def assert_minimal(weights, fas, forced=()):
    rest = nx.DiGraph(weights.keys() - set(fas))
    rest.add_nodes_from(end for arc in weights for end in arc)
    assert nx.is_directed_acyclic_graph(rest)
    assert all(nx.has_path(rest, head, tail) for tail, head in set(fas) - set(forced))


def test_small_graphs_agree_with_every_order():
    rng, statuses = random.Random(1), Counter()
    for _ in range(400):
        arcs = random_arcs(rng, rng.randint(1, 5), rng.randint(1, 16))
        weights, ignores = added_up(arcs), rng.random() < 0.3
        weights = {(u, v): it for (u, v), it in weights.items() if u != v or not ignores}
        some = rng.sample(sorted(weights), min(len(weights), rng.choice((0, 0, 2, 5))))
        keep, delete = set(some[1:]), set(some[:1])
        G = multigraph(arcs)
        result = minimum_fas(G, keep=keep, delete=delete, ignore_loops=ignores)
        verdict = verify(G, result, arcs=True, keep=keep, delete=delete, ignore_loops=ignores)
        expected = lightest_by_orders(weights, keep, delete)
        statuses[result.status] += 1
        assert (result.fvs, result.fvs_size, result.fvs_weight, result.arcs) == (None,) * 3 + (
            True,
        )
        if expected is None:
            assert (result.status, verdict.proved) == ("infeasible", ("infeasibility",))
            continue
        assert "minimality" in verdict.proved, verdict
        assert sum(weights[arc] for arc in result.fas) == expected
        assert float(result.fas_weight) == float(result.lower_bound) == float(expected)
        assert delete <= set(result.fas) and keep.isdisjoint(result.fas)
        assert_minimal(weights, result.fas, delete)
    assert statuses["infeasible"] > 30 and statuses["optimal"] > 250


@pytest.mark.parametrize("head_start", [plan.HEAD_START, 0])
def test_larger_graphs_agree_with_igraph(head_start, monkeypatch):
    monkeypatch.setattr(plan, "HEAD_START", head_start)
    rng, methods = random.Random(2), set()
    for _ in range(25):
        vertices = rng.randint(8, 22)
        top = rng.choice((2, 5, 1000))
        arcs = [
            (u, v, rng.randrange(1, top)) for u, v, _ in random_arcs(rng, vertices, 5 * vertices)
        ]
        peer = igraph.Graph([arc[:2] for arc in arcs], directed=True)
        chosen = peer.feedback_arc_set([arc[2] for arc in arcs], method="ip")
        result = minimum_fas(multigraph(arcs))
        assert (result.status, result.fas_weight) == ("optimal", sum(arcs[k][2] for k in chosen))
        assert verify(multigraph(arcs), result).proved == ("feasibility", "minimality")
        methods.add(result.method)
    assert head_start or "branch-and-cut" in methods


def random_part(rng):
    """Any directed graph without loops, with a few heavy vertices that hold no cycle."""
    vertices, share = rng.randint(4, 13), rng.uniform(0.15, 0.5)
    heavy = rng.randrange(3)
    pairs = [pair for pair in permutations(range(vertices), 2) if rng.random() < share]
    pairs = [(u, v) for u, v in pairs if u < v or u >= heavy] + [(2, 3), (3, 2)]
    top = rng.choice((2, 9, 10**20))
    weights = [rng.randrange(1, top) for _ in range(vertices)]
    weights[:heavy] = [100 * top] * heavy
    return array("i", [end for pair in sorted(set(pairs)) for end in pair]), weights, 100 * top


def leaves_no_cycle(ends, chosen):
    G = nx.DiGraph(zip(ends[::2], ends[1::2], strict=True))
    G.remove_nodes_from(chosen)
    return nx.is_directed_acyclic_graph(G)


def test_branch_and_cut_alone_finds_the_minimum_and_proves_each_bound():
    rng, branched = random.Random(3), 0
    for _ in range(150):
        ends, weights, prohibitive = random_part(rng)
        light = [vertex for vertex, weight in enumerate(weights) if weight < prohibitive]
        incumbent = Incumbent(sum(weights[vertex] for vertex in light), light)
        part = whole(range(len(weights)), ends)
        method, proofs = BranchAndCut(part, weights, incumbent, Deadline(Limits(), 1 << 30)), {}
        for _ in method.run():
            proofs[incumbent.proved] = incumbent.written_proof(1 << 30)
        proofs[incumbent.proved] = incumbent.written_proof(1 << 30)
        minimum = sum(weights[vertex] for vertex in TinySolver().minimum(ends, weights))
        assert incumbent.proved == incumbent.weight == minimum
        assert leaves_no_cycle(ends, incumbent.vertices)
        for bound in filter(None, proofs):
            reader = Reader(proofs[bound], sum(weights), lambda share: None)
            Proof(Adjacency(len(weights), ends, True), weights, reader).check(bound)
        branched += method.root_bound < minimum
    assert branched > 30


def test_orders_give_sets_without_heavy_vertices_and_annealing_reaches_the_minimum():
    rng, reached = random.Random(4), Counter()
    for _ in range(60):
        ends, weights, prohibitive = random_part(rng)
        if prohibitive > 1000:
            continue
        best = greedy_set(ends, weights, prohibitive)
        assert leaves_no_cycle(ends, best) and max(weights[v] for v in best) < prohibitive
        minimum = sum(weights[vertex] for vertex in TinySolver().minimum(ends, weights))
        reached["greedy"] += sum(weights[vertex] for vertex in best) == minimum
        annealer = OrderAnnealer(ends, weights, best)
        if annealer.run(3_000_000):
            best = annealer.best_set()
        assert leaves_no_cycle(ends, best)
        reached["annealing"] += sum(weights[vertex] for vertex in best) == minimum
        reached["all"] += 1
    assert reached["greedy"] < reached["annealing"] >= 0.9 * reached["all"]


def tournament(vertices, seed):
    rng = random.Random(seed)
    return [pair[:: rng.choice((1, -1))] for pair in combinations(range(vertices), 2)]


@pytest.mark.parametrize("limits", [{"time_limit": 1e-9}, {"time_limit": 0.3}, {"memory_limit": 1}])
def test_at_a_limit_the_set_complies_and_the_bound_is_proved(limits):
    arcs = tournament(60, 1)
    keep = [(tail, head) for tail, head in arcs if tail < head and tail % 3 == 0]
    delete = [(tail, head) for tail, head in arcs if tail == 1]
    result = minimum_fas(nx.DiGraph(arcs), keep=keep, delete=delete, **limits)
    assert result.status == "bounded" and len(delete) < result.lower_bound < result.fas_weight
    assert verify(nx.DiGraph(arcs), result).proved == ("feasibility", "constraints", "lower bound")
    assert_minimal(dict.fromkeys(arcs), result.fas, delete)


def test_a_huge_set_is_made_minimal_only_while_there_is_time(monkeypatch):
    G = nx.gnm_random_graph(300, 1500, seed=1, directed=True)
    minimal = minimum_fas(G, time_limit=1e-9)
    monkeypatch.setattr(plan, "ALWAYS_MINIMAL", 10)
    hasty = minimum_fas(G, time_limit=1e-9)
    assert hasty.fas_size > minimal.fas_size and verify(G, hasty)


def test_a_stop_request_ends_the_work():
    graph = Graph(60, array("i", [end for arc in tournament(60, 1) for end in arc]), directed=True)
    calls = iter(range(10**9))
    with pytest.raises(Stopped):
        solving.Solver(Options(arcs=True, time_limit=1000), lambda: next(calls) > 60).solve(graph)


def test_a_proof_that_was_left_out_is_rebuilt_for_the_same_question(monkeypatch):
    monkeypatch.setattr(solving, "STORED_PROOF_BYTES", 10)
    arcs = [*tournament(12, 2), (3, 3)]
    weights = [Decimal(k % 7) / 4 for k in range(len(arcs))]
    ends = array("i", [end for arc in arcs for end in arc])
    graph = Graph(12, ends, directed=True, edge_weights=weights)
    texts = [f"{tail}->{head}" for tail, head in arcs]
    options = Options(arcs=True, ignore_loops=True, keep=tuple(texts[:5]), delete=(texts[6],))
    result, packed = solving.Solver(options).solve(graph)
    assert certificate.lacks_its_proof(packed)
    rebuilt = certificate.unpack(solving.with_its_proof(packed, as_solved(graph, result)), graph)
    G = multigraph((*arc, weight) for arc, weight in zip(arcs, weights, strict=True))
    assert "minimality" in verify(G, result.to_dict() | {"certificate": rebuilt}).proved


TRIANGLE = nx.DiGraph()
TRIANGLE.add_edge("a", "b", weight=3, cost=1)
TRIANGLE.add_edge("b", "c", weight=2, cost=5)
TRIANGLE.add_edge("c", "a", weight=0.5, cost=5)


@pytest.mark.parametrize(
    ("weight", "fas", "total"),
    [("weight", ("c", "a"), 0.5), ("cost", ("a", "b"), 1), (None, None, 1)],
)
def test_verify_takes_the_weights_that_the_result_was_solved_with(weight, fas, total):
    (many,) = solve_many([TRIANGLE], weight or "none", arcs=True, certificates=True, workers=1)
    for result in minimum_fas(TRIANGLE, weight), many:
        assert result.fas_weight == total and fas in (None, *result.fas)
        assert "minimality" in verify(TRIANGLE, result).proved
        assert verify(TRIANGLE, result, "weight").ok == (weight == "weight")
    assert "not the graph's own" in str(verify(TRIANGLE, minimum_fas(TRIANGLE, None)))


def test_a_mapping_of_weights_must_be_given_again():
    weights = {("a", "b"): 4, ("b", "c"): Fraction(1, 3), ("c", "a"): 4}
    result = minimum_fas(TRIANGLE, weights)
    assert (result.fas, result.fas_weight) == ([("b", "c")], Fraction(1, 3))
    assert verify(TRIANGLE, result, weights)
    assert "pass it as weight" in verify(TRIANGLE, result).reason


def test_arcs_are_named_by_pairs():
    assert minimum_fas(TRIANGLE, keep=("c", "a")).fas == [("b", "c")]
    result = minimum_fas(TRIANGLE, choose_from=[["a", "b"]])
    assert result.constraints == {"keep": [], "delete": [], "choose_from": [("a", "b")]}
    assert verify(TRIANGLE, result).constraints == ("choosing only from 'a' -> 'b'",)
    assert minimum_fas(TRIANGLE, keep=TRIANGLE.edges(data=True)).cycle == ["a", "b", "c"]
    with pytest.warns(UserWarning, match=r"no arc \('b', 'a'\) to keep"):
        minimum_fas(TRIANGLE, keep=[("b", "a")])
    with pytest.raises(TypeError, match="a pair of its tail and its head"):
        minimum_fas(TRIANGLE, keep=["a"])
    with pytest.raises(ValueError, match="both kept and deleted"):
        minimum_fas(TRIANGLE, keep=[("a", "b")], delete=[("a", "b")])
