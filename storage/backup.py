"""Backups: a SQLite file of the whole database, compressed with gzip, whichever kind it came from.

gzip's checksum shows a backup that is damaged or cut short. The migrations open an old one.
"""

import gzip
import shutil
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from io import BufferedReader
from pathlib import Path
from tempfile import mkdtemp
from typing import IO, NamedTuple

from sqlalchemy import URL, Connection, func, inspect, select, text, update

from . import migration
from .copying import copy_tables
from .database import Database
from .engines import LOCK_WAIT_SECONDS, log_of
from .errors import Conflict, DatabaseUnavailable, DiskFull, NotFound, StorageError
from .models import ChunkRow, JobRow, job_is_visible
from .schedule_models import ScheduleRow

_BLOCK_BYTES = 1 << 20
_SQLITE_MAGIC = b"SQLite format 3\0"
_GZIP_MAGIC = b"\x1f\x8b"
_STEPS_BETWEEN_SIGNALS = 1000  # These are steps of SQLite's virtual machine.
# These describe an installation and not its work, so a restored database has its own.
_NOT_RESTORED = ("alembic_version", "installation", "sessions", "workers")


class Contents(NamedTuple):
    jobs: int
    graphs: int
    schedules: int


def back_up(url: str, output: IO[bytes], scratch: Path | None = None) -> Contents:
    """Write one snapshot, while jobs may run. The database is neither made nor migrated.

    The folder `scratch` needs room for the uncompressed copy.
    """
    with Database(url, migrate=False) as source, _scratch_file(scratch) as copy:
        revision = _revision_to_copy(source)
        if source.is_sqlite:
            _copy_sqlite(Path(str(source.engine.url.database)), copy)
        else:
            _copy_postgresql(source, revision, copy)
        with _opened(copy) as backup:
            contents = _contents(backup)
        with copy.open("rb") as plain, gzip.GzipFile("", "wb", 1, output) as packed:
            shutil.copyfileobj(plain, packed, _BLOCK_BYTES)
    return contents


def restore(url: str, backup: BufferedReader | Path) -> Contents:
    """Fill an empty database in one transaction. A plain SQLite file serves as a backup too.

    A path names such a file that has a write-ahead log beside it.
    """
    with Database(url, migrate=False) as target, _scratch_file(None) as copy:
        with target.read() as connection:
            _require_empty(connection)
        if isinstance(backup, Path):
            _copy_with_log(backup, copy)
        else:
            _unpack(backup, copy)
        with _opened(copy) as source:
            _check_integrity(source)
            source.migrate()
            target.migrate()
            with source.read() as reading, target.write(long=True) as writing:
                tables = _tables_of_work(reading)
                names = ", ".join(tables)
                if not target.is_sqlite:
                    writing.exec_driver_sql(f"LOCK TABLE {names} IN EXCLUSIVE MODE")
                _require_empty(writing)
                copy_tables(reading, writing, tables)
                writing.execute(
                    update(ChunkRow).values(owner=None, lease_ends_at=None, running=None)
                )
                if not target.is_sqlite:
                    writing.exec_driver_sql(f"ANALYZE {names}")
            return _contents(source)


def is_bare_database(file: BufferedReader) -> bool:
    """Whether it is no work of `back_up`. The last byte of Python's gzip header names no system."""
    head = file.peek(10)
    return not head.startswith(_GZIP_MAGIC) or head[9:10] != b"\xff"


@contextmanager
def _scratch_file(parent: Path | None) -> Iterator[Path]:
    folder = mkdtemp(prefix=".cyclecut-", dir=parent)
    with ExitStack() as cleanup:
        for _ in range(2):  # Removing a large copy takes a while, and Ctrl-C may cut that short.
            cleanup.callback(shutil.rmtree, folder, ignore_errors=True)
        yield Path(folder, "copy.db").absolute()


def _opened(path: Path) -> Database:
    return Database(URL.create("sqlite", database=str(path)).render_as_string(), migrate=False)


