"""Zeroed flat arrays for the kernels."""

from __future__ import annotations

from array import array
from collections.abc import MutableSequence


def int32s(count: int, length: int) -> list[array[int]]:
    return [array("i", [0]) * max(length, 1) for _ in range(count)]


def wide_integers(length: int, compiled: bool) -> MutableSequence[int]:
    """64 bits each for compiled code; the interpreter gets integers of any size."""
    return array("q", [0]) * length if compiled else [0] * length
