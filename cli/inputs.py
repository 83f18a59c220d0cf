"""The PATH arguments of a command, as records to solve or as files to send."""

from __future__ import annotations

import fcntl
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

from cyclecut.formats import ReadOptions, Record, Run, each_record, runs_in_paths, runs_in_streams
from cyclecut.worker.processes.mapping import map_in_order

from .errors import WrongUse

if TYPE_CHECKING:
    from cyclecut.client.uploads import OutgoingFile

STANDARD_INPUT = "-"
NO_GRAPH = "no graph was found in the input"
_PIPE_BYTES = 1 << 20


def check_paths(paths: Sequence[str]) -> None:
    """Refuses a slip of the keyboard before any work is done."""
    if paths.count(STANDARD_INPUT) > 1:
        raise WrongUse("standard input (-) can be read only once")
    for path in paths:
        if path != STANDARD_INPUT and not os.path.exists(path):
            raise WrongUse(f"{path}: no such file or folder")


def read_inputs(paths: Sequence[str], reading: ReadOptions) -> Iterator[Record]:
    return each_record(read_runs(paths, reading))


def read_runs(
    paths: Sequence[str], reading: ReadOptions, processes: int | None = 1
) -> Iterator[Record | Run]:
    """Many small files are read by `processes` processes, or with None by one for each core."""
    map_batches = None if processes == 1 else partial(map_in_order, processes=processes)
    for piped, group in groupby(paths, STANDARD_INPUT.__eq__):
        if piped:
            # Python aborts at exit if a thread still waits inside the buffer, so it is skipped.
            stream = getattr(sys.stdin.buffer, "raw", sys.stdin.buffer)
            _widen_pipe(stream)
            yield from runs_in_streams([(stream, STANDARD_INPUT)], reading)
        else:
            yield from runs_in_paths(map(Path, group), reading, map_batches=map_batches)


def _widen_pipe(stream: BinaryIO) -> None:
    """A generator fills the usual 64 KiB in milliseconds, and then waits. Linux allows more."""
    with suppress(AttributeError, OSError, ValueError):
        fcntl.fcntl(stream, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)


def file_or_input(path: str) -> list[OutgoingFile]:
    from cyclecut.client.uploads import OutgoingFile, outgoing_files, stream_blocks

    if path == STANDARD_INPUT:
        return [OutgoingFile(STANDARD_INPUT, stream_blocks(sys.stdin.buffer))]
    return outgoing_files([Path(path)])
