"""Node-link JSON, as NetworkX reads it."""

from __future__ import annotations

from typing import Any

from cyclecut.solver.graph import Graph


def to_node_link(graph: Graph) -> dict[str, Any]:
    labels = graph.labels_of(range(graph.vertices))
    nodes: list[dict[str, Any]] = [{"id": label} for label in labels]
    for vertex, weight in enumerate(graph.weights or ()):
        nodes[vertex]["weight"] = weight
    ends = map(labels.__getitem__, graph.ends)
    return {
        "directed": False,
        "multigraph": False,
        "graph": {} if graph.name is None else {"name": graph.name},
        "nodes": nodes,
        "edges": [{"source": u, "target": v} for u, v in zip(ends, ends, strict=True)],
    }
