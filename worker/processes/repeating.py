"""Work in a background thread for the length of a `with` block."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from threading import Event, Thread

from cyclecut.storage.errors import DatabaseUnavailable


@contextmanager
def in_background(run_until: Callable[[Event], None], timeout: float | None) -> Iterator[None]:
    """The block's end sets the event, and waits up to `timeout` seconds for the thread."""
    stop = Event()
    thread = Thread(target=run_until, args=[stop], daemon=True)
    thread.start()
    try:
        yield
    finally:
        stop.set()
        thread.join(timeout)


def repeating(call: Callable[[], None], seconds: float) -> AbstractContextManager[None]:
    """For heartbeats: a call that meets an outage is dropped, and the next is made on time."""

    def repeat(stop: Event) -> None:
        while not stop.wait(seconds):
            with suppress(DatabaseUnavailable):
                call()

    return in_background(repeat, timeout=None)
