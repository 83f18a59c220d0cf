"""Serves the web page: the static files of `page/`, under a strict Content-Security-Policy."""

from __future__ import annotations

import json
import re
from base64 import b64encode
from functools import cache
from hashlib import sha256
from importlib.resources import files
from pathlib import PurePath

from fastapi import APIRouter, HTTPException, Request, Response

from cyclecut.api.dependencies import SettingsDep
from cyclecut.formats import FORMATS
from cyclecut.solver.options import ANALYSIS_NAMES, GENERAL_TIME_LIMIT

router = APIRouter(include_in_schema=False)

# Fixed here because `mimetypes` follows the host's tables, and browsers refuse a mistyped module.
_MEDIA_TYPES = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_POLICY = (
    "default-src 'none'; script-src {script}; style-src {style}; img-src 'self' data:; "
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
    "require-trusted-types-for 'script'; trusted-types 'none'"
)


@router.get("/")
async def index(request: Request) -> Response:
    return _revalidated(request, _files()["index.html"], "text/html")


@router.get("/page/service.js")
async def service_module(request: Request, settings: SettingsDep) -> Response:
    """What the page must know of this service, so that no list is kept in two languages."""
    values = {
        "ANALYSES": ANALYSIS_NAMES,
        "FORMATS": FORMATS,
        "GENERAL_TIME_LIMIT": GENERAL_TIME_LIMIT,
        "NEEDS_TOKEN": bool(settings.token),
    }
    lines = (f"export const {name} = {json.dumps(value)};\n" for name, value in values.items())
    return _revalidated(request, "".join(lines).encode(), _MEDIA_TYPES[".js"])


@router.get("/page/{name}")
async def asset(request: Request, name: str) -> Response:
    media_type = _MEDIA_TYPES.get(PurePath(name).suffix)
    if media_type is None or name not in _files():
        raise HTTPException(404, "the page has no such file")
    return _revalidated(request, _files()[name], media_type)


def sign_in_page() -> Response:
    """The answer to `GET /` without the token. It stands alone, as every other file needs one."""
    html = _files()["sign-in.html"]
    headers = _headers(_inline_source(html, b"script"), _inline_source(html, b"style"))
    headers |= {"Cache-Control": "no-store", "WWW-Authenticate": "Bearer"}
    return Response(html, 401, headers, "text/html")


@cache
def _files() -> dict[str, bytes]:
    folder = files("cyclecut.api") / "page"
    return {item.name: item.read_bytes() for item in folder.iterdir() if item.is_file()}


def _revalidated(request: Request, content: bytes, media_type: str) -> Response:
    """Browsers ask each time, so an upgrade never leaves them with a mix of old and new modules."""
    tag = f'"{sha256(content).hexdigest()[:32]}"'
    headers = _headers() | {"Cache-Control": "private, no-cache", "ETag": tag}
    if request.headers.get("if-none-match") == tag:
        return Response(status_code=304, headers=headers)
    return Response(content, headers=headers, media_type=media_type)


def _headers(script: str = "'self'", style: str = "'self'") -> dict[str, str]:
    return {
        "Content-Security-Policy": _POLICY.format(script=script, style=style),
        "Referrer-Policy": "same-origin",
        "X-Content-Type-Options": "nosniff",
    }


def _inline_source(html: bytes, tag: bytes) -> str:
    (text,) = re.findall(rb"<%b>(.*?)</%b>" % (tag, tag), html, re.DOTALL)
    digest = sha256(text.replace(b"\r\n", b"\n")).digest()  # browsers hash it with LF line ends
    return f"'sha256-{b64encode(digest).decode()}'"
