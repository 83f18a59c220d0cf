"""igraph and CP-SAT on one core. An alarm ends the process when its time is up."""

from __future__ import annotations

import signal
from collections import defaultdict
from collections.abc import Callable
from itertools import combinations
from time import perf_counter

from benchmarks.instances import Timing
from cyclecut.solver.model.graph import Graph

from .isolation import peak_megabytes

_SECONDS_TO_BUILD = 120

Solve = Callable[[], int]


def time_peer(peer: str, graph: Graph, seconds: int) -> Timing:
    """Building the model is not counted, as its speed is that of our Python and not the peer's."""
    signal.alarm(_SECONDS_TO_BUILD)
    edges = list(zip(graph.ends[::2], graph.ends[1::2], strict=True))
    solve = _SOLVERS[peer](graph, edges)
    signal.alarm(seconds)
    start = perf_counter()
    optimum = solve()
    elapsed = perf_counter() - start
    signal.alarm(0)
    return Timing(elapsed, peak_megabytes(), optimum)


def _igraph(graph: Graph, edges: list[tuple[int, int]]) -> Solve:
    import igraph

    model = igraph.Graph(graph.vertices, edges, directed=graph.directed)
    weights = graph.weights or [1] * graph.vertices
    return lambda: sum(weights[v] for v in model.feedback_vertex_set(graph.weights))


def _igraph_arcs(graph: Graph, edges: list[tuple[int, int]]) -> Solve:
    import igraph

    model = igraph.Graph(graph.vertices, edges, directed=True)
    weights = graph.edge_weights or [1] * graph.edges
    return lambda: sum(weights[arc] for arc in model.feedback_arc_set(weights, method="ip"))


def _cp_sat(graph: Graph, edges: list[tuple[int, int]]) -> Solve:
    """For each two vertices of one side, keeping both allows at most one common neighbour."""
    from ortools.sat.python import cp_model

    rows_of = defaultdict(list)
    for row, column in edges:  # the families list each edge in this order
        rows_of[column].append(row)
    shared = defaultdict(list)
    for column, rows in rows_of.items():
        for pair in combinations(sorted(rows), 2):
            shared[pair].append(column)
    model = cp_model.CpModel()
    kept = [model.new_bool_var("") for _ in range(graph.vertices)]
    for pair, columns in shared.items():
        if len(columns) > 1:
            at_most_one = model.add(cp_model.LinearExpr.sum([kept[c] for c in columns]) <= 1)
            at_most_one.only_enforce_if([kept[row] for row in pair])
    weights = graph.weights or [1] * graph.vertices
    model.maximize(cp_model.LinearExpr.weighted_sum(kept, weights))

    def solve() -> int:
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = 1
        # On one core this beats its default search on most families, often by far.
        solver.parameters.optimize_with_core = True
        solver.parameters.linearization_level = 0
        if solver.solve(model) != cp_model.OPTIMAL:
            raise RuntimeError("CP-SAT stopped without an optimum")
        return sum(weights) - round(solver.objective_value)

    return solve


PEERS = {"igraph": _igraph, "CP-SAT": _cp_sat}
_SOLVERS = PEERS | {"igraph arcs": _igraph_arcs}
