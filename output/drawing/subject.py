"""What a drawing shows: a graph, and what its result says of each numbered vertex."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from cyclecut.output.writers.marks import marks_of
from cyclecut.solver.cycles import cycle_among
from cyclecut.solver.json_codec import as_label, with_floats
from cyclecut.solver.limits import Limits
from cyclecut.solver.model.graph import Graph
from cyclecut.solver.model.result import Result

from .limits import CannotDraw
from .walks import Edge, Neighbours, neighbours_of, two_sides


@dataclass(frozen=True)
class Subject:
    graph: Graph
    result: Result
    names: list[str]
    edges: list[Edge]
    neighbours: Neighbours
    deleted: frozenset[int]
    sides: dict[int, int]
    roles: dict[int, str]
    shares: dict[int, float]
    constraints: dict[int, str]
    # This is the kept cycle of an infeasible result, or else the witness if it was asked for.
    cycle: list[int]

    @property
    def has_set(self) -> bool:
        return self.result.fvs is not None

    @cached_property
    def on_kept_cycle(self) -> frozenset[int]:
        """A figure that has no set is there to show its cycle."""
        return frozenset(() if self.has_set else self.cycle)

    @cached_property
    def cycle_edges(self) -> list[Edge]:
        steps = set(_steps(self.cycle, self.graph.directed))
        return [edge for edge in self.edges if edge in steps]


def subject_of(graph: Graph, result: Result, witness: bool) -> Subject:
    """Raises `CannotDraw` unless the result fits the graph."""
    if result.status in ("invalid", "failed"):
        raise CannotDraw(f"the result is {result.status}, so there is nothing to draw")
    if (result.vertices, result.edges) != (graph.vertices, graph.edges):
        raise _foreign(
            f"it is for {result.vertices} vertices and {result.edges} edges, "
            f"and the graph has {graph.vertices} and {graph.edges}"
        )
    if result.directed != graph.directed:
        raise _foreign("only one of the two is directed")
    number = _numbering(graph)
    edges = list(zip(graph.ends[::2], graph.ends[1::2], strict=True))
    deleted = frozenset(map(number, result.fvs or ()))
    if result.fvs is not None and cycle_among(graph, set(range(graph.vertices)) - deleted):
        raise _foreign("its set leaves a cycle")
    cycle = [number(label) for label in result.cycle or ()]
    if len(set(_steps(cycle, graph.directed)).intersection(edges)) != len(cycle):
        raise _foreign("the graph lacks its kept cycle")
    marks = marks_of(result)
    roles, shares, constraints = (
        {number(label): value for label, value in marks.get(name, {}).items()}
        for name in ("role", "share", "constraint")
    )
    neighbours = neighbours_of(range(graph.vertices), edges)
    return Subject(
        graph=graph,
        result=result,
        names=[str(label) for label in graph.all_labels],
        edges=edges,
        neighbours=neighbours,
        deleted=deleted,
        sides=two_sides(neighbours),
        roles=roles,
        shares=shares,
        constraints=constraints,
        cycle=cycle or (_witness(graph) if witness and not graph.directed else []),
    )


def _foreign(reason: str) -> CannotDraw:
    return CannotDraw(f"the result does not belong to this graph: {reason}")


def _numbering(graph: Graph) -> Callable[[Any], int]:
    numbers = {with_floats(label): vertex for vertex, label in enumerate(graph.all_labels)}
    exact = {label: vertex for vertex, label in enumerate(graph.all_labels)}

    def number(written: Any) -> int:
        label = as_label(written)
        vertex = exact.get(label, numbers.get(with_floats(label)))
        if vertex is None:
            raise _foreign(f"the graph has no vertex {label!r:.80}")
        return vertex

    return number


def _steps(cycle: list[int], directed: bool) -> list[Edge]:
    steps = [(cycle[place - 1], vertex) for place, vertex in enumerate(cycle)]
    return steps if directed else steps + [(v, u) for u, v in steps]


def _witness(graph: Graph) -> list[int]:
    from cyclecut.solver.chordal.recognition import Recogniser

    recogniser = Recogniser()
    return [] if recogniser.recognise(graph.vertices, graph.ends, Limits()) else recogniser.cycle()
