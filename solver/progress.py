"""How far a graph has come while it is being solved."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from .model.graph import Weight
from .model.result import Solution


@dataclass(frozen=True, slots=True, kw_only=True)
class Progress:
    """The best set and bound so far, for a graph that has been worked on for a second or more.

    From one report on a graph to the next, `weight` never rises and `lower_bound` never falls.

    Attributes
    ----------
    source : str or None
        The file that held the graph.
    index : int
        The graph's position, as in its `Result`.
    name : str or None
        The graph's own name, if it has one.
    seconds : float
        The time since solving it began.
    size : int
        How many members the set has.
    weight : int, float, Decimal or Fraction
        Their total weight, exactly. Without weights, it is the size.
    lower_bound : int, float, Decimal or Fraction
        No set that leaves no cycle weighs less than this.
    members : tuple
        The set's vertices in the graph's own labels, or its arcs as pairs of those. It leaves no
        cycle and meets the constraints, but may have members that it does not need.

    Examples
    --------
    >>> import cyclecut
    >>> import networkx as nx
    >>> def show(progress):
    ...     print(f"{progress.seconds:.0f} s: {progress.lower_bound} to {progress.weight}")
    >>> cyclecut.minimum_fvs(nx.petersen_graph(), progress=show).status  # Too quick for a report.
    'optimal'
    """

    source: str | None
    index: int
    name: str | None
    seconds: float
    size: int
    weight: Weight
    lower_bound: Weight
    members: tuple[Any, ...] = field(repr=False)


@dataclass(frozen=True, slots=True, kw_only=True)
class RunningGraph:
    """A graph of a job that a worker has been solving for a second or more.

    Attributes
    ----------
    id : int
        The `id` that its result will have.
    source : str
        The file that held the graph.
    index : int
        The graph's position in that file, from 0.
    name : str or None
        The graph's own name, if it has one.
    seconds : float
        The time since solving it began.
    size : int
        How many vertices or arcs its best set so far has.
    weight : int or float
        Their total weight. One with a fraction is rounded to a float.
    lower_bound : int or float
        No set that leaves no cycle weighs less than this. It is rounded likewise.

    Examples
    --------
    >>> client.wait(client.submit(nx.cycle_graph(4)).id).running
    []
    """

    id: int
    source: str
    index: int
    name: str | None
    seconds: float
    size: int
    weight: int | float
    lower_bound: int | float


class Tracker:
    """Passes a known set down to the solver of one graph, and that solver's best solution up.

    A problem that hands the solver another graph or other weights translates `start`, and sets
    `lift`. The solver sets `best`, which may be called at any check of its limits, and must leave
    the search as it is. It returns None for as long as there is no set.
    """

    start: Sequence[int] | None = None
    best: Callable[[], Solution | None] | None = None
    lift: Callable[[Solution], Solution] | None = None
