"""Trivial Graph Format: `ID [LABEL]` lines, a line with only `#`, then `ID ID [LABEL]` lines."""

import re
from collections.abc import Iterator

from cyclecut.formats.building import GraphBuilder
from cyclecut.formats.options import ReadOptions
from cyclecut.formats.parsed import Answer, Reading
from cyclecut.formats.record import Unreadable
from cyclecut.formats.tables.rows import lines_in
from cyclecut.formats.tables.table import Table, Text
from cyclecut.formats.weights import EdgeWeights

from . import plain
from .choice import Claim
from .evidence import LIKELY, NO_EVIDENCE, POSSIBLE, Evidence

_ANSWER = Answer("TGF, with its vertices above the `#`", "{format=tgf}")
_DIVIDER = re.compile(r"\n#[ \t]*(?:\n|$)")


class Tgf:
    def __init__(self, text: Text, options: ReadOptions) -> None:
        self.options = options
        self.nodes: list[list[str]] = []
        self.edges: list[tuple[int, list[str]]] = []
        self.is_divided = False
        for number, line in enumerate(lines_in(text.content), 1):
            if line.strip() == "#" and self.nodes:
                self.is_divided = True
            elif line.strip() and line[0] != "#" and self.is_divided:
                self.edges.append((number, line.split(maxsplit=2)))
            elif line.strip() and line[0] != "#":
                self.nodes.append(line.strip().split(maxsplit=1))
        self.ids = {node[0] for node in self.nodes}

    def evidence(self) -> Evidence:
        ends = [end for _, edge in self.edges for end in edge[:2]]
        declared = sum(map(self.ids.__contains__, ends))
        if len(self.ids) < len(self.nodes) or 2 * declared <= len(ends):
            return NO_EVIDENCE
        may_be_edges = any(node[1].split()[0] in self.ids for node in self.nodes if node[1:])
        strength = POSSIBLE if may_be_edges and declared < len(ends) else LIKELY
        return Evidence(strength, "the vertices above a lone `#` are joined below it")

    def reading(self) -> Reading:
        builder = GraphBuilder(self.options.directed, edge_weights=EdgeWeights.of(self.options))
        for node in self.nodes:
            builder.declare(node[0])
        for line, edge in self.edges:
            if len(edge) < 2:
                raise Unreadable("an edge needs two vertices, and this line has one", line)
            builder.add_edge(edge[0], edge[1])
            builder.weigh_edge({"label": "".join(edge[2:]).strip()}, line)
        builder.warn_of_undeclared()
        builder.rename({node[0]: node[1] for node in self.nodes if len(node) > 1})
        return Reading(builder.build(), "tgf")


def claims(table: Table, text: Text) -> Iterator[Claim]:
    if table.options.reading or text.extension == "tgf":
        evidence = plain.TOLD if table.options.reading else plain.NAMED
        yield Claim(_ANSWER, evidence, lambda: Tgf(text, table.options).reading())
    elif _is_divided(table, text):
        tgf = Tgf(text, table.options)
        yield Claim(_ANSWER, tgf.evidence(), tgf.reading)


def _is_divided(table: Table, text: Text) -> bool:
    return "#" in text.content and bool(_DIVIDER.search(text.from_line(table.first_content_line)))
