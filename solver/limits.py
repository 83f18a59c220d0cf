"""The limits on time, memory and a proof's length, and the caller's request to stop."""

import math
from collections.abc import Callable
from time import monotonic

DEFAULT_MEMORY_LIMIT = 2 << 30
LONGEST_PROOF = 1 << 29  # This is in bytes. A longer proof is given up, and never rebuilt.


class Stopped(Exception):
    """The caller asked for the work to be dropped."""


class OutOfTime(Exception):
    """The time limit has passed."""


class _Interrupt:
    """While it is `requested`, every time limit in this process counts as passed.

    A signal handler sets it, and the work then ends with its best set so far.
    """

    requested = False


interrupt = _Interrupt()


class Limits:
    """Kernels call `check` or `enforce` every few milliseconds.

    A proof longer than `max_proof_bytes` need not be kept. If that is 0, no time is spent on
    proving a set that is already known to be minimum.

    This module stays interpreted on purpose: entering Python code is what lets other threads
    run and Ctrl-C arrive during a long compiled call.
    """

    __slots__ = ("deadline", "max_proof_bytes", "memory", "started", "stop")

    def __init__(
        self,
        seconds: float = math.inf,
        memory: int = DEFAULT_MEMORY_LIMIT,
        stop: Callable[[], bool] | None = None,
        max_proof_bytes: int = LONGEST_PROOF,
    ) -> None:
        self.started = monotonic()
        self.deadline = self.started + seconds
        self.memory = memory
        self.stop = stop
        self.max_proof_bytes = max_proof_bytes

    def restart(self, seconds: float) -> None:
        """Moves the deadline to `seconds` from now."""
        self.deadline = monotonic() + seconds

    def elapsed(self) -> float:
        return monotonic() - self.started

    def check(self) -> None:
        """Raises `Stopped` if the caller gave up. For work that may run past the time limit."""
        if self.stop is not None and self.stop():
            raise Stopped

    def enforce(self) -> None:
        """Raises `Stopped` if the caller gave up, and `OutOfTime` past the time limit."""
        Limits.check(self)  # A `Deadline` replaces `self.check` by this very method.
        if self.expired():
            raise OutOfTime

    def expired(self) -> bool:
        return interrupt.requested or monotonic() >= self.deadline

    def remaining(self) -> float:
        return 0.0 if interrupt.requested else max(0.0, self.deadline - monotonic())


class Deadline(Limits):
    """A share of other limits. Its `check` raises `OutOfTime` too, so no work runs past it."""

    __slots__ = ()

    def __init__(self, limits: Limits, memory: int, seconds: float = math.inf) -> None:
        seconds = min(seconds, limits.remaining())
        super().__init__(seconds, memory, limits.stop, limits.max_proof_bytes)

    check = Limits.enforce


class LimitsWithShortcut(Limits):
    """A share of other limits, for work that may turn out to be long.

    At call number `calls` of `enforce`, it tries the `shortcut`. If that returns true, the work is
    needless, and ends as at its deadline. Calls are counted, so each run takes the same course.
    """

    __slots__ = ("_calls_left", "_shortcut")

    def __init__(
        self, limits: Limits, share: float, calls: int, shortcut: Callable[[], bool]
    ) -> None:
        super().__init__(
            share * limits.remaining(), limits.memory, limits.stop, limits.max_proof_bytes
        )
        self._calls_left = calls
        self._shortcut = shortcut

    def enforce(self) -> None:
        super().enforce()
        self._calls_left -= 1
        if self._calls_left == 0 and self._shortcut():
            raise OutOfTime
