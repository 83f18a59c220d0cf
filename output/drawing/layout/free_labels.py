"""Labels vertices and arcs where a layout that kept no room for labels happens to have some."""

from array import array
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from itertools import chain
from math import inf

from cyclecut.output.drawing.curves import Curve, samples
from cyclecut.output.drawing.sketch import Box, Label, Sketch, Spot
from cyclecut.output.drawing.subject import Subject
from cyclecut.output.drawing.text import LINE_HEIGHT, in_two_lines, width_of
from cyclecut.output.drawing.walks import Edge
from cyclecut.output.drawing.wording import FORCED

from .spacing import PRINT_FONT, short_name

_CELL = 3
_COLUMNS = 1 << 16  # Cells are numbered row by row.
_MOST_EDGES_TO_AVOID = 2_500
_ROUNDS = 30
_FEW_LEFT_OVER = 12
_MOST_TAGS = 300
_PLACES_PER_TAG = 40

Cell = int
Place = tuple[Label, Sequence[Cell]]


def label_where_free(
    sketch: Sketch, subject: Subject, font: float, on_edges: bool, width: float | None = None
) -> None:
    """With `on_edges`, a label may cover edges if it must. With `width`, it lies from 0 to that.

    The vertices of the marked cycle or of the set's arcs choose first, and then those of the
    highest degree. The labels of a kept cycle are what its figure is for, so they may cover other
    vertices. No other label covers that cycle.
    """
    first, kept = set(subject.cycle).union(*subject.deleted_arcs), subject.on_kept_cycle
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

    order = sorted(sketch.spots, key=lambda v: (v not in first, -len(subject.neighbours[v]), v))
    # If few are left without a label, they choose first in the next round.
    for _ in range(_ROUNDS):
        labels = _greedily(order, places, set(taken))
        if len(labels) > len(sketch.labels):
            sketch.labels = labels
        if not 0 < len(order) - len(labels) <= _FEW_LEFT_OVER:
            return
        order.sort(key=lambda v: (v not in kept, v in labels))


def tags_where_free(sketch: Sketch, texts: Mapping[Edge, str], width: float) -> list[Label]:
    """Each lies on its arc, near the middle, and on no other arc that has a text.

    They choose in the order given, and cover as few of the other arcs as they can. The sign of an
    arc that must be deleted is written even where there is no such place.
    """
    if not texts:
        return []
    boxes = [spot.box for spot in sketch.spots.values()]
    boxes += (label.box for label in (*sketch.labels.values(), *sketch.headings.values()))
    taken = {cell for box in boxes for cell in _cells(box)}
    own = {arc: _crossed([sketch.curves[arc]]) for arc in list(texts)[:_MOST_TAGS]}
    tagged = Counter(chain(*own.values()))
    others = [curve for arc, curve in sketch.curves.items() if arc not in own]
    crossed = _crossed(others if len(others) <= _MOST_EDGES_TO_AVOID else ())
    tags = []
    for arc, cells_of_arc in own.items():
        points = list(samples(sketch.curves[arc], 2 * _CELL))
        half = width_of(texts[arc], PRINT_FONT, bold=True) / 2
        rated = []
        for place in range(0, len(points), 1 + len(points) // _PLACES_PER_TAG):
            # A loop is too small to be written on.
            at = points[place] - (half if arc[0] != arc[1] else 2 * half + _CELL)
            tag = Label(texts[arc], at, PRINT_FONT, bold=True)
            cells = _cells(box := tag.box)
            clashes = sum([tagged[it] - (it in cells_of_arc) + 9 * (it in taken) for it in cells])
            if (not clashes or FORCED in tag.text) and box.left > 0 and box.right < width:
                off_middle = abs(place - len(points) / 2)
                rated.append((clashes, len(crossed.intersection(cells)), off_middle, place, tag))
        if rated:
            tags.append(min(rated)[-1])
            taken.update(_cells(tags[-1].box))
    return tags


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
