"""A user's graph of any kind, once it has been read."""

import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from cyclecut.solver.model.graph import Graph


@dataclass(slots=True)
class GivenGraph:
    """The flat graph, which has no weights at first, and what else is known of it."""

    graph: Graph
    attributes: Sequence[Mapping[str, Any]] = ()  # There is one for each vertex, or there are none.
    is_undirected: bool = False  # The object says so itself, which a table or a list does not.
    own_weight: str | None = None  # This attribute counts unless the caller names other weights.
    has_own_arc_weights: bool = False  # cyclecut made this object, and gave its arcs their weights.
    source: str | None = None
    index: int | None = None
    lost_directions: bool = False
    arcs: bool = False  # It was read for an arc set, so it has lost no edge weights.


def is_instance(value: object, module: str, *names: str) -> bool:
    """This imports nothing, since a module that was never loaded has made no object."""
    kinds = (getattr(sys.modules.get(module), name, None) for name in names)
    return any(isinstance(kind, type) and isinstance(value, kind) for kind in kinds)


def type_name(value: object) -> str:
    """With its module, since several libraries have a `Graph` or a `DataFrame`."""
    kind = type(value)
    module = kind.__module__.partition(".")[0]
    return kind.__qualname__ if module == "builtins" else f"{module}.{kind.__qualname__}"
