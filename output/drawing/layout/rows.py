"""Draws layers from left to right. Many narrow layers are wrapped, as the lines of a text are.

The label of a leaf follows it. That of any other vertex lies on the stem that its edges share.
The arcs of an arc set run below the stems, so they hide no arc that remains.
"""

from collections import defaultdict
from collections.abc import Mapping
from itertools import pairwise
from math import sqrt

from cyclecut.output.drawing.curves import Curve, joined, small_loop, swerve, through
from cyclecut.output.drawing.sketch import Label, Sketch, Spot
from cyclecut.output.drawing.subject import Subject
from cyclecut.output.drawing.text import LINE_HEIGHT, in_two_lines, width_of
from cyclecut.output.drawing.walks import Edge

from .layers import Layers
from .spacing import Spacing, short_name

_LANE = 5  # This is the distance between two edges that go back to the start of the next line.
_MOST_LANES = 16
_UNWRAPPED_WIDTH = 1_100
_ROOM_FOR_HEAD = 9
_RAMP = 15  # Over this width, an arc of the set leaves the level of its end.
_ROOM_FOR_LOOP = 56
_FLATTEST = 2.5
_MOST_STRETCH = 2


class Rows:
    """With `narrow`, a long label takes two lines."""

    def __init__(self, layers: Layers, subject: Subject, spacing: Spacing, narrow: bool) -> None:
        names, directed, self._deleted = subject.names, subject.graph.directed, subject.deleted_arcs
        self._layers, self._layer, self._spacing = layers, layers.layer, spacing
        self._inner = {path[0] for path in layers.paths.values()}
        self._lead = spacing.radius + _ROOM_FOR_HEAD if directed else 0
        self._texts = {v: short_name(names[v]) for v in layers.vertices if spacing.labels_all}
        # Arcs that go back look as if they pointed the wrong way, so that is a last resort.
        self._unwrapped_aspect = 14 if directed else 6
        if narrow:
            self._break_long_texts()
        self._stems = self._widest_by_layer(self._texts)
        self._y = layers.levels({vertex: self._height(vertex) for vertex in layers.vertices})
        # These are the steps that leave each layer, from the top down.
        self._steps: list[list[Edge]] = [[] for _ in self._stems]
        steps = (step for path in layers.paths.values() for step in pairwise(path))
        for u, v in sorted(steps, key=lambda step: (self._y[step[0]], self._y[step[1]])):
            self._steps[self._layer[u]].append((u, v))
        self._widths = [self._width(layer) for layer in range(len(self._stems))]
        # Arcs between tall layers need width to be told apart. A tall tree is drawn in rings.
        lacking = max(self._y.values()) - min(self._y.values()) - sum(self._widths)
        if directed and lacking > 0:
            self._widths = [width + lacking / len(self._widths) for width in self._widths]

    def sketch(self) -> Sketch:
        at, returns = self._placed()
        if not returns:
            at = _stretched(at)

        def step(u: int, v: int, is_deleted: bool) -> Curve:
            first, last = [at[u]], [at[v]]
            start, end = at[u] + self._stems[self._layer[u]], at[v] - self._lead
            if is_deleted and u >= 0:
                first.append(at[u] + complex(_RAMP, self._drop(u)))
                start = complex(max(start.real, first[-1].real), first[-1].imag)
            if is_deleted and v >= 0:
                last.insert(0, end := at[v] + complex(-_RAMP, self._drop(v)))
            if (u, v) not in returns:
                return joined(through(first), swerve(start, end), through(last))
            right, lane, left = (side + is_deleted * _LANE / 2 for side in returns[u, v])
            corners = [(right, start.imag), (right, lane), (left, lane), (left, end.imag)]
            return through([*first, *(complex(x, y) for x, y in corners), *last])

        sketch, spacing = Sketch(), self._spacing
        sketch.spots = {v: Spot(at[v], spacing.radius) for v in self._layers.vertices}
        for edge, path in self._layers.paths.items():
            is_deleted = edge in self._deleted
            steps = [step(u, v, is_deleted) for u, v in pairwise(path)]
            curve = joined(*steps) if steps else small_loop(*sketch.spots[path[0]])
            sketch.curves[edge] = curve[::-1] if is_deleted and path[0] != edge[0] else curve
        for vertex, text in self._texts.items():
            # A stem runs below one line, and between two.
            rises = vertex in self._inner and "\n" not in text
            start = at[vertex] + spacing.indent - rises * (LINE_HEIGHT * spacing.font / 2 + 1) * 1j
            sketch.labels[vertex] = Label(text, start, spacing.font)
        return sketch

    def _break_long_texts(self) -> None:
        broken = {vertex: in_two_lines(text) for vertex, text in self._texts.items()}
        room = self._widest_by_layer(broken)[:-1]
        for vertex, text in self._texts.items():
            layer = self._layer[vertex]
            if layer < len(room) and self._reach(text) > room[layer]:
                self._texts[vertex] = broken[vertex]

    def _widest_by_layer(self, texts: Mapping[int, str]) -> list[float]:
        widest = [0.0] * (max(self._layer.values()) + 1)
        for vertex, text in texts.items():
            widest[self._layer[vertex]] = max(widest[self._layer[vertex]], self._reach(text))
        return widest

    def _reach(self, text: str) -> float:
        return self._spacing.indent + width_of(text, self._spacing.font)

    def _drop(self, vertex: int) -> float:
        """How far below its stem the arcs of the set run."""
        if "\n" in self._texts.get(vertex, ""):
            return LINE_HEIGHT * self._spacing.font + 2
        return self._spacing.radius + 6

    def _height(self, vertex: int) -> float:
        if (vertex, vertex) in self._deleted:
            return _ROOM_FOR_LOOP
        row, text = self._spacing.row, self._texts.get(vertex, "")
        is_tall = text and (vertex in self._inner or "\n" in text)
        return max(row, 2 * LINE_HEIGHT * self._spacing.font + 3) if is_tall else row

    def _width(self, layer: int) -> float:
        """An edge that climbs far gets more room."""
        climb = max((abs(self._y[u] - self._y[v]) for u, v in self._steps[layer]), default=0)
        return self._stems[layer] + self._lead + self._spacing.gap + min(70, climb / 8)

    def _lines(self) -> list[range]:
        """The layers of each line."""
        levels = defaultdict(list)
        for node, layer in self._layer.items():
            levels[layer].append(self._y[node])
        height = 50 + max(max(each) - min(each) for each in levels.values())
        width, count = sum(self._widths), len(self._widths)
        if self._layers.unrouted or width <= max(_UNWRAPPED_WIDTH, self._unwrapped_aspect * height):
            return [range(count)]
        starts, room, used = [0], max(0.7 * _UNWRAPPED_WIDTH, sqrt(1.4 * width * height)), 0.0
        for layer in range(count - 2):
            used += self._widths[layer]
            if used > room and len(self._steps[layer]) <= _MOST_LANES:
                starts.append(layer + 1)
                used = 0
        return [range(start, end) for start, end in pairwise([*starts, count])]

    def _placed(self) -> tuple[dict[int, complex], dict[Edge, tuple[float, float, float]]]:
        """Each node's place, and the right, level and left of each step that goes back."""
        at: dict[int, complex] = {}
        returns = {}
        top, margin = 0.0, self._spacing.row + 2 * self._spacing.font
        for line in self._lines():
            lefts, right = {}, 0.0
            for layer in line:
                lefts[layer] = right
                right += self._widths[layer]
            nodes = [node for node, layer in self._layer.items() if layer in line]
            shift = top - min(self._y[node] for node in nodes)
            at |= {v: complex(lefts[self._layer[v]], self._y[v] + shift) for v in nodes}
            bottom = max(at[node].imag for node in nodes) + margin / 2
            leaving = self._steps[line[-1]]
            # The top step takes the outer lane on the right and the inner one on the left.
            for place, step in enumerate(leaving):
                outwards = _LANE * (len(leaving) - 1 - place)
                returns[step] = (right - 15 + outwards, bottom + outwards, -22.0 - _LANE * place)
            top = bottom + _LANE * len(leaving) + margin / 2
        return at, returns


def _stretched(at: dict[int, complex]) -> dict[int, complex]:
    """A flat drawing is shown no smaller for being taller, and its edges are easier to follow."""
    width, height = max(p.real for p in at.values()), max(p.imag for p in at.values())
    if width < _UNWRAPPED_WIDTH or width < _FLATTEST * height or not height:
        return at
    stretch = min(_MOST_STRETCH, width / _FLATTEST / height)
    return {node: complex(point.real, point.imag * stretch) for node, point in at.items()}
