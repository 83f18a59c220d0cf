"""Which results a query is about. The client imports this too, so it needs no SQL library."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, TypedDict

from cyclecut.solver.parameters import Parameter
from cyclecut.solver.result import STATUSES, Status


def _least(title: str, counted: str) -> Parameter:
    return Parameter("count", title, f"At least this many {counted}.")


def _most(title: str, counted: str) -> Parameter:
    return Parameter("count", title, f"At most this many {counted}.")


@dataclass(frozen=True, slots=True, kw_only=True)
class ResultFilter:
    """A result must meet every field that is set. `conditions` turns each into SQL."""

    job: Annotated[int | None, Parameter("id", "Job", "Only this job's results.")] = None
    schedule: Annotated[
        int | None,
        Parameter(
            "id", "Schedule", "Its current view: the newest version of each file still there."
        ),
    ] = None
    tag: Annotated[str | None, Parameter("text", "Tag", "A tag of the result's job.")] = None
    source: Annotated[str | None, Parameter("text", "Source", "The file's exact name.")] = None
    name: Annotated[str | None, Parameter("text", "Name", "The graph's exact name.")] = None
    status: Annotated[
        tuple[Status, ...], Parameter("choices", "Status", "Allow this status.", STATUSES)
    ] = ()
    chordal_bipartite: Annotated[
        bool | None, Parameter("yes-or-no", "Chordal bipartite", "In the class or not.")
    ] = None
    directed: Annotated[
        bool | None, Parameter("yes-or-no", "Directed", "Solved for directed cycles or not.")
    ] = None
    min_vertices: Annotated[int | None, _least("Vertices", "vertices")] = None
    max_vertices: Annotated[int | None, _most("Vertices", "vertices")] = None
    min_edges: Annotated[int | None, _least("Edges", "edges")] = None
    max_edges: Annotated[int | None, _most("Edges", "edges")] = None
    min_fvs_size: Annotated[int | None, _least("FVS size", "vertices in the set")] = None
    max_fvs_size: Annotated[int | None, _most("FVS size", "vertices in the set")] = None


class FilterKeywords(TypedDict, total=False):
    """The same as keyword arguments, for type checkers, which cannot derive this from the above."""

    job: int | None
    schedule: int | None
    tag: str | None
    source: str | None
    name: str | None
    status: Status | Sequence[Status]
    chordal_bipartite: bool | None
    directed: bool | None
    min_vertices: int | None
    max_vertices: int | None
    min_edges: int | None
    max_edges: int | None
    min_fvs_size: int | None
    max_fvs_size: int | None
