"""Clauses that count true literals: the totalizer of Bailleux and Boufkhad (2003).

It is written only as far as the count is needed, as in Martins, Joshi, Manquinho and Lynce (2014).
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence


class Totalizer:
    """A tree that adds up its halves. `more_than[k]` is true if more than k of the literals are."""

    def __init__(self, literals: Sequence[int]) -> None:
        self.size, middle = len(literals), len(literals) // 2
        self.more_than = [] if middle else list(literals)
        self._halves = (
            [Totalizer(literals[:middle]), Totalizer(literals[middle:])] if middle else []
        )

    def extend(self, length: int, variables: Iterator[int]) -> Iterator[list[int]]:
        """The new clauses, with which `more_than` grows to `length`, or to `size` at most."""
        for node in self._sums():
            for count in range(len(node.more_than) + 1, min(length, node.size) + 1):
                node.more_than.append(next(variables))
                yield from node._clauses_for(count)

    def variables(self) -> Iterator[int]:
        """All of its own, in the order in which the checker makes them."""
        for node in self._sums():
            yield from node.more_than

    def clauses(self) -> Iterator[list[int]]:
        """All so far, in the order in which the checker makes them."""
        for node in self._sums():
            for count in range(1, len(node.more_than) + 1):
                yield from node._clauses_for(count)

    def _sums(self) -> Iterator[Totalizer]:
        """The nodes other than leaves, each after its halves."""
        for half in self._halves:
            yield from half._sums()
        if self._halves:
            yield self

    def _clauses_for(self, count: int) -> Iterator[list[int]]:
        left, right = self._halves
        for share in range(max(0, count - right.size), min(count, left.size) + 1):
            fewer = left._fewer_than(share) + right._fewer_than(count - share)
            yield [self.more_than[count - 1], *fewer]

    def _fewer_than(self, count: int) -> list[int]:
        return [-self.more_than[count - 1]] if count else []
