"""An open, migrated database and its transactions."""

import resource
import shutil
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any, Self

from sqlalchemy import Connection, Executable, exc, select

from . import migration
from .engines import LOCK_WAIT_SECONDS, log_of, make_engine, once_unlocked
from .errors import DatabaseUnavailable, DiskFull, StorageError
from .models import InstallationRow

# On PostgreSQL each write transaction holds this advisory lock, shared. It blocks nobody, and tells
# our transactions from those of other programs.
WRITER_LOCK = int.from_bytes(b"cycl")

_START_READING = "SET LOCAL jit = off"
_START_WRITING = f"{_START_READING}; SET LOCAL lock_timeout = '{LOCK_WAIT_SECONDS}s'"
_TAKE_WRITER_LOCK = f"; SELECT pg_advisory_xact_lock_shared({WRITER_LOCK})"
_COMMIT_ASYNCHRONOUSLY = "; SET LOCAL synchronous_commit = off"
# A commit waits for the disk only if its transaction has written to the log, as a row lock does.
_WRITE_TO_LOG = select(InstallationRow.id).with_for_update(read=True, key_share=True)
_FULL_BELOW_BYTES = 1 << 20
# These mean that a right is missing, and that the role may use no schema.
_POSTGRESQL_FORBIDDEN_STATES = ("42501", "3F000")
_POSTGRESQL_DISK_FULL = "53100"
# These mean read-only after a failover, and idle for too long.
_POSTGRESQL_TRANSIENT_STATES = ("25006", "25P03")
_SQLITE_TRANSIENT_CODES = (
    sqlite3.SQLITE_BUSY,
    sqlite3.SQLITE_CANTOPEN,
    sqlite3.SQLITE_CORRUPT,
    sqlite3.SQLITE_FULL,
    sqlite3.SQLITE_IOERR,
    sqlite3.SQLITE_LOCKED,
    sqlite3.SQLITE_NOTADB,
    sqlite3.SQLITE_PROTOCOL,
    sqlite3.SQLITE_READONLY,
)


