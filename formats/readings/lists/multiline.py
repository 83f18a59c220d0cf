"""NetworkX's adjacency list on many lines: a vertex and its degree, then a neighbour a line."""

import re
from collections.abc import Iterator
from itertools import filterfalse, islice

from cyclecut.formats.building import count_in
from cyclecut.formats.parsed import Answer, Reading
from cyclecut.formats.readings import plain
from cyclecut.formats.readings.choice import Claim
from cyclecut.formats.readings.evidence import LIKELY, Evidence
from cyclecut.formats.record import Unreadable
from cyclecut.formats.tables.rows import words_of
from cyclecut.formats.tables.table import Table, Text
from cyclecut.formats.weights import EdgeWeights, attributes_in

from .adjacency_list import NETWORKX_STAMP
from .neighbours import graph_of_lists

_ANSWER = Answer("a vertex and its degree, then its neighbours", "{format=multiline-adjlist}")
_START = re.compile(r".*\S[ \t,;|]+\d+$")
_NO_NEIGHBOURS = re.compile(r"[ \t,;|]0$")
_NEIGHBOUR = re.compile(r".*[ \t,;|]\{.*\}")


def claims(table: Table, text: Text) -> Iterator[Claim]:

    def read() -> Reading:
        weights = EdgeWeights.of(table.options)
        graph = graph_of_lists(_lists(text, weights), table.options, "first", (), weights)
        return Reading(graph, "multiline-adjlist")

    if table.options.reading:
        yield Claim(_ANSWER, plain.TOLD, read)
    elif text.starts_with(_START) and _looks_multiline(text):
        is_named = NETWORKX_STAMP.match(text.content) or "multiline" in text.extension
        evidence = Evidence(LIKELY, "a degree precedes each run of neighbours")
        yield Claim(_ANSWER, plain.NAMED if is_named else evidence, read)


def _looks_multiline(text: Text) -> bool:
    """NetworkX stamps both kinds alike. Here a neighbour is followed by its attributes."""
    lines = (line for _, line in text.lines())
    first = next(filterfalse(_NO_NEIGHBOURS.search, lines), None)
    if first is None:
        is_declared = NETWORKX_STAMP.match(text.content) or "multiline" in text.extension
        return bool(is_declared) and any(line[0] == "0" for _, line in text.lines())
    is_neighbour = _NEIGHBOUR.fullmatch(next(lines, ""))
    return is_neighbour is not None and _START.match(first) is not None


def _lists(text: Text, weights: EdgeWeights | None) -> Iterator[list[str]]:
    lines = text.lines()
    for number, line in lines:
        head = re.fullmatch(r"(.*?\S)[ \t]*([ \t,;|])[ \t]*([^\s,;|]+)", line[:1000])
        if head is None:
            raise Unreadable("expected a vertex and the count of its neighbours", number)
        degree = count_in(head[3], "the count of neighbours", number)
        rows = list(islice(lines, min(degree, len(text.content))))
        if len(rows) < degree:
            raise Unreadable(f"the file ends before these {degree:,} neighbours do", number)
        yield [head[1].strip('"'), *(_neighbour(row, head[2]) for _, row in rows)]
        if weights:
            for own_line, row in rows:
                weights.add(_weight(row, head[2]), own_line)


def _weight(row: str, separator: str) -> object:
    if separator + "{" in row:
        return attributes_in(row.partition(separator + "{")[2])
    cells = words_of(row) if separator == " " else row.split(separator)
    return cells[1] if len(cells) > 1 else None


def _neighbour(row: str, separator: str) -> str:
    before, brace, _ = row.partition(separator + "{")
    if brace:
        return before.strip().strip('"')
    return words_of(row)[0] if separator == " " else row.partition(separator)[0].strip()
