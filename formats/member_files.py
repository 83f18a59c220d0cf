"""Files with a vertex or an arc on each line, and perhaps its weight, as options take them.

Blank lines and lines that begin with # are skipped. A label may be quoted, as in CSV.
"""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from cyclecut.solver.model.members import unquoted
from cyclecut.solver.model.parameters import Parameter
from cyclecut.solver.model.weights import exact_decimal

from .containers.encoding import decode, normalised
from .record import Unreadable, shown

# A quoted label may hold a line break.
_LINE = re.compile(r'[^\S\r\n]*+((?:"(?:[^"]|"")*+")?[^\r\n]*+)(?:\r\n?|\n|\Z)')
# The first of these that fits parts a label from its weight. After a tab or a semicolon, a comma
# may be a decimal one, so it separates nothing.
_WEIGHED = [
    re.compile(pattern, re.DOTALL)
    for pattern in (r'("(?:[^"]|"")*+")[\s,;]++(.+)', r"(.+)[\t;](.+)", r"(.+),(.+)", r"(.+)\s(.+)")
]
_HEADING = re.compile(r"(?!(?:nan?|inf|infinity|none|null)$)[^\W\d].*", re.IGNORECASE)


def values_in(data: bytes, parameter: Parameter) -> list[Any]:
    """The labels, or for weights the pairs of texts. Raises ValueError, which names the line."""
    try:
        text, _ = decode(b"".join(normalised(iter([data]))))
    except Unreadable as refusal:
        raise ValueError(refusal.cause) from None
    if "\0" in text:
        raise ValueError("it must be a text file, with one entry on each line")
    if parameter.kind == "weights":
        return list(_weights(_lines(text)).items())
    return [unquoted(line) for _, line in _lines(text)]


def as_file(values: Iterable[Any]) -> bytes:
    """What `values_in` reads as these labels or pairs."""
    pairs = ((value,) if isinstance(value, str) else value for value in values)
    lines = (",".join(('"' + label.replace('"', '""') + '"', *rest)) for label, *rest in pairs)
    return "\n".join(lines).encode(errors="replace")


def _lines(text: str) -> Iterator[tuple[int, str]]:
    number = 1
    for found in _LINE.finditer(text):
        if (line := found[1].rstrip()) and not line.startswith("#"):
            yield number, line
        number += 1 + found[1].count("\n")


def _weights(lines: Iterable[tuple[int, str]]) -> dict[str, str]:
    """The first line is a header if it has a word in place of a weight."""
    weights: dict[str, str] = {}
    for place, (number, line) in enumerate(lines):
        found = next(filter(None, (pattern.fullmatch(line) for pattern in _WEIGHED)), None)
        if found is None:
            raise ValueError(f"line {number}: expected a label and its weight, not {shown(line)}")
        label, weight = unquoted(found[1].strip()), unquoted(found[2].strip())
        if place == 0 and _HEADING.fullmatch(weight):
            continue
        try:
            if exact_decimal(weights.setdefault(label, weight)) != exact_decimal(weight):
                raise ValueError("differs from the one given before")
        except ValueError as fault:
            cause = f"the weight of vertex {shown(label)}, {shown(weight)}, {fault}"
            raise ValueError(f"line {number}: {cause}") from None
    return weights
