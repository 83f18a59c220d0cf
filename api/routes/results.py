"""The routes that find results and count them."""

from itertools import islice
from typing import Annotated

from fastapi import APIRouter, Query, Response
from starlette.concurrency import run_in_threadpool

from cyclecut.api import schemas
from cyclecut.api.dependencies import (
    CertificatesQuery,
    DatabaseDep,
    FilterQuery,
    Id,
    JobQuery,
    PageQuery,
    SlowLaneDep,
    SortQuery,
)
from cyclecut.api.http.bodies import Form, GraphBody, checked, checked_form
from cyclecut.api.http.errors import ApiError, refusals
from cyclecut.api.http.paging import listing
from cyclecut.api.http.responses import ExactJson
from cyclecut.api.http.spec import graph_request_body
from cyclecut.api.stored.graphs import records_of, result_dicts, results_for_graph
from cyclecut.formats import InvalidGraph, account_of, json_records, parse
from cyclecut.solver.graph import Graph
from cyclecut.storage.results import queries
from cyclecut.storage.results.filters import ResultFilter
from cyclecut.storage.results.statistics import Statistics, result_statistics

router = APIRouter(prefix="/v1", tags=["results"])

_Brief = Annotated[bool, Query(description="Leave `fvs` and `analyses` null.")]


@router.get(
    "/results", response_model=schemas.Listing[schemas.ResultSchema], responses=refusals(400, 404)
)
async def list_results(
    database: DatabaseDep,
    slow_lane: SlowLaneDep,
    where: FilterQuery,
    page: PageQuery,
    sort: SortQuery = "input",
    certificates: CertificatesQuery = False,
    brief: _Brief = False,
) -> Response:
    """A page can be short and still have a `next`: only a null `next` ends the list."""

    def answer() -> Response:
        found = queries.page_of_results(
            database, where, sort, cursor=page.cursor or None, limit=page.limit, brief=brief
        )
        items = list(result_dicts(database, found.items, certificates=certificates))
        return ExactJson({"items": items, "next": found.next})

    return await (slow_lane.run(answer) if certificates else run_in_threadpool(answer))


@router.post(
    "/results/lookup",
    response_model=schemas.Listing[schemas.ResultSchema],
    responses=refusals(400, 404, 413, 415, 507),
    openapi_extra=graph_request_body(schemas.FormatField, (schemas.Lookup,), many_files=False),
)
async def look_up_graph(
    body: GraphBody,
    database: DatabaseDep,
    slow_lane: SlowLaneDep,
    page: PageQuery,
    job: JobQuery = None,
) -> Response:
    """The results of stored graphs with the same labels, edges and weights, in any format."""

    def answer() -> Response:
        graph, where = _only_graph(body), ResultFilter(job=job)
        found = results_for_graph(database, graph, where, page.last_id or 0, page.limit + 1)
        content = listing(found, page.limit)
        return ExactJson(content | {"items": [stored.to_dict() for stored in content["items"]]})

    return await slow_lane.run(answer)


@router.get("/results/{result_id}", response_model=schemas.ResultSchema, responses=refusals(404))
async def get_result(
    result_id: Id,
    database: DatabaseDep,
    slow_lane: SlowLaneDep,
    certificates: CertificatesQuery = False,
    brief: _Brief = False,
) -> Response:
    def answer() -> Response:
        stored = queries.get_result(database, result_id, brief=brief)
        return ExactJson(next(result_dicts(database, [stored], certificates=certificates)))

    return await (slow_lane.run(answer) if certificates else run_in_threadpool(answer))


@router.get(
    "/results/{result_id}/reading", response_model=schemas.ReadingSchema, responses=refusals(404)
)
async def get_reading(result_id: Id, database: DatabaseDep, slow_lane: SlowLaneDep) -> Response:
    """How the result's file was read."""

    def answer() -> Response:
        (record,) = records_of(database, [queries.get_result(database, result_id, brief=True)])
        return ExactJson(account_of(record))

    return await slow_lane.run(answer)


@router.get("/stats", response_model=Statistics, responses=refusals(404))
def get_statistics(database: DatabaseDep, where: FilterQuery) -> Response:
    """Counts the results that the same filters would list."""
    return ExactJson(result_statistics(database, where))


def _only_graph(body: object) -> Graph:
    if isinstance(body, Form):
        reading = checked_form(schemas.FormatField, body.fields).reading()
        records = list(islice(body.records(reading), 2))
    else:
        records = list(json_records([checked(schemas.Lookup, body).graph], "graph"))
    if len(records) != 1:
        raise ApiError(422, "a lookup takes exactly one graph")
    try:
        return parse(records[0])
    except InvalidGraph as error:
        raise ApiError(422, str(error)) from None
