"""Shows that some minimum set has a vertex, by a chain of exchanges.

Suppose that every minimum set keeps the vertex, and so deletes its two-way neighbours. If one of
these could be kept in its place, that is a contradiction. If only a single further vertex prevents
the exchange, every minimum set keeps that one too, and the argument goes on. This is the rule for
*unconfined* vertices in vertex cover (Xiao and Nagamochi 2013), which Kiesel and Schidler (2023)
also use on digraphs.
"""

import cython

from cyclecut.solver.buffers import int32s

if not cython.compiled:
    from .links import BOTH, IN, NONE, OUT, Links

LONGEST_CHAIN = cython.declare(cython.int, 12)
SEVERAL = cython.declare(cython.int, -2)


@cython.final
@cython.cclass
class Confinement:
    links: Links
    # For a vertex that must be deleted, this is the kept neighbour that forces it, or SEVERAL.
    reason: cython.int[::1]
    deleted: cython.int[::1]
    deleted_count: cython.int
    # These are the deleted vertices whose exchange was tried, in turn.
    chain: cython.int[::1]
    length: cython.int
    work: cython.longlong

    def __init__(self, links: Links, vertices: cython.int) -> None:
        k: cython.int
        self.links = links
        self.reason, self.deleted = int32s(2, vertices)
        (self.chain,) = int32s(1, LONGEST_CHAIN)
        self.work = 0
        for k in range(vertices):
            self.reason[k] = NONE

    @cython.cfunc
    @cython.exceptval(check=False)
    def may_delete(self, vertex: cython.int, weight: cython.longlong[::1]) -> cython.bint:
        """Whether the vertex is unconfined."""
        k: cython.int
        self.deleted_count = self.length = 0
        while vertex >= 0 and self.length < LONGEST_CHAIN:
            self._suppose_kept(vertex)
            vertex = self._try_exchanges(weight)
        for k in range(self.deleted_count):
            self.reason[self.deleted[k]] = NONE
        return vertex == NONE

    @cython.cfunc
    @cython.exceptval(check=False)
    def _suppose_kept(self, vertex: cython.int) -> cython.void:
        half: cython.int = self.links.first(vertex, BOTH)
        while half != NONE:
            other: cython.int = self.links.other[half]
            if self.reason[other] == NONE:
                self.reason[other] = vertex
                self.deleted[self.deleted_count] = other
                self.deleted_count += 1
            else:
                self.reason[other] = SEVERAL
            half = self.links.following[half]

    @cython.cfunc
    @cython.exceptval(check=False)
    def _try_exchanges(self, weight: cython.longlong[::1]) -> cython.int:
        """NONE if an exchange works, else a vertex that alone prevents one, else SEVERAL."""
        k: cython.int
        best: cython.int = SEVERAL
        for k in range(self.deleted_count):
            other: cython.int = self.deleted[k]
            kept: cython.int = self.reason[other]
            self.work += 1
            if kept == SEVERAL or weight[other] < weight[kept] or self.links.is_looped[other]:
                continue
            obstacle: cython.int = self._obstacle(other, kept)
            is_progress: cython.bint = obstacle == NONE or (obstacle >= 0 and best == SEVERAL)
            if is_progress and self._adds_no_cycle(other, kept):
                best, self.chain[self.length] = obstacle, other
                if best == NONE:
                    break
        self.length += 1
        return best

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _obstacle(self, vertex: cython.int, kept: cython.int) -> cython.int:
        """Its two-way neighbour, beside `kept`, that may be kept. Otherwise NONE or SEVERAL."""
        obstacle: cython.int = NONE
        half: cython.int = self.links.first(vertex, BOTH)
        while half != NONE:
            other: cython.int = self.links.other[half]
            self.work += 1
            if other != kept and self.reason[other] == NONE:
                if obstacle != NONE:
                    return SEVERAL
                obstacle = other
            half = self.links.following[half]
        return obstacle

    @cython.cfunc
    @cython.exceptval(check=False)
    def _adds_no_cycle(self, vertex: cython.int, kept: cython.int) -> cython.bint:
        """Whether keeping the vertex in place of `kept` closes no cycle of one-way arcs.

        That holds if on one side all its one-way neighbours are deleted, or if `kept` has all those
        that are not.
        """
        kind: cython.int
        is_shared: cython.bint = True
        for kind in range(OUT, IN + 1):
            is_open: cython.bint = False
            half: cython.int = self.links.first(vertex, kind)
            while half != NONE and (is_shared or not is_open):
                other: cython.int = self.links.other[half]
                if self.reason[other] == NONE:
                    is_open = True
                    is_shared = is_shared and self.links.relation(kept, other) == kind
                half = self.links.following[half]
            if not is_open:
                return True
        return is_shared
