"""The cookie that stands for the token in a browser, where a link cannot send a header."""

import hmac
import secrets

from cyclecut.storage import sessions
from cyclecut.storage.database import Database
from cyclecut.worker.settings import Settings

COOKIE = "cyclecut_session"
ORIGIN_COOKIE = "cyclecut_origin"
LIFETIME_SECONDS = 7 * 24 * 3600


class Sessions:
    """A cookie is random text. It is not the token, since a cookie goes to every port of its host.

    The database has only its digest, with the token as the key. So whoever reads the database can
    make no cookie, and a change of the token ends its sessions.
    """

    def __init__(self, settings: Settings, database: Database) -> None:
        self._tokens = settings.tokens
        self._database = database

    def start(self, token: str) -> str:
        """Returns the cookie."""
        cookie = secrets.token_urlsafe()
        sessions.start_session(self._database, _digest(cookie, token), LIFETIME_SECONDS)
        return cookie

    def token_for(self, cookie: str) -> str | None:
        """The token with which this cookie's session began, unless that has ended."""
        tokens = {_digest(cookie, token): token for token in self._tokens}
        found = sessions.find_session(self._database, tokens.keys())
        return None if found is None else tokens[found]

    def end(self, cookie: str) -> None:
        sessions.end_sessions(self._database, [_digest(cookie, token) for token in self._tokens])


def _digest(cookie: str, token: str) -> bytes:
    return hmac.digest(token.encode(), f"session {cookie}".encode(errors="replace"), "sha256")


def origin_signature(origin: str, token: str) -> str:
    """Shows that the token was entered on a page of this origin."""
    return hmac.digest(token.encode(), f"signed in at {origin.lower()}".encode(), "sha256").hex()
