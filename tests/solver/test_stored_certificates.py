from array import array

import networkx as nx
import pytest

from cyclecut.arguments.graphs import graph_of
from cyclecut.functions.verification import verify_graph
from cyclecut.solver import certificate, solving
from cyclecut.solver.engine import tree
from cyclecut.solver.model.graph import Graph
from cyclecut.solver.model.options import Options
from cyclecut.solver.solving import Solver, with_its_proof
from tests.solver.graphs import EVERYTHING, member

SQUARE = Graph(4, array("i", [0, 1, 1, 2, 2, 3, 3, 0]), labels="abcd")
ORDER = {"version": 1, "kind": "order", "rows": ["c", "a"], "columns": ["d", "b"]}


@pytest.mark.parametrize(
    ("packed", "expected"),
    [
        ("0100 020200 020301", ORDER),
        ("0101 020200 020301 0301010101010c0102010501", ORDER | {"bounds": "AwEBAQEBDAECAQUB"}),
        ("0102 020200 020301", ORDER),
        ("0103 03000102", {"version": 1, "kind": "odd-cycle", "cycle": ["a", "b", "c"]}),
    ],
)
def test_version_1_keeps_opening(packed, expected):
    assert certificate.unpack(bytes.fromhex(packed), SQUARE) == expected


def test_a_version_1_proof_keeps_verifying():
    result = Solver(Options()).solve(SQUARE)[0].to_dict()
    assert (
        verify_graph(
            SQUARE, result | {"certificate": ORDER | {"bounds": "AwEBAQEBDAECAQUB"}}
        ).proved
        == EVERYTHING
    )


HOUSE = Graph(5, array("i", [0, 1, 1, 2, 2, 0, 2, 3, 3, 4, 4, 1]), labels="abcde")
CYCLE = {"version": 2, "kind": "odd-cycle", "cycle": ["a", "b", "c"]}


@pytest.mark.parametrize(
    ("packed", "expected"),
    [
        ("0205 03000102 00 0100", CYCLE | {"proof": "AQA="}),
        (
            "0205 03000102 050403020100 01080200000000",
            CYCLE | {"vertices": list("edcba"), "proof": "AQgCAAAA" + "AA=="},
        ),
        ("0207 03000102 0101", CYCLE | {"version": 1}),
    ],
)
def test_version_2_keeps_opening(packed, expected):
    assert certificate.unpack(bytes.fromhex(packed), HOUSE) == expected


def test_only_the_proof_of_a_search_needs_version_3():
    for G, version in (nx.petersen_graph(), 2), (nx.random_regular_graph(5, 30, seed=1), 3):
        for each in G, G.to_directed():
            result = Solver(Options()).certify(graph_of(each, directed=each.is_directed()))
            assert result.certificate["version"] == version
            assert (
                certificate.without_proof(result.certificate)["version"] == 1 + each.is_directed()
            )


def test_a_later_version_is_refused():
    with pytest.raises(ValueError, match="later release"):
        certificate.unpack(b"\x04\x00", SQUARE)


def test_a_proof_above_the_stored_size_is_rebuilt(monkeypatch):
    graph = graph_of(member("band", 400))
    monkeypatch.setattr(solving, "STORED_PROOF_EDGES", graph.edges - 1)
    result, packed = Solver(Options()).solve(graph)
    assert "bounds" not in certificate.unpack(packed, graph)
    rebuilt = result.to_dict() | {
        "certificate": certificate.unpack(with_its_proof(packed, graph), graph)
    }
    assert verify_graph(graph, rebuilt).proved == EVERYTHING


@pytest.mark.parametrize(
    ("G", "options", "proved"),
    [
        (nx.gnm_random_graph(30, 90, seed=1), Options(), "minimality"),
        (nx.random_regular_graph(12, 150, seed=1), Options(time_limit=0.05), "lower bound"),
        (member("convex-dense", 300), Options(memory_limit=100_000), "lower bound"),
    ],
)
def test_steps_above_the_stored_size_are_rebuilt(G, options, proved, monkeypatch):
    graph = graph_of(G)
    monkeypatch.setattr(solving, "STORED_PROOF_BYTES", 20)
    monkeypatch.setattr(solving, "_REBUILD_PATIENCE", (1e-9, 0.3, 8))
    result, packed = Solver(options).solve(graph)
    assert result.certified and "proof" not in certificate.unpack(packed, graph)
    rebuilt = certificate.unpack(with_its_proof(packed, graph), graph)
    assert verify_graph(graph, result.to_dict() | {"certificate": rebuilt}).proved[2] == proved


def test_a_result_whose_proof_is_too_long_for_anyone_says_that_it_has_none(monkeypatch):
    graph = graph_of(nx.random_regular_graph(7, 40, seed=1))
    monkeypatch.setattr(tree, "LONGEST_PROOF", 100)
    result = Solver(Options()).certify(graph)
    assert (result.status, result.certified) == ("optimal", False)
    assert verify_graph(graph, result).proved == ("class", "feasibility")
