"""The routes that serve the web page, and the description of the API."""

import json
from pathlib import PurePath

from fastapi import APIRouter, HTTPException, Request, Response
from fastapi.openapi.docs import get_swagger_ui_html
from fastapi.responses import JSONResponse

from cyclecut.api.dependencies import SettingsDep
from cyclecut.api.http.page_files import page_files, revalidated
from cyclecut.api.http.spec import prefix_of
from cyclecut.formats import ReadOptions
from cyclecut.output.statuses import MEANINGS, UNDER_CONSTRAINTS
from cyclecut.output.writers.files import why_unavailable
from cyclecut.solver.model.analyses import ANALYSIS_MEANINGS
from cyclecut.solver.model.options import Options
from cyclecut.solver.model.parameters import parameters_of
from cyclecut.storage.results.filters import ResultFilter

router = APIRouter(include_in_schema=False)

# These are fixed, because `mimetypes` varies by host and browsers refuse a mistyped module.
_MEDIA_TYPES = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}


@router.get("/")
async def index(request: Request) -> Response:
    return revalidated(request, page_files()["index.html"], "text/html")


@router.get("/page/service.js")
async def service_module(request: Request, settings: SettingsDep) -> Response:
    """What the page must know of this service, so that no list is kept in two languages."""
    values = {
        "ANALYSIS_MEANINGS": ANALYSIS_MEANINGS,
        "MEANINGS": MEANINGS,
        "NEEDS_TOKEN": bool(settings.token),
        "READ_ONLY": request.state.read_only,
        "READ_OPTIONS": _described(ReadOptions),
        "RESULT_FILTERS": _described(ResultFilter),
        "SOLVER_OPTIONS": _described(Options),
        "UNDER_CONSTRAINTS": UNDER_CONSTRAINTS,
        "WRITES_PARQUET": why_unavailable("parquet") is None,
    }
    lines = (f"export const {name} = {json.dumps(value)};\n" for name, value in values.items())
    return revalidated(request, "".join(lines).encode(), _MEDIA_TYPES[".js"])


@router.get("/page/{name}")
async def asset(request: Request, name: str) -> Response:
    media_type = _MEDIA_TYPES.get(PurePath(name).suffix)
    if media_type is None or name not in page_files():
        raise HTTPException(404, "the page has no such file")
    return revalidated(request, page_files()[name], media_type)


@router.api_route("/openapi.json", methods=["GET", "HEAD"])
async def description(request: Request) -> Response:
    prefix = prefix_of(request)
    return JSONResponse(request.app.openapi() | ({"servers": [{"url": prefix}]} if prefix else {}))


@router.get("/docs")
async def docs() -> Response:
    return get_swagger_ui_html(
        title="cyclecut - Swagger UI",
        openapi_url="openapi.json",
        swagger_js_url="docs/static/swagger-ui-bundle.js",
        swagger_css_url="docs/static/swagger-ui.css",
        swagger_favicon_url="docs/static/favicon.png",
        # By default the page would call a validator on another host.
        swagger_ui_parameters={"validatorUrl": None},
    )


def _described(declared: type) -> list[dict[str, object]]:
    defaults = declared()
    return [
        {"name": name, "standard": getattr(defaults, name), **each._asdict()}
        for name, each in parameters_of(declared).items()
    ]
