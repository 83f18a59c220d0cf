"""Heavy work leaves the API's process, is bounded, and ends when its caller does."""

import gzip
import json
import math
import shutil
import socket
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import networkx as nx
import psutil
import pytest

from cyclecut.api.http import lanes
from cyclecut.api.stored import certificates, graphs
from cyclecut.solver import allowance, solving, verify
from cyclecut.storage.results import queries
from cyclecut.worker.solving import small_graphs
from tests.api.harness import SQUARE, graph6, refused
from tests.support.servers import wait_until
from tests.support.service import Service

LADDER = nx.ladder_graph(6)


def peak_megabytes(process):
    with open(f"/proc/{process.pid}/status") as status:
        return next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) / 1024


def helpers_of(service):
    for child in psutil.Process(service.process.pid).children():
        if any(word.endswith(".fork_server") for word in child.cmdline()):
            return child.children()
    return []


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    """Its first result is that of a short file with very many vertices."""
    with Service(tmp_path_factory.mktemp("heavy")) as service:
        service.wait(service.submit(b"p edge 3000000 0\n", "wide.col")["id"])
        yield service


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_large_graphs_do_not_pass_through_the_memory_of_the_api(service):
    before = peak_megabytes(service.process)
    assert service.http.get("/v1/results/1000000000/graph").content.count(b'{"id":') == 3_000_000

    forest = {"edges": [{"source": vertex, "target": vertex + 1} for vertex in range(400_000)]}
    job = service.http.post("/v1/jobs", json={"graphs": [forest, SQUARE], "tags": ["t"]}).json()
    assert service.wait(job["id"])["counts"]["optimal"] == 2
    found = service.http.post("/v1/results/lookup", json={"graph": forest}).json()["items"]
    assert [result["edges"] for result in found] == [400_000]
    assert service.submit(gzip.compress(b"a b\n" * 1_000_000), "small.edges.gz")["total"] == 1
    assert peak_megabytes(service.process) < before + 60


def test_work_is_bounded_and_ends_when_its_caller_leaves(service):
    with ExitStack() as callers:
        for _ in range(20):
            caller = callers.enter_context(socket.create_connection(("127.0.0.1", service.port)))
            path = b"/v1/results/1000000000/graph?format=graphml"
            caller.sendall(b"GET %b HTTP/1.1\r\nHost: localhost\r\n\r\n" % path)
        wait_until(lambda: len(helpers_of(service)) >= 2, "the work to start", 20)
        job = service.wait(service.submit(b"Cr\n")["id"])
        assert service.http.get(f"/v1/results/{job['id']}000000000/certificate").status_code == 200
        assert len(helpers_of(service)) <= 3  # One may be just ending.

    def dropped():
        return sum(json.loads(line).get("status") == 499 for line in service.log.open())

    wait_until(lambda: dropped() >= 16, "the requests to be dropped", 20)
    wait_until(lambda: not helpers_of(service), "the helpers to end", 20)


def test_a_helper_gives_the_answers_that_a_thread_gives(api, monkeypatch):
    weighted = {"nodes": [{"id": "a", "weight": 0.1}], "edges": [["a", "a"], ["a", "b"]]}
    api.solve(SQUARE, weighted)

    def answers():
        responses = [
            api.get("/v1/export", params={"format": "csv", "certificates": True}),
            api.get("/v1/results/1000000001/graph"),
            api.get("/v1/results/7"),
            api.post("/v1/results/lookup", files={"file": ("g.json", json.dumps(weighted))}),
            api.post("/v1/jobs", json={"graphs": [SQUARE], "priority": 1000}),
        ]
        return [(response.status_code, response.text) for response in responses]

    in_threads = answers()
    assert [status for status, _ in in_threads] == [200, 200, 404, 200, 422]
    monkeypatch.setattr(lanes, "_if_light", lambda work: [])
    assert answers() == in_threads


def test_work_that_proves_heavy_midway_is_not_written_or_stored_twice(sqlite_api, monkeypatch):
    monkeypatch.setattr(allowance, "UNITS", 100_000)
    results = sqlite_api.finish(sqlite_api.upload(graph6(LADDER) * 8000))
    assert [job["id"] for job in sqlite_api.read("/v1/jobs")["items"]] == [1]
    monkeypatch.setattr(allowance, "UNITS", 50_000)
    lines = sqlite_api.get("/v1/export", params={"certificates": True}).text.splitlines()
    assert [json.loads(line)["id"] - results[0]["id"] for line in lines] == list(range(8000))


