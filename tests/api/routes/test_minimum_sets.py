"""The analyses of all minimum sets through the queue and the exports."""

import csv
import json

import networkx as nx

from tests.api.harness import graph6

# Every minimum set has the loop's vertex and one vertex of the triangle.
GRAPH = {"edges": [[[0, 0], [0, 0]], [[0, 0], "a"], ["a", "b"], ["b", 7], [7, "a"], [7, "tail"]]}


def test_counts_roles_and_sets_read_back(sqlite_api):
    api, asked = sqlite_api, {"analysis": ["optima", "sets"]}
    for directed in False, True:
        (result,) = api.solve(GRAPH, directed=directed, keep=[7], **asked)
        assert result["analyses"]["optima"] == {
            "count": "2",
            "always": [[0, 0]],
            "sometimes": ["a", "b"],
            "never": [7, "tail"],
            "undecided": [],
            "shares": [[[0, 0], 1], ["a", 0.5], ["b", 0.5]],
        }
        listing = result["analyses"]["sets"]
        assert listing["complete"] and sorted(listing["sets"]) == [[[0, 0], "a"], [[0, 0], "b"]]
    (ladder,) = api.finish(api.upload(graph6(nx.ladder_graph(6)), max_sets=5, **asked))
    optima, listing = ladder["analyses"].values()
    assert (optima["count"], len(listing["sets"]), listing["complete"]) == ("32", 5, False)
    assert api.read(f"/v1/jobs/{ladder['job']}")["options"]["max_sets"] == 5


def test_exports_carry_the_roles(sqlite_api):
    api, ladder = sqlite_api, {"edges": list(nx.ladder_graph(120).edges)}
    result, _ = api.solve(GRAPH, ladder, analysis=["optima"], keep=["b"])
    path = f"/v1/results/{result['id']}/graph"
    graphml = nx.parse_graphml(api.get(f"{path}?format=graphml").text)
    for graph in graphml, nx.node_link_graph(api.read(path)):
        marks = [(data["role"], data["share"]) for _, data in graph.nodes(data=True)]
        some, none = ("sometimes", 0.5), ("never", 0)
        assert marks == [("always", 1), some, none, some, none]
    small, large = csv.DictReader(api.get("/v1/export?format=csv").text.splitlines())
    assert (small["minimum_sets"], large["minimum_sets"]) == ("2", f"'{61 * 2**60}")
    roles = [json.loads(small[role]) for role in ("always", "sometimes", "never", "undecided")]
    assert roles == [[[0, 0]], ["a", 7], ["b", "tail"], []]
