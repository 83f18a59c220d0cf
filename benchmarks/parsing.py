"""How fast files become graphs."""

from __future__ import annotations

import io
import json
import random
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import networkx as nx

from cyclecut.formats import fingerprint, parse, read_stream

from .tools.report import table

RUNS = 3


def measure(data: Path | None, quick: bool) -> str:
    edges = 50_000 if quick else 1_000_000
    graphs = edges // 10
    return "\n\n".join(
        [
            "## Reading files",
            f"One random graph of {edges:,} edges on {edges // 4:,} vertices, its edges shuffled, "
            "from bytes in memory to a graph, with its format detected. "
            f"CPU time of one core: the best of {RUNS} runs, and one run of NetworkX's reader.",
            _large_graph(edges),
            f"{graphs:,} random graphs of 12 vertices in one graph6 file, per graph:",
            _small_graphs(graphs),
        ]
    )


def _seconds(work: Callable[[], object], runs: int = RUNS) -> float:
    times = []
    for _ in range(runs):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def _read_one(content: bytes, edges: int) -> None:
    (graph,) = map(parse, read_stream(io.BytesIO(content), "graph"))
    assert graph.edges == edges


def _large_graph(edges: int) -> str:
    chance = random.Random(1)
    vertices = edges // 4
    chosen: set[tuple[int, ...]] = set()
    while len(chosen) < edges:
        chosen.add(tuple(sorted(chance.sample(range(1, vertices + 1), 2))))
    pairs = sorted(chosen)
    chance.shuffle(pairs)

    def lines(pattern: str, header: str = "") -> str:
        return header + "".join(pattern.format(*pair) for pair in pairs)

    def networkx_lines(content: bytes, skip: int = 0, delimiter: str | None = None) -> object:
        rows = content.decode().splitlines()[skip:]
        return nx.parse_edgelist(rows, delimiter=delimiter, data=False)

    cases = [
        ("edge list", lines("{} {}\n"), networkx_lines),
        (
            "CSV with names and a third column",
            lines("v{},v{},1.5\n", "source,target,weight\n"),
            partial(networkx_lines, skip=1, delimiter=","),
        ),
        ("DIMACS", lines("e {} {}\n", f"p edge {vertices} {edges}\n"), None),
        ("METIS", _metis(vertices, pairs), None),
        ("DOT", lines("{} -- {};\n", "graph {\n") + "}", None),
        ("JSON", json.dumps({"edges": pairs}), None),
    ]
    rows = []
    for name, text, peer in cases:
        content = text.encode()
        seconds = _seconds(partial(_read_one, content, edges))
        theirs = f"{_seconds(partial(peer, content), runs=1):.2f} s" if peer else ""
        rows.append([name, f"{seconds:.2f} s", theirs])
    return table(["format", "cyclecut", "NetworkX"], rows)


def _metis(vertices: int, pairs: list[tuple[int, ...]]) -> str:
    neighbours: list[list[str]] = [[] for _ in range(vertices)]
    for one, other in pairs:
        neighbours[one - 1].append(str(other))
        neighbours[other - 1].append(str(one))
    return f"{vertices} {len(pairs)}\n" + "".join(" ".join(row) + "\n" for row in neighbours)


def _small_graphs(count: int) -> str:
    chance = random.Random(2)
    lines = [
        b"K" + bytes(63 + (chance.getrandbits(6) & chance.getrandbits(6)) for _ in range(11))
        for _ in range(count)
    ]
    content = b"\n".join(lines)
    records = list(read_stream(io.BytesIO(content), "graphs"))
    graphs = list(map(parse, records))
    steps: list[tuple[str, Callable[[], object], int]] = [
        ("cut from the file", lambda: all(read_stream(io.BytesIO(content), "graphs")), count),
        ("parse", lambda: all(map(parse, records)), count),
        ("fingerprint", lambda: sum(map(fingerprint, graphs)), count),
        ("NetworkX's parse", lambda: sum(map(len, map(nx.from_graph6_bytes, lines[:2000]))), 2000),
    ]
    rows = [[name, f"{_seconds(work) / size * 1e6:.1f} µs"] for name, work, size in steps]
    return table(["step", "time"], rows)
