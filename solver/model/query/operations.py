"""What the operators and functions of an expression do, to one value or two.

A number is a numerator and a positive denominator, so that arithmetic is exact. `Fraction` would be
ten times slower. None is null, and nulls act as in SQL.
"""

import operator
from collections.abc import Callable
from typing import Any

from cyclecut.solver.model.graph import Weight
from cyclecut.solver.model.weights import exact_ratio

Ratio = tuple[int, int]
Operation = Callable[..., Any]


def ratio_of(number: Weight | None) -> Ratio | None:
    return None if number is None else exact_ratio(number)


def _divide(a: Ratio | None, b: Ratio | None) -> Ratio | None:
    if not (a and b and b[0]):
        return None
    return (a[0] * b[1], a[1] * b[0]) if b[0] > 0 else (-a[0] * b[1], -a[1] * b[0])


def _floor(a: Ratio | None) -> Ratio | None:
    return a and (a[0] // a[1], 1)


def _remainder(a: Ratio | None, b: Ratio | None) -> Ratio | None:
    """It has the sign of the divisor."""
    return (a[0] * b[1] % (b[0] * a[1]), a[1] * b[1]) if a and b and b[0] else None


def _comparing(compare: Callable[[int, int], bool]) -> Operation:
    return lambda a, b: a and b and compare(a[0] * b[1], b[0] * a[1])


def power(a: Ratio | None, exponent: Ratio) -> Ratio | None:
    return a and (a[0] ** exponent[0], a[1] ** exponent[0])


def negative(a: Ratio | None) -> Ratio | None:
    return a and (-a[0], a[1])


def both(a: bool | None, b: bool | None) -> bool | None:
    return False if b is False else a and b


def either(a: bool | None, b: bool | None) -> bool | None:
    return a or b or (None if a is None else b)


def opposite(a: bool | None) -> bool | None:
    return None if a is None else not a


def is_null(value: object) -> bool:
    return value is None


SUMS: dict[str, Operation] = {
    "+": lambda a, b: a and b and (a[0] * b[1] + b[0] * a[1], a[1] * b[1]),
    "-": lambda a, b: a and b and (a[0] * b[1] - b[0] * a[1], a[1] * b[1]),
}
PRODUCTS: dict[str, Operation] = {
    "*": lambda a, b: a and b and (a[0] * b[0], a[1] * b[1]),
    "/": _divide,
    "//": lambda a, b: _floor(_divide(a, b)),
    "%": _remainder,
}
COMPARISONS: dict[str, Operation] = {
    "==": _comparing(operator.eq),
    "!=": _comparing(operator.ne),
    "<": _comparing(operator.lt),
    "<=": _comparing(operator.le),
    ">": _comparing(operator.gt),
    ">=": _comparing(operator.ge),
}
COMPARISONS_OF_BOOLEANS: dict[str, Operation] = {
    "==": lambda a, b: None if None in (a, b) else a == b,
    "!=": lambda a, b: None if None in (a, b) else a != b,
}
FUNCTIONS_OF_ONE: dict[str, Operation] = {
    "floor": _floor,
    "ceil": lambda a: a and (-(-a[0] // a[1]), 1),
    "abs": lambda a: a and (abs(a[0]), a[1]),
}
# These take two arguments or more, and are applied to two at a time.
FUNCTIONS_OF_SEVERAL: dict[str, Operation] = {
    "min": lambda a, b: a and b and (a if a[0] * b[1] <= b[0] * a[1] else b),
    "max": lambda a, b: a and b and (a if a[0] * b[1] >= b[0] * a[1] else b),
}
