"""Feedback arc sets beside igraph's exact method: public instances, and random graphs."""

from __future__ import annotations

import csv
import random
from array import array
from collections.abc import Iterator
from importlib.metadata import version
from itertools import chain, combinations
from pathlib import Path
from time import perf_counter
from typing import NamedTuple
from unittest.mock import patch

from benchmarks.checking import Check, checked
from benchmarks.instances import Timing
from benchmarks.tools.isolation import isolated
from benchmarks.tools.peer_solvers import time_peer
from benchmarks.tools.report import table
from cyclecut.formats import ReadOptions, parse, read_paths
from cyclecut.solver.arcs import plan
from cyclecut.solver.model.graph import Graph
from cyclecut.solver.model.options import Options
from cyclecut.solver.model.result import Result
from cyclecut.solver.solving import Solver


class Run(NamedTuple):
    result: Result
    seconds: float
    check: Check

    @property
    def is_certified(self) -> bool:
        return "minimality" in self.check.proved


def measure(data: Path | None, quick: bool) -> str:
    limit = 1 if quick else 10
    return "\n\n".join(
        [
            "## Arc sets",
            f"One run each on one core, with {limit} s, from the arc array to the result and its "
            f"certificate. The peer is the exact method of igraph {version('igraph')}, an integer "
            "program. Building its graph is not counted, and neither is loading HiGHS.",
            *(["The public instances need `DATA`."] if data is None else _public(data, limit)),
            *_random(limit, quick),
        ]
    )


def _timed(graph: Graph, limit: int) -> Run:
    import cyclecut.solver.arcs.branch_and_cut  # noqa: F401

    solver = Solver(Options(time_limit=limit, arcs=True))
    start = perf_counter()
    result = solver.certify(graph)
    return Run(result, perf_counter() - start, checked(graph, result))


def _public(data: Path, limit: int) -> Iterator[str]:
    with (data / "expected-arcs.tsv").open(encoding="utf-8", newline="") as listing:
        listed = list(csv.DictReader(listing, delimiter="\t"))
    rows, open_rows = [], []
    for collection in sorted({row["file"].partition("/")[0] for row in listed}):
        runs, without_lp, peers, contradictions = [], [], [], 0
        for row in (row for row in listed if row["file"].startswith(f"{collection}/")):
            (record,) = read_paths([data / row["file"]], ReadOptions(arcs=True))
            graph = parse(record)
            runs.append(run := _timed(graph, limit))
            with patch.object(plan, "MOST_ARCS_FOR_LP", 0):
                without_lp.append(_timed(graph, limit))
            peers.append(peer := isolated(time_peer, "igraph arcs", graph, limit))
            bound, weight = run.result.lower_bound, run.result.fas_weight
            optima = [int(row["minimum_weight"]), *([peer.optimum] if peer else [])]
            contradictions += not all(bound <= optimum <= weight for optimum in optima)
            if not run.is_certified:
                open_rows.append([f"`{Path(row['file']).name}`", bound, weight, optima[0]])
        certified = [run for run in runs if run.is_certified]
        rows.append(
            [
                *(f"`{collection}`", len(runs), len(certified), contradictions),
                f"{max(run.seconds for run in certified):.2f} s",
                f"{max(run.check.seconds for run in runs):.2f} s",
                sum(run.is_certified for run in without_lp),
                sum(peer is not None for peer in peers),
            ]
        )
    yield (
        "A result is certified if the checker proves it minimum. It contradicts if "
        "`expected-arcs.tsv` or igraph has a value outside its bounds."
    )
    header = ["collection", "graphs", "certified", "contradictions", "slowest certified"]
    yield table([*header, "slowest check", "certified without HiGHS", "igraph solves"], rows)
    if open_rows:
        yield table(["not certified", "bound", "set", "published optimum"], open_rows)


def _random(limit: int, quick: bool) -> Iterator[str]:
    rng = random.Random(1)
    graphs = {f"tournament of {n}": _tournament(n, rng) for n in (20, 25, 30)}
    sizes = (100, 500, 1), (100, 600, 100), (1000, 5000, 1), (200_000, 1_000_000, 1)
    for vertices, arcs, heaviest in sizes[: 2 if quick else None]:
        weights = f", weights up to {heaviest}" * (heaviest > 1)
        graphs[f"{vertices:,} vertices{weights}"] = _sparse(vertices, arcs, heaviest, rng)
    rows = []
    for name, graph in graphs.items():
        run = _timed(graph, limit)
        peer: Timing | None = isolated(time_peer, "igraph arcs", graph, limit)
        if peer and not run.result.lower_bound <= peer.optimum <= run.result.fas_weight:
            raise RuntimeError(f"igraph disagrees on the {name}")
        figures = graph.edges, run.result.lower_bound, run.result.fas_weight
        times = f"{run.seconds:.2f} s", f"{peer.seconds:.2f} s" if peer else "no answer"
        rows.append([name, *(f"{figure:,}" for figure in figures), *times])
    yield "Random graphs, which have no structure to help either solver. Every bound is proved."
    yield table(["graph", "arcs", "bound", "set", "cyclecut", "igraph"], rows)


def _tournament(vertices: int, rng: random.Random) -> Graph:
    arcs = (pair[:: rng.choice((1, -1))] for pair in combinations(range(vertices), 2))
    return Graph(vertices, array("i", chain.from_iterable(arcs)), directed=True)


def _sparse(vertices: int, count: int, heaviest: int, rng: random.Random) -> Graph:
    arcs: dict[tuple[int, ...], int] = {}
    while len(arcs) < count:
        arcs[tuple(rng.sample(range(vertices), 2))] = rng.randint(1, heaviest)
    ends, weights = array("i", chain.from_iterable(arcs)), list(arcs.values())
    return Graph(vertices, ends, directed=True, edge_weights=weights if heaviest > 1 else None)
