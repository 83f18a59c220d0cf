"""Real networks that no exact solver closes: the gap between set and bound, and how it falls."""

from __future__ import annotations

import csv
import random
from array import array
from collections.abc import Iterator
from itertools import chain, pairwise
from pathlib import Path
from statistics import mean
from time import perf_counter
from typing import NamedTuple

from benchmarks.checking import checked
from benchmarks.directed import random_digraph
from benchmarks.instances import weighted
from benchmarks.tools.report import DOCS, table
from cyclecut.formats import ReadOptions, parse, read_paths
from cyclecut.solver.model.graph import Graph
from cyclecut.solver.model.options import Options
from cyclecut.solver.progress import Progress
from cyclecut.solver.solving import Solver

PLOT = "images/gap-against-time.png"
NAMED_IN_PLOT = 5  # Each panel names the networks with the widest gaps.


class Run(NamedTuple):
    bound: int
    weight: int
    is_proved: bool
    seconds: float
    checking_seconds: float
    curve: list[tuple[float, float]]  # This has the seconds and the gap of each report.

    @property
    def gap(self) -> float:
        return self.weight / self.bound - 1

    @property
    def cells(self) -> list[str]:
        return [
            f"{self.bound:,}" + "†" * (not self.is_proved),
            f"{self.weight:,}",
            f"{self.gap:.1%}",
        ]


class Network(NamedTuple):
    row: dict[str, str]
    short: Run
    long: Run

    @property
    def name(self) -> str:
        return Path(self.row["file"]).name.partition(".")[0]


def measure(data: Path | None, quick: bool) -> str:
    limits = (0.2, 1.2) if quick else (10, 60)
    return "\n\n".join(
        [
            "## Real networks",
            "One run for each limit on one core, from the edge array to the result and its "
            "certificate. The *gap* is the amount by which the set exceeds the lower bound. The "
            "checker proves each bound that is not marked †.",
            *(["The networks need `DATA`."] if data is None else _public(data, limits, quick)),
            *_generated(limits[0], 100 if quick else 1),
        ]
    )


def _run(graph: Graph, limit: float) -> Run:
    curve = []

    def note(progress: Progress) -> None:
        if progress.lower_bound:
            curve.append((progress.seconds, progress.weight / progress.lower_bound - 1))

    start = perf_counter()
    result = Solver(Options(time_limit=limit), progress=note).certify(graph)
    seconds = perf_counter() - start
    check = checked(graph, result)
    curve.append((seconds, result.fvs_weight / result.lower_bound - 1))
    is_proved = check.proved[-1] in ("minimality", "lower bound")
    return Run(result.lower_bound, result.fvs_weight, is_proved, seconds, check.seconds, curve)


def _public(data: Path, limits: tuple[float, float], quick: bool) -> Iterator[str]:
    groups: dict[str, list[Network]] = {"undirected": [], "directed": []}
    with (data / "expected-networks.tsv").open(encoding="utf-8", newline="") as listing:
        for row in csv.DictReader(listing, delimiter="\t"):
            is_directed = row["directed"] == "yes"
            (record,) = read_paths([data / row["file"]], ReadOptions(directed=is_directed))
            runs = [_run(parse(record), limit) for limit in limits]
            groups["directed" if is_directed else "undirected"].append(Network(row, *runs))
    columns = [f"{limit:g} s: {it}" for limit in limits for it in ("bound", "set", "gap")]
    for kind, networks in groups.items():
        short, long = ([run.gap for run in runs] for runs in list(zip(*networks, strict=True))[1:])
        yield (
            f"The {len(networks)} {kind} networks have a mean gap of {mean(short):.1%} at "
            f"{limits[0]:g} s and {mean(long):.1%} at {limits[1]:g} s. The widest gaps are "
            f"{max(short):.1%} and {max(long):.1%}. The slowest check takes "
            f"{max(it.long.checking_seconds for it in networks):.1f} s."
        )
        header = ["network", "vertices", "edges", *columns, "set in `expected-networks.tsv`"]
        yield table(header, map(_cells, networks))
    if not quick:
        _draw(groups)
    yield f"![The gap of each network against time]({PLOT})"
    yield "The plot shows the progress reports of the longer runs, and their results."


def _cells(network: Network) -> list[str]:
    vertices, edges, known = (
        f"{int(network.row[key]):,}" for key in ("vertices", "edges", "best_known_set")
    )
    return [network.name, vertices, edges, *network.short.cells, *network.long.cells, known]


def _generated(limit: float, shrinkage: int) -> Iterator[str]:
    order = random.Random(1).sample(range(500_000 // shrinkage), 500_000 // shrinkage)
    ends = array("i", chain(*((u, v, v, u) for u, v in pairwise(order))))
    path = weighted(Graph(len(order), ends, directed=True), "1 to 100")
    graphs = [
        ("random", random_digraph(n // shrinkage, 5 * n // shrinkage)) for n in (1000, 20_000)
    ]
    rows = []
    for name, graph in [*graphs, ("a path of 2-cycles, weights 1 to 100", path)]:
        run = _run(graph, limit)
        rows.append(
            [name, f"{graph.vertices:,}", f"{graph.edges:,}", *run.cells, f"{run.seconds:.1f} s"]
        )
    yield f"Generated digraphs, at {limit:g} s:"
    yield table(["digraph", "vertices", "arcs", "bound", "set", "gap", "time"], rows)


def _draw(groups: dict[str, list[Network]]) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(12, 5), layout="constrained")
    panels = figure.subplots(1, len(groups), sharex=True, sharey=True)
    for panel, (kind, networks) in zip(panels, groups.items(), strict=True):
        for rank, network in enumerate(sorted(networks, key=lambda it: -it.long.curve[0][1])):
            seconds, gaps = zip(*network.long.curve, strict=True)
            style = {"label": network.name} if rank < NAMED_IN_PLOT else {"color": "0.7", "lw": 0.8}
            panel.plot(seconds, [100 * gap for gap in gaps], **style)
        panel.set(title=kind, xscale="log", yscale="symlog", ylim=(0, None))
        panel.set_xticks([1, 2, 5, 10, 20, 60], ["1", "2", "5", "10", "20", "60"])
        panel.set_yticks([0, 1, 2, 5, 10, 20, 50, 100], [*map(str, (0, 1, 2, 5, 10, 20, 50, 100))])
        panel.grid(True, alpha=0.3)
        panel.legend()
    figure.supxlabel("seconds")
    figure.supylabel("gap, in per cent of the bound")
    figure.savefig(DOCS / PLOT, dpi=100, metadata={"Software": None})
