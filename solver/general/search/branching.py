"""One reduced part, on which annealing and the search take turns."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from cyclecut.solver.general.goal import Goal
from cyclecut.solver.general.heuristics.annealing import Annealer
from cyclecut.solver.general.heuristics.approximation import approximate
from cyclecut.solver.general.part import KEPT, Part, vertex_weights, whole
from cyclecut.solver.limits import Deadline

from .tree import SLICE, Search
from .weighing import Weighing

LONGEST_HEAD_START = 20 * SLICE


def branch_and_reduce(
    part: Part, weights: Sequence[int], goal: Goal, deadline: Deadline
) -> Iterator[int]:
    """Work towards the goal, yielding the steps taken. `weights` and the goal's set are by name."""
    own = vertex_weights(part, weights)
    start = approximate(len(own), part.ends, own, deadline)
    # In units of their common divisor, bounds round up further. Capping a weight above that of a
    # known set changes no better set, and keeps the light vertices visible in coarse weights.
    unit = math.gcd(*{weight for weight in own if weight <= start.weight})
    weighing = Weighing([min(weight, start.weight + unit) // unit for weight in own])
    deadline.enforce()
    local = Goal(start.weight // unit, start.vertices, -(-start.lower_bound // unit))
    renamed = whole((KEPT if name == KEPT else v for v, name in enumerate(part.names)), part.ends)
    turns = _take_turns(renamed, weighing, local, deadline)
    while True:
        if local.names is not None and local.weight * unit < goal.weight:
            goal.offer([part.names[v] for v in local.names], local.weight * unit)
        goal.raise_bound(local.lower_bound * unit)
        if local.is_met:
            return
        yield next(turns, 0)


def _take_turns(part: Part, weighing: Weighing, goal: Goal, deadline: Deadline) -> Iterator[int]:
    """Annealing goes first, and has most of the time for as long as it is finding better sets."""
    assert goal.names is not None
    weights = [-1 if name == KEPT else weighing.coarse[name] for name in part.names]
    annealer = Annealer(part, weights, goal.names)
    deadline.enforce()
    search = Search(part, weighing, deadline).run(goal)
    deadline.enforce()
    due = min(len(part.ends) ** 2, LONGEST_HEAD_START)
    burst = min(due, SLICE)
    annealed = last_success = 0
    while True:
        if annealed + burst > due:
            steps = next(search, 0)
            due += 3 * steps if 5 * last_success > 4 * annealed else steps // 4
            yield steps
            continue
        annealed += burst
        if annealer.run(burst):
            last_success = annealed
            names = annealer.best_set()
            goal.offer(names, weighing.total(names))
        yield burst
