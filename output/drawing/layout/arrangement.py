"""Puts the set in a column to the left of what remains, and joins the two by the cut edges."""

from math import ceil, sqrt
from statistics import fmean
from typing import NamedTuple

from cyclecut.output.drawing import wording
from cyclecut.output.drawing.sketch import Label, Sketch, Spot
from cyclecut.output.drawing.subject import Subject
from cyclecut.output.drawing.text import shortened, width_of

from .cut_edges import add_cut_edges
from .fitting import fitted
from .remainder import Remainder
from .spacing import PRINT_FONT, PRINT_WIDTH

MARGIN = 20

_PAGE = complex(760, 560)  # For a larger remainder, captions and strokes are scaled up.
_FONT = 14
_ROW_PER_FONT = 1.3
_LEAST_FONT = 12
_LONGEST_NAME = 34
# These are in the units of `PRINT_WIDTH`. With its captions, such a figure is about 240 mm high.
_PRINT_HEIGHT = 1_100
_WIDEST_SET_IN_PRINT = 400
_GAP_IN_PRINT = 60


class Arrangement(NamedTuple):
    sketch: Sketch
    scale: float  # This enlarges what must be legible when the whole is in view.
    is_fitted: bool = False


class _Columns(NamedTuple):
    """How the set is written."""

    rows: int
    row: float
    font: float
    longest_name: float  # This and the space between two columns are multiples of the font's size.
    space: float


def arranged(subject: Subject, full_size: bool) -> Arrangement:
    """Without `full_size`, no label is smaller than 6 pt once the figure is 180 mm wide."""
    remainder = Remainder(subject)
    sketch, scale, _ = roomy = _at_full_size(subject, remainder)
    font = min((label.size for label in sketch.labels.values()), default=0)
    is_legible = (sketch.box.width + 2 * MARGIN * scale + 1) / PRINT_WIDTH <= font / PRINT_FONT
    return roomy if full_size or is_legible else _in_print(subject, remainder)


def _at_full_size(subject: Subject, remainder: Remainder) -> Arrangement:
    joined, lone = remainder.at_full_size()
    above, below = joined.box, lone.box
    width, height = max(above.width, below.width), above.height + below.height
    rows = _rows_of_set(subject, height)
    # Beside a wide remainder, a long set takes more height, so that its labels stay legible.
    row = _LEAST_FONT * _ROW_PER_FONT
    height = max(height, rows * row, min(rows * row * width / _PAGE.real / 1.5, 0.75 * width))
    scale = max(1, sqrt(width / _PAGE.real * height / _PAGE.imag), width / _PAGE.real / 1.5)

    spare = (rows - 1) * _row_of_set(rows, height, scale) - above.height - below.height
    sketch, bottom = _stacked(subject, joined, lone, remainder.components, spare, scale)
    height = max(bottom, height)
    row = _row_of_set(rows, height, scale)
    font = min(max(_FONT, _LEAST_FONT * scale), row / _ROW_PER_FONT)
    gap = scale * min(130, 70 + 4 * sqrt(len(subject.edges) - len(sketch.curves)))
    _add_set(sketch, subject, _Columns(rows, row, font, _LONGEST_NAME, 5), height, gap, scale)
    return Arrangement(sketch, scale)


