"""Directed graphs through the queue, the queries, the look-up and the exports."""

import csv
import json
import random

import networkx as nx

from cyclecut.solver import verify
from tests.api.harness import open_api, refused
from tests.support.work import finish_jobs

ARCS = [["a", "b"], ["b", "c"], ["c", "a"], ["c", "d"], ["d", "d"]]
GRAPH = {"directed": True, "edges": ARCS}


def test_directed_results_are_stored_filtered_counted_and_found(api):
    (plain,) = api.solve(GRAPH)
    directed, invalid = api.solve(GRAPH, {"edges": 1}, directed=True)
    assert [each["directed"] for each in (plain, directed, invalid)] == [False, True, True]
    assert (directed["fvs_size"], directed["chordal_bipartite"], directed["warnings"]) == (
        2,
        None,
        [],
    )
    assert "--directed" in plain["warnings"][0]
    assert [api.read(f"/v1/jobs/{job}")["options"]["directed"] for job in (1, 2)] == [False, True]
    for sort in "input", "-edges":
        assert api.read("/v1/results", directed=True, sort=sort)["items"] == [directed, invalid]
        assert api.read("/v1/results", directed=False, sort=sort)["items"] == [plain]
    counts = api.read("/v1/stats")
    assert (counts["total"], counts["directed"], counts["read_as_undirected"]) == (3, 2, 1)

    def found(arcs, **fields):
        answer = api.post("/v1/results/lookup", json={"graph": {"edges": arcs}, **fields})
        return answer.json()["items"]

    turned = [arc[::-1] for arc in ARCS]
    assert found(ARCS[::-1], directed=True) == [directed]
    assert found(turned, directed=True) == []
    assert found(ARCS) == found(turned) == [plain]


def test_downloads_keep_the_arcs(sqlite_api):
    api = sqlite_api
    (result,) = api.solve(GRAPH, directed=True)
    path = f"/v1/results/{result['id']}"
    graphml = nx.parse_graphml(api.get(f"{path}/graph?format=graphml").text)
    for graph in graphml, nx.node_link_graph(api.read(f"{path}/graph")):
        assert graph.is_directed() and sorted(map(list, graph.edges)) == ARCS
    assert "minimality" in verify(graphml, api.read(path, certificates=True)).proved
    assert api.read(f"{path}/certificate", proof=False)["kind"] == "directed"
    assert api.read(f"{path}/reading")["format"] == "json"
    assert api.get("/v1/export?format=graph6").text == "&COhC\n"
    (row,) = csv.DictReader(api.get("/v1/export?format=csv").text.splitlines())
    assert (row["directed"], row["edges"], row["chordal_bipartite"]) == ("true", "5", "")


def test_the_option_is_never_taken_from_a_graph_or_mixed_with_another(sqlite_api):
    api = sqlite_api
    (bare,) = api.finish(api.post("/v1/jobs", json=GRAPH))
    assert not bare["directed"] and "--directed" in bare["warnings"][0]
    both = {"directed": True, "only_chordal_bipartite": True}
    assert "exclude each other" in refused(api.upload(b"&AW\n", **both), 422)
    schedule = {"path": "in", "cron": "@daily", **both}
    assert "exclude each other" in refused(api.post("/v1/schedules", json=schedule), 422)

    key = {"Idempotency-Key": "once"}
    first, again = (api.upload(b"&AW\n", headers=key, directed=True) for _ in range(2))
    assert first.json()["id"] == again.json()["id"]
    refused(api.upload(b"&AW\n", headers=key), 409)


def test_a_key_of_the_first_client_still_names_the_job_of_a_directed_graph(sqlite_api):
    def job(directed, edges):
        line = json.dumps({"directed": directed, "edges": edges}, separators=",:")
        return sqlite_api.upload(line.encode(), "graphs.jsonl", {"Idempotency-Key": "once"})

    assert job(False, ARCS).json()["id"] == job(True, ARCS).json()["id"]
    refused(job(True, ARCS[1:]), 409)


def test_a_retry_keeps_the_question_and_the_counts(sqlite_api):
    api = sqlite_api
    made = nx.gnm_random_graph(40, 240, random.Random(1), directed=True)
    small = nx.DiGraph(nx.random_regular_graph(6, 24, seed=1))
    for job, (graph, directed) in enumerate([(made, True), (small, False)], 1):
        (first,) = api.solve(nx.node_link_data(graph), directed=directed, time_limit=1e-6)
        assert first["status"] == "bounded"
        api.post(f"/v1/jobs/{job}/retry", json={"time_limit": 200})
        finish_jobs(api.database)
        result = api.read(f"/v1/results/{first['id']}", certificates=True)
        assert result["directed"] == directed and "minimality" in verify(graph, result).proved
        counts = api.read("/v1/stats", job=job)
        assert counts["total"] == counts["by_status"]["optimal"] == 1
        assert (counts["directed"], counts["read_as_undirected"]) == (directed, not directed)


def test_a_schedule_takes_its_files_again_when_it_becomes_directed(tmp_path):
    with open_api(f"sqlite:///{tmp_path}/cyclecut.db", tmp_path, settle_seconds=0) as api:
        (api.data_dir / "pair.d6").write_text("&AW\n")
        api.post("/v1/schedules", json={"path": "pair.d6", "cron": "@daily"})
        for change, size in (
            ({}, 0),
            ({"directed": True}, 1),
            ({"name": "same"}, 1),
            ({"directed": None}, 0),
        ):
            schedule = api.patch("/v1/schedules/1", json=change).json()
            api.post("/v1/schedules/1/run")
            finish_jobs(api.database)
            (result,) = api.read("/v1/results", schedule=1)["items"]
            assert (
                result["fvs_size"] == result["directed"] == schedule["options"]["directed"] == size
            )
