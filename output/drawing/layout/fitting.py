"""Fits a layout that is too wide for a printed page, and labels it at a size that can be read."""

from collections.abc import Iterator
from typing import NamedTuple

from cyclecut.output.drawing.curves import small_loop
from cyclecut.output.drawing.limits import MOST_LABELLED
from cyclecut.output.drawing.sketch import Sketch, Spot
from cyclecut.output.drawing.subject import Subject
from cyclecut.output.drawing.text import in_two_lines, width_of

from .free_labels import label_where_free
from .spacing import PRINT_FONT, short_name, spacing_for

_GROWTH = 1.4
_MOST_WIDENING = 2
_MOST_STRETCH_OF_TANGLES = 1.3  # Their distances have a meaning, unlike those between layers.
_ALWAYS_LABELLED = 100  # For the labels of so few vertices, a figure may outgrow its page.
_MOST_PAGES = 3
_SLANT_PER_LAYER = 18
_WORTH_A_TRY = 1.05  # Of two tries that lack labels, the later must have this many times as many.
_LEAST_RADIUS_ON_CYCLE = 5.5


class _Shape(NamedTuple):
    """An affine map. Edges that did not cross still do not, and arcs still point to the right."""

    across: float
    down: float
    slope: float = 0


def fitted(bare: Sketch, subject: Subject, width: float, most_height: float) -> Sketch:
    """It grows in height until every vertex has a label, or the page is full."""
    best = Sketch()
    for shape in _shapes(bare, subject, width, most_height) if bare.spots else ():
        sketch = _mapped(bare, shape)
        for v in sketch.spots.keys() & subject.on_kept_cycle:
            at, radius = sketch.spots[v]
            sketch.spots[v] = Spot(at, max(radius, _LEAST_RADIUS_ON_CYCLE))
        for u, v in subject.deleted_arcs:
            if u == v:  # A squeezed loop would vanish.
                sketch.curves[u, v] = small_loop(*sketch.spots[v])
        label_where_free(sketch, subject, PRINT_FONT, on_edges=True, width=width)
        if len(sketch.labels) == len(sketch.spots):
            return sketch
        if len(sketch.labels) >= _WORTH_A_TRY * len(best.labels):
            best = sketch
    return best


def _shapes(bare: Sketch, subject: Subject, width: float, most_height: float) -> Iterator[_Shape]:
    """From the lowest to the tallest. A slant gives each vertex of a path a line of its own."""
    box, size = bare.box, len(bare.spots)
    # The labels of the last layer follow it.
    last = (v for v, spot in bare.spots.items() if spot.at.real > box.right - 0.1 * box.width)
    texts = (in_two_lines(short_name(subject.names[v])) for v in last)
    margin = min(width / 5, 10 + max((width_of(text, PRINT_FONT) for text in texts), default=0))
    across = min(_MOST_WIDENING, (width - margin) / box.width)
    if not subject.has_set:
        yield _Shape(across, min(most_height / box.height, _MOST_STRETCH_OF_TANGLES * across))
        return
    if size > MOST_LABELLED:
        yield _Shape(across, min(most_height / box.height, 2 * _MOST_WIDENING))
        return
    if size <= _ALWAYS_LABELLED:
        most_height *= _MOST_PAGES
    slope = _SLANT_PER_LAYER / (across * spacing_for(size).gap)
    slant = min(slope * across * box.width, most_height / 2)
    height = box.height
    while True:
        for rise in (0, slant):
            down = min(height, most_height - rise) / box.height
            yield _Shape(across, down, rise / (across * box.width))
        if height >= most_height:
            return
        height *= _GROWTH


def _mapped(sketch: Sketch, shape: _Shape) -> Sketch:
    """The marks shrink only as far as they must, to keep apart."""
    corner = sketch.box.corner

    def moved(point: complex) -> complex:
        x = (point - corner).real * shape.across
        return complex(x, (point - corner).imag * shape.down + x * shape.slope)

    places = {vertex: moved(spot.at) for vertex, spot in sketch.spots.items()}
    radius = max(spot.radius for spot in sketch.spots.values())
    radius = _least_distance(list(places.values()), 2.4 * radius) / 2.4
    return Sketch(
        {vertex: Spot(at, radius) for vertex, at in places.items()},
        {edge: list(map(moved, curve)) for edge, curve in sketch.curves.items()},
    )


def _least_distance(points: list[complex], least: float) -> float:
    """In the maximum norm, or `least` if that is smaller."""
    points.sort(key=lambda point: point.imag)
    for place, point in enumerate(points):
        for later in range(place + 1, len(points)):
            way = points[later] - point
            if way.imag >= least:
                break
            least = min(least, max(abs(way.real), way.imag))
    return least
