"""What a schedule's current view lacks, so that it never passes for complete when it is not."""

from typing import Any, NamedTuple

from sqlalchemy import Connection, Select, and_, func, or_, select

from cyclecut.solver.model.result import STATUSES
from cyclecut.storage.models import ACTIVE_STATES, JobRow, TallyRow, job_is_visible
from cyclecut.storage.schedule_models import (
    ScheduleFileRow,
    ScheduleRunRow,
    ScheduleSourceRow,
    of_its_file,
)

OUTDATED = b""  # This is the content digest of a file that was solved under earlier options.
_SOURCES_NAMED = 20

_has_unsolved_graphs = JobRow.total > sum(getattr(JobRow, status) for status in STATUSES)


class View(NamedTuple):
    files: int
    files_without_results: int
    sources_without_results: list[str]
    files_being_solved: int
    out_of_date: bool
    notice: str | None


def sources_without_results(schedule_id: int) -> Select[Any]:
    """For each source that lacks a result of any of its graphs, the digest of its file's path.

    If its graphs were not counted, it lacks results for as long as its job does.
    """
    runs = select(ScheduleRunRow.job_id).where(ScheduleRunRow.schedule_id == schedule_id)
    unfinished = select(JobRow.id).where(JobRow.id.in_(runs), _has_unsolved_graphs)
    solved = (
        select(TallyRow.job_id, TallyRow.source, func.sum(TallyRow.count).label("graphs"))
        .where(TallyRow.job_id.in_(unfinished))
        .group_by(TallyRow.job_id, TallyRow.source)
        .subquery()
    )
    own = ScheduleSourceRow
    is_short = func.coalesce(solved.c.graphs, 0) < func.coalesce(own.graphs, JobRow.total)
    return (
        select(own.path_digest)
        .outerjoin(JobRow, and_(JobRow.id == own.job_id, job_is_visible))
        .outerjoin(solved, and_(solved.c.job_id == own.job_id, solved.c.source == own.source))
        .where(own.schedule_id == schedule_id)
        .where(or_(JobRow.id.is_(None), and_(_has_unsolved_graphs, is_short)))
    )


def view_of(connection: Connection, schedule_id: int, path_has_changed: bool) -> View:
    counts = select(func.count(), func.count().filter(ScheduleFileRow.content_digest == OUTDATED))
    files, outdated = connection.execute(
        counts.where(ScheduleFileRow.schedule_id == schedule_id, ScheduleFileRow.present)
    ).one()
    gaps = (
        sources_without_results(schedule_id)
        .add_columns(ScheduleSourceRow.source, JobRow.state)
        .join(ScheduleFileRow, of_its_file)
        .where(ScheduleFileRow.present)
    )
    lost, waiting, names = set(), set(), set()
    for path, source, state in connection.execute(gaps):
        if state in ACTIVE_STATES:
            waiting.add(path)
        else:
            lost.add(path)
            names.add(source)
    out_of_date = bool(files and (outdated or path_has_changed))
    notice = _notice(files, len(lost), len(waiting), out_of_date)
    return View(files, len(lost), sorted(names)[:_SOURCES_NAMED], len(waiting), out_of_date, notice)


def _notice(files: int, lost: int, waiting: int, out_of_date: bool) -> str | None:
    def share(count: int) -> str:
        return f"{count:,} of its {files:,} files" if files > 1 else "its only file"

    sentences = {
        f"The view is incomplete: a job has yet to solve {share(waiting)}.": waiting,
        f"The view is incomplete: a job was cancelled or deleted, so it lacks results of "
        f"{share(lost)}. The next run fills that gap.": lost,
        "The view is out of date: the path or the options have changed since its files were "
        "taken. The next run brings it up to date.": out_of_date,
    }
    return " ".join(sentence for sentence, holds in sentences.items() if holds) or None
