"""A result as an SVG figure: the set in a labelled column, beside the forest that remains."""

from .figure import to_svg
from .limits import CannotDraw
from .notebook import Drawing, draw

__all__ = ["CannotDraw", "Drawing", "draw", "to_svg"]
