"""What the text of a matrix's cell means."""

from __future__ import annotations

import re

# With a decimal point or comma, and perhaps with its thousands grouped.
NUMBER = re.compile(r"[+\-−]?(?:\d++(?:[.,' \xa0\u202f]\d++)*+\.?|[.,]\d++)(?:[eE][+-]?\d++)?%?")
PRESENT = frozenset({"x", "+", "yes", "true", "✓", "wahr", "vrai"})
ABSENT = frozenset({"", "-", "–", ".", "no", "false", "falsch", "faux"})
MISSING = frozenset({"na", "n/a", "nan", "null", "none", "#n/a"})
_ONE = re.compile(r"1(?:[.,]0*)?(?:[eE][+-]?0+)?")


def is_number(cell: str) -> bool:
    return NUMBER.fullmatch(cell) is not None


def is_zero(number: str) -> bool:
    mantissa = number.lower().partition("e")[0]
    return not any(int(digit) for digit in mantissa if digit.isdecimal())


def is_value(cell: str) -> bool:
    """Whether a matrix may hold it."""
    word = cell.lower()
    return word in ABSENT or word in PRESENT or word in MISSING or is_number(cell)


def is_empty(value: str) -> bool:
    return is_zero(value) if is_number(value) else value.lower() not in PRESENT


def is_bit(value: str) -> bool:
    """Whether it says only yes or no."""
    return not is_number(value) or is_zero(value) or _ONE.fullmatch(value) is not None