def _revision_to_copy(source: Database) -> str:
    place = source.engine.url.database
    # Connecting to a SQLite file that is not there would make one.
    if not source.is_sqlite or Path(str(place)).is_file():
        with source.read() as connection:
            if revision := migration.revision_of(connection):
                return revision
    raise NotFound(
        f"there is no cyclecut database in {place}; check CYCLECUT_HOME and CYCLECUT_DATABASE_URL"
    )


def _copy_sqlite(database: Path, copy: Path, mode: str = "rw") -> None:
    uri = f"{database.absolute().as_uri()}?mode={mode}"
    try:
        with closing(sqlite3.connect(uri, LOCK_WAIT_SECONDS, uri=True)) as connection:
            # Python handles a signal only while it runs code of its own.
            connection.set_progress_handler(lambda: None, _STEPS_BETWEEN_SIGNALS)
            connection.execute("VACUUM INTO ?", (str(copy),))
    except sqlite3.Error as error:
        raise StorageError(f"cannot copy the database to {copy.parent}: {error}") from error


def _copy_with_log(database: Path, copy: Path) -> None:
    """The database may be in use, or left by a process that was killed. It is not changed."""
    if Path(f"{database}-shm").exists():
        _copy_sqlite(database, copy, mode="ro")
    else:  # No process has it open, and SQLite could not read it from a read-only folder.
        with database.open("rb") as file:
            _unpack(file, copy)
        shutil.copyfile(log_of(database), log_of(copy))


def _copy_postgresql(source: Database, revision: str, copy: Path) -> None:
    with _opened(copy) as backup, backup.write() as writing, source.read() as reading:
        migration.upgrade(writing, revision)
        copy_tables(reading, writing, _tables_of_work(writing))


def _tables_of_work(backup: Connection) -> list[str]:
    """Each comes after those that it refers to."""
    names = (name for name, _ in inspect(backup).get_sorted_table_and_fkc_names())
    return [name for name in names if name and name not in _NOT_RESTORED]


def _unpack(backup: BufferedReader, copy: Path) -> None:
    with copy.open("wb") as plain:
        try:
            packed = backup.peek(2).startswith(_GZIP_MAGIC)
            shutil.copyfileobj(gzip.GzipFile(fileobj=backup) if packed else backup, plain)
        except (EOFError, gzip.BadGzipFile, zlib.error):
            raise StorageError("the backup is damaged or cut short") from None
    with copy.open("rb") as plain:
        if plain.read(len(_SQLITE_MAGIC)) != _SQLITE_MAGIC:
            raise StorageError("this is not a file that `cyclecut backup` wrote")


def _check_integrity(backup: Database) -> None:
    try:
        with backup.read() as connection:
            whole = connection.scalar(text("PRAGMA quick_check(1)")) == "ok"
            revision = migration.revision_of(connection) if whole else None
    except DiskFull:
        raise
    except DatabaseUnavailable:
        whole = False
    if not whole:
        raise StorageError("the backup is damaged or cut short")
    if revision is None:
        raise StorageError("the backup holds no cyclecut database")


def _require_empty(connection: Connection) -> None:
    """A database that cyclecut has only opened counts as empty."""
    is_ours = migration.revision_of(connection) is not None
    quote = connection.dialect.identifier_preparer.quote
    for name in inspect(connection).get_table_names():
        if is_ours and name in _NOT_RESTORED:
            continue
        if not is_ours or connection.scalar(text(f"SELECT 1 FROM {quote(name)} LIMIT 1")):
            raise Conflict(
                f"the database is not empty (see its table {name!r}), and was left as it is; "
                "restore into a new one"
            )


def _contents(database: Database) -> Contents:
    jobs = select(func.count(), func.coalesce(func.sum(JobRow.total), 0)).where(job_is_visible)
    with database.read() as connection:
        has_schedules = inspect(connection).has_table(ScheduleRow.__tablename__)
        schedules = has_schedules and connection.scalar(select(func.count(ScheduleRow.id)))
        return Contents(*connection.execute(jobs).one(), int(schedules or 0))
