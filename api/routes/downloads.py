"""The routes that answer with a file: exports, and one result's certificate or graph."""

from dataclasses import dataclass, replace
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Depends, Query, Response

from cyclecut.api import schemas
from cyclecut.api.dependencies import (
    CertificatesQuery,
    DatabaseDep,
    FilterQuery,
    FilterWithinJob,
    Id,
    SlowLaneDep,
    SortQuery,
)
from cyclecut.api.http.errors import ApiError, refusals
from cyclecut.api.http.responses import ExactJson, attachment
from cyclecut.api.stored.exports import ExportFormat, export, in_blocks
from cyclecut.api.stored.graphs import certificates_of, graph_of
from cyclecut.formats import to_graphml, to_node_link
from cyclecut.solver.parameters import MAX_INTEGER
from cyclecut.storage.results.filters import ResultFilter
from cyclecut.storage.results.queries import get_result

router = APIRouter(prefix="/v1", tags=["downloads"], responses=refusals(404))

_GRAPHML = "application/graphml+xml"
_FILE_TYPES = {
    "jsonl": ("application/x-ndjson", "jsonl"),
    "csv": ("text/csv", "csv"),
    "graph6": ("text/plain", "g6"),
}
_EXPORT_RESPONSES: dict[int | str, dict[str, Any]] = {
    200: {"content": {media_type: {} for media_type, _ in _FILE_TYPES.values()}}
}


@dataclass(frozen=True)
class _Export:
    database: DatabaseDep
    slow_lane: SlowLaneDep
    format: ExportFormat = "jsonl"
    sort: SortQuery = "input"
    certificates: CertificatesQuery = False
    limit: Annotated[int | None, Query(ge=0, le=MAX_INTEGER, description="By default, all.")] = None

    async def response(self, where: ResultFilter) -> Response:
        blocks = export(
            self.database,
            where,
            self.format,
            sort=self.sort,
            certificates=self.certificates,
            limit=self.limit,
        )
        media_type, suffix = _FILE_TYPES[self.format]
        name = "results" if where.job is None else f"job-{where.job}"
        return await self.slow_lane.stream(blocks, media_type, attachment(f"{name}.{suffix}"))


_ExportQuery = Annotated[_Export, Depends()]


@router.get("/jobs/{job_id}/export", response_class=Response, responses=_EXPORT_RESPONSES)
async def export_job(job_id: Id, where: FilterWithinJob, file: _ExportQuery) -> Response:
    """Streams the job's matching results, or with `graph6` their graphs."""
    return await file.response(replace(where, job=job_id))


@router.get("/export", response_class=Response, responses=_EXPORT_RESPONSES)
async def export_results(where: FilterQuery, file: _ExportQuery) -> Response:
    """Streams the matching results of all jobs, or with `graph6` their graphs."""
    return await file.response(where)


@router.get("/results/{result_id}/certificate", response_model=schemas.CertificateSchema)
async def get_certificate(
    result_id: Id,
    database: DatabaseDep,
    slow_lane: SlowLaneDep,
    proof: Annotated[bool, Query(description="False leaves out `bounds`, and is quick.")] = True,
) -> Response:
    """The proof for a large graph is rebuilt first, which takes as long as solving it did."""

    def answer() -> Response:
        stored = get_result(database, result_id, brief=True)
        (content,) = certificates_of(database, [stored], proof=proof)
        if content is None:
            status = stored.result.status
            raise ApiError(404, f"result {result_id} is {status}, so it has no certificate")
        return ExactJson(content, headers=attachment(f"certificate-{result_id}.json"))

    return await slow_lane.run(answer)


@router.get(
    "/results/{result_id}/graph",
    response_model=schemas.NodeLinkGraphSchema,
    responses={200: {"content": {_GRAPHML: {}}}},
)
async def get_graph(
    result_id: Id,
    database: DatabaseDep,
    slow_lane: SlowLaneDep,
    format: Literal["json", "graphml"] = "json",
) -> Response:
    """The graph as it was read: node-link JSON, or GraphML with the set marked."""
    stored = await slow_lane.run(lambda: get_result(database, result_id))
    graph = await slow_lane.run(lambda: graph_of(database, stored))
    if format == "json":
        return await slow_lane.run(lambda: ExactJson(to_node_link(graph)))
    blocks = in_blocks(to_graphml(graph, stored.result.fvs or ()))
    return await slow_lane.stream(blocks, _GRAPHML, attachment(f"graph-{result_id}.graphml"))
