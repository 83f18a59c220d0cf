import csv
import io
import json
import tempfile
import tracemalloc
from dataclasses import fields

import networkx as nx
import pytest

from cyclecut.api.stored import exports, lookup
from cyclecut.formats import fingerprint, json_records, parse
from cyclecut.solver import Result, verify
from cyclecut.storage.errors import DatabaseUnavailable
from cyclecut.storage.results import queries
from cyclecut.storage.results.filters import ResultFilter
from tests.api.harness import SQUARE, graph6, refused

ATLAS = nx.graph_atlas_g()[:209]  # every graph of up to six vertices
LADDER = nx.ladder_graph(6)


def test_filters_sorting_and_statistics_reach_the_query(api):
    api.solve(SQUARE, tags=["other"])
    results = api.finish(api.upload(graph6(*ATLAS), tag="atlas"))
    assert list(results[0]) == [
        "id",
        "job",
        *(field.name for field in fields(Result)),
        "reused_from",
    ]
    assert [result["index"] for result in results] == list(range(len(ATLAS)))

    for query, test in (
        ({"min_vertices": 4, "max_vertices": 5}, lambda r: 4 <= r["vertices"] <= 5),
        ({"min_edges": 7, "max_edges": 9}, lambda r: 7 <= r["edges"] <= 9),
        ({"min_fvs_size": 2, "max_fvs_size": 3}, lambda r: 2 <= r["fvs_size"] <= 3),
        ({"chordal_bipartite": False}, lambda r: not r["chordal_bipartite"]),
        ({"status": ["failed", "optimal"], "source": "graphs.g6"}, lambda r: True),
        ({"status": "skipped"}, lambda r: False),
        ({"source": "other.g6"}, lambda r: False),
        ({"name": "none"}, lambda r: False),
    ):
        wanted = list(filter(test, results))
        assert api.read("/v1/results", tag="atlas", limit=1000, **query)["items"] == wanted
        assert api.read("/v1/stats", tag="atlas", **query)["total"] == len(wanted)

    query = {"min_vertices": 6, "max_vertices": 6, "sort": "-fvs_size", "limit": 1}
    page = api.read("/v1/results", **query)
    assert (page["items"][0]["edges"], page["items"][0]["fvs_size"]) == (15, 4)
    assert api.read("/v1/results", cursor=page["next"], **query)["items"][0]["fvs_size"] == 3
    assert api.read("/v1/stats")["fvs_sizes"][-1] == {"vertices": 6, "fvs_size": 4, "count": 1}


def test_a_mistake_in_a_query_is_refused(sqlite_api):
    api = sqlite_api
    api.solve(SQUARE, SQUARE)
    cursor = api.read("/v1/results", limit=1)["next"]
    for query, status, cause in (
        ("min_verticies=3", 422, "min_vertices"),
        ("limit=1001", 422, "limit"),
        ("sort=size", 422, "fvs_size"),
        ("job=1&job=2", 422, "more than once"),
        ("job=99", 404, "no job 99"),
        (f"cursor={cursor[:-2]}", 400, "malformed"),
        (f"cursor={cursor}&sort=edges", 400, "order"),
    ):
        assert cause in refused(api.get(f"/v1/results?{query}"), status)
    assert api.read("/v1/results", limit=1, cursor="")["next"] == cursor
    for path in ("nothing", "jobs/0", "jobs/abc", "results/" + "9" * 5000):
        refused(api.get(f"/v1/{path}"), 404)
    refused(api.get("/v1/results/lookup"), 405)
    assert "Content-Type" in refused(api.post("/v1/jobs/1/retry", data={"time_limit": 1}), 422)
    wrong_method = api.put("/v1/jobs")
    refused(wrong_method, 405)
    assert set(wrong_method.headers["allow"].split(", ")) == {"GET", "POST"}


def test_labels_and_weights_come_back_as_given(api):
    weight = "0.1000000000000000000000001"
    nodes = f'[{{"id": "007", "weight": {weight}}}, {{"id": 7}}]'
    body = f'{{"graph": {{"name": "é"}}, "nodes": {nodes}, "edges": [["007", "007"], [7, "007"]]}}'
    headers = {"Content-Type": "application/json"}
    (result,) = api.finish(api.post("/v1/jobs", content=body, headers=headers))
    assert (result["name"], result["fvs"]) == ("é", ["007"])
    for path in ("", "/graph"):
        assert f'weight":{weight}' in api.get(f"/v1/results/{result['id']}{path}").text
    (brief,) = api.read("/v1/results", name="é", brief=True)["items"]
    assert brief == result | {"fvs": None}


def test_certificates_prove_the_results(api):
    graphs = [LADDER, nx.cycle_graph(5), nx.cycle_graph(8)]
    *_, invalid = api.finish(api.upload(graph6(*graphs) + b"bad line\n"))
    *results, last = api.read("/v1/results", certificates=True)["items"]
    kinds = [result["certificate"]["kind"] for result in results]
    assert kinds == ["order", "odd-cycle", "induced-cycle"]
    assert "minimality" in verify(LADDER, results[0]).proved
    for graph, result in zip(graphs, results, strict=True):
        assert verify(graph, result).ok
        assert api.read(f"/v1/results/{result['id']}", certificates=True) == result
        assert api.read(f"/v1/results/{result['id']}/certificate") == result["certificate"]
    assert "bounds" not in api.read(f"/v1/results/{results[0]['id']}/certificate", proof=False)
    assert last["certificate"] is None
    for path in ("certificate", "graph"):
        assert "is invalid" in refused(api.get(f"/v1/results/{invalid['id']}/{path}"), 404)


