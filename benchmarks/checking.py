"""How long the checker takes, beside the solver."""

from __future__ import annotations

import random
from collections.abc import Iterator
from pathlib import Path
from time import perf_counter
from typing import NamedTuple

import networkx as nx

from cyclecut.functions.verification import verify_graph
from cyclecut.solver.model.graph import Graph
from cyclecut.solver.model.options import Options
from cyclecut.solver.model.result import Result
from cyclecut.solver.solving import Solver

from .instances import flat, member, weighted
from .tools.report import table


class Check(NamedTuple):
    seconds: float
    proof_bytes: int
    proved: tuple[str, ...]


def checked(graph: Graph, result: Result) -> Check:
    start = perf_counter()
    found = verify_graph(graph, result, arcs=result.arcs)
    seconds = perf_counter() - start
    if not found:
        raise RuntimeError(f"the solver's result is {found}")
    text = result.certificate.get("proof") or result.certificate.get("bounds", "")
    return Check(seconds, len(text) * 3 // 4, found.proved)


def measure(data: Path | None, quick: bool) -> str:
    return "\n\n".join(
        [
            "## Checking",
            "One run each on one core. Solving counts from the edge array to the result with its "
            "whole certificate, and checking from those two to the checker's answer. The public "
            "instances are under [General graphs](#general-graphs).",
            table(
                ["graph", "edges", "weights", "proved", "proof", "solving", "checking"],
                [_row(*case) for case in _cases(20 if quick else 1)],
            ),
        ]
    )


def _cases(shrink: int) -> Iterator[tuple[str, Graph, str]]:
    for weighting in ("unit", "1 to 100"):
        yield "staircase", member("staircase", 1500 // shrink), weighting
        yield "convex-dense", member("convex-dense", 1500 // shrink), weighting
    yield "convex-dense", member("convex-dense", 4000 // shrink), "degree"
    for shape in ("convex-hubs", "book", "power-paths"):
        yield shape, member(shape, 200_000 // shrink), "degree"
    yield "band", member("band", 250_000 // shrink), "unit"
    yield "tree-paths", member("tree-paths", 250_000 // shrink), "1 to 100"
    yield "a wheel", flat(nx.wheel_graph(500_000 // shrink).edges), "unit"
    yield "a tree of triangles", flat(_triangles(300_000 // shrink)), "1 to 100"
    yield "random", flat(nx.gnm_random_graph(300_000 // shrink, 10**6 // shrink, 1).edges), "unit"


def _row(name: str, graph: Graph, weighting: str) -> list[object]:
    graph = weighted(graph, weighting)
    start = perf_counter()
    result = Solver(Options()).certify(graph)
    solving = perf_counter() - start
    check = checked(graph, result)
    return [
        *(name, f"{graph.edges:,}", weighting, check.proved[-1]),
        *(f"{check.proof_bytes / 1000:,.0f} kB", f"{solving:.2f} s", f"{check.seconds:.2f} s"),
    ]


def _triangles(count: int) -> Iterator[tuple[int, int]]:
    rng = random.Random(1)
    for new in range(1, 2 * count, 2):
        old = rng.randrange(new)
        yield from ((old, new), (new, new + 1), (new + 1, old))
