"""The rule for the claims about a chordal bipartite graph, in its plainest form.

`claims` is the fast form. This one computes with sets of vertices, and its reasons hold in any
bipartite graph: an order with no Γ is needed to find such claims, but not to trust them.

A *claim* has a set of vertices, its *piece*, and a set of its columns and a set of its rows, the
*traces*. Add to the piece a row p whose neighbours are those columns, a column q whose neighbours
are those rows, and the edge pq. Neither may be deleted, and one with no trace is left out. The
claim is that breaking all cycles of that graph costs at least a bound.

An example
----------
Two squares share the row c, and all weights are 1::

       x  w  z  y      The edges are the entries of a matrix, numbered row by row. An entry's piece
    a  0  1  .  .      is what is connected to it, up to its own row and column. So entry 0 has
    b  .  .  2  3      a x, entry 4 has a c x, entry 5 has a c x w, entry 6 has all but y, and
    c  4  5  6  7      entry 7 has all.

Five claims show that no set weighs less than 1. Each has the bound 1::

    entry  p has  q has  because
    0      x      a      a x p q is a cycle, so a or x goes
    4             a c    c goes; or c stays, as the p of entry 0's claim
    5                    w goes; or w stays, as the q of entry 4's claim
    6                    whether z goes or stays, entry 5's piece is left
    7                    whether y goes or stays, entry 6's piece is left

A claim is written as 5 * (the step from the last entry) + its kind, two numbers for each trace, and
its bound. The first one's p is the row that comes 1 after a in column x, with 1 neighbour.

>>> from array import array
>>> edges = array("i", [0, 3, 0, 4, 1, 5, 1, 6, 2, 3, 2, 4, 2, 5, 2, 6])
>>> def bound_of(*numbers):
...     reader = Reader(bytes(numbers), 7, print)
...     return PlainClaims(Adjacency(7, edges), [1] * 7).proved_bound(reader, reader.end, "abcxwzy")
>>> bound_of(3, 1, 1, 1, 1, 1,   22, 1, 2, 1,   5, 1,   5, 1,   5, 1)
1
>>> bound_of(3, 1, 1, 1, 1, 1,   22, 1, 2, 1,   5, 1,   5, 1,   5, 2)  # doctest: +ELLIPSIS
Traceback (most recent call last):
cyclecut.solver.checker.refusal.Refusal: the bound claimed at the edge ('c', 'y') does not follow...
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence

from cyclecut.solver.checker.adjacency import Adjacency
from cyclecut.solver.checker.labelled_graph import show
from cyclecut.solver.checker.reader import Reader
from cyclecut.solver.checker.refusal import Refusal, require

# A claim's kind says which traces it has, or that it has none and is checked by deciding the row.
ROW_TRACE, COLUMN_TRACE, ROW_FIRST, KINDS = 1, 2, 4, 5


class PlainClaims:
    """The rows are numbered before the columns, and every edge joins a row to a column.

    The two traces are held as one set, `touched`: its columns are p's, and its rows are q's.
    """

    def __init__(self, matrix: Adjacency, weights: list[int]) -> None:
        self.matrix, self.weights = matrix, weights
        self.near = {v: set(self.matrix.near(v)) for v in range(self.matrix.vertices)}
        # The entries are numbered without the leaves. A subgraph needs no more than the graph.
        while leaves := {v for v in self.near if len(self.near[v]) <= 1}:
            self.near = {v: self.near[v] - leaves for v in self.near if v not in leaves}
        self.entries = sorted([(u, v) for u in self.near for v in self.near[u] if u < v])
        self.rows = {row for row, _ in self.entries}
        self.accepted: dict[frozenset[int], list[tuple[set[int], int]]] = {}  # This is by piece.

    def proved_bound(self, reader: Reader, end: int, labels: Sequence[Hashable]) -> int:
        """Checks the claims up to the byte `end`. No feedback vertex set is lighter than this."""
        entry = 0
        while reader.place < end:
            step, kind = divmod(reader.below(KINDS * (len(self.entries) - entry)), KINDS)
            entry += step
            row, column = self.entries[entry]
            before = {v for v in self.near if v <= (row if v in self.rows else column)}
            piece = self.component(before, row)
            p = self.read_trace(reader, row, column) & piece if kind & ROW_TRACE else set()
            q = self.read_trace(reader, column, row) & piece if kind & COLUMN_TRACE else set()
            bound = reader.number() + self.best(piece, set())
            require(reader.place <= end, "the bounds end in the middle of a claim")
            if not self.follows(piece, p, q, row if q or kind == ROW_FIRST else column, bound):
                edge = show(labels, row, column)
                raise Refusal(
                    f"the bound claimed at the edge ({edge}) does not follow from those before it"
                )
            self.accepted.setdefault(piece, []).append((p | q, bound))
        return self.known(frozenset(self.near), set())

    def read_trace(self, reader: Reader, line: int, last: int) -> set[int]:
        """Some neighbours of `line` or of a later line, up to `last`, which is always one."""
        later = sorted([v for v in self.near[last] if v >= line])
        neighbours = sorted([v for v in self.near[later[reader.below(len(later))]] if v <= last])
        length = reader.below(len(neighbours) + 1)
        require(length > 0, "a claim has an empty trace")
        return set(neighbours[-length:])

    def follows(
        self, piece: frozenset[int], p: set[int], q: set[int], line: int, bound: int
    ) -> bool:
        """If the claim lacks p or q, the line goes, or it stays and serves as that.

        If the claim has the other of the two, the line is in its trace, which gives the edge pq.
        """
        if p and q:
            return self.by_runs(piece, p, q, bound) or self.by_runs(piece, q, p, bound)
        if_kept = self.known(piece - {line}, p | q | self.near[line])
        return if_kept >= bound and self.if_deleted(piece, p | q, {line}) >= bound

    def by_runs(self, piece: frozenset[int], one: set[int], other: set[int], bound: int) -> bool:
        """Follows a set that is lighter than the bound, until it turns out not to be.

        A line of one trace forms a 4-cycle with p, q and any neighbour in the other trace. So the
        set has the line, or all those neighbours. A *run* is the last few of them. If a set with
        some run would be too heavy, the set has the line, and the next line is looked at.
        """
        touched = one | other
        deleted: set[int] = set()  # The set has all of these.
        too_heavy: list[set[int]] = []  # The set has none of these in full.
        for line in sorted(one, reverse=True):
            shared = sorted(self.near[line] & other)
            for first in range(len(shared)):
                run = set(shared[first:])
                if self.if_deleted(piece, touched, deleted | run) >= bound:
                    too_heavy.append(run)
            if not any(run.issubset(shared) for run in too_heavy):
                return False
            deleted.add(line)
            if self.if_deleted(piece, touched, deleted) >= bound:
                return True
        return False

    def if_deleted(self, piece: frozenset[int], touched: set[int], deleted: set[int]) -> int:
        """A bound for the sets that have these vertices."""
        return sum([self.weights[v] for v in deleted]) + self.known(piece - deleted, touched)

    def known(self, vertices: frozenset[int], touched: set[int]) -> int:
        """Components share no vertex that may be deleted, so their bounds add up."""
        total, left = 0, set(vertices)
        while left:
            piece = self.component(left, min(left))
            total += self.best(piece, touched)
            left -= piece
        return total

    def best(self, piece: frozenset[int], touched: set[int]) -> int:
        """An accepted claim also holds if p and q have more neighbours."""
        claims = self.accepted.get(piece, [])
        return max([bound for traces, bound in claims if traces <= touched], default=0)

    def component(self, vertices: set[int], start: int) -> frozenset[int]:
        found, waiting = {start}, [start]
        while waiting:
            reached = (self.near[waiting.pop()] & vertices) - found
            found |= reached
            waiting += reached
        return frozenset(found)
