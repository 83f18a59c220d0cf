"""The routes of schedules and their runs."""

import hashlib
from dataclasses import asdict
from datetime import UTC, datetime
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, Annotated, Any

from fastapi import APIRouter, Header, Request, Response
from pydantic import Field, create_model
from pydantic.fields import FieldInfo
from starlette.concurrency import run_in_threadpool

from cyclecut.api import schemas
from cyclecut.api.data_folder import data_folder, inside_data_folder
from cyclecut.api.dependencies import DatabaseDep, Id, LanesDep, PageQuery, SettingsDep
from cyclecut.api.http.errors import ApiError, refusals
from cyclecut.api.http.paging import listing
from cyclecut.api.http.parameters import check_memory_limit
from cyclecut.api.http.spec import prefix_of
from cyclecut.api.intake import checked
from cyclecut.solver.model.options import Options
from cyclecut.solver.model.parameters import parameters_of
from cyclecut.storage.schedules import definitions as schedules
from cyclecut.storage.schedules import runs as schedule_runs
from cyclecut.worker.schedules.files import check_pattern, matching_sources
from cyclecut.worker.schedules.scheduler import Scheduler
from cyclecut.worker.schedules.times import next_fire_time
from cyclecut.worker.settings import Settings

router = APIRouter(prefix="/v1/schedules", tags=["schedules"])

_Text = Annotated[str, Field(min_length=1, max_length=1000, pattern=r"^[^\x00-\x08\x0a-\x1f]*$")]
_IfMatch = Annotated[
    str | None,
    Header(alias="If-Match", description="The schedule's `ETag` when the change was decided on."),
]
_FILES_COUNTED = 1000
_FILES_NAMED = 5


class NewSchedule(schemas.JobFields):
    cron: _Text = Field(description="Minute, hour, day, month, weekday.", examples=["0 3 * * *"])
    timezone: _Text = Field("UTC", examples=["Europe/Berlin"])
    path: _Text = Field(
        description="A folder, file or glob under the server's data folder.", examples=["in/*.g6"]
    )
    all_files: bool = Field(False, description="Take every file, not just new and changed ones.")
    paused: bool = False


def _optional(field: FieldInfo) -> tuple[Any, Any]:
    given: Any = (
        Annotated[field.annotation, *field.metadata] if field.metadata else field.annotation
    )
    alias, description = field.validation_alias, field.description
    return given | None, Field(None, validation_alias=alias, description=description)


if TYPE_CHECKING:
    ScheduleChange = schemas.Body
else:
    _changes = {name: _optional(field) for name, field in NewSchedule.model_fields.items()}
    ScheduleChange = create_model("ScheduleChange", __base__=schemas.Body, **_changes)


class RunNow(schemas.Body):
    all_files: bool = Field(False, description="Take every file, this once.")


class PathToMatch(schemas.Body):
    path: _Text


class MatchesSchema(schemas.Schema):
    files: int = Field(description=f"How many match now, counted up to {_FILES_COUNTED:,}.")
    first: list[str] = Field(description="The first few of them.")
    others: list[str] = Field(description="If none does, the data folder's first few files.")


class RunSchema(schemas.schema_of(schedule_runs.Run)):  # type: ignore[misc]
    due_at: datetime | None = Field(description="The first time that it stands for, if by cron.")
    files: int = Field(description="Files in the job.")
    reason: str | None = Field(description="Why there is no job, or which files were left out.")
    assumed: int | None = Field(description="As in its job, if it has one.")
    warned: int | None = Field(description="As in its job, if it has one.")


class ScheduleSchema(schemas.schema_of(schedules.Schedule)):  # type: ignore[misc]
    options: schemas.JobOptionsSchema
    last_run: RunSchema | None
    files: int = Field(description="Files in its current view.")
    files_without_results: int = Field(
        description="Those of them that lack results, as their job was cancelled or deleted."
    )
    sources_without_results: list[str] = Field(description="The first 20 of their sources.")
    files_being_solved: int = Field(description="Those that lack results until their job ends.")
    out_of_date: bool = Field(description="The path or the options are newer than the view.")
    notice: str | None = Field(description="Why the view is incomplete or out of date, if it is.")


@router.post("", status_code=201, response_model=ScheduleSchema, responses=refusals(400, 413, 507))
def create_schedule(
    body: NewSchedule,
    request: Request,
    response: Response,
    database: DatabaseDep,
    settings: SettingsDep,
) -> schedules.Schedule:
    """The name, tags, priority and options go to the job of each run."""
    first_run = _next_run(body)
    _check_path(body.path, settings)
    check_memory_limit(body.memory_limit, settings)
    created = schedules.create_schedule(database, _request(body), datetime.now(UTC), first_run)
    response.headers["Location"] = f"{prefix_of(request)}{router.prefix}/{created.id}"
    return created


