# cython: boundscheck=False
"""The steps of a proof, as the solver writes them. docs/proofs.md says what each means."""

from __future__ import annotations

from array import array
from collections.abc import Iterable

import cython

# These numbers are stored, so never change one.
EXHAUST, PAY, RECURRENCE, RECALL, REMEMBER, UNITS, DEGREES, PRICES, BRANCH, SPLIT = range(10)
SETTLE, TABLES, PEEL = range(10, 13)
END, DROP, CUT, FORCE, EXCHANGE, SHIELD, CONTRACT, DISSOLVE = range(8)
BYPASS, FOLD = 6, 7  # A directed graph has these in place of the last two.

MACHINE_WORD = 1 << 62


def encoded(*items: int | array[int] | list[int]) -> bytes:
    """In LEB128. A list is written as its length and then its items."""
    output: bytearray = bytearray()
    for item in items:
        if isinstance(item, int):
            _write(output, (item,))
        else:
            _write(output, (len(item),))
            _write(output, item)
    return bytes(output)


def in_a_row(numbers: Iterable[int]) -> bytes:
    """The same without the length."""
    output: bytearray = bytearray()
    _write(output, numbers)
    return bytes(output)


@cython.cfunc
def _write(output: bytearray, numbers: Iterable[int]) -> cython.void:
    machine_word = MACHINE_WORD
    for number in numbers:
        while number >= machine_word:
            output.append(number & 0x7F | 0x80)
            number >>= 7
        small: cython.longlong = number
        while small > 0x7F:
            output.append(cython.cast(cython.uchar, small & 0x7F | 0x80))
            small >>= 7
        output.append(cython.cast(cython.uchar, small))
