"""What the service answers. Fields that a later release adds are ignored.

Pickled answers name this module, so it must not move.
"""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, fields, make_dataclass
from datetime import datetime
from types import UnionType
from typing import (
    TYPE_CHECKING,
    Any,
    Literal,
    Union,
    get_args,
    get_origin,
    get_type_hints,
    is_typeddict,
)

import msgspec

from cyclecut.solver.json_codec import with_floats
from cyclecut.solver.model.declared import pickle_by_name
from cyclecut.solver.model.keywords import documents
from cyclecut.solver.model.options import Options
from cyclecut.solver.model.result import STATUSES, Result, names_in_old_pickle
from cyclecut.solver.progress import RunningGraph

JobState = Literal["queued", "running", "done", "cancelled", "failed"]


_JOB_OPTIONS_DOC = """How a job's graphs are solved.

None stands for an option's default, a size is in bytes, and a label is text.

Attributes
----------
{keywords}

Examples
--------
>>> client.submit(nx.cycle_graph(4), analyses=["separators"]).options.analyses
['separators']
"""

if TYPE_CHECKING:
    JobOptions = Options
else:
    JobOptions = make_dataclass(
        "JobOptions",
        [
            (item.name, list[get_args(get_args(item.type)[0])[0]], field(default_factory=list))
            if item.default == ()
            else (item.name, get_args(item.type)[0], item.default)
            for item in fields(Options)
        ],
        frozen=True,
        slots=True,
        kw_only=True,
    )
    JobOptions.__module__, JobOptions.__doc__ = __name__, _JOB_OPTIONS_DOC
    documents(Options)(JobOptions)


@dataclass(frozen=True, slots=True, kw_only=True)
class Job:
    """A collection of graphs that was submitted, as it stood when it was fetched.

    Attributes
    ----------
    id : int
        The number by which the client's calls name it.
    state : {"queued", "running", "done", "cancelled", "failed"}
        A job has failed only if every one of its graphs has.
    name : str or None
        The name that it was given.
    tags : list of str
        Its tags, sorted.
    priority : int
        A higher one runs first.
    options : JobOptions
        How its graphs are solved.
    total : int
        How many graphs it has.
    completed : int
        How many have a result. During a retry, those being tried again do not count.
    counts : dict
        How many results have each status.
    created_at : datetime
        When it was submitted, in UTC.
    finished_at : datetime or None
        When it ended, if it has.
    notice : str or None
        Why an unfinished job is not moving, if that is known.
    paused : bool
        Whether workers leave it alone until it is resumed.
    started_at : datetime or None
        When a worker first took it, or its retry.
    rate : float or None
        Graphs a second, over about its last minute of work.
    seconds_left : float or None
        How long an unfinished job still takes at that rate.
    assumed : int
        How many results are `assumed`.
    warned : int
        How many have a warning. They include the assumed ones.
    reading : dict or None
        Its options for reading, such as ``"format"`` and ``"strict"``. It is None if a release
        before 0.3.0 stored the job.
    seconds : float or None
        How long it took from its submit to its end, without pauses and the time before a retry.
    unstored : int
        How many results are counted here, but were not stored, by the option `store_where`.
    running : list of RunningGraph
        The graphs that workers have been solving for a second or more, each with its time, its
        best set's size and weight, and its bound.

    Examples
    --------
    >>> job = client.wait(client.submit([nx.cycle_graph(4), nx.cycle_graph(5)]).id)
    >>> job.state, job.total, job.counts["optimal"]
    ('done', 2, 2)
    """

    id: int
    state: JobState
    name: str | None
    tags: list[str]
    priority: int
    options: JobOptions
    total: int
    completed: int
    counts: dict[str, int]
    created_at: datetime
    finished_at: datetime | None
    notice: str | None
    paused: bool = False
    started_at: datetime | None = None
    rate: float | None = None
    seconds_left: float | None = None
    assumed: int = 0
    warned: int = 0
    reading: dict[str, Any] | None = None
    seconds: float | None = None
    unstored: int = 0
    running: list[RunningGraph] = field(default_factory=list)

    @property
    def finished(self) -> bool:
        """Whether the job is done, cancelled or failed.

        Examples
        --------
        >>> client.wait(client.submit(nx.cycle_graph(4)).id).finished
        True
        """
        return self.state not in ("queued", "running")