def _in_print(subject: Subject, remainder: Remainder) -> Arrangement:
    """The set keeps all its labels. If it has too many for a page, the figure gets taller."""
    size, row, space = len(subject.deleted), PRINT_FONT * _ROW_PER_FONT, 2.5
    longest = _WIDEST_SET_IN_PRINT / width_of("m", PRINT_FONT, bold=True) - space
    names = (shortened(subject.names[vertex], longest) for vertex in subject.deleted)
    widest = max((width_of(name, PRINT_FONT, bold=True) for name in names), default=0)
    column = widest + space * PRINT_FONT
    count = max(1, min(ceil(size * row / _PRINT_HEIGHT), int(_WIDEST_SET_IN_PRINT // column)))
    rows = ceil(size / count)
    heading = width_of(wording.set_heading(subject), 13, bold=True)
    width = (
        PRINT_WIDTH - 2 * MARGIN - 4 - bool(size) * (max(count * column, heading) + _GAP_IN_PRINT)
    )

    lone = remainder.lone_in_print(
        width, _PRINT_HEIGHT / 3 if remainder.components else _PRINT_HEIGHT
    )
    room = max(_PRINT_HEIGHT, rows * row) - lone.box.height
    joined = fitted(remainder.without_labels(), subject, width, max(room, _PRINT_HEIGHT / 2))
    spare = rows * row - joined.box.height - lone.box.height
    sketch, bottom = _stacked(subject, joined, lone, remainder.components, spare, 1)
    row = max(row, min(56, bottom / max(1, rows)))
    columns = _Columns(rows, row, PRINT_FONT, longest, space)
    _add_set(sketch, subject, columns, bottom, _GAP_IN_PRINT, 1)
    return Arrangement(sketch, 1, is_fitted=True)


def _stacked(
    subject: Subject, joined: Sketch, lone: Sketch, components: int, spare: float, scale: float
) -> tuple[Sketch, float]:
    """Both parts under their headings, and their height. The set is taller than they by `spare`."""
    sketch, top = Sketch(), 0.0
    for name, part, heading in (
        ("remainder", joined, wording.remainder_heading(subject, len(joined.spots), components)),
        ("lone", lone, wording.lone_heading(subject, len(lone.spots))),
    ):
        if part.spots:
            box = part.box
            if heading:
                sketch.headings[name] = Label(heading, top * 1j, 13 * scale, bold=True)
            # A remainder that is shorter than the set stands beside its middle.
            top += max(0, spare / 2) if top == 0 else 0
            sketch.add(part, (top + 22 * scale) * 1j - box.corner)
            top += box.height + 52 * scale
    return sketch, top - 52 * scale


def _rows_of_set(subject: Subject, height: float) -> int:
    """One column is best, as no edge then passes a label. A very long one is divided."""
    size, row = len(subject.deleted), _LEAST_FONT * _ROW_PER_FONT
    columns = ceil(size * row / max(1.3 * height, 1_300, sqrt(size * row * 200)))
    return ceil(size / max(1, columns))


def _row_of_set(rows: int, height: float, scale: float) -> float:
    least = _FONT * (2.8 if rows <= 12 else _ROW_PER_FONT)
    return min(56 * scale, max(height / max(1, rows), least))


def _add_set(
    sketch: Sketch, subject: Subject, columns: _Columns, height: float, gap: float, scale: float
) -> None:
    """With its cut edges. `gap` is the room between it and the remainder."""
    if not subject.deleted:
        return

    def level(vertex: int) -> float:
        """A vertex stands near its neighbours, so that fewer edges cross."""
        near = [sketch.spots[v].at.imag for v in subject.neighbours[vertex] if v in sketch.spots]
        return fmean(near) if near else 0

    order = sorted(subject.deleted, key=lambda v: (subject.sides.get(v, 0), level(v), v))
    rows, row, font, longest_name, space = columns
    radius = min(0.5 * font, 0.4 * row)
    top = 22 * scale + max(font, min(90 * scale, (height - (rows - 1) * row) / 2))
    right = -gap
    for start in reversed(range(0, len(order), rows)):
        names = {v: shortened(subject.names[v], longest_name) for v in order[start : start + rows]}
        for place, (vertex, name) in enumerate(names.items()):
            at = complex(right, top + place * row)
            sketch.spots[vertex] = Spot(at, radius)
            sketch.labels[vertex] = Label(name, at - radius - 0.45 * font, font, True, ends=True)
        right -= max(width_of(name, font, bold=True) for name in names.values()) + space * font
    heading = wording.set_heading(subject)
    sketch.headings["set"] = Label(heading, radius - gap, 13 * scale, bold=True, ends=True)
    cut = [edge for edge in subject.edges if edge not in sketch.curves]
    add_cut_edges(sketch, cut, subject.graph.directed, gap)
