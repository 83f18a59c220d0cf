"""What routes are handed: the service's parts, and parameters that several of them share."""

import inspect
from dataclasses import replace
from typing import Annotated, Any

from fastapi import Depends, Path, Query, Request

from cyclecut.solver.model.parameters import (
    MAX_INTEGER,
    InvalidOption,
    Parameter,
    from_values,
    parameters_of,
)
from cyclecut.storage.cursors import Sort
from cyclecut.storage.database import Database
from cyclecut.storage.results.filters import ResultFilter
from cyclecut.worker.settings import Settings

from .http.errors import ApiError
from .http.lanes import Lanes
from .http.paging import MAX_LIMIT, Paging
from .http.parameters import BOUNDS, json_type
from .stored.certificates import Proofs

_FILTERS = parameters_of(ResultFilter)


async def _database(request: Request) -> Database:
    database: Database = request.app.state.database
    return database


async def _settings(request: Request) -> Settings:
    settings: Settings = request.app.state.settings
    return settings


async def _lanes(request: Request) -> Lanes:
    lanes: Lanes = request.app.state.lanes
    return lanes


async def _proofs(request: Request) -> Proofs:
    settings = await _settings(request)
    return Proofs(settings.proofs, settings.max_memory_limit)


async def _proofs_if_asked(
    request: Request,
    certificates: Annotated[
        bool, Query(description="Fill in each result's `certificate`.")
    ] = False,
) -> Proofs | None:
    return await _proofs(request) if certificates else None


async def _paging(
    limit: Annotated[int, Query(ge=1, le=MAX_LIMIT, description="Most items on a page.")] = 100,
    cursor: Annotated[str | None, Query(description="The `next` of the page before.")] = None,
) -> Paging:
    return Paging(limit, cursor)


def _query(parameter: Parameter) -> Any:
    repeatable = " Repeatable." if parameter.kind in ("choices", "labels", "fields") else ""
    return Query(description=parameter.help + repeatable, **BOUNDS.get(parameter.kind, {}))


async def _grouped_within_job(**values: Any) -> ResultFilter:
    try:
        return from_values(ResultFilter, values)
    except InvalidOption as error:
        raise ApiError(422, f"{error.option}: {error}") from None


# FastAPI takes the query parameters from the signature. Some routes have the job in their path.
_grouped_within_job.__signature__ = inspect.Signature(  # type: ignore[attr-defined]
    [
        inspect.Parameter(
            name,
            inspect.Parameter.KEYWORD_ONLY,
            default=None,
            annotation=Annotated[json_type(parameter) | None, _query(parameter)],
        )
        for name, parameter in _FILTERS.items()
        if name != "job"
    ]
)

DatabaseDep = Annotated[Database, Depends(_database)]
SettingsDep = Annotated[Settings, Depends(_settings)]
LanesDep = Annotated[Lanes, Depends(_lanes)]
ProofsDep = Annotated[Proofs, Depends(_proofs)]
Id = Annotated[int, Path(**BOUNDS["id"])]
PageQuery = Annotated[Paging, Depends(_paging)]
JobQuery = Annotated[int | None, _query(_FILTERS["job"])]
SortQuery = Annotated[
    Sort, Query(description="`-` descends. Ties are in input order, and nulls come last.")
]
CertificatesQuery = Annotated[Proofs | None, Depends(_proofs_if_asked)]
LimitQuery = Annotated[int | None, Query(ge=0, le=MAX_INTEGER, description="By default, all.")]
BomQuery = Annotated[
    bool, Query(description="Start a CSV file with the mark that tells Excel it is UTF-8.")
]
_GroupedWithinJob = Annotated[ResultFilter, Depends(_grouped_within_job)]


async def _filter_within_job(where: _GroupedWithinJob) -> ResultFilter:
    """If the groups were ignored, the answer would be wrong and look right."""
    if where.group_by and not where.largest:
        raise ApiError(422, "group_by: here it needs largest=true; /v1/groups counts each group")
    return where


FilterWithinJob = Annotated[ResultFilter, Depends(_filter_within_job)]


async def _filter(where: FilterWithinJob, job: JobQuery = None) -> ResultFilter:
    return replace(where, job=job)


async def _grouped_filter(where: _GroupedWithinJob, job: JobQuery = None) -> ResultFilter:
    return replace(where, job=job)


FilterQuery = Annotated[ResultFilter, Depends(_filter)]
GroupedFilterQuery = Annotated[ResultFilter, Depends(_grouped_filter)]