def test_a_proof_that_was_not_stored_is_rebuilt_once(sqlite_api, monkeypatch, tmp_path):
    ladder = nx.ladder_graph(10)  # The batch path leaves out the proof of a graph of this size.
    (result,) = sqlite_api.finish(sqlite_api.upload(graph6(ladder)))
    path = f"/v1/results/{result['id']}/certificate"
    certificate = sqlite_api.read(path)
    assert "minimality" in verify(ladder, result | {"certificate": certificate}).proved

    # From here on the work is done in this process, where the rebuilds can be counted.
    rebuilds, rebuild = [], solving.with_its_proof
    monkeypatch.setattr(lanes, "_if_light", lambda work: [work()])
    monkeypatch.setattr(
        solving, "with_its_proof", lambda *a, **k: rebuilds.append(1) or rebuild(*a, **k)
    )
    for seconds, expected in (math.inf, 2), (0, 1):  # Only one that took long enough is kept.
        shutil.rmtree(tmp_path / "proofs")
        monkeypatch.setattr(certificates, "_WORTH_KEEPING_SECONDS", seconds)
        assert [sqlite_api.read(path) for _ in range(2)] == [certificate] * 2
        assert len(rebuilds) == expected == 2 - len(list((tmp_path / "proofs").iterdir()))
        rebuilds.clear()
    (kept,) = (tmp_path / "proofs").iterdir()
    kept.write_bytes(kept.read_bytes()[:-1])
    with ThreadPoolExecutor() as pool:
        assert list(pool.map(sqlite_api.read, [path] * 6)) == [certificate] * 6
    assert len(rebuilds) == 1

    monkeypatch.setattr(certificates, "_KEPT_BYTES", 1)
    (other,) = sqlite_api.finish(sqlite_api.upload(graph6(nx.ladder_graph(11))))
    sqlite_api.read(f"/v1/results/{other['id']}/certificate")
    assert (kept.exists(), len(list(kept.parent.iterdir()))) == (False, 1)


def test_a_helper_that_dies_is_a_clear_error_and_the_next_one_works(service):
    with ThreadPoolExecutor() as pool:
        answer = pool.submit(service.http.get, "/v1/results/1000000000/graph?format=graphml")
        (helper,) = wait_until(lambda: helpers_of(service), "the work to start", 20)
        fork_server = helper.parent()
        fork_server.kill()
        helper.kill()
        assert "short of memory" in refused(answer.result(), 503)
    wait_until(lambda: fork_server.status() == psutil.STATUS_ZOMBIE, "the fork server to end")
    assert service.submit(b"Cr\n" * 100_000)["total"] == 100_000


def test_long_steps_are_rebuilt_on_request_and_short_ones_are_stored(sqlite_api, monkeypatch):
    monkeypatch.setattr(solving, "STORED_PROOF_BYTES", 50)
    monkeypatch.setattr(small_graphs, "MAX_STEPS", -1)  # The batch path then declines every graph.
    given = nx.petersen_graph(), nx.gnm_random_graph(30, 90, seed=1)
    for graph, result in zip(
        given, sqlite_api.finish(sqlite_api.upload(graph6(*given))), strict=True
    ):
        path = f"/v1/results/{result['id']}/certificate"
        assert result["certified"] is True
        assert "minimality" in verify(graph, result | {"certificate": sqlite_api.read(path)}).proved
        assert sqlite_api.read(path, proof=False).keys() == {"version", "kind", "cycle"}


def test_long_proofs_of_small_graphs_count_as_heavy_and_are_loaded_few_at_a_time(api, monkeypatch):
    monkeypatch.setattr(small_graphs, "MAX_STEPS", -1)
    results = api.finish(api.upload(graph6(nx.random_regular_graph(7, 46, seed=1)) * 3))
    whole = api.read("/v1/results", certificates=True)
    stored = [queries.get_result(api.database, result["id"]) for result in results]
    monkeypatch.setattr(allowance, "UNITS", 3000)
    with pytest.raises(allowance.TooHeavy), allowance.limited():
        next(graphs.certificates_of(api.database, stored, None))

    loads, load = [], graphs.load_certificates
    monkeypatch.setattr(graphs, "_LOADED_BYTES", 1000)
    monkeypatch.setattr(graphs, "load_certificates", lambda *a: loads.append(len(a[1])) or load(*a))
    found = graphs.certificates_of(api.database, stored, certificates.Proofs())
    assert list(found) == [item["certificate"] for item in whole["items"]]
    assert loads == [1, 1, 1]
