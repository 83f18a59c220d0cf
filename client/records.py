"""What the service answers. Fields that a later release adds are ignored.

Pickled answers name this module, so it must not move.
"""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, fields
from datetime import datetime
from decimal import Decimal
from typing import Any, Literal

from cyclecut.solver.result import Result, Status

JobState = Literal["queued", "running", "done", "cancelled", "failed"]


@dataclass(frozen=True, slots=True, kw_only=True)
class JobOptions:
    time_limit: float | None
    only_chordal_bipartite: bool
    analyses: list[str]


@dataclass(frozen=True, slots=True, kw_only=True)
class Job:
    """A job as it stood when it was fetched. `notice` says why it is not moving, if it is not."""

    id: int
    state: JobState
    name: str | None
    tags: list[str]
    priority: int
    options: JobOptions
    total: int
    completed: int
    counts: dict[Status, int]
    created_at: datetime
    finished_at: datetime | None
    notice: str | None

    @property
    def finished(self) -> bool:
        return self.state not in ("queued", "running")


@dataclass(frozen=True, slots=True, kw_only=True)
class StoredResult(Result):
    """A result, with its own id and its job's."""

    id: int
    job: int


@dataclass(frozen=True, slots=True, kw_only=True)
class SizeCount:
    vertices: int
    fvs_size: int
    count: int


@dataclass(frozen=True, slots=True, kw_only=True)
class Statistics:
    """Counts of results: by status, by class, and by FVS size for each number of vertices."""

    total: int
    by_status: dict[Status, int]
    by_class: dict[str, int]
    fvs_sizes: list[SizeCount]


_RESULT_FIELDS = tuple(field.name for field in fields(StoredResult))


def stored_result(item: Mapping[str, Any]) -> StoredResult:
    values = {name: item[name] for name in _RESULT_FIELDS}
    if values["fvs"]:
        values["fvs"] = [_label(label) for label in values["fvs"]]
    return StoredResult(**values)


def _label(decoded: Any) -> Hashable:
    """Undoes what JSON did to a NetworkX label, so that the set can be used on its graph."""
    if isinstance(decoded, list):
        return tuple(map(_label, decoded))
    return float(decoded) if isinstance(decoded, Decimal) else decoded
