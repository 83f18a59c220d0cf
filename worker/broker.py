"""Connections to the broker, without the cost of importing Celery."""

from __future__ import annotations

from .settings import Settings

TRANSPORT_OPTIONS = {
    "socket_timeout": 3.0,
    "socket_connect_timeout": 3.0,
    "max_retries": 0,  # A publisher connects only once, since the sweeper tries again by itself.
    # This is short, because a worker that is told to stop first waits out its blocking read.
    "polling_interval": 0.1,
    # Leases make redelivery needless, and one acknowledgement lost on its way to Redis would
    # stop a worker from ever fetching again.
    "ack_emulation": False,
}


def broker_is_up(settings: Settings) -> bool:
    if settings.broker_url is None:
        return False
    from kombu import Connection

    url = settings.broker_url.get_secret_value()
    with Connection(url, transport_options=TRANSPORT_OPTIONS) as broker:
        try:
            # This sends a PING.
            broker.ensure_connection(max_retries=0, reraise_as_library_errors=False)
        except broker.connection_errors + broker.channel_errors:
            return False
        return True
