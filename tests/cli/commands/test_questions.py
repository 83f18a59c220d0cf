"""The questions in `solve` and in `results`, on the local database and through a service."""

import csv
import random

import networkx as nx
import openpyxl
import pandas
import pytest

from cyclecut.client import Client
from tests.support.questions import (
    assert_vertex_rows,
    exact,
    group_rows,
    matching,
    mixed_files,
    random_question,
)
from tests.support.service import Service


def lines(outcome):
    return list(map(exact, outcome.out.splitlines()))


def flags(filters):
    words = (("--" + name.replace("_", "-"), value) for name, value in filters.items())
    return [word if value is True else f"{word}={value}" for word, value in words]


def test_solve_answers_as_a_plain_computation_does(command, tmp_path):
    for name, content in mixed_files().items():
        (tmp_path / name).write_bytes(content)
    solve = "solve", *mixed_files(), "--invariants", "--workers=1", "--json"
    results, rng = lines(command(*solve)), random.Random(2)
    for _ in range(25):
        filters, holds = random_question(rng)
        wanted = matching(results, filters, holds)
        assert lines(command(*solve, *flags(filters), "--stats")) == group_rows(wanted, filters)
        assert_vertex_rows(lines(command(*solve, *flags(filters), "--by-vertex")), wanted, filters)
        if "largest" not in filters:
            del filters["group_by"]
        assert lines(command(*solve, *flags(filters))) == wanted, filters
    kept = [it for it in results if it["status"] == "invalid" or it["girth"] == 4]
    assert lines(command("solve", *mixed_files(), "--json", "--store-where", "girth = 4")) == kept


def test_tables_and_parquet_are_written(command, graphs, tmp_path):
    names = "t.csv", "t.xlsx", "t.parquet"
    done = command("solve", graphs, "--group-by", "bipartite", *(f"--output={it}" for it in names))
    assert "Wrote 2 rows to t.xlsx." in done.out
    with (tmp_path / "t.csv").open(encoding="utf-8-sig") as file:
        headings, *rows = csv.reader(file)
    assert rows == [["false", "1", "3", "3", "1", "0"], ["true", "3", "1", "2", "1", "0"]]
    rows = [(False, 1, 3, 3, 1, 0), (True, 3, 1, 2, 1, 0)]
    assert list(openpyxl.load_workbook("t.xlsx").active.values) == [tuple(headings), *rows]
    assert list(pandas.read_parquet("t.parquet").itertuples(index=False)) == rows
    command("solve", graphs, "--by-vertex", "--where=vertices > 4", "--output=v.xlsx")
    _, *vertices = openpyxl.load_workbook("v.xlsx").active.values
    assert [share for _, _, share in vertices] == pytest.approx([it[1] / 3 for it in vertices])
    graphs.write_bytes(graphs.read_bytes() * 30 + b"bad\n")
    for order, step in ("input", 1), ("-input", -1):
        command("solve", graphs, "--output=r.parquet", "--output=r.jsonl", f"--sort={order}")
        typed, plain = pandas.read_parquet("r.parquet"), pandas.read_json("r.jsonl", lines=True)
        assert list(typed["index"]) == list(range(121))[::step]
        assert [[*map(int, it)] for it in typed["fvs"].dropna()] == list(plain["fvs"].dropna())


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["solve", "-", "--where", "edges > vertex"], "\n  edges > vertex\n          ^^^^^^\n"),
        (["run", "-", "--store-where", "edges"], "--store-where: at character 1: "),
        (["solve", "-", "--group-by", "job"], "no job to group by"),
        (["results", "--group-by", "edges,"], "no field to group by ''"),
        (["results", "--group-by", "edges", "--output", "t.g6"], "not as graph6"),
        (["results", "--group-by", "edges", "--sort", "edges"], "--sort does not go with"),
        (["results", "--by-vertex", "--stats"], "exclude each other"),
        (["results", "--isomorphic"], "--isomorphic does not go with"),
        (["results", "--id", "1", "--by-vertex"], "--by-vertex does not go with --id"),
    ],
)
def test_wrong_use(command, arguments, words):
    done = command(*arguments)
    assert done.status == 2 and words in done.err


@pytest.mark.queue
def test_results_and_the_client_answer_alike(command, graphs, tmp_path, monkeypatch):
    (tmp_path / "square.txt").write_text("a b\nb c\nc d\nd a\n")
    questions = [
        ["--where", "girth < 6", "--sort=-edges"],
        ["--group-by", "vertices,bipartite", "--output-format=csv"],
        ["--group-by", "vertices", "--largest"],
        ["--by-vertex"],
        ["--contains", "4", "--stats"],
        ["--lookup", "square.txt", "--isomorphic"],
        ["--json"],
    ]
    with Service(tmp_path) as service, Client(service.url) as client:
        job = client.wait(client.submit_files(graphs, store_where="girth < 6").id)
        assert (job.unstored, job.options.invariants) == (1, True)
        assert client.statistics(job=job.id).unstored == 1
        assert [row["count"] for row in client.groups(group_by=["vertices", "directed"])] == [
            1,
            1,
            2,
        ]
        assert len(list(client.lookup(nx.cycle_graph("wxyz"), isomorphic=True))) == 1
        for partial in client.results, client.export, client.by_vertex:
            with pytest.warns(UserWarning, match="1 result of job 1"):
                assert list(partial())
        local = [command("results", *question) for question in questions]
        monkeypatch.setenv("CYCLECUT_URL", service.url)
        assert [command("results", *question) for question in questions] == local
        summary = command("jobs", 1)
    assert [done.status for done in local] == [0] * 7 and all(done.out for done in local)
    assert ["incomplete" in done.err for done in local] == [
        False,
        False,
        False,
        True,
        True,
        False,
        True,
    ]
    assert "only the 3 results stored by --store-where 'girth < 6'" in summary.out
    assert summary.err == ""
