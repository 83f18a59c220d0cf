import errno
import gzip
import io
import tempfile
import zipfile

import networkx as nx
from sqlalchemy import func, select

from cyclecut.api.http import bodies, multipart
from cyclecut.storage.models import GraphBlockRow, JobRow
from tests.api.harness import SQUARE, graph6, refused

THREE = graph6(nx.cycle_graph(4), nx.cycle_graph(6), nx.complete_bipartite_graph(3, 3))
FORM = {"Content-Type": "multipart/form-data; boundary=B"}


def part(disposition, content):
    return b"--B\r\nContent-Disposition: form-data; %b\r\n\r\n%b\r\n" % (disposition, content)


FILE_PART = part(b'name="file"; filename="a.g6"', THREE)


def assert_nothing_stored(api):
    with api.database.read() as connection:
        for table in (JobRow, GraphBlockRow):
            assert connection.scalar(select(func.count()).select_from(table)) == 0


def test_a_job_goes_from_upload_to_done(api):
    fields = {"name": "first", "tag": ["b", "a"], "priority": 3, "time_limit": 60.5, "format": ""}
    submitted = api.upload(THREE + b"not graph6\n", only_chordal_bipartite="true", **fields)
    job = api.read(submitted.headers["location"])
    assert job == submitted.json()
    assert (job["state"], job["total"], job["completed"]) == ("queued", 4, 0)
    assert (job["name"], job["tags"], job["priority"]) == ("first", ["a", "b"], 3)
    assert job["options"] == {
        "time_limit": 60.5,
        "only_chordal_bipartite": True,
        "analyses": [],
        "memory_limit": 2 << 30,
        "directed": False,
        "keep": [],
        "delete": [],
        "max_sets": None,
        "invariants": False,
        "store_where": None,
        "arcs": False,
        "ignore_loops": False,
        "choose_from": [],
        "vertex_weights": [],
    }
    assert "no worker is running" in job["notice"]

    results = api.finish(submitted)
    assert [result["fvs_size"] for result in results] == [1, None, 2, None]
    assert "graphs.g6" in results[3]["error"]
    job = api.read(submitted.headers["location"])
    assert (job["state"], job["completed"], job["notice"]) == ("done", 4, None)
    assert job["counts"] == {"optimal": 2, "bounded": 0, "skipped": 1, "invalid": 1, "failed": 0}


def test_several_files_and_archives_make_one_job(sqlite_api):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as writer:
        writer.writestr("inner.g6", THREE)
    files = {"é.txt": b"1 2\n2 3\n", "b.zip": archive.getvalue(), "c.g6.gz": gzip.compress(THREE)}
    submitted = sqlite_api.post("/v1/jobs", files=[("file", item) for item in files.items()])
    results = sqlite_api.finish(submitted)
    assert [result["source"][0] for result in results] == list("ébbbccc")
    assert [result["index"] for result in results] == [0, 0, 1, 2, 0, 1, 2]
    assert {result["status"] for result in results} == {"optimal"}


def test_json_graphs_come_wrapped_listed_or_bare(sqlite_api):
    for body in ({"graphs": [SQUARE], "time_limit": 60.5}, [SQUARE], SQUARE):
        (result,) = sqlite_api.finish(sqlite_api.post("/v1/jobs", json=body))
        assert (result["vertices"], result["fvs_size"]) == (4, 1)


def test_a_bad_json_graph_fails_alone(sqlite_api):
    results = sqlite_api.solve(SQUARE, {"edges": 7}, SQUARE)
    assert [result["status"] for result in results] == ["optimal", "invalid", "optimal"]


def test_a_bad_request_says_why_and_stores_nothing(sqlite_api):
    api = sqlite_api
    for body, cause in (
        ({}, "graphs"),
        ({"graphs": []}, "graphs"),
        (7, "dictionary"),
        ({"graphs": [SQUARE], "timelimit": 1}, "timelimit: unknown field"),
        ({"graphs": [SQUARE], "time_limit": 0}, "time_limit"),
        ({"graphs": [SQUARE], "priority": 101}, "priority"),
        ({"graphs": [SQUARE], "analysis": ["colouring"]}, "separators"),
        ({"graphs": [SQUARE], "paths": ["a"]}, "graphs"),
        (SQUARE | {"time_limit": 1}, "wrap the graph"),
    ):
        assert cause in refused(api.post("/v1/jobs", json=body), 422)
    for fields in ({"time_limit": "nan"}, {"format": "png"}, {"name": ["a", "b"]}, {"x": "1"}):
        assert refused(api.upload(THREE, **fields), 422).startswith(*fields)
    json = {"Content-Type": "application/json"}
    for content, headers, status in (
        (b"{", json, 400),
        (b"[" * 100_000, json, 400),
        (THREE, {"Content-Type": "text/plain"}, 415),
        (FILE_PART, FORM, 400),  # cut off before the closing boundary
        (b"nonsense", FORM, 400),
        (part(b'name="name"', b"x") + b"--B--", FORM, 422),
        (part(b'name="file"', THREE) + b"--B--", FORM, 422),
        (part(b'name="graph"; filename="a"', THREE) + b"--B--", FORM, 422),
    ):
        refused(api.post("/v1/jobs", content=content, headers=headers), status)
    assert_nothing_stored(api)


