"""The possible members of a set, which are a graph's vertices or its arcs, and their names.

A vertex is its number. An arc is its tail times the number of vertices, plus its head.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

from cyclecut.solver.json_codec import as_label, with_floats

from .graph import Graph, Weight

ARROW = "->"
_BETWEEN_ENDS = re.compile(rf"\s*(?:{ARROW}|[→,;])\s*|\s+")


def arc_numbers(graph: Graph) -> list[int]:
    """In the order of the graph's `ends`."""
    ends, count = iter(graph.ends), graph.vertices
    return [tail * count + head for tail, head in zip(ends, ends, strict=True)]


def all_members(graph: Graph, arcs: bool) -> Sequence[int]:
    return arc_numbers(graph) if arcs else range(graph.vertices)


def weights_of(graph: Graph, arcs: bool) -> Sequence[Weight] | None:
    """In the order of `all_members`."""
    return graph.edge_weights if arcs else graph.weights


def labels_of(graph: Graph, members: Sequence[int], arcs: bool) -> list[Any]:
    if not arcs:
        return graph.labels_of(members)
    labels, count = graph.all_labels, graph.vertices
    return [(labels[arc // count], labels[arc % count]) for arc in members]


def arc_text(arc: Iterable[object]) -> str:
    """From its two labels, as a user may name it."""
    return ARROW.join(map(str, arc))


def numbering(graph: Graph) -> Callable[[Any], int]:
    """Gives the vertex of a label that may have come back from JSON, or raises KeyError."""
    exact = {label: vertex for vertex, label in enumerate(graph.all_labels)}
    rounded = {with_floats(label): vertex for label, vertex in exact.items()}

    def number(written: Any) -> int:
        label = as_label(written)
        return exact[label] if label in exact else rounded[with_floats(label)]

    return number


def relabelled(result: Mapping[str, Any], new: Callable[[Any], Any]) -> dict[str, Any]:
    """A result's fields, with each label that the checker reads replaced by `new(label)`."""

    def arc(ends: Any) -> list[Any]:
        return _listed(new, ends)

    def weighed(pair: Any) -> list[Any]:
        label, weight = pair
        return [new(label), weight]

    def changed(fields: Any, **changes: Callable[[Any], Any]) -> dict[str, Any]:
        if not isinstance(fields, Mapping):
            raise TypeError("expected a mapping")
        return {
            name: _listed(changes[name], value) if name in changes and value is not None else value
            for name, value in fields.items()
        }

    whole = changed(result, fvs=new, fas=arc, cycle=new, ignored_loops=new, vertex_weights=weighed)
    if (constraints := whole.get("constraints")) is not None:
        member = arc if whole.get("arcs") is True else new
        whole["constraints"] = changed(constraints, keep=member, delete=member, choose_from=member)
    if (certificate := whole.get("certificate")) is not None:
        whole["certificate"] = changed(certificate, rows=new, columns=new, cycle=new, vertices=new)
    return whole


def _listed(change: Callable[[Any], Any], items: object) -> list[Any]:
    if not isinstance(items, list | tuple | set | frozenset):
        raise TypeError("expected a list")
    return list(map(change, items))


class Names:
    """Finds the member that a text names."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        labels = graph.all_labels
        self._number = {str(label): vertex for vertex, label in enumerate(labels)}
        if len(self._number) < graph.vertices:
            self._number |= {label: v for v, label in enumerate(labels) if isinstance(label, str)}

    def vertex(self, text: str, by_look: bool = True) -> int | None:
        """That with this label, else one whose label prints so, else the only one that looks so."""
        found = self._number.get(text)
        return self._by_look.get(look_of(text)) if found is None and by_look else found

    def arc(self, text: str) -> int | None:
        """Its ends have an arrow, a comma, a semicolon or blanks between them, and may be quoted.

        A label may hold those too. An arrow counts first, and the text must name only one arc.
        """
        by_arrow, by_others = set[int](), set[int]()
        for between in _BETWEEN_ENDS.finditer(text):
            arcs = self._arcs_between(text[: between.start()], text[between.end() :])
            (by_arrow if ARROW in between[0] else by_others).update(arcs)
        found = by_arrow or by_others
        return found.pop() if len(found) == 1 else None

    def _arcs_between(self, *texts: str) -> Iterator[int]:
        tail, head = (
            self.vertex(text if text in self._number else unquoted(text)) for text in texts
        )
        if tail is not None and head is not None:
            yield from {tail * self._graph.vertices + head} & self._arcs

    @cached_property
    def _arcs(self) -> set[int]:
        return set(arc_numbers(self._graph))

    @cached_property
    def _by_look(self) -> dict[str, int]:
        looks = [look_of(str(label)) for label in self._graph.all_labels]
        counts = Counter(looks)
        return {look: vertex for vertex, look in enumerate(looks) if counts[look] == 1}


def look_of(text: str) -> str:
    """Without what cannot be seen: spaces at its ends, and how an accent is encoded."""
    return unicodedata.normalize("NFC", text).strip()


def unquoted(text: str) -> str:
    """Without the quotes around it, if it is quoted as in CSV."""
    return text[1:-1].replace('""', '"') if re.fullmatch(r'"(?:[^"]|"")*+"', text) else text


def by_labels(graph: Graph, arcs: bool) -> dict[Hashable, int]:
    members = all_members(graph, arcs)
    return dict(zip(labels_of(graph, members, arcs), members, strict=True))
