"""Hands a graph and a result to the checker."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import fields
from typing import TYPE_CHECKING, Any

from .checker import Verification, check
from .graph import Graph
from .networkx_graphs import check_arguments
from .result import Recognition, Result

if TYPE_CHECKING:
    import networkx as nx

Claimed = Result | Recognition | Mapping[str, Any]


def verify(G: nx.Graph[Any], result: Claimed, weight: str | None = None) -> Verification:
    """Check a result against its graph, with code that the solver does not share.

    Parameters
    ----------
    G : networkx.Graph
        The graph that was solved.
    result : Result, Recognition or mapping
        It must have its certificate. A mapping is a result as JSON has it.
    weight : str, optional
        The node attribute that holds the weights. By default it is the one that the certificate
        names, if it names one.

    Returns
    -------
    Verification
        It says what was proved, or why the result is refused. A wrong result raises nothing.

    Raises
    ------
    TypeError
        If an argument is not of the type above.

    Examples
    --------
    >>> import cyclecut
    >>> import networkx as nx
    >>> G = nx.ladder_graph(5)
    >>> result = cyclecut.minimum_fvs(G)
    >>> print(cyclecut.verify(G, result))
    proved class, feasibility, minimality
    >>> cyclecut.verify(G, result.to_dict() | {"fvs": []}).ok
    False
    """
    check_arguments(G, weight)
    record = _as_mapping(result)
    certificate = record.get("certificate")
    if weight is None and isinstance(certificate, Mapping) and "weight" in certificate:
        weight = str(certificate["weight"])
    number = {label: vertex for vertex, label in enumerate(G)}
    weights = None if weight is None else [data.get(weight, 1) for _, data in G.nodes(data=True)]
    return check(list(G), ((number[u], number[v]) for u, v in G.edges()), weights, record)


def verify_graph(graph: Graph, result: Claimed) -> Verification:
    """The same for a graph from a file, whose own weights always count."""
    labels = range(graph.vertices) if graph.labels is None else graph.labels
    edges = zip(graph.ends[::2], graph.ends[1::2], strict=True)
    return check(labels, edges, graph.weights, _as_mapping(result))


def _as_mapping(result: Claimed) -> Mapping[str, Any]:
    if isinstance(result, Result | Recognition):
        return {field.name: getattr(result, field.name) for field in fields(result)}
    if not isinstance(result, Mapping):
        raise TypeError(f"expected a result or its JSON object, not {type(result).__name__}")
    return result
