"""Sends the notices of ended jobs to the operator's URL, signed as Standard Webhooks says."""

from __future__ import annotations

import hmac
import logging
import threading
import time
from base64 import b64encode
from typing import Self

import httpx

from cyclecut import __version__
from cyclecut.storage.database import Database
from cyclecut.storage.errors import DatabaseUnavailable
from cyclecut.storage.queue import notices
from cyclecut.storage.queue.notices import Notice

from .settings import Settings
from .urls import is_loopback

_TIMEOUT_SECONDS = 10
_LEASE_SECONDS = 60
_LOOK_SECONDS = 0.5
_ASK_AGAIN_SECONDS = 3600
_LONGEST_PAUSE_SECONDS = 3600

log = logging.getLogger(__name__)


class WebhookSender:
    """Works in a thread for the length of a `with` block. Any number may share a database."""

    def __init__(self, settings: Settings) -> None:
        assert settings.webhook_url is not None
        self._settings = settings
        self._url = httpx.URL(settings.webhook_url.get_secret_value())
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)

    def __enter__(self) -> Self:
        self._database = Database(self._settings.database)
        notices.ask_for_notices(self._database)
        self._thread.start()
        return self

    def __exit__(self, *exception: object) -> None:
        """What is due gets one more try. The rest waits in the database for the next sender."""
        self._stopping.set()
        self._thread.join(_TIMEOUT_SECONDS)
        self._database.close()

    def _run(self) -> None:
        asked_at = time.time()
        # A proxy named in the environment cannot reach this machine's loopback.
        with httpx.Client(
            timeout=_TIMEOUT_SECONDS, trust_env=not is_loopback(self._url.host)
        ) as http:
            stopping = False
            while not stopping:
                stopping = self._stopping.wait(_LOOK_SECONDS)
                try:
                    if time.time() - asked_at > _ASK_AGAIN_SECONDS:
                        notices.ask_for_notices(self._database)
                        asked_at = time.time()
                    while notice := notices.claim_notice(self._database, _LEASE_SECONDS):
                        if not self._deliver(http, notice):
                            break
                except DatabaseUnavailable:
                    continue  # The worker reports the outage.
                except Exception:
                    log.exception("notices could not be sent")

    def _deliver(self, http: httpx.Client, notice: Notice) -> bool:
        details = {"job": notice.job_id, "notice": notice.id, "attempt": notice.attempts}
        fault = self._post(http, notice)
        if fault is None:
            log.info("notice sent", extra=details)
        elif notice.age > notices.KEPT_SECONDS:
            log.error("notice given up: %s", fault, extra=details)
        else:
            pause = min(2 ** (notice.attempts - 1), _LONGEST_PAUSE_SECONDS)
            log.warning("notice not taken: %s; trying again in %d s", fault, pause, extra=details)
            notices.postpone_notice(self._database, notice, pause)
            return False
        notices.remove_notice(self._database, notice)
        return True

    def _post(self, http: httpx.Client, notice: Notice) -> str | None:
        """What went wrong, if anything. No redirect is followed, and no answer's body is read."""
        timestamp = str(int(time.time()))
        signed = f"{notice.id}.{timestamp}.".encode() + notice.body
        signature = hmac.digest(self._settings.webhook_key, signed, "sha256")
        headers = {
            "Content-Type": "application/json",
            "User-Agent": f"cyclecut/{__version__}",
            "Webhook-Id": notice.id,
            "Webhook-Timestamp": timestamp,
            "Webhook-Signature": f"v1,{b64encode(signature).decode()}",
        }
        try:
            with http.stream("POST", self._url, content=notice.body, headers=headers) as answer:
                return None if answer.is_success else f"the answer was {answer.status_code}"
        except httpx.HTTPError as error:
            return str(error) or type(error).__name__
