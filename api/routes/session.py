"""The cookie that stands for the token in a browser, where a link cannot send a header."""

from __future__ import annotations

import hmac
import re
import time

from fastapi import APIRouter, Request, Response

from cyclecut.api.dependencies import SettingsDep
from cyclecut.api.http.errors import ApiError

COOKIE = "cyclecut_session"
LIFETIME_SECONDS = 7 * 24 * 3600

router = APIRouter(prefix="/v1/session", tags=["service"])


@router.post("", status_code=204)
async def sign_in(request: Request, response: Response, settings: SettingsDep) -> None:
    """Sets a cookie that is accepted in place of the token for a week."""
    if settings.token is None:
        return
    if "authorization" not in request.headers:  # or a cookie could renew itself for ever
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


def new_session(token: str, now: float) -> str:
    """Never the token itself: browsers send a cookie to every port of its host."""
    return _signed(int(now) + LIFETIME_SECONDS, token)


def session_is_valid(cookie: str, token: str, now: float) -> bool:
    match = re.fullmatch(r"([0-9]{1,12})\.[0-9a-f]+", cookie)
    if match is None:
        return False
    expiry = int(match[1])
    return hmac.compare_digest(cookie, _signed(expiry, token)) and now < expiry


def _signed(expiry: int, token: str) -> str:
    return f"{expiry}.{hmac.digest(token.encode(), b'session until %d' % expiry, 'sha256').hex()}"
