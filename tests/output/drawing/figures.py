"""Reads a figure's marks back from its SVG."""

import re
from itertools import pairwise
from xml.etree import ElementTree

from cyclecut.arguments.graphs import graph_of
from cyclecut.output.drawing import to_svg
from cyclecut.output.drawing.text import width_of
from cyclecut.solver.model.options import Options
from cyclecut.solver.solving import Solver


def solved(G, weight=None, **options):
    graph = graph_of(G, weight, G.is_directed())
    return graph, Solver(Options(directed=graph.directed, **options)).solve(graph)[0]


def figure_of(G, witness=False, **options):
    return Figure(to_svg(*solved(G, **options), witness=witness))


def overlap(one, other):
    """Each box is its left, top, right and bottom."""
    return all(one[axis] < other[axis + 2] and other[axis] < one[axis + 2] for axis in (0, 1))


def tag_of(element):
    return element.tag.partition("}")[2]


def classes_of(element):
    return set(element.get("class", "").split())


class Vertex:
    def __init__(self, group):
        title, mark, *_ = group
        self.tooltip, self.shape = title.text, tag_of(mark)
        self.classes, self.role = classes_of(group), group.get("data-role")
        self.marks = {name for child in group for name in classes_of(child)}
        self.label = " ".join(child.text for child in group if tag_of(child) == "text")
        if self.shape == "circle":
            x, y, half = (float(mark.get(name)) for name in ("cx", "cy", "r"))
        elif self.shape == "rect":
            half = float(mark.get("width")) / 2
            x, y = float(mark.get("x")) + half, float(mark.get("y")) + half
        else:
            right, _, left, _ = _points(mark.get("points"))
            x, y, half = (left + right).real / 2, left.imag, (right - left).real / 2
        self.at, self.box = complex(x, y), (x - half, y - half, x + half, y + half)


class Figure:
    def __init__(self, svg):
        self.root = ElementTree.fromstring(svg)
        (self.graph,) = (child for child in self.root if "graph" in classes_of(child))
        groups = (child for child in self.graph if "vertex" in classes_of(child))
        self.vertices = [*map(Vertex, sorted(groups, key=lambda it: int(it.get("data-vertex"))))]
        self.words = " ".join(it.text for it in self.root.iter() if tag_of(it) == "text")

    def points(self):
        """The size of the smallest label, once the figure is 180 mm wide."""
        sizes = (float(it.get("font-size")) for it in self.graph.iter() if tag_of(it) == "text")
        return min(sizes) * 180 / 25.4 * 72 / float(self.root.get("viewBox").split()[2])

    def having(self, name):
        return [vertex for vertex in self.vertices if name in vertex.classes]

    def text_boxes(self):
        for text in (element for element in self.graph.iter() if tag_of(element) == "text"):
            x, y, size = (float(text.get(name)) for name in ("x", "y", "font-size"))
            width = width_of(text.text, size, text.get("font-weight") == "bold")
            left = x - width if text.get("text-anchor") == "end" else x
            yield left, y - 0.8 * size, left + width, y + 0.2 * size

    def lines(self, *classes):
        """The points along each curve that has just these classes."""
        paths = (it for it in self.graph.iter() if classes_of(it) == set(classes))
        return [_along(curve) for path in paths for curve in re.findall("M[^M]+", path.get("d"))]

    def ends(self, line):
        """The numbers of the vertices that it joins."""
        numbers = range(len(self.vertices))
        return tuple(
            min(numbers, key=lambda v: abs(self.vertices[v].at - end))
            for end in (line[0], line[-1])
        )


def cross(one, other):
    def turn(a, b, c):
        return ((b - a).conjugate() * (c - a)).imag

    return any(
        turn(a, b, c) * turn(a, b, d) < 0 and turn(c, d, a) * turn(c, d, b) < 0
        for a, b in pairwise(one)
        for c, d in pairwise(other)
    )


def box_of(line):
    xs, ys = [point.real for point in line], [point.imag for point in line]
    return min(xs) - 1, min(ys) - 1, max(xs) + 1, max(ys) + 1


def _points(text):
    return [complex(float(x), float(y)) for x, y in re.findall(r"(-?[\d.]+),(-?[\d.]+)", text)]


def _along(curve):
    line = []
    for move in re.findall("[MLC][^MLC]+", curve):
        if move[0] == "C":
            a, (b, c, d) = line[-1], _points(move)
            shares = [(1 - step / 6, step / 6) for step in range(1, 6)]
            line += (s**3 * a + 3 * s * t * (s * b + t * c) + t**3 * d for s, t in shares)
        line.append(_points(move)[-1])
    return line
