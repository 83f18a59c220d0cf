"""From vertices and their neighbours to a graph."""

from __future__ import annotations

from array import array
from collections.abc import Hashable, Iterable, Sequence

from cyclecut.formats.building import Numbering, simple_graph
from cyclecut.formats.options import ReadOptions
from cyclecut.formats.readings.choice import Answer
from cyclecut.formats.tables.square import once_if_symmetric
from cyclecut.formats.two_sides import LEFT_AND_RIGHT
from cyclecut.solver.graph import Graph

ADJACENCY_LIST = Answer("an adjacency list", "--format adjlist")


def graph_of_lists(
    lists: Iterable[Sequence[Hashable]], options: ReadOptions, warnings: Iterable[str] = ()
) -> Graph:
    """Each list is a vertex and then its neighbours. Edges may be listed from both ends."""
    if options.two_mode:
        left, right = LEFT_AND_RIGHT
        lists = (
            [f"{left}:{each[0]}", *(f"{right}:{other}" for other in each[1:])] for each in lists
        )
    numbers = Numbering()
    ends = array("i")
    append = ends.append
    for labelled in lists:
        vertex = numbers[labelled[0]]
        for neighbour in labelled[1:]:
            append(vertex)
            append(numbers[neighbour])
    labels = numbers.labels
    return simple_graph(len(labels), once_if_symmetric(ends), labels, warnings=warnings)
