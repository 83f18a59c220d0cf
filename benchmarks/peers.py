"""The solver beside igraph and CP-SAT, at the largest size that either finishes."""

from __future__ import annotations

import sys
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import version
from itertools import count, product
from pathlib import Path
from typing import NamedTuple

from .graphs.families import DENSE_FAMILIES, FAMILIES
from .instances import WEIGHTINGS, Timing, member, time_solver, weighted
from .tools.isolation import isolated
from .tools.peer_solvers import PEERS, time_peer
from .tools.report import DOCS, table

PLOT = "images/time-against-size.png"
_OWN_RUNS = 9
_HALVINGS = 2

Curve = dict[int, Timing]  # by number of vertices
Case = tuple[str, str, str]  # family, weighting and solver


class Race(NamedTuple):
    curves: dict[str, Curve]  # by peer
    ours: Timing  # on the largest graph that a peer finished


def measure(data: Path | None, quick: bool) -> str:
    seconds = 1 if quick else 60
    cases = list(product(["band"] if quick else FAMILIES, WEIGHTINGS))
    with ThreadPoolExecutor(2) as pool:
        races = dict(zip(cases, pool.map(lambda case: _race(*case, seconds), cases), strict=True))
    rows = [[*case, *_row(race)] for case, race in races.items()]
    if not quick:
        curves = {(*case, peer): races[case].curves[peer] for case in cases for peer in PEERS}
        _draw(curves | {(*case, "cyclecut"): _own_curve(*case) for case in cases})
    header = ["family", "weights", *(f"{peer} reaches" for peer in PEERS), "faster peer", "time"]
    return "\n\n".join(
        [
            "## Beside igraph and CP-SAT",
            f"Each peer (igraph {version('igraph')}, OR-Tools {version('ortools')}) gets one core "
            f"and {seconds} s a graph, on sizes that grow by √2 until it fails; two climb at a "
            f"time. The faster peer then tries {_HALVINGS} more sizes, bisecting that last step. "
            "cyclecut takes the same core and the largest graph that the peer finished "
            f"(median of {_OWN_RUNS}, from the edge array to the answer and its proof). "
            "CP-SAT's model: for each two vertices of one side, keeping both allows at most one "
            "common neighbour; it uses its core-based search, which suits the model better than "
            "its default. The time to build a peer's model is not counted. The run fails if "
            "two optima differ at any size.",
            table([*header, "memory", "cyclecut", "memory", "optimum", "ratio"], rows),
            f"![Time against size on each family]({PLOT})",
        ]
    )


def _size(step: int) -> int:
    return (26, 36, 50, 70)[step] if step < 4 else (100, 140)[step % 2] << (step - 4) // 2


def _race(family: str, weighting: str, seconds: int) -> Race:
    curves: dict[str, Curve] = {peer: {} for peer in PEERS}

    def finishes(peer: str, size: int) -> bool:
        graph = weighted(member(family, size), weighting)
        timing = isolated(time_peer, peer, graph, seconds)
        if timing is None:
            return False
        if timing.optimum != time_solver(graph).optimum:
            raise RuntimeError(f"{peer} disagrees on {family} at {size}, weights {weighting}")
        curves[peer][size] = timing
        return True

    too_large = {
        peer: next(size for size in map(_size, count()) if not finishes(peer, size))
        for peer in PEERS
    }
    peer = _faster(curves)
    for _ in range(_HALVINGS):
        size = (max(curves[peer]) + too_large[peer]) // 4 * 2
        if not finishes(peer, size):
            too_large[peer] = size
    print(peer, family, weighting, "reached", max(curves[peer]), file=sys.stderr)
    largest = weighted(member(family, max(curves[peer])), weighting)
    return Race(curves, isolated(time_solver, largest, _OWN_RUNS, True))


def _faster(curves: dict[str, Curve]) -> str:
    size = max(size for curve in curves.values() for size in curve)
    return min((curve[size], peer) for peer, curve in curves.items() if size in curve)[1]


def _row(race: Race) -> list[object]:
    curves, ours = race
    peer = _faster(curves)
    theirs = curves[peer][max(curves[peer])]
    ratio = theirs.seconds / ours.seconds
    return [
        *(f"{max(curve, default=0):,}" for curve in curves.values()),
        *(peer, f"{theirs.seconds:.1f} s", f"{theirs.megabytes:.0f} MB"),
        *(f"{ours.seconds * 1000:.2f} ms", f"{ours.megabytes:.0f} MB"),
        *(f"{ours.optimum:,}", f"{ratio:,.0f}"),
    ]


def _own_curve(family: str, weighting: str) -> Curve:
    sizes = [_size(step) for step in range(0, 13 if family in DENSE_FAMILIES else 27, 2)]
    return {
        size: time_solver(weighted(member(family, size), weighting), 3 if size < 10_000 else 1)
        for size in sizes
    }


def _draw(curves: dict[Case, Curve]) -> None:
    from matplotlib.figure import Figure

    colours = {"cyclecut": "#0072b2", "igraph": "#d55e00", "CP-SAT": "#009e73"}
    figure = Figure(figsize=(12, 6.5), layout="constrained")
    panels = dict(zip(FAMILIES, figure.subplots(2, 4, sharex=True, sharey=True).flat, strict=True))
    for (family, weighting, solver), curve in sorted(curves.items()):
        panel = panels[family]
        panel.loglog(
            list(curve),
            [timing.seconds for timing in curve.values()],
            ".-" if weighting == "unit" else ".--",
            color=colours[solver],
            label=f"{solver}, weights: {weighting}",
        )
        panel.set_title(family)
        panel.grid(True, alpha=0.3)
    figure.supxlabel("vertices")
    figure.supylabel("seconds")
    figure.legend(*panel.get_legend_handles_labels(), loc="outside upper center", ncols=3)
    figure.savefig(DOCS / PLOT, dpi=100, metadata={"Software": None})
