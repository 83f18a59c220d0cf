"""The sizes and distances of the vertices outside the set, which shrink as their number grows."""

from typing import NamedTuple

from cyclecut.output.drawing.limits import MOST_LABELLED
from cyclecut.output.drawing.text import shortened

# At the 180 mm of a journal's page, a figure of this width shows this font at 6 pt.
PRINT_WIDTH, PRINT_FONT = 1_020, 12


class Spacing(NamedTuple):
    radius: float
    row: float  # This is the distance between two vertices of a layer.
    gap: float  # This is the least distance between two layers.
    font: float
    labels_all: bool  # Otherwise the layout keeps no room for labels.

    @property
    def indent(self) -> float:
        """From the middle of a vertex to its label."""
        return self.radius + 4


def spacing_for(vertices: int) -> Spacing:
    if vertices <= 20:
        return Spacing(radius=6.5, row=46, gap=40, font=13, labels_all=True)
    if vertices <= 60:
        return Spacing(radius=5.5, row=22, gap=30, font=12, labels_all=True)
    if vertices <= MOST_LABELLED:
        return Spacing(radius=5, row=15, gap=22, font=12, labels_all=True)
    return Spacing(radius=4, row=11, gap=30, font=11, labels_all=False)


def short_name(name: str) -> str:
    return shortened(name, 17)
