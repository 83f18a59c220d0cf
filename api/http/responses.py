"""Responses that FastAPI's own would get wrong."""

import os
import re
from collections.abc import AsyncIterator, Mapping
from typing import IO, Any

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import JSONResponse, Response, StreamingResponse

from cyclecut.api.stored.answers import Notice
from cyclecut.output.writers.files import why_unavailable
from cyclecut.solver.json_codec import encode

from .errors import ApiError, error_body
from .lanes import Lane, Writer, discard, new_spool

JSON = "application/json"
NOTICE_HEADER = "Cyclecut-Notice"
# Each format has its media type and its extension.
FILE_TYPES = {
    "jsonl": ("application/x-ndjson", "jsonl"),
    "csv": ("text/csv", "csv"),
    "graph6": ("text/plain", "g6"),
    "xlsx": ("application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", "xlsx"),
    "parquet": ("application/vnd.apache.parquet", "parquet"),
}
_BLOCK_BYTES = 1 << 18
_OLD_HOP = re.compile(r",\s*+(HTTP/)?1\.0\b", re.IGNORECASE)


class ExactJson(JSONResponse):
    """Writes decimal weights digit for digit. Return it from the route, or FastAPI rounds them."""

    def render(self, content: Any) -> bytes:
        return encode(content)


def error_response(
    status: int, message: str, headers: Mapping[str, str] | None = None
) -> ExactJson:
    return ExactJson(error_body(status, message), status, headers)


def attachment(filename: str) -> dict[str, str]:
    return {"Content-Disposition": f'attachment; filename="{filename}"'}


def file_headers(name: str, format: str) -> dict[str, str]:
    """For a file in one of `FILE_TYPES`. It refuses a format that this service cannot write."""
    if cause := why_unavailable(format):
        raise ApiError(422, f"format: on the server, {cause}")
    return attachment(f"{name}.{FILE_TYPES[format][1]}")


async def written_by(
    writer: Writer[Any],
    request: Request,
    lane: Lane,
    media_type: str = JSON,
    headers: Mapping[str, str] | None = None,
) -> Response:
    """A writer returns None at the end of the answer, or else the writer of its next part.

    One that has a single part may return a `Notice`.

    The first part is made before the status is sent, so that an error in it can set the status.
    """
    file, headers = new_spool(), dict(headers or {})
    try:
        following = await lane.write(request, writer, file)
        if isinstance(following, Notice):
            headers[NOTICE_HEADER], following = following, None
        while following is not None and _needs_length(request):
            following = await lane.write(request, following, file)
    except BaseException:
        await discard(file)
        raise
    if following is None:
        size = file.seek(0, os.SEEK_END)
        if size <= _BLOCK_BYTES:
            with file:
                file.seek(0)
                return Response(file.read(), media_type=media_type, headers=headers)
        headers["Content-Length"] = str(size)
    parts = _parts(file, following, request, lane)
    return StreamingResponse(parts, media_type=media_type, headers=headers)


def _needs_length(request: Request) -> bool:
    """Whether any hop may speak HTTP/1.0, in which only its length shows that an answer was cut.

    A proxy names its client's version in Via. One that sets just our prefix leaves that open.
    """
    via = ",".join(request.headers.getlist("via"))
    is_open = not via and "x-forwarded-prefix" in request.headers
    return request.scope["http_version"] == "1.0" or is_open or bool(_OLD_HOP.search(f",{via}"))


async def _parts(
    file: IO[bytes], following: Writer[Any] | None, request: Request, lane: Lane
) -> AsyncIterator[bytes]:
    try:
        while True:
            file.seek(0)
            while block := await run_in_threadpool(file.read, _BLOCK_BYTES):
                yield block
            if following is None:
                return
            await discard(file)
            file = new_spool()
            following = await lane.write(request, following, file)
    finally:
        await discard(file)
