"""Minimum feedback vertex sets of any graph."""

from __future__ import annotations

from array import array
from collections.abc import Sequence

from ..cut import Cut
from ..interpreted import fits_machine_integers
from ..limits import Limits
from .approximation import approximate
from .tiny import TINY_VERTICES, TinySolver


class GeneralSolver:
    def __init__(self) -> None:
        self._tiny = TinySolver()

    def cut(
        self, vertices: int, ends: array[int], weights: Sequence[int] | None, limits: Limits
    ) -> Cut:
        if vertices <= TINY_VERTICES and fits_machine_integers(weights):
            chosen, weight = self._tiny.solve(vertices, ends, weights)
            return Cut(chosen, weight, weight, "branch-and-reduce")
        return approximate(vertices, ends, weights, limits)
