"""The SAT solver CaDiCaL, with a log of what it derives. No other module imports `python-sat`.

That package offers a log only in DRAT, which has no hints, and never closes the C stream to which
it is written. So this module opens the log through the package's extension, and owns the stream.
"""

import ctypes
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import pysolvers
from pysat.solvers import Cadical300

# `factor` would define new variables, whose clauses do not follow by unit propagation. Inprocessing
# costs more time than it saves, as OLL makes many short incremental calls. `phase` 0 makes false
# the initial value of each decision, so a vertex is first tried as kept.
OPTIONS = {"factor": 0, "inprocessing": 0, "phase": 0}

_C = ctypes.CDLL(None)
_pointer_in = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
    ("PyCapsule_GetPointer", ctypes.pythonapi)
)
_FULLY_BUFFERED = 0


class Log:
    """It is in binary LIDRUP. Its file has no name, and holds only what has not been taken yet."""

    def __init__(self, solver: Cadical300) -> None:
        solver.configure({"lidrup": 1})
        self._file = _nameless_file()
        capsule = pysolvers.cadical300_tracepr(solver.cadical, self._file)
        self._stream = ctypes.c_void_p(_pointer_in(capsule, None))
        _C.setvbuf(self._stream, None, _FULLY_BUFFERED, ctypes.c_size_t(1 << 16))

    def take(self) -> bytes:
        """What the solver has written since the last call. Raises OSError if some was lost."""
        _C.fflush(self._stream)
        is_damaged, length = _C.ferror(self._stream), os.lseek(self._file, 0, os.SEEK_CUR)
        _C.rewind(self._stream)
        if is_damaged:
            raise OSError("the SAT solver's log could not be written")
        return os.pread(self._file, length, 0)

    def close(self) -> None:
        _C.fclose(self._stream)


@contextmanager
def cadical(with_log: bool) -> Iterator[tuple[Cadical300, Log | None]]:
    """There is no log either if no file can be made. Logging changes none of the answers."""
    solver, log = Cadical300(), None
    try:
        solver.configure(OPTIONS)
        with suppress(OSError, AttributeError):  # The extension may change in a later release.
            log = Log(solver) if with_log else None
        yield solver, log
    finally:
        solver.delete()
        if log is not None:
            log.close()


def _nameless_file() -> int:
    """On Linux it is in memory, so the temporary folder may be full or read-only."""
    with suppress(AttributeError, OSError):
        return os.memfd_create("cyclecut-sat-log")
    with tempfile.TemporaryFile() as file:
        return os.dup(file.fileno())