@dataclass(frozen=True, slots=True, kw_only=True)
class StoredResult(Result):
    """A `Result` from the service. A weight with a fraction is an exact `Decimal`.

    Attributes
    ----------
    id : int
        The result's own number, which stays the same after a retry.
    job : int
        The `id` of its job.
    reused_from : int or None
        The `id` of the result whose optimum it took over, if it was not solved itself.

    Examples
    --------
    >>> job = client.wait(client.submit(nx.cycle_graph(4)).id)
    >>> [result] = client.results(job=job.id)
    >>> result.job == job.id, result.fvs_size
    (True, 1)
    """

    id: int
    job: int
    reused_from: int | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class SizeCount:
    """How many results share a number of vertices and a size of the set.

    Attributes
    ----------
    vertices : int
        The graphs' number of vertices.
    fvs_size : int
        The size of their sets.
    count : int
        How many such results there are.

    Examples
    --------
    >>> job = client.wait(client.submit(nx.cycle_graph(4)).id)
    >>> client.statistics(job=job.id).fvs_sizes
    [SizeCount(vertices=4, fvs_size=1, count=1)]
    """

    vertices: int
    fvs_size: int
    count: int


@dataclass(frozen=True, slots=True, kw_only=True)
class ArcSizeCount:
    """How many results share a number of vertices and a size of the arc set.

    Attributes
    ----------
    vertices : int
        The graphs' number of vertices.
    fas_size : int
        The size of their sets.
    count : int
        How many such results there are.

    Examples
    --------
    >>> job = client.wait(client.submit(nx.cycle_graph(4, nx.DiGraph), arcs=True).id)
    >>> client.statistics(job=job.id).fas_sizes
    [ArcSizeCount(vertices=4, fas_size=1, count=1)]
    """

    vertices: int
    fas_size: int
    count: int


@dataclass(frozen=True, slots=True, kw_only=True)
class Statistics:
    """Counts of the results that meet some filters.

    Attributes
    ----------
    total : int
        How many there are.
    by_status : dict
        How many have each status.
    by_class : dict
        How many are ``chordal_bipartite``, ``not_chordal_bipartite`` and ``unknown``. A directed
        result counts as the last.
    fvs_sizes : list of SizeCount
        For each number of `vertices` and each `fvs_size` that occur together, their `count`.
    directed : int
        How many were solved for their directed cycles.
    read_as_undirected : int
        How many have a graph that is directed, or looks so, but were solved without `directed`.
    constrained : int
        How many have vertices or arcs that were to be kept or deleted.
    assumed : int
        How many are `assumed`.
    warned : int
        How many have a warning. They include the assumed ones.
    notice : str or None
        What the counts leave out, or why a schedule's current view is out of date.
    unstored : int
        How many were counted but not stored, by their job's option `store_where`.
    arcs : int
        How many were solved for a set of arcs.
    fas_sizes : list of ArcSizeCount
        As `fvs_sizes`, for those.

    Examples
    --------
    >>> job = client.wait(client.submit([nx.cycle_graph(4), nx.cycle_graph(5)]).id)
    >>> client.statistics(job=job.id).by_class
    {'chordal_bipartite': 1, 'not_chordal_bipartite': 1, 'unknown': 0}
    """

    total: int
    by_status: dict[str, int]
    by_class: dict[str, int]
    fvs_sizes: list[SizeCount]
    directed: int = 0
    read_as_undirected: int = 0
    constrained: int = 0
    assumed: int = 0
    warned: int = 0
    notice: str | None = None
    unstored: int = 0
    arcs: int = 0
    fas_sizes: list[ArcSizeCount] = field(default_factory=list)


pickle_by_name(Job)
pickle_by_name(JobOptions)
pickle_by_name(Statistics)
pickle_by_name(StoredResult, names_in_old_pickle)

_RESULT_TYPES = get_type_hints(StoredResult)
_NO_COUNTS = dict.fromkeys(STATUSES, 0)  # The service leaves out a status that cannot occur.


def job_from(answer: Mapping[str, Any]) -> Job:
    return msgspec.convert({**answer, "counts": _NO_COUNTS | answer["counts"]}, Job)


def statistics_from(answer: Mapping[str, Any]) -> Statistics:
    return msgspec.convert({**answer, "by_status": _NO_COUNTS | answer["by_status"]}, Statistics)


def stored_result(item: Mapping[str, Any]) -> StoredResult:
    known = (name for name in _RESULT_TYPES if name in item)
    return StoredResult(**{name: _restored(_RESULT_TYPES[name], item[name]) for name in known})


def _restored(hint: Any, value: Any) -> Any:
    """Wherever the type has labels or a tuple, the value gets those that `minimum_fvs` gives."""
    if hint in (Hashable, float):
        return with_floats(value)
    if not value or type(value) not in (list, dict):
        return value
    origin, parts = get_origin(hint), get_args(hint)
    if origin in (Union, UnionType):  # The other part is None.
        return _restored(parts[0], value)
    if origin is list:
        return [_restored(parts[0], item) for item in value]
    if origin is dict:
        return {key: _restored(parts[1], item) for key, item in value.items()}
    if is_typeddict(hint):
        return {key: _restored(hint.__annotations__.get(key), item) for key, item in value.items()}
    return tuple(map(_restored, parts, value)) if origin is tuple else value
