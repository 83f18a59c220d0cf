"""The graph as it was given: its labels, its edges, and its weights as whole numbers."""

from __future__ import annotations

import math
from array import array
from collections.abc import Hashable, Iterable, Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from numbers import Rational, Real
from typing import Any

from .adjacency import Adjacency, zeros
from .refusal import Refusal, require

DEEPEST_LABEL = 100  # A label may have this number of tuples within each other.


class LabelledGraph:
    """A repeated edge counts once. `weights` are the given ones times `scale`."""

    def __init__(
        self,
        labels: Sequence[Hashable],
        ends: array[int],
        weights: Sequence[Any] | None,
        directed: bool = False,
    ) -> None:
        self.labels = labels
        self.number = {label: vertex for vertex, label in enumerate(labels)}
        self.adjacency = Adjacency(len(labels), ends, directed)
        if self.adjacency.has_repeats():
            self.adjacency = self.adjacency.induced(list(range(len(labels))))
        self.edges = self.adjacency.edges  # This includes the loops that are ignored.
        self.scale, self.weights = whole_numbers(weights, len(labels))

    def members(self) -> Iterable[int]:
        return range(len(self.labels))

    def listed(self, labels: object, what: str) -> list[int]:
        return self.vertices(labels, what)

    def name(self, vertex: int) -> str:
        return repr(self.labels[vertex])

    def in_order(self, order: list[int]) -> Adjacency:
        count = self.adjacency.vertices
        is_whole = len(order) == count and are_distinct(order, count)
        require(is_whole, "the order does not list each vertex of the graph once")
        return self.adjacency.induced(order)

    def vertices(self, labels: object, what: str) -> list[int]:
        """The numbers of a list of labels, which must be distinct vertices."""
        if not isinstance(labels, (list, tuple, set, frozenset)):
            raise Refusal(f"{what} is not a list of vertices")
        try:
            found = [self.number[label] for label in labels]
        except (KeyError, TypeError):
            found = [self.vertex(label, what) for label in labels]
        if not are_distinct(found, self.adjacency.vertices):
            raise Refusal(f"{what} has a vertex twice")
        return found

    def vertex(self, label: Any, what: str) -> int:
        with suppress(KeyError, TypeError):
            return self.number[label]
        with suppress(KeyError, TypeError):
            return self.number[_before_json(label, DEEPEST_LABEL)]
        raise Refusal(f"{what} has {label!r}, which is not a vertex of the graph")


def whole_numbers(weights: Sequence[Any] | None, count: int) -> tuple[int, list[int]]:
    """A scale, and the weights times that. With None, each of `count` weights is 1."""
    if weights is None:
        return 1, [1] * count
    ratios = [_ratio(weight) for weight in weights]
    scale = math.lcm(*{below for _, below in ratios})
    whole = [above * (scale // below) for above, below in ratios]
    require(min(whole, default=0) >= 0, "the graph has a negative weight")
    return scale, whole


def are_distinct(vertices: list[int], among: int) -> bool:
    is_seen = zeros(among)
    for vertex in vertices:
        if is_seen[vertex]:
            return False
        is_seen[vertex] = True
    return True


def show(labels: Sequence[Hashable], u: int, v: int) -> str:
    return f"{labels[u]!r}, {labels[v]!r}"


def exact(number: object) -> Fraction:
    return Fraction(*_ratio(number))


def _ratio(number: object) -> tuple[int, int]:
    """A float counts as the decimal that it prints as."""
    if type(number) is int:
        return number, 1
    if isinstance(number, Rational):
        return int(number.numerator), int(number.denominator)
    if isinstance(number, Real):
        number = Decimal(repr(float(number)))
    # The size test keeps 1e999999999 from being written out.
    if isinstance(number, Decimal) and number.is_finite() and abs(number.adjusted()) < 100_000:
        return number.as_integer_ratio()
    raise Refusal(f"{number!r} is not a usable number")


def _before_json(label: Any, depth_left: int) -> Any:
    """JSON turns a tuple into a list, and may turn a float into a Decimal."""
    if isinstance(label, list) and depth_left > 0:
        return tuple([_before_json(item, depth_left - 1) for item in label])
    return float(label) if isinstance(label, Decimal) else label
