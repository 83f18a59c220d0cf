"""The routes by which a browser signs in and out."""

from fastapi import APIRouter, Request, Response

from cyclecut.api.http.errors import ApiError, refusals
from cyclecut.api.http.session import COOKIE, ORIGIN_COOKIE, Sessions, origin_signature
from cyclecut.api.http.spec import prefix_of

router = APIRouter(prefix="/v1/session", tags=["service"], responses=refusals(507))


@router.post("", status_code=204)
def sign_in(request: Request, response: Response) -> None:
    """Sets a cookie that is accepted in place of the token for a week."""
    token = request.state.token
    if token is None:
        return
    if "authorization" not in request.headers:  # Otherwise a cookie could renew itself for ever.
        raise ApiError(401, "signing in takes the token itself", {"WWW-Authenticate": "Bearer"})
    origin = request.headers.get("origin", "")
    sessions: Sessions = request.app.state.sessions
    sessions.end(request.cookies.get(COOKIE, ""))  # The browser will forget its earlier cookie.
    cookies = {COOKIE: sessions.start(token), ORIGIN_COOKIE: origin_signature(origin, token)}
    for name, value in cookies.items():
        response.set_cookie(
            name,
            value,
            path=f"{prefix_of(request)}/",
            httponly=True,
            samesite="strict",
            secure=origin.startswith("https:"),
        )


@router.delete("", status_code=204)
def sign_out(request: Request, response: Response) -> None:
    """Ends the cookie's session, so that no copy of it is accepted either."""
    request.app.state.sessions.end(request.cookies.get(COOKIE, ""))
    for name in (COOKIE, ORIGIN_COOKIE):
        response.delete_cookie(name, f"{prefix_of(request)}/", httponly=True, samesite="strict")
