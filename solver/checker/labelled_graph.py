"""The graph as the checks see it: numbered vertices, neighbour sets and exact weights."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from numbers import Rational, Real
from typing import Any

from .refusal import Refusal


class LabelledGraph:
    def __init__(
        self,
        labels: Sequence[Hashable],
        edges: Iterable[tuple[int, int]],
        weights: Sequence[Any] | None,
    ) -> None:
        self.labels = labels
        self.number = {label: vertex for vertex, label in enumerate(labels)}
        self.neighbours: list[set[int]] = [set() for _ in labels]
        for u, v in edges:
            self.neighbours[u].add(v)
            self.neighbours[v].add(u)
        self.weights = [1] * len(labels) if weights is None else [exact(w) for w in weights]
        if any(weight < 0 for weight in self.weights):
            raise Refusal("the graph has a negative weight")

    def edges(self) -> list[tuple[int, int]]:
        return [(u, v) for u, near in enumerate(self.neighbours) for v in near if u <= v]

    def vertices(self, labels: object, what: str) -> list[int]:
        """The numbers of a list of labels, which must be distinct vertices."""
        if not isinstance(labels, list | tuple | set | frozenset):
            raise Refusal(f"{what} is not a list of vertices")
        found = [self._vertex(label, what) for label in labels]
        if len(set(found)) < len(found):
            raise Refusal(f"{what} has a vertex twice")
        return found

    def show(self, *vertices: int) -> str:
        return ", ".join(repr(self.labels[vertex]) for vertex in vertices)

    def _vertex(self, label: Any, what: str) -> int:
        with suppress(KeyError, TypeError):
            return self.number[label]
        with suppress(KeyError, TypeError):
            return self.number[_before_json(label)]
        raise Refusal(f"{what} has {label!r}, which is not a vertex of the graph")


def exact(number: object) -> int | Fraction:
    """A float counts as the decimal that it prints as."""
    if isinstance(number, Real) and not isinstance(number, Rational):
        number = Decimal(repr(float(number)))
    if isinstance(number, Rational):
        return int(number.numerator) if number.denominator == 1 else Fraction(number)
    # The size test keeps 1e999999999 from being written out.
    if isinstance(number, Decimal) and number.is_finite() and abs(number.adjusted()) < 100_000:
        return Fraction(number)
    raise Refusal(f"{number!r} is not a usable number")


def _before_json(label: Any) -> Any:
    """JSON turns a tuple into a list, and may turn a float into a Decimal."""
    if isinstance(label, list):
        return tuple(map(_before_json, label))
    return float(label) if isinstance(label, Decimal) else label
