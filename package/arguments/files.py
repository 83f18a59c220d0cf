"""The graphs of files, one at a time, as NetworkX graphs."""

from __future__ import annotations

import errno
import os
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cyclecut.formats import InvalidGraph, ReadOptions, Record, Run, parse, runs_in_paths
from cyclecut.output.remedies import in_keywords

from .objects.given import GivenGraph
from .objects.networkx_graphs import to_networkx

if TYPE_CHECKING:
    import networkx as nx

FilePath = str | os.PathLike[str]


class FileGraphs(Iterator["nx.Graph[Any]"]):
    """Unlike a generator, it can go on after an invalid graph, and can give up its records."""

    def __init__(self, paths: Iterable[FilePath], options: ReadOptions) -> None:
        found = [Path(path).expanduser() for path in paths]
        for path in found:
            if not path.exists():
                raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), str(path))
        self.options = options
        self._runs = runs_in_paths(found, options)
        self._begun: Iterator[Record] = iter(())  # This is the rest of a run.

    def __next__(self) -> nx.Graph[Any]:
        if (record := next(self._begun, None)) is None:
            self._begun = iter(next(self._runs).records())
            record = next(self._begun)
        return networkx_of(record, self.options.arcs)

    def rest(self) -> Iterator[Record | Run]:
        return chain(self._begun, self._runs)


def networkx_of(record: Record, arcs: bool = False) -> nx.Graph[Any]:
    try:
        graph = parse(record)
    except InvalidGraph as error:
        raise InvalidGraph(str(in_keywords(error.args[0]))) from None
    arcs = arcs or graph.edge_weights is not None
    given = GivenGraph(
        replace(graph, weights=None), source=record.source, index=record.index, arcs=arcs
    )
    if graph.weights is not None:
        given.attributes = [{"weight": weight} for weight in graph.weights]
        given.own_weight = "weight"
    return to_networkx(given)
