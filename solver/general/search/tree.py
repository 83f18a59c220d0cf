"""Branch and reduce on one part: delete a vertex or keep it, reduce, split, bound.

The methods are generators that yield the steps they have taken, so that the caller can share out
the time and watch the deadline. All the work on graphs is in the kernels.
"""

from __future__ import annotations

import math
from collections.abc import Generator, Iterator, Sequence
from typing import NamedTuple

from cyclecut.solver.general.goal import Goal
from cyclecut.solver.general.part import Part, free_names
from cyclecut.solver.general.reduce.reduction import Reducer
from cyclecut.solver.general.reduce.small_parts import SMALL_PART, SmallParts
from cyclecut.solver.limits import Deadline

from .relaxation import Relaxation, Snapshot
from .separation import Separator
from .weighing import Weighing

# Work is counted in steps of a few nanoseconds, and not by the clock, so that every run is alike.
SLICE = 1_000_000  # A kernel takes about this many steps before it returns.
STEPS_PER_NODE = 4000  # This is the cost of a node's calls into the kernels, whatever its size.
REDUCING_STEPS_PER_END = 8
STEPS_PER_SMALL_PART = 4000
BLOCK = 12  # The relaxation iterates this often between two looks at its bound.
# With this share of a part's vertices newly kept, reduce again before branching.
MANY_KEPT = 0.1

BYTES_PER_END = 40  # An open node holds a part and a snapshot of about this size.
# Solved parts are remembered until they fill this share of the memory, and then all are forgotten.
KNOWN_PARTS_SHARE = 1 / 8
BYTES_PER_KNOWN_PART = 300  # This leaves out its arrays.


class Effort(NamedTuple):
    """How long the relaxation works on one bound.

    It has stalled once `patience` blocks close less than `rate` of the gap to the budget. It then
    looks for violated cliques and cycles, at most `rounds` times, each time for `separation` steps
    for each end of an edge. It ends after `steps` in any case.
    """

    patience: int
    rate: float
    rounds: int
    separation: int
    steps: int


AT_ROOT = Effort(patience=8, rate=0.01, rounds=50, separation=200, steps=100 * SLICE)
AT_NODE = Effort(patience=2, rate=0.4, rounds=1, separation=10, steps=3 * SLICE)


class Trail(NamedTuple):
    """The names deleted on the way to a node, newest first, and the weight of them all."""

    names: Sequence[int] = ()
    weight: int = 0
    earlier: Trail | None = None


class Node(NamedTuple):
    """A part, and the decisions to apply to it."""

    part: Part
    snapshot: Snapshot
    trail: Trail
    held: int  # This node and those above it hold so many bytes.
    deleted: Sequence[int] = ()
    kept: Sequence[int] = ()
    pivot: int = -1


