import json
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

from cyclecut import minimum_fas, minimum_fvs, recognize, solve_many, verify_proof, write_proof
from cyclecut.output.writers import proof as writer
from cyclecut.solver.certificate import without_proof

PETERSEN = nx.petersen_graph()


@pytest.fixture
def path(tmp_path):
    return tmp_path / "g.proof"


def content(path):
    return json.loads(path.read_text(encoding="utf-8"), parse_float=Decimal)


def test_any_labels_stay_distinct(path):
    labels = [(0, 1), "(0, 1)", 7, "7", 0.5, True, np.int64(9), 'é"\n\ud800', frozenset(), 10**30]
    G = nx.relabel_nodes(PETERSEN, dict(enumerate(labels)))
    write_proof(G, minimum_fvs(G, keep=[(0, 1)]), path)
    assert content(path)["graph"]["vertices"] == [
        *("(0, 1)#2", "(0, 1)", 7, "7", "0.5", "True", 9, 'é"\n\ud800', "frozenset()", 10**30)
    ]
    assert verify_proof(path, G, keep=[(0, 1)], strict=True)
    assert "is to keep (0, 1)" in verify_proof(path, G, strict=True).reason


@pytest.mark.parametrize(
    "unit", [0.1, 1 / 3, 1e-30, Decimal("0.250"), Fraction(1, 3), np.float32(0.1)]
)
def test_the_weight_and_the_bound_are_exact(path, unit):
    weights = {v: unit * (v + 1) for v in PETERSEN}
    result = minimum_fvs(PETERSEN, weights, delete=[9])
    write_proof(PETERSEN, result, path, weights)
    least = content(path)["answer"]["weight"]
    assert verify_proof(path, PETERSEN, weights, delete=[9], strict=True)
    assert verify_proof(path) and not verify_proof(path, PETERSEN)

    everything = minimum_fvs(PETERSEN, weights, delete=PETERSEN).to_dict()
    larger = {key: everything[key] for key in ("fvs", "fvs_size", "fvs_weight")}
    write_proof(PETERSEN, result.to_dict() | larger | {"status": "bounded"}, path, weights)
    assert content(path)["answer"]["lower_bound"] == least
    assert verify_proof(path).proved[-1] == "lower bound"


def test_repeated_arcs_add_up_and_long_lists_come_in_blocks(path, monkeypatch):
    monkeypatch.setattr(writer, "_ITEMS_PER_BLOCK", 2)
    monkeypatch.setattr(writer, "_BASE64_PER_BLOCK", 1)
    G = nx.MultiDiGraph([(0, 1), (0, 1), (1, 0), (1, 0), (1, 0), (2, 2)])
    write_proof(G, minimum_fas(G, ignore_loops=True), path)
    assert content(path)["question"]["weights"] == [[[0, 1], 2], [[1, 0], 3]]
    assert verify_proof(path, G, arcs=True, ignore_loops=True, strict=True)
    assert not verify_proof(path, arcs=True, ignore_loops=True, strict=True)
    assert "not for a set of vertices" in verify_proof(path, arcs=False).reason


def test_choosing_arcs_does_not_keep_an_ignored_loop(path):
    G = nx.DiGraph([(0, 1), (1, 0), (0, 0)])
    question = {"ignore_loops": True, "choose_from": [(0, 1)]}
    (many,) = solve_many([G], arcs=True, certificates=True, workers=1, **question)
    for result in minimum_fas(G, **question), many:
        assert result.fas == [(0, 1)]
        write_proof(G, result, path)
        assert verify_proof(path, G, arcs=True, strict=True, **question)


def test_a_file_claims_only_what_is_proved(path):
    result = minimum_fvs(PETERSEN).to_dict()
    with pytest.raises(ValueError, match="refused"):
        write_proof(nx.cycle_graph(10), result, path)
    assert not path.exists()
    result |= {"certified": False, "certificate": without_proof(result["certificate"])}
    with pytest.warns(UserWarning, match="only that the set leaves no cycle"):
        write_proof(PETERSEN, result, path)
    assert verify_proof(path).proved == ("class", "feasibility")
    assert not verify_proof(path, strict=True)
    write_proof(PETERSEN, recognize(PETERSEN), path)
    assert content(path)["answer"] == {"chordal_bipartite": False}
    assert verify_proof(path).proved == ("class",)
