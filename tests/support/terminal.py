"""A real command at a pseudo-terminal."""

import os
import re
import select
import signal
import subprocess
from contextlib import contextmanager, suppress

import psutil

from tests.support.servers import wait_until
from tests.support.service import COMMAND, environment

LINE = rb"\d+ s: best FVS size (\d+), lower bound (\d+) \(graphs.g6\[%d\]\)"


class Terminal:
    """A command whose standard error is a terminal, and whose standard output is a pipe."""

    def __init__(self, process, screen):
        self.process, self._screen, self.shown = process, screen, b""

    def read(self):
        with suppress(OSError):  # The command has ended.
            while select.select([self._screen], [], [], 0)[0]:
                self.shown += os.read(self._screen, 1 << 16)
        return self.shown

    def figures(self, index):
        found = wait_until(lambda: re.search(LINE % index, self.read()), "a graph's progress")
        return int(found[1]), int(found[2])

    def ctrl_c(self):
        self.process.send_signal(signal.SIGINT)
        printed, _ = self.process.communicate(timeout=90)  # A long proof fills the pipe.
        assert (self.process.returncode, b"Traceback" in self.read()) == (130, False)
        return printed


@contextmanager
def at_a_terminal(folder, *arguments, **settings):
    screen, theirs = os.openpty()
    settings = environment(folder / "home", TERM="xterm", COLUMNS=100, **settings)
    streams = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": theirs}
    with psutil.Popen([*COMMAND, *arguments], cwd=folder, env=settings, **streams) as process:
        os.close(theirs)
        try:
            yield Terminal(process, screen)
        finally:
            with suppress(psutil.NoSuchProcess):
                process.kill()
            os.close(screen)
