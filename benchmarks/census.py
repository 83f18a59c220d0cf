"""Millions of small graphs through each command, beside their generator and a plain C loop."""

from __future__ import annotations

import json
import subprocess
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from sqlalchemy import text

from cyclecut.formats import ReadOptions, parse, read_paths
from cyclecut.solver.model.options import Options
from cyclecut.solver.solving import Solver
from cyclecut.storage.database import Database
from cyclecut.storage.models import CertificateRow, ResultRow
from tests.support.servers import PostgresServer
from tests.support.workloads import count_rows

from .tools.commands import CYCLECUT, Timing, middle, require, timed
from .tools.report import table

_SAMPLE_GRAPHS = 50_000
_SAMPLE_SECONDS = 3
_KEPT = "fvs_size == 5"


class Collection(NamedTuple):
    title: str
    generator: str
    directed: bool = False
    has_yardstick: bool = False  # It reads graph6 of up to 31 vertices, and takes long beyond 20.
    verified: int = 2000  # Proofs are made and checked for this number of its graphs.


COLLECTIONS = (
    Collection(
        "connected, 10 vertices, part 0/8", "geng -cq 10 0/8", has_yardstick=True, verified=200_000
    ),
    Collection("cubic, 20", "genrang -q -g -S1 -r3 20 1000000", has_yardstick=True),
    Collection("the same in sparse6", "genrang -q -s -S1 -r3 20 1000000"),
    Collection(
        "tournaments, 10, part 0/8", "gentourng -zq 10 0/8", directed=True, verified=200_000
    ),
    Collection("random, 30, p = 0.2", "genrang -q -g -S1 -P1/5 30 200000"),
    Collection("random, 60, p = 0.05", "genrang -q -g -S1 -P1/20 60 200000"),
    Collection("random, 60, p = 0.1", "genrang -q -g -S1 -P1/10 60 4000", verified=200),
    Collection("random digraphs, 30, p = 0.1", "genrang -q -z -S1 -P1/10 30 200000", True),
    Collection("random digraphs, 60, p = 0.05", "genrang -q -z -S1 -P1/20 60 200000", True),
)


def measure(data: Path | None, quick: bool) -> str:
    size, runs = (11, 1) if quick else (13, 3)
    with tempfile.TemporaryDirectory() as scratch, PostgresServer(durable=True) as postgres:
        folder = Path(scratch)
        source = Path(__file__).with_name("tools") / "yardstick.c"
        subprocess.run(
            ["cc", "-O2", "-march=native", source, "-o", folder / "yardstick"], check=True
        )
        steps = list(_census(folder, postgres, size, runs))
        lookup = _regular_lookup(folder, postgres, 2000 if quick else 2_000_000, runs)
        verify = _verify(folder, size - 1, runs)
        piped = _piped(folder, size + 1)
        others = [_other(folder, each, quick) for each in COLLECTIONS]
    unit = steps[0][1].seconds
    rows = [
        [title, f"{timing.seconds:.1f}", f"{timing.seconds / unit:.2f}", _megabytes(timing), note]
        for title, timing, note in steps
    ]
    header = ["collection", "graphs", "generator", "yardstick", "`solve --stats`", "`run`"]
    header += ["one by one", "`verify`"]
    return f"""## Censuses

Each command is timed from its start to its exit, on the output of `nauty-geng -bc {size}`: the \
median of {runs} runs. G is the generator's own time. The yardstick is \
[a plain C loop](../benchmarks/tools/yardstick.c) on one core, which finds only the sizes; they \
must equal ours. `run` fills a new database. Both databases sync every commit to disk, and \
PostgreSQL, with its default settings, shares the cores. Memory is the largest resident set of any \
process, PostgreSQL's included, sampled five times a second.

{table(["command", "seconds", "times G", "largest process", "bytes per result"], rows)}

{lookup}

{verify}

{piped}

Other collections, in graphs a second, each timed once. `run` is on SQLite. "One by one" is the \
solver that takes the graphs which the [batch path](batch-path.md) declines, in one process, on \
the first graphs for {_SAMPLE_SECONDS} s. `verify` checks the first 200,000 of a collection \
with up to 14 vertices, and else the first 2,000 or 200, so that its start weighs more.

{table(header, others)}"""


