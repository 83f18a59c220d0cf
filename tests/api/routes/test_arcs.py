"""Arc sets and stated questions in the API, beside vertex sets, on both databases."""

import json
import random
from itertools import combinations

import networkx as nx
from sqlalchemy import text

from cyclecut import verify
from cyclecut.solver import solving
from tests.api.harness import refused
from tests.support.work import finish_jobs


def cycles(count, weight=1):
    """Two-way pairs, of which the arcs that leave an even vertex are the lighter."""
    pairs = [(2 * k, 2 * k + 1) for k in range(count)]
    edges = [{"source": u, "target": v, "weight": weight} for u, v in pairs]
    edges += [{"source": v, "target": u, "weight": 9} for u, v in pairs]
    return {"directed": True, "nodes": [{"id": v} for v in range(2 * count)], "edges": edges}


def test_queries_tell_arc_sets_from_vertex_sets(api):
    arcs = [each["id"] for each in api.solve(cycles(1), cycles(3, 0.5), cycles(2), arcs=True)]
    vertices = [each["id"] for each in api.solve(cycles(1), cycles(4), directed=True)]

    def ids(**query):
        return [each["id"] for each in api.read("/v1/results", **query)["items"]]

    assert (ids(arcs=True), ids(arcs=False), ids(min_fvs_size=0)) == (arcs, vertices, vertices)
    assert ids(where="fas_weight == 1.5 and certified and lower_bound < fas_size") == [arcs[1]]
    assert ids(where="fas_weight == 2 and lower_bound == 2 and fvs_weight is null") == [arcs[2]]
    assert ids(sort="-fas_size") == [arcs[1], arcs[2], arcs[0], *vertices]
    assert ids(largest=True) == [arcs[1], vertices[1]]
    assert ids(largest=True, group_by="vertices", max_vertices=2) == [arcs[0], vertices[0]]
    assert ids(contains=["0->1", "2 -> 3"]) == arcs[1:]
    counts = api.read("/v1/stats")
    assert (counts["arcs"], counts["directed"], len(counts["fvs_sizes"])) == (3, 5, 2)
    assert counts["fas_sizes"] == [
        {"vertices": 2 * k, "fas_size": k, "count": 1} for k in (1, 2, 3)
    ]
    (group,) = api.read("/v1/groups", group_by="directed")["items"]
    assert (group["largest_fvs_size"], group["largest_fas_size"], group["with_largest"]) == (
        4,
        3,
        2,
    )
    first = api.read("/v1/vertices", arcs=True)["items"][0]
    assert first == {"vertex": "0->1", "sets": 3, "share": 1.0}
    assert api.read("/v1/results", arcs=True, brief=True)["items"][0]["fas"] is None
    for graph, wanted in (cycles(3, 0.5), [arcs[1]]), (cycles(3), []):
        found = api.post("/v1/results/lookup", json={"graph": graph, "arcs": True}).json()
        assert [each["id"] for each in found["items"]] == wanted
    (edge, _) = api.read(f"/v1/results/{arcs[0]}/graph")["edges"]
    assert edge == {"source": 0, "target": 1, "weight": 1, "fas": True}


def test_the_views_have_arc_sets(api):
    labels = ["a\\\0é", 1.50, 2**70, [1, "b"]]
    graph = {"edges": [{"source": each, "target": each, "weight": 0.25} for each in labels]}
    api.solve(graph | {"directed": True}, arcs=True)
    with api.database.read() as connection:
        columns = "arcs, fas_size, fas_weight, lower_bound, certified, fvs_weight"
        row = connection.execute(text(f"SELECT {columns} FROM result_view")).one()
        ends = connection.execute(text("SELECT tail, head FROM set_arc_view")).all()
    assert tuple(row) == (True, 4, 1, 1, True, None)
    assert ends == [(each, each) for each in ("a\\\\u0000é", "1.5", str(2**70), '[1,"b"]')]


