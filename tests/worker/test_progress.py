"""A job shows the graphs that its workers are solving, and a retry goes on from the stored sets."""

import signal

import networkx as nx
import pytest

from cyclecut.client.records import job_from
from cyclecut.solver import reporting
from cyclecut.storage.queue.chunks import claim_chunk
from cyclecut.storage.queue.job_control import cancel_job
from cyclecut.worker.processes.repeating import in_background
from cyclecut.worker.settings import Settings
from cyclecut.worker.turns import Turn
from tests.api.harness import open_api
from tests.support.cluster import SHORT_LEASE, on
from tests.support.servers import wait_until
from tests.support.workloads import slow_graph


@pytest.mark.queue
@on("postgresql")
def test_a_running_graph_is_shown_until_its_worker_dies(cluster):
    job = cluster.submit([b"Cr", slow_graph()], time_limit=600)
    other = cluster.submit([b"Cr"], priority=-1)
    worker = cluster.start_worker(**SHORT_LEASE)
    (first,) = wait_until(lambda: cluster.job(job).running, "a report")
    assert (first.id % 1000, first.source, first.index) == (1, "graphs.g6", 1)
    assert first.seconds >= 1 and 0 < first.lower_bound < first.weight == first.size
    assert cluster.job(other).running == ()
    wait_until(lambda: cluster.job(job).running[0].seconds > first.seconds, "the time to go on")
    worker.signal_group(signal.SIGKILL)
    wait_until(lambda: not cluster.job(job).running, "the lease to run out")
    assert cluster.leases()  # No sweeper was needed.
    assert claim_chunk(cluster.database, "next", 60) and not cluster.job(job).running


def test_a_retry_is_shown_with_the_stored_figures_from_the_start(
    database_url, tmp_path, monkeypatch
):
    G = nx.gnm_random_graph(300, 1500, seed=1)
    graph = {"nodes": [{"id": f"é{v}", "weight": 1.5} for v in G]}
    graph["edges"] = [[f"é{u}", f"é{v}"] for u, v in G.edges]
    with open_api(database_url, tmp_path) as api:
        (stored,) = api.solve(graph, time_limit=0.3)
        assert api.read("/v1/jobs/1")["running"] == []
        api.post("/v1/jobs/1/retry", json={"time_limit": 600})

        def first_report_only(turn, progress):
            note(turn, progress)
            reporting.REPORT_SECONDS = 600

        note = Turn._note
        monkeypatch.setattr(reporting, "REPORT_SECONDS", 0)
        monkeypatch.setattr(Turn, "_note", first_report_only)
        turn = Turn(api.database, Settings(lease_seconds=1), claim_chunk(api.database, "test", 60))
        with in_background(lambda _: turn.run(), None):
            try:
                job = wait_until(
                    lambda: (it := api.read("/v1/jobs/1"))["running"] and it, "a report"
                )
            finally:
                assert cancel_job(api.database, 1).running == ()
    (shown,) = job_from(job).running
    figures = shown.id, shown.size, shown.weight, shown.lower_bound
    assert figures == tuple(
        stored[name] for name in ("id", "fvs_size", "fvs_weight", "lower_bound")
    )
