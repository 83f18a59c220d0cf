import json
from array import array

import networkx as nx
import pytest

from cyclecut.functions import analyses
from cyclecut.solver.analyses import AnalysisRefused, analyse, refusal
from cyclecut.solver.limits import Limits, Stopped
from cyclecut.solver.model.graph import Graph
from cyclecut.solver.model.options import ANALYSIS_NAMES

SQUARE = Graph(4, array("i", [0, 1, 1, 2, 2, 3, 3, 0]), labels="abcd"), [0, 2], [1, 3]
WITH_SIDE = [analyses.simple_elimination_ordering, analyses.maximal_embedding]
FUNCTIONS = [analyses.edge_elimination_ordering, analyses.minimal_separators, *WITH_SIDE]


@pytest.mark.parametrize("function", FUNCTIONS)
@pytest.mark.parametrize(
    ("length", "cause"),
    [(1, "odd cycle of length 1"), (5, "odd cycle of length 5"), (6, "induced cycle of length 6")],
)
def test_any_other_graph_is_refused_with_its_cycle(function, length, cause):
    with pytest.raises(ValueError, match=f"not chordal bipartite: it has an {cause}"):
        function(nx.cycle_graph(length))


@pytest.mark.parametrize("function", WITH_SIDE)
@pytest.mark.parametrize(
    ("side", "cause"),
    [([0, 1], "both ends"), ([0], "neither end"), ([1, "x"], "'x', which is not a vertex")],
)
def test_a_side_that_is_none_is_refused(function, side, cause):
    with pytest.raises(ValueError, match=cause):
        function(nx.path_graph(3), side)


@pytest.mark.parametrize("name", sorted(set(ANALYSIS_NAMES) - {"optima", "sets", "explain"}))
class TestEachAnalysis:
    def test_answers_in_plain_json(self, name):
        answer = analyse(name, *SQUARE, Limits())
        assert json.loads(json.dumps(answer)) == answer
        assert '"b"' in json.dumps(answer)

    def test_gives_up_at_the_deadline(self, name):
        with pytest.raises(AnalysisRefused, match="time limit"):
            analyse(name, *SQUARE, Limits(seconds=0))

    def test_stops_on_request(self, name):
        with pytest.raises(Stopped):
            analyse(name, *SQUARE, Limits(stop=lambda: True))

    def test_keeps_to_the_memory_cap(self, name):
        with pytest.raises(AnalysisRefused, match="vertices plus edges is 8, above the limit"):
            analyse(name, *SQUARE, Limits(memory=1000))

    def test_refuses_a_huge_graph(self, name):
        vertices = refusal.MAX_GRAPH_SIZE + 1
        with pytest.raises(AnalysisRefused, match="2,500,001, above the limit of 2,500,000"):
            analyse(name, Graph(vertices, array("i")), list(range(vertices)), [], Limits())


def test_an_embedding_with_too_large_a_side_is_refused():
    with pytest.raises(ValueError, match="side B is 301, above the limit of 300"):
        analyses.maximal_embedding(nx.path_graph(602))


def test_separators_too_long_to_list_are_refused():
    # Each of a run of long, overlapping intervals brings a separator for each of its points.
    G = nx.Graph((-start - 1, start + k) for start in range(260) for k in range(220))
    with pytest.raises(ValueError, match=r"total size .* above the limit of 5,000,000"):
        analyses.minimal_separators(G)
