"""Distinct labels for a graph whose two sides are named or numbered separately."""

from __future__ import annotations

from collections.abc import Sequence
from typing import overload

from .record import shown


class NumberedSides(Sequence[str]):
    """`row:1`, `row:2`, …, `column:1`, …, made on demand: a short header may declare millions."""

    def __init__(self, sides: tuple[str, str], sizes: tuple[int, int], first: int) -> None:
        self._sides, self._sizes, self._first = sides, sizes, first

    def __len__(self) -> int:
        return sum(self._sizes)

    @overload
    def __getitem__(self, place: int) -> str: ...
    @overload
    def __getitem__(self, place: slice) -> list[str]: ...
    def __getitem__(self, place: int | slice) -> str | list[str]:
        vertex = range(len(self))[place]
        if isinstance(vertex, range):
            return [self[each] for each in vertex]
        if vertex < self._sizes[0]:
            return f"{self._sides[0]}:{vertex + self._first}"
        return f"{self._sides[1]}:{vertex - self._sizes[0] + self._first}"


def named_sides(
    sides: tuple[str, str], first: Sequence[str], second: Sequence[str]
) -> tuple[list[str], list[str]]:
    """The labels and warnings. A name changes only if two vertices have it."""
    shared = set(first).intersection(second)
    warnings = []
    if shared:
        name = next(name for name in first if name in shared)
        warnings.append(
            f"a {sides[0]} and a {sides[1]} of one name are two vertices ({len(shared):,} names, "
            f"as {shown(f'{sides[0]}:{name}')} and {shown(f'{sides[1]}:{name}')})"
        )
    labels = [
        f"{side}:{name}" if name in shared else name
        for side, names in zip(sides, (first, second), strict=True)
        for name in names
    ]
    unique = distinct(labels)
    if renamed := next((new for new, old in zip(unique, labels, strict=True) if new != old), None):
        warnings.append(f"each use of a repeated name is its own vertex, as {shown(renamed)}")
    return unique, warnings


def distinct(names: list[str]) -> list[str]:
    """The second `x` becomes `x#2`, the third `x#3`."""
    taken = set(names)
    copies: dict[str, int] = {}
    result = []
    for name in names:
        copies[name] = copies.get(name, 0) + 1
        if copies[name] > 1:
            while f"{name}#{copies[name]}" in taken:
                copies[name] += 1
            name = f"{name}#{copies[name]}"
            taken.add(name)
        result.append(name)
    return result
