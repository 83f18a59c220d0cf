"""Hypergraphs as `name(a, b, …),`, read as their incidence graphs."""

import re
from array import array

from cyclecut.formats.building import Numbering, simple_graph
from cyclecut.formats.options import ReadOptions
from cyclecut.formats.record import Unreadable, shown
from cyclecut.formats.two_sides import named_sides
from cyclecut.solver.model.diagnostics import Diagnostic
from cyclecut.solver.model.graph import Graph

_COMMENT = re.compile(r"(?m)(?:^|(?<=[\s,.()]))%.*|^[ \t]*(?:#|//).*")
_HYPEREDGE = re.compile(r"\s*+([^\s(),]++)\s*+\(([^()]*+)\)\s*+[,.]?")
_CUT_SHORT = Diagnostic("missing-entry", "the file ends with a comma: is it cut short?")
_PAIRS_OF_ONE_NAME = re.compile(r"\s*+(\w++)\(\w++, ?\w++\)(?:\s++\1\(\w++, ?\w++\))++\s*+")
_FACTS = Diagnostic(
    "assumed-format",
    "read as a hypergraph, though its pairs have one name and no commas between them; "
    "if they are the edges of a graph, save them as an edge list",
)


def review(data: bytes, options: ReadOptions) -> tuple[bytes, list[Diagnostic]]:
    text = _COMMENT.sub("", data.decode(errors="replace"))
    warnings = [_CUT_SHORT] * text.rstrip().endswith(",")
    return data, warnings + [_FACTS] * (_PAIRS_OF_ONE_NAME.fullmatch(text) is not None)


def parse(text: str, directed: bool) -> Graph:
    text = _COMMENT.sub("", text).rstrip()
    names: list[str] = []
    members = Numbering()
    incidences: list[tuple[int, int]] = []
    at = 0
    while at < len(text):
        match = _HYPEREDGE.match(text, at)
        if match is None:
            rest = text[at:].lstrip()
            found = shown(rest.partition("\n")[0])
            line = 1 + text.count("\n", 0, len(text) - len(rest))
            raise Unreadable(f"expected a hyperedge such as `name(a, b)`, not {found}", line)
        for member in map(str.strip, match[2].split(",") if match[2].strip() else ()):
            if not member or "\n" in member:
                cause = f"{shown(match[1])} has an empty vertex or lacks a comma"
                raise Unreadable(cause, 1 + text.count("\n", 0, match.start(1)))
            incidences.append((len(names), members[member]))
        names.append(match[1])
        at = match.end()
    if not names:
        raise Unreadable("the file holds no hyperedge")
    labels, warnings = named_sides(("hyperedge", "vertex"), names, list(map(str, members.labels)))
    ends = array("i", (end for edge, member in incidences for end in (edge, len(names) + member)))
    return simple_graph(labels, ends, warnings=warnings, directed=directed, two_way=ends)
