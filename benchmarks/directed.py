"""The directed solver beside igraph: public instances, all small digraphs, and a million arcs."""

from __future__ import annotations

import json
import random
import subprocess
import sys
from array import array
from collections.abc import Iterator
from importlib.metadata import version
from io import BytesIO
from itertools import chain
from pathlib import Path
from resource import RUSAGE_CHILDREN, getrusage
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import Any

import igraph

from cyclecut.formats import ReadOptions, parse, read_paths, read_stream
from cyclecut.solver.model.graph import Graph
from cyclecut.solver.model.options import Options
from cyclecut.solver.solving import Solver

from .general import Run, timed
from .instances import Timing, public_graphs
from .tools.isolation import isolated
from .tools.peer_solvers import time_peer
from .tools.report import table

DIRECTED = ReadOptions(directed=True)
COLLECTIONS = ("regulatory", "pace-2022")
PUT_BACK = 20  # This number of a large set's vertices are tested for being needed.


def measure(data: Path | None, quick: bool) -> str:
    limit = 1 if quick else 10
    return "\n\n".join(
        [
            "## Directed graphs",
            f"One run each on one core, beside igraph {version('igraph')}, whose exact method is "
            "an integer program. Building its graph is not counted.",
            *(["The public instances need `DATA`."] if data is None else _public(data, limit)),
            *_all_digraphs(4 if quick else 5),
            *_large(20_000 if quick else 1_000_000, limit),
        ]
    )


def _public(data: Path, limit: int) -> Iterator[str]:
    rows, gaps = [], []
    for collection in COLLECTIONS:
        runs, peers = [], []
        for row in public_graphs(data, [collection]):
            (record,) = read_paths([data / row["file"]], DIRECTED)
            graph = parse(record)
            runs.append(
                timed(graph, limit, int(row["minimum_fvs"]) if row["minimum_fvs"] else None)
            )
            peers.append(isolated(time_peer, "igraph", graph, limit))
        rows.append(_collection(collection, runs, peers))
        gaps += [r.result.fvs_weight / r.result.lower_bound - 1 for r in runs if not r.is_optimal]
    yield (
        f"Public instances at {limit} s each, from the arc array to the result and its "
        "certificate. A result contradicts if `expected.tsv` or igraph has a value outside its "
        "bounds."
    )
    header = [
        "collection",
        "graphs",
        "optimal",
        "in 1 s",
        "proved by the checker",
        "contradictions",
    ]
    header += ["slowest optimal", "longest proof", "slowest check", "longest run"]
    header += ["igraph: optimal"]
    yield table(header, rows)
    if gaps:
        yield (
            f"In the {len(gaps)} bounded results, the set exceeds the lower bound by "
            f"{sorted(gaps)[len(gaps) // 2]:.1%} at the median and {max(gaps):.1%} at most."
        )


def _collection(name: str, runs: list[Run], peers: list[Timing | None]) -> list[object]:
    optimal = [run for run in runs if run.is_optimal]
    checked = sum("minimality" in run.check.proved for run in runs)
    contradictions = sum(
        run.contradicts or (peer is not None and run._replace(expected=peer.optimum).contradicts)
        for run, peer in zip(runs, peers, strict=True)
    )
    slowest = max(run.seconds for run in optimal)
    return [
        *(name, len(runs), len(optimal), sum(run.seconds <= 1 for run in optimal)),
        *(checked, contradictions, f"{slowest:.3f} s"),
        f"{max(run.check.proof_bytes for run in runs) / 1000:,.0f} kB",
        f"{max(run.check.seconds for run in runs):.3f} s",
        f"{max(run.seconds for run in runs):.2f} s",
        sum(peer is not None for peer in peers),
    ]


