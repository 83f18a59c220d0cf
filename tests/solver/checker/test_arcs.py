"""What the checker refuses of arc sets, and of the loops and weights that a result states."""

import random
from array import array
from base64 import b64decode, b64encode
from itertools import combinations, permutations

import networkx as nx
import pytest

from cyclecut import minimum_fas, minimum_fvs, verify
from cyclecut.solver.buffers import leb128
from cyclecut.solver.checker.directed.arcs import LabelledArcs
from cyclecut.solver.checker.labelled_graph import LabelledGraph

G = nx.DiGraph()
G.add_weighted_edges_from([(0, 1, 5), (1, 0, 2), (1, 2, 4), (2, 0, 1), (2, 2, 7), (2, 3, 1)])
RESULT = minimum_fas(G).to_dict()


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"fas": [[1, 0], [2, 2]]}, "leaves a directed cycle"),
        ({"fas": [[1, 0], [2, 0], [2, 2], [3, 2]]}, "3 -> 2, which is not an arc"),
        ({"fas": [[1, 0], [2, 0], [2, 2], [2, 2]]}, "an arc twice"),
        ({"fas": [1, 2]}, "not a tail and a head"),
        ({"fas": None}, "not a list of arcs"),
        ({"fas_size": 2}, "the set has 3 arcs"),
        ({"fas_weight": 9, "lower_bound": 9}, "the set weighs 10"),
        ({"fas": [[0, 1], [2, 2]], "fas_size": 2, "fas_weight": 12, "lower_bound": 12}, "only 10"),
        ({"fvs": [1]}, "the other kind of set"),
        ({"arcs": False}, "certificate for arcs"),
        ({"directed": False}, "not for directed cycles"),
        ({"constraints": {"keep": [[2, 0]]}}, "2 -> 0, which is to be kept"),
        ({"constraints": {"delete": [[2, 3]]}}, "lacks 2 -> 3"),
        ({"constraints": {"choose_from": [[1, 0], [2, 2]]}}, "2 -> 0, which is to be kept"),
        ({"ignored_loops": [1]}, "a loop at 1, which has none"),
        ({"ignored_loops": [2]}, "2 -> 2, which is not an arc"),
        ({"vertex_weights": [[0, 1]]}, "no weights of vertices"),
        ({"certificate": {"version": 2, "kind": "directed"}}, "certificate for arcs"),
    ],
)
def test_a_changed_result_is_refused(changes, reason):
    assert verify(G, RESULT).proved == ("feasibility", "minimality")
    assert reason in verify(G, RESULT | changes).reason


def test_a_result_is_refused_for_the_other_kind_of_set():
    assert "not for a set of vertices" in verify(G, RESULT, arcs=False).reason
    assert "not for a set of arcs" in verify(G, minimum_fvs(G, directed=True), arcs=True).reason


def test_a_kept_cycle_must_follow_kept_arcs():
    result = minimum_fas(G, keep=[(0, 1), (1, 2), (2, 0)]).to_dict()
    assert verify(G, result).proved == ("infeasibility",)
    assert "1 -> 0, which is not kept" in verify(G, result | {"cycle": [0, 1]}).reason


def test_no_proof_shows_more_than_the_minimum():
    rng = random.Random(1)
    for _ in range(40):
        H = nx.gnm_random_graph(8, 26, seed=rng, directed=True)
        nx.set_edge_attributes(H, {arc: rng.randint(1, 5) for arc in H.edges}, "weight")
        result = minimum_fas(H).to_dict()
        spare = min(H.edges - result["fas"])
        weight = result["fas_weight"] + H.edges[spare]["weight"]
        steps = b64decode(result["certificate"]["proof"])[len(leb128([result["fas_weight"]])) :]
        claimed = {"fas": [*result["fas"], spare], "fas_size": result["fas_size"] + 1}
        claimed |= {"fas_weight": weight, "lower_bound": weight}
        for _ in range(10):
            proof = b64encode(leb128([weight]) + steps).decode()
            assert not verify(
                H, result | claimed | {"certificate": result["certificate"] | {"proof": proof}}
            )
            place = rng.randrange(len(steps))
            steps = steps[:place] + bytes([rng.randrange(12)]) + steps[place + 1 :]


def lightest(members, weights, remains):
    subsets = (set(each) for k in range(len(members) + 1) for each in combinations(members, k))
    acyclic = (each for each in subsets if nx.is_directed_acyclic_graph(nx.DiGraph(remains(each))))
    return min((sum(weights[member] for member in each) for each in acyclic), default=None)


def test_the_subdivided_graph_needs_exactly_what_the_arcs_need():
    rng = random.Random(2)
    for _ in range(60):
        pairs = rng.sample([*permutations(range(4), 2), (0, 0)], 7)
        weights = {tail * 4 + head: rng.randrange(3) for tail, head in pairs}
        ends = array("i", [end for pair in pairs for end in pair])
        arcs = LabelledArcs(LabelledGraph(range(4), ends, None, True), ends, [*weights.values()])
        deleted, *kept = rng.sample(sorted(weights), rng.randint(1, 3))
        free = weights.keys() - {deleted, *kept}
        needed = lightest(free, weights, lambda gone: [divmod(a, 4) for a in {*free, *kept} - gone])  # noqa: B023
        graph, own, paid = arcs.subdivided(rng.sample(range(4), 4), kept, [deleted])
        steps = [(u, v) for u in range(graph.vertices) for v in graph.near(u)]
        middles = range(4, graph.vertices)
        found = lightest(middles, own, lambda gone: [it for it in steps if gone.isdisjoint(it)])  # noqa: B023
        assert needed == (None if found is None else found + paid)


def test_ignored_loops_are_named_and_can_be_demanded():
    result = minimum_fvs(G, directed=True, ignore_loops=True)
    assert (result.fvs_size, result.ignored_loops, result.edges) == (1, [2], 6)
    assert verify(G, result, ignore_loops=True).constraints == ("ignoring the loops at 2",)
    assert "leaves a directed cycle" in verify(G, result.to_dict() | {"ignored_loops": None}).reason
    counting = minimum_fvs(G, directed=True)
    assert "counts loops" in verify(G, counting, ignore_loops=True).reason


def test_stated_weights_are_named_and_cannot_replace_given_ones():
    square = nx.cycle_graph(4)
    result = minimum_fvs(square, dict.fromkeys(square, 2) | {3: 0.5}).to_dict()
    del result["certificate"]["weight_mapping"]
    stated = result | {"vertex_weights": [[3, 0.5], [0, 2], [1, 2], [2, 2]]}
    assert verify(square, stated).weights == "the weights that the result states for 3, 0, 1, 2"
    assert "another weight" in verify(square, stated, dict.fromkeys(square, 2)).reason
    assert "negative" in verify(square, result | {"vertex_weights": [[3, -1]]}).reason
