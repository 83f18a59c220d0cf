"""Sends the notices of ended jobs to the operator's URL, signed as Standard Webhooks says."""

import asyncio
import hmac
import logging
import threading
import time
from base64 import b64encode
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

import httpx

from cyclecut import __version__
from cyclecut.storage.database import Database
from cyclecut.storage.errors import DatabaseUnavailable
from cyclecut.storage.queue import notices
from cyclecut.storage.queue.notices import Notice

from .outgoing import client_options
from .processes.repeating import in_background
from .settings import Settings

_TIMEOUT_SECONDS = 10
_LEASE_SECONDS = 60
_POLL_SECONDS = 0.5
_ASK_AGAIN_SECONDS = 3600
_LONGEST_PAUSE_SECONDS = 3600

log = logging.getLogger(__name__)


@contextmanager
def sending_notices(settings: Settings) -> Iterator[None]:
    """Sends them in a thread. Any number of senders may share a database.

    At the end, each notice that is due gets one more try. The rest wait for the next sender.
    """
    with Database(settings.database) as database:
        notices.ask_for_notices(database)
        with in_background(partial(_send_until, settings, database), _TIMEOUT_SECONDS):
            yield


def doubts_about_notices(settings: Settings) -> Iterator[str]:
    """What the operator should know before the first notice is due."""
    assert settings.webhook_url is not None and settings.webhook_secret is not None
    if not settings.webhook_secret.get_secret_value().startswith("whsec_"):
        yield (
            "CYCLECUT_WEBHOOK_SECRET does not start with whsec_, so its text is the key as it is, "
            "and a Standard Webhooks library that is given it refuses every notice. Give that "
            "library whsec_ and the secret's base64"
        )
    try:
        client_options(httpx.URL(settings.webhook_url.get_secret_value()))
    except (ValueError, httpx.InvalidURL) as error:
        yield f"no notice can be sent: {error}"


def _send_until(settings: Settings, database: Database, stop: threading.Event) -> None:
    asked_at, stopping = time.time(), False
    with asyncio.Runner() as runner:
        while not stopping:
            stopping = stop.wait(_POLL_SECONDS)
            try:
                if time.time() - asked_at > _ASK_AGAIN_SECONDS:
                    notices.ask_for_notices(database)
                    asked_at = time.time()
                while notice := notices.claim_notice(database, _LEASE_SECONDS):
                    if not _settle(database, notice, runner.run(_post(settings, notice))):
                        break
            except DatabaseUnavailable:
                continue  # The worker reports the outage.
            except Exception:
                log.exception("notices could not be sent")


def _settle(database: Database, notice: Notice, fault: str | None) -> bool:
    """Removes the notice, or else postpones it with exponential backoff and returns False."""
    details = {"job": notice.job_id, "notice": notice.id, "attempt": notice.attempts}
    if fault is None:
        log.info("notice sent", extra=details)
    elif notice.age > notices.KEPT_SECONDS:
        log.error("notice given up: %s", fault, extra=details)
    else:
        pause = min(2 ** (notice.attempts - 1), _LONGEST_PAUSE_SECONDS)
        log.warning("notice not taken: %s; trying again in %d s", fault, pause, extra=details)
        notices.postpone_notice(database, notice, pause)
        return False
    notices.remove_notice(database, notice)
    return True


async def _post(settings: Settings, notice: Notice) -> str | None:
    """What went wrong, if anything. No redirect is followed, and no answer's body is read.

    It is asynchronous for its deadline. httpx's own timeouts start anew with each byte.
    """
    assert settings.webhook_url is not None
    timestamp = str(int(time.time()))
    signed = f"{notice.id}.{timestamp}.".encode() + notice.body
    signature = hmac.digest(settings.webhook_key, signed, "sha256")
    headers = {
        "Content-Type": "application/json",
        "User-Agent": f"cyclecut/{__version__}",
        "Webhook-Id": notice.id,
        "Webhook-Timestamp": timestamp,
        "Webhook-Signature": f"v1,{b64encode(signature).decode()}",
    }
    try:
        url = httpx.URL(settings.webhook_url.get_secret_value())
        async with (
            asyncio.timeout(_TIMEOUT_SECONDS),
            httpx.AsyncClient(timeout=None, **client_options(url)) as http,
            http.stream("POST", url, content=notice.body, headers=headers) as answer,
        ):
            return None if answer.is_success else f"the answer was {answer.status_code}"
    except TimeoutError:
        return f"no answer came within {_TIMEOUT_SECONDS} s"
    except Exception as error:  # The environment, TLS and SOCKS each have errors of their own.
        return str(error) or type(error).__name__
