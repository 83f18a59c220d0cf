"""The routes by which a browser signs in and out."""

from __future__ import annotations

import time

from fastapi import APIRouter, Request, Response

from cyclecut.api.dependencies import SettingsDep
from cyclecut.api.http.errors import ApiError
from cyclecut.api.http.session import COOKIE, new_session

router = APIRouter(prefix="/v1/session", tags=["service"])


@router.post("", status_code=204)
async def sign_in(request: Request, response: Response, settings: SettingsDep) -> None:
    """Sets a cookie that is accepted in place of the token for a week."""
    if settings.token is None:
        return
    if "authorization" not in request.headers:  # Otherwise a cookie could renew itself for ever.
        raise ApiError(401, "signing in takes the token itself", {"WWW-Authenticate": "Bearer"})
    response.set_cookie(
        COOKIE,
        new_session(settings.token.get_secret_value(), time.time()),
        httponly=True,
        samesite="strict",
        secure=request.headers.get("origin", "").startswith("https:"),
    )


@router.delete("", status_code=204)
async def sign_out(response: Response) -> None:
    """Clears the cookie."""
    response.delete_cookie(COOKIE, httponly=True, samesite="strict")
