"""A settled filter as SQL, on the table of results or of tallies. `predicate` tests the rest."""

import re

from sqlalchemy import ColumnElement, Select, Text, and_, cast, func, literal, or_, select, true

from cyclecut.solver.json_codec import encode
from cyclecut.storage.columns import AnyText, Column, among, as_key, position_in
from cyclecut.storage.models import (
    JobRow,
    JobTagRow,
    ResultRow,
    TallyRow,
    has_text,
    indexed_start,
)
from cyclecut.storage.schedule_models import ScheduleRunRow, ScheduleSourceRow, current_sources

from .filters import ResultFilter

_MOST_ELLIPSES = 2  # One may end the source, and one the name.
_SOUGHT_LABELS = 5  # SQLite limits the length of a condition.
# JSON spells these labels otherwise than Python does: tuples, None and floats.
_RESPELLED = re.compile(r"(?s)\(.*|None|-?\d+[.e].*")

Conditions = list[ColumnElement[bool]]


def result_conditions(where: ResultFilter) -> Conditions:
    """These test rows that were already found by their keys. No index serves them."""
    # A deleted job loses its tallies at once, but its results stay until they are purged.
    deleted = select(JobRow.id).where(JobRow.state == "deleted")
    named = [] if where.name is None else [ResultRow.name == where.name]
    sourced = [] if where.source is None else [ResultRow.source == where.source]
    named += [] if where.search is None else [_title_has(where.search)]
    # This spares Python most of the sets that lack the label.
    plain = (label for label in where.contains[:_SOUGHT_LABELS] if not _RESPELLED.fullmatch(label))
    texts = (encode(label).decode()[1:-1] for label in plain)
    named += [
        (position_in(ResultRow.fvs, text) > 0) | ResultRow.arcs.is_not(None) for text in texts
    ]
    # Adding 0 keeps the planner from probing the index for each tally.
    named += [] if where.tallies is None else [among(ResultRow.tally_id + 0, where.tallies)]
    return [*_shared(ResultRow, where), *sourced, *named, ResultRow.job_id.not_in(deleted)]


def tally_conditions(where: ResultFilter) -> Conditions:
    """All of the filter but the name and the search, which tallies do not record."""
    sourced = [] if where.source is None else [has_text(TallyRow.source, where.source)]
    listed = [] if where.tallies is None else [among(TallyRow.id, where.tallies)]
    return [*_shared(TallyRow, where), *sourced, *listed]


def name_conditions(where: ResultFilter) -> Conditions:
    return [] if where.name is None else [has_text(ResultRow.name, where.name)]


def tagged_jobs(tag: str) -> Select[int]:
    return select(JobTagRow.job_id).where(JobTagRow.tag == tag)


def yielding_to_source(column: Column, where: ResultFilter) -> Column:
    """The column, but `column + 0` under a filter by source.

    No index serves that expression, so the planner takes the index on the source, which is better.
    """
    return column if where.source is None else column + 0


def _shared(table: type[ResultRow] | type[TallyRow], where: ResultFilter) -> Conditions:
    job = yielding_to_source(table.job_id, where)
    conditions = [
        column == value
        for column, value in (
            (job, where.job),
            (table.chordal_bipartite, where.chordal_bipartite),
        )
        if value is not None
    ]
    for flag, is_wanted in (  # Each of these columns is null where it does not apply.
        (table.directed, where.directed),
        (table.arcs, where.arcs),
        (table.assumed, where.assumed),
        (ResultRow.warnings if table is ResultRow else TallyRow.warned, where.warned),
    ):
        if is_wanted is not None:
            conditions.append(flag.is_not(None) if is_wanted else flag.is_(None))
    if where.tag is not None:
        conditions.append(job.in_(tagged_jobs(where.tag)))
    if where.schedule is not None:
        runs = select(ScheduleRunRow.job_id).where(
            ScheduleRunRow.schedule_id == as_key(where.schedule)
        )
        is_current = current_sources(true()).where(
            ScheduleSourceRow.job_id == table.job_id,
            indexed_start(ScheduleSourceRow.source) == indexed_start(table.source),
            # With `==`, SQLite would lose the index, as in `has_text`.
            ScheduleSourceRow.source.between(table.source, table.source),
        )
        conditions += [
            job.in_(runs),
            is_current.correlate(table).limit(1).scalar_subquery().is_not(None),
        ]
    if where.source_ending is not None:
        conditions.append(_ends_with(table.source, where.source_ending))
    if where.status:
        conditions.append(table.status.in_(where.status))
    for size, least, most in (
        (table.vertices, where.min_vertices, where.max_vertices),
        (table.edges, where.min_edges, where.max_edges),
        (table.fvs_size, where.min_fvs_size, where.max_fvs_size),
    ):
        if least is not None:
            conditions.append(yielding_to_source(size, where) >= as_key(least))
        if most is not None:
            conditions.append(yielding_to_source(size, where) <= as_key(most))
    return conditions


def _ends_with(path: Column, ending: str) -> ColumnElement[bool]:
    """By whole names. LIKE would ignore case on SQLite."""
    tail = literal(f"/{ending}", AnyText)
    return or_(path == ending, func.substr(path, func.length(path) - func.length(tail) + 1) == tail)


def _title_has(text: str) -> ColumnElement[bool]:
    """Every title that a table shows is a part of this one, unless an ellipsis cuts it short."""
    name = func.coalesce(ResultRow.name, ResultRow.graph6, "")
    title = ResultRow.source.concat("[").concat(cast(ResultRow.index, Text)).concat("] ")
    pieces = (literal(piece.strip(), AnyText) for piece in text.split("…", _MOST_ELLIPSES))
    return and_(*(position_in(title.concat(name), piece) > 0 for piece in pieces))
