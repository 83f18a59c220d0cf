"""The values of fields, as tallies and rows have them, for Python to test and to count."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from sqlalchemy import (
    ColumnElement,
    Connection,
    Select,
    Text,
    and_,
    case,
    cast,
    false,
    func,
    literal_column,
    select,
    true,
)

from cyclecut.solver import allowance
from cyclecut.solver.json_codec import decode
from cyclecut.solver.model.query.fields import BOOLEAN_FIELDS, MEMBER_TEXTS, WEIGHT_FIELDS, Columns
from cyclecut.solver.model.statistics import FLAGS
from cyclecut.storage.columns import Column, unescape_text
from cyclecut.storage.models import ResultRow, TallyRow

_ROWS_AT_ONCE = 50_000
_LIGHT_ROWS = 100_000  # Reading and testing these takes about a tenth of a second.
_ROWS_PER_TALLY = 5  # A tally takes as long as this many rows.

# A tally gives these for its members, unless it is irregular.
_set_size = func.coalesce(TallyRow.fvs_size, TallyRow.fas_size)
_IMPLIED: dict[str, Column] = {
    "fvs_weight": TallyRow.fvs_size,
    "fas_weight": TallyRow.fas_size,
    "lower_bound": _set_size,
    "certified": _set_size >= literal_column("0"),
}
# These rows' columns are null where the value is the usual one, as `codec.read_result` says.
_was_certified = and_(ResultRow.status == "optimal", ResultRow.chordal_bipartite.is_(True))
_COMPLETED: dict[str, Column] = {
    **{
        name: func.coalesce(getattr(ResultRow, name), cast(ResultRow.fvs_size, Text))
        for name in ("fvs_weight", "lower_bound")
    },
    "certified": case(
        (ResultRow.fvs_size.is_not(None), func.coalesce(ResultRow.certified, _was_certified)),
        else_=ResultRow.certified,
    ),
}
# These turn what the driver gives into the field's value.
_READERS: dict[str, Callable[[Any], Any]] = {
    **dict.fromkeys(BOOLEAN_FIELDS, lambda flag: None if flag is None else bool(flag)),
    **dict.fromkeys((*FLAGS, "unstored"), bool),
    **dict.fromkeys(WEIGHT_FIELDS, lambda it: decode(it) if isinstance(it, str) else it),
    **dict.fromkeys(("source", "name"), lambda text: text and unescape_text(text)),
    "fvs": lambda text: text and MEMBER_TEXTS["fvs"](decode(text)),
    "fas": lambda text: text and MEMBER_TEXTS["fas"](decode(text)),
}


def is_tallied(name: str) -> bool:
    """Whether all the members of any tally have one value in this field."""
    return name == "job" or hasattr(TallyRow, name)


def needs_rows(names: Sequence[str]) -> ColumnElement[bool]:
    """For which tallies only the rows of their members have all these fields."""
    if all(map(is_tallied, names)):
        return false()
    is_implied = all(is_tallied(name) or name in _IMPLIED for name in names)
    return TallyRow.irregular.is_not(None) if is_implied else true()


def in_tally(name: str) -> Column:
    return _IMPLIED[name] if name in _IMPLIED else getattr(TallyRow, _column_name(name))


def in_row(name: str) -> Column:
    return _COMPLETED[name] if name in _COMPLETED else getattr(ResultRow, _column_name(name))


def leave_if_heavy(
    connection: Connection, tallies: Select[Any], by_rows: ColumnElement[bool]
) -> None:
    """Gives up an allowance at once if there are many of these tallies, or many rows to read.

    Otherwise the database would do its part twice.
    """
    if allowance.applies():
        cost = case((by_rows, TallyRow.count), else_=0) + _ROWS_PER_TALLY
        costs = tallies.with_only_columns(cost.label("cost")).limit(_LIGHT_ROWS // _ROWS_PER_TALLY)
        if (connection.scalar(select(func.sum(costs.subquery().c.cost))) or 0) >= _LIGHT_ROWS:
            allowance.exceed()


def fetch_columns(
    connection: Connection, query: Select[Any], columns: Mapping[str, Column]
) -> Iterator[tuple[Sequence[Any], Columns]]:
    """Some rows at a time: their values in the query's own column, and in these further ones."""
    labelled = (column.label(f"field_{name}") for name, column in columns.items())
    with connection.execute(query.add_columns(*labelled)) as found:
        while rows := found.cursor.fetchmany(_ROWS_AT_ONCE):
            allowance.spend()
            own, *others = zip(*rows, strict=True)
            yield own, dict(zip(columns, map(_read, columns, others), strict=True))


def _read(name: str, values: Sequence[Any]) -> Sequence[Any]:
    if name not in _READERS:
        return values
    read = {value: _READERS[name](value) for value in set(values)}
    return list(map(read.__getitem__, values))


def _column_name(field: str) -> str:
    return "job_id" if field == "job" else field