class Search:
    """Raises MemoryError when its open nodes outgrow the deadline's memory."""

    def __init__(self, part: Part, weighing: Weighing, deadline: Deadline) -> None:
        self._part = part
        self._weighing = weighing
        self._memory = deadline.memory
        self._small = SmallParts()
        self._reducer = Reducer(weighing.exact, len(part.ends), deadline)
        self._relaxation = Relaxation(weighing.coarse, len(part.edge_names))
        self._separator = Separator(len(part.names))
        self._known: dict[tuple[bytes, bytes], Goal] = {}
        self._known_bytes = 0

    def run(self, goal: Goal) -> Iterator[int]:
        """Work until the goal is met. Others may improve it meanwhile."""
        self._relaxation.start(self._part, None, ())
        yield len(self._part.ends)
        for steps in self._tighten(goal.weight, AT_ROOT):
            goal.raise_bound(self._bound())
            yield steps
        goal.raise_bound(self._bound())
        yield from self._explore(Node(self._part, self._relaxation.snapshot(), Trail(), 0), goal)

    def _explore(self, first: Node, goal: Goal) -> Iterator[int]:
        """Only parts of at most half the size get a call of their own, so nesting is shallow."""
        stack = [first]
        while stack and not goal.is_met:
            node = stack.pop()
            yield STEPS_PER_NODE + REDUCING_STEPS_PER_END * len(node.part.ends)
            reduced = self._reducer.reduce(node.part, node.deleted, node.kept, node.pivot)
            if reduced is None:
                continue
            deleted, parts = reduced
            trail = self._extend(node.trail, deleted)
            if len(parts) > 1:
                deleted = deleted + free_names(parts)
            large = []
            for part in sorted(parts, key=lambda part: len(part.ends)):
                if len(part.names) > SMALL_PART:
                    large.append(part)
                elif trail.weight < goal.weight:
                    trail = self._extend(trail, self._small.solve(part, self._weighing.exact))
                    yield STEPS_PER_SMALL_PART
            if trail.weight >= goal.weight:
                continue
            if not large:
                goal.offer(_unwind(trail), trail.weight)
                continue
            if len(large) > 1:
                budget = goal.weight - trail.weight
                names = yield from self._solve_all_but_last(large, node, deleted, budget)
                if names is None:
                    continue
                trail = self._extend(trail, names)
            self._relaxation.start(large[-1], node.snapshot, deleted)
            yield from self._tighten(goal.weight - trail.weight, AT_NODE)
            stack += self._branches(trail, goal.weight - trail.weight, node.held)
        goal.raise_bound(goal.weight)

    def _solve_all_but_last(
        self, parts: list[Part], parent: Node, deleted: list[int], budget: int
    ) -> Generator[int, None, list[int] | None]:
        """Their optimal sets; None if the parts together cannot stay below the budget."""
        open_parts = []
        for part in parts:
            goal = self._recall(part)
            node = None
            if goal.names is None:
                self._relaxation.start(part, parent.snapshot, deleted)
                yield from self._tighten(budget, AT_NODE)
                goal.raise_bound(self._bound())
                node = Node(part, self._relaxation.snapshot(), Trail(), parent.held)
            open_parts.append((goal, node))
            budget -= goal.lower_bound
            if budget <= 0:
                return None
        names: list[int] = []
        for goal, node in open_parts[:-1]:
            if node is not None:
                goal.weight = budget = budget + goal.lower_bound
                yield from self._explore(node, goal)
                budget -= goal.weight
            if goal.names is None:
                return None
            names += goal.names
        return names

    def _recall(self, part: Part) -> Goal:
        """What is known of a part from other branches. A set that is known is optimal."""
        key = part.names.tobytes(), part.ends.tobytes()
        if key not in self._known:
            if self._known_bytes > KNOWN_PARTS_SHARE * self._memory:
                self._known, self._known_bytes = {}, 0
            self._known[key] = Goal(0)
            self._known_bytes += BYTES_PER_KNOWN_PART + 2 * len(key[1])
        return self._known[key]

    def _tighten(self, budget: int, effort: Effort) -> Iterator[int]:
        """Raise the relaxation's bound for as long as it looks like reaching the budget."""
        relaxation, part = self._relaxation, self._relaxation.part
        most = self._weighing.most_below(budget)
        iterations = max(1, min(BLOCK, SLICE // len(part.ends)))
        steps_left, rounds = effort.steps, 0
        peaks: list[float] = []
        while relaxation.bound <= most and steps_left > 0:
            steps = relaxation.improve(iterations)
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
            if rounds == 0:
                self._separator.load(len(part.names), part.ends)
            rounds += 1
            steps = min(effort.separation * len(part.ends), SLICE)
            found = self._separator.find(relaxation.shares, steps)
            if not found or not relaxation.add_rows(found):
                return
            del peaks[:-1]

    def _bound(self) -> int:
        return math.ceil(float(self._relaxation.bound)) << self._weighing.shift

    def _branches(self, trail: Trail, budget: int, held: int) -> list[Node]:
        """The children of the relaxation's part; the last is to be explored first."""
        relaxation, part = self._relaxation, self._relaxation.part
        most = self._weighing.most_below(budget)
        if relaxation.bound > most:
            return []
        deleted, kept = relaxation.decided(most)
        node = Node(part, relaxation.snapshot(), trail, held, deleted, kept)
        pivot = relaxation.pivot()
        if deleted or len(kept) > MANY_KEPT * len(part.names) or pivot in kept:
            return [node]
        held += BYTES_PER_END * len(part.ends)
        if held > self._memory:
            raise MemoryError
        return [node._replace(pivot=pivot), node._replace(deleted=[pivot], held=held)]

    def _extend(self, trail: Trail, names: list[int]) -> Trail:
        return Trail(names, trail.weight + self._weighing.total(names), trail)


def _unwind(trail: Trail | None) -> list[int]:
    names: list[int] = []
    while trail is not None:
        names += trail.names
        trail = trail.earlier
    return names
