"""The routes that submit, show and control jobs."""

import os
from collections.abc import Iterator
from typing import Annotated, Any

from fastapi import APIRouter, Header, Query, Request, Response

from cyclecut.api import schemas
from cyclecut.api.data_folder import data_folder, inside_data_folder
from cyclecut.api.dependencies import DatabaseDep, Id, PageQuery, SettingsDep, SlowLaneDep
from cyclecut.api.http.bodies import Form, GraphBody, checked, checked_form
from cyclecut.api.http.errors import ApiError, refusals
from cyclecut.api.http.paging import listing
from cyclecut.api.http.spec import graph_request_body
from cyclecut.formats import Record, json_records, read_paths
from cyclecut.storage.queue import job_control, jobs
from cyclecut.worker.settings import Settings
from cyclecut.worker.submission import submit

router = APIRouter(prefix="/v1/jobs", tags=["jobs"])

_JSON_SOURCE = "graphs.json"

_IdempotencyKey = Annotated[
    str | None,
    Header(
        alias="Idempotency-Key",
        min_length=1,
        max_length=jobs.MAX_TEXT_LENGTH,
        description="A repeat with the same key, graphs and fields returns the first job.",
    ),
]


@router.post(
    "",
    status_code=202,
    response_model=schemas.JobSchema,
    responses=refusals(400, 404, 409, 413, 415, 507),
    openapi_extra=graph_request_body(
        schemas.JobForm, (schemas.GraphsJob, schemas.PathsJob), many_files=True
    ),
)
async def submit_job(
    body: GraphBody,
    request: Request,
    response: Response,
    database: DatabaseDep,
    settings: SettingsDep,
    slow_lane: SlowLaneDep,
    idempotency_key: _IdempotencyKey = None,
) -> jobs.StoredJob:
    """Queues files, JSON graphs, or files on the server. The job is stored whole or not at all."""

    def store() -> jobs.StoredJob:
        fields, records = _read(body, settings)
        return submit(database, records, fields.request(idempotency_key))

    job = await slow_lane.run(store)
    request.state.job = job.id
    response.headers["Location"] = f"{router.prefix}/{job.id}"
    return job


@router.get("", response_model=schemas.Listing[schemas.JobSchema], responses=refusals(400))
def list_jobs(
    database: DatabaseDep,
    page: PageQuery,
    state: jobs.JobState | None = None,
    tag: str | None = None,
    name: Annotated[str | None, Query(description="The job's name, in full.")] = None,
) -> dict[str, Any]:
    """Newest first."""
    found = jobs.list_jobs(
        database, state=state, tag=tag, name=name, before=page.last_id, limit=page.limit + 1
    )
    return listing(found, page.limit)


@router.get("/{job_id}", response_model=schemas.JobSchema, responses=refusals(404))
def get_job(job_id: Id, database: DatabaseDep) -> jobs.StoredJob:
    return jobs.get_job(database, job_id)


@router.post("/{job_id}/cancel", response_model=schemas.JobSchema, responses=refusals(404, 507))
def cancel_job(job_id: Id, database: DatabaseDep) -> jobs.StoredJob:
    """Stops the job and keeps its results. A job that has ended stays as it is."""
    return job_control.cancel_job(database, job_id)


@router.post(
    "/{job_id}/retry",
    status_code=202,
    response_model=schemas.JobSchema,
    responses=refusals(400, 404, 409, 413, 507),
)
def retry_job(
    job_id: Id, database: DatabaseDep, body: schemas.Retry | None = None
) -> jobs.StoredJob:
    """Queues the job's bounded, failed and unsolved graphs again."""
    return job_control.retry_job(database, job_id, None if body is None else body.time_limit)


@router.delete("/{job_id}", status_code=204, responses=refusals(404, 507))
def delete_job(job_id: Id, database: DatabaseDep) -> None:
    """Removes the job, running or not, with its graphs and results."""
    job_control.delete_job(database, job_id)


def _read(body: object, settings: Settings) -> tuple[schemas.JobFields, Iterator[Record]]:
    if isinstance(body, Form):
        form = checked_form(schemas.JobForm, body.fields)
        return form, body.records(form.reading())
    if isinstance(body, dict) and "paths" in body:
        named = checked(schemas.PathsJob, body)
        return named, _server_records(named, settings)
    # The body may also be a bare node-link file, with one graph or a list of them.
    if isinstance(body, dict) and not body.keys().isdisjoint(("nodes", "edges", "links")):
        body = [body]
        if misplaced := sorted(body[0].keys() & schemas.JobFields.model_fields.keys() - {"name"}):
            raise ApiError(422, f'{misplaced[0]}: to set it, wrap the graph in {{"graphs": [...]}}')
    given = checked(schemas.GraphsJob, {"graphs": body} if isinstance(body, list) else body)
    return given, json_records(given.graphs, _JSON_SOURCE, given.reading())


def _server_records(job: schemas.PathsJob, settings: Settings) -> Iterator[Record]:
    paths = [inside_data_folder(settings, path) for path in job.paths]
    for given, path in zip(job.paths, paths, strict=True):
        if not os.path.exists(path):
            raise ApiError(404, f"there is no {given!r} in the data folder")
    return read_paths(paths, job.reading(), data_folder(settings))
