"""How long the checker takes, beside the solver."""

from __future__ import annotations

import random
from array import array
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from time import perf_counter
from typing import NamedTuple

import networkx as nx

from cyclecut.solver.graph import Graph
from cyclecut.solver.options import Options
from cyclecut.solver.result import Result
from cyclecut.solver.solving import Solver
from cyclecut.solver.verification import verify_graph

from .instances import flat, member, shuffled, weighted
from .tools.report import table, verdict

RATIO = 3
ALWAYS_ENOUGH_SECONDS = 1


class Check(NamedTuple):
    seconds: float
    proof_bytes: int
    proved: tuple[str, ...]

    def is_fast_beside(self, solving_seconds: float) -> bool:
        return self.seconds <= max(RATIO * solving_seconds, ALWAYS_ENOUGH_SECONDS)


def checked(graph: Graph, result: Result) -> Check:
    start = perf_counter()
    found = verify_graph(graph, result)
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
            "whole certificate, and checking from those two to the verdict. Target: at most "
            f"{RATIO} times as long as solving, or {ALWAYS_ENOUGH_SECONDS} s. The public instances "
            "are under [General graphs](#general-graphs). A turned graph has its sides exchanged.",
            table(
                ["graph", "edges", "weights", "proved", "proof", "solving", "checking", "verdict"],
                [_row(*case) for case in _cases(20 if quick else 1)],
            ),
        ]
    )


def _cases(shrink: int) -> Iterator[tuple[str, Graph, str]]:
    for weighting in ("unit", "1 to 100"):
        yield "a wide staircase", _staircase(1000 // shrink), weighting
        yield "convex-dense", member("convex-dense", 1500 // shrink), weighting
    yield "the staircase, turned", _turned(_staircase(1000 // shrink)), "1 to 100"
    for size in (2000 // shrink, 20_000 // shrink):
        for weighting in ("unit", "degree"):
            yield "intervals and three hubs", _intervals_and_hubs(size), weighting
        yield "the same, turned", _turned(_intervals_and_hubs(size)), "unit"
    yield "band", member("band", 250_000 // shrink), "unit"
    yield "tree-paths", member("tree-paths", 250_000 // shrink), "1 to 100"
    yield "a wheel", flat(nx.wheel_graph(500_000 // shrink).edges), "unit"
    yield "a tree of triangles", flat(_triangles(300_000 // shrink)), "1 to 100"
    yield "random", flat(nx.gnm_random_graph(300_000 // shrink, 10**6 // shrink, 1).edges), "unit"


def _row(name: str, graph: Graph, weighting: str) -> list[object]:
    if weighting == "degree":
        degrees = Counter(graph.ends)
        graph = replace(graph, weights=[degrees[vertex] for vertex in range(graph.vertices)])
    else:
        graph = weighted(graph, weighting)
    start = perf_counter()
    result = Solver(Options()).certify(graph)
    solving = perf_counter() - start
    check = checked(graph, result)
    return [
        *(name, f"{graph.edges:,}", weighting, check.proved[-1]),
        *(f"{check.proof_bytes / 1000:,.0f} kB", f"{solving:.2f} s", f"{check.seconds:.2f} s"),
        verdict(check.is_fast_beside(solving)),
    ]


def _staircase(vertices: int) -> Graph:
    """A dense bipartite permutation graph: both ends of the rows move by random steps."""
    rng, half = random.Random(1), vertices // 2
    starts = sorted(rng.randrange(half) for _ in range(half))
    ends = sorted(min(half, start + rng.randint(2, vertices // 4)) for start in starts)
    return _from_rows(map(range, starts, ends), half)


def _intervals_and_hubs(vertices: int) -> Graph:
    rng, half = random.Random(1), vertices // 2
    lengths = [rng.randint(2, 4) for _ in range(half)]
    short = [range(start := rng.randint(0, half - length), start + length) for length in lengths]
    return _from_rows([*short, *[range(half)] * 3], half)


def _turned(graph: Graph) -> Graph:
    """Vertex 0 changes sides, and so do rows and columns. That can change the time tenfold."""
    other = graph.ends[graph.ends.index(0) ^ 1]
    swap = {0: other, other: 0}
    return replace(graph, ends=array("i", [swap.get(end, end) for end in graph.ends]))


def _from_rows(rows: Iterable[range], columns: int) -> Graph:
    return shuffled([(columns + index, column) for index, row in enumerate(rows) for column in row])


def _triangles(count: int) -> Iterator[tuple[int, int]]:
    rng = random.Random(1)
    for new in range(1, 2 * count, 2):
        old = rng.randrange(new)
        yield from ((old, new), (new, new + 1), (new + 1, old))
