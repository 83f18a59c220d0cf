"""A pool process's side of a shutdown: take no more work, and drop a graph that runs too long."""

from __future__ import annotations

import math
import signal
from time import monotonic

# Celery and billiard have no use for this signal, and it harms no process that is still starting.
DRAIN_SIGNAL = signal.SIGURG


class Drain:
    def __init__(self) -> None:
        self.requested = False
        self._deadline = math.inf

    def listen(self, seconds: float) -> None:
        """The first signal leaves `seconds` to the running graph, a second one none."""

        def request(*_: object) -> None:
            self._deadline = monotonic() + (0 if self.requested else seconds)
            self.requested = True

        signal.signal(DRAIN_SIGNAL, request)

    def overdue(self) -> bool:
        return monotonic() >= self._deadline


drain = Drain()
