"""The routes that count results: in all, by group, and by the vertices of their sets."""

from dataclasses import dataclass
from functools import partial
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Depends, Request, Response

from cyclecut.api import schemas
from cyclecut.api.dependencies import (
    BomQuery,
    DatabaseDep,
    FilterQuery,
    GroupedFilterQuery,
    LanesDep,
    LimitQuery,
)
from cyclecut.api.http.errors import ApiError, refusals
from cyclecut.api.http.responses import FILE_TYPES, JSON, file_headers, written_by
from cyclecut.api.stored import answers
from cyclecut.output.writers.files import TABLE_FORMATS, TableFormat
from cyclecut.storage.results.filters import ResultFilter

router = APIRouter(prefix="/v1", tags=["results"], responses=refusals(404))

_FILE_RESPONSES: dict[int | str, dict[str, Any]] = {
    200: {"content": {FILE_TYPES[format][0]: {} for format in TABLE_FORMATS}}
}


@dataclass(frozen=True)
class _Table:
    database: DatabaseDep
    request: Request
    lanes: LanesDep
    format: Literal["json", TableFormat] = "json"
    limit: LimitQuery = None
    bom: BomQuery = False

    async def response(self, where: ResultFilter, by_vertex: bool) -> Response:
        media_type, headers = JSON, {}
        if self.format != "json":
            media_type = FILE_TYPES[self.format][0]
            headers = file_headers("vertices" if by_vertex else "groups", self.format)
        writer = partial(
            answers.write_table, self.database, where, by_vertex, self.limit, self.format, self.bom
        )
        return await written_by(writer, self.request, self.lanes.answers, media_type, headers)


_TableQuery = Annotated[_Table, Depends()]


@router.get("/stats", response_model=schemas.StatisticsSchema)
async def get_statistics(
    request: Request, database: DatabaseDep, lanes: LanesDep, where: FilterQuery
) -> Response:
    """Counts the results that the same filters would list, and those that were not stored."""
    writer = partial(answers.write_statistics, database, where)
    return await written_by(writer, request, lanes.answers)


@router.get("/groups", response_model=schemas.GroupsSchema, responses=_FILE_RESPONSES)
async def list_groups(where: GroupedFilterQuery, table: _TableQuery) -> Response:
    """A row for each group of the matching results, in the order of the fields in `group_by`."""
    if not where.group_by:
        raise ApiError(422, "group_by: name at least one field")
    return await table.response(where, by_vertex=False)


@router.get("/vertices", response_model=schemas.VerticesSchema, responses=_FILE_RESPONSES)
async def list_vertices(where: GroupedFilterQuery, table: _TableQuery) -> Response:
    """In how many sets of the matching results each label is, the most frequent first."""
    return await table.response(where, by_vertex=True)
