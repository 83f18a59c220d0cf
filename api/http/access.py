"""Who may talk to the service: the checks of Host, Origin and token."""

import hmac
import re

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import Response
from starlette.types import ASGIApp, Receive, Scope, Send

from cyclecut.worker.settings import Settings
from cyclecut.worker.urls import is_loopback

from .page_files import sign_in_page
from .responses import error_response
from .session import COOKIE, ORIGIN_COOKIE, Sessions, origin_signature

PROBES = ("/healthz", "/readyz")

_HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([a-z0-9._-]+))(?::\d{1,5})?")
_PAGES = ("/", "/docs")
_READ_ONLY_PATHS = ("/v1/results/lookup", "/v1/session")  # No method changes any work there.


class AccessGuard:
    """Runs before routing, so no route can forget it and a refused body is never read.

    It leaves `token`, the one that the caller has shown, and `read_only` in the request's state.
    """

    def __init__(self, app: ASGIApp, settings: Settings, sessions: Sessions) -> None:
        self._app = app
        self._tokens = settings.tokens
        self._sessions = sessions
        self._allowed_hosts = {_host_name(host) or host.lower() for host in settings.allowed_hosts}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        refusal = await self._refusal(Request(scope)) if scope["type"] == "http" else None
        await (refusal or self._app)(scope, receive, send)

    async def _refusal(self, request: Request) -> Response | None:
        path = request.scope["path"]
        if path == "/readyz":  # A load balancer names the instance by its address.
            return None
        if not self._serves(request.headers.get("host", "")):
            return error_response(
                403, "this Host is not served; name it in CYCLECUT_ALLOWED_HOSTS to allow it"
            )
        # A probe must answer while the database, which has the sessions, is down.
        token = None if path in PROBES else await self._token_of(request)
        request.state.token, request.state.read_only = token, token in self._tokens[1:]
        if _is_from_another_site(request, token):
            return error_response(403, "requests from the pages of another origin are refused")
        only_reads = request.method in ("GET", "HEAD") or path in _READ_ONLY_PATHS
        if request.state.read_only and not only_reads:
            return error_response(403, "this token may only read")
        if path in PROBES or token is not None or not self._tokens:
            return None
        if request.method == "GET" and path in _PAGES:
            return sign_in_page()
        return error_response(
            401,
            "the token is missing or wrong; send `Authorization: Bearer TOKEN`",
            {"WWW-Authenticate": "Bearer"},
        )

    async def _token_of(self, request: Request) -> str | None:
        if (header := request.headers.get("authorization")) is not None:
            return next((token for token in self._tokens if _presents(header, token)), None)
        if self._tokens and (cookie := request.cookies.get(COOKIE)):
            return await run_in_threadpool(self._sessions.token_for, cookie)
        return None

    def _serves(self, host: str) -> bool:
        """Guards against DNS rebinding, which shows only in the Host header."""
        if self._tokens and not self._allowed_hosts:
            return True  # Such a page has neither the token nor the cookie.
        name = _host_name(host)
        return name is not None and (name in self._allowed_hosts or is_loopback(name))


def _presents(header: str, token: str) -> bool:
    scheme, _, offered = header.partition(" ")
    # Starlette decodes headers as Latin-1; this gives back the bytes that were sent.
    matches = hmac.compare_digest(offered.strip(" ").encode("latin-1"), token.encode())
    return matches and scheme.lower() == "bearer"


def _is_from_another_site(request: Request, token: str | None) -> bool:
    headers = request.headers
    if "origin" not in headers:
        # Images and scripts are fetched with no Origin. A link that a person follows is harmless.
        follows_link = request.method == "GET" and headers.get("sec-fetch-dest") == "document"
        return headers.get("sec-fetch-site") in ("cross-site", "same-site") and not follows_link
    # Both schemes count, since behind a proxy that ends TLS the service cannot know its own.
    host, origin = headers.get("host", "").lower(), headers["origin"].lower()
    own = (f"http://{host}", f"https://{host}")
    if origin in own:
        return False
    return not (origin.rpartition(":")[0] in own and _port_was_dropped(request, origin, token))


def _port_was_dropped(request: Request, origin: str, token: str | None) -> bool:
    """Whether a proxy left the port out of Host. The page may also be one of another port."""
    if "sec-fetch-site" in request.headers:  # Browsers send it only by HTTPS and to loopback.
        return request.headers["sec-fetch-site"] == "same-origin"
    # Another origin's page cannot send a bearer token without a CORS preflight, which fails.
    if request.headers.get("authorization", "").lower().startswith("bearer "):
        return True
    signature = request.cookies.get(ORIGIN_COOKIE, "").encode(errors="replace")
    return token is not None and hmac.compare_digest(
        signature, origin_signature(origin, token).encode()
    )


def _host_name(host: str) -> str | None:
    match = _HOST.fullmatch(host.lower())
    return (match[1] or match[2]) if match else None
