"""Many results held as columns, so that bulk work needs no object for each graph."""

from __future__ import annotations

from array import array
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import compress, starmap
from operator import attrgetter, itemgetter
from typing import Any

from cyclecut.solver.json_codec import decode

from .result import RESULT_FIELDS, Draft, Result, frozen

# A column has a value for each result. Most are never read, so one may be a picklable function
# that makes it.
Column = Sequence[Any] | Callable[[], Sequence[Any]]
# A column of these fields holds JSON text, or None, which is how they are stored and written.
JSON_FIELDS = ("fvs", "certificate")
_FIELD_NAMES = frozenset(RESULT_FIELDS)
_field_values = attrgetter(*RESULT_FIELDS)


@dataclass(slots=True)
class Batch:
    """Results in order. Those of one group agree in every field but the ones that have a column.

    A census has few groups, so whatever is counted, filtered or formatted is worked out once for
    each group. Besides fields of `Result`, `columns` may hold what belongs with a result:
    its ``record``, its packed certificate as ``packed``, its ``fingerprint``, or its stored ``id``.
    """

    groups: list[Result]
    group_of: Sequence[int]
    counts: Sequence[int]  # This has the number of results in each group, which may be 0.
    columns: dict[str, Column]

    @classmethod
    def of(cls, results: list[Result], **columns: Column) -> Batch:
        """Each result is a group of its own."""
        return cls(results, range(len(results)), [1] * len(results), columns)

    def __len__(self) -> int:
        return len(self.group_of)

    @property
    def varying_fields(self) -> list[str]:
        return [name for name in self.columns if name in _FIELD_NAMES]

    def column(self, name: str) -> Sequence[Any]:
        values = self.columns[name] = _values(self.columns[name])
        return values

    def spread(self, by_group: Sequence[Any]) -> Sequence[Any]:
        """From a value for each group to one for each result."""
        return _picked(by_group, self.group_of)

    def results(self) -> list[Result]:
        if not (varying := self.varying_fields):
            return list(self.spread(self.groups))
        drafts = list(starmap(Draft, self.spread(list(map(_field_values, self.groups)))))
        for name in varying:
            is_json = name in JSON_FIELDS
            for draft, value in zip(drafts, self.column(name), strict=True):
                setattr(draft, name, decode(value) if is_json and value else value)
        for draft in drafts:  # No two results share a list.
            draft.warnings, draft.diagnostics = [*draft.warnings], [*draft.diagnostics]
        return list(map(frozen, drafts))

    def split_by(self, names: Iterable[str]) -> Batch:
        """The same results, in groups that agree in these fields too, and have their values."""
        if not (split := [name for name in names if name in self.columns]):
            return self
        keys = list(zip(self.group_of, *map(self.column, split), strict=True))
        counts = Counter(keys)
        numbers = {key: number for number, key in enumerate(counts)}
        old_groups, *values = zip(*counts, strict=True)
        firsts = Batch(self.groups, old_groups, (), dict(zip(split, values, strict=True)))
        group_of = array("i", map(numbers.__getitem__, keys))
        return Batch(firsts.results(), group_of, [*counts.values()], self.columns)

    def places_of(self, is_chosen: Sequence[bool]) -> Sequence[int]:
        """Where the results of some groups are. `is_chosen` has a flag for each group."""
        if all(is_chosen) or not any(is_chosen):
            return range(len(self) * any(is_chosen))
        return array("i", compress(range(len(self)), self.spread(is_chosen)))

    def at(self, places: Sequence[int]) -> Batch:
        """The results in these places, with only the groups that they need."""
        if places == range(len(self)):
            return self
        old_groups = _picked(self.group_of, places)
        counts = Counter(old_groups)
        renumbered = {old: new for new, old in enumerate(counts)}
        columns: dict[str, Column] = {
            name: partial(_picked, column, places) if callable(column) else _picked(column, places)
            for name, column in self.columns.items()
        }
        group_of = array("i", map(renumbered.__getitem__, old_groups))
        return Batch([self.groups[old] for old in counts], group_of, [*counts.values()], columns)


def _values(column: Column) -> Sequence[Any]:
    return column() if callable(column) else column


def _picked(column: Column, places: Sequence[int]) -> Sequence[Any]:
    if len(places) < 2:  # With one place, `itemgetter` would return no tuple.
        return [_values(column)[place] for place in places]
    picked: Sequence[Any] = itemgetter(*places)(_values(column))
    return picked
