"""What a user adds to a graph: members to keep or to delete, other weights, loops to ignore."""

from array import array
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from dataclasses import replace
from itertools import compress
from typing import Any, NamedTuple

from . import members
from .diagnostics import Diagnostic
from .graph import Graph, Weight
from .options import Options, refuse_both
from .result import Result, Solution
from .weights import exact_decimal

_LABELS_SHOWN = 10


class Constraints(NamedTuple):
    """The lists hold rising numbers of `members`. `notes` name the labels that the graph lacks."""

    keep: Sequence[int] = ()
    delete: Sequence[int] = ()
    notes: tuple[Diagnostic, ...] = ()
    # If there is such a list, `keep` has all other members that are not to be deleted.
    choose_from: Sequence[int] | None = None
    weights: Sequence[tuple[int, Weight]] = ()  # These replace the weights of their vertices.

    def reweighted(self, weights: Sequence[int]) -> list[int]:
        """A deleted vertex is free, and a kept one too heavy for any set within twice the optimum.

        Proofs are about these weights, so the checker derives the same, and they must never change.
        """
        changed = list(weights)
        prohibitive = 2 * sum(weights) + 1
        for vertex in self.keep:
            changed[vertex] = prohibitive
        for vertex in self.delete:
            changed[vertex] = 0
        return changed

    def completed(self, solution: Solution, weights: Sequence[int]) -> Solution:
        """A solution for the changed weights, as one for these, with all the vertices to delete."""
        paid = sum([weights[vertex] for vertex in self.delete])
        vertices = sorted({*solution.vertices, *self.delete})
        return solution._replace(
            vertices=vertices,
            weight=solution.weight + paid,
            lower_bound=solution.lower_bound + paid,
        )

    def in_labels(self, graph: Graph, arcs: bool) -> dict[str, list[Hashable]] | None:
        if not (self.keep or self.delete):
            return None
        lists = {"keep": self.keep, "delete": self.delete}
        if self.choose_from is not None:
            keep = sorted(set(self.keep).intersection(self.choose_from))
            lists |= {"keep": keep, "choose_from": self.choose_from}
        return {name: members.labels_of(graph, each, arcs) for name, each in lists.items()}


UNCONSTRAINED = Constraints()


def by_text(graph: Graph, options: Options) -> Constraints:
    """A text that only looks like a label names its vertex, unless the other list has that look."""
    keep, delete, choose_from = options.keep, options.delete, options.choose_from
    if not (keep or delete or choose_from or options.vertex_weights):
        return UNCONSTRAINED
    graph = with_members_only(graph, options.arcs, options.ignore_loops)
    names = members.Names(graph)
    in_both = set(map(members.look_of, keep)).intersection(map(members.look_of, delete))

    def vertex(text: str) -> int | None:
        return names.vertex(text, not in_both or members.look_of(text) not in in_both)

    find = names.arc if options.arcs else vertex
    found = _found(graph, options.arcs, find, keep, delete, choose_from or None)
    texts = dict(options.vertex_weights)
    vertices, notes = _numbers(names.vertex, texts, "vertex", "weigh")
    weights = {vertex: exact_decimal(texts[text]) for text, vertex in vertices.items()}
    if texts and graph.weights is None and len(weights) < graph.vertices:
        first = next(v for v in range(graph.vertices) if v not in weights)
        template = "vertices without a weight weigh 1 ({count:,}, as {label!r})"
        count, label = graph.vertices - len(weights), graph.all_labels[first]
        notes += (Diagnostic("default-weight", template, count=count, label=label),)
    return found._replace(weights=sorted(weights.items()), notes=found.notes + notes)


def by_label(
    graph: Graph,
    keep: Sequence[Hashable],
    delete: Sequence[Hashable],
    choose_from: Sequence[Hashable] | None = None,
    arcs: bool = False,
) -> Constraints:
    """The label of an arc is a pair. Raises ValueError for a label that is kept and deleted."""
    if not (keep or delete) and choose_from is None:
        return UNCONSTRAINED
    refuse_both(keep, delete)
    return _found(graph, arcs, members.by_labels(graph, arcs).get, keep, delete, choose_from)


def _found(
    graph: Graph,
    arcs: bool,
    find: Callable[[Any], int | None],
    keep: Iterable[Hashable],
    delete: Iterable[Hashable],
    choose_from: Iterable[Hashable] | None,
) -> Constraints:
    lists, notes = [], tuple[Diagnostic, ...]()
    for action, labels in ("keep", keep), ("delete", delete), ("choose", choose_from or ()):
        numbers, more = _numbers(find, labels, "arc" if arcs else "vertex", action)
        lists.append(set(numbers.values()))
        notes += more
    kept, deleted, allowed = lists
    # Two spellings may name one arc.
    refuse_both(*(members.labels_of(graph, sorted(kept & deleted), arcs),) * 2)
    if choose_from is None:
        return Constraints(sorted(kept), sorted(deleted), notes)
    kept |= set(members.all_members(graph, arcs)) - allowed - deleted
    return Constraints(sorted(kept), sorted(deleted), notes, sorted(allowed))


def _numbers(
    find: Callable[[Any], int | None], labels: Iterable[Any], kind: str, action: str
) -> tuple[dict[Any, int], tuple[Diagnostic, ...]]:
    """The member that each label names, and a note on those that name none."""
    numbers = {label: find(label) for label in labels}
    found = {label: number for label, number in numbers.items() if number is not None}
    if not (lacking := [repr(label) for label in numbers if label not in found]):
        return found, ()
    more = len(lacking) - _LABELS_SHOWN
    shown = ", ".join(lacking[:_LABELS_SHOWN]) + (f" or {more:,} more" if more > 0 else "")
    template = f"the graph has no {kind} {{labels}} to {{action}}"
    return found, (Diagnostic("unknown-vertex", template, labels=shown, action=action),)


def vertices_with_loops(graph: Graph) -> list[int]:
    ends = iter(graph.ends)
    return sorted([u for u, v in zip(ends, ends, strict=True) if u == v])


def changed(graph: Graph, loops: Collection[int], weights: Iterable[tuple[int, Weight]]) -> Graph:
    """Without the loops at these vertices, and with these weights for their vertices."""
    if new := dict(weights):
        own = graph.weights or [1] * graph.vertices
        graph = replace(graph, weights=[new.get(vertex, it) for vertex, it in enumerate(own)])
    if loops := set(loops):
        ends = iter(graph.ends)
        pairs = list(zip(ends, ends, strict=True))
        stays = [u != v or u not in loops for u, v in pairs]
        graph = replace(
            graph,
            ends=array("i", [end for pair in compress(pairs, stays) for end in pair]),
            edge_weights=graph.edge_weights and list(compress(graph.edge_weights, stays)),
        )
    return graph


def with_members_only(graph: Graph, arcs: bool, ignore_loops: bool) -> Graph:
    """A loop that is ignored is no arc to keep or to delete."""
    return changed(graph, vertices_with_loops(graph), ()) if arcs and ignore_loops else graph


def as_solved(graph: Graph, result: Result) -> Graph:
    """With the loops and the weights that the result states. Raises KeyError for a stray label."""
    if not (result.ignored_loops or result.vertex_weights):
        return graph
    number = members.numbering(graph)
    weights = [(number(label), weight) for label, weight in result.vertex_weights or ()]
    return changed(graph, list(map(number, result.ignored_loops or ())), weights)
