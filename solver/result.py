"""What became of one graph: the same in Python, the command and the API."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field, fields
from typing import Any, Literal, NamedTuple, get_args

from .graph import Weight

Status = Literal["optimal", "bounded", "skipped", "invalid", "failed"]
STATUSES: tuple[Status, ...] = get_args(Status)


@dataclass(frozen=True, slots=True, kw_only=True)
class Result:
    """What became of one graph. Fields that do not apply to its status are None."""

    source: str | None = None
    index: int = 0
    name: str | None = None
    vertices: int | None = None
    edges: int | None = None
    status: Status
    chordal_bipartite: bool | None = None
    fvs: list[Hashable] | None = None
    fvs_size: int | None = None
    fvs_weight: Weight | None = None
    lower_bound: Weight | None = None
    method: str | None = None
    warnings: list[str] = field(default_factory=list)
    error: str | None = None
    certificate: dict[str, Any] | None = field(default=None, repr=False)
    analyses: dict[str, Any] | None = field(default=None, repr=False)

    def to_dict(self) -> dict[str, Any]:
        """The fields by name, as `--json` prints them."""
        return {name: getattr(self, name) for name in _FIELD_NAMES}


_FIELD_NAMES = tuple(item.name for item in fields(Result))


@dataclass(frozen=True, slots=True)
class Recognition:
    """Whether a graph is in the class, and why. True in a condition exactly when it is."""

    chordal_bipartite: bool
    certificate: dict[str, Any]

    def __bool__(self) -> bool:
        return self.chordal_bipartite


class Cut(NamedTuple):
    """A kernel's set, in vertex numbers and whole weights. It is minimum if it meets its bound."""

    vertices: list[int]
    weight: int
    lower_bound: int
    method: str
