"""Limits that end the work by an exception, wherever it stands."""

from __future__ import annotations

import math

from cyclecut.solver.limits import Limits


class OutOfTime(Exception):
    """The deadline has passed."""


class Deadline(Limits):
    """A share of other limits. It also stops kernels that would run on, such as recognition."""

    __slots__ = ()

    def __init__(self, limits: Limits, memory: int, seconds: float = math.inf) -> None:
        super().__init__(min(seconds, limits.remaining()), memory, limits.stop)

    def expired(self) -> bool:
        if super().expired():
            raise OutOfTime
        return False
