"""Asks Graphviz for positions. It is given only numbers, and never a label."""

import json
import os
import subprocess
import sys
import threading
from collections.abc import Mapping, Sequence
from contextlib import suppress
from importlib import import_module

from cyclecut.output.drawing.limits import CannotDraw
from cyclecut.output.drawing.walks import Edge
from cyclecut.solver import allowance

from . import graphviz_call

POINTS_PER_INCH = 72
# Graphviz keeps the interpreter's lock while it works, so the API does only small layouts itself.
_UNITS_PER_ITEM = 1_000
# Nor does it heed Ctrl-C. A layout of more nodes and edges gets a process, which can be killed.
_ITEMS_IN_PROCESS = 1_000

_lock = threading.Lock()  # Graphviz has global state.


def positions(
    program: str, widths: Mapping[int, float], edges: Sequence[Edge], **settings: float | str
) -> dict[int, complex]:
    """The middle of each node, which is a square of its width. All lengths are in points."""
    allowance.spend(_UNITS_PER_ITEM * (len(widths) + len(edges)))
    try:
        import_module("pygraphviz")
    except ImportError as error:
        raise CannotDraw(
            "drawing needs pygraphviz, which is not installed or cannot be loaded; "
            "install Graphviz, and then run: pip install pygraphviz"
        ) from error

    inches = [(node, f"{width / POINTS_PER_INCH:.3f}") for node, width in widths.items()]
    task = program, inches, edges, settings
    places = _in_a_process(task) if len(widths) + len(edges) > _ITEMS_IN_PROCESS else None
    if places is None:
        with _lock:
            places = graphviz_call.lay_out(*task)
    points = (complex(*map(float, place.split(","))) for place in places)
    return dict(zip(widths, points, strict=True))


def _in_a_process(task: object) -> list[str] | None:
    """None if that fails, as where Python is embedded in another program."""
    with suppress(OSError, TypeError, ValueError, subprocess.CalledProcessError):
        done = subprocess.run(
            [sys.executable, "-P", graphviz_call.__file__],
            input=json.dumps(task).encode(),
            env={**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            capture_output=True,
            check=True,
            start_new_session=True,  # The terminal's Ctrl-C must come to this process alone.
        )
        return list(json.loads(done.stdout))
    return None
