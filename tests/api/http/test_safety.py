import logging
import re

import pytest
from prometheus_client.parser import text_string_to_metric_families
from sqlalchemy import update

from cyclecut.api.stored import answers
from cyclecut.storage.models import SessionRow
from cyclecut.storage.queue.workers import record_heartbeat
from cyclecut.worker.logs import JsonFormatter
from tests.api.harness import SQUARE, open_api, refused

TOKEN = "s3cret-token"
BEARER = {"Authorization": f"Bearer {TOKEN}"}


@pytest.fixture
def guarded(tmp_path):
    with open_api(f"sqlite:///{tmp_path}/cyclecut.db", tmp_path, token=TOKEN) as api:
        yield api


def test_every_route_but_the_probes_needs_the_token(guarded):
    paths = guarded.app.openapi()["paths"]
    requests = [(method, re.sub("{.*?}", "1", path)) for path in paths for method in paths[path]]
    requests += [("get", path) for path in ("/", "/docs", "/openapi.json", "/page/x.js", "/none")]
    assert len(requests) > 25
    for method, path in requests:
        for headers in ({}, {"Authorization": "Bearer wrong"}, {"Authorization": f"Basic {TOKEN}"}):
            status = guarded.request(method, path, headers=headers).status_code
            assert (status == 401) == (path not in ("/healthz", "/readyz")), (method, path)
    refused(guarded.get("/v1/jobs", params={"token": TOKEN}), 401)
    assert guarded.get("/v1/jobs", headers=BEARER).status_code == 200


def test_a_session_cookie_stands_for_the_token_until_it_ends(guarded):
    cookie = guarded.post("/v1/session", headers=BEARER).headers["set-cookie"]
    assert TOKEN not in cookie
    assert {"httponly", "samesite=strict"} <= set(cookie.lower().split("; "))
    assert guarded.get("/v1/jobs").status_code == 200
    refused(guarded.post("/v1/session"), 401)
    guarded.delete("/v1/session")
    refused(guarded.get("/v1/jobs"), 401)

    guarded.post("/v1/session", headers=BEARER)
    assert guarded.get("/v1/jobs").status_code == 200
    a_week_ago = update(SessionRow).values(expires_at=SessionRow.expires_at - 7 * 24 * 3600)
    guarded.database.write_at_once(a_week_ago)
    refused(guarded.get("/v1/jobs"), 401)


