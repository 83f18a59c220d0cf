"""Child processes that cannot outlive this one, however it ends."""

import os
import signal
import subprocess
import sys
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

# The guard is a shell that waits on a pipe from this process. The pipe closes however this process
# ends, and the guard then kills its own process group, which the child is in.
_GUARD = """trap '' HUP INT TERM; read _; [ -z "$1" ] || rm -rf -- "$1"; kill -KILL 0"""


def python_command(module: str, *arguments: object) -> list[str]:
    """Runs a module in this interpreter. `-P` keeps the current folder off its import path."""
    return [sys.executable, "-P", "-m", module, *map(str, arguments)]


class ChildProcess:
    """Runs `command` in a process group of its own, out of reach of the terminal's Ctrl-C.

    `scratch` is a folder to remove if this process dies without calling `stop`. The child
    inherits the open files in `descriptors`.
    """

    def __init__(
        self,
        command: Sequence[str],
        environment: Mapping[str, str] | None = None,
        scratch: Path | None = None,
        descriptors: Collection[int] = (),
    ) -> None:
        self._guard = subprocess.Popen(
            ["/bin/sh", "-c", _GUARD, "cyclecut-guard", scratch or ""],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            process_group=0,
        )
        try:
            self._process = subprocess.Popen(
                command,
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                process_group=self._guard.pid,
                pass_fds=tuple(descriptors),
            )
        except BaseException:
            self._kill_group()
            raise

    @property
    def exit_status(self) -> int | None:
        return self._process.poll()

    def interrupt(self) -> None:
        self._process.send_signal(signal.SIGINT)

    def stop(self, timeout: float = 0) -> None:
        """Sends SIGTERM, waits up to `timeout` seconds, then kills whatever is left."""
        try:
            self._process.terminate()
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(timeout)
        finally:
            self._kill_group()
            self._process.wait()

    def _kill_group(self) -> None:
        # Until the guard is reaped, no other group can be given its id.
        if self._guard.returncode is None:
            # macOS refuses when only zombies are left.
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self._guard.pid, signal.SIGKILL)
            self._guard.communicate()


class ConnectedChild:
    """Runs a module that gets the descriptor of a connection to this process as its argument."""

    def __init__(self, module: str) -> None:
        from multiprocessing.connection import Pipe  # It is slow to import, and seldom needed.

        self.has_started = False  # Its owner sets this at the child's first message.
        self.connection, theirs = Pipe()
        with theirs:
            command = python_command(module, theirs.fileno())
            self._process = ChildProcess(command, descriptors=[theirs.fileno()])

    def send(self, message: object) -> None:
        with suppress(ConnectionError):  # Its death is noticed at the next read.
            self.connection.send(message)

    def interrupt(self) -> None:
        self._process.interrupt()

    def stop(self) -> None:
        self._process.stop()
        self.connection.close()
