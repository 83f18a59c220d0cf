"""Draws layers from left to right. Many narrow layers are wrapped, as the lines of a text are.

The label of a leaf follows it. That of any other vertex lies on the stem that its edges share.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from math import sqrt

from cyclecut.formats.drawing.curves import Curve, joined, swerve, through
from cyclecut.formats.drawing.sketch import Label, Sketch, Spot
from cyclecut.formats.drawing.text import width_of
from cyclecut.formats.drawing.walks import Edge

from .layers import Layers
from .spacing import Spacing, short_name

_LANE = 5  # This is the distance between two edges that go back to the start of the next line.
_MOST_LANES = 16
_UNWRAPPED_WIDTH = 1_100
_UNWRAPPED_ASPECT = 5
_ROOM_FOR_HEAD = 9


def in_rows(layers: Layers, names: Sequence[str], spacing: Spacing, directed: bool) -> Sketch:
    texts = {v: short_name(names[v]) for v in layers.layer if v >= 0 and spacing.labels_all}
    lead = spacing.radius + _ROOM_FOR_HEAD if directed else 0
    steps = _steps_by_layer(layers)
    stems = [0.0] * len(steps)
    for vertex, text in texts.items():
        layer = layers.layer[vertex]
        stems[layer] = max(stems[layer], spacing.indent + width_of(text, spacing.font))
    widths = [
        stem + lead + spacing.gap + _room_to_climb(layers, leaving)
        for stem, leaving in zip(stems, steps, strict=True)
    ]
    at, returns = _placed(layers, steps, widths, spacing.row + spacing.font)

    def step(u: int, v: int) -> Curve:
        start, end = at[u] + stems[layers.layer[u]], at[v] - lead
        between = through([start, *returns[u, v], end]) if (u, v) in returns else swerve(start, end)
        return joined([at[u]], between, [at[v]])

    sketch = Sketch()
    sketch.spots = {v: Spot(point, spacing.radius) for v, point in at.items() if v >= 0}
    for edge, path in layers.paths.items():
        sketch.curves[edge] = joined(*(step(u, v) for u, v in pairwise(path)))
    inner = {path[0] for path in layers.paths.values()}
    for vertex, text in texts.items():
        rise = 0.58 * spacing.font + 1.5 if vertex in inner else 0
        sketch.labels[vertex] = Label(text, at[vertex] + spacing.indent - rise * 1j, spacing.font)
    return sketch


def _steps_by_layer(layers: Layers) -> list[list[Edge]]:
    """The steps that leave each layer, from the top down."""
    steps: list[list[Edge]] = [[] for _ in range(max(layers.layer.values()) + 1)]
    every = (step for path in layers.paths.values() for step in pairwise(path))
    for u, v in sorted(every, key=lambda step: (layers.y[step[0]], layers.y[step[1]])):
        steps[layers.layer[u]].append((u, v))
    return steps


def _room_to_climb(layers: Layers, steps: Sequence[Edge]) -> float:
    return min(70, max((abs(layers.y[u] - layers.y[v]) for u, v in steps), default=0) / 8)


def _lines(layers: Layers, steps: Sequence[Sequence[Edge]], widths: Sequence[float]) -> list[range]:
    """The layers of each line."""
    heights = defaultdict(list)
    for node, layer in layers.layer.items():
        heights[layer].append(layers.y[node])
    height = 50 + max(max(each) - min(each) for each in heights.values())
    width = sum(widths)
    skips = any(layers.layer[v] - layers.layer[u] > 1 for each in steps for u, v in each)
    if skips or width <= max(_UNWRAPPED_WIDTH, _UNWRAPPED_ASPECT * height):
        return [range(len(widths))]
    starts, room, used = [0], max(0.7 * _UNWRAPPED_WIDTH, sqrt(1.4 * width * height)), 0.0
    for layer, each in enumerate(widths[:-2]):
        used += each
        if used > room and len(steps[layer]) <= _MOST_LANES:
            starts.append(layer + 1)
            used = 0
    return [range(start, end) for start, end in pairwise([*starts, len(widths)])]


def _placed(
    layers: Layers, steps: Sequence[Sequence[Edge]], widths: Sequence[float], margin: float
) -> tuple[dict[int, complex], dict[Edge, list[complex]]]:
    """Each node's place, and the corners of each step that goes back to the next line."""
    at: dict[int, complex] = {}
    lanes: dict[Edge, tuple[float, float, float]] = {}
    top = 0.0
    for line in _lines(layers, steps, widths):
        lefts, right = {}, 0.0
        for layer in line:
            lefts[layer] = right
            right += widths[layer]
        nodes = [node for node, layer in layers.layer.items() if layer in line]
        shift = top - min(layers.y[node] for node in nodes)
        at |= {node: complex(lefts[layers.layer[node]], layers.y[node] + shift) for node in nodes}
        bottom = max(at[node].imag for node in nodes) + margin / 2
        leaving = steps[line[-1]]
        # The top step takes the outer lane on the right and the inner one on the left.
        for place, step in enumerate(leaving):
            outwards = _LANE * (len(leaving) - 1 - place)
            lanes[step] = (right - 15 + outwards, bottom + outwards, -22 - _LANE * place)
        top = bottom + _LANE * len(leaving) + margin * 0.7
    returns = {
        (u, v): [
            complex(right, at[u].imag),
            complex(right, y),
            complex(left, y),
            complex(left, at[v].imag),
        ]
        for (u, v), (right, y, left) in lanes.items()
    }
    return at, returns
