"""SQLAlchemy engines, set up for many processes that write to one database."""

import logging
import sqlite3
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TypeVar

from sqlalchemy import URL, Engine, create_engine, event, make_url
from sqlalchemy.exc import ArgumentError, OperationalError

from .errors import StorageError

T = TypeVar("T")

LOCK_WAIT_SECONDS = 30
_LOCK_POLL_SECONDS = 0.002
_PAGE_BYTES = 16 << 10  # Each page that is written takes three system calls.
_OLDEST_SQLITE = (3, 35)  # It brought RETURNING.

# Without the keep-alive settings a server that vanishes is waited for for hours.
_POSTGRESQL_DEFAULTS = {
    "application_name": "cyclecut",
    "client_encoding": "utf8",
    "connect_timeout": "5",
    "keepalives_idle": "10",
    "keepalives_interval": "5",
    "keepalives_count": "3",
    "tcp_user_timeout": "30000",
}


def _is_worth_logging(record: logging.LogRecord) -> bool:
    """SQLAlchemy logs a Ctrl-C that passes through its pool as an error, and raises it again."""
    return not (record.exc_info and isinstance(record.exc_info[1], SystemExit | KeyboardInterrupt))


logging.getLogger("sqlalchemy.pool.impl.QueuePool").addFilter(_is_worth_logging)


def make_engine(url: str) -> Engine:
    try:
        parsed = make_url(url)
    except (ArgumentError, ValueError):
        parsed = URL.create("unreadable")
    backend = parsed.get_backend_name()
    if backend == "sqlite" and parsed.database not in (None, "", ":memory:"):
        return _sqlite_engine(parsed)
    if backend in ("postgres", "postgresql"):
        return _postgresql_engine(parsed)
    raise StorageError(
        "the database URL must look like sqlite:///PATH or postgresql://USER:PASSWORD@HOST/NAME"
    )


def _sqlite_engine(url: URL) -> Engine:
    if sqlite3.sqlite_version_info < _OLDEST_SQLITE:
        raise StorageError(
            f"this Python has SQLite {sqlite3.sqlite_version}, and cyclecut needs 3.35 or later: "
            "use a newer Python, or set CYCLECUT_DATABASE_URL to a PostgreSQL database"
        )
    folder = Path(str(url.database)).parent
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise StorageError(f"cannot make the folder {folder}: {error.strerror}") from error
    # With no isolation level the driver begins no transaction; `Database` says BEGIN itself.
    arguments = {"timeout": LOCK_WAIT_SECONDS, "isolation_level": None}
    engine = create_engine(url, connect_args=arguments, max_overflow=-1, hide_parameters=True)

    @event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, _: object) -> None:
        connection.execute(f"PRAGMA page_size = {_PAGE_BYTES}")  # Only a new database takes it.
        # SQLite does not wait for the lock that this takes, so first starts must take turns here.
        once_unlocked(connection, partial(connection.execute, "PRAGMA journal_mode = WAL"))
        connection.execute("PRAGMA synchronous = FULL")
        connection.execute("PRAGMA foreign_keys = ON")
        connection.execute(f"PRAGMA journal_size_limit = {64 << 20}")

    return engine


def log_of(database: Path) -> Path:
    """Where SQLite has the commits that are not yet in the file itself."""
    return Path(f"{database}-wal")


def once_unlocked(connection: sqlite3.Connection, write: Callable[[], T]) -> T:
    """Tries the write until SQLite's write lock is free.

    SQLite's own wait sleeps for up to 100 ms between tries. The lock would stand idle meanwhile, or
    go to another writer every time.
    """
    deadline = time.monotonic() + LOCK_WAIT_SECONDS
    connection.execute("PRAGMA busy_timeout = 0")
    try:
        while True:
            try:
                return write()
            except (sqlite3.OperationalError, OperationalError) as error:
                code = getattr(getattr(error, "orig", error), "sqlite_errorcode", 0)
                if code & 0xFF != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                    raise
            time.sleep(_LOCK_POLL_SECONDS)
    finally:
        connection.execute(f"PRAGMA busy_timeout = {LOCK_WAIT_SECONDS * 1000}")


def _postgresql_engine(url: URL) -> Engine:
    """A session keeps no settings and no prepared statements, so a pooler may swap it."""
    from .narrow_encodings import escape_unencodable_text

    url = url.set(drivername="postgresql+psycopg", query={**_POSTGRESQL_DEFAULTS, **url.query})
    engine = create_engine(
        url,
        connect_args={"prepare_threshold": None},
        pool_pre_ping=True,
        max_overflow=25,
        hide_parameters=True,
    )
    event.listen(engine, "connect", lambda connection, _: escape_unencodable_text(connection))
    return engine
