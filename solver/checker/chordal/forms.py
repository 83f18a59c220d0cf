"""Hands the claims to the plain or to the fast form of their rule."""

from collections.abc import Hashable, Sequence

from cyclecut.solver.checker.adjacency import Adjacency
from cyclecut.solver.checker.reader import Reader

from .claims import Claims
from .plain import PlainClaims


def bound_of_claims(
    matrix: Adjacency,
    weights: list[int],
    reader: Reader,
    end: int,
    labels: Sequence[Hashable],
    plainly: bool,
) -> int:
    if plainly:
        return PlainClaims(matrix, weights).proved_bound(reader, end, labels)
    return Claims(matrix, weights).proved_bound(reader, end, labels)
