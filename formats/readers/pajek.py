"""Pajek `.net`: `*Vertices`, then edges or arcs as pairs or as lists."""

from __future__ import annotations

from array import array

from cyclecut.formats import limits
from cyclecut.formats.building import (
    DIRECTED,
    ExactWeight,
    count_in,
    set_weight,
    simple_graph,
    vertex_in,
)
from cyclecut.formats.record import Unreadable, shown
from cyclecut.formats.tables.rows import words_of
from cyclecut.solver.graph import Graph

_EDGE_SECTIONS = ("*edges", "*arcs", "*edgeslist", "*arcslist")


def parse(text: str) -> Graph:
    vertices: int | None = None
    section = name = ""
    names: dict[int, str] = {}
    weights: dict[int, ExactWeight] = {}
    ends = array("i")
    warnings: list[str] = []
    for number, line in enumerate(text.split("\n"), 1):
        fields = words_of(line)
        if not fields or fields[0].startswith(("%", "#")):
            continue
        if fields[0].startswith("*"):
            section = fields[0].lower()
            if section == "*network" and vertices is None:
                name = " ".join(fields[1:])
            elif section == "*vertices" and vertices is None:
                vertices = count_in("".join(fields[1:2]), "the count of vertices", number)
                limits.check_size(vertices, line=number)
            elif section not in _EDGE_SECTIONS:
                cause = f"one network of edges or arcs is read, and not {shown(fields[0])}"
                raise Unreadable(cause, number)
            continue
        if vertices is None:
            raise Unreadable("expected `*Vertices COUNT`", number)
        vertex = vertex_in(fields[0], vertices, number)
        if section == "*vertices":
            names[vertex] = fields[min(1, len(fields) - 1)]
            if "weight" in fields[2:-1]:
                weight = fields[fields.index("weight", 2) + 1]
                set_weight(weights, vertex, weight, names[vertex], number)
            continue
        if len(fields) < 2 and not section.endswith("list"):
            raise Unreadable("an edge needs two vertices, and this line has one", number)
        for other in fields[1:] if section.endswith("list") else fields[1:2]:
            ends.extend((vertex, vertex_in(other, vertices, number)))
        if section.startswith("*arcs") and not warnings:
            warnings.append(DIRECTED)
    if vertices is None:
        raise Unreadable("expected `*Vertices COUNT`")
    named = len(set(names.values())) == vertices
    if names and not named:
        warnings.append("the labels are incomplete or repeated, so vertices go by their numbers")
    labels = [names[v] for v in range(vertices)] if named else range(1, vertices + 1)
    return simple_graph(vertices, ends, labels, weights, name, warnings)
