"""The routes that answer with a file: exports, the checker, and what belongs to one result."""

from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Depends, Query, Request, Response

from cyclecut.api import schemas
from cyclecut.api.dependencies import (
    BomQuery,
    CertificatesQuery,
    DatabaseDep,
    FilterQuery,
    FilterWithinJob,
    Id,
    LanesDep,
    LimitQuery,
    ProofsDep,
    SortQuery,
)
from cyclecut.api.http.errors import ApiError, refusals
from cyclecut.api.http.responses import (
    FILE_TYPES,
    JSON,
    NOTICE_HEADER,
    attachment,
    file_headers,
    written_by,
)
from cyclecut.api.stored import answers
from cyclecut.api.stored.exports import Export, ExportFormat
from cyclecut.output.drawing import CannotDraw
from cyclecut.solver.checker.single_file import checker_source
from cyclecut.storage.results.filters import ResultFilter
from cyclecut.storage.results.omissions import list_notice
from cyclecut.storage.results.queries import Place

router = APIRouter(prefix="/v1", tags=["downloads"], responses=refusals(404, 507))

_GRAPHML = "application/graphml+xml"
_PYTHON = "text/x-python"
_SVG = "image/svg+xml"
_checker_source = cache(checker_source)
_EXPORT_RESPONSES: dict[int | str, dict[str, Any]] = {
    200: {"content": {media_type: {} for media_type, _ in FILE_TYPES.values()}}
}


@dataclass(frozen=True)
class _Export:
    database: DatabaseDep
    request: Request
    lanes: LanesDep
    proofs: CertificatesQuery
    format: ExportFormat = "jsonl"
    sort: SortQuery = "input"
    limit: LimitQuery = None
    bom: BomQuery = False

    async def response(self, where: ResultFilter) -> Response:
        notice = await self.lanes.exports.run(partial(list_notice, self.database, where))
        name = "results" if where.job is None else f"job-{where.job}"
        headers = file_headers(name + "-incomplete" * bool(notice), self.format)
        headers |= {NOTICE_HEADER: notice} if notice else {}
        place = Place(left=self.limit)
        export = Export(
            self.database, where, self.format, self.sort, self.proofs, place, self.bom, notice
        )
        media_type = FILE_TYPES[self.format][0]
        return await written_by(export, self.request, self.lanes.exports, media_type, headers)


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
    request: Request,
    lanes: LanesDep,
    proofs: ProofsDep,
    proof: Annotated[bool, Query(description="False leaves out the proof, and is quick.")] = True,
) -> Response:
    """A long proof is rebuilt the first time, which takes at least as long as solving did."""
    writer = partial(answers.write_certificate, database, result_id, proofs if proof else None)
    headers = attachment(f"certificate-{result_id}.json")
    return await written_by(writer, request, lanes.answers, JSON, headers)


@router.get(
    "/results/{result_id}/proof", response_class=Response, responses={200: {"content": {JSON: {}}}}
)
async def get_proof(
    result_id: Id, database: DatabaseDep, request: Request, lanes: LanesDep, proofs: ProofsDep
) -> Response:
    """The graph, the question, the answer and the certificate in one file, for the checker.

    If the file proves no lower bound, the header `Cyclecut-Notice` says so.
    """
    writer = partial(answers.write_proof, database, result_id, proofs)
    headers = attachment(f"result-{result_id}.proof")
    return await written_by(writer, request, lanes.answers, JSON, headers)


@router.get("/checker", response_class=Response, responses={200: {"content": {_PYTHON: {}}}})
def get_checker() -> Response:
    """One Python file that needs no package. Run it as `python check.py NAME.proof`."""
    return Response(_checker_source(), media_type=_PYTHON, headers=attachment("check.py"))


@router.get(
    "/results/{result_id}/graph",
    response_model=schemas.NodeLinkGraphSchema,
    responses={200: {"content": {_GRAPHML: {}}}},
)
async def get_graph(
    result_id: Id,
    database: DatabaseDep,
    request: Request,
    lanes: LanesDep,
    format: Literal["json", "graphml"] = "json",
) -> Response:
    """The graph as it was read: node-link JSON, or GraphML with the set marked.

    In both, a node has its role in the minimum sets and its constraint, if the result has those.
    """
    if format == "json":
        writer = partial(answers.write_node_link, database, result_id)
        return await written_by(writer, request, lanes.answers)
    writer = partial(answers.write_graphml, database, result_id)
    headers = attachment(f"graph-{result_id}.graphml")
    return await written_by(writer, request, lanes.answers, _GRAPHML, headers)


@router.get(
    "/results/{result_id}/drawing",
    response_class=Response,
    responses={200: {"content": {_SVG: {}}}, **refusals(409)},
)
async def get_drawing(
    result_id: Id,
    database: DatabaseDep,
    request: Request,
    lanes: LanesDep,
    witness: Annotated[
        bool, Query(description="Mark the cycle that shows that it is not chordal bipartite.")
    ] = False,
    full_size: Annotated[
        bool, Query(description="As wide as its labels need, and not fitted to a printed page.")
    ] = False,
) -> Response:
    """The set and what remains without it, as an SVG figure.

    Of a large graph it shows what lies on cycles. If that is too large to draw, or if the graph is
    empty, the answer is 409.
    """
    writer = partial(
        answers.write_drawing, database, result_id, witness=witness, full_size=full_size
    )
    headers = {
        "Content-Disposition": f'inline; filename="drawing-{result_id}.svg"',
        # A browser opens it as a document of this origin, so it may run and load nothing.
        "Content-Security-Policy": "default-src 'none'",
        "X-Content-Type-Options": "nosniff",
    }
    try:
        return await written_by(writer, request, lanes.answers, _SVG, headers)
    except CannotDraw as error:
        raise ApiError(409, str(error)) from error
