"""Limits that end the work by an exception, wherever it stands."""

from __future__ import annotations

from ..limits import Limits


class OutOfTime(Exception):
    """The deadline has passed."""


class Deadline(Limits):
    """Also stops kernels that would otherwise run on, such as recognition."""

    __slots__ = ("_limits",)

    def __init__(self, limits: Limits, memory: int) -> None:
        super().__init__(limits.remaining(), memory)
        self._limits = limits

    def expired(self) -> bool:
        if self._limits.expired():
            raise OutOfTime
        return False
