"""What a schedule's current view lacks, so that it never passes for complete when it is not."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from sqlalchemy import Connection, and_, func, or_, select

from cyclecut.solver.model.result import STATUSES
from cyclecut.storage.models import ACTIVE_STATES, JobRow, TallyRow, job_is_visible
from cyclecut.storage.schedule_models import ScheduleFileRow, ScheduleSourceRow, current_sources

OUTDATED = b""  # This is the content digest of a file that was solved under earlier options.
_SOURCES_NAMED = 20

_has_unsolved_graphs = JobRow.total > sum(getattr(JobRow, status) for status in STATUSES)


@dataclass(frozen=True, slots=True, kw_only=True)
class View:
    files: int
    files_without_results: int
    sources_without_results: list[str]
    files_being_solved: int
    out_of_date: bool
    notice: str | None


class Gap(NamedTuple):
    """A source that lacks the result of a graph."""

    path_digest: bytes
    source: str
    is_being_solved: bool


def gaps_in(connection: Connection, schedule_id: int, *, only_present: bool) -> Iterator[Gap]:
    """A source whose graphs were not counted lacks results for as long as its job does."""
    own = ScheduleSourceRow
    columns = (own.path_digest, own.source, own.graphs, own.job_id, JobRow.state, JobRow.total)
    doubtful = connection.execute(
        (current_sources(*columns) if only_present else select(*columns).select_from(own))
        .outerjoin(JobRow, and_(JobRow.id == own.job_id, job_is_visible))
        .where(own.schedule_id == schedule_id, or_(JobRow.id.is_(None), _has_unsolved_graphs))
    ).all()

    @cache  # A join would have no index, and a planner misjudges the size of a new job.
    def solved(job_id: int) -> dict[str, int]:
        counts = select(TallyRow.source, func.sum(TallyRow.count)).where(TallyRow.job_id == job_id)
        return dict(connection.execute(counts.group_by(TallyRow.source)).all())

    for path, source, graphs, job_id, state, total in doubtful:
        if state is None or solved(job_id).get(source, 0) < (graphs or total):
            yield Gap(path, source, state in ACTIVE_STATES)


def view_of(connection: Connection, schedule_id: int, path_has_changed: bool) -> View:
    counts = select(func.count(), func.count().filter(ScheduleFileRow.content_digest == OUTDATED))
    files, outdated = connection.execute(
        counts.where(ScheduleFileRow.schedule_id == schedule_id, ScheduleFileRow.present)
    ).one()
    lost, waiting, names = set(), set(), set()
    for path, source, is_being_solved in gaps_in(connection, schedule_id, only_present=True):
        if is_being_solved:
            waiting.add(path)
        else:
            lost.add(path)
            names.add(source)
    out_of_date = bool(files and (outdated or path_has_changed))
    return View(
        files=files,
        files_without_results=len(lost),
        sources_without_results=sorted(names)[:_SOURCES_NAMED],
        files_being_solved=len(waiting),
        out_of_date=out_of_date,
        notice=_notice(files, len(lost), len(waiting), out_of_date),
    )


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
