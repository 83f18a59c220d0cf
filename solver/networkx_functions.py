"""Recognition and solving as functions of a NetworkX graph."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from . import certificate
from .chordal.recognition import Recogniser
from .limits import Limits
from .networkx_graphs import from_networkx
from .options import Options
from .result import Recognition, Result
from .solving import Solver

if TYPE_CHECKING:
    import networkx as nx


def is_chordal_bipartite(G: nx.Graph[Any]) -> bool:
    """Whether G is bipartite and each of its cycles of length 6 or more has a chord.

    Takes O(n + m log² n) time at worst.

    >>> import networkx as nx
    >>> is_chordal_bipartite(nx.cycle_graph(4)), is_chordal_bipartite(nx.cycle_graph(6))
    (True, False)
    """
    graph = from_networkx(G)
    return Recogniser().recognise(graph.vertices, graph.ends, Limits())


def recognize(G: nx.Graph[Any]) -> Recognition:
    """`is_chordal_bipartite` with a certificate: a Γ-free order, or a cycle that rules one out.

    >>> import networkx as nx
    >>> answer = recognize(nx.cycle_graph(6))
    >>> answer.chordal_bipartite, answer.certificate["kind"], len(answer.certificate["cycle"])
    (False, 'induced-cycle', 6)
    """
    graph = from_networkx(G)
    recogniser = Recogniser()
    in_class = recogniser.recognise(graph.vertices, graph.ends, Limits())
    if in_class:
        packed = certificate.pack_order(certificate.ORDER, recogniser.rows(), recogniser.columns())
    else:
        packed = certificate.pack_cycle(recogniser.cycle())
    return Recognition(in_class, certificate.unpack(packed, graph))


def minimum_fvs(
    G: nx.Graph[Any], weight: str | None = None, time_limit: float | None = None
) -> Result:
    """A lightest set of nodes whose removal leaves a forest, with its certificate.

    `weight` names a node attribute. A chordal bipartite graph takes polynomial time and by default
    has no time limit; any other has 10 seconds. Past the limit the status is `bounded`.

    >>> import networkx as nx
    >>> result = minimum_fvs(nx.complete_bipartite_graph(3, 5))
    >>> result.status, result.fvs_size
    ('optimal', 2)
    """
    result = Solver(Options(time_limit)).certify(from_networkx(G, weight))
    if weight is not None and result.certificate is not None:
        result.certificate["weight"] = weight
    return result