def test_a_foreign_page_cannot_drive_the_service(sqlite_api):
    for headers in (
        {"Host": "rebound.example"},
        {"Host": "localhost.example"},
        {"Host": "127.0.0.1.example:8000"},
        {"Origin": "https://foreign.example"},
        {"Origin": "http://localhost:3000"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
    ):
        refused(sqlite_api.post("/v1/jobs", json=SQUARE, headers=headers), 403)
        refused(sqlite_api.get("/v1/jobs", headers=headers), 403)
    assert sqlite_api.read("/v1/jobs")["items"] == []
    for host in ("localhost:8000", "127.0.0.1:8000", "[::1]:8000"):
        own = {"Host": host, "Origin": f"http://{host}"}
        assert sqlite_api.post("/v1/jobs", json=SQUARE, headers=own).status_code == 202


def test_allowed_hosts_are_the_only_other_names_served(tmp_path):
    url = f"sqlite:///{tmp_path}/cyclecut.db"
    with open_api(url, tmp_path, token=TOKEN, allowed_hosts="graphs.example") as api:
        assert api.get("/v1/jobs", headers=BEARER | {"Host": "Graphs.example:443"}).is_success
        refused(api.get("/v1/jobs", headers=BEARER | {"Host": "other.example"}), 403)


def test_server_files_are_read_under_the_data_folder_only(sqlite_api, tmp_path):
    api, data = sqlite_api, sqlite_api.data_dir
    (tmp_path / "data-outside").mkdir()
    outside = tmp_path / "data-outside/private.txt"
    outside.write_text("private private\n")
    (data / "in").mkdir()
    (data / "in/edges.txt").write_text("a b\n")
    (data / "in/file-link.txt").symlink_to(outside)
    (data / "in/folder-link").symlink_to(outside.parent)

    def submit(path):
        return api.post("/v1/jobs", json={"paths": [str(path)]})

    for path in ("in/edges.txt", data / "in/edges.txt"):
        assert [result["source"] for result in api.finish(submit(path))] == ["in/edges.txt"]
    for path in (
        outside,
        "../data-outside/private.txt",
        "../absent",
        "in/file-link.txt",
        "in/folder-link/private.txt",
        "a\0b",
        outside.as_uri(),
    ):
        refused(submit(path), 403)
    refused(submit("absent.txt"), 404)
    solved = [result["source"] for result in api.finish(submit("in")) if result["vertices"]]
    assert solved == ["in/edges.txt"]


def test_no_server_file_is_read_without_a_data_folder(tmp_path):
    with open_api(f"sqlite:///{tmp_path}/cyclecut.db", tmp_path, data_dir=None) as api:
        assert "CYCLECUT_DATA_DIR" in refused(api.post("/v1/jobs", json={"paths": ["a"]}), 403)


def test_logs_name_the_job_and_a_fault_shows_no_secret(guarded, monkeypatch, caplog):
    def fail(*_):
        raise RuntimeError(f"{TOKEN} at postgresql://user:hunter2@db/cyclecut")

    monkeypatch.setattr(answers, "result_statistics", fail)
    caplog.set_level(logging.INFO, "cyclecut")
    job = guarded.post("/v1/jobs", json=SQUARE, headers=BEARER).json()["id"]
    guarded.post(f"/v1/jobs/{job}/cancel", headers=BEARER)
    message = refused(guarded.get("/v1/stats", headers=BEARER), 500)

    records = [record for record in caplog.records if record.name.startswith("cyclecut")]
    requests = [(r.route, r.job) for r in records if hasattr(r, "route") and r.status < 400]
    assert requests == [("/v1/jobs", job), ("/v1/jobs/{job_id}/cancel", job)]
    log = "\n".join(map(JsonFormatter(guarded.app.state.settings).format, records))
    assert "RuntimeError" in log
    assert not re.search(f"{TOKEN}|hunter2", log + message)


def gauges(api):
    families = text_string_to_metric_families(api.get("/metrics").text)
    return {(s.name, *s.labels.values()): s.value for family in families for s in family.samples}


def test_metrics_count_work_and_requests(api):
    api.solve(SQUARE, 7)
    api.post("/v1/jobs", json=[SQUARE] * 3)
    api.get("/v1/jobs/12345")
    assert gauges(api).items() >= {
        (("cyclecut_jobs", "done"), 1),
        (("cyclecut_jobs", "queued"), 1),
        (("cyclecut_results", "optimal"), 1),
        (("cyclecut_results", "invalid"), 1),
        (("cyclecut_pending_graphs",), 3),
        (("cyclecut_chunks", "waiting"), 1),
        (("cyclecut_workers",), 0),
        (("cyclecut_http_requests_total", "GET", "/v1/jobs/{job_id}", "404"), 1),
    }


@pytest.mark.queue
def test_the_health_check_names_what_is_down(redis_server, postgres_server, tmp_path):
    def health():
        response = api.get("/healthz")
        return response.status_code, response.json()["status"], response.json()["down"]

    url = postgres_server.new_database().replace("postgres@", "postgres:hunter2@")
    with open_api(url, tmp_path, broker_url=redis_server.url) as api:
        assert health() == (200, "degraded", ["workers"])
        record_heartbeat(api.database, "worker", 1, True, 600)
        assert health() == (200, "ok", [])
        assert api.head("/healthz").status_code == 200
        redis_server.stop()
        assert health() == (503, "down", ["broker"])
        assert api.post("/v1/jobs", json=SQUARE).status_code == 202
        postgres_server.stop()
        try:
            assert health() == (503, "down", ["database", "broker"])
            assert "hunter2" not in refused(api.get("/v1/export"), 503)
            assert gauges(api)["cyclecut_database_up",] == 0
        finally:
            postgres_server.start()
        assert len(api.read("/v1/jobs")["items"]) == 1
