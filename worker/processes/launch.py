"""How to start a worker as another process. Light, so that its start can overlap the caller's."""

from __future__ import annotations

import os
import sys


def worker_command(processes: int) -> list[str]:
    """The worker reads its settings from the environment."""
    return [sys.executable, "-P", "-m", "cyclecut.worker", str(processes)]


def default_processes() -> int:
    """One for each core that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
