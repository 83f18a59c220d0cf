"""The vertices that the user keeps or deletes, and the weights that stand for that choice."""

import unicodedata
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import NamedTuple

from .diagnostics import Diagnostic
from .graph import Graph
from .parameters import InvalidOption
from .result import Solution

_LABELS_SHOWN = 10


class Constraints(NamedTuple):
    """Both lists hold rising vertex numbers. `notes` name the labels that the graph lacks."""

    keep: Sequence[int] = ()
    delete: Sequence[int] = ()
    notes: tuple[Diagnostic, ...] = ()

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

    def in_labels(self, graph: Graph) -> dict[str, list[Hashable]] | None:
        if not (self.keep or self.delete):
            return None
        return {"keep": graph.labels_of(self.keep), "delete": graph.labels_of(self.delete)}


UNCONSTRAINED = Constraints()


def by_text(graph: Graph, keep: Sequence[str], delete: Sequence[str]) -> Constraints:
    """A text names the vertex with that label, or else the one whose label prints so.

    Failing both, it names the only vertex whose label looks the same, unless the other list does.
    """
    labels = graph.all_labels
    number: dict[Hashable, int] = {str(label): vertex for vertex, label in enumerate(labels)}
    if len(number) < graph.vertices:
        number |= {label: vertex for vertex, label in enumerate(labels) if isinstance(label, str)}
    if lacking := [text for text in (*keep, *delete) if text not in number]:
        looks = [_look(str(label)) for label in labels]
        counts, vertex_of = Counter(looks), {look: vertex for vertex, look in enumerate(looks)}
        in_both = set(map(_look, keep)).intersection(map(_look, delete))
        for text in lacking:
            if counts[look := _look(text)] == 1 and look not in in_both:
                number[text] = vertex_of[look]
    return _found(number, keep, delete)


def _look(text: str) -> str:
    """Without what cannot be seen: spaces at its ends, and how an accent is encoded."""
    return unicodedata.normalize("NFC", text).strip()


def by_label(graph: Graph, keep: Sequence[Hashable], delete: Sequence[Hashable]) -> Constraints:
    """Raises ValueError for a label that is in both."""
    if not (keep or delete):
        return UNCONSTRAINED
    refuse_both(keep, delete)
    return _found({label: vertex for vertex, label in enumerate(graph.all_labels)}, keep, delete)


def refuse_both(keep: Iterable[Hashable], delete: Iterable[Hashable]) -> None:
    deleted = set(delete)
    for label in keep:
        if label in deleted:
            raise InvalidOption(f"{label!r} cannot be both kept and deleted", "delete")


def _found(
    number: Mapping[Hashable, int], keep: Iterable[Hashable], delete: Iterable[Hashable]
) -> Constraints:
    vertices, notes = [], []
    for verb, given in ("keep", keep), ("delete", delete):
        labels = dict.fromkeys(given)
        vertices.append(sorted({number[label] for label in labels if label in number}))
        if lacking := [repr(label) for label in labels if label not in number]:
            more = len(lacking) - _LABELS_SHOWN
            shown = ", ".join(lacking[:_LABELS_SHOWN]) + (f" or {more:,} more" if more > 0 else "")
            template = "the graph has no vertex {labels} to {action}"
            notes.append(Diagnostic("unknown-vertex", template, labels=shown, action=verb))
    return Constraints(vertices[0], vertices[1], tuple(notes))
