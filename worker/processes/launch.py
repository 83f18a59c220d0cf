"""How to start a worker as another process. Light, so that its start can overlap the caller's."""

from __future__ import annotations

import sys

from .focus import EVERY_JOB, Focus


def worker_command(processes: int, focus: Focus = EVERY_JOB) -> list[str]:
    """The worker reads its settings from the environment."""
    command = [sys.executable, "-P", "-m", "cyclecut.worker", str(processes)]
    return command if focus.path is None else [*command, str(focus.path)]
