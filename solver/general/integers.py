"""Whole numbers in the kernels that also run in the interpreter, for weights of any size."""

from __future__ import annotations

from array import array
from collections.abc import MutableSequence, Sequence

# Leaves room for the sum of a few totals in a signed 64-bit integer.
MACHINE_TOTAL = 1 << 60


def fits_machine_integers(weights: Sequence[int] | None) -> bool:
    return weights is None or sum(weights) < MACHINE_TOTAL


def wide_integers(length: int, compiled: bool) -> MutableSequence[int]:
    """64 bits each for compiled code; the interpreter gets integers of any size."""
    return array("q", [0]) * length if compiled else [0] * length
