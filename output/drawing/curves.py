"""Curves in the plane. A point is a complex number, whose imaginary part grows downwards."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

# This is a first point, and then two control points and an end for each cubic Bézier segment.
Curve = list[complex]


def through(points: Sequence[complex]) -> Curve:
    """Straight segments."""
    return [points[0], *(point for start, end in pairwise(points) for point in (start, end, end))]


def swerve(start: complex, end: complex) -> Curve:
    """It is level at both ends. Two that span one gap cross only if their ends change order."""
    half = (end - start).real / 2
    return [start, start + half, end - half, end]


def bow(start: complex, end: complex, bulge: complex) -> Curve:
    """Its middle lies at about `bulge` from that of the straight line."""
    quarter = (end - start) / 4
    return [start, start + quarter + 1.33 * bulge, end - quarter + 1.33 * bulge, end]


def loop(point: complex, radius: float) -> Curve:
    """It stands on the upper right of a mark with that radius."""
    reach = 2.2 * radius + 16
    return [point, point + reach * (0.35 - 1j), point + reach * (1.25 + 0.1j), point]


def small_loop(point: complex, radius: float) -> Curve:
    """It stands on the upper left, where no label is."""
    reach = 2.2 * radius + 22
    return [point, point + reach * (-1.05 - 0.45j), point + reach * (0.1 - 1.1j), point]


def joined(*curves: Curve) -> Curve:
    """Straight segments bridge any gaps."""
    whole = curves[0][:1]
    for curve in curves:
        if curve[0] != whole[-1]:
            whole += through([whole[-1], curve[0]])[1:]
        whole += curve[1:]
    return whole


def segments(curve: Curve) -> Iterator[Curve]:
    return (curve[start : start + 4] for start in range(0, len(curve) - 1, 3))


def samples(curve: Curve, step: float) -> Iterator[complex]:
    """Points along it, about `step` apart."""
    for segment in segments(curve):
        count = 1 + int(1.5 * sum(abs(q - p) for p, q in pairwise(segment)) / step)
        yield from (_point_at(segment, place / count) for place in range(count))


def landmarks(curve: Curve) -> Iterator[complex]:
    """A few of its points, whose box is nearly the curve's own."""
    yield from curve[::3]
    for segment in segments(curve):
        if segment[0].imag != segment[1].imag:
            yield from (_point_at(segment, t) for t in (0.25, 0.5, 0.75))


def before_end(curve: Curve, distance: float) -> complex:
    """The point at `distance` from the end, but no earlier than the last segment's middle."""
    segment, early, late = curve[-4:], 0.5, 1.0
    if segment[1] == segment[0] and segment[2] == segment[3]:
        back = segment[0] - segment[3]
        return segment[3] + back * distance / (abs(back) or 1)
    for _ in range(11):
        middle = (early + late) / 2
        if abs(_point_at(segment, middle) - segment[3]) > distance:
            early = middle
        else:
            late = middle
    return _point_at(segment, early)


def _point_at(segment: Curve, t: float) -> complex:
    a, b, c, d = segment
    s = 1 - t
    return s * s * (s * a + 3 * t * b) + t * t * (3 * s * c + t * d)
