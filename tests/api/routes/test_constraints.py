"""Kept and deleted vertices through the queue, the counts, schedules and the exports."""

import csv

import networkx as nx

from cyclecut.solver import solving, verify
from tests.api.harness import SQUARE, graph6, open_api, refused
from tests.support.work import finish_jobs

TRIANGLE = {"edges": [["a", "x"], ["x", 7], [7, "a"]]}
PATH = {"edges": [[1, 2]]}


def test_constrained_and_infeasible_results_are_stored_and_counted(api):
    (plain,) = api.solve(SQUARE)
    square, triangle, path = api.solve(SQUARE, TRIANGLE, PATH, keep=["a", "x", 7], delete=["b"])
    assert (square["status"], square["fvs"], square["cycle"]) == ("optimal", ["b"], None)
    assert square["constraints"] == {"keep": ["a", "x"], "delete": ["b"]}
    assert square["warnings"] == ["the graph has no vertex '7' to keep"]
    assert (triangle["status"], triangle["fvs"], triangle["certified"]) == (
        "infeasible",
        None,
        None,
    )
    assert set(triangle["cycle"]) == set(triangle["constraints"]["keep"]) == {"a", "x", 7}
    assert plain["constraints"] is path["constraints"] is None and len(path["warnings"]) == 2

    job = api.read("/v1/jobs/2")
    assert (job["options"]["keep"], job["options"]["delete"]) == (["a", "x", "7"], ["b"])
    assert (job["state"], job["completed"], job["counts"]["infeasible"]) == ("done", 3, 1)
    assert api.read("/v1/results", status="infeasible")["items"] == [triangle]
    counts = api.read("/v1/stats")
    assert (counts["total"], counts["constrained"], counts["by_status"]["infeasible"]) == (4, 2, 1)
    assert 'cyclecut_results{status="infeasible"} 1' in api.get("/metrics").text
    assert "no bounded, failed or unsolved" in refused(api.post("/v1/jobs/2/retry"), 409)
    # The released client refuses a status that it does not know.
    assert "infeasible" not in api.read("/v1/jobs/1")["counts"]
    assert "infeasible" not in api.read("/v1/stats", job=1)["by_status"]


def test_certificates_verify_whether_stored_or_rebuilt(sqlite_api, monkeypatch):
    monkeypatch.setattr(solving, "STORED_PROOF_EDGES", 0)
    monkeypatch.setattr(solving, "STORED_PROOF_BYTES", 1)
    api, demands = sqlite_api, {"keep": [0, 1, 2], "delete": [5]}
    graphs = [nx.ladder_graph(6), nx.petersen_graph(), nx.complete_graph(6)]
    for directed in False, True:
        results = api.finish(api.upload(graph6(*graphs), directed=directed, **demands))
        for graph, result in zip(graphs, results, strict=True):
            certificate = api.read(f"/v1/results/{result['id']}/certificate")
            verdict = verify(graph, result | {"certificate": certificate}, **demands)
            is_feasible = not directed and graph is not graphs[2]
            assert verdict.proved[-1] == ("minimality" if is_feasible else "infeasibility")


def test_a_retry_keeps_the_constraints_and_leaves_infeasible_results_alone(sqlite_api):
    api, hard = sqlite_api, nx.random_regular_graph(6, 24, seed=1)
    content = graph6(hard, nx.complete_graph(4))
    first, final = api.finish(api.upload(content, keep=[0, 1, 2], delete=3, time_limit=1e-6))
    assert (first["status"], final["status"]) == ("bounded", "infeasible")
    assert api.post("/v1/jobs/1/retry", json={"time_limit": 200}).json()["completed"] == 1
    finish_jobs(api.database)
    result = api.read(f"/v1/results/{first['id']}", certificates=True)
    assert "minimality" in verify(hard, result, keep=[0, 1, 2], delete=[3]).proved
    counts = api.read("/v1/stats")
    assert counts["total"] == counts["constrained"] == 2
    assert counts["by_status"] == api.read("/v1/jobs/1")["counts"]


def test_exports_carry_the_constraints_and_the_cycle(sqlite_api):
    api = sqlite_api
    arcs = {"edges": [["a, b", "x"], ["x", 7], [7, "a, b"], [7, "y"], ["y", "z"]]}
    (result,) = api.solve(arcs, directed=True, keep=["a, b", "x", 7], delete=["y"])
    path = f"/v1/results/{result['id']}/graph"
    graphml = nx.parse_graphml(api.get(f"{path}?format=graphml").text)
    for graph in graphml, nx.node_link_graph(api.read(path)):
        kinds = [kind for _, kind in graph.nodes(data="constraint")]
        assert kinds == ["keep", "keep", "keep", "delete", None]
        places = nx.get_node_attributes(graph, "cycle")
        cycle = sorted(places, key=places.get)
        assert len(cycle) == 3 and nx.is_path(graph, cycle + cycle[:1])
    (row,) = csv.DictReader(api.get("/v1/export?format=csv").text.splitlines())
    assert row["constraints"] == '{"keep":["a, b","x",7],"delete":["y"]}' and "x" in row["cycle"]


def test_bad_labels_are_refused(sqlite_api):
    api, both = sqlite_api, {"keep": [1], "delete": ["1"]}
    for answer in (
        api.upload(b"Bw\n", **both),
        api.post("/v1/jobs", json={"graphs": [PATH], **both}),
        api.post("/v1/schedules", json={"path": "in", "cron": "@daily", **both}),
    ):
        assert refused(answer, 422).endswith("'1' cannot be both kept and deleted")
    for keep in "a", [True], [1.5], [""], [None]:
        assert "keep" in refused(api.post("/v1/jobs", json={"graphs": [PATH], "keep": keep}), 422)
    body = rb'{"path": "in", "cron": "@daily", "keep": ["\ud800"]}'
    headers = {"Content-Type": "application/json"}
    assert "keep" in refused(api.post("/v1/schedules", content=body, headers=headers), 422)


def test_a_schedule_takes_its_files_again_when_its_constraints_change(tmp_path):
    with open_api(f"sqlite:///{tmp_path}/cyclecut.db", tmp_path, settle_seconds=0) as api:
        (api.data_dir / "triangle.g6").write_text("Bw\n")
        api.post("/v1/schedules", json={"path": "triangle.g6", "cron": "@daily", "keep": [0, 1]})
        for change, fvs in (
            ({"name": "same"}, [2]),
            ({"keep": [0, 1, 2]}, None),
            ({"keep": None, "delete": [0, 1]}, [0, 1]),
        ):
            assert api.patch("/v1/schedules/1", json=change).status_code == 200
            api.post("/v1/schedules/1/run")
            finish_jobs(api.database)
            assert [each["fvs"] for each in api.read("/v1/results", schedule=1)["items"]] == [fvs]
        assert "both" in refused(api.patch("/v1/schedules/1", json={"keep": [0]}), 422)
