"""What a drawing shows: a graph, and what its result says of each numbered vertex and arc."""

from array import array
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import chain
from typing import Any

from cyclecut.output.writers.marks import arc_marks_of, marks_of
from cyclecut.solver.cycles import cycle_among
from cyclecut.solver.limits import Limits
from cyclecut.solver.model.constraints import as_solved
from cyclecut.solver.model.graph import Graph, Weight
from cyclecut.solver.model.members import numbering
from cyclecut.solver.model.result import Result, answer_of

from .limits import CannotDraw, drawn_part
from .walks import Edge, Neighbours, neighbours_of, two_sides

_ROUNDING = Fraction(1, 10**9)


@dataclass(frozen=True)
class Subject:
    graph: Graph  # This is what is drawn: it lacks the ignored loops, and may be only a part.
    is_part: bool
    result: Result
    names: list[str]
    edges: list[Edge]
    neighbours: Neighbours
    deleted: frozenset[int]
    deleted_arcs: frozenset[Edge]  # Only an arc set has these.
    sides: dict[int, int]
    roles: dict[int, str]
    shares: dict[int, float]
    constraints: dict[int, str]
    arc_constraints: dict[Edge, str]
    arc_weights: dict[Edge, Weight]
    # This is the kept cycle of an infeasible result, or else the witness if it was asked for.
    cycle: list[int]

    @property
    def has_set(self) -> bool:
        return answer_of(self.result).members is not None

    @cached_property
    def on_kept_cycle(self) -> frozenset[int]:
        """A figure that has no set is there to show its cycle."""
        return frozenset(() if self.has_set else self.cycle)

    @cached_property
    def cycle_edges(self) -> list[Edge]:
        steps = set(_steps(self.cycle, self.graph.directed))
        return [edge for edge in self.edges if edge in steps]

    @cached_property
    def staying(self) -> list[Edge]:
        edges = (edge for edge in self.edges if edge not in self.deleted_arcs)
        return [edge for edge in edges if self.deleted.isdisjoint(edge)]


def subject_of(given: Graph, result: Result, witness: bool, full_size: bool) -> Subject:
    """Raises `CannotDraw` unless the result fits the graph."""
    if result.status in ("invalid", "failed"):
        raise CannotDraw(f"the result is {result.status}, so there is nothing to draw")
    if (result.vertices, result.edges) != (given.vertices, given.edges):
        raise _foreign(
            f"it is for {result.vertices} vertices and {result.edges} edges, "
            f"and the graph has {given.vertices} and {given.edges}"
        )
    if result.directed != given.directed:
        raise _foreign("only one of the two is directed")
    try:
        subject = _marked(as_solved(given, result), result, witness, full_size)
    except KeyError as stray:
        raise _foreign(f"the graph has no vertex {stray.args[0]!r:.80}") from None
    size, ends = subject.graph.vertices, array("i", chain(*subject.staying))
    if subject.has_set and cycle_among(Graph(size, ends, directed=given.directed), range(size)):
        raise _foreign("its set leaves a cycle")
    if result.cycle and len(subject.cycle_edges) != len(result.cycle):
        raise _foreign("the graph lacks its kept cycle")
    return subject


def _marked(whole: Graph, result: Result, witness: bool, full_size: bool) -> Subject:
    """Raises KeyError for a label that the graph lacks."""
    graph, vertices = drawn_part(whole, full_size)
    number, place = numbering(whole), {vertex: at for at, vertex in enumerate(vertices)}
    edges, all_edges = _edges_of(graph), _edges_of(whole)
    arcs = {edge: at for at, edge in enumerate(all_edges)} if result.arcs else {}

    def arc_of(labels: Any) -> Edge:
        tail, head = map(number, labels)
        if (tail, head) not in arcs:
            raise _foreign(f"the graph has no arc {labels!r:.80}")
        return tail, head

    def by_vertex(values: Mapping[Hashable, Any]) -> dict[int, Any]:
        numbered = ((number(label), value) for label, value in values.items())
        return {place[vertex]: value for vertex, value in numbered if vertex in place}

    def by_arc(values: Mapping[Hashable, Any]) -> dict[Edge, Any]:
        numbered = {arc_of(labels): value for labels, value in values.items()}
        drawn = (((u, v), numbered.get((vertices[u], vertices[v]))) for u, v in edges)
        return {arc: value for arc, value in drawn if value}

    marks, arc_marks = marks_of(result), arc_marks_of(result)
    constraints, arc_constraints = by_vertex(marks.get("constraint", {})), {}
    if result.arcs:
        arc_constraints = _binding(by_arc(arc_marks.get("constraint", {})), edges, result)
    else:
        constraints = _binding(constraints, range(graph.vertices), result)
    arc_weights = {}
    if whole.edge_weights and graph.edge_weights and result.fas:
        # A result from Python may have been solved with other weights than the graph's own.
        total = sum([Fraction(whole.edge_weights[arcs[arc_of(arc)]]) for arc in result.fas])
        if abs(total - Fraction(result.fas_weight or 0)) <= total * _ROUNDING:
            arc_weights = dict(zip(edges, graph.edge_weights, strict=True))
    sides = two_sides(neighbours_of(range(whole.vertices), all_edges)) if vertices else {}
    cycle = list(by_vertex(marks.get("cycle", {})))
    return Subject(
        graph=graph,
        is_part=graph is not whole,
        result=result,
        names=[str(label) for label in graph.all_labels],
        edges=edges,
        neighbours=neighbours_of(range(graph.vertices), edges),
        deleted=frozenset(place[v] for v in map(number, result.fvs or ()) if v in place),
        deleted_arcs=frozenset(by_arc(arc_marks.get("fas", {}))),
        sides={place[vertex]: side for vertex, side in sides.items() if vertex in place},
        roles=by_vertex(marks.get("role", {})),
        shares=by_vertex(marks.get("share", {})),
        constraints=constraints,
        arc_constraints=arc_constraints,
        arc_weights=arc_weights,
        cycle=cycle or (_witness(graph) if witness and not graph.directed else []),
    )


def _binding(listed: dict[Any, str], members: Iterable[Any], result: Result) -> dict[Any, str]:
    """Whatever is missing from a list to choose from must be kept."""
    if "choose_from" in (result.constraints or {}):
        listed = dict.fromkeys(members, "keep") | listed
    return {member: kind for member, kind in listed.items() if kind != "choose_from"}


def _edges_of(graph: Graph) -> list[Edge]:
    return list(zip(graph.ends[::2], graph.ends[1::2], strict=True))


def _foreign(reason: str) -> CannotDraw:
    return CannotDraw(f"the result does not belong to this graph: {reason}")


def _steps(cycle: list[int], directed: bool) -> list[Edge]:
    steps = [(cycle[place - 1], vertex) for place, vertex in enumerate(cycle)]
    return steps if directed else steps + [(v, u) for u, v in steps]


def _witness(graph: Graph) -> list[int]:
    from cyclecut.solver.chordal.recognition import Recogniser

    recogniser = Recogniser()
    return [] if recogniser.recognise(graph.vertices, graph.ends, Limits()) else recogniser.cycle()
