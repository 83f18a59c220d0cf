"""A quick minimal set, and a lower bound from a packing of cycles and cliques."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Sequence

from cyclecut.solver.engine.part import total_weight
from cyclecut.solver.engine.proof import by_dual_values
from cyclecut.solver.engine.weighing import Weighing
from cyclecut.solver.limits import Limits
from cyclecut.solver.model.result import Solution

from .arc_arrays import Greedy, Neighbours
from .minimal import drop_needless
from .separation import Separator

METHOD = "greedy"
# The search for cycles has PACKING_STEPS steps, and STEPS_PER_ARC more for each arc.
PACKING_STEPS = 1_000_000
STEPS_PER_ARC = 40
LATE_STEPS_PER_ARC = 4  # It has only these once the time limit has passed.


def greedy_set(graph: Neighbours, weights: Sequence[int], limits: Limits) -> list[int]:
    return drop_needless(graph, Greedy(graph, weights).run(), limits)


def approximate(
    ends: array[int],
    weights: Sequence[int],
    limits: Limits,
    greedy: Callable[[Neighbours, Sequence[int], Limits], list[int]] = greedy_set,
) -> Solution:
    """It runs to its end past the time limit, unless `limits` is a deadline.

    `greedy` finds the set, and is given coarse weights.
    """
    weighing, separator = Weighing(weights), Separator(len(weights))
    separator.load(len(weights), ends)
    limits.check()
    graph, arcs = separator.graph, len(ends) // 2
    chosen = greedy(graph, weighing.coarse, limits)
    most, late = PACKING_STEPS + STEPS_PER_ARC * arcs, PACKING_STEPS + LATE_STEPS_PER_ARC * arcs
    rows = separator.pack(weighing.coarse, most, late, limits)
    bound = sum([needed * dual for _, needed, dual in rows]) << weighing.shift
    proof = by_dual_values(1 << weighing.shift, 1, rows)
    return Solution(chosen, total_weight(chosen, weights), bound, METHOD, proof)
