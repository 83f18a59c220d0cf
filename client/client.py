"""The client's calls, one for each thing that a program asks of the service."""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from string import punctuation
from typing import TYPE_CHECKING, Any, Literal, Self, Unpack
from urllib.parse import quote

import msgspec

from cyclecut.solver.json_codec import encode
from cyclecut.solver.options import OptionKeywords, Options
from cyclecut.solver.parameters import parameters_of
from cyclecut.storage.results.filters import FilterKeywords

from .connection import Connection, ServiceError
from .records import Job, JobState, Statistics, StoredResult, stored_result
from .uploads import OutgoingFile, file_blocks, multipart

if TYPE_CHECKING:
    import networkx

    NetworkGraph = networkx.Graph[Any]

FilePath = str | os.PathLike[str]

_LONGEST_POLL_SECONDS = 0.5
_OUTAGE_SECONDS = 60


class JobSettings(OptionKeywords, total=False):
    name: str | None
    tags: Sequence[str]
    priority: int
    idempotency_key: str | None


class Client:
    """Talks to the service at `url`. The defaults are CYCLECUT_URL and CYCLECUT_TOKEN.

    `timeout` bounds each wait for the service's next byte. Every call may raise `ServiceError`.
    """

    def __init__(
        self, url: str | None = None, token: str | None = None, *, timeout: float | None = None
    ) -> None:
        url = url or os.environ.get("CYCLECUT_URL")
        if not url:
            raise ValueError("pass the service's URL, or set CYCLECUT_URL")
        token = os.environ.get("CYCLECUT_TOKEN") if token is None else token
        self._connection = Connection(url, token, timeout)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        self._connection.close()

    def submit(
        self,
        graphs: NetworkGraph | Iterable[NetworkGraph],
        *,
        weight: str | None = None,
        **settings: Unpack[JobSettings],
    ) -> Job:
        """Queues NetworkX graphs. `weight` names the node attribute that holds vertex weights."""
        import networkx

        many = [graphs] if isinstance(graphs, networkx.Graph) else graphs
        lines = (_json_line(graph, weight) for graph in many)
        return upload_job(self._connection, [OutgoingFile("graphs.jsonl", lines)], None, settings)

    def submit_files(
        self,
        paths: FilePath | Iterable[FilePath],
        *,
        format: str | None = None,
        **settings: Unpack[JobSettings],
    ) -> Job:
        """Uploads files, folders or archives as one job."""
        many = [paths] if isinstance(paths, str | os.PathLike) else paths
        return upload_job(self._connection, outgoing_files(map(Path, many)), format, settings)

    def job(self, job_id: int) -> Job:
        return _job(self._connection.request("GET", f"/v1/jobs/{job_id}"))

    def jobs(
        self, *, state: JobState | None = None, tag: str | None = None, name: str | None = None
    ) -> Iterator[Job]:
        """The matching jobs, newest first."""
        query = {"state": state, "tag": tag, "name": name}
        return map(_job, self._connection.items("GET", "/v1/jobs", query))

    def wait(
        self,
        job_id: int,
        *,
        progress: Callable[[Job], object] | None = None,
        timeout: float | None = None,
    ) -> Job:
        """Returns the job once it has finished, calling `progress` with it on the way.

        Sits out a restart of the service. Raises `TimeoutError` after `timeout` seconds.
        """
        started = answered = time.monotonic()
        pause = 0.02
        job = self.job(job_id)
        while True:
            if progress is not None:
                progress(job)
            if job.finished:
                return job
            if timeout is not None and time.monotonic() - started >= timeout:
                raise TimeoutError(f"job {job_id} is still {job.state} after {timeout:g} s")
            time.sleep(pause)
            pause = min(2 * pause, _LONGEST_POLL_SECONDS)
            try:
                job = self.job(job_id)
                answered = time.monotonic()
            except ServiceError as error:
                passing = error.status in (None, 502, 503, 504)
                if not passing or time.monotonic() - answered > _OUTAGE_SECONDS:
                    raise

    def cancel(self, job_id: int) -> Job:
        """Stops the job and keeps its finished results."""
        return _job(self._connection.request("POST", f"/v1/jobs/{job_id}/cancel"))

    def retry(self, job_id: int, *, time_limit: float | None = None) -> Job:
        """Queues the job's failed, bounded and unsolved graphs again."""
        body = {"time_limit": time_limit}
        return _job(self._connection.request("POST", f"/v1/jobs/{job_id}/retry", body=body))

    def delete(self, job_id: int) -> None:
        """Removes the job with its graphs and results."""
        self._connection.request("DELETE", f"/v1/jobs/{job_id}")

    def results(
        self,
        *,
        sort: str = "input",
        certificates: bool = False,
        limit: int | None = None,
        **filters: Unpack[FilterKeywords],
    ) -> Iterator[StoredResult]:
        """The matching results, fetched a page at a time."""
        query = {**filters, "sort": sort, "certificates": certificates}
        found = self._connection.items("GET", "/v1/results", query, most=limit, exact=True)
        return map(stored_result, found)

    def lookup(
        self, graph: NetworkGraph, *, weight: str | None = None, job: int | None = None
    ) -> Iterator[StoredResult]:
        """The results of stored graphs that have this one's labels, edges and weights."""
        body = {"graph": msgspec.Raw(_json_line(graph, weight))}
        path = "/v1/results/lookup"
        found = self._connection.items("POST", path, {"job": job}, body=body, exact=True)
        return map(stored_result, found)

    def statistics(self, **filters: Unpack[FilterKeywords]) -> Statistics:
        return msgspec.convert(self._connection.request("GET", "/v1/stats", filters), Statistics)

    def export(
        self,
        format: Literal["jsonl", "csv", "graph6"] = "jsonl",
        *,
        sort: str = "input",
        certificates: bool = False,
        limit: int | None = None,
        **filters: Unpack[FilterKeywords],
    ) -> Iterator[bytes]:
        """The matching results as the blocks of a file; for graph6, their graphs."""
        query = {"format": format, "sort": sort, "certificates": certificates, "limit": limit}
        return self._connection.download("/v1/export", {**filters, **query})


