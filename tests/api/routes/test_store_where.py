"""A job that stores only some results, against the same job with all of them."""

import io
import random

import openpyxl
import pyarrow.parquet
import pytest

from cyclecut.storage.models import CertificateRow, OptimumRow, ResultRow, UnstoredRangeRow
from cyclecut.storage.queue.chunks import claim_chunk, count_free_chunks
from cyclecut.worker import reuse, submission
from cyclecut.worker.settings import Settings
from cyclecut.worker.turns import Turn
from tests.api.routes.test_questions import ask, exported, submit
from tests.support.questions import random_condition
from tests.support.work import finish_jobs
from tests.support.workloads import count_rows, quick_graphs, random_graph6


def without_ids(results):
    return [result | {"id": None, "job": None} for result in results]


def test_it_counts_all_and_stores_what_matches(api):
    submit(api, invariants=True)
    finish_jobs(api.database)
    whole, rng = exported(api), random.Random(3)
    question = {"where": "edges > vertices", "group_by": "girth,status"}
    conditions = [random_condition(rng) for _ in range(8)]
    for text, holds in [*conditions, ("index % 3 == 1", lambda it: it["index"] % 3 == 1)]:
        job = submit(api, invariants=True, store_where=text)
        finish_jobs(api.database)
        kept = [it for it in whole if holds(it) or it["status"] == "invalid"]
        assert without_ids(exported(api, job=job)) == without_ids(kept), text
        assert without_ids(
            ask(api, "results", job=job, sort="-edges", limit=5)["items"]
        ) == without_ids(
            sorted(kept, key=lambda it: (it["edges"] is None, -(it["edges"] or 0)))[:5]
        )
        unstored = {"unstored": len(whole) - len(kept)}
        assert ask(api, "stats", job=job) == ask(api, "stats", job=1) | unstored
        assert ask(api, "groups", job=job, **question) == ask(api, "groups", job=1, **question)
        assert ask(api, f"jobs/{job}")["unstored"] == unstored["unstored"]
        api.delete(f"/v1/jobs/{job}")
    assert count_rows(api.database, UnstoredRangeRow) == 0


def test_whatever_lacks_results_says_so(sqlite_api):
    api = sqlite_api
    api.finish(api.upload(b"Cr\nC~\nCr\n", store_where="fvs_size == 2"))
    notice = "This is incomplete. Counted but not stored, and left out: 2 results of job 1."
    for route in "results", "vertices", "stats":
        assert ask(api, route, **{"search": "C"} if route == "stats" else {})["notice"] == notice
    lookup = api.post("/v1/results/lookup?isomorphic=true", files={"file": ("g.g6", b"Cr\n")})
    assert lookup.json() == {"items": [], "next": None, "notice": notice}
    for path in "export?format=csv", "vertices?format=csv":
        assert api.get(f"/v1/{path}").headers["Cyclecut-Notice"] == notice
    book, table = (api.get(f"/v1/jobs/1/export?format={each}") for each in ("xlsx", "parquet"))
    assert "job-1-incomplete.xlsx" in book.headers["Content-Disposition"]
    assert openpyxl.load_workbook(io.BytesIO(book.content))["notice"]["A2"].value == notice
    metadata = pyarrow.parquet.read_metadata(io.BytesIO(table.content)).metadata
    assert metadata[b"notice"].decode() == notice

    assert ask(api, "stats")["notice"] is None
    assert "notice" not in ask(api, "results", largest=True)
    assert "notice" not in ask(api, "results", where="edges > 4")
    assert ask(api, "results", largest=True, max_edges=4) == lookup.json()


@pytest.mark.parametrize("store_where", ["fvs_size == 2", "vertices > 7"])
def test_a_cancel_and_retries_count_each_graph_once(api, monkeypatch, store_where):
    monkeypatch.setattr(submission, "BLOCK_GRAPHS", 1)
    monkeypatch.setattr(reuse, "_WORTH_KEEPING_SECONDS", 0)
    hard = random_graph6(70, 0.07, random.Random(1))
    stretch = b"\n".join([*quick_graphs(80), hard, *quick_graphs(5)])
    uploads = [("file", (f"{name}.g6", stretch + b"\n")) for name in "abc"]
    uploads.insert(2, ("file", ("easy.g6", b"\n".join(quick_graphs(90)) + b"\n")))
    api.post("/v1/jobs", files=uploads, data={"store_where": store_where, "time_limit": 1e-6})
    Turn(api.database, Settings(), claim_chunk(api.database, "test", 60)).run()
    assert 0 < api.post("/v1/jobs/1/cancel").json()["completed"] < 3 * 86
    for time_limit, bounded in (1e-6, 3), (60, 0):
        api.post("/v1/jobs/1/retry", json={"time_limit": time_limit})
        finish_jobs(api.database)
        job = ask(api, "jobs/1")
        assert (job["state"], job["completed"]) == ("done", 3 * 86 + 90)
        assert len(exported(api, status="bounded")) == job["counts"]["bounded"] == bounded
    assert count_free_chunks(api.database, 1) == 0
    rows = exported(api, job=1)
    for table in CertificateRow, OptimumRow:
        assert count_rows(api.database, table, table.id.not_in([it["id"] for it in rows])) == 0
    assert count_rows(api.database, ResultRow) == job["total"] - job["unstored"]

    api.finish(api.post("/v1/jobs", files=uploads))
    assert ask(api, "stats", job=1) == ask(api, "stats", job=2) | {"unstored": job["unstored"]}
    wanted = exported(api, job=2, where=store_where)
    assert [it["id"] % 10**9 for it in rows] == [it["id"] % 10**9 for it in wanted]