class Database:
    """Safe to share between threads, but not across a fork.

    Opening it and both kinds of transaction raise `DatabaseUnavailable` (or its kind `DiskFull`)
    when the fault lies with the database and not with the statement.
    """

    def __init__(self, url: str, *, migrate: bool = True) -> None:
        """Without `migrate` it is left as it is, and may have any schema or none."""
        self._url = url
        self.engine = make_engine(url)
        self.is_sqlite = self.engine.dialect.name == "sqlite"
        try:
            if migrate:
                self.migrate()
        except BaseException:
            self.close()
            raise

    def migrate(self) -> None:
        with self.read() as connection:
            current = migration.is_current(connection)
        if not current:
            with self.write() as connection:
                migration.upgrade(connection)
        with self.read() as connection:
            self.id = connection.execute(select(InstallationRow.id)).scalar_one()

    @contextmanager
    def read(self) -> Iterator[Connection]:
        """One snapshot, which blocks no writer."""
        with self._translating_errors(), self.engine.connect() as connection:
            if self.is_sqlite:
                # It then sorts millions of rows in little memory, and over twice as fast.
                connection.exec_driver_sql("PRAGMA temp_store = FILE")
                connection.exec_driver_sql("BEGIN")
            else:
                connection.execution_options(isolation_level="REPEATABLE READ")
                connection.exec_driver_sql(_START_READING)
            yield connection

    @contextmanager
    def write(self, *, long: bool = False, durable: bool = True) -> Iterator[Connection]:
        """Commits at the end. Keep it short: on SQLite it holds the only write lock.

        On PostgreSQL a sweeper ends one that keeps the server waiting, unless it is `long`. One
        that is not `durable` does not wait for the disk there, so a crash just after may undo it.
        """
        with self._translating_errors(), self.engine.begin() as connection:
            if self.is_sqlite:
                driver: Any = connection.connection.driver_connection
                # An insert of many rows keeps a journal, which would otherwise go to a file.
                driver.execute("PRAGMA temp_store = MEMORY")
                once_unlocked(driver, partial(driver.execute, "BEGIN IMMEDIATE"))
            else:
                start = _START_WRITING + ("" if durable else _COMMIT_ASYNCHRONOUSLY)
                connection.exec_driver_sql(start + ("" if long else _TAKE_WRITER_LOCK))
            yield connection

    def flush_log(self) -> None:
        """Wait until the commits so far are on disk, those that were not `durable` too."""
        if not self.is_sqlite:
            self.write_at_once(_WRITE_TO_LOG)

    def write_at_once(self, statement: Executable, values: Mapping[str, Any] | None = None) -> int:
        """Autocommits one statement, and counts its rows. No database lock is held while the thread
        waits for the GIL, which a kernel in another thread may hold for long."""
        with self._translating_errors(), self.engine.connect() as connection:
            if self.is_sqlite:
                driver: Any = connection.connection.driver_connection
                return once_unlocked(driver, lambda: connection.execute(statement, values)).rowcount
            connection.execution_options(isolation_level="AUTOCOMMIT")
            return connection.execute(statement, values).rowcount

    def disk_is_full(self) -> bool:
        """Known only for SQLite, whose disk is on this machine. A file size limit counts too."""
        if not self.is_sqlite:
            return False
        path = Path(str(self.engine.url.database))
        largest = resource.getrlimit(resource.RLIMIT_FSIZE)[0]
        with suppress(OSError):
            if shutil.disk_usage(path.parent).free < _FULL_BELOW_BYTES:
                return True
            if largest != resource.RLIM_INFINITY:
                return log_of(path).stat().st_size >= largest
        return False

    def close(self) -> None:
        """Close the idle connections. A later transaction opens a new one."""
        self.engine.dispose()

    def __reduce__(self) -> tuple[type[Self], tuple[str]]:
        """Sent to another process, it is opened there afresh."""
        return type(self), (self._url,)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @contextmanager
    def _translating_errors(self) -> Iterator[None]:
        try:
            yield
        except exc.TimeoutError as error:
            raise DatabaseUnavailable("all connections to the database are in use") from error
        except (exc.DBAPIError, self.engine.dialect.loaded_dbapi.Error) as error:
            # The bulk writes go past SQLAlchemy, so the driver's errors arrive bare as well.
            cause = getattr(error, "orig", error)
            if getattr(cause, "sqlstate", None) in _POSTGRESQL_FORBIDDEN_STATES:
                raise StorageError(
                    f"the database refuses this role: {self._reason(cause)}; it needs USAGE and "
                    "CREATE on the schema, and must own cyclecut's tables"
                ) from error
            if not self._is_outage(cause):
                raise
            raise self._describe(cause) from error

    def _is_outage(self, cause: BaseException) -> bool:
        if self.is_sqlite:
            return getattr(cause, "sqlite_errorcode", 0) & 0xFF in _SQLITE_TRANSIENT_CODES
        state = getattr(cause, "sqlstate", None) or ""
        driver = self.engine.dialect.loaded_dbapi
        if state.startswith("54"):
            # A value is above one of the server's limits, so trying again would not help.
            return False
        return state in _POSTGRESQL_TRANSIENT_STATES or isinstance(cause, driver.OperationalError)

    def _describe(self, cause: BaseException) -> DatabaseUnavailable:
        code = getattr(cause, "sqlite_errorcode", 0) & 0xFF
        if getattr(cause, "sqlite_errorcode", 0) == sqlite3.SQLITE_IOERR_WRITE:
            return DiskFull(
                "the database's disk is full, over a quota or failing; what it holds is whole"
            )
        if (
            code == sqlite3.SQLITE_FULL
            or (code != sqlite3.SQLITE_BUSY and self.disk_is_full())
            or getattr(cause, "sqlstate", None) == _POSTGRESQL_DISK_FULL
        ):
            return DiskFull("the database's disk is full; what it holds is whole. Free some space")
        return DatabaseUnavailable(f"the database is unavailable: {self._reason(cause)}")

    def _reason(self, cause: BaseException) -> str:
        reason = str(cause).strip().partition("\n")[0]
        if password := self.engine.url.password:
            reason = reason.replace(password, "***")
        return reason
