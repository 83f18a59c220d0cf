"""A graph that a program holds, as a record for another process.

Its labels stay behind, since that process may be unable to rebuild them.
"""

import pickle
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

from cyclecut.solver.model.constraints import Constraints
from cyclecut.solver.model.graph import Graph
from cyclecut.solver.model.result import Draft, Result, frozen

KIND = "packed"  # No reader makes a record of this kind, and none is ever stored.


class _Vertex(int):
    """It stands in for a label, and can be told from the other numbers in a result."""

    __slots__ = ()


def pack(graph: Graph, constraints: Constraints) -> bytes:
    return pickle.dumps((replace(graph, labels=None), constraints))


def unpack(data: bytes) -> tuple[Graph, Constraints]:
    graph, constraints = pickle.loads(data)
    graph.labels = list(map(_Vertex, range(graph.vertices)))
    return graph, constraints


def with_labels(result: Result, labels: Sequence[Hashable]) -> Result:
    return frozen(Draft(**labelled(result.to_dict(), labels)))


def labelled(whole: Any, labels: Sequence[Hashable]) -> Any:
    """A value with the labels in place of the vertices in it."""

    def restored(value: Any) -> Any:
        if type(value) is _Vertex:
            return labels[value]
        if isinstance(value, list | tuple):
            return type(value)(map(restored, value))
        if isinstance(value, dict):
            return {key: restored(item) for key, item in value.items()}
        return value

    return restored(whole)
