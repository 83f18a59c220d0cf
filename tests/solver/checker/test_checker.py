"""The checker against altered certificates."""

import ast
import copy
import json
import random
import sys
from base64 import b64decode, b64encode
from decimal import Decimal
from fractions import Fraction
from functools import reduce
from pathlib import Path

import networkx as nx
import pytest

from cyclecut.solver import checker, minimum_fvs, recognize, verify
from cyclecut.solver.buffers import leb128 as encode
from cyclecut.solver.model.result import INVARIANTS
from tests.solver.checker.forging import numbers_in
from tests.solver.graphs import (
    EVERYTHING,
    leaves_forest,
    member,
    with_weights,
)

G = member("tree-balls", 60)
GOOD = minimum_fvs(G).to_dict()
DEEP = reduce(lambda inner, _: [inner], range(100_000), [])
UNUSABLE = (10**400, 10**5000, [10**5000], DEEP, [DEEP], Decimal("sNaN"), [Decimal("sNaN")])


def refusal(result, graph=G):
    verdict = verify(graph, result)
    assert not verdict and "minimality" not in verdict.proved
    assert str(verdict).startswith(f"refused: {verdict.reason}")
    return verdict.reason


def with_set(fvs, result=GOOD):
    return (
        result | {"fvs": fvs} | dict.fromkeys(["fvs_size", "fvs_weight", "lower_bound"], len(fvs))
    )


def with_certificate(result=GOOD, **changes):
    return result | {"certificate": result["certificate"] | changes}


def with_bounds(data, result=GOOD):
    return with_certificate(result, bounds=b64encode(data).decode())


def claims():
    numbers = iter(numbers_in(GOOD["certificate"]["bounds"]))
    return [[head] + [next(numbers) for _ in range((1, 3, 3, 5, 1)[head % 5])] for head in numbers]


def with_claims(changed):
    return with_bounds(encode([number for claim in changed for number in claim]))


