# cython: boundscheck=False
"""Two ways to choose the vertex of an undirected part to branch on."""

from __future__ import annotations

from array import array

import cython

from cyclecut.solver.general.part import Part

# These are added to the doubts, so that a zero does not wipe out all else.
OWN_FLOOR = cython.declare(cython.double, 0.02)
NEAR_FLOOR = cython.declare(cython.double, 0.05)


@cython.final
@cython.cclass
class PivotChooser:
    """Serves any part no larger than the one that it was made for."""

    name: cython.int[::1]
    end: cython.int[::1]
    degree: cython.double[::1]
    kept_degree: cython.double[::1]  # This adds up the degrees of a vertex's kept neighbours.
    # A vertex's doubt is highest when half of it is deleted. `near_doubt` adds up its neighbours'.
    doubt: cython.double[::1]
    near_doubt: cython.double[::1]

    def __init__(self, vertices: int) -> None:
        self.degree, self.kept_degree, self.doubt, self.near_doubt = [
            array("d", [0]) * vertices for _ in range(4)
        ]

    def most_in_doubt(self, part: Part, share: cython.double[::1]) -> cython.int:
        """Both branches raise the bound if the relaxation is undecided about all around a vertex.

        Next to a kept vertex, keeping it also merges the two, which lets more rules apply.
        """
        vertex: cython.int
        k: cython.int
        self._load(part)
        for vertex in range(len(self.name)):
            self.doubt[vertex] = max(share[vertex] * (1 - share[vertex]), 0.0)
            self.near_doubt[vertex] = 0
        for k in range(len(self.end)):
            self.near_doubt[self.end[k]] += self.doubt[self.end[k ^ 1]] + NEAR_FLOOR
        best: cython.int = -1
        highest: cython.double = -1
        for vertex in range(len(self.name)):
            degree: cython.double = self.degree[vertex]
            reach: cython.double = (self.doubt[vertex] + OWN_FLOOR) * self.near_doubt[vertex] * degree
            # The cube lets the kept neighbours count for less than the rest.
            merit: cython.double = reach * reach * reach * (1 + self.kept_degree[vertex] / degree)
            if self.name[vertex] >= 0 and merit > highest:
                best, highest = vertex, merit
        return best

    def beside_kept(self, part: Part) -> cython.int:
        """One of the highest degree, and if possible next to a kept vertex, as Iwata and Imanishi do.

        The kept tree then grows in one piece. In a mesh, each decision forces many others.
        """
        vertex: cython.int
        self._load(part)
        best: cython.int = -1
        highest: cython.double = -1
        for vertex in range(len(self.name)):
            merit: cython.double = self.degree[vertex] + (self.kept_degree[vertex] > 0) * len(self.end)
            if self.name[vertex] >= 0 and merit > highest:
                best, highest = vertex, merit
        return best

    @cython.cfunc
    def _load(self, part: Part) -> cython.void:
        k: cython.int
        self.name, self.end = part.names, part.ends
        for k in range(len(self.name)):
            self.degree[k] = self.kept_degree[k] = 0
        for k in range(len(self.end)):
            self.degree[self.end[k]] += 1
        for k in range(len(self.end)):
            if self.name[self.end[k]] < 0:
                self.kept_degree[self.end[k ^ 1]] += self.degree[self.end[k]]
