"""The routes that submit, show and control jobs."""

from functools import partial
from typing import Annotated, Any

from fastapi import APIRouter, Header, Query, Request, Response

from cyclecut.api import intake, schemas
from cyclecut.api.dependencies import DatabaseDep, Id, LanesDep, PageQuery, SettingsDep
from cyclecut.api.http.bodies import graph_body
from cyclecut.api.http.errors import refusals
from cyclecut.api.http.paging import listing
from cyclecut.api.http.parameters import check_memory_limit
from cyclecut.api.http.spec import graph_request_body, prefix_of
from cyclecut.storage.queue import job_control, jobs

router = APIRouter(prefix="/v1/jobs", tags=["jobs"])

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
    request: Request,
    response: Response,
    database: DatabaseDep,
    settings: SettingsDep,
    lanes: LanesDep,
    idempotency_key: _IdempotencyKey = None,
) -> jobs.StoredJob:
    """Queues files, JSON graphs, or files on the server. The job is stored whole or not at all."""
    async with graph_body(request) as body:
        job = await lanes.intake.run(
            partial(intake.store_job, body, settings, database, idempotency_key)
        )
    request.state.job = job.id
    response.headers["Location"] = f"{prefix_of(request)}{router.prefix}/{job.id}"
    return job


@router.get("", response_model=schemas.Listing[schemas.JobSchema], responses=refusals(400))
def list_jobs(
    database: DatabaseDep,
    page: PageQuery,
    state: jobs.JobState | None = None,
    paused: bool | None = None,
    tag: str | None = None,
    name: Annotated[str | None, Query(description="The job's name, in full.")] = None,
) -> dict[str, Any]:
    """Newest first."""
    found = jobs.list_jobs(
        database,
        state=state,
        paused=paused,
        tag=tag,
        name=name,
        before=page.last_id,
        limit=page.limit + 1,
    )
    return listing(found, page.limit)


@router.get("/{job_id}", response_model=schemas.JobSchema, responses=refusals(404))
def get_job(job_id: Id, database: DatabaseDep) -> jobs.StoredJob:
    return jobs.get_job(database, job_id)


@router.patch("/{job_id}", response_model=schemas.JobSchema, responses=refusals(400, 404, 413, 507))
def change_job(job_id: Id, database: DatabaseDep, body: schemas.JobChange) -> jobs.StoredJob:
    """Gives the job a new priority, which counts from each worker's next turn."""
    return job_control.set_priority(database, job_id, body.priority)


@router.post("/{job_id}/pause", response_model=schemas.JobSchema, responses=refusals(404, 409, 507))
def pause_job(job_id: Id, database: DatabaseDep) -> jobs.StoredJob:
    """Workers finish the graphs that they are solving, and take no more of this job."""
    return job_control.set_paused(database, job_id, True)


@router.post("/{job_id}/resume", response_model=schemas.JobSchema, responses=refusals(404, 507))
def resume_job(job_id: Id, database: DatabaseDep) -> jobs.StoredJob:
    """A job that is not paused stays as it is."""
    return job_control.set_paused(database, job_id, False)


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
    job_id: Id, database: DatabaseDep, settings: SettingsDep, body: schemas.Retry | None = None
) -> jobs.StoredJob:
    """Queues the job's bounded, failed and unsolved graphs again."""
    limits = body or schemas.Retry()
    check_memory_limit(limits.memory_limit, settings)
    return job_control.retry_job(database, job_id, limits.time_limit, limits.memory_limit)


@router.delete("/{job_id}", status_code=204, responses=refusals(404, 507))
def delete_job(job_id: Id, database: DatabaseDep) -> None:
    """Removes the job, running or not, with its graphs and results."""
    job_control.delete_job(database, job_id)
