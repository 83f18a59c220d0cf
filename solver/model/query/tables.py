"""Tables over many results: by the values of some fields, or by the members of their sets."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

# These are a result's values in the fields that it is grouped by.
GroupKey = tuple[Any, ...]

_GROUP_COLUMNS = ("count", "least_fvs_size", "largest_fvs_size", "with_largest", "bounded")
_ARC_COLUMNS = ("least_fas_size", "largest_fas_size")  # These follow if there are arc sets.
# Vertex sets and arc sets each have their own largest size, which `keyed_size` takes from these.
SIZE_FIELDS = ("arcs", "fvs_size", "fas_size")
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
        return (*self.group_by, *(("fvs", "fas") if self.by_vertex else (*SIZE_FIELDS, "status")))

    @property
    def columns(self) -> tuple[str, ...]:
        return self.group_by + (_VERTEX_COLUMNS if self.by_vertex else _GROUP_COLUMNS)

    def table(self, counts: Mapping[tuple[Any, ...], int], limit: int | None = None) -> Table:
        """`counts` says how many results have each combination of values in `fields`."""
        if self.by_vertex:
            return Table(self.columns, _vertex_rows(counts)[:limit])
        has_arcs = any(values[len(self.group_by)] for values in counts)
        columns = self.columns + _ARC_COLUMNS * has_arcs
        return Table(columns, [row[: len(columns)] for row in _group_rows(counts)[:limit]])


def keyed_size(values: tuple[Any, ...]) -> tuple[GroupKey, int | None]:
    """From values that end with those of `SIZE_FIELDS`."""
    return values[:-2], values[-1] if values[-3] else values[-2]


def largest_sizes(sizes: Iterable[tuple[GroupKey, int | None]]) -> dict[GroupKey, int]:
    """The size of the largest set in each group that has a set."""
    largest: dict[GroupKey, int] = {}
    for key, size in sizes:
        if size is not None and size > largest.get(key, -1):
            largest[key] = size
    return largest


def _group_rows(counts: Mapping[tuple[Any, ...], int]) -> list[tuple[Any, ...]]:
    totals: Counter[GroupKey] = Counter()
    bounded: Counter[GroupKey] = Counter()
    sizes: defaultdict[GroupKey, dict[int, int]] = defaultdict(dict)
    for values, count in counts.items():
        key, size = keyed_size(values[:-1])
        totals[key[:-1]] += count
        bounded[key[:-1]] += count * (values[-1] == "bounded")
        if size is not None:
            sizes[key][size] = sizes[key].get(size, 0) + count
    rows = []
    for key in _in_order(totals):
        kinds = [sizes.get((*key, arcs), {}) for arcs in (False, True)]
        fvs, fas = ((min(each), max(each)) if each else (None, None) for each in kinds)
        with_largest = sum([each[max(each)] for each in kinds if each])
        rows.append((*key, totals[key], *fvs, with_largest, bounded[key], *fas))
    return rows


def _vertex_rows(counts: Mapping[tuple[Any, ...], int]) -> list[tuple[Any, ...]]:
    sets: Counter[GroupKey] = Counter()
    members: defaultdict[GroupKey, Counter[str]] = defaultdict(Counter)
    for values, count in counts.items():
        if (labels := values[-1] if values[-2] is None else values[-2]) is not None:
            sets[values[:-2]] += count
            of_group = members[values[:-2]]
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
