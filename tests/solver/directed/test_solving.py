"""The whole solver and the checker, on what a user would give them."""

import random
import signal
import subprocess
import sys
from fractions import Fraction
from itertools import permutations

import pytest

from cyclecut.functions.verification import verify_graph
from cyclecut.solver import certificate, solving
from cyclecut.solver.directed import plan
from cyclecut.solver.directed import solving as directed
from cyclecut.solver.engine import division, tree
from cyclecut.solver.limits import Stopped
from cyclecut.solver.model.graph import Graph
from cyclecut.solver.model.options import Options
from cyclecut.solver.solving import Solver, with_its_proof
from tests.solver.directed.oracles import (
    assert_minimal,
    brute_force,
    random_arcs,
    random_weights,
    sparse_arcs,
)
from tests.solver.undirected.oracles import flat

PROVED = ("feasibility", "minimality")


def digraph(vertices, arcs, weights=None):
    return Graph(vertices, flat(arcs), weights=weights, directed=True)


def solved(graph, **options):
    result = Solver(Options(**options)).certify(graph)
    return result, verify_graph(graph, result)


@pytest.mark.parametrize(
    ("vertices", "arcs", "size"),
    [
        (0, [], 0),
        (20, [], 0),
        (3, [(0, 1), (0, 2), (1, 2)], 0),
        (2, [(0, 1), (1, 0)], 1),
        (20, [(v, v) for v in range(20)], 20),
        (5000, [(v, (v + 1) % 5000) for v in range(5000)], 1),
        (60, list(permutations(range(60), 2)), 59),
        (101, [((v + a) % 101, (v + 1 - a) % 101) for v in range(101) for a in (0, 1)], 51),
    ],
    ids=["empty", "isolated", "acyclic", "pair", "loops", "ring", "complete", "two-way ring"],
)
def test_known_graphs(vertices, arcs, size):
    result, verdict = solved(digraph(vertices, arcs))
    assert (result.status, result.fvs_size, result.edges) == ("optimal", size, len(arcs))
    assert (result.directed, result.chordal_bipartite, result.certified) == (True, None, True)
    assert verdict.proved == PROVED


@pytest.mark.parametrize("shortcuts", [True, False])
def test_it_agrees_with_brute_force(shortcuts, monkeypatch):
    if not shortcuts:
        monkeypatch.setattr(directed, "TINY_VERTICES", 0)
        monkeypatch.setattr(division, "SMALL_PART", 0)
        monkeypatch.setattr(tree, "SMALL_PART", 0)
    rng = random.Random(shortcuts)
    for _ in range(200):
        n = rng.randint(1, 12)
        arcs = random_arcs(rng, n, rng.uniform(2, 7))
        weights = [Fraction(weight, 3) for weight in random_weights(rng, n)]
        result, verdict = solved(digraph(n, arcs, weights))
        assert result.status == "optimal" and verdict.proved == PROVED
        assert result.fvs_weight == result.lower_bound == brute_force(n, arcs, weights)
        assert_minimal(arcs, result.fvs)


def mid_sized():
    return digraph(60, sparse_arcs(random.Random(1), 60, 300))


def test_a_set_that_the_sat_solver_shows_minimum_is_certified(monkeypatch):
    by_search, _ = solved(mid_sized())
    monkeypatch.setattr(plan, "HEAD_START", -(10**12))
    monkeypatch.setattr(plan, "STEPS_TO_PROVE", -1)
    result, verdict = solved(mid_sized())
    assert (result.status, result.fvs_size) == ("optimal", by_search.fvs_size)
    assert (result.certified, result.method, verdict.proved) == (True, "max-sat", PROVED)


def test_the_search_proves_what_the_sat_solver_found_first(monkeypatch):
    monkeypatch.setattr(plan, "HEAD_START", -(10**12))
    result, verdict = solved(mid_sized())
    assert (result.certified, result.method, verdict.proved) == (True, "branch-and-reduce", PROVED)