def test_the_checker_imports_only_itself_and_the_standard_library():
    for path in Path(checker.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                assert {alias.name for alias in node.names} <= sys.stdlib_module_names
            elif isinstance(node, ast.ImportFrom) and node.level != 1:
                is_own = node.module.startswith(f"{checker.__name__}.")
                assert node.level == 0
                assert is_own or node.module.split(".")[0] in sys.stdlib_module_names


def test_the_unaltered_result_is_proved():
    assert verify(G, with_claims(claims())).proved == EVERYTHING


def test_a_set_with_a_spare_vertex_called_minimum():
    spare = next(v for v in G if v not in GOOD["fvs"])
    assert "not minimum" in refusal(with_set([*GOOD["fvs"], spare]))


def test_a_larger_set_called_minimum_that_has_no_spare_vertex():
    K = nx.complete_bipartite_graph(2, 5)
    larger = with_set([2, 3, 4, 5], minimum_fvs(K).to_dict())
    assert "weighs 4, but the bounds prove a minimum of only 1" in refusal(larger, K)


def test_a_set_that_leaves_a_cycle():
    assert not leaves_forest(G, GOOD["fvs"][1:])
    assert "leaves a cycle" in refusal(with_set(GOOD["fvs"][1:]))


def test_each_inflated_bound():
    for index in range(0, len(claims()), 5):
        changed = claims()
        # A bound with a trace need not be tight, so one more could still be true.
        changed[index][-1] += 1 if len(changed[index]) == 2 else len(G)
        assert "does not follow" in refusal(with_claims(changed))


def test_a_missing_state():
    first, second, *rest = claims()
    second[0] += first[0] // 5 * 5  # so that it stays at its own entry
    assert "does not follow" in refusal(with_claims([second, *rest]))
    assert "prove a minimum of only" in refusal(with_claims(claims()[:-1]))
    assert "prove a minimum of only 0" in refusal(with_bounds(b""))


def test_bounds_cut_short_anywhere():
    data = b64decode(GOOD["certificate"]["bounds"])
    reasons = {refusal(with_bounds(data[:end]))[:20] for end in range(0, len(data), 37)}
    assert "the proof ends too s" in reasons
    assert "ends too soon" in refusal(with_bounds(data + b"\x80"))
    assert "base64" in refusal(with_certificate(bounds=GOOD["certificate"]["bounds"][:-1]))


def test_a_swapped_order():
    rows, columns = GOOD["certificate"]["rows"], GOOD["certificate"]["columns"]
    assert "Γ" in refusal(with_certificate(rows=rows[::-1]))
    across = with_certificate(rows=[columns[0], *rows[1:]], columns=[rows[0], *columns[1:]])
    assert "on one side" in refusal(across)
    assert "each vertex" in refusal(with_certificate(rows=rows[1:]))
    assert "each vertex" in refusal(with_certificate(rows=[columns[0], *rows[1:]]))


def test_no_order_passes_for_a_long_cycle():
    rng = random.Random(1)
    for _ in range(100):
        order = {"rows": rng.sample(range(0, 8, 2), 4), "columns": rng.sample(range(1, 8, 2), 4)}
        forged = {"chordal_bipartite": True, "certificate": {"version": 1, "kind": "order"} | order}
        assert "Γ" in refusal(forged, nx.cycle_graph(8))


@pytest.mark.parametrize(
    ("kind", "cycle", "reason"),
    [
        ("induced-cycle", [0, 1, 2, 3, 4, 5], "chord"),
        ("induced-cycle", [0, 1, 2, 3], "fewer than 6"),
        ("induced-cycle", [0, 2, 1, 3, 4, 5], "not an edge"),
        ("induced-cycle", [0, 1, 2, 3, 0, 1], "twice"),
        ("odd-cycle", [0, 1, 2], "not an edge"),
        ("odd-cycle", [0], "not an edge"),
        ("odd-cycle", [0, 1, 2, 3], "4 vertices"),
        ("odd-cycle", [], "0 vertices"),
    ],
)
def test_false_witnesses(kind, cycle, reason):
    domino = nx.Graph([*nx.cycle_graph(6).edges, (0, 3)])
    forged = {
        "chordal_bipartite": False,
        "certificate": {"version": 1, "kind": kind, "cycle": cycle},
    }
    assert reason in refusal(forged, domino)


def test_another_graph():
    assert "but the graph has" in refusal(GOOD, member("tree-balls", 60, seed=2))
    assert refusal(GOOD, nx.relabel_nodes(G, dict(zip(G, list(G)[::-1], strict=True))))


def test_other_weights():
    K = nx.cycle_graph(4)
    nx.set_node_attributes(K, {0: 2, 1: 3, 2: 3, 3: 3}, "w")
    result = minimum_fvs(K, "w").to_dict()
    K.nodes[2]["w"] = 1
    assert "does not follow" in refusal(result, K)


@pytest.mark.parametrize(
    "field",
    sorted(
        {*GOOD, *GOOD["certificate"]}
        - {"source", "index", "name", "graph6"}
        - {"method", "warnings", "diagnostics", "error", "analyses", "certified", "assumed"}
        - set(INVARIANTS)
    ),
)
def test_any_checked_field_replaced_by_junk(field):
    for junk in (None, False, -1, 0.5, "x", [], [[{}]], [{}], {"a": 1}, float("nan"), *UNUSABLE):
        altered = copy.deepcopy(GOOD)
        (altered if field in GOOD else altered["certificate"])[field] = junk
        assert junk is GOOD.get(field, "") or refusal(altered)


def test_a_chordal_bipartite_result_cannot_dodge_its_proof():
    bare = {key: value for key, value in GOOD["certificate"].items() if key != "bounds"}
    assert "no bounds" in refusal(GOOD | {"certificate": bare})
    assert "skipped" in refusal(GOOD | {"status": "skipped", "fvs": None})
    assert "lower_bound" in refusal(GOOD | {"status": "bounded", "lower_bound": len(G)})


def test_in_a_general_graph_a_larger_set_with_no_spare_vertex_is_refused():
    wheel = nx.wheel_graph(20)
    result = minimum_fvs(wheel).to_dict()
    assert verify(wheel, result).proved == EVERYTHING
    larger = with_set(list(range(1, 20, 2)), result)
    assert "weighs 10, but the bounds prove a minimum of only 2" in refusal(larger, wheel)
    bounded = larger | {"status": "bounded", "lower_bound": 2}
    assert verify(wheel, bounded).proved == ("class", "feasibility", "lower bound")
    assert "proof is for only 2" in refusal(bounded | {"lower_bound": 3}, wheel)


def test_a_result_without_a_proof_must_not_be_called_certified():
    petersen = nx.petersen_graph()
    bare = minimum_fvs(petersen).to_dict() | {"certificate": recognize(petersen).certificate}
    assert "called certified" in refusal(bare, petersen)
    assert "true or false" in refusal(bare | {"certified": 0}, petersen)
    assert "has no proof" in refusal(with_certificate(bare, version=2), petersen)
    verdict = verify(petersen, bare | {"certified": False})
    assert verdict.ok and verdict.proved == ("class", "feasibility")
    assert "minimality has no certificate" in str(verdict)


@pytest.mark.parametrize("field", ["proof", "vertices", "version"])
def test_a_field_of_version_2_replaced_by_junk(field):
    wheel = nx.wheel_graph(20)
    result = minimum_fvs(wheel).to_dict()
    for junk in (None, False, -1, 0.5, "x", "é", [], [[{}]], [0] * 20, {"a": 1}, *UNUSABLE):
        assert refusal(with_certificate(result, **{field: junk}), wheel)


def test_a_proof_holds_for_the_same_graph_in_another_order():
    G = nx.relabel_nodes(nx.gnm_random_graph(30, 80, seed=1), lambda v: (v, "x"))
    result = json.loads(json.dumps(minimum_fvs(G).to_dict()))
    other = nx.MultiDiGraph([(v, u) for u, v in list(G.edges)[::-1]] + list(G.edges)[:9])
    assert verify(other, result).proved == EVERYTHING


def test_the_verdict_names_the_weights():
    K = nx.complete_graph(4)
    assert str(verify(K, minimum_fvs(K))) == "proved class, feasibility, minimality"
    nx.set_node_attributes(K, {0: 2, 1: 3, 2: 3, 3: 3}, "cost")
    assert "unit weights, and not the node attribute 'cost'" in str(verify(K, minimum_fvs(K)))
    result = minimum_fvs(K, "cost")
    assert "attribute 'cost', which the result names" in str(verify(K, result))
    assert verify(K, result, "cost").weights == "the weights in the node attribute 'cost'"
    assert verify(K, minimum_fvs(K), "cots").reason == "no node has the attribute 'cots'"
    for named in (None, "cots"):
        verdict = verify(K, minimum_fvs(K, "cots"), named)
        assert verdict and verdict.weights == "unit weights, as no node has the attribute 'cots'"


@pytest.mark.parametrize("name", INVARIANTS)
def test_invariants_are_said_to_be_unchecked(name):
    notes = verify(G, GOOD | {name: 0}).notes
    assert notes == ("the invariants have no certificate, and were not checked",)


def test_analyses_are_said_to_be_unchecked():
    verdict = verify(G, GOOD | {"analyses": {"separators": [["forged"]]}})
    assert verdict.notes == ("the analyses have no certificate, and were not checked",)


@pytest.mark.parametrize("field", ["fvs_size", "fvs_weight", "lower_bound", "method", "certified"])
def test_a_skipped_result_has_no_figures(field):
    K, skipped = nx.complete_graph(3), {"status": "skipped", "chordal_bipartite": False}
    skipped["certificate"] = recognize(K).certificate
    assert verify(K, skipped).proved == ("class",)
    assert f"has no {field}" in refusal(skipped | {field: 0}, K)


@pytest.mark.parametrize("weight", [1e308, 1.5e308 / 2, 5e-324, 1e307 / 3])
@pytest.mark.parametrize("H", [nx.complete_graph(4), nx.complete_bipartite_graph(3, 3)])
def test_floats_at_the_ends_of_their_range(H, weight):
    H = with_weights(H.copy(), lambda: weight)
    result = minimum_fvs(H, "w")
    assert abs(Fraction(result.fvs_weight) / Fraction(weight) - 2) < 0.1
    assert verify(H, result).proved == EVERYTHING
    assert refusal(result.to_dict() | {"fvs_weight": weight}, H)
