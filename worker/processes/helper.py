"""Calls a function in a new process, which takes its memory along when it ends.

The call and its outcome travel as pickles, in files that have no name. An open file among the
arguments is shared with the helper, and not copied.
"""

from __future__ import annotations

import functools
import gc
import io
import os
import pickle
import sys
import threading
import traceback
from collections.abc import Callable
from tempfile import TemporaryFile
from typing import IO, TYPE_CHECKING, Any, Generic, TypeVar

from .child_process import ChildProcess

if TYPE_CHECKING:
    from cyclecut.worker.settings import Settings

Value = TypeVar("Value")


class HelperDied(Exception):
    pass


class Helper(Generic[Value]):
    def __init__(self, settings: Settings, call: Callable[[], Value]) -> None:
        self._settings = settings
        self._call = call
        self._lock = threading.Lock()
        self._process: ChildProcess | None = None
        self._is_stopped = False

    def run(self) -> Value:
        """Returns or raises what the call does. Raises `HelperDied` if it came to no end."""
        with TemporaryFile() as channel:
            try:
                status = self._start(channel).wait()
            finally:
                self.stop()
            if status != 0:
                raise HelperDied(
                    f"the process that did the work ended with status {status}; "
                    "the machine may be short of memory or of temporary space"
                )
            channel.seek(0, os.SEEK_END)  # This makes the file object forget what it has cached.
            channel.seek(0)
            value: Value
            value, error = pickle.load(channel)
        if error is not None:
            raise error
        return value

    def stop(self) -> None:
        """Safe from another thread, at any time."""
        with self._lock:
            self._is_stopped = True
            if self._process is not None:
                self._process.stop()

    def _start(self, channel: IO[bytes]) -> ChildProcess:
        pickler = _FileSharingPickler(channel)
        pickler.dump((self._settings, self._call))
        channel.flush()
        command = [sys.executable, "-P", "-m", __name__, str(channel.fileno())]
        with self._lock:
            if self._is_stopped:
                raise HelperDied("the work was dropped")
            self._process = ChildProcess(command, descriptors={channel.fileno(), *pickler.shared})
            return self._process


class _FileSharingPickler(pickle.Pickler):
    def __init__(self, file: IO[bytes]) -> None:
        super().__init__(file)
        self.shared: set[int] = set()

    def persistent_id(self, value: Any) -> int | None:
        if not isinstance(value, io.IOBase):
            return None
        self.shared.add(value.fileno())  # Asked for this, a spooled file moves to the disk.
        value.flush()
        return value.fileno()


class _FileSharingUnpickler(pickle.Unpickler):
    def persistent_load(self, descriptor: int) -> IO[bytes]:
        return _opened(descriptor)


@functools.cache
def _opened(descriptor: int) -> IO[bytes]:
    return open(descriptor, "r+b")


def _answer(channel: IO[bytes]) -> None:
    from cyclecut.worker.logs import configure_logging

    channel.seek(0)
    try:
        settings, call = _FileSharingUnpickler(channel).load()
        configure_logging(settings)
        outcome = pickle.dumps((call(), None))
    except Exception as error:
        error.add_note(traceback.format_exc())
        outcome = pickle.dumps((None, error))
    channel.seek(0)
    channel.write(outcome)
    channel.flush()


if __name__ == "__main__":
    gc.set_threshold(50_000)  # Imports and graphs make many objects, but hardly any garbage cycles.
    _answer(_opened(int(sys.argv[1])))
    os._exit(0)  # Freeing everything first would keep the caller waiting.
