"""The checker against altered certificates."""

import ast
import copy
import random
import sys
from base64 import b64decode, b64encode
from pathlib import Path

import networkx as nx
import pytest

from cyclecut.solver import minimum_fvs, recognize, verify
from cyclecut.solver.certificate import _varints as encode
from cyclecut.solver.checker import minimality
from cyclecut.solver.checker.labelled_graph import LabelledGraph
from tests.solver.graphs import (
    EVERYTHING,
    grown_graph,
    leaves_forest,
    member,
    optimum,
    with_weights,
)

G = member("tree-balls", 60)
GOOD = minimum_fvs(G).to_dict()


def refusal(result, graph=G):
    verdict = verify(graph, result)
    assert not verdict and "minimality" not in verdict.proved
    assert str(verdict) == f"refused: {verdict.reason}"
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
    numbers = minimality._varints(b64decode(GOOD["certificate"]["bounds"]))
    return [[head] + [next(numbers) for _ in range((1, 3, 3, 5, 1)[head % 5])] for head in numbers]


def with_claims(changed):
    return with_bounds(encode([number for claim in changed for number in claim]))


def test_the_checker_imports_only_itself_and_the_standard_library():
    for path in Path(minimality.__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                assert {alias.name for alias in node.names} <= sys.stdlib_module_names
            elif isinstance(node, ast.ImportFrom) and node.level != 1:
                assert node.level == 0 and node.module.split(".")[0] in sys.stdlib_module_names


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
    assert "the bounds end in th" in reasons
    assert "middle of a number" in refusal(with_bounds(data + b"\x80"))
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
        - {"source", "index", "name", "method", "warnings", "error", "analyses"}
    ),
)
def test_any_checked_field_replaced_by_junk(field):
    for junk in (None, False, -1, 0.5, "x", [], [[{}]], [{}], {"a": 1}, float("nan"), 10**400):
        altered = copy.deepcopy(GOOD)
        (altered if field in GOOD else altered["certificate"])[field] = junk
        assert refusal(altered)


def test_a_result_in_the_class_cannot_dodge_its_proof():
    bare = {key: value for key, value in GOOD["certificate"].items() if key != "bounds"}
    assert "no bounds" in refusal(GOOD | {"certificate": bare})
    assert "skipped" in refusal(GOOD | {"status": "skipped", "fvs": None})
    assert "lower_bound" in refusal(GOOD | {"status": "bounded", "lower_bound": len(G)})


def test_outside_the_class_minimality_is_said_to_have_no_certificate():
    petersen = nx.petersen_graph()
    verdict = verify(petersen, minimum_fvs(petersen))
    assert verdict.ok and verdict.proved == ("class", "feasibility")
    assert "minimality has no certificate" in str(verdict)


def test_the_strongest_claims_that_the_rules_allow_reach_the_optimum_and_no_further():
    rng = random.Random(1)
    for _ in range(40):
        H = with_weights(grown_graph(rng, rng.randint(6, 11)), lambda: rng.randint(0, 9))
        certificate = recognize(H).certificate
        order = certificate["rows"] + certificate["columns"]
        graph = LabelledGraph(range(len(H)), H.edges, [H.nodes[v]["w"] for v in range(len(H))])
        near = minimality._core(graph, order)
        table = minimality.Claims(near, [graph.weights[v] for v in order])
        total = 0
        for i in range(len(certificate["rows"])):
            for j in near[i]:
                states = [(p, q) for p in traces(near, j) for q in traces(near, i)]
                table.accepted[i, j] = [
                    (table.cheaper_case(i, j, p, q, row_first=not p and rng.random() < 0.5), p, q)
                    for p, q in states
                ]
                total += table.best((i, j), None, None) * (near[i][-1] == j and near[j][-1] == i)
        assert total == optimum(H)


def traces(near, last):
    return [None] + [(line, first) for line in near[last] for first in near[line] if first <= last]