@router.get("", response_model=schemas.Listing[ScheduleSchema], responses=refusals(400))
def list_schedules(database: DatabaseDep, page: PageQuery) -> dict[str, Any]:
    """Newest first."""
    return listing(schedules.list_schedules(database, page.last_id, page.limit + 1), page.limit)


@router.post("/match", responses=refusals(400, 413))
def match_path(body: PathToMatch, settings: SettingsDep) -> MatchesSchema:
    """Shows which files a schedule with this path would find now. It changes nothing."""
    _check_path(body.path, settings)
    root = data_folder(settings)
    found = list(islice(matching_sources(root, body.path), _FILES_COUNTED))
    others = [] if found else list(islice(matching_sources(root, "."), _FILES_NAMED))
    return MatchesSchema(files=len(found), first=found[:_FILES_NAMED], others=others)


@router.get("/{schedule_id}", response_model=ScheduleSchema, responses=refusals(404))
def get_schedule(schedule_id: Id, response: Response, database: DatabaseDep) -> schedules.Schedule:
    """Its `ETag` changes with each edit."""
    schedule = schedules.get_schedule(database, schedule_id)
    response.headers["ETag"] = _entity_tag(schedule)
    return schedule


@router.patch(
    "/{schedule_id}",
    response_model=ScheduleSchema,
    responses=refusals(400, 404, 409, 412, 413, 507),
)
def edit_schedule(
    schedule_id: Id,
    body: ScheduleChange,
    database: DatabaseDep,
    settings: SettingsDep,
    if_match: _IfMatch = None,
) -> schedules.Schedule:
    """Changes the fields that are given; null brings back a field's default.

    After a change to how files are read or solved, the next run takes every file again.
    """

    def edit(before: schedules.Schedule) -> tuple[schedules.ScheduleRequest, datetime | None]:
        # A proxy that compresses the answer puts `W/` before the tag.
        if if_match not in (None, "*") and _entity_tag(before) not in str(if_match):
            raise ApiError(412, f"schedule {schedule_id} was edited meanwhile; fetch it again")
        values = _fields_of(before) | body.model_dump(exclude_unset=True)
        after = checked(
            NewSchedule, {name: value for name, value in values.items() if value is not None}
        )
        if after.path != before.path:
            _check_path(after.path, settings)
        if after.memory_limit != before.options.memory_limit:
            check_memory_limit(after.memory_limit, settings)
        next_run = _next_run(after)
        if next_run and (after.cron, after.timezone) == (before.cron, before.timezone):
            next_run = before.next_run_at or next_run  # A run that is overdue stays due.
        return _request(after), next_run

    return schedules.edit_schedule(database, schedule_id, edit)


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
    "/{schedule_id}/run",
    status_code=202,
    response_model=RunSchema,
    responses=refusals(400, 404, 413, 507),
)
async def run_schedule(
    schedule_id: Id,
    database: DatabaseDep,
    settings: SettingsDep,
    lanes: LanesDep,
    body: RunNow | None = None,
) -> schedule_runs.Run:
    """Runs it now, even if it is paused. Answers once the files are read."""
    await run_in_threadpool(schedules.get_schedule, database, schedule_id)
    all_files = body is not None and body.all_files
    return await lanes.intake.run_in_helper(
        partial(Scheduler(settings, database).run_now, schedule_id, all_files)
    )


@router.get(
    "/{schedule_id}/runs", response_model=schemas.Listing[RunSchema], responses=refusals(400, 404)
)
def list_runs(schedule_id: Id, database: DatabaseDep, page: PageQuery) -> dict[str, Any]:
    """Newest first."""
    schedules.get_schedule(database, schedule_id)
    found = schedule_runs.list_runs(database, schedule_id, page.last_id, page.limit + 1)
    return listing(found, page.limit)


def _next_run(body: NewSchedule) -> datetime | None:
    when = next_fire_time(body.cron, body.timezone, datetime.now(UTC))  # This also checks both.
    return None if body.paused else when


def _check_path(path: str, settings: Settings) -> None:
    try:
        inside_data_folder(settings, path)
    except ApiError as refusal:
        raise ApiError(refusal.status_code, f"path: {refusal.detail}") from None
    check_pattern(path)


def _request(body: NewSchedule) -> schedules.ScheduleRequest:
    return schedules.ScheduleRequest(
        cron=body.cron,
        timezone=body.timezone,
        path=body.path,
        job=body.request(None),
        all_files=body.all_files,
    )


def _fields_of(schedule: schedules.Schedule) -> dict[str, Any]:
    """The body that would create it."""
    values = asdict(schedule)
    for name, parameter in parameters_of(Options).items():
        values[parameter.singular or name] = values["options"][name]
    fields = {name: values[name] for name in NewSchedule.model_fields}
    return {name: list(each) if isinstance(each, tuple) else each for name, each in fields.items()}


def _entity_tag(schedule: schedules.Schedule) -> str:
    return f'"{hashlib.sha256(ascii(_fields_of(schedule)).encode()).hexdigest()[:32]}"'
