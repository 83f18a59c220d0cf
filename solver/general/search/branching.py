"""One reduced part, on which annealing and the search take turns."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from cyclecut.solver.general.goal import Goal
from cyclecut.solver.general.heuristics.annealing import Annealer
from cyclecut.solver.general.heuristics.approximation import approximate
from cyclecut.solver.general.part import KEPT, Part, vertex_weights, whole
from cyclecut.solver.general.steps import UNITS, encoded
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
    part: Part, weights: Sequence[int], goal: Goal, deadline: Deadline, room: int
) -> Iterator[int]:
    """Work until the goal's set is proved minimum, yielding the steps taken.

    `weights` and that set are by name. A proof of more than `room` bytes is not kept.
    """
    own = vertex_weights(part, weights)
    start = approximate(len(own), part.ends, own, deadline)
    goal.offer([part.names[v] for v in start.vertices], start.weight)
    goal.raise_bound(start.lower_bound, start.proof)
    # Weights are divided by their common divisor, so that rounding a bound up gains a whole unit.
    # A vertex that outweighs the known set is in no better set, so its weight can be capped.
    # Without the cap, rounding to coarse weights could turn all the light vertices into zeros.
    unit = math.gcd(*{weight for weight in own if weight <= start.weight})
    cap = start.weight + unit
    weighing = Weighing([min(weight, cap) // unit for weight in own])
    in_units = encoded(UNITS, unit, cap)
    deadline.enforce()
    if goal.proved >= goal.weight:
        return
    place_of = {name: place for place, name in enumerate(part.names)}
    best = (
        start.vertices if goal.weight == start.weight else [place_of[n] for n in goal.names or ()]
    )
    local = Goal(goal.weight // unit, best, goal.proved // unit, goal.proved // unit)
    renamed = whole((KEPT if name == KEPT else v for v, name in enumerate(part.names)), part.ends)
    search = Search(renamed, weighing, deadline, room).run(local)
    turns = search if goal.is_met else _take_turns(renamed, weighing, local, search, deadline)
    while not local.is_met:
        steps = next(turns, 0)
        if local.names is not None and local.weight * unit < goal.weight:
            goal.offer([part.names[v] for v in local.names], local.weight * unit)
        goal.raise_bound(local.proved * unit, [in_units, local.proof])
        goal.raise_bound(local.lower_bound * unit, None)
        yield steps


def _take_turns(
    part: Part, weighing: Weighing, goal: Goal, search: Iterator[int], deadline: Deadline
) -> Iterator[int]:
    """Annealing goes first, and has most of the time for as long as it is finding better sets."""
    assert goal.names is not None
    weights = [-1 if name == KEPT else weighing.coarse[name] for name in part.names]
    annealer = Annealer(part, weights, goal.names)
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
