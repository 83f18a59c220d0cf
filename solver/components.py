# cython: boundscheck=False
"""The cyclic components of a graph, within which all its cycles lie, by Tarjan's search (1972).

In a directed graph they are the strong components, and in an undirected one the 2-edge-connected
components. A vertex by itself is one only if it has a loop.
"""

from __future__ import annotations

import cython

from .buffers import int32s
from .model.graph import Graph

NONE = cython.declare(cython.int, -1)


def cyclic_components(graph: Graph) -> list[list[int]]:
    """Each has rising vertices. The largest comes first, and a tie goes to the lowest vertex."""
    k: cython.int
    root: cython.int
    end: cython.int[::1] = graph.ends
    directed: cython.bint = graph.directed
    # An edge leaves a vertex at a place in `end`. Each vertex has a linked list of those places,
    # with 1 added to each, so that 0 ends it.
    first: cython.int[::1]
    # A vertex has its number in the search and the lowest that it reaches, or 0 before it is met.
    number: cython.int[::1]
    lowest: cython.int[::1]
    entered_at: cython.int[::1]  # This is the place at which the search left the vertex's parent.
    waiting: cython.int[::1]
    has_loop: cython.int[::1]
    first, number, lowest, entered_at, waiting, has_loop = int32s(6, graph.vertices)
    following: cython.int[::1] = int32s(1, len(end))[0]
    for k in range(len(end)):
        if not (directed and k & 1):
            following[k], first[end[k]] = first[end[k]], k + 1
            has_loop[end[k]] |= end[k] == end[k ^ 1]
    finished: cython.int = graph.vertices + 1  # This number lowers no other.
    met: cython.int = 0
    stacked: cython.int = 0
    components = []
    for root in range(finished - 1):
        vertex: cython.int = NONE if number[root] else root
        if vertex != NONE:
            entered_at[root] = NONE
        while vertex != NONE:
            if not number[vertex]:
                met += 1
                number[vertex] = lowest[vertex] = met
                waiting[stacked] = vertex
                stacked += 1
            if first[vertex]:
                k = first[vertex] - 1
                first[vertex] = following[k]
                if not number[end[k ^ 1]]:
                    vertex = end[k ^ 1]
                    entered_at[vertex] = k
                elif k ^ 1 != entered_at[vertex]:
                    lowest[vertex] = min(lowest[vertex], number[end[k ^ 1]])
                continue
            parent: cython.int = NONE if vertex == root else end[entered_at[vertex]]
            if lowest[vertex] < number[vertex]:
                lowest[parent] = min(lowest[parent], lowest[vertex])
            else:
                top: cython.int = stacked
                while number[vertex] != finished:
                    stacked -= 1
                    number[waiting[stacked]] = finished
                if top - stacked > 1 or has_loop[vertex]:
                    components.append(sorted([waiting[k] for k in range(stacked, top)]))
            vertex = parent
    return sorted(sorted(components), key=len, reverse=True)
