"""Tables over many results: by the values of some fields, or by the vertices of their sets."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

# These are a result's values in the fields that it is grouped by.
GroupKey = tuple[Any, ...]

_GROUP_COLUMNS = ("count", "least_fvs_size", "largest_fvs_size", "with_largest", "bounded")
_VERTEX_COLUMNS = ("vertex", "sets", "share")


class Table(NamedTuple):
    columns: tuple[str, ...]
    rows: list[tuple[Any, ...]]
    notice: str | None = None  # This says what the table lacks.

    def as_dicts(self) -> list[dict[str, Any]]:
        return [dict(zip(self.columns, row, strict=True)) for row in self.rows]


class Tabulation(NamedTuple):
    """Which table is wanted."""

    group_by: tuple[str, ...]
    by_vertex: bool = False

    @property
    def fields(self) -> tuple[str, ...]:
        return (*self.group_by, *(("fvs",) if self.by_vertex else ("fvs_size", "status")))

    @property
    def columns(self) -> tuple[str, ...]:
        return self.group_by + (_VERTEX_COLUMNS if self.by_vertex else _GROUP_COLUMNS)

    def table(self, counts: Mapping[tuple[Any, ...], int], limit: int | None = None) -> Table:
        """`counts` says how many results have each combination of values in `fields`."""
        return Table(
            self.columns, (_vertex_rows if self.by_vertex else _group_rows)(counts)[:limit]
        )


def largest_sizes(sizes: Iterable[tuple[GroupKey, int | None]]) -> dict[GroupKey, int]:
    """The size of the largest set in each group that has a set."""
    largest: dict[GroupKey, int] = {}
    for key, size in sizes:
        if size is not None and size > largest.get(key, -1):
            largest[key] = size
    return largest


def _group_rows(counts: Mapping[tuple[Any, ...], int]) -> list[tuple[Any, ...]]:
    totals: dict[GroupKey, tuple[int, Any, Any, int, int]] = {}
    for values, count in counts.items():
        key, size, status = values[:-2], values[-2], values[-1]
        total, least, largest, with_largest, bounded = totals.get(key, (0, None, None, 0, 0))
        if size is not None:
            if largest is None or size > largest:
                largest, with_largest = size, 0
            least = size if least is None or size < least else least
            with_largest += count * (size == largest)
        bounded += count * (status == "bounded")
        totals[key] = total + count, least, largest, with_largest, bounded
    return [key + totals[key] for key in _in_order(totals)]


def _vertex_rows(counts: Mapping[tuple[Any, ...], int]) -> list[tuple[Any, ...]]:
    sets: Counter[GroupKey] = Counter()
    members: defaultdict[GroupKey, Counter[str]] = defaultdict(Counter)
    for values, count in counts.items():
        if (labels := values[-1]) is not None:
            sets[values[:-1]] += count
            of_group = members[values[:-1]]
            for label in labels:
                of_group[label] += count
    return [
        (*key, label, count, count / sets[key])
        for key in _in_order(members)
        for label, count in sorted(members[key].items(), key=_most_frequent_first)
    ]


def _most_frequent_first(member: tuple[str, int]) -> tuple[int, int, str]:
    """Among equals, labels that are whole numbers are in their order, so that 2 is before 10."""
    label, count = member
    return -count, len(label) if label.isdecimal() else 1 << 62, label


def _in_order(keys: Iterable[GroupKey]) -> list[GroupKey]:
    """Nulls come last."""
    if not any(None in key for key in keys):
        return sorted(keys)
    return sorted(keys, key=lambda key: [(value is None, value) for value in key])
