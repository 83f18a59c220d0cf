"""Request bodies: the limits on their size, and the reading of those that may hold graphs."""

from __future__ import annotations

from collections.abc import AsyncIterator, Iterable, Iterator
from contextlib import asynccontextmanager
from dataclasses import dataclass
from tempfile import SpooledTemporaryFile
from typing import Annotated, Any, TypeVar, get_origin

import msgspec
from fastapi import Depends
from pydantic import AliasChoices, BaseModel, ValidationError
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import Headers
from starlette.requests import Request
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from cyclecut.formats import ReadOptions, Record, read_streams
from cyclecut.formats.limits import MAX_UPLOAD_BYTES
from cyclecut.solver.json_codec import decode

from .errors import ApiError, describe, error_response
from .multipart import FormReader, ReceivedFile

MAX_JSON_BYTES = 64 << 20  # A JSON body is decoded in memory, unlike an upload.
MAX_PLAIN_BYTES = 1 << 20
_SPOOL_IN_MEMORY = 1 << 20
_GRAPH_ROUTES = ("/v1/jobs", "/v1/results/lookup")
_MULTIPART = "multipart/form-data"

Model = TypeVar("Model", bound=BaseModel)


class BodyLimit:
    """Refuses a declared length before reading any of it, and an undeclared one as it passes."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        headers = Headers(scope=scope)
        limit, advice = MAX_PLAIN_BYTES, ""
        if scope["path"] in _GRAPH_ROUTES and _media_type(headers) == _MULTIPART:
            limit, advice = MAX_UPLOAD_BYTES, "; compress it, or split it into several jobs"
        elif scope["path"] in _GRAPH_ROUTES:
            limit, advice = MAX_JSON_BYTES, "; upload the graphs as a file instead"
        refusal = f"the request body is above the limit of {limit:,} bytes{advice}"
        declared = headers.get("content-length", "")
        if declared.isdecimal() and int(declared) > limit:
            return await error_response(413, refusal)(scope, receive, send)
        received = 0

        async def counting_receive() -> Message:
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            if received > limit:
                raise ApiError(413, refusal)
            return message

        return await self._app(scope, counting_receive, send)


@dataclass(frozen=True, slots=True)
class Form:
    fields: list[tuple[str, str]]
    files: list[ReceivedFile]

    def records(self, reading: ReadOptions) -> Iterator[Record]:
        return read_streams(((file.open(), file.filename) for file in self.files), reading)


async def graph_body(request: Request) -> AsyncIterator[object]:
    """The dependency for a body that is either a `Form` with files or decoded JSON."""
    media_type = _media_type(request.headers)
    if media_type == _MULTIPART:
        async with _spooled_form(request) as form:
            yield form
    elif media_type == "application/json":
        yield await run_in_threadpool(_decoded_json, await request.body())
    else:
        raise ApiError(415, f"send {_MULTIPART} with `file` parts, or application/json")


GraphBody = Annotated[object, Depends(graph_body)]


def checked(model: type[Model], content: object, *, strict: bool = True) -> Model:
    try:
        return model.model_validate(content, strict=strict)
    except ValidationError as error:
        raise ApiError(422, describe(error.errors())) from None


def checked_form(model: type[Model], fields: Iterable[tuple[str, str]]) -> Model:
    known = {}
    for name, field in model.model_fields.items():
        alias = field.validation_alias
        for spelling in alias.choices if isinstance(alias, AliasChoices) else [name]:
            known[str(spelling)] = field
    content: dict[str, Any] = {}
    for name, value in fields:
        declared = known.get(name)
        if declared and not value:  # A browser sends a blank field as an empty one.
            continue
        if declared and get_origin(declared.annotation) is list:
            content.setdefault(name, []).append(value)
        elif name in content:
            raise ApiError(422, f"{name}: given more than once")
        else:
            content[name] = value
    return checked(model, content, strict=False)


@asynccontextmanager
async def _spooled_form(request: Request) -> AsyncIterator[Form]:
    # All parts share one file with no name, so nothing is left behind however the process ends.
    with SpooledTemporaryFile(_SPOOL_IN_MEMORY) as spool:
        reader = FormReader(request.headers["content-type"], spool)
        async for block in request.stream():
            await run_in_threadpool(reader.feed, block)
        reader.finish()
        yield Form(reader.fields, reader.files)


def _decoded_json(body: bytes) -> object:
    try:
        return decode(body.removeprefix(b"\xef\xbb\xbf"))
    except RecursionError:
        raise ApiError(400, "the JSON body is nested too deeply") from None
    except (msgspec.MsgspecError, ValueError, ArithmeticError) as error:
        raise ApiError(400, f"the body is not valid JSON: {error}") from None


def _media_type(headers: Headers) -> str:
    return headers.get("content-type", "").partition(";")[0].strip().lower()
