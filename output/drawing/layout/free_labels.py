"""Labels vertices where a layout that kept no room for labels happens to have some."""

from array import array
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import chain
from math import inf

from cyclecut.output.drawing.curves import Curve, samples
from cyclecut.output.drawing.sketch import Box, Label, Sketch, Spot
from cyclecut.output.drawing.subject import Subject
from cyclecut.output.drawing.text import LINE_HEIGHT, in_two_lines, width_of

from .spacing import short_name

_CELL = 3
_COLUMNS = 1 << 16  # Cells are numbered row by row.
_MOST_EDGES_TO_AVOID = 2_500
_ROUNDS = 30
_FEW_LEFT_OVER = 12

Cell = int
Place = tuple[Label, Sequence[Cell]]


def label_where_free(
    sketch: Sketch, subject: Subject, font: float, on_edges: bool, width: float | None = None
) -> None:
    """With `on_edges`, a label may cover edges if it must. With `width`, it lies from 0 to that.

    The marked cycle's vertices choose first, and then those of the highest degree. The labels of a
    kept cycle are what its figure is for, so they may cover other vertices.
    No other label covers that cycle.
    """
    cycle, kept = set(subject.cycle), subject.on_kept_cycle
    left, right = (-inf, inf) if width is None else (0, width)
    marks = {cell for spot in sketch.spots.values() for cell in _cells(spot.box)}
    taken = {cell for v in kept.intersection(sketch.spots) for cell in _cells(sketch.spots[v].box)}
    if kept:
        marks |= _crossed(sketch.curves.get(edge, []) for edge in subject.cycle_edges)
    crossed: set[Cell] = set()
    if len(sketch.curves) <= _MOST_EDGES_TO_AVOID:
        crossed = _crossed(sketch.curves.values())
    elif not on_edges:
        return

    @cache
    def places(v: int) -> list[Place]:
        """The best come first."""
        name = short_name(subject.names[v])
        rated: list[tuple[bool, int, int, Label, Sequence[Cell]]] = []
        for text in dict.fromkeys((name, in_two_lines(name))):
            for label in _choices(text, sketch.spots[v], font, bold=v in kept):
                cells = _cells(box := label.box)
                hides = not marks.isdisjoint(cells)
                if (hides and v not in kept) or box.left < left or box.right > right:
                    continue
                if not (covered := len(crossed.intersection(cells))) or on_edges:
                    rated.append((hides, covered, len(rated), label, array("q", cells)))
        return [(label, cells) for *_, label, cells in sorted(rated)]

    order = sorted(sketch.spots, key=lambda v: (v not in cycle, -len(subject.neighbours[v]), v))
    # If few are left without a label, they choose first in the next round.
    for _ in range(_ROUNDS):
        labels = _greedily(order, places, set(taken))
        if len(labels) > len(sketch.labels):
            sketch.labels = labels
        if not 0 < len(order) - len(labels) <= _FEW_LEFT_OVER:
            return
        order.sort(key=lambda v: (v not in kept, v in labels))


def _greedily(
    vertices: Sequence[int], places: Callable[[int], list[Place]], taken: set[Cell]
) -> dict[int, Label]:
    labels = {}
    for vertex in vertices:
        for label, cells in places(vertex):
            if taken.isdisjoint(cells):
                labels[vertex] = label
                taken.update(cells)
                break
    return labels


def _choices(text: str, spot: Spot, size: float, bold: bool) -> list[Label]:
    """To the right and to the left, at the four corners, and above and below."""
    half_height = (1 + text.count("\n")) * LINE_HEIGHT * size / 2
    aside, up = spot.radius + _CELL + 1, (spot.radius + _CELL + half_height) * -1j
    middle = width_of(text, size, bold) / 2
    return [
        Label(text, spot.at + aside, size, bold),
        Label(text, spot.at - aside, size, bold, ends=True),
        *(Label(text, spot.at + 2 + rise, size, bold) for rise in (up, -up)),
        *(Label(text, spot.at - 2 + rise, size, bold, ends=True) for rise in (up, -up)),
        *(Label(text, spot.at - middle + rise, size, bold) for rise in (up, -up)),
    ]


def _crossed(curves: Iterable[Curve]) -> set[Cell]:
    points = (point for curve in curves if curve for point in samples(curve, 2 * _CELL))
    return {int(point.real // _CELL) + _COLUMNS * int(point.imag // _CELL) for point in points}


def _cells(box: Box) -> list[Cell]:
    left, top, right, bottom = (int(side // _CELL) for side in box)
    starts = range(left + _COLUMNS * top, left + _COLUMNS * bottom + 1, _COLUMNS)
    return list(chain.from_iterable(range(start, start + right - left + 1) for start in starts))