def test_each_limit_on_a_body_refuses(sqlite_api, monkeypatch):
    api = sqlite_api
    assert "4,096" in refused(api.upload(THREE, name="n" * 5000), 413)
    assert "1,048,576" in refused(api.post("/v1/jobs/1/retry", content=b" " * (2 << 20)), 413)
    monkeypatch.setattr(multipart, "MAX_PARTS", 2)
    many = FILE_PART * 3 + b"--B--"
    assert "archive" in refused(api.post("/v1/jobs", content=many, headers=FORM), 413)
    monkeypatch.setattr(bodies, "MAX_UPLOAD_BYTES", 100)
    monkeypatch.setattr(bodies, "MAX_JSON_BYTES", 50)
    assert "100 bytes" in refused(api.upload(THREE), 413)
    undeclared = iter([FILE_PART, FILE_PART, b"--B--"])
    assert "100 bytes" in refused(api.post("/v1/jobs", content=undeclared, headers=FORM), 413)
    assert "as a file" in refused(api.post("/v1/jobs", json=[SQUARE] * 2), 413)
    assert_nothing_stored(api)


def test_an_idempotency_key_makes_one_job(api):
    key = {"Idempotency-Key": "nightly"}
    first, again = api.upload(THREE, headers=key), api.upload(THREE, headers=key)
    assert (again.status_code, again.json()["id"]) == (202, first.json()["id"])
    refused(api.upload(THREE * 2, headers=key), 409)
    refused(api.upload(THREE, headers=key, time_limit=1), 409)
    assert len(api.read("/v1/jobs")["items"]) == 1


def test_cancel_retry_and_delete(api):
    job = api.upload(THREE).headers["location"]
    assert "still queued" in refused(api.post(f"{job}/retry"), 409)
    assert api.post(f"{job}/cancel").json()["state"] == "cancelled"
    retried = api.post(f"{job}/retry", json={"time_limit": 30})
    assert retried.json()["options"]["time_limit"] == 30
    results = api.finish(retried)
    assert len(results) == 3
    assert api.post(f"{job}/cancel").json()["state"] == "done"
    refused(api.post(f"{job}/retry"), 409)

    assert api.delete(job).status_code == 204
    for gone in (job, f"{job}/export", f"/v1/results/{results[0]['id']}", "/v1/stats?job=1"):
        refused(api.get(gone), 404)
    refused(api.delete(job), 404)
    assert api.read("/v1/results") == {"items": [], "next": None}
    assert api.read("/v1/stats")["total"] == 0


def test_a_retried_result_leaves_its_old_place_in_lists_and_counts(api):
    hard = graph6(nx.gnm_random_graph(30, 90, seed=1), nx.complete_bipartite_graph(200, 200))
    submitted = api.upload(hard, time_limit=1e-9)
    assert "bounded" in [result["status"] for result in api.finish(submitted)]
    api.finish(api.post(submitted.headers["location"] + "/retry", json={"time_limit": 100}))
    assert api.read("/v1/results", status="bounded", sort="fvs_size")["items"] == []
    assert len(api.read("/v1/results", sort="-fvs_size", limit=2)["items"]) == 2
    assert [row["count"] for row in api.read("/v1/stats")["fvs_sizes"]] == [1, 1]


def test_jobs_are_listed_newest_first_by_filter_and_page(api):
    for number in range(5):
        api.upload(THREE, name=f"job {number}", tag="odd" if number % 2 else "even")
    api.post("/v1/jobs/1/cancel")

    def ids(**query):
        page = api.read("/v1/jobs", **query)
        return [job["id"] for job in page["items"]], page["next"]

    first, cursor = ids(tag="even", limit=2)
    assert (first, ids(tag="even", limit=2, cursor=cursor)) == ([5, 3], ([1], None))
    assert ids(state="cancelled") == ([1], None)
    assert ids(name="job 3") == ([4], None)


def test_no_room_for_an_upload_is_a_clear_error(sqlite_api, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(tempfile.SpooledTemporaryFile, "write", full)
    assert "nothing was stored" in refused(sqlite_api.upload(THREE), 507)
    assert_nothing_stored(sqlite_api)
