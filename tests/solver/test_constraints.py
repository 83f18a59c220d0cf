import random

import networkx as nx
import pytest

from cyclecut import is_feedback_vertex_set, minimum_fvs, missed_cycle, verify
from cyclecut.arguments.graphs import graph_of
from cyclecut.functions.verification import verify_graph
from cyclecut.solver import certificate, solving
from cyclecut.solver.model.options import Options
from cyclecut.solver.solving import Solver, with_its_proof
from tests.solver.graphs import member
from tests.solver.optima.cases import (
    KINDS,
    all_minimum_sets,
    is_cycle,
    leaves_no_cycle,
    random_case,
)

LARGER = {
    "chordal": lambda: member("tree-paths", 300),
    "general": lambda: nx.random_regular_graph(3, 60, seed=1),
    "directed": lambda: nx.gnm_random_graph(60, 200, seed=1, directed=True),
}


@pytest.mark.parametrize("kind", KINDS)
def test_the_set_is_a_lightest_that_complies_and_is_proved(kind):
    statuses = set()
    for seed in range(200):
        case = random_case(kind, seed, constrained=True)
        result, expected = minimum_fvs(case.G, **case.arguments), all_minimum_sets(case)
        statuses.add(result.status)
        assert result.constraints == {"keep": sorted(case.keep), "delete": sorted(case.delete)}
        verdict = verify(case.G, result, keep=case.keep, delete=case.delete)
        if expected:
            assert result.status == "optimal" and sorted(result.fvs) in expected
            assert verdict.proved[-3:] == ("feasibility", "constraints", "minimality")
        else:
            assert result.status == "infeasible" and result.fvs is None
            assert is_cycle(case.G, result.cycle) and set(result.cycle) <= set(case.keep)
            assert verdict.proved[-1] == "infeasibility"
    assert statuses == {"optimal", "infeasible"}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("time_limit", [None, 1e-9])
def test_a_larger_set_complies_even_at_a_limit(kind, time_limit):
    G = LARGER[kind]()
    directed = G.is_directed()
    first = minimum_fvs(G, directed=directed).fvs
    keep = first[:3]
    delete = [v for v in G if v not in keep and v not in first][:2]
    result = minimum_fvs(G, time_limit=time_limit, directed=directed, keep=keep, delete=delete)
    assert set(delete) <= set(result.fvs) and not set(keep) & set(result.fvs)
    assert result.certified and verify(G, result)
    assert time_limit or "minimality" in verify(G, result).proved


def test_a_kept_hub_is_spared_though_the_greedy_set_would_take_it():
    G = nx.DiGraph(arc for v in range(1, 400) for arc in [(0, v), (v, 0)])
    result = minimum_fvs(G, directed=True, keep=[0], memory_limit=1)
    assert result.fvs == list(range(1, 400)) and verify(G, result)


@pytest.mark.parametrize("kind", KINDS)
def test_a_proof_that_was_left_out_is_rebuilt_under_the_constraints(kind, monkeypatch):
    monkeypatch.setattr(solving, "STORED_PROOF_EDGES", 0)
    monkeypatch.setattr(solving, "STORED_PROOF_BYTES", 0)
    G = LARGER[kind]()
    graph = graph_of(G, directed=G.is_directed())
    keep, delete = Solver(Options()).solve(graph)[0].fvs[:2], [7, 8]
    options = Options(keep=tuple(map(str, keep)), delete=tuple(map(str, delete)))
    result, packed = Solver(options).solve(graph)
    assert certificate.lacks_its_proof(packed)
    assert certificate.renumbered(packed, range(len(G))) == packed
    assert "proof" not in certificate.unpack(packed, graph)
    rebuilt = certificate.unpack(with_its_proof(packed, graph), graph)
    verdict = verify_graph(graph, result.to_dict() | {"certificate": rebuilt})
    assert verdict.proved[-2:] == ("constraints", "minimality")


BOOK = nx.complete_bipartite_graph("ab", "wxyz")


