"""Stored results, fetched from the service at CYCLECUT_URL."""

from collections.abc import Iterator
from functools import partial
from operator import itemgetter
from typing import Any

from cyclecut.client.connection import Connection
from cyclecut.client.uploads import multipart
from cyclecut.formats import ReadOptions, json_records, parse
from cyclecut.output.writers.entries import Entry
from cyclecut.solver.model.graph import Graph
from cyclecut.solver.model.parameters import given_values
from cyclecut.solver.model.query.tables import Table, Tabulation
from cyclecut.solver.model.result import RESULT_FIELDS, Result
from cyclecut.storage.cursors import Sort
from cyclecut.storage.results.filters import ResultFilter

from .inputs import file_or_input
from .output.outputs import Outputs

# A service of an earlier release does not send the later fields.
_DEFAULTS = Result(status="failed").to_dict() | {"reused_from": None}


class RemoteResults:
    """`LocalResults` has the same methods, but for `export`."""

    def __init__(self, connection: Connection, certificates: bool) -> None:
        self._connection = connection
        self._certificates = certificates
        self.notice: str | None = None
        connection.on_notice = partial(setattr, self, "notice")

    def matching(
        self, where: ResultFilter, sort: Sort = "input", limit: int | None = None
    ) -> Iterator[Entry]:
        query = self._query(where, sort)
        items = self._connection.items("GET", "/v1/results", query, most=limit, exact=True)
        return map(self._entry, items)

    def write(self, outputs: Outputs, where: ResultFilter, sort: Sort, limit: int | None) -> None:
        outputs.add(self.matching(where, sort, limit))

    def export(
        self, format: str, where: ResultFilter, sort: Sort, limit: int | None
    ) -> Iterator[bytes]:
        query = self._query(where, sort) | {"format": format, "limit": limit}
        return self._connection.download("/v1/export", query)

    def with_id(self, result_id: int) -> Iterator[Entry]:
        query = {"certificates": self._certificates}
        item = self._connection.request("GET", f"/v1/results/{result_id}", query, exact=True)
        yield self._entry(item)

    def of_graph(
        self, path: str, reading: ReadOptions, job: int | None, isomorphic: bool
    ) -> Iterator[Entry]:
        content_type, blocks = multipart(given_values(reading), file_or_input(path))
        for item in self._connection.items(
            "POST",
            "/v1/results/lookup",
            {"job": job, "isomorphic": isomorphic or None},
            body=b"".join(blocks),  # It is sent again for each page.
            headers={"Content-Type": content_type},
            exact=True,
        ):
            yield from self.with_id(item["id"]) if self._certificates else [self._entry(item)]

    def table(self, where: ResultFilter, by_vertex: bool, limit: int | None) -> Table:
        path, query = "/v1/vertices" if by_vertex else "/v1/groups", given_values(where)
        answer = self._connection.request("GET", path, query | {"limit": limit}, exact=True)
        columns = Tabulation(where.group_by, by_vertex).columns
        columns += tuple(name for row in answer["items"][:1] for name in row if name not in columns)
        rows = (row | {"share": float(row.get("share", 0))} for row in answer["items"])
        return Table(columns, list(map(itemgetter(*columns), rows)), answer.get("notice"))

    def statistics(self, where: ResultFilter) -> dict[str, Any]:
        answer: dict[str, Any] = self._connection.request("GET", "/v1/stats", given_values(where))
        return answer

    def schedule(self, schedule_id: int) -> dict[str, Any]:
        answer: dict[str, Any] = self._connection.request("GET", f"/v1/schedules/{schedule_id}")
        return answer

    def _query(self, where: ResultFilter, sort: Sort) -> dict[str, Any]:
        return given_values(where) | {"sort": sort, "certificates": self._certificates}

    def _entry(self, item: dict[str, Any]) -> Entry:
        item |= {name: default for name, default in _DEFAULTS.items() if name not in item}
        result = Result(**{name: item[name] for name in RESULT_FIELDS})
        return Entry(result, partial(self._graph, item["id"], result), item)

    def _graph(self, result_id: int, result: Result) -> Graph:
        node_link = self._connection.request("GET", f"/v1/results/{result_id}/graph", exact=True)
        reading = ReadOptions(directed=result.directed, arcs=result.arcs)
        (record,) = json_records([node_link], "graph", reading)
        return parse(record)
