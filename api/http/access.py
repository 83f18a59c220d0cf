"""Who may talk to the service: the checks of Host, Origin and token."""

from __future__ import annotations

import hmac
import re
import time
from collections.abc import Collection
from ipaddress import ip_address

from starlette.requests import Request
from starlette.responses import Response
from starlette.types import ASGIApp, Receive, Scope, Send

from .errors import error_response
from .page_files import sign_in_page
from .session import COOKIE, session_is_valid

_HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([a-z0-9._-]+))(?::\d{1,5})?")
_PAGES = ("/", "/docs")


class AccessGuard:
    """Runs before routing, so no route can forget it and a refused body is never read."""

    def __init__(self, app: ASGIApp, token: str | None, allowed_hosts: Collection[str]) -> None:
        self._app = app
        self._token = token
        self._allowed_hosts = {_host_name(host) or host.lower() for host in allowed_hosts}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        refusal = self._refusal(Request(scope)) if scope["type"] == "http" else None
        await (refusal or self._app)(scope, receive, send)

    def _refusal(self, request: Request) -> Response | None:
        path = request.scope["path"]
        if not self._serves(request.headers.get("host", "")):
            return error_response(
                403, "this Host is not served; name it in CYCLECUT_ALLOWED_HOSTS to allow it"
            )
        if _is_from_another_site(request):
            return error_response(403, "requests from the pages of another origin are refused")
        if path == "/healthz" or self._is_authorized(request):
            return None
        if request.method == "GET" and path in _PAGES:
            return sign_in_page()
        return error_response(
            401,
            "the token is missing or wrong; send `Authorization: Bearer TOKEN`",
            {"WWW-Authenticate": "Bearer"},
        )

    def _serves(self, host: str) -> bool:
        """A foreign page can point its own name at this machine. Only its Host gives it away."""
        if self._token is not None and not self._allowed_hosts:
            return True  # Such a page has neither the token nor the cookie.
        name = _host_name(host)
        return name is not None and (name in self._allowed_hosts or _is_loopback(name))

    def _is_authorized(self, request: Request) -> bool:
        if self._token is None:
            return True
        header = request.headers.get("authorization")
        if header is None:
            return session_is_valid(request.cookies.get(COOKIE, ""), self._token, time.time())
        scheme, _, offered = header.partition(" ")
        # Starlette decodes headers as Latin-1; this gives back the bytes that were sent.
        matches = hmac.compare_digest(offered.strip(" ").encode("latin-1"), self._token.encode())
        return matches and scheme.lower() == "bearer"


def _is_from_another_site(request: Request) -> bool:
    headers = request.headers
    origin = headers.get("origin")
    if origin is not None:
        # Both schemes count, since behind a proxy that ends TLS the service cannot know its own.
        host = headers.get("host", "").lower()
        return origin.lower() not in (f"http://{host}", f"https://{host}")
    # Images and scripts are fetched with no Origin. A link that a person follows is harmless.
    follows_link = request.method == "GET" and headers.get("sec-fetch-dest") == "document"
    return headers.get("sec-fetch-site") in ("cross-site", "same-site") and not follows_link


def _host_name(host: str) -> str | None:
    match = _HOST.fullmatch(host.lower())
    return (match[1] or match[2]) if match else None


def _is_loopback(name: str) -> bool:
    try:
        return name == "localhost" or ip_address(name).is_loopback
    except ValueError:
        return False