def outgoing_files(paths: Iterable[Path]) -> list[OutgoingFile]:
    from cyclecut.formats import list_files

    def refuse(source: str, cause: str) -> None:
        raise OSError(f"{source}: {cause}")

    return [
        OutgoingFile(source, file_blocks(path)) for source, path in list_files(paths, None, refuse)
    ]


def upload_job(
    connection: Connection,
    files: Iterable[OutgoingFile],
    format: str | None,
    settings: Mapping[str, Any],
) -> Job:
    fields: dict[str, Any] = {**settings, "format": format}
    for name, parameter in parameters_of(Options).items():
        if parameter.kind == "choices":
            fields[parameter.singular or name] = _listed(fields.pop(name, ()))
    fields["tag"] = _listed(fields.pop("tags", ()))
    key = fields.pop("idempotency_key", None)
    content_type, body = multipart(fields, files)
    headers = {"Content-Type": content_type}
    if key is not None:
        headers["Idempotency-Key"] = quote(key, safe=punctuation)  # A header must be ASCII.
    return _job(connection.request("POST", "/v1/jobs", body=body, headers=headers))


def _listed(values: Sequence[str]) -> list[str]:
    return [values] if isinstance(values, str) else list(values)


def _json_line(graph: NetworkGraph, weight: str | None) -> bytes:
    from cyclecut.formats import to_node_link
    from cyclecut.solver.networkx_graphs import from_networkx

    return encode(to_node_link(from_networkx(graph, weight))) + b"\n"


def _job(answer: Mapping[str, Any]) -> Job:
    return msgspec.convert(answer, Job)
