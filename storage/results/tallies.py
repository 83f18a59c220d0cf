"""Counts results by the values that statistics and filters read."""

from __future__ import annotations

import hashlib
from collections import Counter
from collections.abc import Sequence
from operator import attrgetter
from typing import Any, NamedTuple

from sqlalchemy import Connection, delete

from cyclecut.solver.json_codec import encode
from cyclecut.solver.model.result import INVARIANTS, STATUSES, Result, answer_of
from cyclecut.solver.model.statistics import FLAGS, Kind, kind_of
from cyclecut.storage.columns import escape_text
from cyclecut.storage.models import TallyRow

TALLIED_FIELDS = (
    "source",
    "vertices",
    "edges",
    "fvs_size",
    "fas_size",
    *INVARIANTS,
    *Kind._fields[:2],
)
JOB_COUNTS = (*STATUSES, "assumed", "warned", "unstored")  # A job's row has a column for each.
_COLUMNS = ("id", "job_id", "count", *TALLIED_FIELDS, *FLAGS, "irregular", "unstored")
_measures_of = attrgetter(*TALLIED_FIELDS[1:-2])


class _Values(NamedTuple):
    source: Any
    measures: tuple[Any, ...]  # These are the sizes and the invariants.
    kind: Kind
    irregular: bool
    unstored: bool


_ADD = f"""INSERT INTO tallies ({", ".join(_COLUMNS)}) {{}}
    ON CONFLICT (id) DO UPDATE SET count = tallies.count + excluded.count"""
_ADD_ROWS = _ADD.format(f"VALUES ({', '.join('?' * len(_COLUMNS))})")
# PostgreSQL gets an array for each column, which makes one statement of all the rows.
_ARRAYS = (f"%s::{TallyRow.__table__.c[name].type}[]" for name in _COLUMNS)
_ADD_ARRAYS = _ADD.format(f"SELECT * FROM unnest({', '.join(_ARRAYS)})")


class TallyChanges:
    """What one batch of results adds to the tallies of its job, and takes from them."""

    def __init__(self, job_id: int) -> None:
        self._job_id = job_id
        self._ids: dict[_Values, int] = {}
        self._values: dict[int, _Values] = {}
        self._changes: Counter[int] = Counter()

    def add(self, result: Result, count: int, is_stored: bool = True) -> int:
        """Count that many more results like this one. Returns the id of their tally."""
        values = _values_of(result, is_stored)
        if (tally := self._ids.get(values)) is None:
            digest = hashlib.blake2b(encode((self._job_id, *_stored(values))), digest_size=8)
            tally = self._ids[values] = int.from_bytes(digest.digest(), signed=True)
            self._values[tally] = values
        self._changes[tally] += count
        return tally

    def remove(self, result: Result, tally: int) -> None:
        """`tally` is the id in the result's row. An earlier release hashed other values for it."""
        self._values[tally] = _values_of(result, True)
        self._changes[tally] -= 1

    def of_job(self) -> Counter[str]:
        """The change in each of `JOB_COUNTS`."""
        changes: Counter[str] = Counter()
        for tally, change in self._changes.items():
            kind = self._values[tally].kind
            changes[kind.status] += change
            changes["assumed"] += change * kind.assumed
            changes["warned"] += change * kind.warned
            changes["unstored"] += change * self._values[tally].unstored
        return changes

    def write(self, connection: Connection) -> None:
        """Locks the tallies in the order of their ids, so that two writers cannot deadlock."""
        rows = sorted(
            (tally, self._job_id, change, *_stored(self._values[tally]))
            for tally, change in self._changes.items()
            if change
        )
        if not rows:
            return
        if connection.dialect.name == "sqlite":
            connection.exec_driver_sql(_ADD_ROWS, rows)
        else:
            connection.exec_driver_sql(_ADD_ARRAYS, tuple(map(_array, zip(*rows, strict=True))))
        if lowered := [tally for tally, change in self._changes.items() if change < 0]:
            connection.execute(
                delete(TallyRow).where(TallyRow.id.in_(lowered), TallyRow.count == 0)
            )


def _values_of(result: Result, is_stored: bool) -> _Values:
    _, size, weight = answer_of(result)
    is_regular = size is None or (result.certified and size == weight == result.lower_bound)
    return _Values(
        result.source, _measures_of(result), kind_of(result), not is_regular, not is_stored
    )


def _stored(values: _Values) -> tuple[Any, ...]:
    """For the columns from `TALLIED_FIELDS` on."""
    source, measures, (status, chordal_bipartite, *flags), *own_flags = values
    fields = escape_text(source), *measures, status, chordal_bipartite
    return *fields, *[flag or None for flag in (*flags, *own_flags)]


def _array(values: Sequence[Any]) -> str:
    """PostgreSQL's text for an array. The driver would make it of a list value by value."""
    if isinstance(values[0], str):
        quoted = (value.replace("\\", "\\\\").replace('"', '\\"') for value in values)
        return '{"' + '","'.join(quoted) + '"}'
    return "{" + encode(values)[1:-1].decode() + "}"
