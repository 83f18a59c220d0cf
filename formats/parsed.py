"""Records for the graphs that have to be parsed to be cut out: those of XML and of tables."""

from __future__ import annotations

from array import array
from collections.abc import Callable

from cyclecut.solver import json_codec
from cyclecut.solver.graph import Graph

from .record import Excerpt, Unreadable

KIND = "parsed"


def excerpt(line: int, build: Callable[[], Graph]) -> Excerpt:
    """What `build` returns, or its refusal."""
    try:
        graph = build()
    except Unreadable as refusal:
        return refusal.excerpt()
    labels = None if graph.labels is None else list(graph.labels)
    fields = [graph.vertices, graph.ends.tolist(), labels, graph.weights, graph.name]
    return line, KIND, json_codec.encode([*fields, graph.warnings])


def parse(data: bytes) -> Graph:
    vertices, ends, labels, weights, name, warnings = json_codec.decode(data)
    return Graph(vertices, array("i", ends), labels, weights, name, tuple(warnings))