def test_the_verdict_names_the_constraints():
    result = minimum_fvs(BOOK, keep="a", delete=["w"])
    assert (result.fvs, result.fvs_weight, result.lower_bound) == (["b", "w"], 2, 2)
    assert str(verify(BOOK, result)) == (
        "proved class, feasibility, constraints, minimality; "
        "constrained by keeping 'a' and deleting 'w'"
    )


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"fvs": ["a", "x", "y"]}, "'a', which is to be kept"),
        ({"fvs": ["x", "y", "z"]}, "lacks 'w', which is to be deleted"),
        ({"constraints": None}, "claim"),
        ({"constraints": {"keep": ["a"], "delete": ["w"]}}, "claim"),
        ({"constraints": {"keep": ["a", "b", "w"], "delete": ["w"]}}, "both kept and deleted"),
        ({"constraints": {"spare": ["a"]}}, "not lists to keep and to delete"),
        ({"constraints": {"keep": ["q"]}}, "not a vertex"),
        ({"cycle": ["a", "x", "b", "y"]}, "only an infeasible result"),
    ],
)
def test_a_forged_set_is_refused(change, reason):
    result = minimum_fvs(BOOK, keep=["a", "b"], delete=["w"]).to_dict()
    assert reason in verify(BOOK, result | change).reason


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"cycle": ["a", "x"]}, "has 2 vertices"),
        ({"cycle": []}, "has 0 vertices"),
        ({"cycle": None}, "not a list"),
        ({"cycle": ["a", "x", "b", "z"]}, "'z', which is not kept"),
        ({"cycle": ["a", "b", "x", "y"]}, "not an edge"),
        ({"cycle": ["a", "x", "a", "y"]}, "twice"),
        ({"constraints": None}, "no constraints"),
        ({"fvs": ["a"]}, "infeasible has no fvs"),
    ],
)
def test_a_forged_infeasible_result_is_refused(change, reason):
    result = minimum_fvs(BOOK, keep=list("abxy")).to_dict()
    assert reason in verify(BOOK, result | change).reason


def test_a_kept_cycle_must_follow_the_arcs():
    G = nx.cycle_graph(3, nx.DiGraph)
    result = minimum_fvs(G, directed=True, keep=G).to_dict()
    assert verify(G, result) and not verify(G, result | {"cycle": result["cycle"][::-1]})


def test_a_result_for_other_constraints_is_refused_on_demand():
    result = minimum_fvs(BOOK, keep=["a"])
    assert verify(BOOK, result, keep=["a"])
    assert verify(BOOK, result, keep=[]).reason == (
        "the result is for keeping 'a', and not for no constraints"
    )
    assert not verify(BOOK, minimum_fvs(BOOK), keep=["x"])
    verdict = verify_graph(graph_of(BOOK), result, question=Options(keep=("a", "q")))
    assert verdict.ok and verdict.notes == ("the graph has no vertex 'q' to keep",)


def test_a_label_that_the_graph_lacks_gets_a_warning():
    with pytest.warns(UserWarning, match="no vertex 'q' to delete"):
        result = minimum_fvs(BOOK, delete=["q"])
    assert result.warnings == ["the graph has no vertex 'q' to delete"]
    assert (result.fvs_size, result.constraints) == (1, None)
    with pytest.raises(ValueError, match="'a' cannot be both kept and deleted"):
        minimum_fvs(BOOK, keep=["a"], delete=["a"])


def test_a_text_names_a_label_as_it_prints_unless_one_is_that_text():
    graph = graph_of(nx.cycle_graph(["7", 7, (1, 2), 8]))
    result, _ = Solver(Options(keep=("7", "(1, 2)"), delete=("8", "08"))).solve(graph)
    assert result.constraints == {"keep": ["7", (1, 2)], "delete": [8]}
    assert result.warnings == ["the graph has no vertex '08' to delete"]


@pytest.mark.parametrize("kind", KINDS)
def test_a_set_is_a_feedback_vertex_set_or_misses_a_cycle(kind):
    for seed in range(200):
        G, rng = random_case(kind, seed).G, random.Random(seed)
        chosen, directed = rng.sample(list(G), rng.randint(0, 3)), G.is_directed()
        cycle = missed_cycle(G, iter(chosen), directed=directed)
        assert is_feedback_vertex_set(G, chosen, directed=directed) == leaves_no_cycle(G, chosen)
        assert (cycle is None) == leaves_no_cycle(G, chosen)
        assert cycle is None or (is_cycle(G, cycle) and not set(cycle) & set(chosen))


def test_a_set_with_a_stranger_or_dropped_directions_is_not_passed_in_silence():
    with pytest.raises(ValueError, match="'q' is not a node"):
        is_feedback_vertex_set(BOOK, ["a", "q"])
    with pytest.warns(UserWarning, match="directed"):
        assert not is_feedback_vertex_set(nx.DiGraph([(0, 1), (0, 2), (1, 2)]), [])


@pytest.mark.parametrize(
    ("keep", "delete", "kept", "deleted", "is_lacking"),
    [
        (["b ", "\xa0b"], [" 7"], ["b"], [7], False),
        (["a ", "e\u0301"], ["a"], ["a ", "é"], ["a"], False),
        ([" a"], ["b"], [], ["b"], True),  # Two vertices look like it.
        (["b "], ["b"], [], ["b"], True),
    ],
)
def test_a_text_names_the_one_vertex_that_looks_the_same(keep, delete, kept, deleted, is_lacking):
    graph = graph_of(nx.cycle_graph(["a", "a ", "b", "é", 7]), None, False)
    result, _ = Solver(Options(keep=tuple(keep), delete=tuple(delete))).solve(graph)
    assert result.constraints == {"keep": kept, "delete": deleted}
    assert bool(result.warnings) == is_lacking
