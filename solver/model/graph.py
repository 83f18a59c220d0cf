"""The flat form of a graph that readers produce and kernels consume."""

from __future__ import annotations

from array import array
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from .diagnostics import Diagnostic

Weight = int | float | Decimal | Fraction


@dataclass(slots=True)
class Graph:
    """A graph on the vertices 0 to `vertices` - 1.

    `ends` holds two numbers for each edge, or the tail and the head of each arc. Loops are allowed,
    repeated edges or arcs are not, and the kernels trust both that and the range of the numbers.
    """

    vertices: int
    ends: array[int]
    # They are distinct. With None, each vertex is its own number.
    labels: Sequence[Hashable] | None = None
    # They are finite and not negative. With None, all are 1.
    weights: Sequence[Weight] | None = None
    name: str | None = None
    warnings: tuple[Diagnostic, ...] = ()
    directed: bool = False  # Only its directed cycles count.
    graph6: str | None = None  # This is the line of a graph6 file that it was read from.
    # Only a graph that was read for an arc set has these, one for each arc. They are finite and not
    # negative, and those of repeated arcs have been added up. With None, all are 1.
    edge_weights: Sequence[Weight] | None = None

    @property
    def edges(self) -> int:
        return len(self.ends) // 2

    @property
    def all_labels(self) -> Sequence[Hashable]:
        return range(self.vertices) if self.labels is None else self.labels

    def labels_of(self, vertices: Sequence[int]) -> list[Hashable]:
        labels = self.labels
        return list(vertices) if labels is None else [labels[v] for v in vertices]

    def first_edges(self, count: int) -> list[tuple[Hashable, Hashable]]:
        ends = self.labels_of(self.ends[: 2 * count])
        return list(zip(ends[::2], ends[1::2], strict=True))
