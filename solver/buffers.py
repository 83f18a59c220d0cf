"""Zeroed flat arrays for the kernels."""

from __future__ import annotations

from array import array


def int32s(count: int, length: int) -> list[array[int]]:
    return [array("i", [0]) * max(length, 1) for _ in range(count)]
