"""Writing to the terminal. Labels and names are untrusted, so all text goes out inert."""

import os
import sys
from contextlib import suppress
from typing import Any

from cyclecut.cli.errors import CommandError
from cyclecut.output.text import encoded_lines, inert
from cyclecut.solver.json_codec import encode

_has_status = False


class OutputClosed(Exception):
    """The reader of standard output has gone, as `head` does."""


def replace_closed_streams() -> None:
    """A closed stream's number would go to the next file opened, which may be the database."""
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:
            descriptor = os.open(os.devnull, os.O_RDWR)
            os.set_inheritable(descriptor, True)
            setattr(sys, name, os.fdopen(descriptor, mode))


def write(block: bytes) -> None:
    if block:
        draw_status()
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


def remark(*lines: str) -> None:
    """Prints what is not the answer, on standard error."""
    draw_status()
    with suppress(OSError):  # If nobody is listening, the work should still go on.
        for line in lines:
            print(inert(line), file=sys.stderr, flush=True)


def draw_status(*lines: str) -> None:
    """On a terminal: shows lines below the output, until the next call or any other output."""
    global _has_status
    if not (lines or _has_status):
        return
    _has_status = bool(lines)
    with suppress(OSError):
        width = os.get_terminal_size(sys.stderr.fileno()).columns or 80
        text = "\n".join(inert(line)[: width - 1] for line in lines)
        # Wide letters could wrap a line, and the cursor would then not find its way back.
        text = f"\x1b[?7l{text}\x1b[?7h" + "\x1b[A" * (len(lines) - 1) if lines else ""
        print(f"\r\x1b[J{text}", end="\r", file=sys.stderr, flush=True)
