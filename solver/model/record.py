"""Graphs that are cut out of their file, but not yet parsed."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import count, repeat
from typing import Any, NamedTuple

from .options import Options
from .result import Result, Status


class Record(NamedTuple):
    """Self-contained. Records are stored, so the meaning of a `kind` and its `data` is for ever."""

    source: str
    index: int  # type: ignore[assignment]  # hides tuple.index
    line: int
    kind: str
    data: bytes

    @property
    def graphs(self) -> int:
        return 1

    def records(self) -> Iterable[Record]:
        return (self,)

    def unsolved(self, status: Status, error: str, options: Options) -> Result:
        result = Result(source=self.source, index=self.index, status=status, error=error)
        return replace(result, directed=options.directed, arcs=options.arcs)

    def failed(self, cause: str, options: Options) -> Result:
        place = f"{self.source}, line {self.line}" if self.line else self.source
        return self.unsolved("failed", f"{place}: {cause}" if place else cause, options)


as_record = partial(tuple.__new__, Record)  # For millions of tuples, this beats the constructor.


class Run(NamedTuple):
    """The records of consecutive lines of a file, so that millions of them need few objects.

    `index` and `line` are those of the first. `data` has each one's data, joined by line feeds.
    """

    source: str
    index: int  # type: ignore[assignment]
    line: int
    kind: str
    data: bytes
    graphs: int

    def records(self) -> Iterable[Record]:
        source, index, line, kind, data, _ = self
        fields = zip(repeat(source), count(index), count(line), repeat(kind), data.split(b"\n"))
        return map(as_record, fields)

    def split(self, graphs: int) -> tuple[Run, Run]:
        """Its first `graphs` records and the others. Both must be at least one."""
        source, index, line, kind, data, total = self
        rest = data.split(b"\n", graphs)[-1]
        return (
            Run(source, index, line, kind, data[: -len(rest) - 1], graphs),
            Run(source, index + graphs, line + graphs, kind, rest, total - graphs),
        )


def from_tuple(fields: Sequence[Any]) -> Record | Run:
    """Both are stored and sent as plain tuples."""
    return as_record(fields) if len(fields) == len(Record._fields) else Run(*fields)


def each_record(runs: Iterable[Record | Run]) -> Iterator[Record]:
    for run in runs:
        yield from run.records()


def split_runs(
    runs: Sequence[Record | Run], graphs: int
) -> tuple[list[Record | Run], list[Record | Run]]:
    """What holds the first `graphs` records, and what holds the others."""
    for place, run in enumerate(runs):
        if graphs == 0:
            return [*runs[:place]], [*runs[place:]]
        if isinstance(run, Run) and graphs < run.graphs:
            start, rest = run.split(graphs)
            return [*runs[:place], start], [rest, *runs[place + 1 :]]
        graphs -= run.graphs
    return [*runs], []


def joined_runs(runs: Iterable[Record | Run]) -> list[Record | Run]:
    """The same records, with each run joined to the one that it continues."""
    joined: list[Record | Run] = []
    for run in runs:
        last = joined[-1] if joined else None
        if isinstance(run, Run) and isinstance(last, Run):
            source, index, line, kind, data, graphs = last
            if run[:4] == (source, index + graphs, line + graphs, kind):
                joined[-1] = last._replace(data=data + b"\n" + run.data, graphs=graphs + run.graphs)
                continue
        joined.append(run)
    return joined
