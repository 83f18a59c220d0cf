"""The files that a schedule has taken, and where the results of their newest versions are."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from sqlalchemy import Connection, delete, insert, select, update

from cyclecut.storage.database import Database
from cyclecut.storage.schedule_models import ScheduleFileRow, ScheduleRow, ScheduleSourceRow

from .view import OUTDATED, gaps_in

_KEYS_PER_QUERY = 900


class FileVersion(NamedTuple):
    content_digest: bytes
    stamp: str


def known_files(database: Database, schedule_id: int) -> dict[bytes, FileVersion]:
    """What the schedule need not take again, by the digest of each path: those with results."""
    query = select(ScheduleFileRow.__table__).where(ScheduleFileRow.schedule_id == schedule_id)
    with database.read() as connection:
        lacking = {gap.path_digest for gap in gaps_in(connection, schedule_id, only_present=False)}
        rows = (row for row in connection.execute(query) if row.path_digest not in lacking)
        return {row.path_digest: FileVersion(row.content_digest, row.stamp) for row in rows}


def present_files(database: Database, schedule_id: int) -> set[bytes]:
    """The digests of the paths that the last run found."""
    query = select(ScheduleFileRow.path_digest).where(
        ScheduleFileRow.schedule_id == schedule_id, ScheduleFileRow.present
    )
    with database.read() as connection:
        return set(connection.scalars(query))


def remember_files(
    connection: Connection,
    schedule_id: int,
    listed_path: str,
    versions: Mapping[bytes, FileVersion],
    found: Iterable[bytes],
) -> None:
    """Call it in the transaction that ends the run. `found` has all the files that it saw."""
    schedule = update(ScheduleRow).where(ScheduleRow.id == schedule_id)
    connection.execute(schedule.values(listed_path=listed_path))
    mine, present = ScheduleFileRow.schedule_id == schedule_id, set(found)
    for some in _in_groups(list(versions)):
        connection.execute(
            delete(ScheduleFileRow).where(mine, ScheduleFileRow.path_digest.in_(some))
        )
        rows = [
            {"schedule_id": schedule_id, "path_digest": path, **versions[path]._asdict()}
            for path in some
        ]
        connection.execute(insert(ScheduleFileRow), rows)
    files = connection.execute(
        select(ScheduleFileRow.path_digest, ScheduleFileRow.present).where(mine)
    )
    for some in _in_groups([path for path, was_there in files if was_there != (path in present)]):
        come_or_gone = update(ScheduleFileRow).where(mine, ScheduleFileRow.path_digest.in_(some))
        connection.execute(come_or_gone.values(present=~ScheduleFileRow.present))


def replace_sources(
    connection: Connection,
    schedule_id: int,
    job_id: int,
    sources: Mapping[bytes, Sequence[str]],
    graphs: Mapping[str, int],
) -> None:
    """From now on, the results of these files are those with these sources in this job.

    `graphs` counts those of each source.
    """
    mine = delete(ScheduleSourceRow).where(ScheduleSourceRow.schedule_id == schedule_id)
    place = {"schedule_id": schedule_id, "job_id": job_id}
    for some in _in_groups(list(sources)):
        connection.execute(mine.where(ScheduleSourceRow.path_digest.in_(some)))
        if rows := [
            {**place, "path_digest": path, "number": number, "source": name, "graphs": graphs[name]}
            for path in some
            for number, name in enumerate(sources[path])
        ]:
            connection.execute(insert(ScheduleSourceRow), rows)


def outdate_files(connection: Connection, schedule_id: int) -> None:
    """The next run takes every file again. Until then their results stay in view."""
    mine = update(ScheduleFileRow).where(ScheduleFileRow.schedule_id == schedule_id)
    connection.execute(mine.values(content_digest=OUTDATED, stamp=""))


def _in_groups(paths: Sequence[bytes]) -> Iterator[Sequence[bytes]]:
    return (paths[at : at + _KEYS_PER_QUERY] for at in range(0, len(paths), _KEYS_PER_QUERY))
