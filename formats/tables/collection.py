"""An edge table whose `graph` column makes it many graphs."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import closing
from functools import partial
from itertools import chain, groupby, islice

import msgspec

from cyclecut.formats import parsed
from cyclecut.formats.record import Excerpt, Unreadable, storable
from cyclecut.solver.graph import Graph

from . import edge_list
from .layout import Layout
from .rows import Row

_ROWS_PER_RUN = 10_000
_decode_rows = msgspec.msgpack.Decoder(list[Row]).decode


def cut(rows: Iterable[Row], layout: Layout) -> Iterator[Excerpt]:
    """The graphs in the order of their first rows.

    A graph's rows may be anywhere, so all are sorted in a temporary database, which is on disk.
    """
    import sqlite3  # Few files need it, and every command would load it.

    with closing(sqlite3.connect("", check_same_thread=False)) as scratch:
        scratch.execute("CREATE TABLE runs (name BLOB, line INTEGER, rows BLOB)")
        scratch.executemany("INSERT INTO runs VALUES (?, ?, ?)", _runs(rows, layout))
        runs = scratch.execute(
            "SELECT min(line) OVER (PARTITION BY name) AS start, name, rows "
            "FROM runs ORDER BY start, line"
        )
        for (start, name), group in groupby(runs, lambda run: run[:2]):
            own_rows = chain.from_iterable(_decode_rows(run[2]) for run in group)
            yield parsed.excerpt(start, partial(_graph, name.decode(), start, own_rows, layout))


def _runs(rows: Iterable[Row], layout: Layout) -> Iterator[tuple[bytes, int, bytes]]:
    assert layout.graph_column is not None
    column = layout.margin + layout.graph_column
    own = (row for row in rows if row[1][layout.margin :] != layout.header)
    for name, group in groupby(own, lambda row: "".join(row[1][column : column + 1])):
        while run := list(islice(group, _ROWS_PER_RUN)):
            yield name.encode(), run[0][0], msgspec.msgpack.encode(run)


def _graph(name: str, line: int, rows: Iterable[Row], layout: Layout) -> Graph:
    if not name:
        raise Unreadable("this row names no graph", line)
    graph, _ = edge_list.read(rows, layout)
    graph.name = storable(name)
    return graph
