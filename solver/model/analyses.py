"""The answers of the analyses, as a result holds them. docs/analyses.md explains each."""

from collections.abc import Hashable
from typing import Any, Literal, TypedDict, get_args

Role = Literal["always", "sometimes", "never", "undecided"]
ROLES: tuple[Role, ...] = get_args(Role)


class OptimaAnswer(TypedDict):
    """How many minimum sets there are, and which vertices have each role in them."""

    count: str | None  # It is in decimal digits, since it can have millions of them.
    always: list[Hashable]
    sometimes: list[Hashable]
    never: list[Hashable]
    undecided: list[Hashable]
    shares: list[tuple[Hashable, float]] | None  # Each vertex is in this fraction of the sets.


class SetsAnswer(TypedDict):
    sets: list[list[Hashable]]
    complete: bool


class ExplainAnswer(TypedDict):
    """What remains without the set, and why the set has each member."""

    order: list[Hashable]
    layers: list[list[Hashable]]
    components: list[list[Hashable]]
    # A member is a vertex, or an arc as a pair. Its cycle has no other member.
    cycles: list[tuple[Hashable, list[Hashable] | None]]
    forced: list[Hashable]
    sources: list[Hashable]


# A result has a key for each analysis that was asked for, with None if there is no answer.
Analyses = TypedDict(
    "Analyses",
    {
        "optima": OptimaAnswer | None,
        "sets": SetsAnswer | None,
        "edge-elimination": list[list[Any]] | None,
        "simple-elimination": list[Any] | None,
        "separators": list[list[Any]] | None,
        "embedding": dict[str, list[Any]] | None,
        "explain": ExplainAnswer | None,
    },
    total=False,
)
ANALYSIS_NAMES = tuple(Analyses.__annotations__)
ANALYSIS_MEANINGS = {
    "optima": "How many minimum sets there are, and which vertices are in all, some or none.",
    "sets": "A list of the minimum sets themselves.",
    "edge-elimination": "For a chordal bipartite graph: an order in which to remove its edges, "
    "so that the neighbours of each edge's ends then form a complete bipartite graph.",
    "simple-elimination": "For a chordal bipartite graph, with one side made a clique: an order in "
    "which to remove its vertices, so that each one's neighbours then have nested neighbourhoods.",
    "separators": "For a chordal bipartite graph: all its minimal separators, the vertex sets "
    "that keep some two vertices apart, and have no vertex to spare for that.",
    "embedding": "For a chordal bipartite graph: its completion to a maximal one, "
    "as a hypergraph on its smaller side.",
    "explain": "An order and the layers of what remains, the cyclic components, "
    "and for each member of the set a cycle that it alone breaks.",
}
ANALYSES_OF_ANY_GRAPH = ("optima", "sets", "explain")  # The others need a chordal bipartite one.
