"""The client's calls, one for each thing that a program asks of the service."""

from __future__ import annotations

import os
import time
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Self, Unpack

import msgspec

from cyclecut.solver.model.keywords import documents
from cyclecut.solver.model.options import JobOptionKeywords, Options
from cyclecut.solver.model.parameters import join_pair
from cyclecut.storage.results.filters import FilterKeywords, ResultFilter

from .connection import Connection, ServiceError
from .records import (
    Job,
    JobState,
    Statistics,
    StoredResult,
    job_from,
    statistics_from,
    stored_result,
)
from .uploads import OutgoingFile, label_texts, outgoing_files, upload_job

if TYPE_CHECKING:
    from cyclecut.arguments.graphs import GraphLike
    from cyclecut.arguments.weights import Weights

FilePath = str | os.PathLike[str]

_LONGEST_POLL_SECONDS = 0.5
_OUTAGE_SECONDS = 60


class JobSettings(JobOptionKeywords, total=False):
    name: str | None
    tags: Sequence[str]
    priority: int
    idempotency_key: str | None


class Client:
    """Talks to a running service. Use it in a ``with`` block, or call `close`.

    Every call raises `ServiceError` if the service refuses it or does not answer. The examples of
    the methods take ``client`` to be an open client, and ``nx`` to be NetworkX.

    Parameters
    ----------
    url : str, optional
        Such as ``http://127.0.0.1:8000``. The default is the variable ``CYCLECUT_URL``.
    token : str, optional
        The service's token, if it has one. The default is the variable ``CYCLECUT_TOKEN``.
    timeout : float, optional
        The longest wait for the service's next byte, in seconds. By default there is no limit.
        Connecting always has 10 seconds.

    Raises
    ------
    ValueError
        If there is no URL, or the URL or the token is malformed.

    Examples
    --------
    >>> import networkx as nx
    >>> from cyclecut.client import Client
    >>> with Client() as client:
    ...     job = client.wait(client.submit([nx.ladder_graph(4), nx.complete_graph(5)]).id)
    ...     [result.fvs_size for result in client.results(job=job.id)]
    [2, 3]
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
        """Close the connections. Jobs go on without them.

        Examples
        --------
        >>> from cyclecut.client import Client
        >>> other = Client()
        >>> other.close()
        """
        self._connection.close()

    @documents(Options)
    def submit(
        self,
        graphs: GraphLike | Iterable[GraphLike],
        *,
        weight: Weights | None = None,
        strict: bool = False,
        **settings: Unpack[JobSettings],
    ) -> Job:
        """Queue graphs as one job, which is stored whole or not at all.

        Parameters
        ----------
        graphs : graph, or iterable or mapping of graphs
            Of any kind that `cyclecut.minimum_fvs` takes. They are sent as they are produced, and a
            mapping gives them their names. Labels may be strings, numbers or tuples of them.
        weight : str or mapping, optional
            The node attribute that holds the weights, or a mapping from node to weight. With
            `arcs`, it is as for `cyclecut.minimum_fas`.
        strict : bool, default False
            Raise ValueError for a graph whose reading would be assumed, and make no job.
        **settings
            Any of the other parameters.

        Returns
        -------
        Job
            The job as it was queued. `wait` returns it once it has finished.

        Other Parameters
        ----------------
        {keywords}
        name : str
            A name for the job.
        tags : sequence of str
            Words by which jobs and results can be filtered.
        priority : int
            From -100 to 100. A higher one runs first, and the default is 0.
        idempotency_key : str
            A repeat with the same key, graphs and settings returns the first job.

        Raises
        ------
        ValueError
            If a graph cannot be read, a weight is negative or not a finite number, or a label to
            keep or delete is empty.

        Warns
        -----
        UserWarning
            If a graph is directed and `directed` is not given, or something was assumed to read it.

        Examples
        --------
        >>> job = client.submit((nx.ladder_graph(n) for n in range(2, 6)), name="ladders")
        >>> job.name, job.total
        ('ladders', 4)
        """
        from cyclecut.arguments.several import each_graph

        from .graph_lines import GraphLines

        writer = GraphLines(weight, settings.get("directed"), settings.get("arcs", False), strict)
        lines = (writer.line(graph, name) for name, graph in each_graph(graphs))
        job = upload_job(self._connection, [OutgoingFile("graphs.jsonl", lines)], settings)
        writer.warn()
        return job

    def submit_files(
        self,
        paths: FilePath | Iterable[FilePath],
        *,
        format: str | None = None,
        columns: str | Sequence[str | int] | None = None,
        two_mode: bool = False,
        label: str | None = None,
        union: bool = False,
        strict: bool = False,
        edge_weight: str | None = None,
        **settings: Unpack[JobSettings],
    ) -> Job:
        """Upload files, folders or archives as one job.

        Parameters
        ----------
        paths : path or iterable of paths
            These are on this machine. A folder is read with all its subfolders.
        format : str, optional
            One of the names in docs/formats.md. By default it is found from each file's content.
        columns : str or pair, optional
            A table's two columns that hold an edge's ends, by name or by number from 1, as in
            ``("user", "item")`` or ``"2,3"``.
        two_mode : bool, default False
            A table's two columns number their vertices separately.
        label : str, optional
            Report vertices by this attribute, and not by their ids.
        union : bool, default False
            All the files of a folder or archive are parts of one graph.
        strict : bool, default False
            A graph whose reading would be assumed is invalid.
        edge_weight : str, optional
            With `arcs`, the column or attribute that has the weights, by default ``"weight"``.
        **settings
            The same as for `submit`.

        Returns
        -------
        Job
            The job as it was queued.

        Raises
        ------
        OSError
            If a file cannot be read. No job is made then.

        Examples
        --------
        >>> nx.write_edgelist(nx.petersen_graph(), "petersen.edges")
        >>> job = client.wait(client.submit_files("petersen.edges").id)
        >>> [(result.source, result.fvs_size) for result in client.results(job=job.id)]
        [('petersen.edges', 3)]
        """
        many = [paths] if isinstance(paths, str | os.PathLike) else paths
        reading = {"format": format, "columns": join_pair(columns), "two_mode": two_mode}
        reading |= {"label": label, "union": union, "strict": strict, "edge_weight": edge_weight}
        files = outgoing_files(map(Path, many))
        return upload_job(self._connection, files, {**settings, **reading})

    def job(self, job_id: int) -> Job:
        """Fetch one job.

        Parameters
        ----------
        job_id : int
            The job's `id`.

        Returns
        -------
        Job
            The job as it stands now.

        Examples
        --------
        >>> submitted = client.submit(nx.cycle_graph(4), name="square")
        >>> client.job(submitted.id).name
        'square'
        """
        return job_from(self._connection.request("GET", f"/v1/jobs/{job_id}"))

    def jobs(
        self, *, state: JobState | None = None, tag: str | None = None, name: str | None = None
    ) -> Iterator[Job]:
        """List the jobs that match, newest first.

        Parameters
        ----------
        state : {"queued", "running", "done", "cancelled", "failed"}, optional
            Only jobs in this state.
        tag : str, optional
            Only jobs with this tag.
        name : str, optional
            Only jobs with exactly this name.

        Returns
        -------
        iterator of Job
            They are fetched a page at a time.

        Examples
        --------
        >>> for name in ("first", "second"):
        ...     job = client.submit(nx.cycle_graph(4), name=name, tags=["census"])
        >>> [job.name for job in client.jobs(tag="census")]
        ['second', 'first']
        """
        query = {"state": state, "tag": tag, "name": name}
        return map(job_from, self._connection.items("GET", "/v1/jobs", query))

    def wait(
        self,
        job_id: int,
        *,
        progress: Callable[[Job], object] | None = None,
        timeout: float | None = None,
    ) -> Job:
        """Wait until a job has finished.

        Once the first answer has come, this sits out a service that is down for up to 60 seconds.

        Parameters
        ----------
        job_id : int
            The job's `id`.
        progress : callable, optional
            It is called with the `Job` after each look at it, the last one included.
        timeout : float, optional
            In seconds. By default there is no limit.

        Returns
        -------
        Job
            Its state is done, cancelled or failed.

        Raises
        ------
        TimeoutError
            If the time is up. The job goes on.

        Examples
        --------
        >>> job = client.wait(client.submit(nx.cycle_graph(4)).id, timeout=60)
        >>> job.state, job.completed
        ('done', 1)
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
        """Stop a job and keep its finished results. A job that has ended stays as it is.

        Parameters
        ----------
        job_id : int
            The job's `id`.

        Returns
        -------
        Job
            The job after the call.

        Examples
        --------
        >>> hard = nx.random_regular_graph(10, 500, seed=1)
        >>> client.cancel(client.submit(hard, time_limit=3600).id).state
        'cancelled'
        """
        return job_from(self._connection.request("POST", f"/v1/jobs/{job_id}/cancel"))

    def pause(self, job_id: int) -> Job:
        """Keep workers from a job until it is resumed. They finish the graphs in hand.

        Parameters
        ----------
        job_id : int
            The job's `id`. The service refuses one that has ended.

        Returns
        -------
        Job
            The job after the call.

        Examples
        --------
        >>> job = client.submit(nx.random_regular_graph(10, 500, seed=1), time_limit=3600)
        >>> client.pause(job.id).paused
        True
        >>> client.delete(job.id)
        """
        return job_from(self._connection.request("POST", f"/v1/jobs/{job_id}/pause"))

    def resume(self, job_id: int) -> Job:
        """Let a paused job go on. Any other stays as it is.

        Parameters
        ----------
        job_id : int
            The job's `id`.

        Returns
        -------
        Job
            The job after the call.

        Examples
        --------
        >>> job = client.submit(nx.random_regular_graph(10, 500, seed=1), time_limit=3600)
        >>> client.pause(job.id).paused, client.resume(job.id).paused
        (True, False)
        >>> client.delete(job.id)
        """
        return job_from(self._connection.request("POST", f"/v1/jobs/{job_id}/resume"))

    def set_priority(self, job_id: int, priority: int) -> Job:
        """Give a job a new priority, which counts from each worker's next turn.

        Parameters
        ----------
        job_id : int
            The job's `id`.
        priority : int
            From -100 to 100. A higher one runs first.

        Returns
        -------
        Job
            The job after the call.

        Examples
        --------
        >>> client.set_priority(client.submit(nx.cycle_graph(4)).id, 10).priority
        10
        """
        body = {"priority": priority}
        return job_from(self._connection.request("PATCH", f"/v1/jobs/{job_id}", body=body))

    def retry(
        self, job_id: int, *, time_limit: float | None = None, memory_limit: int | str | None = None
    ) -> Job:
        """Queue a finished job's bounded, failed and unsolved graphs again.

        A result keeps its id and never gets worse. The service refuses if nothing is left to try.

        Parameters
        ----------
        job_id : int
            The job's `id`.
        time_limit : float, optional
            Seconds for each graph. By default the job keeps its limit.
        memory_limit : int or str, optional
            As in `submit`. By default the job keeps its limit.

        Returns
        -------
        Job
            The job as it was queued again.

        Examples
        --------
        >>> G = nx.random_regular_graph(6, 24, seed=1)
        >>> job = client.wait(client.submit(G, time_limit=1e-6).id)
        >>> job.counts["bounded"]
        1
        >>> client.wait(client.retry(job.id, time_limit=60).id).counts["optimal"]
        1
        """
        body: dict[str, object] = {"time_limit": time_limit}
        if memory_limit is not None:  # A service of an earlier release does not know the field.
            body["memory_limit"] = memory_limit
        return job_from(self._connection.request("POST", f"/v1/jobs/{job_id}/retry", body=body))

    def delete(self, job_id: int) -> None:
        """Remove a job, running or not, with its graphs and results.

        Parameters
        ----------
        job_id : int
            The job's `id`.

        Examples
        --------
        >>> job = client.submit(nx.cycle_graph(4), name="mistake")
        >>> client.delete(job.id)
        >>> list(client.jobs(name="mistake"))
        []
        """
        self._connection.request("DELETE", f"/v1/jobs/{job_id}")

    @documents(ResultFilter)
    def results(
        self,
        *,
        sort: str = "input",
        certificates: bool = False,
        limit: int | None = None,
        **filters: Unpack[FilterKeywords],
    ) -> Iterator[StoredResult]:
        """List the results that meet every filter given.

        Parameters
        ----------
        sort : str, default "input"
            One of ``input``, ``vertices``, ``edges``, ``fvs_size`` and ``fas_size``. A leading
            ``-`` descends.
        certificates : bool, default False
            Fill in each result's `certificate`, which `verify` needs.
        limit : int, optional
            The most results to fetch. By default, all.
        **filters
            Any of the other parameters.

        Returns
        -------
        iterator of StoredResult
            They are fetched a page at a time.

        Other Parameters
        ----------------
        {keywords}

        Warns
        -----
        UserWarning
            If results that may match were not stored, or lack an invariant that a filter names.

        Examples
        --------
        >>> job = client.wait(client.submit(nx.ladder_graph(n) for n in range(2, 9)).id)
        >>> found = client.results(job=job.id, min_fvs_size=3, sort="-vertices")
        >>> [(result.vertices, result.fvs_size) for result in found]
        [(16, 4), (14, 3), (12, 3)]
        """
        query = {**_query(filters), "sort": sort, "certificates": certificates}
        found = self._connection.items("GET", "/v1/results", query, most=limit, exact=True)
        return map(stored_result, found)

    def lookup(
        self,
        graph: GraphLike,
        *,
        weight: Weights | None = None,
        job: int | None = None,
        directed: bool | None = None,
        isomorphic: bool = False,
        arcs: bool = False,
    ) -> Iterator[StoredResult]:
        """Find the results of stored graphs that have this one's labels, edges and weights.

        Parameters
        ----------
        graph : graph
            Labels are compared as text.
        weight : str or mapping, optional
            The node attribute that holds the weights, or a mapping from node to weight.
        job : int, optional
            Look only in this job.
        directed : bool, optional
            If true, find the directed results whose graphs have the same arcs. Otherwise find the
            undirected ones.
        isomorphic : bool, default False
            Ignore the labels, and find each graph that is isomorphic to this one.
        arcs : bool, default False
            Find arc sets, and not vertex sets. `weight` is then about the arcs.

        Returns
        -------
        iterator of StoredResult
            They come in the order in which they were submitted.

        Warns
        -----
        UserWarning
            As `submit` does.

        Examples
        --------
        >>> job = client.wait(client.submit([nx.path_graph("abc"), nx.cycle_graph("abc")]).id)
        >>> [result.index for result in client.lookup(nx.cycle_graph("cba"), job=job.id)]
        [1]
        >>> [each.index for each in client.lookup(nx.path_graph(3), job=job.id, isomorphic=True)]
        [0]
        """
        from .graph_lines import GraphLines

        writer = GraphLines(weight, directed, arcs)
        body: dict[str, object] = {"graph": msgspec.Raw(writer.line(graph))}
        body |= {name: True for name, flag in (("directed", directed), ("arcs", arcs)) if flag}
        writer.warn()
        query = {"job": job, "isomorphic": isomorphic or None}
        found = self._connection.items("POST", "/v1/results/lookup", query, body=body, exact=True)
        return map(stored_result, found)

    def statistics(self, **filters: Unpack[FilterKeywords]) -> Statistics:
        """Count the results that `results` would list, and those that were not stored.

        Parameters
        ----------
        **filters
            The same as for `results`.

        Returns
        -------
        Statistics
            The counts by status, by class and by size.

        Examples
        --------
        >>> job = client.wait(client.submit(nx.ladder_graph(n) for n in range(2, 9)).id)
        >>> client.statistics(job=job.id, min_fvs_size=3).total
        3
        """
        return statistics_from(self._connection.request("GET", "/v1/stats", _query(filters)))

    def groups(self, **filters: Unpack[FilterKeywords]) -> list[dict[str, Any]]:
        """Count the matching results within each group.

        Parameters
        ----------
        **filters
            The same as for `results`. `group_by` is required.

        Returns
        -------
        list of dict
            One for each group, in the order of their values. It has those values, and ``count``,
            ``least_fvs_size``, ``largest_fvs_size``, ``with_largest`` and ``bounded``. If there are
            arc sets, it also has ``least_fas_size`` and ``largest_fas_size``.

        Examples
        --------
        >>> graphs = [nx.cycle_graph(4), nx.complete_graph(4), nx.cycle_graph(5)]
        >>> job = client.wait(client.submit(graphs).id)
        >>> rows = client.groups(job=job.id, group_by="vertices")
        >>> [(row["vertices"], row["count"], row["largest_fvs_size"]) for row in rows]
        [(4, 2, 2), (5, 1, 1)]
        """
        return self._table("/v1/groups", None, filters)

    def by_vertex(
        self, *, limit: int | None = None, **filters: Unpack[FilterKeywords]
    ) -> list[dict[str, Any]]:
        """Count in how many sets of the matching results each label is.

        Parameters
        ----------
        limit : int, optional
            The most rows to fetch. By default, all.
        **filters
            The same as for `results`. With `group_by`, each group is counted by itself.

        Returns
        -------
        list of dict
            Each has the ``vertex`` as text, its number of ``sets``, and their ``share`` of the
            results that have a set. The most frequent comes first. An arc is ``TAIL->HEAD``.

        Examples
        --------
        >>> job = client.wait(client.submit([[("a", "a"), ("b", "b")], [("b", "b")]]).id)
        >>> client.by_vertex(job=job.id, limit=1)
        [{'vertex': 'b', 'sets': 2, 'share': 1.0}]
        """
        return self._table("/v1/vertices", limit, filters)

    def export(
        self,
        format: Literal["jsonl", "csv", "graph6", "xlsx", "parquet"] = "jsonl",
        *,
        sort: str = "input",
        certificates: bool = False,
        limit: int | None = None,
        **filters: Unpack[FilterKeywords],
    ) -> Iterator[bytes]:
        """Download the matching results as a file.

        Parameters
        ----------
        format : {"jsonl", "csv", "graph6", "xlsx", "parquet"}, default "jsonl"
            With ``graph6``, the file has the results' graphs, without labels or weights. A
            directed one is in digraph6. With ``xlsx``, it is an Excel workbook. For ``parquet``,
            the service needs the extra of that name.
        sort : str, default "input"
            One of ``input``, ``vertices``, ``edges``, ``fvs_size`` and ``fas_size``. A leading
            ``-`` descends.
        certificates : bool, default False
            Fill in each result's `certificate`, which `verify` needs.
        limit : int, optional
            The most results to fetch. By default, all.
        **filters
            The same as for `results`.

        Returns
        -------
        iterator of bytes
            The file in blocks, which may end anywhere.

        Examples
        --------
        >>> job = client.wait(client.submit([nx.path_graph(4), nx.complete_graph(4)]).id)
        >>> b"".join(client.export("graph6", job=job.id, min_fvs_size=1)).split()
        [b'C~']
        """
        query = {"format": format, "sort": sort, "certificates": certificates, "limit": limit}
        return self._connection.download("/v1/export", _query(filters) | query)

    def proof(self, result_id: int) -> Iterator[bytes]:
        """Download a result's proof file: its graph, question, answer and certificate.

        `verify_proof` checks it. If it proves no lower bound, a warning says so.

        Parameters
        ----------
        result_id : int
            The result's `id`. An invalid or failed result has no proof.

        Returns
        -------
        iterator of bytes
            The file in blocks, which may end anywhere.

        Examples
        --------
        >>> import json
        >>> job = client.wait(client.submit(nx.complete_graph(4)).id)
        >>> (result,) = client.results(job=job.id)
        >>> json.loads(b"".join(client.proof(result.id)))["answer"]["lower_bound"]
        2
        """
        return self._connection.download(f"/v1/results/{result_id}/proof", {})

    def _table(self, path: str, limit: int | None, filters: FilterKeywords) -> list[dict[str, Any]]:
        answer = self._connection.request("GET", path, _query(filters) | {"limit": limit})
        if "notice" in answer:
            warnings.warn(answer["notice"], stacklevel=3)
        return list(answer["items"])


def _query(filters: FilterKeywords) -> dict[str, Any]:
    labels = filters.get("contains")
    return {**filters, "contains": None if labels is None else label_texts(labels)}
