import json
import sys

import pytest

from cyclecut.storage.models import GraphBlockRow, JobRow, ResultRow
from cyclecut.storage.queue.job_control import cancel_job, delete_job
from cyclecut.storage.queue.jobs import list_jobs
from cyclecut.storage.queue.workers import live_workers
from cyclecut.worker.broker import broker_fault
from cyclecut.worker.settings import Settings
from tests.support.cluster import on
from tests.support.servers import free_port, wait_until
from tests.support.workloads import (
    assert_counts_agree,
    assert_one_result_each,
    count_rows,
    quick_graphs,
    slow_graph,
)

pytestmark = pytest.mark.queue

SPAWNING_WORKER = """
from cyclecut.worker.processes import pool
from cyclecut.worker.main import run_worker
from cyclecut.worker.settings import Settings

pool.START_METHOD = "spawn"
run_worker(Settings(), 1)
"""


@on("postgresql")
def test_slow_graphs_spread_over_workers_and_a_cancel_stops_them_mid_graph(cluster):
    job = cluster.submit([*quick_graphs(50), *[slow_graph()] * 20], time_limit=600)
    assert "no worker is running" in cluster.job(job).notice
    workers = [cluster.start_worker(), cluster.start_worker()]
    wait_until(lambda: len({lease.owner for lease in cluster.leases()}) == 2, "both to be busy")
    # A worker's processes can take work before it has written its first heartbeat.
    wait_until(lambda: live_workers(cluster.database) >= 2, "both heartbeats")
    assert cluster.job(job).notice is None
    assert live_workers(cluster.database) == 2

    assert cancel_job(cluster.database, job).state == "cancelled"
    wait_until(lambda: all(worker.has_logged("dropped") for worker in workers), "both to stop")
    assert len(assert_counts_agree(cluster.database, job)) == 50

    following = cluster.submit(quick_graphs(10))
    cluster.wait_for_end(following)
    assert_one_result_each(cluster.database, following, quick_graphs(10))


@on("sqlite")
def test_a_small_job_overtakes_a_large_one_and_redis_stays_small(cluster):
    large = cluster.submit(quick_graphs(400_000))
    cluster.start_worker(processes=2)
    cluster.wait_for_middle(large)
    small = cluster.submit(quick_graphs(10))
    with cluster.broker.client() as client:

        def small_job_has_ended():
            held = client.lrange(cluster.queue, 0, -1)
            assert len(held) <= 2
            assert client.dbsize() <= 3  # the queue and its bindings
            assert all(len(message) < 1500 for message in held)
            return cluster.job(small).finished

        wait_until(small_job_has_ended, "the small job")
    assert cluster.job(large).state == "running"
    assert_one_result_each(cluster.database, small, quick_graphs(10))

    delete_job(cluster.database, large)
    wait_until(lambda: count_rows(cluster.database, JobRow) == 1, "the rows to be freed")
    assert count_rows(cluster.database, ResultRow) == 10


@on("sqlite")
def test_a_lease_is_renewed_while_a_kernel_runs_and_retention_removes_the_job(cluster):
    job = cluster.submit([slow_graph()], time_limit=2.5)
    worker = cluster.start_worker(lease_seconds=2, retention_days=0.1 / 86_400)
    wait_until(lambda: worker.has_logged("results stored"), "the result")
    assert not worker.has_logged("taken back")
    assert {entry["job"] for entry in worker.entries() if "graphs" in entry} == {job}
    wait_until(lambda: count_rows(cluster.database, GraphBlockRow) == 0, "retention")
    assert list_jobs(cluster.database) == []


@on("sqlite")
def test_a_pool_that_spawns_as_on_macos_behind_a_password(cluster, monkeypatch):
    monkeypatch.setenv("CELERY_BROKER_URL", "memory://")
    url = cluster.broker.url.replace("//", "//:open%40sesame@")
    with cluster.broker.client() as client:
        client.config_set("requirepass", "open@sesame")
    assert broker_fault(Settings(broker_url=url)) is None
    assert "password" in broker_fault(Settings(broker_url=cluster.broker.url))
    job = cluster.submit(quick_graphs(10))
    command = [sys.executable, "-c", SPAWNING_WORKER]
    worker = cluster.start(command, broker_url=url, log_level="DEBUG")
    cluster.wait_for_end(job)
    assert_one_result_each(cluster.database, job, quick_graphs(10))
    assert "sesame" not in json.dumps(worker.entries())


@on("sqlite")
def test_a_worker_without_its_database_says_so_and_shows_no_password(cluster):
    url = f"postgresql://someone:sesame@127.0.0.1:{free_port()}/cyclecut"
    worker = cluster.start_worker(database_url=url)
    assert worker.popen.wait(60) == 1
    assert worker.has_logged("the database is unavailable")
    assert "sesame" not in worker.log_path.read_text()