def test_a_form_takes_lists_as_files_and_the_job_keeps_them(sqlite_api, monkeypatch):
    monkeypatch.setattr(solving, "STORED_PROOF_BYTES", 0)
    G = nx.gnm_random_graph(30, 90, seed=1, directed=True)
    G.add_edge(0, 0)
    files = {
        "file": ("g.csv", "source,target\n" + "".join(f"{u},{v}\n" for u, v in G.edges)),
        "vertex_weights": ("w.txt", "".join(f"{v} {1 + v % 3}.5\n" for v in G)),
        "choose_from": ("c.txt", "\n".join(map(str, range(1, 2000)))),
        "delete_from": ("d.txt", "7\n"),
    }
    fields = {"directed": "true", "ignore_loops": "true", "delete": "8"}
    (result,) = sqlite_api.finish(sqlite_api.post("/v1/jobs", files=files, data=fields))
    options = sqlite_api.read("/v1/jobs/1")["options"]
    assert (options["delete"], len(options["choose_from"])) == (["8", "7"], 1999)
    assert (options["vertex_weights"][1], options["ignore_loops"]) == (["1", "2.5"], True)
    assert sqlite_api.read("/v1/jobs/1")["counts"]["infeasible"] == 0
    whole = sqlite_api.read(f"/v1/results/{result['id']}", certificates=True)
    labels = {v: type(result["fvs"][0])(v) for v in G}
    verdict = verify(nx.relabel_nodes(G, labels), whole, ignore_loops=True)
    assert verdict.proved == ("feasibility", "constraints", "minimality")
    files["vertex_weights"] = ("w.txt", "a 1\nb -1\n")
    assert "vertex_weights: line 2" in refused(sqlite_api.post("/v1/jobs", files=files), 422)


def test_a_json_body_and_a_schedule_take_weights_exactly(sqlite_api):
    body = '{"graphs": [{"edges": [["a", "a"]]}], "vertex_weights": {"a": 0.10000000000000000001}}'
    posted = sqlite_api.post("/v1/jobs", content=body, headers={"Content-Type": "application/json"})
    (result,) = sqlite_api.finish(posted)
    assert (
        '"fvs_weight":0.10000000000000000001' in sqlite_api.get(f"/v1/results/{result['id']}").text
    )
    bad = json.loads(body) | {"vertex_weights": {"a": -1}}
    assert "is negative" in refused(sqlite_api.post("/v1/jobs", json=bad), 422)
    schedule = {"cron": "0 3 * * *", "path": "*.csv", "vertex_weights": {"a": 2}}
    assert sqlite_api.post("/v1/schedules", json=schedule).status_code == 201
    changed = sqlite_api.patch("/v1/schedules/1", json={"priority": 1}).json()
    assert changed["options"]["vertex_weights"] == [["a", "2"]]
    change = {"arcs": True, "edge_weight": "cost", "vertex_weights": None}
    changed = sqlite_api.patch("/v1/schedules/1", json=change).json()
    assert (changed["edge_weight"], changed["options"]["directed"]) == ("cost", True)


def test_a_retry_never_makes_an_arc_set_worse_and_keeps_its_explanation(sqlite_api):
    rng = random.Random(1)
    edges = [pair[:: rng.choice((1, -1))] for pair in combinations(range(60), 2)]
    (first,) = sqlite_api.solve({"edges": edges}, arcs=True, time_limit=0.3, analyses=["explain"])
    assert sqlite_api.post("/v1/jobs/1/retry", json={"time_limit": 1e-6}).status_code < 300
    finish_jobs(sqlite_api.database)
    later = sqlite_api.read(f"/v1/results/{first['id']}", certificates=True)
    assert (later["fas"], later["analyses"]) == (first["fas"], first["analyses"])
    assert later["lower_bound"] >= first["lower_bound"]
    assert verify(nx.DiGraph(edges), later).proved == ("feasibility", "lower bound")
