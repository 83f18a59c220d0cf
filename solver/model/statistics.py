"""Counts of results, whether they are stored or fresh."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from .result import STATUSES, Result, Status, answer_of, lost_its_directions

_CLASSES = {True: "chordal_bipartite", False: "not_chordal_bipartite", None: "unknown"}


class Kind(NamedTuple):
    """What statistics count a result by, apart from its sizes."""

    status: Status
    chordal_bipartite: bool | None
    directed: bool
    read_as_undirected: bool
    constrained: bool
    assumed: bool
    warned: bool
    arcs: bool


# Statistics have a count for each of these fields.
FLAGS = Kind._fields[2:]
# This is all that is counted of a result: its kind, its vertices and the size of its set.
Mark = tuple[Kind, int | None, int | None]


def kind_of(result: Result) -> Kind:
    warned = bool(result.warnings)
    return Kind(
        result.status,
        result.chordal_bipartite,
        result.directed,
        warned and lost_its_directions(result),
        result.constraints is not None,
        result.assumed,
        warned,
        result.arcs,
    )


def mark_of(result: Result) -> Mark:
    return kind_of(result), result.vertices, answer_of(result).size


def counted_statuses(constrained: bool) -> list[Status]:
    """Those that counts by status list. A released client refuses one that it does not know."""
    return [status for status in STATUSES if constrained or status != "infeasible"]


@dataclass(frozen=True, slots=True)
class SizeCount:
    vertices: int
    fvs_size: int
    count: int


@dataclass(frozen=True, slots=True)
class ArcSizeCount:
    vertices: int
    fas_size: int
    count: int


@dataclass(frozen=True, slots=True)
class Statistics:
    """Counts of results: by status, by class, and by the set's size for each number of vertices."""

    total: int
    by_status: dict[Status, int]
    by_class: dict[str, int]
    fvs_sizes: list[SizeCount]
    directed: int
    read_as_undirected: int  # These graphs are directed, or look so, but were not solved as such.
    constrained: int  # These have vertices or arcs that were to be kept or deleted.
    assumed: int
    warned: int  # These have a warning of any kind, so they include those that are assumed.
    arcs: int  # These were solved for a set of arcs.
    fas_sizes: list[ArcSizeCount]
    unstored: int = 0  # These were counted and not stored, by their job's option `store_where`.
    notice: str | None = None  # This says what the counts leave out.


def statistics_of(marks: Iterable[tuple[Mark, int]]) -> Statistics:
    """From the number of results with each mark. A mark may come more than once."""
    kinds: defaultdict[Kind, int] = defaultdict(int)
    sizes: defaultdict[tuple[bool, int, int], int] = defaultdict(int)
    for (kind, vertices, size), count in marks:
        kinds[kind] += count
        if vertices is not None and size is not None:
            sizes[kind.arcs, vertices, size] += count
    flags: dict[str, Any] = {
        name: sum(kinds[kind] for kind in kinds if getattr(kind, name)) for name in FLAGS
    }
    by_status = dict.fromkeys(counted_statuses(flags["constrained"] > 0), 0)
    by_class = dict.fromkeys(_CLASSES.values(), 0)
    for kind, count in kinds.items():
        by_status[kind.status] += count
        by_class[_CLASSES[kind.chordal_bipartite]] += count
    fvs_sizes = [SizeCount(*key[1:], sizes[key]) for key in sorted(sizes) if not key[0]]
    flags["fas_sizes"] = [ArcSizeCount(*key[1:], sizes[key]) for key in sorted(sizes) if key[0]]
    return Statistics(sum(kinds.values()), by_status, by_class, fvs_sizes, **flags)
