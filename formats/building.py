"""From labels, edges and weights as a file gives them to a `Graph`."""

from __future__ import annotations

import re
import unicodedata
from array import array
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence

from cyclecut.solver.model.diagnostics import Code, Diagnostic, advice
from cyclecut.solver.model.directions import BOTH_WAYS, read_as_undirected
from cyclecut.solver.model.directions import DIRECTED as DIRECTED
from cyclecut.solver.model.graph import Graph
from cyclecut.solver.model.weights import exact_decimal

from . import limits
from .kernels import without_repeats
from .record import Unreadable, shown, storable
from .weights import EdgeWeights
from .weights import ExactWeight as ExactWeight

# Files say in these words whether an edge is directed.
IS_ARC = {
    **dict.fromkeys(("true", "1", "directed"), True),
    **dict.fromkeys(("false", "0", "undirected", "mutual"), False),
}

_COUNT = re.compile(r"[0-9]{1,30}")
UNUSED_LABELS = "the vertices' "
_NAMING_ATTRIBUTES = ("label", "name")
_LISTED_ATTRIBUTES = 20
_SHARED_CHARACTERS = 200  # One long default value could be copied to millions of vertices.
_MERGED = " count once ({count:,} merged)"
_DECLARED_TWICE = Diagnostic("similar-labels", "a vertex that is declared twice counts once")


