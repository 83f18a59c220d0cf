"""Calls a function in a new process, which takes its memory along when it ends.

The call and its outcome travel as pickles. An open file among the arguments is shared with the
helper, and not copied.
"""

from __future__ import annotations

import io
import os
import pickle
import signal
import socket
import tempfile
import threading
import traceback
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import IO, Any, Generic, TypeVar

from cyclecut.worker.logs import configure_logging
from cyclecut.worker.settings import Settings

from .nursery import Nursery

Value = TypeVar("Value")

_nursery = Nursery()


class HelperDied(Exception):
    pass


def get_ready(module: str) -> None:
    """Have helpers' imports done now, so that the first one need not wait for them."""
    _nursery.send(module)


class Helper(Generic[Value]):
    def __init__(self, settings: Settings, call: Callable[[], Value], module: str) -> None:
        """`module` imports what the call needs. That is done once, for all helpers."""
        self._task = (settings, call)
        self._module = module
        self._lock = threading.Lock()
        self._pid: int | None = None  # This is set only while the helper is at work.
        self._is_stopped = False

    def run(self) -> Value:
        """Returns or raises what the call does. Raises `HelperDied` if it came to no end."""
        # A helper that is killed cannot remove its temporary files.
        with tempfile.TemporaryDirectory(prefix="cyclecut-", ignore_cleanup_errors=True) as scratch:
            return self._run(scratch)

    def _run(self, scratch: str) -> Value:
        task = io.BytesIO()
        pickler = _FileSharingPickler(task)
        pickler.dump((*self._task, scratch))
        line, theirs = socket.socketpair()
        with line, line.makefile("rb") as answers:
            with theirs:
                _nursery.send(self._module, [theirs.fileno(), *pickler.shared])
            value: Value
            try:
                self._adopt(pickle.load(answers))
                line.sendall(task.getbuffer())
                value, error = pickle.load(answers)
            except (EOFError, OSError, pickle.UnpicklingError):
                raise HelperDied(
                    "the process that did the work died; the machine may be short of memory"
                ) from None
            finally:
                with self._lock:
                    self._pid = None
        if error is not None:
            raise error
        return value

    def stop(self) -> None:
        """Safe from another thread, at any time."""
        with self._lock:
            self._is_stopped = True
            if self._pid is not None:
                with suppress(ProcessLookupError):
                    os.kill(self._pid, signal.SIGKILL)

    def _adopt(self, pid: int) -> None:
        with self._lock:
            if self._is_stopped:
                raise EOFError  # The helper ends when it finds the line closed.
            self._pid = pid


def answer(line_descriptor: int, *shared: int) -> None:
    """The helper's side of `Helper.run`."""
    line = socket.socket(fileno=line_descriptor)
    line.sendall(pickle.dumps(os.getpid()))
    try:
        task = _FileSharingUnpickler(line.makefile("rb"), shared).load()
        settings, call, tempfile.tempdir = task
        configure_logging(settings)
        outcome = pickle.dumps((call(), None))
    except Exception as error:
        error.add_note(traceback.format_exc())
        outcome = pickle.dumps((None, error))
    line.sendall(outcome)
    line.recv(1)  # Its id stays its own for as long as the other side might signal it.


class _FileSharingPickler(pickle.Pickler):
    def __init__(self, file: IO[bytes]) -> None:
        super().__init__(file)
        self.shared: dict[int, int] = {}  # This gives each descriptor its place.

    def persistent_id(self, value: Any) -> int | None:
        if not isinstance(value, io.IOBase):
            return None
        descriptor = value.fileno()  # Asked for this, a spooled file moves to the disk.
        value.flush()
        return self.shared.setdefault(descriptor, len(self.shared))


class _FileSharingUnpickler(pickle.Unpickler):
    def __init__(self, file: IO[bytes], shared: Sequence[int]) -> None:
        super().__init__(file)
        self._files = [os.fdopen(descriptor, "r+b") for descriptor in shared]

    def persistent_load(self, place: int) -> IO[bytes]:
        return self._files[place]
