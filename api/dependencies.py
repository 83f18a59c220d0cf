"""What routes are handed: the service's parts, and parameters that several of them share."""

from dataclasses import replace
from typing import Annotated

from fastapi import Depends, Path, Query, Request

from cyclecut.solver.result import Status
from cyclecut.storage.cursors import Sort
from cyclecut.storage.database import Database
from cyclecut.storage.results.filters import ResultFilter
from cyclecut.worker.settings import Settings

from .http.paging import Paging
from .http.slow_lane import SlowLane

MAX_INTEGER = 2**53 - 1

_Bound = Annotated[int | None, Query(ge=0, le=MAX_INTEGER)]


async def _database(request: Request) -> Database:
    database: Database = request.app.state.database
    return database


async def _settings(request: Request) -> Settings:
    settings: Settings = request.app.state.settings
    return settings


async def _slow_lane(request: Request) -> SlowLane:
    slow_lane: SlowLane = request.app.state.slow_lane
    return slow_lane


async def _filter_within_job(
    tag: Annotated[str | None, Query(description="A tag of the result's job.")] = None,
    source: Annotated[str | None, Query(description="The file, as in `source`.")] = None,
    name: Annotated[str | None, Query(description="The graph's name, in full.")] = None,
    status: Annotated[list[Status] | None, Query(description="Repeat to allow several.")] = None,
    chordal_bipartite: bool | None = None,
    min_vertices: _Bound = None,
    max_vertices: _Bound = None,
    min_edges: _Bound = None,
    max_edges: _Bound = None,
    min_fvs_size: _Bound = None,
    max_fvs_size: _Bound = None,
) -> ResultFilter:
    return ResultFilter(
        tag=tag,
        source=source,
        name=name,
        status=tuple(status or ()),
        chordal_bipartite=chordal_bipartite,
        min_vertices=min_vertices,
        max_vertices=max_vertices,
        min_edges=min_edges,
        max_edges=max_edges,
        min_fvs_size=min_fvs_size,
        max_fvs_size=max_fvs_size,
    )


DatabaseDep = Annotated[Database, Depends(_database)]
SettingsDep = Annotated[Settings, Depends(_settings)]
SlowLaneDep = Annotated[SlowLane, Depends(_slow_lane)]
Id = Annotated[int, Path(ge=1, le=MAX_INTEGER)]
PageQuery = Annotated[Paging, Depends()]
JobQuery = Annotated[int | None, Query(ge=1, le=MAX_INTEGER, description="Only this job's.")]
SortQuery = Annotated[
    Sort, Query(description="`-` descends. Ties are in input order, and nulls come last.")
]
CertificatesQuery = Annotated[bool, Query(description="Fill in each result's `certificate`.")]
FilterWithinJob = Annotated[ResultFilter, Depends(_filter_within_job)]


async def _filter(where: FilterWithinJob, job: JobQuery = None) -> ResultFilter:
    return replace(where, job=job)


FilterQuery = Annotated[ResultFilter, Depends(_filter)]
