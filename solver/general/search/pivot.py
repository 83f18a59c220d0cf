# cython: boundscheck=False
"""Chooses the vertex of an undirected part to branch on.

Both branches should raise the relaxation's bound. Deleting or keeping a vertex does that if the
relaxation is undecided about it and its neighbours, and if many of those neighbours survive. Next
to a kept vertex, keeping it also merges the two, which lets the rules delete common neighbours.
"""

from __future__ import annotations

from array import array

import cython

from cyclecut.solver.general.part import Part

# These are added to the doubts and the survivals, so that a zero does not wipe out all else.
OWN_FLOOR = cython.declare(cython.double, 0.02)
NEAR_FLOOR = cython.declare(cython.double, 0.05)


@cython.final
@cython.cclass
class PivotChooser:
    """Serves any part no larger than the one that it was made for."""

    degree: cython.double[::1]
    survival: cython.double[::1]  # This is the share of a vertex that is not deleted.
    # Each of these is a sum over a vertex's neighbours. The last has the degrees of the kept ones.
    near_doubt: cython.double[::1]
    near_survival: cython.double[::1]
    near_kept: cython.double[::1]

    def __init__(self, vertices: int) -> None:
        self.degree, self.survival, self.near_doubt, self.near_survival, self.near_kept = [
            array("d", [0]) * vertices for _ in range(5)
        ]

    def choose(self, part: Part, share: cython.double[::1]) -> cython.int:
        name: cython.int[::1] = part.names
        end: cython.int[::1] = part.ends
        vertex: cython.int
        k: cython.int
        for vertex in range(len(name)):
            self.survival[vertex] = 1 - min(max(share[vertex], 0.0), 1.0)
            self.degree[vertex] = self.near_kept[vertex] = 0
            self.near_doubt[vertex] = self.near_survival[vertex] = 0
        for k in range(len(end)):
            self.degree[end[k]] += 1
        for k in range(len(end)):
            vertex = end[k]
            other: cython.int = end[k ^ 1]
            self.near_doubt[vertex] += self._doubt(other) + NEAR_FLOOR
            self.near_survival[vertex] += self.survival[other] + NEAR_FLOOR
            self.near_kept[vertex] += self.degree[other] * (name[other] < 0)
        best: cython.int = -1
        highest: cython.double = -1
        for vertex in range(len(name)):
            if name[vertex] >= 0 and self._merit(vertex) > highest:
                best, highest = vertex, self._merit(vertex)
        return best

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _doubt(self, vertex: cython.int) -> cython.double:
        return self.survival[vertex] * (1 - self.survival[vertex])

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _merit(self, vertex: cython.int) -> cython.double:
        """The powers weigh the factors against each other, and were found by experiment."""
        degree: cython.double = self.degree[vertex]
        reach: cython.double = degree * self.near_doubt[vertex] * self.near_survival[vertex]
        doubt: cython.double = self._doubt(vertex) + OWN_FLOOR
        return reach * reach * reach * reach * doubt * doubt * (1 + self.near_kept[vertex] / degree)
