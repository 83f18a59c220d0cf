"""Each question against a plain computation over the exported results, on both databases."""

import io
import json
import random
from collections import Counter
from decimal import Decimal

import networkx as nx
import openpyxl
import pyarrow.parquet
import pytest
from sqlalchemy import text

from cyclecut.output.writers import files
from cyclecut.storage.cursors import SORTS
from cyclecut.storage.results.seeking import strategies
from tests.api.harness import SQUARE, graph6, refused
from tests.support.graph_lines import line_of, shuffled
from tests.support.questions import (
    assert_vertex_rows,
    exact,
    group_rows,
    matching,
    mixed_files,
    random_question,
    text_of,
)
from tests.support.work import finish_jobs
from tests.support.workloads import slow_graph


def submit(api, **fields):
    uploads = [("file", item) for item in mixed_files().items()]
    return api.post("/v1/jobs", files=uploads, data=fields).json()["id"]


def ask(api, route, **query):
    answer = api.get(f"/v1/{route}", params=query)
    assert answer.status_code == 200, answer.text
    return exact(answer.text)


def exported(api, **query):
    return list(map(exact, api.get("/v1/export", params=query).text.splitlines()))


@pytest.fixture
def results(api):
    submit(api, invariants=True, tag="x")
    submit(api, directed=True, keep=["0", "1"])
    deleted = submit(api, only_chordal_bipartite=True)
    api.upload(mixed_files()["labelled.jsonl"], "labelled.jsonl", arcs=True, ignore_loops=True)
    api.upload(slow_graph(), time_limit=0.01, invariants=True)
    finish_jobs(api.database)
    api.delete(f"/v1/jobs/{deleted}")
    found = exported(api)
    assert {it["status"] for it in found} == {"optimal", "bounded", "infeasible", "invalid"}
    return found


def test_each_question_agrees_with_the_export(api, results, monkeypatch):
    monkeypatch.setattr(strategies, "_LONGEST_TESTED_STRETCH", 60)
    rng, sizes = random.Random(1), Counter()
    for _ in range(36):
        filters, holds = random_question(rng)
        job = rng.choice([{}, {}, {"job": 1}])
        wanted = matching([it for it in results if it["job"] == 1 or not job], filters, holds)
        filters |= job
        sizes[0 < len(wanted) < len(results) / 2] += 1
        assert ask(api, "groups", **filters)["items"] == group_rows(wanted, filters), filters
        assert_vertex_rows(ask(api, "vertices", **filters)["items"], wanted, filters)
        if "largest" not in filters:
            del filters["group_by"]
        statistics = ask(api, "stats", **filters)
        assert Counter(statistics["by_status"]) == Counter(it["status"] for it in wanted)
        sort = rng.choice(SORTS)
        field, sign = sort.lstrip("-").replace("input", "id"), -1 if sort[0] == "-" else 1
        wanted.sort(key=lambda it: (it[field] is None, sign * (it[field] or 0)))
        page = ask(api, "results", **filters, sort=sort, limit=3)
        listed = page["items"]
        if page["next"]:
            later = {"cursor": page["next"], "limit": 1000}
            listed += ask(api, "results", **filters, sort=sort, **later)["items"]
        assert listed == wanted == exported(api, **filters, sort=sort), (filters, sort)
    assert sizes[True] > 10


def test_the_views_and_parquet_hold_what_the_export_holds(api, results):
    with api.database.read() as connection:
        jobs, rows, members, arcs = (
            connection.execute(text(f"SELECT * FROM {view} ORDER BY 1")).mappings().all()
            for view in ("job_view", "result_view", "set_member_view", "set_arc_view")
        )
    for row, job in zip(jobs, reversed(ask(api, "jobs")["items"]), strict=True):
        assert (json.loads(row["tags"]), row["store_where"]) == (job["tags"], None)
        assert str(row["created_at"])[:10] == job["created_at"][:10]
        counts = job | {"infeasible": 0} | job["counts"]
        for name in row.keys() - {"tags", "options", "store_where", "created_at", "finished_at"}:
            assert row[name] == counts[name]
    table = pyarrow.parquet.read_table(io.BytesIO(api.get("/v1/export?format=parquet").content))
    assert [str(table.schema.field(name).type)[:5] for name in ("girth", "fvs")] == [
        "int64",
        "list<",
    ]
    for row, typed, result in zip(rows, table.to_pylist(), results, strict=True):
        assert result.keys() - row.keys() == {"certificate", "diagnostics"}
        assert result.keys() - typed.keys() == {"certificate"}
        for name, value in row.items():
            wanted = in_parquet = result[name]
            if isinstance(wanted, list | dict):
                value = exact(value)
                in_parquet = list(map(text_of, wanted)) if isinstance(wanted, list) else row[name]
                in_parquet = (
                    [list(map(text_of, arc)) for arc in wanted] if name == "fas" else in_parquet
                )
            elif isinstance(wanted, Decimal):
                value, in_parquet = Decimal(str(value)), float(wanted)
            assert (value, typed[name]) == (wanted, in_parquet), name

    def in_view(label):
        spelled = json.dumps(label, separators=(",", ":"), default=float)
        return label.replace("\0", "\\u0000") if isinstance(label, str) else spelled

    assert Counter(tuple(row.values()) for row in members) == Counter(
        (it["id"], it["job"], in_view(label)) for it in results for label in it["fvs"] or ()
    )
    assert arcs and Counter(tuple(row.values()) for row in arcs) == Counter(
        (it["id"], it["job"], *map(in_view, arc)) for it in results for arc in it["fas"] or ()
    )


