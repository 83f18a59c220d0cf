"""The kernels with which the search works on a directed part."""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from functools import cached_property

from cyclecut.solver.engine.kernels import Anneals, Effort, Kernels
from cyclecut.solver.engine.part import Part
from cyclecut.solver.engine.relaxation import Relaxation, Snapshot
from cyclecut.solver.engine.scheduler import SLICE
from cyclecut.solver.engine.weighing import Weighing
from cyclecut.solver.limits import Deadline

from .annealing import Annealer
from .rank_rows import RankSeparator
from .reduce.fold import unfolded
from .reduce.reduction import Reducer
from .separation import Separator
from .tiny import TinySolver

# Rank inequalities are sought once the search for cycles and cliques lists fewer than FEW_ROWS
# entries a step. They get RANK_SHARE times its steps, or half the last share if that found none.
FEW_ROWS = 1 / 300
RANK_SHARE = 4


class DirectedKernels(Kernels):
    at_node = Effort(patience=2, rate=0.3, rounds=3, separation=20, steps=5 * SLICE)

    def __init__(self, part: Part, weighing: Weighing, deadline: Deadline) -> None:
        self.small = TinySolver()
        self.reducer = Reducer(weighing.exact, deadline)
        self.relaxation = Relaxation(weighing.coarse, 0)
        self._separator = Separator(part.vertices)
        self._rank_share: float = RANK_SHARE

    def annealer(self, part: Part, weights: Sequence[int], vertices: list[int]) -> Anneals:
        self._separator.load(part.vertices, part.ends)
        return Annealer(self._separator.graph, weights, vertices)

    def relax(self, part: Part, earlier: Snapshot | None, deleted: Sequence[int]) -> None:
        """The rules cut arcs, so an earlier row is taken over only if this part still has it."""
        self._separator.load(part.vertices, part.ends)
        if earlier is not None:
            shares = earlier.part.vertices
            rows, duals = self._separator.still_holding(
                earlier.rows, earlier.values[shares:], part.original_ids
            )
            earlier = Snapshot(earlier.part, earlier.values[:shares] + duals, rows)
        self.relaxation.start(part, earlier, ())

    def separate(self, steps: int) -> tuple[array[int], int]:
        return self._separator.find(self.relaxation.shares, steps), self._separator.work

    def separate_at_root(self, steps: int) -> tuple[array[int], int]:
        found, work = self.separate(steps)
        if len(found) < FEW_ROWS * work:
            graph, shares = self._separator.graph, self.relaxation.shares
            allowed = int(self._rank_share * min(steps, SLICE))
            more = self._rank_separator.find(graph, shares, allowed)
            self._rank_share = RANK_SHARE if more else self._rank_share / 2
            # Its steps take twice as long.
            return found + more, work + 2 * self._rank_separator.work
        return found, work

    @cached_property
    def _rank_separator(self) -> RankSeparator:
        return RankSeparator(self.relaxation.part.vertices)

    def pivot(self) -> int:
        return int(self._separator.pivot(self.relaxation.shares))

    def unfolded(self, vertices: list[int]) -> list[int]:
        return unfolded(vertices)
