"""How much of a large graph is drawn."""

import networkx as nx
import pytest

from cyclecut import draw, minimum_fas, minimum_fvs
from cyclecut.output.drawing import MAX_VERTICES, CannotDraw, drawn_part
from tests.output.drawing.figures import Figure, solved


def with_two_cycles(size, kind):
    G = nx.path_graph(size, kind)
    G.add_edges_from([(12, 10), (303, 300)])
    return G


@pytest.mark.parametrize("size", [401, MAX_VERTICES + 1])
def test_only_the_cyclic_components_of_a_large_graph_are_drawn(size):
    G, D = with_two_cycles(size, nx.Graph), with_two_cycles(size, nx.DiGraph)
    cases = {
        "Deleting 3 vertices": (G, minimum_fvs(G, delete=[0])),
        "The set has 1 vertex on no cycle": (D, minimum_fvs(D, directed=True, delete=[0])),
        "The set has 1 arc on no cycle": (D, minimum_fas(D, delete=[(12, 13)])),
        "3 vertices that must be kept": (G, minimum_fvs(G, keep=[10, 11, 12])),
    }
    for words, case in cases.items():
        figure = Figure(draw(*case).svg)
        assert [int(it.label) for it in figure.vertices] == [10, 11, 12, 300, 301, 302, 303]
        assert f"{size:,} vertices and" in figure.words and words in figure.words
        assert "on cycles is drawn: 7 vertices and 7" in figure.words


def test_a_graph_within_the_limits_is_whole_if_it_is_small_or_at_full_size():
    for size, full_size in (400, False), (401, True):
        graph, _ = solved(with_two_cycles(size, nx.Graph))
        assert drawn_part(graph, full_size)[0] is graph


def test_a_large_forest_has_a_statement_and_a_large_cyclic_part_is_refused():
    G = nx.path_graph(MAX_VERTICES + 9)
    figure = Figure(draw(G, witness=True).svg)
    assert not figure.vertices and "The graph has no cycle." in figure.words
    G.add_edge(0, MAX_VERTICES)
    with pytest.raises(CannotDraw, match="too large to draw: 2,001 vertices and 2,001 edges lie"):
        draw(G)
