"""Turns whatever a route raises into an answer that is safe to show."""

import errno
import logging

from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response

from cyclecut.storage.cursors import InvalidCursor
from cyclecut.storage.errors import Conflict, DatabaseUnavailable, DiskFull, NotFound, StorageError
from cyclecut.worker.processes.helper import HelperDied
from cyclecut.worker.schedules.times import InvalidSchedule

from .errors import describe
from .responses import error_response

log = logging.getLogger(__name__)

# These errors have texts that were written for users. A subclass must come before its base.
_STATUSES: dict[type[Exception], int] = {
    InvalidCursor: 400,
    NotFound: 404,
    Conflict: 409,
    InvalidSchedule: 422,
    DiskFull: 507,
    DatabaseUnavailable: 503,
    HelperDied: 503,
    StorageError: 500,
}


async def answer_refusal(request: Request, error: Exception) -> Response:
    if isinstance(error, RequestValidationError):
        return _invalid_request(request, error)
    assert isinstance(error, HTTPException)
    headers = dict(error.headers or {})
    if error.status_code == 405:
        # The router names only the methods of the first route that has the path.
        pattern = getattr(request.scope.get("route"), "path_format", "")
        headers["Allow"] = _documented_methods(request, pattern) or headers.get("Allow", "GET")
    return error_response(error.status_code, error.detail, headers)


def failure_response(error: Exception) -> Response:
    for kind, status in _STATUSES.items():
        if isinstance(error, kind):
            if status >= 500:
                log.error("request failed", extra={"reason": str(error)})
            return error_response(status, str(error), {"Retry-After": "5"} if status == 503 else {})
    log.error("request failed", exc_info=error)
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return error_response(
            507, "the server has no room for the upload or the answer; nothing was stored"
        )
    return error_response(500, "the service failed; its log has the details")


def _invalid_request(request: Request, error: RequestValidationError) -> Response:
    problems = error.errors()
    if any(problem["loc"][0] == "path" for problem in problems):
        # A wrong method on /v1/results/lookup ends up here, with "lookup" taken for a result's id.
        if methods := _documented_methods(request, request.scope["path"]):
            return error_response(405, "Method Not Allowed", {"Allow": methods})
        return error_response(404, "there is nothing with this id")
    if isinstance(error.body, bytes):
        return error_response(422, "send the body as JSON, with Content-Type: application/json")
    if problems[0]["type"] == "json_invalid":
        return error_response(400, "the body is not valid JSON")
    # Each location starts with "query", "path" or "body". The message reads better without it.
    named = [{**problem, "loc": problem["loc"][1:]} for problem in problems]
    return error_response(422, describe(named, "body"))


def _documented_methods(request: Request, pattern: str) -> str:
    return ", ".join(request.app.openapi()["paths"].get(pattern, ())).upper()