def _all_digraphs(vertices: int) -> Iterator[str]:
    command = f"nauty-geng -q {vertices} | nauty-directg -q"
    listing = subprocess.run(command, shell=True, capture_output=True, check=True).stdout
    graphs = [parse(record) for record in read_stream(BytesIO(listing), "all.d6", DIRECTED)]
    peers = [_as_igraph(graph) for graph in graphs]
    solver = Solver(Options())
    solver.solve(graphs[0])  # This loads the kernels.
    start = perf_counter()
    sizes = [solver.solve(graph)[0].fvs_size for graph in graphs]
    middle = perf_counter()
    peer_sizes = [len(peer.feedback_vertex_set()) for peer in peers]
    rates = [len(graphs) / seconds for seconds in (middle - start, perf_counter() - middle)]
    different = sum(ours != theirs for ours, theirs in zip(sizes, peer_sizes, strict=True))
    yield f"All {len(graphs):,} digraphs of {vertices} vertices, from `nauty-directg`."
    yield table(
        ["cyclecut", "igraph", "values that differ"],
        [[*(f"{rate:,.0f} graphs/s" for rate in rates), different]],
    )


def _large(arcs: int, limit: int) -> Iterator[str]:
    yield (
        f"Random digraphs with {arcs:,} arcs. Time and memory are those of the whole command "
        "`cyclecut solve --directed --json`, with its start and the reading of an edge list. "
        f"igraph confirms that the set leaves no cycle, and that {PUT_BACK} of its vertices, drawn "
        "at random, are needed."
    )
    rows = []
    for degree in (2, 3, 5, 10):
        graph = random_digraph(arcs // degree, arcs)
        peer = isolated(time_peer, "igraph", graph, limit)
        for own_limit in (limit / 5, limit):
            result, seconds, megabytes = isolated(_command, graph, own_limit)
            if not _seems_minimal(graph, [*map(int, result["fvs"])]):
                raise RuntimeError("the set leaves a cycle, or has a vertex that it does not need")
            rows.append(
                [
                    *(f"{graph.vertices:,}", f"{own_limit:g} s", f"{seconds:.1f} s"),
                    *(
                        f"{megabytes:.0f} MB",
                        f"{result['fvs_size']:,}",
                        f"{result['lower_bound']:,}",
                    ),
                    f"{peer.optimum:,}" if peer else f"no answer in {limit} s",
                ]
            )
    header = ["vertices", "limit", "time", "peak memory", "set", "lower bound", "igraph"]
    yield table(header, rows)


def random_digraph(vertices: int, count: int) -> Graph:
    rng, arcs = random.Random(1), dict[tuple[int, ...], None]()
    while len(arcs) < count:
        arcs[tuple(rng.sample(range(vertices), 2))] = None
    return Graph(vertices, array("i", chain(*arcs)), directed=True)


def _command(graph: Graph, limit: float) -> tuple[dict[str, Any], float, float]:
    """The result, the seconds and the megabytes. This process must have had no other child."""
    with TemporaryDirectory() as folder:
        path = Path(folder, "arcs.txt")
        with path.open("w") as file:
            file.writelines(f"{tail} {head}\n" for tail, head in _arcs(graph))
        command = [sys.executable, "-m", "cyclecut.cli", "solve", path, "--directed", "--json"]
        start = perf_counter()
        printed = subprocess.check_output([*command, "--time-limit", str(limit)])
        seconds = perf_counter() - start
    return json.loads(printed), seconds, getrusage(RUSAGE_CHILDREN).ru_maxrss * 1024 / 1e6


def _seems_minimal(graph: Graph, chosen: list[int]) -> bool:
    whole, kept = _as_igraph(graph), sorted(set(range(graph.vertices)) - set(chosen))
    tested = random.Random(1).sample(chosen, PUT_BACK)
    return whole.subgraph(kept).is_dag() and not any(
        whole.subgraph([*kept, vertex]).is_dag() for vertex in tested
    )


def _as_igraph(graph: Graph) -> igraph.Graph:
    return igraph.Graph(graph.vertices, list(_arcs(graph)), directed=True)


def _arcs(graph: Graph) -> Iterator[tuple[int, int]]:
    return zip(graph.ends[::2], graph.ends[1::2], strict=True)
