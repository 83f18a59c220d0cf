"""The flat arrays of the kernels, and which weights fit into them."""

from __future__ import annotations

from array import array
from collections.abc import MutableSequence, Sequence

# This leaves room for the sum of a few totals in a signed 64-bit integer.
MACHINE_TOTAL = 1 << 60


def int32s(count: int, length: int) -> list[array[int]]:
    """`count` arrays of zeros, each with at least one item."""
    return [array("i", [0]) * max(length, 1) for _ in range(count)]


def fits_machine_integers(weights: Sequence[int] | None) -> bool:
    return weights is None or sum(weights) < MACHINE_TOTAL


def wide_integers(length: int, compiled: bool) -> MutableSequence[int]:
    """64 bits each for compiled code; the interpreter gets integers of any size."""
    return array("q", [0]) * length if compiled else [0] * length
