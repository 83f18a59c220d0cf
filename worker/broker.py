"""The health of the broker, without the cost of importing Celery."""

from __future__ import annotations

from .settings import Settings

TIMEOUT_SECONDS = 5.0


def broker_is_up(settings: Settings) -> bool:
    if settings.broker_url is None:
        return False
    from kombu import Connection

    options = {"socket_timeout": TIMEOUT_SECONDS, "socket_connect_timeout": TIMEOUT_SECONDS}
    with Connection(settings.broker_url.get_secret_value(), transport_options=options) as broker:
        try:
            broker.ensure_connection(max_retries=0, reraise_as_library_errors=False)  # a PING
        except broker.connection_errors + broker.channel_errors:
            return False
        return True
