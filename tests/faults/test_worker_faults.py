import os
import signal
import sys
from pathlib import Path

import psutil
import pytest

from cyclecut.storage.database import Database
from cyclecut.storage.errors import DatabaseUnavailable
from cyclecut.storage.models import ChunkRow, job_keys
from cyclecut.storage.queue.jobs import lock_job
from cyclecut.storage.queue.recovery import MAX_ATTEMPTS
from cyclecut.storage.queue.workers import live_workers
from tests.support.cluster import SHORT_LEASE, on, pid_of
from tests.support.servers import wait_until
from tests.support.work import finish_jobs
from tests.support.workloads import (
    assert_one_result_each,
    count_rows,
    mixed_graphs,
    quick_graphs,
    slow_graph,
    stored_results,
)

pytestmark = pytest.mark.queue

# The slow graph is claimed for its whole time limit, which leaves room to aim a fault at it.
ONE_SLOW = [*quick_graphs(300), slow_graph(), *quick_graphs(300)]


def wait_for_the_slow_graph(cluster, job):
    """Until a process holds it alone. Whoever claims it next will be quick."""
    key = job_keys(job)[300]
    alone = (ChunkRow.first_key == key, ChunkRow.last_key == key, ChunkRow.owner.is_not(None))
    wait_until(lambda: count_rows(cluster.database, ChunkRow, *alone), "the slow graph")
    cluster.hurry(job)
    return cluster.leases()[0]


@on("sqlite")
def test_a_killed_pool_process_is_replaced_without_waiting_for_its_lease(cluster):
    job = cluster.submit(ONE_SLOW, time_limit=600)
    worker = cluster.start_worker(lease_seconds=600)
    os.kill(pid_of(wait_for_the_slow_graph(cluster, job)), signal.SIGKILL)
    cluster.wait_for_end(job)
    assert_one_result_each(cluster.database, job, ONE_SLOW)
    assert worker.has_logged("its process died")


@on("postgresql")
def test_with_default_settings_a_killed_workers_chunk_is_resumed_within_30_seconds(cluster):
    job = cluster.submit(ONE_SLOW, time_limit=600)
    victim = cluster.start_worker()
    wait_for_the_slow_graph(cluster, job)
    pool = victim.children()
    victim.popen.kill()
    cluster.start_worker()
    wait_until(lambda: not any(map(is_alive, pool)), "the pool to die with its worker")
    wait_until(lambda: cluster.job(job).finished, "the job to be resumed", seconds=30)
    assert_one_result_each(cluster.database, job, ONE_SLOW)


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_a_frozen_worker_that_wakes_after_its_lease_stores_nothing(cluster):
    job = cluster.submit(ONE_SLOW, time_limit=4)
    sleeper = cluster.start_worker(**SHORT_LEASE)
    wait_for_the_slow_graph(cluster, job)
    cluster.freeze(sleeper)
    cluster.start_worker(**SHORT_LEASE)
    cluster.wait_for_end(job)
    before = stored_results(cluster.database, job)
    sleeper.signal_group(signal.SIGCONT)
    wait_until(lambda: sleeper.has_logged("chunk dropped"), "the sleeper to find out")
    assert assert_one_result_each(cluster.database, job, ONE_SLOW) == before


@on("sqlite")
def test_a_pool_process_that_takes_no_work_is_replaced(cluster):
    worker = cluster.start_worker(**SHORT_LEASE)
    cluster.wait_for_end(cluster.submit(quick_graphs(1)))
    cluster.freeze(worker)
    worker.popen.send_signal(signal.SIGCONT)
    job = cluster.submit(quick_graphs(100))
    cluster.wait_for_end(job)
    assert_one_result_each(cluster.database, job, quick_graphs(100))
    assert worker.has_logged("takes no work")


@on("postgresql")
def test_a_process_frozen_in_the_middle_of_a_commit_does_not_block_the_job(cluster):
    graphs = quick_graphs(100)
    job = cluster.submit(graphs)
    renamed = Database(f"{cluster.database_url}?application_name=x")
    with renamed, pytest.raises(DatabaseUnavailable), renamed.write() as frozen:
        lock_job(frozen, job)
        frozen.connection.driver_connection.pgconn.exec_(b"COPY certificates FROM STDIN")
        worker = cluster.start_worker(**SHORT_LEASE)
        cluster.wait_for_end(job)
    assert_one_result_each(cluster.database, job, graphs)
    assert worker.has_logged("ended the transaction")


@on("sqlite")
def test_a_graph_that_always_kills_its_process_fails_alone(cluster):
    graphs = [*quick_graphs(700), b"Dhc", *quick_graphs(700)]
    job = cluster.submit(graphs)
    worker = cluster.start([sys.executable, Path(__file__).with_name("poisoned_worker.py")])
    cluster.wait_for_end(job)
    results = assert_one_result_each(cluster.database, job, graphs, failed=[700])
    assert "graphs.g6, line 701: the worker process died" in results[700].error
    deaths = [entry for entry in worker.entries() if "its process died" in entry["message"]]
    assert len(deaths) <= 3 + MAX_ATTEMPTS
    assert {entry["job"] for entry in deaths} == {job}


@on("sqlite")
def test_sigterm_to_the_whole_group_stores_the_running_graphs_and_frees_the_rest(cluster):
    graphs = mixed_graphs(slow=40)
    job = cluster.submit(graphs)
    worker = cluster.start_worker(processes=2, drain_seconds=60)
    cluster.wait_for_middle(job)
    worker.signal_group(signal.SIGTERM)
    assert worker.popen.wait(60) == 0
    assert cluster.leases() == []
    assert count_rows(cluster.database, ChunkRow, ChunkRow.attempts > 0) == 0
    assert live_workers(cluster.database) == 0
    cluster.hurry(job)
    finish_jobs(cluster.database)
    assert_one_result_each(cluster.database, job, graphs)


@on("postgresql")
def test_sigterm_hands_back_a_graph_that_outlasts_the_drain(cluster):
    job = cluster.submit(ONE_SLOW, time_limit=600)
    worker = cluster.start_worker(drain_seconds=0.2)
    wait_for_the_slow_graph(cluster, job)
    worker.popen.terminate()
    assert worker.popen.wait(60) == 0
    assert cluster.leases() == []
    assert count_rows(cluster.database, ChunkRow, ChunkRow.attempts > 0) == 0
    assert [result.index for result in stored_results(cluster.database, job)] == list(range(300))
    assert "no worker is running" in cluster.job(job).notice
