"""A program's graphs as the lines of JSON that the service reads."""

import warnings
from dataclasses import replace

from cyclecut.arguments.graphs import (
    GraphLike,
    given_graph,
    given_with_arcs,
    notable_warnings,
    warn_of_directions,
)
from cyclecut.arguments.objects.kinds import is_path
from cyclecut.arguments.weights import Weights, plain_weights, weighted
from cyclecut.output.remedies import in_keywords
from cyclecut.output.writers.node_link import to_node_link
from cyclecut.solver.json_codec import encode
from cyclecut.solver.model.diagnostics import assumptions_in

_MOST_WARNINGS = 5


class GraphLines:
    """A line says what was assumed to read its graph. `warn` tells the caller, too."""

    def __init__(
        self, weight: Weights | None, directed: bool | None, arcs: bool, strict: bool = False
    ) -> None:
        self._arcs = arcs
        self._weight = plain_weights(weight)
        self._directed = True if arcs else directed
        self._strict = strict
        self._has_directions = False
        self._notes: dict[str, None] = {}

    def line(self, data: GraphLike, name: str | None = None) -> bytes:
        if is_path(data):
            raise TypeError("expected a graph, not a path; use submit_files or read_graphs")
        if self._arcs:
            given = given_with_arcs(data, self._weight or "weight", self._strict, is_shared=True)
            graph = given.graph
        else:
            given = given_graph(data, self._directed, self._strict)
            graph = weighted(given, self._weight, is_shared=True)
        if len(self._notes) < _MOST_WARNINGS:
            self._notes |= dict.fromkeys(notable_warnings(graph))
        content = to_node_link(graph if name is None else replace(graph, name=name))
        if assumptions := assumptions_in(graph.warnings):
            content["graph"]["assumed"] = list(map(str, map(in_keywords, assumptions)))
        # The service reads by the job's option, and warns of a graph that calls itself otherwise.
        if given.is_undirected and graph.directed and graph.edge_weights is None:
            pairs = zip(content["edges"], graph.ends[::2], graph.ends[1::2], strict=True)
            content["edges"] = [edge for edge, tail, head in pairs if tail <= head]
            content["directed"] = False
        elif self._directed is None and (graph.directed or given.lost_directions):
            content["directed"] = self._has_directions = True
        return encode(content) + b"\n"

    def warn(self) -> None:
        """A method of the client calls this, and its caller is warned."""
        if self._has_directions:
            warn_of_directions(stacklevel=4)
        for note in self._notes:
            warnings.warn(note, UserWarning, stacklevel=3)
