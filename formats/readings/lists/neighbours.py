"""From vertices and their neighbours to a graph."""

import re
from array import array
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Literal

from cyclecut.formats.building import Numbering, simple_graph
from cyclecut.formats.options import ReadOptions
from cyclecut.formats.parsed import Answer
from cyclecut.formats.tables.cells import is_number
from cyclecut.formats.tables.grid import Grid
from cyclecut.formats.tables.square import ONE_SIDED, listed_graph, once_if_symmetric
from cyclecut.formats.two_sides import LEFT_AND_RIGHT
from cyclecut.formats.weights import EdgeWeights
from cyclecut.solver.model.diagnostics import Diagnostic
from cyclecut.solver.model.graph import Graph

ADJACENCY_LIST = Answer("an adjacency list", "{format=adjlist}")

# A form of file lists an undirected edge at both ends, or may list it only at the end whose line
# comes first, or may list it at either end. What departs from that looks directed.
Habit = Literal["both", "first", "either"]

_WEIGHTED = re.compile(r"\d+:[-+\d.eE]+")


def weights_apart(rows: Grid, arcs: bool) -> tuple[Grid, Grid]:
    """The lists and their weights, if each neighbour is as in `2:0.5`; for an arc set, or `b:2`."""

    def neighbours() -> Iterator[str]:
        return (cell for row in rows for cell in row[1:])

    have_weights = all(map(_WEIGHTED.fullmatch, neighbours()))
    if arcs and not have_weights and all(is_number(it.partition(":")[2]) for it in neighbours()):
        heads = {row[0] for row in rows}
        have_weights = any(cell.partition(":")[0] in heads for cell in neighbours())
    if not (have_weights and any(row[1:] for row in rows)):
        return rows, []
    lists = [[row[0], *(cell.partition(":")[0] for cell in row[1:])] for row in rows]
    return lists, [[cell.partition(":")[2] for cell in row[1:]] for row in rows]


def graph_of_lists(
    lists: Iterable[Sequence[Hashable]],
    options: ReadOptions,
    habit: Habit,
    warnings: Iterable[Diagnostic] = (),
    weights: EdgeWeights | None = None,
) -> Graph:
    """Each list is a vertex and then its neighbours. Edges may be listed from both ends."""
    if options.two_mode:
        left, right = LEFT_AND_RIGHT
        lists = (
            [f"{left}:{each[0]}", *(f"{right}:{other}" for other in each[1:])] for each in lists
        )
    numbers = Numbering()
    ends, heads = array("i"), array("i")
    append = ends.append
    for labelled in lists:
        vertex = numbers[labelled[0]]
        if not heads or heads[-1] != vertex:
            heads.append(vertex)
        for neighbour in labelled[1:]:
            append(vertex)
            append(numbers[neighbour])
    labels, notes = numbers.labels, list(warnings)
    if options.directed:
        weights = weights or EdgeWeights.of(options)
        return simple_graph(labels, ends, warnings=notes, directed=True, edge_weights=weights)
    if habit == "first" and len(set(heads)) == len(heads):
        places = [len(heads)] * len(labels)
        for place, vertex in enumerate(heads):
            places[vertex] = place
        return listed_graph(ends, labels, notes, False, places)
    edges = once_if_symmetric(ends)
    # Lists from one side of a bipartite graph to the other do not look directed.
    if habit == "both" and edges is ends and not set(heads).isdisjoint(ends[1::2]):
        notes.append(ONE_SIDED)
    return simple_graph(labels, edges, warnings=notes)
