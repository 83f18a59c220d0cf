"""The deadline, memory cap and stop request that kernels check while they run."""

from __future__ import annotations

import math
from collections.abc import Callable
from time import monotonic

DEFAULT_MEMORY_LIMIT = 2 << 30


class Stopped(Exception):
    """The caller asked for the work to be dropped."""


class Limits:
    """Kernels call `expired` every few milliseconds.

    This module stays interpreted on purpose: entering Python code is what lets other threads
    run and Ctrl-C arrive during a long compiled call.
    """

    __slots__ = ("deadline", "memory", "stop")

    def __init__(
        self,
        seconds: float = math.inf,
        memory: int = DEFAULT_MEMORY_LIMIT,
        stop: Callable[[], bool] | None = None,
    ) -> None:
        self.deadline = monotonic() + seconds
        self.memory = memory
        self.stop = stop

    def expired(self) -> bool:
        """Whether the deadline has passed. Raises `Stopped` if the caller gave up."""
        if self.stop is not None and self.stop():
            raise Stopped
        return monotonic() >= self.deadline

    def remaining(self) -> float:
        return max(0.0, self.deadline - monotonic())
