"""A call repeated in the background for the length of a `with` block."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from cyclecut.storage.errors import DatabaseUnavailable


@contextmanager
def repeating(call: Callable[[], None], seconds: float) -> Iterator[None]:
    """For signs of life: one that meets an outage is dropped, and the next is sent in its turn."""
    ended = threading.Event()

    def repeat() -> None:
        while not ended.wait(seconds):
            with suppress(DatabaseUnavailable):
                call()

    thread = threading.Thread(target=repeat, daemon=True)
    thread.start()
    try:
        yield
    finally:
        ended.set()
        thread.join()
