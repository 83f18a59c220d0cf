"""Counts, times and tables as text, and any text as a terminal or XML can hold it."""

import re
from collections.abc import Iterable, Sequence
from datetime import datetime

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_ESCAPES = {ord(character): f"&#{ord(character)};" for character in '&<>"\t\n\r'}


def counted(count: int, noun: str) -> str:
    plural = "vertices" if noun == "vertex" else f"{noun}s"
    return f"{count:,} {noun if count == 1 else plural}"


def percent(share: float) -> str:
    """For a vertex that is in some sets and not in others, so never 0% or 100%."""
    return "<1%" if share < 0.01 else ">99%" if share > 0.99 else f"{share:.0%}"


def in_words(value: object) -> object:
    """A flag as yes or no, and anything else as it is."""
    return ("yes" if value else "no") if isinstance(value, bool) else value


def xml_text(text: str) -> str:
    return _NOT_IN_XML.sub("\ufffd", text).translate(_ESCAPES)


def inert(text: str) -> str:
    """`text` with control and direction characters spelled out."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def encoded_lines(lines: Iterable[str], encoding: str) -> bytes:
    return "".join(inert(line) + "\n" for line in lines).encode(encoding, "backslashreplace")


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
