"""What a kernel returns, before labels and weight scaling are put back."""

from __future__ import annotations

from typing import NamedTuple


class Cut(NamedTuple):
    """A feedback vertex set; it is proved minimum exactly when the bound meets its weight."""

    vertices: list[int]
    weight: int
    lower_bound: int
    method: str
