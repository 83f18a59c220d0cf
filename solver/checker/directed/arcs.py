"""The arcs of a graph as the members of a set, and the graph that a proof about them refutes."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Sequence
from typing import Any

from cyclecut.solver.checker.adjacency import Adjacency
from cyclecut.solver.checker.labelled_graph import LabelledGraph, whole_numbers
from cyclecut.solver.checker.refusal import Refusal


class LabelledArcs:
    """An arc is its tail times the number of vertices, plus its head. Repeated arcs add up.

    The graph takes the `scale` of these weights.
    """

    def __init__(
        self, given: LabelledGraph, ends: array[int], weights: Sequence[Any] | None
    ) -> None:
        self.given = given
        self.count = len(self.given.labels)
        # The loops that are ignored are no longer in the graph, and have no part in the scale.
        graph = self.given.adjacency
        present = [k for k in range(len(ends) // 2) if graph.joins(ends[2 * k], ends[2 * k + 1])]
        own = None if weights is None else [weights[k] for k in present]
        self.given.scale, whole = whole_numbers(own, len(present))
        self.weights: dict[int, int] = {}
        for place, k in enumerate(present):
            arc = ends[2 * k] * self.count + ends[2 * k + 1]
            self.weights[arc] = self.weights.get(arc, 0) + whole[place]

    def members(self) -> Iterable[int]:
        return self.weights

    def listed(self, pairs: object, what: str) -> list[int]:
        """The numbers of a list of pairs of labels, which must be distinct arcs."""
        if not isinstance(pairs, (list, tuple, set, frozenset)):
            raise Refusal(f"{what} is not a list of arcs")
        found = []
        for pair in pairs:
            if not isinstance(pair, (list, tuple)) or len(pair) != 2:
                raise Refusal(f"{what} has {pair!r}, which is not a tail and a head")
            found.append(
                self.given.vertex(pair[0], what) * self.count + self.given.vertex(pair[1], what)
            )
            if found[-1] not in self.weights:
                raise Refusal(
                    f"{what} has {self.name(found[-1])}, which is not an arc of the graph"
                )
        if len(set(found)) < len(found):
            raise Refusal(f"{what} has an arc twice")
        return found

    def name(self, arc: int) -> str:
        return f"{self.given.name(arc // self.count)} -> {self.given.name(arc % self.count)}"

    def without(self, deleted: list[int]) -> LabelledGraph:
        arcs = sorted(set(self.weights).difference(deleted))
        ends = array("i", [end for arc in arcs for end in divmod(arc, self.count)])
        return LabelledGraph(self.given.labels, ends, None, True)

    def subdivided(
        self, order: list[int], keep: Iterable[int], delete: Iterable[int]
    ) -> tuple[Adjacency, list[int], int]:
        """A graph, weights for its vertices, and a weight that is paid in any case.

        Every arc set that complies weighs at least the paid weight, plus that of the arcs to
        delete, plus that of a feedback vertex set of this graph. The reasons are these:

        - The subgraph on `order`, without the arcs to delete, needs no more than the graph.
        - The set has each loop, and one arc of each two-way pair. If that is the heavier one, the
          difference stands for it. If the other is kept or no lighter, the arc itself is left out.
        - A vertex in the middle of an arc breaks the same cycles as the arc. The set has no such
          vertex for a kept arc, and none of the graph's own, so those may have any weight.
        """
        number = {vertex: place for place, vertex in enumerate(order)}
        kept, deleted = set(keep), set(delete)
        weights: dict[tuple[int, int], int | None] = {}
        for arc, own in self.weights.items():
            tail, head = divmod(arc, self.count)
            if tail in number and head in number and arc not in deleted:
                weights[number[tail], number[head]] = None if arc in kept else own
        ends: list[int] = []
        middles: list[int] = []
        paid = 0
        for (tail, head), weight in sorted(weights.items()):
            opposite = weights.get((head, tail), 0)
            if weight is None:
                ends += (tail, head)
            elif (head, tail) not in weights or (opposite is not None and opposite < weight):
                middle = len(order) + len(middles)
                ends += (tail, middle, middle, head)
                middles.append(weight - (opposite or 0))
            elif opposite != weight or tail <= head:  # Of two equal arcs, only one is paid.
                paid += weight
        graph = Adjacency(len(order) + len(middles), array("i", ends), True)
        return graph, [2 * sum(middles) + 1] * len(order) + middles, paid
