"""The figure of an arc set."""

import random
from dataclasses import replace
from itertools import combinations

import networkx as nx
import pytest

from cyclecut import draw, minimum_fas
from tests.output.drawing.figures import Figure, classes_of, overlap


def arcs_in(figure, *classes):
    ends = map(figure.ends, figure.lines("edges", *classes))
    return sorted(tuple(figure.vertices[end].tooltip for end in pair) for pair in ends)


def tags_in(figure):
    return sorted(it.text for it in figure.graph.iter() if "tag" in classes_of(it))


@pytest.mark.parametrize(("size", "arcs"), [(1, 0), (5, 14), (12, 25), (30, 45), (70, 130)])
def test_only_the_arcs_of_the_set_point_backwards(size, arcs):
    G = nx.relabel_nodes(nx.gnm_random_graph(size, arcs, seed=size, directed=True), "v{}".format)
    G.add_edge("v0", "v0")
    rng = random.Random(size)
    nx.set_edge_attributes(G, {arc: rng.randint(2, 99) for arc in G.edges}, "weight")
    result = minimum_fas(G)
    figure = Figure(draw(G, result).svg)
    assert arcs_in(figure, "set") == sorted(result.fas)
    assert arcs_in(figure) == sorted(G.edges - result.fas)
    assert all(line[0].real < line[-1].real for line in figure.lines("edges"))
    backward = [line[0].real > line[-1].real for line in figure.lines("edges", "set")]
    assert sum(backward) == result.fas_size - 1
    assert set(tags_in(figure)) <= {str(G.edges[arc]["weight"]) for arc in result.fas}
    boxes = [*figure.text_boxes(), *(vertex.box for vertex in figure.vertices)]
    assert not any(overlap(*pair) for pair in combinations(boxes, 2))
    assert figure.points() >= 6


def test_constraints_and_weights_are_written_on_the_arcs():
    G = nx.DiGraph()
    G.add_weighted_edges_from([("a", "b", 7), ("b", "a", 1), ("b", "c", 2), ("c", "d", 3)])
    G.add_edge("b", "d", weight=4)
    result = minimum_fas(G, choose_from=[("a", "b"), ("b", "c")], delete=[("b", "d")])
    figure = Figure(draw(G, result).svg)
    assert arcs_in(figure, "kept") == [("b", "a"), ("c", "d")]
    assert tags_in(figure) == ["7", "\N{MULTIPLICATION SIGN} 4"]
    assert "Deleting 2 arcs of weight 11 leaves no" in figure.root.get("aria-label")
    assert "vertex set" not in figure.words

    other_weights = minimum_fas(G, dict.fromkeys(G.edges, 5))
    assert tags_in(Figure(draw(G, other_weights).svg)) == []
    infeasible = Figure(draw(G, minimum_fas(G, keep=[("a", "b"), ("b", "a")])).svg)
    assert len(infeasible.lines("witness")) == 2
    assert "The arcs that must be kept hold" in infeasible.words


@pytest.mark.parametrize(
    ("fas", "reason"), [([], "leaves a cycle"), ([(1, 0)], "no arc"), ([(0, 9)], "no vertex 9")]
)
def test_a_set_that_does_not_fit_is_refused(fas, reason):
    G = nx.cycle_graph(3, nx.DiGraph)
    with pytest.raises(ValueError, match=f"does not belong to this graph: .*{reason}"):
        draw(G, replace(minimum_fas(G), fas=fas))
