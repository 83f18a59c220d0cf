"""The routes that find results."""

from functools import partial
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from cyclecut.api import intake, schemas
from cyclecut.api.dependencies import (
    CertificatesQuery,
    DatabaseDep,
    FilterQuery,
    Id,
    JobQuery,
    LanesDep,
    PageQuery,
    SortQuery,
)
from cyclecut.api.http.bodies import graph_body
from cyclecut.api.http.errors import refusals
from cyclecut.api.http.responses import written_by
from cyclecut.api.http.spec import graph_request_body
from cyclecut.api.stored import answers

router = APIRouter(prefix="/v1", tags=["results"])

_Brief = Annotated[bool, Query(description="Leave `fvs`, `fas` and `analyses` null.")]
_Edges = Annotated[int, Query(ge=0, le=1000, description="How many of the first edges to list.")]


@router.get("/results", response_model=schemas.ResultListing, responses=refusals(400, 404))
async def list_results(
    request: Request,
    database: DatabaseDep,
    lanes: LanesDep,
    where: FilterQuery,
    page: PageQuery,
    proofs: CertificatesQuery,
    sort: SortQuery = "input",
    brief: _Brief = False,
) -> Response:
    """A page can be short and still have a `next`: only a null `next` ends the list."""
    writer = partial(
        answers.write_page,
        database,
        where,
        sort,
        proofs,
        cursor=page.cursor or None,
        limit=page.limit,
        brief=brief,
    )
    return await written_by(writer, request, lanes.answers)


@router.post(
    "/results/lookup",
    response_model=schemas.ResultListing,
    responses=refusals(400, 404, 413, 415, 507),
    openapi_extra=graph_request_body(schemas.FormatField, (schemas.Lookup,), many_files=False),
)
async def look_up_graph(
    request: Request,
    database: DatabaseDep,
    lanes: LanesDep,
    page: PageQuery,
    job: JobQuery = None,
    isomorphic: Annotated[bool, Query(description="Ignore the labels.")] = False,
) -> Response:
    """The results of stored graphs with the same labels, edges and weights, in any format."""
    async with graph_body(request) as body:
        writer = partial(intake.write_lookup, body, database, job, isomorphic, page)
        return await written_by(writer, request, lanes.answers)


@router.get("/results/{result_id}", response_model=schemas.ResultSchema, responses=refusals(404))
async def get_result(
    result_id: Id,
    request: Request,
    database: DatabaseDep,
    lanes: LanesDep,
    proofs: CertificatesQuery,
    brief: _Brief = False,
) -> Response:
    writer = partial(answers.write_result, database, result_id, brief, proofs)
    return await written_by(writer, request, lanes.answers)


@router.get(
    "/results/{result_id}/reading", response_model=schemas.ReadingSchema, responses=refusals(404)
)
async def get_reading(
    result_id: Id, request: Request, database: DatabaseDep, lanes: LanesDep, edges: _Edges = 0
) -> Response:
    """How the result's file was read."""
    writer = partial(answers.write_reading, database, result_id, edges)
    return await written_by(writer, request, lanes.answers)
