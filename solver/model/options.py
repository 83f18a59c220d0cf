"""How a graph is to be solved."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, TypedDict

from cyclecut.solver.limits import DEFAULT_MEMORY_LIMIT

from .analyses import ANALYSIS_NAMES
from .diagnostics import advice, shown
from .graph import Weight
from .parameters import InvalidOption, Parameter, size_in_words
from .query.expressions import parse_expression
from .result import INVARIANTS
from .weights import exact_decimal

GENERAL_TIME_LIMIT = 10.0
DEFAULT_MAX_SETS = 100
# These say how graphs are read as well, so `ReadOptions` has them too.
SHARED_OPTIONS = ("directed", "arcs")
DIRECTED_OPTION = Parameter(
    "flag", "Directed", "Keep the arcs' directions, and count only directed cycles."
)
ARCS_OPTION = Parameter(
    "flag",
    "Arc set",
    "Find a lightest set of arcs, and not of vertices. The graph is then directed.",
)


@dataclass(frozen=True, slots=True)
class Options:
    """Jobs and schedules store these as JSON, so a field keeps its name and its default."""

    time_limit: Annotated[
        float | None,
        Parameter(
            "seconds",
            "Time limit for each graph (s)",
            "Seconds for each graph. By default chordal bipartite graphs have no limit, "
            f"and others {GENERAL_TIME_LIMIT:g} s.",
        ),
    ] = None
    only_chordal_bipartite: Annotated[
        bool,
        Parameter(
            "flag",
            "Only chordal bipartite graphs",
            "Skip the graphs that are not chordal bipartite.",
        ),
    ] = False
    analyses: Annotated[
        tuple[str, ...],
        Parameter("choices", "Analyses", "Also compute this.", ANALYSIS_NAMES, singular="analysis"),
    ] = ()
    memory_limit: Annotated[
        int,
        Parameter(
            "size",
            "Memory limit for each graph",
            "The solver's memory for each graph, such as 500M or 4G; "
            f"by default {size_in_words(DEFAULT_MEMORY_LIMIT)}.",
        ),
    ] = DEFAULT_MEMORY_LIMIT
    # The solver goes by each graph's own `directed`. This says how the job's graphs were read.
    directed: Annotated[bool, DIRECTED_OPTION] = False
    keep: Annotated[
        tuple[str, ...],
        Parameter(
            "labels",
            "Keep",
            "This vertex, or this arc as 'TAIL->HEAD', may not be in the set.",
            file="keep_from",
        ),
    ] = ()
    delete: Annotated[
        tuple[str, ...],
        Parameter("labels", "Delete", "This vertex or arc must be in the set.", file="delete_from"),
    ] = ()
    max_sets: Annotated[
        int | None,
        Parameter(
            "id",
            "Most sets to list",
            f"The most minimum sets that the analysis 'sets' lists; by default {DEFAULT_MAX_SETS}.",
        ),
    ] = None
    invariants: Annotated[
        bool,
        Parameter("flag", "Invariants", f"Add to each result: {', '.join(INVARIANTS)}."),
    ] = False
    store_where: Annotated[
        str | None,
        Parameter(
            "expression",
            "Store only where",
            "Count every result, but store only those for which this holds, such as "
            "'fvs_size >= 5'. Invalid, failed and bounded results are always stored.",
        ),
    ] = None
    arcs: Annotated[bool, ARCS_OPTION] = False
    ignore_loops: Annotated[bool, Parameter("flag", "Ignore loops", "A loop is no cycle.")] = False
    choose_from: Annotated[
        tuple[str, ...],
        Parameter(
            "labels",
            "Choose from",
            "Only these vertices or arcs may be in the set.",
            file="choose_from",
        ),
    ] = ()
    vertex_weights: Annotated[
        tuple[tuple[str, str], ...],
        Parameter(
            "weights",
            "Vertex weights",
            "Weights for vertices, in place of any that the graphs have.",
            file="vertex_weights",
        ),
    ] = ()

    def __post_init__(self) -> None:
        if self.arcs:
            object.__setattr__(self, "directed", True)
            self._refuse_what_needs_vertices()
        for label, weight in self.vertex_weights:
            try:
                exact_decimal(weight)
            except ValueError as fault:
                message = f"the weight of vertex {shown(label)}, {shown(weight)}, {fault}"
                raise InvalidOption(message, "vertex_weights") from None
        if self.store_where is not None:
            tested = parse_expression(self.store_where, "store_where").fields
            if not set(tested).isdisjoint(INVARIANTS):  # Otherwise nothing would be stored.
                object.__setattr__(self, "invariants", True)
        if self.directed and self.only_chordal_bipartite:
            cause = "{arcs=true}" if self.arcs else "{directed=true}"
            both = advice(cause + " and {only_chordal_bipartite=true} exclude each other: ")
            reason = "only an undirected graph can be chordal bipartite"
            raise InvalidOption(both + reason, "only_chordal_bipartite")
        if self.time_limit is not None and not self.time_limit > 0:
            raise ValueError(f"the time limit must be above 0 seconds, not {self.time_limit}")
        if self.max_sets is not None and self.max_sets < 1:
            raise ValueError(advice("{max_sets=} must be at least 1, not ") + str(self.max_sets))
        refuse_both(self.keep, self.delete)
        for name in self.analyses:
            if name not in ANALYSIS_NAMES:
                known = ", ".join(ANALYSIS_NAMES)
                raise ValueError(f"unknown analysis {name!r}; choose from {known}")

    def _refuse_what_needs_vertices(self) -> None:
        if self.vertex_weights:
            both = advice("{arcs=true} and {vertex_weights=} exclude each other: ")
            raise InvalidOption(both + "an arc set goes by the arcs' weights", "vertex_weights")
        for name in self.analyses:
            if name != "explain" and name in ANALYSIS_NAMES:
                reason = advice("with {arcs=true}, the only analysis is 'explain', and not ")
                raise InvalidOption(reason + repr(name), "analyses")


def refuse_both(keep: Iterable[Hashable], delete: Iterable[Hashable]) -> None:
    deleted = set(delete)
    for label in keep:
        if label in deleted:
            raise InvalidOption(f"{label!r} cannot be both kept and deleted", "delete")


class KeywordOnlyOptions(TypedDict, total=False):
    """The same as keyword arguments, for type checkers, which cannot derive this from `Options`."""

    only_chordal_bipartite: bool
    analyses: Sequence[str]
    memory_limit: int | str | None
    directed: bool | None
    keep: Iterable[Hashable] | None
    delete: Iterable[Hashable] | None
    max_sets: int | None
    invariants: bool
    arcs: bool
    ignore_loops: bool
    choose_from: Iterable[Hashable] | None


class _PositionalOptions(TypedDict, total=False):
    time_limit: float | None


class OptionKeywords(_PositionalOptions, KeywordOnlyOptions): ...


class JobOptionKeywords(OptionKeywords, total=False):
    store_where: str | None
    vertex_weights: Mapping[Hashable, Weight] | None
