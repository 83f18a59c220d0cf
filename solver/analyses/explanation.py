"""The analysis `explain`: what remains without the set, and why the set has each member."""

import math
from collections.abc import Hashable, Iterable, Sequence
from itertools import count

from cyclecut.solver.components import cyclic_components
from cyclecut.solver.limits import Limits
from cyclecut.solver.model.analyses import ExplainAnswer
from cyclecut.solver.model.diagnostics import Diagnostic
from cyclecut.solver.model.graph import Graph
from cyclecut.solver.model.members import labels_of

_OUT_OF_TIME = (
    "explain has the cycles of only {count:,} members; {time_limit=} can give it more time"
)
_LONGEST_IN_ALL = 5_000_000  # The cycles list at most about this number of vertices.
_TOO_LONG = "explain has the cycles of only {count:,} members, as they are too long"


def explanation(
    graph: Graph, members: list[int], arcs: bool, limits: Limits
) -> tuple[ExplainAnswer, Diagnostic | None]:
    """All but the cycles takes linear time, and is given whatever the limits."""
    rest = _Remainder(graph, members, arcs)
    named, note, listed = labels_of(graph, members, arcs), None, 0
    cycles: list[tuple[Hashable, list[Hashable] | None]] = []
    for member, label in zip(members, named, strict=True):
        limits.check()
        if limits.expired() or listed > _LONGEST_IN_ALL:
            cause = _TOO_LONG if listed > _LONGEST_IN_ALL else _OUT_OF_TIME
            note = Diagnostic("partial-analysis", cause, count=len(cycles))
            break
        cycle = rest.cycle_through(member)
        cycles.append((label, graph.labels_of(cycle) if cycle else None))
        listed += len(cycle or ())
    layers = list(map(graph.labels_of, rest.layers))
    is_entered = set(graph.ends[1::2])
    sources = [v for v in range(graph.vertices) if v not in is_entered] if graph.directed else []
    answer = ExplainAnswer(
        order=[label for layer in layers for label in layer],
        layers=layers,
        components=list(map(graph.labels_of, cyclic_components(graph))),
        cycles=cycles,
        forced=[
            label for member, label in zip(members, named, strict=True) if rest.is_loop(member)
        ],
        sources=graph.labels_of(sources),
    )
    return answer, note


class _Remainder:
    """A vertex of a directed graph is in the layer after the last of its predecessors.

    In an undirected graph, its layer is its distance from the first vertex of its tree.
    """

    def __init__(self, graph: Graph, members: list[int], arcs: bool) -> None:
        self._count, self._directed, self._arcs = graph.vertices, graph.directed, arcs
        gone = set(members)
        # The lists of a deleted vertex have the vertices that remain, but no list has that vertex.
        self._heads: list[list[int]] = [[] for _ in range(graph.vertices)]
        self._tails = [[] for _ in range(graph.vertices)] if graph.directed else self._heads
        self._loops: set[int] = set()
        ends = iter(graph.ends)
        for tail, head in zip(ends, ends, strict=True):
            if tail == head:
                self._loops.add(tail * graph.vertices + head if arcs else tail)
            elif not (arcs and tail * graph.vertices + head in gone):
                if arcs or head not in gone:
                    self._heads[tail].append(head)
                if arcs or tail not in gone:
                    self._tails[head].append(tail)
        vertices = [vertex for vertex in range(graph.vertices) if arcs or vertex not in gone]
        self._layer = self._longest_paths(vertices) if graph.directed else self._depths(vertices)
        self.layers: list[list[int]] = [[] for _ in range(max(self._layer, default=-1) + 1)]
        for vertex in vertices:
            self.layers[self._layer[vertex]].append(vertex)

    def is_loop(self, member: int) -> bool:
        return member in self._loops

    def cycle_through(self, member: int) -> list[int] | None:
        """A shortest one that has no other member. It begins with the vertex, or the arc's tail."""
        first, second = divmod(member, self._count) if self._arcs else (member, None)
        if self.is_loop(member):
            return [first]
        if not self._directed:
            path = self._path_within(self._heads[first])
        elif second is None:
            path = self._path(self._heads[first], self._tails[first])
        else:
            path = (self._path([second], [first]) or [])[:-1]
        return [first, *path] if path else None

    def _longest_paths(self, vertices: list[int]) -> list[int]:
        layer, waiting = [-1] * self._count, list(map(len, self._tails))
        placed = [vertex for vertex in vertices if not waiting[vertex]]
        for vertex in placed:
            layer[vertex] = max(layer[vertex], 0)
            for head in self._heads[vertex]:
                waiting[head] -= 1
                if not waiting[head]:
                    layer[head] = layer[vertex] + 1
                    placed.append(head)
        return layer

    def _depths(self, vertices: list[int]) -> list[int]:
        layer, self._parent = [-1] * self._count, [-1] * self._count
        for root in vertices:
            tree = [root] if layer[root] < 0 else []
            for vertex in tree:
                layer[vertex] = 0 if vertex == root else layer[self._parent[vertex]] + 1
                for other in self._heads[vertex]:
                    if other != self._parent[vertex]:
                        self._parent[other] = vertex
                        tree.append(other)
        return layer

    def _path(self, starts: Sequence[int], goals: Sequence[int]) -> list[int] | None:
        """A search goes breadth first from both ends, and only through the layers between them."""
        layer = self._layer
        low = min(map(layer.__getitem__, starts), default=0)
        high = max(map(layer.__getitem__, goals), default=-1)
        parents = dict.fromkeys(starts, -1), dict.fromkeys(goals, -1)
        fronts = [list(starts), list(goals)]
        met = next((vertex for vertex in starts if vertex in parents[1]), None)
        while met is None and all(fronts):
            side = len(fronts[1]) < len(fronts[0])
            own, front, fronts[side] = parents[side], fronts[side], []
            for vertex in front:
                for other in (self._tails if side else self._heads)[vertex]:
                    if other not in own and low <= layer[other] <= high:
                        own[other] = vertex
                        fronts[side].append(other)
            met = next((vertex for vertex in fronts[side] if vertex in parents[not side]), None)
        return None if met is None else _trail(met, parents[0])[::-1] + _trail(met, parents[1])[1:]

    def _path_within(self, ends: Iterable[int]) -> list[int] | None:
        """The shortest between two of these. They climb their trees in step, until they meet."""
        parents = [{end: -1} for end in ends]
        climbers = [(which, next(iter(way))) for which, way in enumerate(parents)]
        first_at = {vertex: (which, 0) for which, vertex in climbers}
        best: tuple[float, int, int, int] = math.inf, 0, 0, 0
        for steps in count(1):
            if steps >= best[0] or not climbers:
                break
            onward = []
            for which, vertex in climbers:
                if (above := self._parent[vertex]) >= 0:
                    parents[which][above] = vertex
                    other, before = first_at.setdefault(above, (which, steps))
                    if other == which:
                        onward.append((which, above))
                    else:
                        best = min(best, (steps + before, above, which, other))
            climbers = onward
        length, top, one, other = best
        if length == math.inf:
            return None
        return _trail(top, parents[one])[::-1] + _trail(top, parents[other])[1:]


def _trail(vertex: int, parents: dict[int, int]) -> list[int]:
    trail = [vertex]
    while parents[trail[-1]] >= 0:
        trail.append(parents[trail[-1]])
    return trail