def test_a_graph_comes_back_as_node_link_and_as_marked_graphml(sqlite_api):
    graph = nx.relabel_nodes(LADDER, lambda vertex: f"<{vertex}> & é")
    (result,) = sqlite_api.solve({"edges": list(graph.edges)})
    path = f"/v1/results/{result['id']}/graph"
    assert nx.utils.graphs_equal(nx.node_link_graph(sqlite_api.read(path), edges="edges"), graph)
    marked = nx.parse_graphml(sqlite_api.get(path, params={"format": "graphml"}).content)
    assert nx.utils.edges_equal(marked.edges, graph.edges)
    assert {vertex for vertex, cut in marked.nodes(data="fvs") if cut} == set(result["fvs"])


def test_a_graph_is_found_by_its_content_in_any_format(api, monkeypatch):
    path = {"edges": [["a", "x"], ["x", "b"], ["b", "y"], ["y", "z"]]}
    relabelled = {"edges": [["a", "b"], ["b", "x"], ["x", "y"], ["y", "a"]]}
    first, _, _, second = api.solve(SQUARE, path, relabelled, SQUARE)
    (third,) = api.solve(SQUARE)

    def found(query=None, **body):
        response = api.post("/v1/results/lookup", params=query, **body)
        return response.json()["items"], response.json()["next"]

    file = {"file": ("square.txt", b"y b\na y\nb x\nx a\n")}
    items, cursor = found({"limit": 2}, files=file)
    assert items == [first, second]
    assert found({"cursor": cursor}, files=file) == ([third], None)
    assert found({"job": third["job"]}, json={"graph": SQUARE}) == ([third], None)
    assert found(json={"graph": {"edges": [[1, 2]]}}) == ([], None)
    two = {"file": ("two.g6", graph6(LADDER, LADDER))}
    assert "exactly one" in refused(api.post("/v1/results/lookup", files=two), 422)
    refused(api.post("/v1/results/lookup", json={"graph": 7}), 422)

    mark = fingerprint(parse(*json_records([SQUARE], "square")))
    monkeypatch.setattr(lookup, "fingerprint", lambda graph: mark)  # a collision
    assert found({"limit": 1}, json={"graph": relabelled}) == ([], None)


def test_exports_hold_what_the_list_holds(api, monkeypatch):
    monkeypatch.setattr(exports, "BATCH_RESULTS", 50)
    monkeypatch.setattr(exports, "_HELD_BYTES", 10_000)
    api.solve(SQUARE)
    job = api.finish(api.upload(graph6(*ATLAS) + b"bad line\n"))[0]["job"]
    query = {"sort": "-edges", "min_vertices": 4, "limit": 120, "certificates": True}
    listed = api.read("/v1/results", job=job, **query)["items"]

    def exported(format, **query):
        response = api.get(f"/v1/jobs/{job}/export", params={"format": format, **query})
        assert response.headers["content-disposition"].startswith("attachment")
        return response.text

    assert list(map(json.loads, exported("jsonl", **query).splitlines())) == listed
    rows = list(csv.DictReader(io.StringIO(exported("csv", **query))))
    assert [(int(row["id"]), json.loads(row["fvs"])) for row in rows] == [
        (result["id"], result["fvs"]) for result in listed
    ]
    assert exported("graph6", **query).encode() == graph6(*(ATLAS[r["index"]] for r in listed))
    assert exported("graph6").encode() == graph6(*ATLAS)
    header = exported("csv", status="failed").strip().split(",")
    assert header[:20] == list(listed[0])[:20] and set(header) > set(listed[0])
    assert api.get("/v1/export").text.count("\n") == len(ATLAS) + 2


def test_no_csv_cell_starts_a_formula(sqlite_api):
    texts = ["=1+1", "+1", "-1+2", "@SUM(A1)", " =1", "a;=1+1", "a\n=1"]
    sqlite_api.solve(*({"graph": {"name": text}, "edges": [[text, text]]} for text in texts))
    content = sqlite_api.get("/v1/export?format=csv").text
    for delimiter in ",;":
        for row in csv.reader(io.StringIO(content), delimiter=delimiter):
            assert not [cell for cell in row if cell.strip(' "').startswith(tuple("=+-@"))]
    for text, row in zip(texts, csv.DictReader(io.StringIO(content)), strict=True):
        assert (json.loads(row["fvs"]), row["name"].replace("'", "")) == ([text], text)


def test_the_memory_of_an_export_does_not_grow_with_it(sqlite_api, monkeypatch):
    monkeypatch.setattr(exports, "_LARGE_BATCH_RESULTS", 100)
    sqlite_api.finish(sqlite_api.upload(graph6(nx.cycle_graph(4)) * 3000))

    def peak(limit):
        place = queries.Place(left=limit)
        export = exports.Export(sqlite_api.database, ResultFilter(), "jsonl", "input", None, place)
        with tempfile.TemporaryFile() as file:
            tracemalloc.start()
            try:
                while export:
                    export = export(file)
                most = tracemalloc.get_traced_memory()[1]
            finally:
                tracemalloc.stop()
            file.seek(0)
            assert sum(1 for _ in file) == limit
        return most

    # The whole process is traced, so any one run may catch some table as it grows.
    assert min(peak(3000), peak(3000)) < 3 * peak(300)


def test_an_export_that_fails_midway_does_not_end_as_if_whole(sqlite_api, monkeypatch):
    def failing(database, where, sort, place, _):
        if place.after is not None:
            raise DatabaseUnavailable("gone")
        return queries.next_keys(database, where, sort, place, 1)

    sqlite_api.solve(SQUARE, SQUARE)
    monkeypatch.setattr(exports, "next_keys", failing)
    with pytest.raises(DatabaseUnavailable):  # it reaches the server, which drops the connection
        sqlite_api.get("/v1/export")
