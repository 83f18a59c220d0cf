"""Counts of results, summed from the tallies, and of the work that is waiting."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import starmap
from typing import Any, get_args

from sqlalchemy import Select, cast, func, select

from cyclecut.solver.result import Status
from cyclecut.storage.columns import Key, now
from cyclecut.storage.database import Database
from cyclecut.storage.models import ChunkRow, JobRow, ResultRow, TallyRow
from cyclecut.storage.queue.jobs import STATUSES, JobState, job_is_visible

from .filters import ResultFilter, name_conditions, require_job, tally_conditions

_CLASSES = {True: "chordal_bipartite", False: "not_chordal_bipartite", None: "unknown"}


@dataclass(frozen=True, slots=True)
class SizeCount:
    vertices: int
    fvs_size: int
    count: int


@dataclass(frozen=True, slots=True)
class Statistics:
    """Counts of results: by status, by class, and by FVS size for each number of vertices."""

    total: int
    by_status: dict[Status, int]
    by_class: dict[str, int]
    fvs_sizes: list[SizeCount]


@dataclass(frozen=True, slots=True)
class Workload:
    jobs: dict[str, int]  # by state
    results: dict[str, int]  # by status
    pending_graphs: int
    chunks: dict[str, int]  # waiting, or leased


def result_statistics(database: Database, where: ResultFilter) -> Statistics:
    matching = select().select_from(TallyRow).where(*tally_conditions(where))
    members: Any = TallyRow.count
    if where.name is not None:
        named = select(ResultRow.tally_id, func.count().label("members"))
        counted = named.where(*name_conditions(where)).group_by(ResultRow.tally_id).subquery()
        matching = matching.join(counted, counted.c.tally_id == TallyRow.id)
        members = counted.c.members

    def counts_by(*groups: Any) -> Select[Any, Any, int]:
        total = cast(func.sum(members), Key)
        return matching.add_columns(*groups, total).group_by(*groups).order_by(*groups)

    sized = counts_by(TallyRow.vertices, TallyRow.fvs_size).where(TallyRow.fvs_size.is_not(None))
    with database.read() as connection:
        require_job(connection, where)
        kinds = connection.execute(counts_by(TallyRow.status, TallyRow.chordal_bipartite)).all()
        fvs_sizes = list(starmap(SizeCount, connection.execute(sized)))
    by_status = dict.fromkeys(STATUSES, 0)
    by_class = dict.fromkeys(_CLASSES.values(), 0)
    for status, chordal_bipartite, count in kinds:
        by_status[status] += count
        by_class[_CLASSES[chordal_bipartite]] += count
    return Statistics(sum(by_status.values()), by_status, by_class, fvs_sizes)


def workload(database: Database) -> Workload:
    totals = [func.sum(getattr(JobRow, name)).label(name) for name in ("pending", *STATUSES)]
    states = select(JobRow.state, func.count().label("jobs"), *totals).where(job_is_visible)
    leases = select(func.count(), func.count().filter(ChunkRow.lease_ends_at > now()))
    with database.read() as connection:
        rows = connection.execute(states.group_by(JobRow.state)).all()
        chunks, leased = connection.execute(leases.select_from(ChunkRow)).one()
    return Workload(
        jobs=dict.fromkeys(get_args(JobState), 0) | {row.state: row.jobs for row in rows},
        results={status: sum(int(getattr(row, status)) for row in rows) for status in STATUSES},
        pending_graphs=sum(int(row.pending) for row in rows),
        chunks={"waiting": chunks - leased, "leased": leased},
    )
