"""Raises the relaxation's bound by turns of iteration and separation, until that stops paying."""

from collections.abc import Iterator

from .incumbent import Incumbent
from .kernels import Kernels
from .scheduler import SLICE
from .weighing import Weighing

# A round at the root iterates for ITERATION_SHARE times the steps of the last separation, and at
# least FEWEST_ITERATIONS times. Its own separation then has SEPARATION_STEPS for each step of one
# iteration, and for each end of an edge.
ITERATION_SHARE = 0.7
FEWEST_ITERATIONS = 16
SEPARATION_STEPS = 8
LONGEST_SEPARATION = 10 * SLICE  # The time limit is not looked at meanwhile.
# After FEWEST_ROUNDS, the root has stalled once the later half of its rounds gain less than both a
# share of the gap and a share of a deleted vertex's mean weight.
FEWEST_ROUNDS = 16
SHARE_OF_GAP = 0.04
SHARE_OF_VERTEX = 0.3
# A smaller gap counts as this much. With none, a bound that only converges would never stall.
LEAST_GAP = 0.25


def tighten_root(kernels: Kernels, incumbent: Incumbent, weighing: Weighing) -> Iterator[int]:
    """On a large graph, branching adds next to nothing to this bound, so it has no step limit."""
    relaxation, separation_steps = kernels.relaxation, 0
    peaks: list[float] = []
    while relaxation.bound <= (most := weighing.most_below(incumbent.weight)):
        size = relaxation.size()
        iterations = max(FEWEST_ITERATIONS, int(ITERATION_SHARE * separation_steps) // size)
        at_once = max(1, min(iterations, SLICE // size))
        for _ in range(iterations // at_once):
            relaxation.iterate(at_once)
            yield at_once * size
        relaxation.evaluate()
        peaks.append(max(peaks[-1], relaxation.latest) if peaks else relaxation.latest)
        if relaxation.bound > most:
            return
        mean_weight = most / len(incumbent.vertices or [0])
        gap = max(most - relaxation.bound, LEAST_GAP)
        least_gain = min(SHARE_OF_GAP * gap, SHARE_OF_VERTEX * mean_weight)
        if len(peaks) >= FEWEST_ROUNDS and peaks[-1] - peaks[len(peaks) // 2] <= least_gain:
            return
        yield 3 * size
        relaxation.purge_rows()
        allowed = min(SEPARATION_STEPS * (size + len(relaxation.part.ends)), LONGEST_SEPARATION)
        found, separation_steps = kernels.separate_at_root(allowed)
        if found:
            relaxation.add_rows(found)
        yield separation_steps


def tighten_node(kernels: Kernels, most: int) -> Iterator[int]:
    """Goes on for as long as the bound looks like exceeding the weight `most`."""
    relaxation, effort = kernels.relaxation, kernels.at_node
    ends = len(relaxation.part.ends)
    iterations = max(1, min(effort.block, SLICE // ends))
    steps_left, rounds = effort.steps, 0
    peaks: list[float] = []
    while relaxation.bound <= most and steps_left > 0:
        relaxation.iterate(iterations)
        relaxation.evaluate()
        steps = (iterations + 2) * relaxation.size()
        steps_left -= steps
        yield steps
        peaks.append(max(peaks[-1], relaxation.latest) if peaks else relaxation.latest)
        if len(peaks) <= effort.patience:
            continue
        gain = peaks[-1] - peaks[-1 - effort.patience]
        if gain > effort.rate * (most - relaxation.bound):
            continue
        if rounds == effort.rounds:
            return
        rounds += 1
        found, steps = kernels.separate(min(effort.separation * ends, SLICE))
        yield steps
        if not found or not relaxation.add_rows(found):
            return
        del peaks[:-1]
