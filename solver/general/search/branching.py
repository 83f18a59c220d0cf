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

# Annealing starts alone, for the square of the part's size in steps, but never more than this.
LONGEST_HEAD_START = 20 * SLICE
# After that, it earns steps for each step of the search: many while it improves, and few otherwise.
SHARE_WHILE_IMPROVING = 3
SHARE_WHEN_STALE = 0.25
# It counts as improving while its last better set came later than this share of its steps.
RECENT = 0.8


def branch_and_reduce(
    part: Part, weights: Sequence[int], goal: Goal, deadline: Deadline
) -> Iterator[int]:
    """Work towards the goal, yielding the steps taken. `weights` and the goal's set are by name."""
    own = vertex_weights(part, weights)
    start = approximate(len(own), part.ends, own, deadline)
    # Weights are divided by their common divisor, so that rounding a bound up gains a whole unit.
    # A vertex that outweighs the known set is in no better set, so its weight can be capped.
    # Without the cap, rounding to coarse weights could turn all the light vertices into zeros.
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
    earned = min(len(part.ends) ** 2, LONGEST_HEAD_START)
    burst = min(earned, SLICE)
    annealed = last_success = 0
    while True:
        if annealed + burst > earned:
            steps = next(search, 0)
            is_improving = last_success > RECENT * annealed
            earned += int(steps * (SHARE_WHILE_IMPROVING if is_improving else SHARE_WHEN_STALE))
            yield steps
            continue
        annealed += burst
        if annealer.run(burst):
            last_success = annealed
            names = annealer.best_set()
            goal.offer(names, weighing.total(names))
        yield burst
