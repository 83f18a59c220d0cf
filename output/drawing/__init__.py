"""A result as an SVG figure: the set, and what remains without it."""

from .figure import to_svg
from .limits import MAX_EDGES, MAX_VERTICES, CannotDraw, drawn_part

__all__ = ["MAX_EDGES", "MAX_VERTICES", "CannotDraw", "drawn_part", "to_svg"]
