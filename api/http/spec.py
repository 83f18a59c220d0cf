"""The OpenAPI description: what FastAPI cannot infer, and holding requests to it."""

import re
from collections.abc import Sequence
from typing import Any

from fastapi import FastAPI, Request
from pydantic import BaseModel

from .access import PROBES
from .errors import ApiError

_BINARY = {"type": "string", "format": "binary"}
_PREFIX = re.compile(r"(?:/[\w~%-][\w.~%-]*)+", re.ASCII)

_descriptions: dict[bool, dict[str, Any]] = {}  # One is for a service with a token.


def graph_request_body(
    form: type[BaseModel], json: Sequence[type[BaseModel]], *, many_files: bool
) -> dict[str, Any]:
    """The `openapi_extra` of a route that reads its own body: a form with files, or JSON."""
    form_schema = form.model_json_schema()
    files = {"type": "array", "items": _BINARY, "minItems": 1} if many_files else _BINARY
    fields = {name: _without_null(field) for name, field in form_schema["properties"].items()}
    for field in fields.values():  # In a form, a blank field counts as absent.
        field.get("items", field).pop("minLength", None)
    form_schema |= {"properties": {"file": files, **fields}, "required": ["file"]}
    content = {
        "multipart/form-data": {"schema": form_schema},
        "application/json": {"schema": {"oneOf": [model.model_json_schema() for model in json]}},
    }
    return {"requestBody": {"required": True, "content": content}}


def describe(app: FastAPI, *, needs_token: bool) -> None:
    """Gives the app its description. That takes most of its start, so a process makes it once."""
    if needs_token not in _descriptions:
        description = app.openapi()
        _complete(description, needs_token)
        _descriptions[needs_token] = description
    app.openapi = lambda: _descriptions[needs_token]  # type: ignore[method-assign]


def _complete(spec: dict[str, Any], needs_token: bool) -> None:
    for path, operations in spec["paths"].items():
        for operation in operations.values():
            for parameter in operation.get("parameters", ()):
                parameter["schema"] = _without_null(parameter["schema"])
            if path in PROBES:
                del operation["responses"]["401"]
            elif needs_token:
                operation["security"] = [{"token": []}]
    if needs_token:
        spec["components"]["securitySchemes"] = {"token": {"type": "http", "scheme": "bearer"}}


def prefix_of(request: Request) -> str:
    """The path under which a proxy offers the service, if it says so."""
    prefix = request.headers.get("x-forwarded-prefix", "").rstrip("/")
    return prefix if _PREFIX.fullmatch(prefix) else ""


async def refuse_unknown_parameters(request: Request) -> None:
    """A misspelt filter that was ignored would give a wrong answer that looks right."""
    operations = request.app.openapi()["paths"].get(request.scope["route"].path_format, {})
    operation = operations.get(request.method.lower())
    if operation is None:
        return
    known = {
        parameter["name"]: parameter["schema"]
        for parameter in operation.get("parameters", ())
        if parameter["in"] == "query"
    }
    for name in request.query_params:
        if name not in known:
            choices = ", ".join(sorted(known)) or "none"
            if "requestBody" in operation:
                choices += ", and its fields go in the body"
            raise ApiError(422, f"unknown query parameter {name!r}; this route takes {choices}")
        if known[name].get("type") != "array" and len(request.query_params.getlist(name)) > 1:
            raise ApiError(422, f"{name}: given more than once")


def _without_null(schema: dict[str, Any]) -> dict[str, Any]:
    """A query parameter or a form field can be left out, but it cannot be null."""
    choices = [choice for choice in schema.get("anyOf", ()) if choice != {"type": "null"}]
    if len(choices) != 1:
        return schema
    rest = {key: value for key, value in schema.items() if key not in ("anyOf", "default")}
    return {**choices[0], **rest}
