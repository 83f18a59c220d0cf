"""Connections to the broker, without the cost of importing Celery."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, Any

from . import urls

if TYPE_CHECKING:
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


class BrokerError(RuntimeError):
    """The broker cannot be used as it is set up, so waiting would not help."""


def queue_name(database_id: str) -> str:
    """Databases that share a broker must not take each other's messages."""
    return f"cyclecut-{database_id}"


def declare_queue(connection: Any, name: str) -> None:
    """Declares it as Celery does, and so needs access to every Redis key that a worker uses."""
    from kombu import Exchange, Queue

    _try_a_write(connection)
    Queue(name, Exchange(name), routing_key=name).declare(channel=connection.default_channel)


def _try_a_write(connection: Any) -> None:
    """A cluster, a replica and a Sentinel all answer PING, and none of them can hold the queue.

    This moves nothing between two keys of different hash slots. A worker also names several keys
    in one command, which a cluster refuses.
    """
    connection.default_channel.client.smove("cyclecut-probe-a", "cyclecut-probe-b", "")


def check_broker_access(settings: Settings, database_id: str) -> None:
    """Raises `BrokerError` if the broker refuses us. One that is down may yet come back."""
    try:
        with _connection(settings) as broker:
            broker.ensure_connection(max_retries=0, reraise_as_library_errors=False)
            declare_queue(broker, queue_name(database_id))
    except Exception as error:  # kombu raises its own errors, Redis's and the socket's.
        if refusal := refusal_in(error):
            raise BrokerError(refusal) from None


def refusal_in(error: BaseException | None) -> str | None:
    """What the operator must change, if that is what the error or one of its causes means."""
    import ssl

    from redis.exceptions import (
        AskError,
        AuthenticationError,
        ClusterCrossSlotError,
        ClusterDownError,
        NoPermissionError,
        ResponseError,
    )

    while error is not None:
        if isinstance(error, AuthenticationError):
            return "the broker refuses the user name or the password in CYCLECUT_BROKER_URL"
        if isinstance(error, NoPermissionError):
            return (
                "the broker's ACL refuses a key or a command: give this user "
                "`~cyclecut-* ~_kombu* +@all -@dangerous`"
            )
        answer = str(error) if isinstance(error, ResponseError) else ""
        is_cluster = isinstance(error, AskError | ClusterCrossSlotError | ClusterDownError)
        if is_cluster or "cluster mode" in answer:
            return f"the broker is a Redis Cluster, {urls.ONE_SERVER}"
        if re.match("unknown command .(SMOVE|SELECT)", answer):
            return f"the broker answers as a Redis Sentinel does, {urls.ONE_SERVER}"
        if "DB index" in answer:
            return "the broker has no database of the number in CYCLECUT_BROKER_URL"
        if isinstance(error, ssl.SSLCertVerificationError):
            return (
                f"the broker's certificate is not trusted ({error.verify_message.rstrip('.')}): "
                "end CYCLECUT_BROKER_URL with ?ssl_ca_certs=FILE to name its CA"
            )
        error = error.__cause__ or error.__context__
    return None


def broker_fault(settings: Settings) -> str | None:
    """Why the broker cannot hold the queue now, if it cannot."""
    if settings.broker_url is None:
        return "no broker is named"
    try:
        with _connection(settings) as broker:
            broker.ensure_connection(max_retries=0, reraise_as_library_errors=False)
            _try_a_write(broker)
    except Exception as error:
        return refusal_in(error) or "the broker is down"
    return None


def _connection(settings: Settings) -> Any:
    from kombu import Connection

    assert settings.broker_url is not None
    return Connection(settings.broker_url.get_secret_value(), transport_options=TRANSPORT_OPTIONS)