def simple_graph(
    vertices: int | Sequence[Hashable],
    ends: array[int],
    weights: dict[int, ExactWeight] | None = None,
    name: str | None = None,
    warnings: Iterable[Diagnostic] = (),
    *,
    directed: bool = False,
    two_way: array[int] | None = None,
    edge_weights: EdgeWeights | None = None,
) -> Graph:
    """Checks the limits, and merges repeated edges with a warning.

    `vertices` is their labels, or just their count if they have none.

    With `directed`, each pair of `ends` is an arc, and no warning says that directions are lost.
    `two_way` then has the pairs among them that the file calls undirected. With `edge_weights`,
    repeated arcs add up.
    """
    count, labels = (vertices, None) if isinstance(vertices, int) else (len(vertices), vertices)
    limits.check_size(count, len(ends) // 2)
    distinct = without_repeats(ends, count, directed)
    notes = [w for w in dict.fromkeys(warnings) if not (directed and w.code == DIRECTED.code)]
    if not edge_weights and (repeats := (len(ends) - len(distinct)) // 2):
        what = "repeated arcs" if directed else "edges that are repeated or listed both ways"
        notes.append(Diagnostic("repeated-edges", what + _MERGED, count=repeats))
    if directed and two_way:
        distinct = without_repeats(distinct + mirrored(two_way), count, True)
        limits.check_size(count, len(distinct) // 2)
        notes.append(BOTH_WAYS)
    by_vertex = [weights.get(vertex, 1) for vertex in range(count)] if weights else None
    name = storable(name) if name else None
    graph = Graph(count, distinct, labels, by_vertex, name, tuple(notes), directed)
    return edge_weights.weigh(graph, ends, two_way or ends[:0]) if edge_weights else graph


def mirrored(ends: array[int]) -> array[int]:
    """Each pair the other way round."""
    result = ends[:]
    result[::2], result[1::2] = ends[1::2], ends[::2]
    return result


def looks_directed(evidence: str) -> Diagnostic:
    """The warning for a file that does not say that it is directed, but shows it."""
    return read_as_undirected(f"the graph looks directed, since {evidence}")


def two_vertices(one: str, other: str) -> Diagnostic:
    """The warning for two labels, as they are shown, that may be meant as one."""
    return Diagnostic("similar-labels", "{one} and {other} are two vertices", one=one, other=other)


def miscounted(declared: int, listed: int) -> Diagnostic:
    template = "the header declares {declared:,} edges, but the file lists {listed:,}"
    return Diagnostic("count-mismatch", template, declared=declared, listed=listed)


def ends_early(declared: int, listed: int, line: int) -> Unreadable:
    return Unreadable(f"{miscounted(declared, listed)}: it may be cut short", line)


def plain_spelling(text: str) -> str:
    """macOS stores accents apart, and text from a web page has no-break spaces."""
    return unicodedata.normalize("NFC", text).replace("\xa0", " ")


class Numbering(dict[Hashable, int]):
    """The number of each label. Looking up a new one adds it."""

    def __init__(self) -> None:
        self.labels: list[Hashable] = []

    def add(self, label: Hashable) -> int:
        return self[label]

    def __missing__(self, label: Hashable) -> int:
        key = label
        if isinstance(label, str) and not label.isascii():
            key = plain_spelling(label)
            if key in self:
                return self[key]
        self[key] = number = len(self.labels)
        if number == limits.MAX_VERTICES:
            limits.check_size(number + 1)
        self.labels.append(label)
        return number


class Relabelling:
    """The values of the attribute that the option `label` names, to stand for the vertices' ids."""

    def __init__(self, attribute: str | None) -> None:
        self._attribute = attribute
        self._values: dict[int, Hashable] = {}
        self._known: dict[str, None] = {}

    def describe(self, vertex: int, attributes: Mapping[str, Hashable]) -> None:
        """A later call overrides an earlier one. None and empty text are no values."""
        given = {name: value for name, value in attributes.items() if value not in (None, "")}
        self._known.update(dict.fromkeys(given))
        if self._attribute in given:
            self._values[vertex] = given[self._attribute]
        elif self._attribute:
            for name, value in given.items():
                if name.casefold() == self._attribute.casefold():
                    self._values[vertex] = value

    def left_out(self) -> list[str]:
        """For the account of a reading: an attribute that seems to name the vertices."""
        unused = [] if self._attribute else self._known
        names = [name for name in unused if name.lower() in _NAMING_ATTRIBUTES]
        return [
            advice(UNUSED_LABELS + "{name!q}; to go by it, use {label=" + name + "}", name=name)
            for name in names[:1]
        ]

    def labels(self, ids: list[Hashable]) -> tuple[list[Hashable], list[Diagnostic]]:
        """A distinct label for each vertex, and warnings of those that needed their ids."""
        attribute, values = self._attribute, self._values
        if not attribute or not ids or (attribute == "id" and not values):
            return ids, []
        if not values:
            known = list(dict.fromkeys(["id", *self._known]))
            listed = ", ".join(map(shown, known[:_LISTED_ATTRIBUTES]))
            more = ", …" if len(known) > _LISTED_ATTRIBUTES else ""
            raise Unreadable(
                f"no vertex has the attribute {shown(attribute)}; they have {listed}{more}"
            )
        labels = [values.get(vertex, own) for vertex, own in enumerate(ids)]
        counts = Counter(labels)  # Python takes 1, 1.0 and True for the same.
        uses: Counter[str] = Counter()
        for value, count in counts.items():
            uses[_spelling(value)] += count
        repeated = {value for value in counts if uses[_spelling(value)] > 1}
        shared = [vertex for vertex in values if labels[vertex] in repeated]
        for vertex in shared:
            label = f"{str(labels[vertex])[:_SHARED_CHARACTERS]} ({ids[vertex]})"
            while _spelling(label) in uses:
                label += "'"
            uses[_spelling(label)] = 1
            labels[vertex] = label
        lacking = [vertex for vertex in range(len(ids)) if vertex not in values]
        return labels, [
            Diagnostic(
                "ids-as-labels",
                template + " ({count:,}, as {label!q})",
                attribute=attribute,
                count=len(vertices),
                label=labels[vertices[0]],
            )
            for vertices, template in (
                (lacking, "vertices that have no {attribute!q} go by their ids"),
                (shared, "vertices that share their {attribute!q} have their ids added"),
            )
            if vertices
        ]


def _spelling(label: Hashable) -> str:
    return plain_spelling(str(label))


class GraphBuilder:
    def __init__(
        self,
        directed: bool = False,
        label: str | None = None,
        edge_weights: EdgeWeights | None = None,
    ) -> None:
        """A reader that passes on the option `label` describes its vertices to `relabelling`."""
        self.edge_weights = edge_weights
        self.directed = directed
        self.relabelling = Relabelling(label)
        self.numbers = Numbering()
        self.ends = array("i")
        self.two_way = array("i")
        self.weights: dict[int, ExactWeight] = {}
        self.name: str | None = None
        self.warnings: list[Diagnostic] = []
        self._declared: set[int] = set()

    def declare(self, label: Hashable, weight: object = None, line: int = 1) -> int:
        vertex = self.numbers[label]
        if vertex in self._declared:
            self.warn(_DECLARED_TWICE)
        self._declared.add(vertex)
        if weight is not None:
            set_weight(self.weights, vertex, weight, label, line)
        return vertex

    def add_edge(self, one: Hashable, other: Hashable, is_arc: bool | None = None) -> None:
        self.join(self.numbers[one], self.numbers[other], is_arc)

    def join(self, one: int, other: int, is_arc: bool | None) -> None:
        """`is_arc` is what the file says of the pair. With None, it says nothing."""
        self.ends.extend((one, other))
        if is_arc:
            self.warn(DIRECTED)
        elif self.directed and is_arc is not None:
            self.two_way.extend((one, other))
            if self.edge_weights:
                self.edge_weights.two_way.append(len(self.ends) // 2 - 1)

    def weigh_edge(self, value: object, line: int = 1) -> None:
        """Called once for each edge, in their order, with its weight or its attributes."""
        if self.edge_weights:
            self.edge_weights.add(value, line)

    def warn(self, warning: Diagnostic) -> None:
        if warning not in self.warnings:
            self.warnings.append(warning)

    def warn_once(self, code: Code, template: str, /, **arguments: object) -> None:
        """Only the first warning with this code is kept, so a fault in every row costs little."""
        if not self.has_warned(code):
            self.warnings.append(Diagnostic(code, template, **arguments))

    def has_warned(self, code: Code) -> bool:
        return any(warning.code == code for warning in self.warnings)

    def warn_of_undeclared(self) -> None:
        labels = self.numbers.labels
        if self._declared and (count := len(labels) - len(self._declared)):
            first = next(label for v, label in enumerate(labels) if v not in self._declared)
            template = "edges add vertices that are not declared ({count:,}, as {label!q})"
            # A file that declares most of its vertices may mean to declare all, and misspell one.
            is_slip = count < len(self._declared)
            code: Code = "assumed-meaning" if is_slip else "undeclared-vertices"
            self.warn(Diagnostic(code, template, count=count, label=first))

    def rename(self, names: Mapping[Hashable, str]) -> None:
        """Gives the vertices these labels in place of their ids, unless two would share one."""
        labels = [names.get(label, label) for label in self.numbers.labels]
        if len(set(map(str, labels))) == len(labels):
            self.numbers.labels = labels
        else:
            self.warn(
                Diagnostic("ids-as-labels", "some vertices share a label, so all go by their ids")
            )

    def build(self) -> Graph:
        labels, warnings = self.relabelling.labels(self.numbers.labels)
        return simple_graph(
            labels,
            self.ends,
            self.weights,
            self.name,
            self.warnings + warnings,
            directed=self.directed,
            two_way=self.two_way,
            edge_weights=self.edge_weights,
        )


def set_weight(
    weights: dict[int, ExactWeight], vertex: int, value: object, label: Hashable, line: int
) -> None:
    def refusal(fault: str) -> Unreadable:
        return Unreadable(f"the weight of vertex {shown(label)}, {shown(value)}, {fault}", line)

    try:
        exact = exact_decimal(value)
    except ValueError as fault:
        raise refusal(str(fault)) from None
    if weights.setdefault(vertex, exact) != exact:
        raise refusal("differs from the one given before")


def count_in(text: str, meaning: str, line: int) -> int:
    if not _COUNT.fullmatch(text):
        raise Unreadable(f"{meaning} must be a whole number, not {shown(text)}", line)
    return int(text)


def vertex_in(text: str, vertices: int, line: int, meaning: str = "vertex") -> int:
    """The vertex, from 0, that a file numbers from 1."""
    number = count_in(text, f"a {meaning}", line)
    if not 1 <= number <= vertices:
        raise Unreadable(f"{meaning} {number} is outside the header's 1 to {vertices}", line)
    return number - 1
