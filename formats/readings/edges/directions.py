"""What an edge table says of its edges' directions, or shows of them."""

from __future__ import annotations

import re
from array import array
from collections.abc import Iterable
from contextlib import suppress
from functools import cache, partial
from operator import eq

from cyclecut.formats import kernels
from cyclecut.formats.building import DIRECTED, looks_directed, plain_spelling
from cyclecut.formats.direction_words import direction_in
from cyclecut.formats.record import Unreadable, shown
from cyclecut.formats.tables.column_names import plain_names
from cyclecut.formats.tables.edge_rows import Pairs
from cyclecut.formats.tables.square import PARTLY_TWO_WAY
from cyclecut.formats.tables.table import Table
from cyclecut.solver.model.diagnostics import Diagnostic
from cyclecut.solver.model.graph import Graph

from .edges import Edges

# SNAP says so in a comment. A mark between two ends says so too, but is gone from the rows.
_SAYS_DIRECTED = re.compile(r"(?im)^#\s*directed(?: graph|\s*$)|^[^\s,;#%]++[ \t]++(?:->|→)[ \t]")
_SAYS_UNDIRECTED = re.compile(r"(?im)^#\s*undirected(?: graph|\s*$)")
_TWO_WAY_LINE = re.compile(r"(?m)^([^\s,;]++)[ \t]++(?:--?|<->|–)[ \t]++([^\s,;]++);?[ \t]*+$")
_START_CHARACTERS = 1 << 12
_TAILS = {"regulator", "tf", "citing", "follower", "sender"}


def graph_of(edges: Edges, pairs: Pairs, kept: Pairs, warnings: Iterable[Diagnostic]) -> Graph:
    """`pairs` has each row's ends, and `kept` those of the rows that are edges."""
    table = edges.table
    if not table.options.directed:
        graph = kept.graph(warnings)
        graph.warnings += tuple(_warnings_about(edges, kept, graph))
        return graph
    if edges.direction_column is not None:
        arcs, two_way = _as_the_column_says(edges, edges.direction_column, pairs, kept)
        return kept._replace(ends=arcs).graph(warnings, True, two_way)
    if _starts_with(table, _SAYS_UNDIRECTED):
        if kept.weights:
            kept.weights.may_list_both_ends = True
        return kept.graph(warnings, True, kept.ends)
    two_way = array("i")
    if table.text is not None and table.is_spaced and not table.text.dialect.is_plain:
        numbers = {plain_spelling(label): at for at, label in enumerate(kept.labels)}
        for line in _TWO_WAY_LINE.findall(plain_spelling(table.text.content)):
            if all(end in numbers for end in line):
                two_way.extend(numbers[end] for end in line)
    return kept.graph(warnings, True, two_way)


def _warnings_about(edges: Edges, pairs: Pairs, graph: Graph) -> list[Diagnostic]:
    """For the undirected `graph` that was made of these pairs."""
    table, column = edges.table, edges.direction_column
    if column is not None:
        said = set(edges.others[column])
        with suppress(Unreadable):  # Some rows may lack the column.
            said.update(() if table.is_short else table.pairs((column, column), True).labels)
        ways = {direction_in(edges.name_of(column), cell) for cell in said}
        return [DIRECTED] if ways - {"both", None} else []
    if table.extension == "arcs" or _starts_with(table, _SAYS_DIRECTED):
        return [DIRECTED]
    if plain_names(edges.names)[0] in _TAILS:
        return [looks_directed("its columns are named so")]
    if len(graph.ends) < len(pairs.ends) and not _starts_with(table, _SAYS_UNDIRECTED):
        arcs = kernels.without_repeats(pairs.ends, graph.vertices, True)
        both_ways = len(arcs) // 2 - graph.edges
        if both_ways and both_ways + sum(map(eq, graph.ends[::2], graph.ends[1::2])) < graph.edges:
            return [PARTLY_TWO_WAY]
    return []


def _as_the_column_says(
    edges: Edges, column: int, pairs: Pairs, kept: Pairs
) -> tuple[array[int], array[int]]:
    """The ends of all arcs, and of those among them that run both ways."""
    way_in = cache(partial(direction_in, edges.name_of(column)))
    counted = None if kept is pairs else set(zip(kept.ends[::2], kept.ends[1::2], strict=True))
    arcs, two_way = array("i"), array("i")
    for at, (line, cells) in enumerate(edges.rows()):
        said = "".join(cells[column : column + 1])
        way = way_in(said) if said else "forward"
        if way is None:
            cause = f"{shown(said)} in column {column + 1} is neither directed nor undirected"
            raise Unreadable(cause, line)
        pair = pairs.ends[2 * at : 2 * at + 2]
        if counted is None or tuple(pair) in counted:
            arcs += pair[::-1] if way == "backward" else pair
            if way == "both":
                two_way += pair
                if kept.weights:
                    kept.weights.two_way.append(len(arcs) // 2 - 1)
    return arcs, two_way


def _starts_with(table: Table, pattern: re.Pattern[str]) -> bool:
    text = table.text
    return text is not None and pattern.search(text.content, 0, _START_CHARACTERS) is not None
