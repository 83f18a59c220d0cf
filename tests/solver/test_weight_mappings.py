import json

import igraph
import networkx as nx
import pandas as pd
import pytest

from cyclecut import minimum_fvs, verify

WEIGHTS = {"a": 3, "b": 0.5, "c": 2}
TRIANGLE = nx.cycle_graph("abc")


@pytest.mark.parametrize("weight", [WEIGHTS, pd.Series(WEIGHTS).iloc[::-1]])
def test_a_mapping_gives_the_weights_and_must_be_passed_to_verify_again(weight):
    G = TRIANGLE.copy()
    nx.set_node_attributes(G, {"a": 9, "b": 0.5, "c": 9}, "weight")
    result = minimum_fvs(G, weight)
    assert (result.fvs, result.fvs_weight, result.warnings) == (["b"], 0.5, [])
    for claimed in result, json.loads(json.dumps(result.to_dict())):
        assert "minimality" in verify(G, claimed, weight).proved
        assert "pass it as weight" in verify(G, claimed).reason
        assert not verify(G, claimed, WEIGHTS | {"a": 0.25})


def test_a_vertex_without_a_weight_is_noted():
    result = minimum_fvs(TRIANGLE, {"a": 3, "b": 2})
    assert result.fvs == ["c"]
    assert result.warnings == ["vertices without a weight weigh 1 (1, as 'c')"]


@pytest.mark.parametrize(
    ("weight", "words"),
    [
        ({0: 1, 9: 1}, r"lacks \(1, as 9\)"),
        ({"0": 1}, "as '0'.; it has 0"),
        ({0: -1}, "negative"),
        (pd.Series([1, None]), "node 1 is nan"),
        (pd.Series([1, 2], index=[0, 0]), "more than once"),
    ],
)
def test_a_wrong_mapping_is_refused(weight, words):
    with pytest.raises(ValueError, match=words):
        minimum_fvs(nx.cycle_graph(3), weight)


def test_a_verdict_names_a_key_that_is_no_vertex():
    verdict = verify(TRIANGLE, minimum_fvs(TRIANGLE, WEIGHTS), WEIGHTS | {"z": 1})
    assert verdict.ok and "'z'" in str(verdict)


def test_an_attribute_of_igraph_gives_the_weights():
    G = igraph.Graph.Ring(3)
    G.vs[0]["cost"], G.vs[2]["cost"] = 5, 0.5
    result = minimum_fvs(G, "cost")
    assert (result.fvs, result.fvs_weight) == ([2], 0.5)
    assert "'cost'" in verify(G, result).weights
