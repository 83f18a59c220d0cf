"""Which results a query is about. The client imports this too, so it needs no SQL library."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, TypedDict

from cyclecut.solver.model.parameters import InvalidOption, Parameter
from cyclecut.solver.model.query.expressions import parse_expression
from cyclecut.solver.model.query.fields import GROUP_FIELDS, unknown
from cyclecut.solver.model.query.tables import GroupKey
from cyclecut.solver.model.result import STATUSES, Status


def _least(title: str, counted: str) -> Parameter:
    return Parameter("count", title, f"Only graphs with at least this many {counted}.")


def _most(title: str, counted: str) -> Parameter:
    return Parameter("count", title, f"Only graphs with at most this many {counted}.")


@dataclass(frozen=True, slots=True, kw_only=True)
class ResultFilter:
    """A result must meet every field that is set. `conditions` and `predicate` test them."""

    job: Annotated[int | None, Parameter("id", "Job", "Only this job's results.")] = None
    schedule: Annotated[
        int | None,
        Parameter(
            "id", "Schedule", "Only this schedule's current results: the newest for each file."
        ),
    ] = None
    tag: Annotated[
        str | None, Parameter("text", "Tag", "Only the results of jobs with this tag.")
    ] = None
    source: Annotated[
        str | None,
        Parameter("text", "Source", "Only the graphs of this file; its folders may be left out."),
    ] = None
    name: Annotated[
        str | None, Parameter("text", "Name", "Only graphs that have this name in their file.")
    ] = None
    search: Annotated[
        str | None,
        Parameter("text", "Search", "Only graphs with this text in their title: FILE[INDEX] NAME."),
    ] = None
    status: Annotated[
        tuple[Status, ...],
        Parameter("choices", "Status", "Only results with this status.", STATUSES),
    ] = ()
    chordal_bipartite: Annotated[
        bool | None,
        Parameter(
            "yes-or-no", "Chordal bipartite", "Only graphs that are, or are not, chordal bipartite."
        ),
    ] = None
    directed: Annotated[
        bool | None,
        Parameter(
            "yes-or-no", "Directed", "Only graphs that were, or were not, solved as directed."
        ),
    ] = None
    arcs: Annotated[
        bool | None,
        Parameter("yes-or-no", "Arc set", "Only graphs that were, or were not, solved for arcs."),
    ] = None
    assumed: Annotated[
        bool | None,
        Parameter("yes-or-no", "Assumed", "Only graphs whose reading was, or was not, assumed."),
    ] = None
    warned: Annotated[
        bool | None,
        Parameter("yes-or-no", "Warned", "Only results that have, or do not have, a warning."),
    ] = None
    min_vertices: Annotated[int | None, _least("Vertices", "vertices")] = None
    max_vertices: Annotated[int | None, _most("Vertices", "vertices")] = None
    min_edges: Annotated[int | None, _least("Edges", "edges")] = None
    max_edges: Annotated[int | None, _most("Edges", "edges")] = None
    min_fvs_size: Annotated[int | None, _least("FVS size", "vertices in the set")] = None
    max_fvs_size: Annotated[int | None, _most("FVS size", "vertices in the set")] = None
    where: Annotated[
        str | None,
        Parameter(
            "expression",
            "Where",
            "Only results for which this holds, such as 'fvs_size > ceil((vertices + 2) / 4)'.",
        ),
    ] = None
    contains: Annotated[
        tuple[str, ...],
        Parameter(
            "labels",
            "Set contains",
            "Only results whose set has this vertex, or this arc as 'TAIL->HEAD'.",
        ),
    ] = ()
    largest: Annotated[
        bool,
        Parameter(
            "flag", "Largest", "Only the graphs whose set is largest, of those that pass the rest."
        ),
    ] = False
    group_by: Annotated[
        tuple[str, ...],
        Parameter(
            "fields",
            "Group by",
            "Count, or take the largest, within each group of results that agree in these fields.",
            GROUP_FIELDS,
        ),
    ] = ()
    # `settled` moves `source` here if no file has just that path.
    source_ending: str | None = None
    # It also replaces `largest`: by a range of sizes, or by the size for each `keyed_size`.
    largest_sizes: Mapping[GroupKey, int] | None = None
    # `narrowed` lists the only tallies whose members can match.
    tallies: Sequence[int] | None = None

    def __post_init__(self) -> None:
        if self.where is not None:
            parse_expression(self.where)
        for name in self.group_by:
            if name not in GROUP_FIELDS:
                raise InvalidOption(unknown("field to group by", name, GROUP_FIELDS), "group_by")


class FilterKeywords(TypedDict, total=False):
    """The same as keyword arguments, for type checkers, which cannot derive this from the above."""

    job: int | None
    schedule: int | None
    tag: str | None
    source: str | None
    name: str | None
    search: str | None
    status: Status | Sequence[Status]
    chordal_bipartite: bool | None
    directed: bool | None
    arcs: bool | None
    assumed: bool | None
    warned: bool | None
    min_vertices: int | None
    max_vertices: int | None
    min_edges: int | None
    max_edges: int | None
    min_fvs_size: int | None
    max_fvs_size: int | None
    where: str | None
    contains: str | int | Iterable[Hashable]
    largest: bool
    group_by: str | Sequence[str]
