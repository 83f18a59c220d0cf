"""The whole queue at full speed: `cyclecut run` from a file to committed results."""

from __future__ import annotations

import hashlib
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from statistics import median
from typing import NamedTuple

import psutil
from sqlalchemy import select, text

from cyclecut.formats import read_paths
from cyclecut.storage.bulk import insert_rows
from cyclecut.storage.database import Database
from cyclecut.storage.models import CertificateRow, ResultRow
from cyclecut.storage.queue.jobs import JobRequest, list_jobs
from cyclecut.worker.processes.cores import usable_cores
from cyclecut.worker.submission import BLOCK_GRAPHS, submit
from tests.support.cluster import Cluster
from tests.support.servers import PostgresServer, RedisServer
from tests.support.service import COMMAND
from tests.support.workloads import count_rows, quick_graphs, random_graph6

from .tools.report import table
from .tools.scaling import two_workers

NewDatabase = Callable[[], str]


class Run(NamedTuple):
    graphs: int
    seconds: float
    peak_megabytes: float
    bytes_per_result: float

    @property
    def rate(self) -> float:
        return self.graphs / self.seconds


def measure(data: Path | None, quick: bool) -> str:
    small, large = (11, 12) if quick else (12, 13)
    with tempfile.TemporaryDirectory() as scratch, PostgresServer(durable=True) as postgres:
        folder = Path(scratch)
        files = {size: generate(size, folder) for size in (small, large)}
        databases: dict[str, NewDatabase] = {
            "SQLite": lambda: f"sqlite:///{tempfile.mkdtemp(dir=folder)}/cyclecut.db",
            "PostgreSQL": postgres.new_database,
        }
        runs, extras = [], []
        for name, new_database in databases.items():
            servers = [postgres.process.pid] if name == "PostgreSQL" else []
            url = new_database()
            first = timed_run(files[small], url, servers)
            bare = bare_insert_rate(url, new_database())
            second = timed_run(files[large], new_database(), servers)
            runs.append(run_row(name, small, first))
            runs.append(run_row(name, large, second))
            waited, messages = small_job_behind(files[large], new_database(), folder)
            extras.append([name, f"{bare:,.0f}", f"{waited:.2f} s", messages])
        scaling = two_workers(postgres.new_database, folder, quick)
    run_header = ["database", "input", "graphs", "seconds", "graphs/s"]
    run_header += ["largest process", "bytes per result"]
    extra_header = ["database", "bare inserts/s", "small job", "most messages in Redis"]
    return f"""## Bulk speed

`cyclecut run --only-chordal-bipartite` on the output of `nauty-geng -bc N`, into a new database, \
timed once from the command's start to its exit. Both databases sync every commit to disk, and \
PostgreSQL, with its default settings, shares the cores. Memory is the largest resident set of any \
process, PostgreSQL's included, sampled five times a second. Bytes per result count the whole \
database: graphs, results, certificates and indexes.

{table(run_header, runs)}

A bare insert is one result row and its certificate, written by one process in batches of \
{BLOCK_GRAPHS:,} with the indexes in place and nothing to solve. The small job has ten graphs and \
is submitted while two pool processes work on `-bc {large}`; its time runs from the submit to its \
last result.

{table(extra_header, extras)}

{scaling}

{solve_alone(quick)}
"""


def solve_alone(quick: bool = False) -> str:
    """`cyclecut solve` with one process and with all. It needs no database."""
    cores = usable_cores()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        size, count = (11, 4) if quick else (12, 16)
        (folder / "one.g6").write_bytes(quick_graphs(1)[0] + b"\n")
        middling = (random_graph6(70, 0.12, random.Random(seed)) for seed in range(count))
        (folder / "searched.g6").write_bytes(b"\n".join(middling) + b"\n")
        inputs = {
            "one small graph": (folder / "one.g6", 15),
            f"`nauty-geng -bc {size}`": (generate(size, folder), 3),
            f"{count} random graphs of 70 vertices": (folder / "searched.g6", 3),
        }
        rows = []
        for name, (path, runs) in inputs.items():
            pairs = [(timed_solve(path, 1), timed_solve(path, cores)) for _ in range(runs)]
            one, every = (median(pair[side][0] for pair in pairs) for side in range(2))
            same = "yes" if len({output for pair in pairs for _, output in pair}) == 1 else "no"
            rows.append([name, f"{one:.2f} s", f"{every:.2f} s", f"{one / every:.2f}", same])
    header = ["input", "one process", f"{cores} processes", "speed-up", "same output"]
    return (
        "`cyclecut solve --json`, from the command's start to its exit; the median of 3 runs, "
        f"or of 15 for one graph.\n\n{table(header, rows)}"
    )


