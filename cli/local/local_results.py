"""Stored results, read straight from the local database."""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import asdict
from itertools import chain, islice
from typing import Any

from cyclecut.api.stored.certificates import Proofs
from cyclecut.api.stored.exports import StoredLines, stored_parts
from cyclecut.api.stored.graphs import entries_of
from cyclecut.api.stored.lookup import keys_of_graph, of_same_size
from cyclecut.cli.errors import WrongUse
from cyclecut.cli.inputs import read_inputs
from cyclecut.cli.output.outputs import Outputs
from cyclecut.formats import InvalidGraph, ReadOptions, parse
from cyclecut.output.writers.entries import Entry
from cyclecut.solver.model.query.tables import Table
from cyclecut.storage.cursors import Sort
from cyclecut.storage.database import Database
from cyclecut.storage.results.filters import ResultFilter
from cyclecut.storage.results.omissions import list_notice
from cyclecut.storage.results.queries import get_result, iter_keys, iter_results, load_results
from cyclecut.storage.results.statistics import result_statistics, result_table
from cyclecut.storage.schedules.definitions import get_schedule
from cyclecut.worker.processes.mapping import map_in_order

_LOOKED_UP_AT_ONCE = 64


class LocalResults:
    """With `proofs`, each result has its certificate. `RemoteResults` has the same methods."""

    def __init__(self, database: Database, proofs: Proofs | None) -> None:
        self._database = database
        self._proofs = proofs
        self.notice: str | None = None  # This says what the last list lacks.

    def matching(
        self, where: ResultFilter, sort: Sort = "input", limit: int | None = None
    ) -> Iterator[Entry]:
        self.notice = list_notice(self._database, where)
        for batch in iter_results(self._database, where, sort, limit):
            yield from entries_of(self._database, batch, self._proofs)

    def write(
        self, outputs: Outputs, where: ResultFilter, sort: Sort = "input", limit: int | None = None
    ) -> None:
        """If every sink takes lines, those are made on all cores."""
        self.notice = list_notice(self._database, where)
        sinks = outputs.line_sinks
        if sinks != outputs.sinks:
            outputs.add_parts(stored_parts(self._database, where, sort, limit, self._proofs))
            return
        write = StoredLines(self._database, [sink.line for sink in sinks], self._proofs)
        batches = iter_keys(self._database, where, sort, limit, write.batch_size)
        with closing(map_in_order(write, batches)) as starts:
            for blocks in chain.from_iterable(map(write.whole, starts)):
                for sink, (block, lines) in zip(sinks, blocks, strict=True):
                    sink.print_block(block, lines)

    def with_id(self, result_id: int) -> Iterator[Entry]:
        return entries_of(self._database, [get_result(self._database, result_id)], self._proofs)

    def of_graph(
        self, path: str, reading: ReadOptions, job: int | None, isomorphic: bool
    ) -> Iterator[Entry]:
        records = list(islice(read_inputs([path], reading), 2))
        if len(records) != 1:
            raise WrongUse("a lookup takes exactly one graph")
        try:
            graph = parse(records[0])
        except InvalidGraph as error:
            raise WrongUse(str(error)) from None
        where = of_same_size(graph, job, reading.arcs)
        self.notice = list_notice(self._database, where)
        found = keys_of_graph(self._database, graph, where, isomorphic)
        while keys := list(islice(found, _LOOKED_UP_AT_ONCE)):
            yield from entries_of(self._database, load_results(self._database, keys), self._proofs)

    def table(self, where: ResultFilter, by_vertex: bool, limit: int | None) -> Table:
        return result_table(self._database, where, by_vertex, limit)

    def statistics(self, where: ResultFilter) -> dict[str, Any]:
        return asdict(result_statistics(self._database, where))

    def schedule(self, schedule_id: int) -> dict[str, Any]:
        return asdict(get_schedule(self._database, schedule_id))
