"""Writing to the terminal. Labels and names are untrusted, so all text goes out inert."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import datetime
from typing import Any

from cyclecut.cli.errors import CommandError
from cyclecut.solver.json_codec import encode


class OutputClosed(Exception):
    """The reader of standard output has gone, as `head` does."""


def replace_closed_streams() -> None:
    """A closed stream's number would go to the next file opened, which may be the database."""
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:
            descriptor = os.open(os.devnull, os.O_RDWR)
            os.set_inheritable(descriptor, True)
            setattr(sys, name, os.fdopen(descriptor, mode))


def inert(text: str) -> str:
    """`text` with control and direction characters spelled out."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def write(block: bytes) -> None:
    try:
        # With PYTHONUNBUFFERED set, a write may take only a part.
        while block:
            block = block[sys.stdout.buffer.write(block) :]
        sys.stdout.buffer.flush()
    except OSError as error:
        # Otherwise Python tries again at exit to write what is buffered, and complains.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            raise OutputClosed from None
        raise CommandError(f"cannot write the output: {error.strerror}") from None


def write_json(value: Any) -> None:
    write(encode(value) + b"\n")


def say(*lines: str) -> None:
    """Prints the answer, on standard output."""
    write(encoded_lines(lines, sys.stdout.encoding))


def encoded_lines(lines: Iterable[str], encoding: str) -> bytes:
    return "".join(inert(line) + "\n" for line in lines).encode(encoding, "backslashreplace")


def remark(*lines: str) -> None:
    """Prints what is not the answer, on standard error."""
    with suppress(OSError):  # If nobody is listening, the work should still go on.
        for line in lines:
            print(inert(line), file=sys.stderr, flush=True)


def draw_status(line: str) -> None:
    """On a terminal: replaces the current line, and leaves the cursor at its start."""
    with suppress(OSError):
        width = os.get_terminal_size(sys.stderr.fileno()).columns or 80
        print(f"\x1b[K{inert(line)[: width - 1]}", end="\r", file=sys.stderr, flush=True)


def duration(seconds: float) -> str:
    for unit, length in (("d", 86_400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:,.0f} {unit}"
    return f"{seconds:.0f} s"


def moment(when: datetime) -> str:
    return f"{when.astimezone():%Y-%m-%d %H:%M:%S %Z}"


def table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> list[str]:
    """Aligned lines that are never cut to the terminal's width. Numbers go to the right."""
    from rich.cells import cell_len

    rows = list(rows)
    cells = [list(headings), *([_cell(value) for value in row] for row in rows)]
    for column in range(len(headings)):
        width = max(cell_len(line[column]) for line in cells)
        numeric = any(isinstance(row[column], int) for row in rows)
        for line in cells:
            padding = " " * (width - cell_len(line[column]))
            line[column] = padding + line[column] if numeric else line[column] + padding
    return ["  ".join(line).rstrip() for line in cells]


def _cell(value: object) -> str:
    if value is None:
        return "-"
    if isinstance(value, datetime):
        return moment(value)
    return inert(str(value))
