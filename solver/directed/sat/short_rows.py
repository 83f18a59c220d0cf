"""The cliques and short cycles with which the SAT solver starts."""

from collections.abc import Iterator
from heapq import heapify, heappop, heappush

from cyclecut.solver.directed.arc_arrays import Neighbours


def neighbour_sets(graph: Neighbours) -> list[list[set[int]]]:
    """Each vertex's one-way successors, one-way predecessors and two-way neighbours."""
    vertices, start, listed = graph
    return [
        [set(listed[start[own] : start[own + 1]]) for own in range(kind, 3 * vertices, 3)]
        for kind in range(3)
    ]


def short_cycles(
    out: list[set[int]], into: list[set[int]], both: list[set[int]]
) -> Iterator[list[list[int]]]:
    """Chordless cycles of three or four arcs, in a list for each path that can begin one."""
    for first, seconds in enumerate(out):
        lasts = {last for last in into[first] if last > first}
        near_first = out[first] | into[first] | both[first]
        for second in sorted(second for second in seconds if second > first and lasts):
            yield [[first, second, last] for last in sorted(out[second] & lasts)]
            far = lasts - out[second] - into[second] - both[second]
            for third in sorted(out[second] - near_first):
                if third > first:
                    yield [[first, second, third, last] for last in sorted(out[third] & far)]


def disjoint_cliques(both: list[set[int]]) -> Iterator[list[int]]:
    """Each grows from a vertex with the fewest neighbours that are left. It empties the sets."""
    waiting = [(len(others), vertex) for vertex, others in enumerate(both)]
    heapify(waiting)
    while waiting:
        degree, vertex = heappop(waiting)
        if not degree or degree != len(both[vertex]):
            continue
        clique = [vertex]
        for other in sorted(both[vertex], key=lambda other: (len(both[other]), other)):
            if both[other].issuperset(clique):
                clique.append(other)
        for member in clique:
            for other in both[member]:
                both[other].remove(member)
                heappush(waiting, (len(both[other]), other))
            both[member] = set()
        yield clique
