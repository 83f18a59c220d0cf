"""Whether a proof file that the checker has accepted answers the question that was asked."""

from array import array
from collections.abc import Hashable, Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from itertools import chain
from typing import Any

from cyclecut.output.writers.proof import labels_in_proof
from cyclecut.solver.model.constraints import by_label, vertices_with_loops
from cyclecut.solver.model.graph import Graph
from cyclecut.solver.model.members import all_members, arc_text, labels_of, numbering
from cyclecut.solver.model.weights import exact_fraction

from .questions import IGNORES_LOOPS, Question, kind_in_words

Content = Mapping[str, Any]
ANOTHER_GRAPH = "the proof is of another graph"


def kind_of(proof: Content) -> tuple[bool, bool]:
    """The flags `directed` and `arcs`."""
    return proof["question"]["directed"], proof["question"]["set"] == "arcs"


def other_kind(proof: Content, directed: bool, arcs: bool) -> str | None:
    if kind_of(proof) == (directed, arcs):
        return None
    stated, wanted = kind_in_words(*kind_of(proof)), kind_in_words(directed, arcs)
    return f"the proof is for {stated}, and not for {wanted}"


def graph_in(proof: Content) -> Graph:
    """It has no weights, since those are part of the question."""
    labels = proof["graph"]["vertices"]
    graph = Graph(len(labels), array("i"), labels, directed=kind_of(proof)[0])
    graph.ends.extend(map(numbering(graph), chain.from_iterable(proof["graph"]["edges"])))
    return graph


def other_question(proof: Content, question: Question) -> str | None:
    """How the proof's graph or question differs from this one, if it does."""
    graph, arcs, stated = question.graph, question.arcs, proof["question"]
    if reason := other_kind(proof, graph.directed, arcs):
        return reason
    proved = graph_in(proof)
    if (vertices := _vertices_of(proved, graph)) is None:
        return f"{ANOTHER_GRAPH}: their vertices differ"
    ends = map(vertices.__getitem__, proved.ends)
    if _edges(ends, graph.directed) != _edges(graph.ends, graph.directed):
        return f"{ANOTHER_GRAPH}: their edges differ"
    number = numbering(proved)

    def vertex(label: Any) -> int:
        return vertices[number(label)]

    def member(name: Any) -> int:
        return vertex(name[0]) * graph.vertices + vertex(name[1]) if arcs else vertex(name)

    def listed(key: str) -> list[Any]:
        return labels_of(graph, list(map(member, stated.get(key, ()))), arcs)

    ignored = sorted(map(vertex, stated.get("ignored_loops", ())))
    if question.ignore_loops and ignored != vertices_with_loops(graph):
        return "the proof counts loops, which were to be ignored"
    if question.strict and ignored and not question.ignore_loops:
        return IGNORES_LOOPS
    left_out = {end * graph.vertices + end for end in ignored if arcs}
    if question.demand is not None:
        allowed = listed("choose_from") if "choose_from" in stated else None
        found = by_label(graph, listed("keep"), listed("delete"), allowed, arcs)
        for verb, own, wanted in zip(("keep", "delete"), found[:2], question.demand, strict=True):
            if differing := set(own).symmetric_difference(wanted) - left_out:
                first = min(differing)
                how = "is to {} {}, which was not asked" if first in own else "need not {} {}"
                return "the proof's set " + how.format(verb, _name(graph, first, arcs))
    if question.fixed_weights:
        weights = {member(name): weight for name, weight in stated.get("weights", ())}
        for place, each in enumerate(all_members(graph, arcs)):
            asked = 1 if question.weights is None else exact_fraction(question.weights[place])
            if _exact(weight := weights.get(each, 1)) != asked and each not in left_out:
                return (
                    f"the proof gives {_name(graph, each, arcs)} the weight {weight}, not {asked}"
                )
    return None


def _vertices_of(proved: Graph, graph: Graph) -> list[int] | None:
    """The graph's vertex for each of a proof's: by its label, or else by the label's text."""
    own: dict[Hashable, int] = {it: v for v, it in enumerate(labels_in_proof(graph.all_labels))}
    by_text = {str(label): vertex for label, vertex in own.items()}
    found = [own.get(label, by_text.get(str(label), -1)) for label in proved.all_labels]
    return found if sorted(found) == list(range(graph.vertices)) else None


def _exact(number: int | Decimal | str) -> Fraction:
    """Decimal takes more digits than Fraction does."""
    above, _, below = str(number).partition("/")
    return Fraction(Decimal(above)) / Fraction(Decimal(below or 1))


def _edges(ends: Iterable[int], directed: bool) -> set[tuple[int, int]]:
    rest = iter(ends)
    return {(u, v) if directed or u < v else (v, u) for u, v in zip(rest, rest, strict=True)}


def _name(graph: Graph, member: int, arcs: bool) -> str:
    (label,) = labels_of(graph, [member], arcs)
    return arc_text(map(repr, label)) if arcs else repr(label)
