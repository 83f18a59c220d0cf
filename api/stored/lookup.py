"""Finds the results of the stored graphs that equal a given one, or are isomorphic to it."""

from collections.abc import Iterator
from dataclasses import replace

from cyclecut.formats import Record, fingerprint, same_content
from cyclecut.solver import allowance
from cyclecut.solver.isomorphism import are_isomorphic
from cyclecut.solver.model.graph import Graph
from cyclecut.storage.database import Database
from cyclecut.storage.graphs import load_block, load_records
from cyclecut.storage.results.filters import ResultFilter
from cyclecut.storage.results.queries import first_key, keys_with_fingerprint, matching_keys
from cyclecut.worker.solving.small_graphs import isomorphism_sieve

from .graphs import graph_in

_CANDIDATES_AT_ONCE = 1000


def of_same_size(graph: Graph, job: int | None, arcs: bool) -> ResultFilter:
    """The results among which a lookup searches."""
    where = ResultFilter(job=job, directed=graph.directed, arcs=arcs)
    where = replace(where, min_vertices=graph.vertices, max_vertices=graph.vertices)
    return replace(where, min_edges=graph.edges, max_edges=graph.edges)


def keys_of_graph(
    database: Database, graph: Graph, where: ResultFilter, isomorphic: bool, after: int = 0
) -> Iterator[int]:
    """In order, past the key `after`. A hash only proposes a graph, which is then compared."""
    candidates = (_by_sieve if isomorphic else _by_fingerprint)(database, graph, where, after)
    are_alike = are_isomorphic if isomorphic else same_content
    for key, record in candidates:
        if are_alike(graph, graph_in(record)):
            yield key


def _by_fingerprint(
    database: Database, graph: Graph, where: ResultFilter, after: int
) -> Iterator[tuple[int, Record]]:
    mark = fingerprint(graph)
    while True:
        with database.read() as connection:
            keys = keys_with_fingerprint(connection, where, mark, after, _CANDIDATES_AT_ONCE)
        yield from _with_records(database, keys)
        if len(keys) < _CANDIDATES_AT_ONCE:
            return
        after = keys[-1]


def _by_sieve(
    database: Database, graph: Graph, where: ResultFilter, after: int
) -> Iterator[tuple[int, Record]]:
    """No hash that ignores labels is stored, so it reads each block with a graph of that size."""
    sieve = isomorphism_sieve(graph)
    while True:
        with database.read() as connection:
            if (first := first_key(connection, where, after)) is None:
                return
            start, block = load_block(connection, first)
            keys: list[int] = []
            for item in block:
                allowance.spend(item.graphs)
                keys += (start + place for place in sieve(item) if start + place >= first)
                start += item.graphs
            keys = matching_keys(connection, where, keys) if keys else []
        yield from _with_records(database, keys)
        after = start - 1


def _with_records(database: Database, keys: list[int]) -> Iterator[tuple[int, Record]]:
    for start in range(0, len(keys), _CANDIDATES_AT_ONCE):
        some = keys[start : start + _CANDIDATES_AT_ONCE]
        with database.read() as connection:
            records = list(load_records(connection, some))
        yield from zip(some, records, strict=True)
