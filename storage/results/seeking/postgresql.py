"""The statements of the strategies, as PostgreSQL's planner needs them.

The planner goes by statistics, and those know nothing of a job that has just been stored. So each
statement is written to leave it only the one good plan.
"""

from dataclasses import replace
from typing import Any

from sqlalchemy import Connection, Select, Subquery, func, literal, select, true

from cyclecut.storage.columns import Column, Key, KeyArray, among
from cyclecut.storage.models import ResultRow, TallyRow

from .scope import Scope, nulls_last


def prepare(connection: Connection) -> None:
    """Turn off three kinds of plan, for this transaction only.

    A bitmap scan looks cheap for a job that is not in the statistics, but reads and sorts all of
    its rows. A scan of all tallies looks cheaper than a few hundred index probes, because those
    are priced as disk seeks. Parallel workers take longer to start than these queries take.
    """
    connection.exec_driver_sql(
        "SELECT set_config('enable_bitmapscan', 'off', true),"
        " set_config('enable_seqscan', 'off', true),"
        " set_config('max_parallel_workers_per_gather', '0', true)"
    )


def tallies_to_merge(scope: Scope) -> tuple[Select[Any], Column]:
    if scope.listed is None:
        return scope.tallies(), TallyRow.id
    # The list serves as the table. Asked to look these up, the planner might scan all tallies.
    tally = func.unnest(literal(scope.listed, KeyArray()), type_=Key).column_valued()
    return select(tally.label("id")), tally


def members(scope: Scope, tally: Column) -> Select[Any]:
    # With `tally_id = tally`, the planner may walk the table by key and hope to meet the tally
    # soon. Written as a range and sorted by it, only the index on (tally, key) has the right order.
    key = ResultRow.id
    ahead = key <= scope.last_key if scope.backwards else key >= scope.first_key
    query = scope.named().where(ResultRow.tally_id.between(tally, tally), ahead)
    return query.order_by(scope.in_turn(ResultRow.tally_id), scope.in_turn(key))


def merged_members(scope: Scope, tallies: Subquery, count: int) -> Select[Any]:
    each = members(scope, tallies.c.id).limit(count).lateral()
    query = select(each.c.id).select_from(tallies.join(each, true()))
    return query.order_by(scope.in_turn(each.c.id))


def sorted_members(
    scope: Scope, tallies: list[int], field: str, descending: bool, most_of_each: int
) -> Select[Any]:
    # Without the limit, the planner expects tallies of average size and scans the whole table.
    # The cursor is applied outside the subquery. Inside it, a cursor near the end of the table
    # would make the planner scan that end once for each tally.
    limited = members(replace(scope, first_key=0), TallyRow.id).limit(most_of_each)
    each = limited.correlate(TallyRow).lateral()
    query = select(each.c.id).join_from(TallyRow, each, true())
    query = query.where(each.c.id >= scope.first_key, among(TallyRow.id, tallies))
    # Adding 0 keeps the planner from walking all tallies in the order of an index on the field.
    return query.order_by(nulls_last(getattr(TallyRow, field) + 0, descending), each.c.id)
