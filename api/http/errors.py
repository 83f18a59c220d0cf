"""The one shape of every refusal."""

from collections.abc import Iterable, Mapping
from http import HTTPStatus
from typing import Any

from pydantic import BaseModel, Field
from starlette.exceptions import HTTPException

_KINDS = {
    400: ("bad_request", "The body or the cursor cannot be read."),
    401: ("unauthorized", "The token is missing or wrong."),
    403: (
        "forbidden",
        "The Host, the Origin or a server path is not allowed, or the token may only read.",
    ),
    404: ("not_found", "There is no such thing."),
    405: ("method_not_allowed", "The route does not take this method."),
    409: ("conflict", "The request does not fit what is stored."),
    412: ("precondition_failed", "It has changed since the `ETag` in `If-Match` was given out."),
    413: ("too_large", "The input is past a limit."),
    415: ("unsupported_media_type", "The body is of a type that the route does not read."),
    422: ("invalid_request", "A parameter or a field is unknown, missing or out of range."),
    500: ("internal_error", "A fault in the service; its log has the details."),
    503: ("unavailable", "The database or the broker is down."),
    507: ("disk_full", "The disk is full; what was stored is whole."),
}
_MAX_PROBLEMS = 5


class ErrorDetail(BaseModel):
    code: str = Field(description="Fixed for each HTTP status.", examples=["not_found"])
    message: str = Field(description="For a person; its wording may change.")


class Error(BaseModel):
    error: ErrorDetail


class ApiError(HTTPException):
    """`ApiError(status, message)` refuses the request."""


def error_body(status: int, message: str) -> dict[str, Any]:
    code = _KINDS[status][0] if status in _KINDS else HTTPStatus(status).name.lower()
    # A message may quote input, which need not be valid Unicode.
    return {"error": {"code": code, "message": message.encode(errors="replace").decode()}}


def refusals(*statuses: int) -> dict[int | str, dict[str, Any]]:
    """The OpenAPI entries for a route's `responses`."""
    return {status: {"model": Error, "description": _KINDS[status][1]} for status in statuses}


def describe(problems: Iterable[Mapping[str, Any]], whole: str = "") -> str:
    """Pydantic's findings in one line, without the values, which may be huge or secret.

    Each starts with the name of its field, or else with `whole`.
    """
    lines = []
    for problem in problems:
        error = problem.get("ctx", {}).get("error")
        place = ".".join(map(str, problem["loc"])) or getattr(error, "option", whole)
        cause = "unknown field" if problem["type"] == "extra_forbidden" else problem["msg"]
        cause = cause.removeprefix("Value error, ")
        lines.append(f"{place}: {cause}" if place else cause)
    return "; ".join(lines[:_MAX_PROBLEMS])
