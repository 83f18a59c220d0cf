"""From arcs with weights to a directed graph with weights on its vertices, and back.

One arc of each two-way pair is in every set, so the lighter one's weight is *paid* in any case,
and the heavier one remains with the difference. A loop is paid too. Each arc that remains is then
subdivided by a vertex of its weight, and the graph's own vertices get a prohibitive weight.

Proofs are about this graph, so the checker derives the same, and it must never change.
"""

from array import array
from collections.abc import Sequence

from cyclecut.solver.components import cyclic_components
from cyclecut.solver.directed.arc_arrays import labels_without, neighbours
from cyclecut.solver.model.constraints import Constraints
from cyclecut.solver.model.graph import Graph

_KEPT = -1  # This stands for the weight of an arc that may not be in the set.


class Subdivision:
    """Its first vertices are `cyclic`, those of the graph that lie on cycles.

    The vertices of the arcs follow, by tail and then by head. A kept arc is not subdivided, and
    one that is to be deleted is left out. The kept arcs must hold no cycle.
    """

    def __init__(self, graph: Graph, weights: Sequence[int], constraints: Constraints) -> None:
        self.cyclic = sorted([vertex for part in cyclic_components(graph) for vertex in part])
        count = len(self.cyclic)
        number = dict(zip(self.cyclic, range(count), strict=True))
        kept, deleted = set(constraints.keep), set(constraints.delete)
        self._loops: list[int] = []
        # The key of an arc is its tail times `count`, plus its head.
        self._arc_of_key: dict[int, int] = {}
        weight_of_key: dict[int, int] = {}
        ends = iter(graph.ends)
        for arc, (tail, head) in enumerate(zip(ends, ends, strict=True)):
            if tail not in number or head not in number or arc in deleted:
                continue
            if tail == head:
                self._loops.append(arc)
            else:
                self._arc_of_key[key := number[tail] * count + number[head]] = arc
                weight_of_key[key] = _KEPT if arc in kept else weights[arc]
        self.paid = sum([weights[arc] for arc in self._loops])
        self.ends, arc_weights = array("i"), list[int]()
        for key in sorted(weight_of_key):
            tail, head = divmod(key, count)
            weight, opposite = weight_of_key[key], weight_of_key.get(head * count + tail)
            if weight == _KEPT:
                self.ends.extend((tail, head))
            elif opposite is None or 0 <= opposite < weight:
                middle = count + len(arc_weights)
                self.ends.extend((tail, middle, middle, head))
                arc_weights.append(weight - (opposite or 0))
            elif opposite != weight or tail < head:
                self.paid += weight
        self.prohibitive = 2 * sum(arc_weights) + 1
        self.weights = [self.prohibitive] * count + arc_weights

    def arcs_of(self, vertices: list[int]) -> list[int]:
        """The arcs that point backwards in an order of what this feedback vertex set leaves."""
        count = len(self.cyclic)
        place = labels_without(neighbours(len(self.weights), self.ends), vertices)
        arcs = self._arc_of_key.items()
        return sorted(self._loops + [a for key, a in arcs if place[key // count] > place[key % count]])
