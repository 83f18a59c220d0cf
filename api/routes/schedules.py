"""The routes of schedules and their runs."""

from dataclasses import asdict
from datetime import UTC, datetime
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Response
from pydantic import Field

from cyclecut.api import schemas
from cyclecut.api.data_folder import inside_data_folder
from cyclecut.api.dependencies import DatabaseDep, Id, PageQuery, SettingsDep, SlowLaneDep
from cyclecut.api.http.errors import ApiError, refusals
from cyclecut.api.http.paging import listing
from cyclecut.storage.schedules import definitions as schedules
from cyclecut.storage.schedules import runs as schedule_runs
from cyclecut.worker.schedules.files import check_pattern
from cyclecut.worker.schedules.scheduler import Scheduler
from cyclecut.worker.schedules.times import InvalidSchedule, next_fire_time

router = APIRouter(prefix="/v1/schedules", tags=["schedules"])

_Text = Annotated[str, Field(min_length=1, max_length=1000, pattern=r"^[^\x00-\x08\x0a-\x1f]*$")]


class NewSchedule(schemas.JobFields):
    cron: _Text = Field(description="Minute, hour, day, month, weekday.", examples=["0 3 * * *"])
    timezone: _Text = Field("UTC", examples=["Europe/Berlin"])
    path: _Text = Field(
        description="A folder, file or glob under the server's data folder.", examples=["in/*.g6"]
    )
    all_files: bool = Field(False, description="Take every file, not just new and changed ones.")
    paused: bool = False


class RunSchema(schemas.Schema):
    id: int
    schedule: int
    trigger: Literal["cron", "manual"]
    due_at: datetime | None = Field(description="The first time that it stands for, if by cron.")
    started_at: datetime
    state: schedule_runs.RunState
    job: int | None
    files: int = Field(description="Files in the job.")
    reason: str | None = Field(description="Why there is no job, or which files were left out.")


class ScheduleSchema(schemas.Schema):
    id: int
    name: str | None
    cron: str
    timezone: str
    path: str
    format: str | None
    columns: str | None
    two_mode: bool
    options: schemas.JobOptionsSchema
    tags: list[str]
    priority: int
    all_files: bool
    paused: bool
    next_run_at: datetime | None
    created_at: datetime
    last_run: RunSchema | None


@router.post("", status_code=201, response_model=ScheduleSchema, responses=refusals(400, 413, 507))
def create_schedule(
    body: NewSchedule, response: Response, database: DatabaseDep, settings: SettingsDep
) -> schedules.Schedule:
    """The name, tags, priority and solver options go to the job of each run."""
    now = datetime.now(UTC)
    try:
        first_run = next_fire_time(body.cron, body.timezone, now)
        inside_data_folder(settings, body.path)
        check_pattern(body.path)
    except InvalidSchedule as error:
        raise ApiError(422, str(error)) from None
    request = schedules.ScheduleRequest(
        cron=body.cron,
        timezone=body.timezone,
        path=body.path,
        job=body.request(None),
        **asdict(body.reading()),
        all_files=body.all_files,
    )
    created = schedules.create_schedule(database, request, now, None if body.paused else first_run)
    response.headers["Location"] = f"{router.prefix}/{created.id}"
    return created


@router.get("", response_model=schemas.Listing[ScheduleSchema], responses=refusals(400))
def list_schedules(database: DatabaseDep, page: PageQuery) -> dict[str, Any]:
    """Newest first."""
    return listing(schedules.list_schedules(database, page.last_id, page.limit + 1), page.limit)


@router.get("/{schedule_id}", response_model=ScheduleSchema, responses=refusals(404))
def get_schedule(schedule_id: Id, database: DatabaseDep) -> schedules.Schedule:
    return schedules.get_schedule(database, schedule_id)


@router.delete("/{schedule_id}", status_code=204, responses=refusals(404, 507))
def delete_schedule(schedule_id: Id, database: DatabaseDep) -> None:
    """Its jobs and their results stay."""
    schedules.delete_schedule(database, schedule_id)


@router.post("/{schedule_id}/pause", response_model=ScheduleSchema, responses=refusals(404, 507))
def pause_schedule(schedule_id: Id, database: DatabaseDep) -> schedules.Schedule:
    return schedules.pause_schedule(database, schedule_id)


@router.post("/{schedule_id}/resume", response_model=ScheduleSchema, responses=refusals(404, 507))
def resume_schedule(schedule_id: Id, database: DatabaseDep) -> schedules.Schedule:
    """The times that passed during the pause are not made up for."""
    schedule = schedules.get_schedule(database, schedule_id)
    next_run = next_fire_time(schedule.cron, schedule.timezone, datetime.now(UTC))
    return schedules.resume_schedule(database, schedule_id, next_run)


@router.post(
    "/{schedule_id}/run", status_code=202, response_model=RunSchema, responses=refusals(404, 507)
)
async def run_schedule(
    schedule_id: Id, database: DatabaseDep, settings: SettingsDep, slow_lane: SlowLaneDep
) -> schedule_runs.Run:
    """Runs it now, even if it is paused. Answers once the files are read."""
    return await slow_lane.run(lambda: Scheduler(settings, database).run_now(schedule_id))


@router.get(
    "/{schedule_id}/runs", response_model=schemas.Listing[RunSchema], responses=refusals(400, 404)
)
def list_runs(schedule_id: Id, database: DatabaseDep, page: PageQuery) -> dict[str, Any]:
    """Newest first."""
    schedules.get_schedule(database, schedule_id)
    found = schedule_runs.list_runs(database, schedule_id, page.last_id, page.limit + 1)
    return listing(found, page.limit)