def _census(
    folder: Path, postgres: PostgresServer, size: int, runs: int
) -> Iterator[tuple[str, Timing, str]]:
    def repeated(line: str, url: str = "", servers: list[int] | None = None) -> Timing:
        return middle([timed(line, folder, url, servers or []) for _ in range(runs)])

    yield f"`nauty-geng -bc {size}`", repeated(f"nauty-geng -bcq {size} > census.g6"), ""
    yardstick = repeated("./yardstick < census.g6")
    yield "the yardstick", yardstick, ""
    counted = repeated(f"{CYCLECUT} solve census.g6 --stats --json")
    graphs = _check_sizes(counted, yardstick)
    yield "`solve --stats`", counted, ""
    yield "`solve --largest`", repeated(f"{CYCLECUT} solve census.g6 --largest"), ""
    databases: dict[str, tuple[Callable[[], str], list[int]]] = {
        "SQLite": (lambda: f"sqlite:///{tempfile.mkdtemp(dir=folder)}/cyclecut.db", []),
        "PostgreSQL": (postgres.new_database, [postgres.process.pid]),
    }
    for name, (new_database, servers) in databases.items():
        urls = [new_database() for _ in range(runs)]
        stored = middle([timed(f"{CYCLECUT} run census.g6", folder, url, servers) for url in urls])
        _check_sizes(timed(f"{CYCLECUT} results --stats --json", folder, urls[-1]), yardstick)
        yield f"`run`, {name}", stored, f"{_database_bytes(urls[-1], graphs) / graphs:.0f}"
        yield from _questions(folder, name, urls[-1], servers, size, runs)
        for title, line in (
            ("", "{} census.g6"),
            (", from a pipe", f"nauty-geng -bcq {size} | {{}} -"),
        ):
            line = f"{line.format(f'{CYCLECUT} run')} --store-where '{_KEPT}'"
            partial = [new_database() for _ in range(runs)]
            kept = middle([timed(line, folder, url, servers) for url in partial])
            _check_sizes(
                timed(f"{CYCLECUT} results --stats --json", folder, partial[-1]), yardstick
            )
            yield f"`run --store-where '{_KEPT}'`{title}, {name}", kept, ""
        for file, heading in ("all.csv", 1), ("all.jsonl", 0):
            exported = repeated(f"{CYCLECUT} results --output {file}", urls[-1], servers)
            require(_lines(folder / file) - heading, graphs)
            written = f"{(folder / file).stat().st_size / graphs:.0f}"
            (folder / file).unlink()
            yield f"`results --output {file}`, {name}", exported, written


def _questions(
    folder: Path, name: str, url: str, servers: list[int], size: int, runs: int
) -> Iterator[tuple[str, Timing, str]]:
    """The graph that is looked up is the census's last one with 2 edges for each vertex."""
    timed(f"nauty-pickg -q -e{2 * size} census.g6 | tail -1 | nauty-ranlabg -q > one.g6", folder)
    for options in "--group-by edges", "--lookup one.g6 --isomorphic", "--output all.parquet":
        timings = [
            timed(f"{CYCLECUT} results {options}", folder, url, servers) for _ in range(runs)
        ]
        if "--lookup" in options:
            require(timings[0].output.count("census.g6"), 1)
        yield f"`results {options}`, {name}", middle(timings), ""


def _regular_lookup(folder: Path, postgres: PostgresServer, graphs: int, runs: int) -> str:
    timed(f"nauty-genrang -q -g -S1 -r3 20 {graphs} > cubic.g6", folder)
    timed("tail -1 cubic.g6 | nauty-ranlabg -q > one.g6", folder)
    labelled = "nauty-labelg -q cubic.g6 | grep -cxF -f <(nauty-labelg -q one.g6)"
    peer = timed(labelled, folder)
    seconds = []
    for url in f"sqlite:///{folder}/cubic.db", postgres.new_database():
        timed(f"{CYCLECUT} run cubic.g6", folder, url)
        line = f"{CYCLECUT} results --lookup one.g6 --isomorphic --json | wc -l"
        lookup = middle([timed(line, folder, url) for _ in range(runs)])
        require(int(lookup.output), int(peer.output))
        seconds.append(lookup.seconds)
    return (
        f"Among {graphs:,} random cubic graphs of 20 vertices, which no degree tells apart, "
        f"`--lookup --isomorphic` finds the {int(peer.output)} copies of one in {seconds[0]:.1f} s "
        f"on SQLite and {seconds[1]:.1f} s on PostgreSQL. `nauty-labelg` and `grep` find as many "
        f"in {peer.seconds:.0f} s."
    )


