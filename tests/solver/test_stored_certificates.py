from array import array

import pytest

from cyclecut.solver import certificate, solving
from cyclecut.solver.graph import Graph
from cyclecut.solver.networkx_graphs import from_networkx
from cyclecut.solver.options import Options
from cyclecut.solver.solving import Solver, with_its_proof
from cyclecut.solver.verification import verify_graph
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


def test_a_later_version_is_refused():
    with pytest.raises(ValueError, match="later release"):
        certificate.unpack(b"\x02\x00", SQUARE)


def test_a_proof_above_the_stored_size_is_rebuilt(monkeypatch):
    graph = from_networkx(member("band", 400))
    monkeypatch.setattr(solving, "STORED_PROOF_EDGES", graph.edges - 1)
    result, packed = Solver(Options()).solve(graph)
    assert "bounds" not in certificate.unpack(packed, graph)
    rebuilt = result.to_dict() | {
        "certificate": certificate.unpack(with_its_proof(packed, graph), graph)
    }
    assert verify_graph(graph, rebuilt).proved == EVERYTHING
