"""LGL: `# VERTEX`, then a neighbour on each line, perhaps with the edge's weight.

With weights it looks like an edge list that has comments.
"""

import re
from collections.abc import Iterator

from cyclecut.formats.parsed import Answer, Reading
from cyclecut.formats.readings import plain
from cyclecut.formats.readings.choice import Claim
from cyclecut.formats.readings.evidence import (
    LIKELY,
    NO_EVIDENCE,
    POSSIBLE,
    Evidence,
)
from cyclecut.formats.record import Unreadable
from cyclecut.formats.tables.cells import is_number
from cyclecut.formats.tables.rows import lines_in
from cyclecut.formats.tables.table import Table, Text
from cyclecut.formats.weights import EdgeWeights

from .neighbours import graph_of_lists

_ANSWER = Answer("LGL, in which `#` starts a vertex", "{format=lgl}")
_START = re.compile(r"\s*# \S+[ \t]*(?:\n|$)")


class Lgl:
    def __init__(self, table: Table, text: Text) -> None:
        self.table = table
        self.lists: list[list[str]] = []
        self.weights: list[str] = []
        self._edge_weights = EdgeWeights.of(table.options)
        for number, line in enumerate(lines_in(text.content), 1):
            match line.split():
                case []:
                    pass
                case ["#", vertex]:
                    self.lists.append([vertex])
                case [neighbour, *weight] if self.lists and neighbour != "#" and _is_weight(weight):
                    self.lists[-1].append(neighbour)
                    self.weights += weight
                    if self._edge_weights:
                        self._edge_weights.add(weight[0] if weight else None, number)
                case _:
                    raise Unreadable("expected `# VERTEX` or `NEIGHBOUR [WEIGHT]`", number)

    def evidence(self) -> Evidence:
        neighbours = [label for each in self.lists for label in each[1:]]
        if not neighbours or re.search("[,;|:]|->", "".join(neighbours)):
            return NO_EVIDENCE
        is_simple = all(len(set(each)) == len(each) for each in self.lists)
        headings_recur = not {each[0] for each in self.lists}.isdisjoint(neighbours)
        has_fractions = any(re.search(r"\.\d*[1-9]", weight) for weight in self.weights)
        words = "its comments look like vertices"
        if not self.weights or (is_simple and (headings_recur or has_fractions)):
            return Evidence(LIKELY, words)
        may_be = headings_recur or (is_simple and (self.lists[1:] or is_number(self.lists[0][0])))
        return Evidence(POSSIBLE, words) if may_be else NO_EVIDENCE

    def reading(self) -> Reading:
        graph = graph_of_lists(self.lists, self.table.options, "either", (), self._edge_weights)
        return Reading(graph, "lgl")


def _is_weight(words: list[str]) -> bool:
    return not words or (len(words) == 1 and (is_number(words[0]) or words[0] == "NaN"))


def claims(table: Table, text: Text) -> Iterator[Claim]:
    if table.options.reading:
        yield Claim(_ANSWER, plain.TOLD, lambda: Lgl(table, text).reading())
    elif _START.match(text.content) and (table.is_short or _has_more_headings(table, text)):
        try:
            lgl = Lgl(table, text)
        except Unreadable:
            return
        evidence = plain.NAMED if table.extension == "lgl" else lgl.evidence()
        yield Claim(_ANSWER, evidence, lgl.reading)


def _has_more_headings(table: Table, text: Text) -> bool:
    return text.content.count("# ") > 1 or len(table.grid[0]) == 1 or table.extension == "lgl"