def _verify(folder: Path, size: int, runs: int) -> str:
    timed(f"nauty-geng -bcq {size} > checked.g6", folder)
    graphs, rate = _verify_rate(folder, "checked.g6", "", runs)
    return f"`verify` accepts the {graphs:,} results of `-bc {size}` at {rate:,.0f} a second."


def _verify_rate(folder: Path, file: str, options: str, runs: int) -> tuple[int, float]:
    timed(f"{CYCLECUT} solve {file} {options} --json --certificates > proved.jsonl", folder)
    line = f"{CYCLECUT} verify {file} proved.jsonl --require-minimality"
    seconds = middle([timed(line, folder) for _ in range(runs)]).seconds
    graphs = _lines(folder / file)
    return graphs, graphs / seconds


def _piped(folder: Path, size: int) -> str:
    generator = f"nauty-geng -bcq {size}"
    alone = timed(f"{generator} | wc -l", folder)
    both = timed(f"{generator} | {CYCLECUT} solve - --stats --json", folder)
    graphs = json.loads(both.output)["by_status"]["optimal"]
    require(graphs, int(alone.output))
    return (
        f"`nauty-geng -bc {size} | cyclecut solve - --stats` counts {graphs:,} graphs in "
        f"{both.seconds:.0f} s, and its largest process has {_megabytes(both)}. The generator "
        f"alone takes {alone.seconds:.0f} s."
    )


def _other(folder: Path, collection: Collection, quick: bool) -> list[str]:
    first = " | sed -n 1,200p" if quick else ""
    made = timed(f"nauty-{collection.generator}{first} > other.g6", folder)
    graphs, options = _lines(folder / "other.g6"), "--directed" * collection.directed
    counted = timed(f"{CYCLECUT} solve other.g6 {options} --stats --json", folder)
    require(json.loads(counted.output)["by_status"]["optimal"], graphs)
    yardstick = timed("./yardstick < other.g6", folder) if collection.has_yardstick else None
    if yardstick:
        _check_sizes(counted, yardstick)
    with tempfile.TemporaryDirectory(dir=folder) as home:
        url = f"sqlite:///{home}/cyclecut.db"
        stored = timed(f"{CYCLECUT} run other.g6 {options}", folder, url)
        _database_bytes(url, graphs)
    timed(f"head -n {collection.verified} other.g6 > first.g6", folder)
    rates = [each and graphs / each.seconds for each in (made, yardstick, counted, stored)]
    rates.append(_one_by_one(folder / "other.g6", collection.directed))
    rates.append(_verify_rate(folder, "first.g6", options, 1)[1])
    return [collection.title, f"{graphs:,}", *(_rounded(rate) if rate else "" for rate in rates)]


def _one_by_one(path: Path, directed: bool) -> float:
    records = islice(read_paths([path], ReadOptions(directed=directed)), _SAMPLE_GRAPHS)
    solver, solved = Solver(Options()), 0
    solver.solve(parse(next(records)))  # This loads the kernels.
    started = time.perf_counter()
    for record in records:
        solver.solve(parse(record))
        solved += 1
        if time.perf_counter() - started >= _SAMPLE_SECONDS:
            break
    return solved / (time.perf_counter() - started)


def _check_sizes(statistics: Timing, yardstick: Timing) -> int:
    """Returns the number of graphs."""
    ours: Counter[str] = Counter()
    for row in json.loads(statistics.output)["fvs_sizes"]:
        ours[str(row["fvs_size"])] += row["count"]
    pairs = (pair.split(":") for pair in yardstick.output.split())
    require(ours, {size: int(count) for size, count in pairs})
    return ours.total()


def _database_bytes(url: str, graphs: int) -> int:
    """It checks first that each graph has a result with a certificate."""
    query = "SELECT pg_database_size(current_database())"
    with Database(url) as database:
        in_rows = count_rows(database, ResultRow, ResultRow.short_certificate.is_not(None))
        require(in_rows + count_rows(database, CertificateRow), graphs)
        if database.is_sqlite:
            query = "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size"
        with database.read() as connection:
            return int(connection.execute(text(query)).scalar_one())


def _lines(path: Path) -> int:
    with path.open("rb") as lines:
        return sum(1 for _ in lines)


def _megabytes(timing: Timing) -> str:
    return f"{timing.peak_bytes / 1e6:.0f} MB"


def _rounded(rate: float) -> str:
    """To two significant digits."""
    return f"{float(f'{rate:.2g}'):,.0f}"
