"""Ctrl-C and SIGTERM end a command with their status and no traceback, wherever they strike."""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

from .errors import CommandError, Interrupted

_AGAIN_SECONDS = 0.01


@contextmanager
def interruptible() -> Iterator[None]:
    """Either signal raises `Interrupted` in the block, which must run in the main thread."""
    received: list[int] = []

    def interrupt(number: int, _: FrameType | None) -> None:
        received.append(number)
        raise Interrupted(number)

    def on_unraisable(unraisable: "sys.UnraisableHookArgs") -> None:
        if isinstance(unraisable.exc_value, Interrupted):  # It struck a finalizer, and was dropped.
            from threading import Timer, get_ident

            again = Timer(_AGAIN_SECONDS, signal.pthread_kill, [get_ident(), received[-1]])
            again.daemon = True
            again.start()
        elif not received:  # Afterwards, half-made objects fail to clean up.
            sys.__unraisablehook__(unraisable)

    sys.unraisablehook = on_unraisable
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, interrupt)
    try:
        yield
    except CommandError:
        raise
    except Exception:
        if received:  # A library has raised an error of its own in place of `Interrupted`.
            raise Interrupted(received[0]) from None
        raise
