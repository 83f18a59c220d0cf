import os
import random
import resource
import shutil
import signal
import subprocess
import tempfile
from contextlib import ExitStack
from pathlib import Path

import pytest

from cyclecut.storage.errors import DiskFull
from tests.support.cluster import SHORT_LEASE, Cluster, on
from tests.support.servers import wait_until
from tests.support.workloads import (
    assert_counts_agree,
    assert_one_result_each,
    mixed_graphs,
    quick_graphs,
    random_graph6,
)

pytestmark = pytest.mark.queue

GRAPHS = mixed_graphs(slow=40)


@on("sqlite")
def test_redis_restarted_empty_and_redis_down_at_submit(cluster):
    first = cluster.submit(GRAPHS)
    worker = cluster.start_worker()
    cluster.wait_for_middle(first)
    cluster.broker.stop()
    wait_until(lambda: worker.has_logged("Connection to broker lost"), "the worker to notice")
    worker.children()[0].kill()  # its successor starts with no broker
    second = cluster.submit(quick_graphs(500), priority=-1)
    wait_until(lambda: "reach the broker" in (cluster.job(second).notice or ""), "the notice")
    cluster.hurry(first)
    cluster.broker.start()
    for job, graphs in [(first, GRAPHS), (second, quick_graphs(500))]:
        cluster.wait_for_end(job)
        assert_one_result_each(cluster.database, job, graphs)


@on("sqlite")
def test_messages_delivered_twice_and_messages_that_are_not_json(cluster):
    job = cluster.submit(GRAPHS)
    with cluster.broker.client() as client, client.monitor() as monitor:
        worker = cluster.start_worker(processes=2)
        pushes = (seen["command"] for seen in monitor.listen())
        message = next(push for push in pushes if push.startswith("LPUSH")).split(" ", 2)[2]
        assert '"content-type": "application/json"' in message
        pickled = message.replace("application/json", "application/x-python-serialize")
        client.lpush(cluster.queue, pickled, *[message] * 20)
        cluster.hurry(job)
        cluster.wait_for_end(job)
        wait_until(lambda: client.llen(cluster.queue) == 0, "the copies to be used")
    results = assert_one_result_each(cluster.database, job, GRAPHS)
    assert worker.has_logged("Refusing to deserialize")
    wait_until(
        lambda: sum(entry.get("graphs", 0) for entry in worker.entries()) == len(results),
        "the log to count each graph once",
    )


@on("postgresql")
def test_the_database_crashes_and_restarts(cluster, postgres_server):
    job = cluster.submit(GRAPHS)
    worker = cluster.start_worker(processes=2, **SHORT_LEASE)
    cluster.wait_for_middle(job)
    postgres_server.stop()
    try:
        wait_until(lambda: worker.has_logged("the database is unavailable"), "the complaint")
    finally:
        postgres_server.start()
    cluster.hurry(job)
    cluster.wait_for_end(job)
    assert_one_result_each(cluster.database, job, GRAPHS)


@pytest.fixture(params=["sqlite", "postgresql"])
def database_on_small_disk(request):
    """The disk, and the URL of a database whose tables are on it."""
    with tempfile.TemporaryDirectory(prefix="cyclecut-test-") as folder, ExitStack() as stack:
        mount = ["mount", "-t", "tmpfs", "-o", "size=32m", "tmpfs", folder]
        if os.geteuid() != 0 or subprocess.run(mount, capture_output=True).returncode != 0:
            pytest.skip("mounting a small disk is not allowed here")
        stack.callback(subprocess.run, ["umount", "--lazy", folder], check=True)
        if request.param == "sqlite":
            yield Path(folder), f"sqlite:///{folder}/cyclecut.db"
            return
        server = request.getfixturevalue("postgres_server")
        shutil.chown(folder, "nobody")
        server.execute(f"CREATE TABLESPACE small LOCATION '{folder}'")
        stack.callback(server.execute, "DROP TABLESPACE small")
        server.execute("CREATE DATABASE cramped TABLESPACE small")
        stack.callback(server.execute, "DROP DATABASE cramped WITH (FORCE)")
        yield Path(folder), server.url("cramped")


def fill(path):
    with path.open("wb", buffering=0) as filler, pytest.raises(OSError, match="No space"):
        while True:
            filler.write(bytes(1 << 16))


def test_a_full_disk_refuses_a_submit_and_pauses_work(
    tmp_path, database_on_small_disk, redis_server
):
    small_disk, url = database_on_small_disk
    graphs = quick_graphs(12_000)
    with Cluster(tmp_path, url, redis_server) as cluster:
        worker = cluster.start_worker()
        early = cluster.submit(graphs[:100])
        cluster.wait_for_end(early)
        cluster.freeze(worker)
        job = cluster.submit(graphs)
        fill(small_disk / "filler")
        worker.signal_group(signal.SIGCONT)
        generator = random.Random(3)
        with pytest.raises(DiskFull, match="disk is full"):
            cluster.submit([random_graph6(400, 0.5, generator) for _ in range(5)])
        wait_until(lambda: worker.has_logged("disk is full"), "the complaint")
        wait_until(lambda: "disk is full" in (cluster.job(job).notice or ""), "the notice")
        assert_one_result_each(cluster.database, early, graphs[:100])

        (small_disk / "filler").unlink()
        cluster.wait_for_end(job)
        assert_one_result_each(cluster.database, job, graphs)


@on("sqlite")
def test_a_worker_that_cannot_grow_the_database_keeps_it_whole(cluster):
    """A file size limit stands in for the full disk, and needs no privilege."""
    graphs = quick_graphs(12_000)
    worker = cluster.start_worker()
    cluster.wait_for_end(cluster.submit(graphs[:100]))
    family = [worker.popen.pid, *(child.pid for child in worker.children())]
    unlimited = resource.getrlimit(resource.RLIMIT_FSIZE)
    for pid in family:
        resource.prlimit(pid, resource.RLIMIT_FSIZE, (1 << 20, unlimited[1]))
    job = cluster.submit(graphs)
    wait_until(lambda: worker.has_logged("disk is full"), "the complaint")
    assert len(assert_counts_agree(cluster.database, job)) < len(graphs)
    with cluster.database.read() as connection:
        assert connection.exec_driver_sql("PRAGMA integrity_check").scalar() == "ok"

    for pid in family:
        resource.prlimit(pid, resource.RLIMIT_FSIZE, unlimited)
    cluster.wait_for_end(job)
    assert_one_result_each(cluster.database, job, graphs)
