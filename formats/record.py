"""A graph that is cut out of its file but not yet parsed, and the ways in which reading fails."""

from __future__ import annotations

from typing import NamedTuple

INVALID = "invalid"  # The data of a record of this kind is the cause of its refusal.
DIRECTED_KIND = "directed-"  # Before any other kind, this says that the graph keeps its directions.
NO_LINE = 0
_SHOWN_CHARACTERS = 40

# A reader cuts out an excerpt for each graph: its first line, its kind and its data. With the
# file's name and the graph's index, it becomes a record.
Excerpt = tuple[int, str, bytes]


class Record(NamedTuple):
    """Self-contained. Records are stored, so the meaning of a `kind` and its `data` is for ever."""

    source: str
    index: int  # type: ignore[assignment]  # hides tuple.index
    line: int
    kind: str
    data: bytes


class InvalidGraph(ValueError):
    """A record holds no graph. The text names the file, the line and the cause."""


class Unreadable(Exception):
    """A reader's refusal. Its line counts from the start of the text that the reader was given."""

    def __init__(self, cause: str, line: int = 1) -> None:
        super().__init__(cause)
        self.cause = cause
        self.line = line

    def excerpt(self) -> Excerpt:
        return self.line, INVALID, storable(self.cause).encode()


def as_directed(excerpt: Excerpt) -> Excerpt:
    line, kind, data = excerpt
    return excerpt if kind == INVALID else (line, DIRECTED_KIND + kind, data)


def storable(text: str) -> str:
    """Without the NULs and lone surrogates that databases and JSON encoders refuse."""
    return text.encode(errors="backslashreplace").decode().replace("\0", "\\x00")


def shown(value: object) -> str:
    """A value from the input, quoted and short enough for a message."""
    text = str(value)
    return repr(text if len(text) <= _SHOWN_CHARACTERS else text[:_SHOWN_CHARACTERS] + "…")
