"""The SVG of each kind of mark.

All looks are presentation attributes, and there is no id, so a figure is the same in any viewer and
beside any other. The classes are for the web page, whose styles give the dark colours.
"""

from collections.abc import Iterable
from typing import NamedTuple

from cyclecut.output.text import xml_text

from .curves import Curve, before_end, segments
from .sketch import Box, Label, Spot
from .text import LINE_HEIGHT

PAPER, INK, QUIET = "#ffffff", "#171c26", "#4d5666"
RED, PALE_RED, BLUE, PALE_BLUE = "#c4283a", "#e08a93", "#27479e", "#b9c9f2"
VIOLET, GREY, AMBER = "#8a3ffc", "#dfe3ea", "#f5b83d"

_FILL_AND_STROKE = {
    "always": (RED, RED),
    "sometimes": (PAPER, VIOLET),
    "never": (PAPER, BLUE),
    "undecided": (GREY, INK),
    "filled": (RED, RED),
    "hollow": (PAPER, BLUE),
    "tinted": (PALE_BLUE, BLUE),
    "neutral": (PAPER, INK),
}
_CURVES_PER_PATH = 50  # Some viewers take minutes for one path that crosses itself very often.


class Look(NamedTuple):
    paint: str | None  # This is a role, or another key of `_FILL_AND_STROKE`.
    shape: str = "circle"
    constraint: str | None = None


def element(tag: str, content: str = "", **attributes: object) -> str:
    """`content` is markup. In a name, `_` stands for `-`, and is dropped at the end."""
    written = "".join(
        f' {name.rstrip("_").replace("_", "-")}="{_value(value)}"'
        for name, value in attributes.items()
        if value is not None
    )
    return f"<{tag}{written}>{content}</{tag}>\n" if content else f"<{tag}{written}/>\n"


def text(label: Label, colour: str, kind: str) -> str:
    top, height = label.box.top, LINE_HEIGHT * label.size
    return "".join(
        element(
            "text",
            xml_text(line),
            class_=kind,
            x=label.at.real,
            y=top + (place + 0.78) * height,
            font_size=float(label.size),
            font_weight="bold" if label.bold else None,
            text_anchor="end" if label.ends else None,
            fill=colour,
        )
        for place, line in enumerate(label.lines)
    )


def plates(boxes: Iterable[Box], opacity: float = 0.8) -> str:
    """They fade the lines that pass behind labels."""
    outlines = "".join(
        f"M{box.left - 1:.1f},{box.top:.1f}H{box.right + 1:.1f}V{box.bottom:.1f}"
        f"H{box.left - 1:.1f}z"
        for box in boxes
    )
    return outlines and element("path", class_="plates", d=outlines, fill=PAPER, opacity=opacity)


def lines(curves: Iterable[Curve], colour: str, width: float, kind: str, **more: object) -> str:
    outlines = list(map(_outline, curves))
    look = {"fill": "none", "stroke": colour, "stroke_width": float(width), **more}
    return "".join(
        element("path", "", class_=kind, d="".join(outlines[at : at + _CURVES_PER_PATH]), **look)
        for at in range(0, len(outlines), _CURVES_PER_PATH)
    )


def heads(arcs: Iterable[tuple[Curve, float]], colour: str, length: float, kind: str) -> str:
    """Each arc comes with the radius of the mark that it points at."""
    outlines = []
    for curve, radius in arcs:
        tip, base = before_end(curve, radius + 0.5), before_end(curve, radius + 0.5 + length)
        across = 0.42j * (tip - base)
        outlines.append(f"M{_point(tip)}L{_point(base + across)}L{_point(base - across)}z")
    outline = "".join(dict.fromkeys(outlines))
    return outline and element("path", class_=kind, d=outline, fill=colour)


def vertex(spot: Spot, look: Look) -> str:
    at, radius = spot
    pen = max(1.2, radius / 5)
    parts = []
    if look.paint:
        fill, stroke = _FILL_AND_STROKE[look.paint]
        dots = "1.5 2" if look.paint == "undecided" else None
        paint = {"fill": fill, "stroke": stroke, "stroke_width": pen, "stroke_dasharray": dots}
        parts.append(_shape(spot, look.shape, class_=look.paint, **paint))
    if look.paint == "sometimes":
        parts.append(element("path", class_="half", d=_left_half(spot, look.shape), fill=VIOLET))
    if look.constraint:
        arm = 0.7 * radius * (1 if look.constraint == "keep" else 1j**0.5)
        strokes = "".join(f"M{_point(at - each)}L{_point(at + each)}" for each in (arm, arm * 1j))
        on_red = look.paint in ("always", "filled")
        kind = f"{look.constraint} on-red" if on_red else look.constraint
        colour = PAPER if on_red else INK
        parts.append(element("path", class_=kind, d=strokes, stroke=colour, stroke_width=pen))
    return "".join(parts)


def _shape(spot: Spot, shape: str, **paint: object) -> str:
    at, radius = spot
    if shape == "circle":
        return element("circle", "", cx=at.real, cy=at.imag, r=float(radius), **paint)
    if shape == "square":
        half = 0.9 * radius
        x, y = at.real - half, at.imag - half
        return element("rect", "", x=x, y=y, width=2 * half, height=2 * half, **paint)
    corners = " ".join(_point(at + radius * way) for way in (1, 1j, -1, -1j))
    return element("polygon", "", points=corners, **paint)


def _left_half(spot: Spot, shape: str) -> str:
    at, radius = spot
    if shape == "circle":
        return f"M{_point(at + radius * 1j)}a{radius:.1f},{radius:.1f} 0 0 1 0,{-2 * radius:.1f}z"
    ways = (0.9j, -0.9 + 0.9j, -0.9 - 0.9j, -0.9j) if shape == "square" else (1j, -1, -1j)
    return f"M{'L'.join(_point(at + radius * way) for way in ways)}z"


def _outline(curve: Curve) -> str:
    moves = (
        f"L{_point(d)}" if (a, c) == (b, d) else f"C{_point(b)} {_point(c)} {_point(d)}"
        for a, b, c, d in segments(curve)
    )
    return f"M{_point(curve[0])}{''.join(moves)}"


def _point(point: complex) -> str:
    return f"{point.real:.1f},{point.imag:.1f}"


def _value(value: object) -> str:
    return f"{value:.1f}" if isinstance(value, float) else xml_text(str(value))
