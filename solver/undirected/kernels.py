"""The kernels with which the search works on an undirected part."""

from __future__ import annotations

from array import array
from collections.abc import Sequence

from cyclecut.solver.engine.kernels import Anneals, Effort, Kernels
from cyclecut.solver.engine.part import Part
from cyclecut.solver.engine.relaxation import Relaxation
from cyclecut.solver.engine.scheduler import SLICE
from cyclecut.solver.engine.weighing import Weighing
from cyclecut.solver.limits import Deadline

from .heuristics.annealing import Annealer
from .pivot import PivotChooser
from .reduce.reduction import Reducer
from .reduce.small_parts import SmallParts
from .separation import Separator


class UndirectedKernels(Kernels):
    at_node = Effort(patience=2, rate=0.3, rounds=1, separation=10, steps=3 * SLICE, block=8)
    nodes_before_deepening = 400
    annealing_shares = ((0.8, 3), (0.2, 0.75), (0.05, 0.25), (-1, 0.1))

    def __init__(self, part: Part, weighing: Weighing, deadline: Deadline) -> None:
        self.small = SmallParts()
        self.reducer = Reducer(weighing.exact, len(part.ends), deadline, thorough=False)
        self.relaxation = Relaxation(weighing.coarse, len(part.original_edge_ids))
        self._separator = Separator(part.vertices, len(part.original_edge_ids))
        self._chooser = PivotChooser(part.vertices)

    def annealer(self, part: Part, weights: Sequence[int], vertices: list[int]) -> Anneals:
        return Annealer(part, weights, vertices)

    def separate(self, steps: int) -> tuple[array[int], int]:
        found = self._separator.find(self.relaxation.part, self.relaxation.shares, steps)
        return found, self._separator.work

    def pivot(self) -> int:
        return int(self._chooser.most_in_doubt(self.relaxation.part, self.relaxation.shares))

    def learn(self, pivot: int, is_kept: bool, gain: float, is_closed: bool) -> None:
        self._chooser.learn(pivot, is_kept, gain, is_closed)

    def rival(self) -> type[Kernels] | None:
        return TreeGrowingKernels


class TreeGrowingKernels(UndirectedKernels):
    def pivot(self) -> int:
        return int(self._chooser.beside_kept(self.relaxation.part))