def test_a_lookup_finds_just_the_isomorphic_graphs(api):
    rng = random.Random(1)
    cubic = [shuffled(nx.random_regular_graph(3, 10, rng), rng) for _ in range(150)]
    cubic += [nx.petersen_graph()]
    arcs = [nx.gnm_random_graph(4, 4, rng, directed=True) for _ in range(100)]
    large = [shuffled(nx.random_regular_graph(2, 70, seed % 3), rng) for seed in range(6)]
    api.upload(b"bad\n" + b"".join(map(line_of, cubic + large)))
    api.upload(b"".join(map(line_of, arcs)), directed=True)
    api.solve(*(nx.node_link_data(nx.relabel_nodes(it, "v{}".format)) for it in cubic[-9:]))
    stored = [nx.Graph(), *cubic, *large, *arcs, *cubic[-9:]]
    ids = [result["id"] for result in exported(api)]

    def found(graph, **query):
        body = {"graph": nx.node_link_data(graph), "directed": graph.is_directed()}
        query |= {"isomorphic": True, "limit": 7}
        page = api.post("/v1/results/lookup", params=query, json=body).json()
        later = found(graph, cursor=page["next"]) if page["next"] else []
        return [item["id"] for item in page["items"]] + later

    for graph in *cubic[-5:], large[0], *arcs[:4]:
        assert found(shuffled(graph, rng)) == [
            key
            for key, other in zip(ids, stored, strict=True)
            if type(other) is type(graph)
            and nx.could_be_isomorphic(nx.Graph(graph), nx.Graph(other))
            and (len(graph) < 70 or cycles_of(graph) == cycles_of(other))
            and (len(graph) == 70 or nx.is_isomorphic(graph, other))
        ]
    assert found(nx.petersen_graph(), job=3) == ids[-1:]
    weighted = nx.petersen_graph()
    weighted.nodes[0]["weight"] = 2
    assert found(weighted) == []


def cycles_of(graph):
    return sorted(map(len, nx.connected_components(graph)))


def test_tables_are_files_too_and_mistakes_name_their_field(sqlite_api, monkeypatch):
    api = sqlite_api
    api.finish(api.upload(graph6(nx.cycle_graph(4), nx.complete_graph(4), nx.path_graph(5))))
    query = "/v1/groups?group_by=vertices&format="
    rows = [(4, 2, 1, 2, 1, 0), (5, 1, 0, 0, 1, 0)]
    assert api.get(query + "csv").text.splitlines()[1:] == ["4,2,1,2,1,0", "5,1,0,0,1,0"]
    sheet = openpyxl.load_workbook(io.BytesIO(api.get(query + "xlsx").content)).active
    assert list(sheet.values)[1:] == rows
    for path, start in {
        "results?where=edges>": "where: at character 7",
        "groups?group_by=vertex": "group_by: there is no field to group by 'vertex'",
        "groups": "group_by: ",
        "export?group_by=edges": "group_by: here it needs largest",
    }.items():
        assert refused(api.get(f"/v1/{path}"), 422).startswith(start)
    job = api.post("/v1/jobs", json={"graphs": [SQUARE], "store_where": "size > 1"})
    assert refused(job, 422).startswith("store_where: at character 1")
    notice = ask(api, "results", where="girth > 3")["notice"]
    assert notice == "Solved without invariants, so null in girth: 3 results of job 1."
    monkeypatch.setattr(files, "find_spec", lambda _: None)
    assert "cyclecut[parquet]" in refused(api.get("/v1/export?format=parquet"), 422)


def test_a_table_counts_the_doubtful_readings_behind_it(sqlite_api):
    arcs = {"directed": True, "edges": [["a", "b"]]}
    sqlite_api.solve(SQUARE, arcs)
    notice = "Graphs that look directed, but were solved as undirected: 1."
    assert ask(sqlite_api, "groups", group_by="edges")["notice"] == notice
    assert "notice" not in ask(sqlite_api, "vertices", min_edges=2)
