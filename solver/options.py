"""How a graph is to be solved."""

from __future__ import annotations

from dataclasses import dataclass

from .limits import DEFAULT_MEMORY_LIMIT

GENERAL_TIME_LIMIT = 10.0
ANALYSIS_NAMES = ("edge-elimination", "simple-elimination", "separators", "embedding")


@dataclass(frozen=True, slots=True)
class Options:
    """With no `time_limit`, only graphs outside the class get one: `GENERAL_TIME_LIMIT`."""

    time_limit: float | None = None
    only_chordal_bipartite: bool = False
    analyses: tuple[str, ...] = ()
    memory_limit: int = DEFAULT_MEMORY_LIMIT

    def __post_init__(self) -> None:
        if self.time_limit is not None and not self.time_limit > 0:
            raise ValueError(f"the time limit must be above 0 seconds, not {self.time_limit}")
        for name in self.analyses:
            if name not in ANALYSIS_NAMES:
                known = ", ".join(ANALYSIS_NAMES)
                raise ValueError(f"unknown analysis {name!r}; choose from {known}")
