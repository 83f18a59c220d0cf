"""What the search needs from a kind of graph: its rules, bounds and heuristics."""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from typing import NamedTuple, Protocol

from cyclecut.solver.limits import Deadline

from .part import Part
from .relaxation import Relaxation, Snapshot
from .weighing import Weighing


class Effort(NamedTuple):
    """How long the relaxation works on the bound of a node.

    A block is `block` iterations between two looks at the bound. The work has stalled once
    `patience` blocks close less than `rate` of the gap to the budget. It then looks for violated
    cliques and cycles, at most `rounds` times, each time for `separation` steps for each end of an
    edge. It ends after `steps` in any case.
    """

    patience: int
    rate: float
    rounds: int
    separation: int
    steps: int
    block: int = 12


class Reduces(Protocol):
    """`rules` and `dominated` are what the last call adds to the proof."""

    rules: bytes
    dominated: list[int]

    def reduce(
        self, part: Part, deleted: Sequence[int], kept: Sequence[int], pivot: int = -1
    ) -> tuple[list[int], list[Part]] | None: ...


class SolvesSmallParts(Protocol):
    def solve(self, part: Part, weights: Sequence[int]) -> list[int]: ...


class Anneals(Protocol):
    def run(self, steps: int) -> bool: ...

    def best_set(self) -> list[int]: ...


class Kernels(Protocol):
    """They serve one part, whose original ids are its own numbers, and all that is cut from it."""

    at_node: Effort
    # Most searches end within this number of nodes. A longer one starts again, by iterative
    # deepening. That pays sooner if the kernels learn where to branch.
    nodes_before_deepening: int = 2000
    # Annealing takes fewer steps the staler it is. Each pair is a recency and annealing's steps for
    # each of the search's. The first pair applies whose recency is below the fraction of its steps
    # that annealing had taken when it last found a better set.
    annealing_shares: tuple[tuple[float, float], ...] = ((0.8, 3), (-1, 0.25))
    reducer: Reduces
    small: SolvesSmallParts
    relaxation: Relaxation

    def __init__(self, part: Part, weighing: Weighing, deadline: Deadline) -> None: ...

    def annealer(self, part: Part, weights: Sequence[int], vertices: list[int]) -> Anneals: ...

    def relax(self, part: Part, earlier: Snapshot | None, deleted: Sequence[int]) -> None:
        """Start the relaxation on a part, from the snapshot of a part that it was cut from."""
        self.relaxation.start(part, earlier, deleted)

    def separate(self, steps: int) -> tuple[array[int], int]:
        """Rows that the relaxation's last shares violate, and the steps taken to find them."""

    def separate_at_root(self, steps: int) -> tuple[array[int], int]:
        """It may add rows that take too long to find at a node."""
        return self.separate(steps)

    def pivot(self) -> int:
        """The vertex of the relaxation's part to branch on."""

    def unfolded(self, vertices: list[int]) -> list[int]:
        """The set that the reducer's deletions stand for. The newest come first."""
        return vertices

    def learn(self, pivot: int, is_kept: bool, gain: float, is_closed: bool) -> None:
        """Hear how much a branch on this pivot raised the bound, and whether that closed it."""
        return  # Kernels need not learn from it.

    def rival(self) -> type[Kernels] | None:
        """Kernels that branch in another way, for a second search."""
        return None
