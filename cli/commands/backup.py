"""`cyclecut backup` and `cyclecut restore`."""

import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cyclecut.cli.display.terminal import remark, say
from cyclecut.cli.environment import load_settings
from cyclecut.cli.errors import CommandError, WrongUse
from cyclecut.cli.inputs import STANDARD_INPUT, check_paths
from cyclecut.cli.output.files import written_whole
from cyclecut.output.text import counted

if TYPE_CHECKING:
    from cyclecut.storage.backup import Contents


def backup(
    file: Annotated[str, typer.Argument(metavar="FILE", help="A new file; - is standard output.")],
) -> None:
    """Copy the whole database to a file, even while jobs run."""
    from cyclecut.storage.backup import back_up

    url = _database_url()
    if file == STANDARD_INPUT:
        if sys.stdout.isatty():
            raise WrongUse("a backup is not for a terminal; name a file")
        contents = back_up(url, sys.stdout.buffer)
        sys.stdout.buffer.flush()
        remark(f"Backed up {_described(contents)}.")
        return
    path = Path(file)
    if os.path.lexists(path):
        raise WrongUse(f"{path} exists already; name a new file")
    if not path.parent.is_dir():
        raise WrongUse(f"{path.parent}: no such folder")
    with written_whole(path, mode=0o600) as output:
        contents = back_up(url, output, path.parent)
    say(f"Backed up {_described(contents)} to {file}.")


def restore(
    file: Annotated[str, typer.Argument(metavar="FILE", help="A backup; - is standard input.")],
) -> None:
    """Fill an empty database, of either kind, from a backup."""
    from cyclecut.storage.backup import is_bare_database, restore

    check_paths([file])
    url = _database_url()
    with open(sys.stdin.fileno() if file == STANDARD_INPUT else file, "rb") as backup:
        is_bare = is_bare_database(backup)
        with_log = _with_a_log(file) if is_bare else None
        say(f"Restored {_described(restore(url, with_log or backup))}.")
    if is_bare and not with_log:
        remark(
            "Note: this database came without a write-ahead log, the file that ends in -wal. "
            "If it was copied from a service that was running or killed, its latest work is "
            "missing here. `cyclecut backup` takes everything."
        )


def _with_a_log(file: str) -> Path | None:
    """The database's real path, if its write-ahead log is beside it."""
    from cyclecut.storage.engines import log_of

    path = Path(os.path.realpath("/dev/stdin" if file == STANDARD_INPUT else file))
    if path.suffix == ".gz":
        log = log_of(path.with_suffix(""))
        if log.exists() or Path(f"{log}.gz").exists():
            raise CommandError(
                f"{path.name} needs its write-ahead log, {log.name}: "
                "put both side by side, uncompressed, and restore that database"
            )
    return path if log_of(path).is_file() else None


def _database_url() -> str:
    settings = load_settings()
    if settings.url is not None and settings.database_url is None:
        raise WrongUse(
            "this command works on the database itself, not through CYCLECUT_URL: run it where "
            "the service runs, without that variable, or set CYCLECUT_DATABASE_URL"
        )
    return settings.database


def _described(contents: "Contents") -> str:
    jobs, graphs = counted(contents.jobs, "job"), counted(contents.graphs, "graph")
    return f"{jobs} with {graphs}, and {counted(contents.schedules, 'schedule')}"