def timed_solve(path: Path, processes: int) -> tuple[float, bytes]:
    """The seconds, and a hash of the output."""
    command = [*COMMAND, "solve", path, "--json", f"--workers={processes}"]
    with tempfile.TemporaryFile() as output:
        started = time.perf_counter()
        subprocess.run(command, stdout=output, check=True)
        seconds = time.perf_counter() - started
        output.seek(0)
        return seconds, hashlib.file_digest(output, "sha256").digest()


def run_row(database: str, size: int, run: Run) -> list[str]:
    return [
        database,
        f"`-bc {size}`",
        f"{run.graphs:,}",
        f"{run.seconds:.1f}",
        f"{run.rate:,.0f}",
        f"{run.peak_megabytes:.0f} MB",
        f"{run.bytes_per_result:.0f}",
    ]


def generate(vertices: int, folder: Path) -> Path:
    path = folder / f"bipartite-{vertices}.g6"
    subprocess.run(["nauty-geng", "-bcq", str(vertices), path], check=True)
    return path


def timed_run(path: Path, url: str, servers: list[int]) -> Run:
    environment = {k: v for k, v in os.environ.items() if not k.startswith("CYCLECUT_")}
    environment.update(CYCLECUT_HOME=str(path.parent), CYCLECUT_DATABASE_URL=url)
    command = [sys.executable, "-m", "cyclecut.cli", "run", path.name, "--only-chordal-bipartite"]
    peak = 0
    started = time.perf_counter()
    with subprocess.Popen(
        command, env=environment, cwd=path.parent, stdout=subprocess.DEVNULL
    ) as run:
        while run.returncode is None:
            peak = max(peak, largest_resident_set([run.pid, *servers]))
            with suppress(subprocess.TimeoutExpired):
                run.wait(0.2)
    seconds = time.perf_counter() - started
    with path.open("rb") as lines:
        graphs = sum(1 for _ in lines)
    with Database(url) as database:
        (job,) = list_jobs(database)
        stored = count_rows(database, ResultRow), count_rows(database, CertificateRow)
        if run.returncode or job.state != "done" or stored != (graphs, graphs):
            raise RuntimeError(f"{graphs} graphs gave {stored} results and certificates: {job}")
        return Run(graphs, seconds, peak / 1e6, database_bytes(database) / graphs)


def largest_resident_set(roots: list[int]) -> int:
    sizes = [0]
    for pid in roots:
        root = psutil.Process(pid)
        for process in [root, *root.children(recursive=True)]:
            with suppress(psutil.NoSuchProcess):
                sizes.append(process.memory_info().rss)
    return max(sizes)


def database_bytes(database: Database) -> int:
    query = "SELECT pg_database_size(current_database())"
    if database.is_sqlite:
        query = "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size"
    with database.read() as connection:
        return connection.execute(text(query)).scalar_one()


def bare_insert_rate(source_url: str, target_url: str) -> float:
    tables = (ResultRow.__table__, CertificateRow.__table__)
    with Database(source_url) as source, source.read() as connection:
        rows = [list(map(tuple, connection.execute(select(t).order_by(t.c.id)))) for t in tables]
    with Database(target_url) as target:
        started = time.perf_counter()
        for start in range(0, len(rows[0]), BLOCK_GRAPHS):
            with target.write() as connection:
                for into, all_rows in zip(tables, rows, strict=True):
                    insert_rows(connection, into, all_rows[start : start + BLOCK_GRAPHS])
        return len(rows[0]) / (time.perf_counter() - started)


def small_job_behind(path: Path, url: str, folder: Path) -> tuple[float, int]:
    """The small job's seconds, and the most messages that Redis held at once."""
    with RedisServer() as broker, Cluster(folder, url, broker) as cluster:
        cluster.start_worker(processes=2)
        large = submit(cluster.database, read_paths([path]), JobRequest()).id
        cluster.wait_for_middle(large)
        client, most = broker.client(), 0
        started = time.perf_counter()
        small = cluster.submit(quick_graphs(10))
        while not cluster.job(small).finished:
            most = max(most, client.llen(cluster.queue))
            time.sleep(0.02)
        return time.perf_counter() - started, most
