"""GraphML, with the members of the set marked."""

from collections.abc import Hashable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import chain, islice

from cyclecut.formats.two_sides import distinct
from cyclecut.output.text import xml_text
from cyclecut.solver.json_codec import as_label
from cyclecut.solver.model.graph import Graph, Weight
from cyclecut.solver.model.result import Result, answer_of

from .marks import Marks, arc_marks_of, marks_of

_LINES_PER_BLOCK = 1000
_TYPES = {str: "string", float: "double", int: "int"}


def to_graphml(graph: Graph, result: Result) -> Iterator[bytes]:
    """The boolean `fvs` of each node, or else `fas` of each edge, says whether it is in the set."""
    lines = _lines(graph, result)
    while block := "".join(islice(lines, _LINES_PER_BLOCK)):
        yield block.encode()


def _lines(graph: Graph, result: Result) -> Iterator[str]:
    labels = ids = graph.all_labels
    if not isinstance(labels, range):
        ids = distinct([xml_text(str(label)) for label in labels])
    members = set(map(as_label, answer_of(result).members or ()))
    nodes = _Data("node", None if result.arcs else "fvs", members, graph.weights, marks_of(result))
    marks = {name: values for name, values in arc_marks_of(result).items() if name != "fas"}
    edges = _Data("edge", "fas" if result.arcs else None, members, graph.edge_weights, marks)
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    yield from chain(nodes.keys(), edges.keys())
    name = "" if graph.name is None else f' id="{xml_text(graph.name)}"'
    yield f'  <graph{name} edgedefault="{"directed" if graph.directed else "undirected"}">\n'
    for vertex, label in enumerate(labels):
        yield f'    <node id="{ids[vertex]}">{nodes.of(vertex, label)}</node>\n'
    ends, has_data = iter(graph.ends), any(edges.keys())
    for edge, (one, other) in enumerate(zip(ends, ends, strict=True)):
        rest = f">{edges.of(edge, (labels[one], labels[other]))}</edge>" if has_data else "/>"
        yield f'    <edge source="{ids[one]}" target="{ids[other]}"{rest}\n'
    yield "  </graph>\n</graphml>\n"


class _Data:
    """The attributes of the nodes or of the edges. `flag` names the one for being a member."""

    def __init__(
        self,
        owner: str,
        flag: str | None,
        members: set[Hashable],
        weights: Sequence[Weight] | None,
        marks: Marks,
    ) -> None:
        self._owner, self._flag, self._members = owner, flag, members
        self._weights, self._marks = weights, marks
        self._prefix = "edge_" * (owner == "edge")  # The ids of all keys must differ.

    def keys(self) -> Iterator[str]:
        kinds = {self._flag: "boolean"} if self._flag else {}
        kinds |= {} if self._weights is None else {"weight": "double"}
        kinds |= {name: _TYPES[type(next(iter(it.values())))] for name, it in self._marks.items()}
        for name, kind in kinds.items():
            described = f'for="{self._owner}" attr.name="{name}" attr.type="{kind}"'
            yield f'  <key id="{self._prefix}{name}" {described}/>\n'

    def of(self, place: int, label: Hashable) -> str:
        start = f'<data key="{self._prefix}'
        data = ""
        if self._flag:
            data = f'{start}{self._flag}">{"true" if label in self._members else "false"}</data>'
        if self._weights is not None:
            data += f'{start}weight">{_decimal(self._weights[place])}</data>'
        for name, values in self._marks.items():
            if label in values:
                data += f'{start}{name}">{values[label]}</data>'
        return data


def _decimal(weight: Weight) -> Weight:
    return Decimal(weight.numerator) / weight.denominator if type(weight) is Fraction else weight
