"""The edge weights of each kind of object."""

from decimal import Decimal
from fractions import Fraction

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import rustworkx
import scipy.sparse

import cyclecut
from cyclecut.arguments.graphs import given_with_arcs

ARCS = [(0, 1, 0.1), (1, 2, 3), (0, 1, 0.2), (2, 0, 2.5), (2, 1, 1)]
TOTALS = {(0, 1): 0.3, (1, 2): 3, (2, 0): 2.5, (2, 1): 1}
MATRIX = [[0, 0.3, 0], [0, 0, 3], [2.5, 1, 0]]
NEIGHBOURS = {0: {1: 0.3}, 1: {2: 3}, 2: {0: 2.5, 1: 1}}


def multigraph(name="weight"):
    return nx.MultiDiGraph([(u, v, {name: weight}) for u, v, weight in ARCS])


def frame(name="weight"):
    return pd.DataFrame(ARCS, columns=["source", "target", name])


def weights_of(data, weight="weight", **keywords):
    graph = given_with_arcs(data, weight, **keywords).graph
    assert graph.directed
    assert graph.weights is None
    weights = graph.edge_weights or [1] * graph.edges
    return dict(zip(graph.first_edges(graph.edges), weights, strict=True))


KINDS = {
    "networkx": multigraph,
    "view": lambda: multigraph().edges,
    "view of weights": lambda: multigraph().edges(data="weight"),
    "igraph": lambda: igraph.Graph.from_networkx(multigraph()),
    "rustworkx": lambda: rustworkx.networkx_converter(multigraph()),
    "tuples": lambda: ARCS,
    "lists": lambda: list(map(list, ARCS)),
    "attributes": lambda: list(multigraph().edges(data=True, keys=True)),
    "records": lambda: frame().to_dict("records"),
    "dictionary": lambda: NEIGHBOURS,
    "pairs": lambda: {u: list(near.items()) for u, near in NEIGHBOURS.items()},
    "frame": frame,
    "array": lambda: np.array(MATRIX),
    "sparse": lambda: scipy.sparse.csr_array(MATRIX),
    "square frame": lambda: pd.DataFrame(MATRIX),
}


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_gives_its_weights_and_floats_add_up_as_decimals(kind):
    data = KINDS[kind]()
    assert weights_of(data) == TOTALS
    assert weights_of(cyclecut.as_graph(data, arcs=True)) == TOTALS
    assert sum(weights_of(data, None).values()) in (len(ARCS), len(TOTALS))
    with pytest.raises(ValueError, match="'lacking'"):
        weights_of(data, "lacking")


@pytest.mark.parametrize("make", [multigraph, frame])
def test_another_name_is_advised_and_can_be_chosen(make):
    data = make("cost")
    assert weights_of(data)[0, 1] == 2
    with pytest.raises(ValueError, match='weight="cost"'):
        weights_of(data, strict=True)
    assert weights_of(data, "cost", strict=True) == TOTALS
    assert weights_of(cyclecut.as_graph(data, arcs=True, edge_weight="cost")) == TOTALS


@pytest.mark.parametrize(
    ("one", "other", "total"),
    [
        (np.int64(2), 10**30, 10**30 + 2),
        (Fraction(1, 3), 0.5, Fraction(5, 6)),
        (Decimal("0.1"), 0.2, Decimal("0.3")),
        (1e30, 0.5, Decimal("1" + "0" * 30 + ".5")),
    ],
)
def test_sums_are_exact(one, other, total):
    (found,) = weights_of([("a", "b", one), ("a", "b", other)]).values()
    assert (found, type(found)) == (total, type(total))


def test_an_undirected_edge_is_two_arcs_and_a_loop_is_one():
    G = nx.Graph([(0, 1, {"weight": 2}), (1, 1, {"weight": 3})])
    assert weights_of(G) == {(0, 1): 2, (1, 0): 2, (1, 1): 3}
    assert weights_of(G, {(1, 0): 4, (1, 1): 5}) == {(0, 1): 4, (1, 0): 4, (1, 1): 5}


def test_a_mapping_has_exactly_the_arcs_unless_it_is_shared():
    more = TOTALS | {(5, 6): 1}
    assert weights_of(ARCS, pd.Series(TOTALS)) == weights_of(ARCS, more, is_shared=True) == TOTALS
    with pytest.raises(ValueError, match=r"graph lacks \(1, as \(5, 6\)"):
        weights_of(ARCS, more)
    with pytest.raises(ValueError, match=r"lack the arc \(1, 2\)"):
        weights_of(ARCS, {(0, 1): 1}, is_shared=True)
    with pytest.raises(TypeError, match="mapping from"):
        weights_of(ARCS, [1, 2])


@pytest.mark.parametrize("value", [-1, float("nan"), None, Decimal("Infinity")])
def test_a_faulty_weight_names_its_arc(value):
    arcs = [("a", "b", 1), ("b", "c", value)]
    for data, weight in (
        (arcs, "weight"),
        (nx.DiGraph([(u, v, {"weight": w}) for u, v, w in arcs]), "weight"),
        (pd.DataFrame(arcs, columns=["from", "to", "weight"]), "weight"),
        (arcs, {(u, v): w for u, v, w in arcs}),
    ):
        with pytest.raises(ValueError, match=r"'b' -> 'c'.*weight=None"):
            weights_of(data, weight)


def test_a_file_keeps_its_weights_only_with_arcs(tmp_path):
    path = tmp_path / "arcs.csv"
    path.write_text("source,target,weight\na,b,0.5\nb,a,2\n")
    (G,) = cyclecut.read_graphs(path, arcs=True)
    assert list(G.edges(data="weight")) == [("a", "b", Decimal("0.5")), ("b", "a", 2)]
    assert not given_with_arcs(G, "weight").graph.warnings
    (G,) = cyclecut.read_graphs(path, directed=True)
    assert "pass arcs=True" in given_with_arcs(G, "weight").graph.warnings[-1]
    assert not given_with_arcs(G, None).graph.warnings
    with pytest.raises(ValueError, match="pass arcs=True"):
        given_with_arcs(next(cyclecut.read_graphs(path)), "weight")
