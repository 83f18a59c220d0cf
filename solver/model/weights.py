"""Weights as the whole numbers that kernels add up, and sums back in the user's terms."""

import math
from collections.abc import Sequence
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from numbers import Rational, Real
from typing import Any, cast

from .graph import Weight

MAX_WEIGHT_DIGITS = 400  # This holds on either side of the point, and admits every double.


def exact_decimal(value: object) -> int | Decimal:
    """A weight that is written as text. Raises ValueError with words that complete "it …"."""
    try:
        weight = Decimal(value if type(value) is int else str(value))
    except InvalidOperation:
        raise ValueError("is not a number") from None
    if not weight.is_finite():
        raise ValueError("is not a finite number")
    if weight < 0:
        raise ValueError("is negative")
    if max(weight.adjusted() + 1, -int(weight.as_tuple().exponent)) > MAX_WEIGHT_DIGITS:
        raise ValueError(f"is over the limit of {MAX_WEIGHT_DIGITS} digits")
    return int(weight) if weight == weight.to_integral_value() else weight


def exact_ratio(weight: Weight) -> tuple[int, int]:
    """In lowest terms. A float means the decimal that it prints as."""
    return (Decimal(repr(weight)) if type(weight) is float else weight).as_integer_ratio()


def exact_fraction(weight: Any) -> Fraction:
    """The same for any kind of number, such as those of NumPy."""
    if isinstance(weight, Rational):
        return Fraction(int(weight.numerator), int(weight.denominator))
    return Fraction(repr(float(weight)) if isinstance(weight, Real) else weight)


class WholeWeights:
    """The weights times the least common multiple of their denominators.

    A float counts as the decimal that it prints as, so 0.1 + 0.2 equals 0.3.
    """

    def __init__(self, weights: Sequence[Weight]) -> None:
        self._kinds = set(map(type, weights))
        if self._kinds <= {int}:
            self._scale, self.values = 1, cast("list[int]", list(weights))
            return
        ratios = list(map(exact_ratio, weights))
        self._scale = math.lcm(*{denominator for _, denominator in ratios})
        self.values = [
            numerator * (self._scale // denominator) for numerator, denominator in ratios
        ]

    def restore(self, total: int) -> Weight:
        """A sum of `values`, as the most exact kind of number that was among the weights.

        A sum that is too large for a float is a Decimal.
        """
        exact = Fraction(total, self._scale)
        if Fraction in self._kinds:
            return exact
        if Decimal in self._kinds:
            return _decimal(exact)
        if float not in self._kinds:
            return exact.numerator
        try:
            return float(exact)
        except OverflowError:
            return _decimal(exact)


def _decimal(value: Fraction) -> Decimal:
    """Digit by digit, because Decimal's arithmetic rounds."""
    places = 0
    while 10**places % value.denominator:
        places += 1
    digits = Decimal(value.numerator * 10**places // value.denominator).as_tuple().digits
    return Decimal((0, digits, -places))