def test_a_result_of_the_sat_solver_from_before_its_proofs_still_verifies():
    bare = certificate.unpack(certificate.PACKED_DIRECTED, mid_sized())
    old = solved(mid_sized())[0].to_dict() | {"method": "max-sat", "certificate": bare}
    verdict = verify_graph(mid_sized(), old | {"certified": False})
    assert verdict.proved == ("feasibility",) and "minimality has no certificate" in verdict.notes
    assert "has no proof" in verify_graph(mid_sized(), old).reason


def test_every_run_gives_the_same_set(monkeypatch):
    monkeypatch.setattr(plan, "HEAD_START", 0)
    assert len({tuple(solved(mid_sized())[0].fvs) for _ in range(3)}) == 1


@pytest.mark.parametrize("limit", [{"time_limit": 1e-9}, {"time_limit": 0.1}, {"memory_limit": 1}])
def test_a_limit_leaves_a_minimal_set_and_a_true_bound(limit):
    arcs = [*sparse_arcs(random.Random(2), 200, 1400), (3, 3)]
    result, verdict = solved(digraph(200, arcs), **limit)
    assert result.status == "bounded" and 0 < result.lower_bound < result.fvs_size
    assert verdict.ok and ("lower bound" in verdict.proved) == result.certified
    assert_minimal(arcs, result.fvs)
    assert any("memory limit" in warning for warning in result.warnings) == (
        "memory_limit" in limit
    )


def test_a_search_that_fills_its_memory_says_so():
    result, _ = solved(digraph(200, sparse_arcs(random.Random(2), 200, 1400)), memory_limit=470_000)
    assert result.status == "bounded" and "memory limit" in result.warnings[-1]


def test_a_stop_ends_the_work():
    asked = iter([False] * 20)
    solver = Solver(Options(time_limit=200), stop=lambda: next(asked, True))
    with pytest.raises(Stopped):
        solver.solve(digraph(500, sparse_arcs(random.Random(3), 500, 3000)))


def test_ctrl_c_arrives_as_usual_while_the_sat_solver_works():
    program = """if True:
        import signal, networkx as nx, cyclecut
        signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job ignores it.
        from cyclecut.solver.directed import plan
        from cyclecut.solver.directed.sat import max_sat
        plan.HEAD_START, shrunk = -10**15, max_sat.MaxSat._shrunk
        def announced(self, core):
            if self._conflicts > 2000:
                print(flush=True)
            return shrunk(self, core)
        max_sat.MaxSat._shrunk = announced
        G = nx.gnm_random_graph(300, 2000, seed=1, directed=True)
        try:
            cyclecut.minimum_fvs(G, directed=True, time_limit=200)
        except KeyboardInterrupt:
            raise SystemExit(42)
    """
    with subprocess.Popen([sys.executable, "-c", program], stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 42


def test_a_proof_that_was_left_out_is_rebuilt(monkeypatch):
    monkeypatch.setattr(solving, "STORED_PROOF_BYTES", 20)
    graph = mid_sized()
    result, packed = Solver(Options()).solve(graph)
    assert result.certified and certificate.lacks_its_proof(packed)
    whole = certificate.unpack(with_its_proof(packed, graph), graph)
    assert verify_graph(graph, result.to_dict() | {"certificate": whole}).proved == PROVED


def test_a_certificate_serves_the_same_graph_in_other_numbers():
    graph, numbers = mid_sized(), random.Random(4).sample(range(60), 60)
    result, packed = Solver(Options()).solve(graph)
    other = digraph(60, [[numbers[v] for v in graph.ends]])
    claimed = result.to_dict() | {
        "fvs": [numbers[v] for v in result.fvs],
        "certificate": certificate.unpack(certificate.renumbered(packed, numbers), other),
    }
    assert verify_graph(other, claimed).proved == PROVED
