"""Hands a graph and a result to the checker."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import fields, replace
from itertools import chain
from numbers import Number
from typing import TYPE_CHECKING, Any

from cyclecut.solver.checker import Verification, check
from cyclecut.solver.checker.verdict import UNIT_WEIGHTS
from cyclecut.solver.constraints import UNCONSTRAINED, by_text
from cyclecut.solver.graph import DIRECTED, Graph, lost_directions
from cyclecut.solver.networkx_graphs import check_arguments, constraints_of
from cyclecut.solver.result import Recognition, Result

if TYPE_CHECKING:
    import networkx as nx

Claimed = Result | Recognition | Mapping[str, Any]


def verify(
    G: nx.Graph[Any],
    result: Claimed,
    weight: str | None = None,
    *,
    directed: bool | None = None,
    keep: Iterable[Hashable] | None = None,
    delete: Iterable[Hashable] | None = None,
) -> Verification:
    """Check a result against its graph, with code that the solver does not share.

    Parameters
    ----------
    G : networkx.Graph
        The graph that was solved.
    result : Result, Recognition or mapping
        It must have its certificate. A mapping is a result as JSON has it.
    weight : str, optional
        The node attribute that holds the weights. By default it is the one that the certificate
        names, if it names one. The verdict says which was used. An attribute that no node has is
        refused, unless the result was solved with that name.
    directed : bool, optional
        Whether only directed cycles count. A result for the other question is refused. By default
        the result's own `directed` decides, and the verdict warns if that ignores G's directions.
    keep, delete : iterable of nodes, optional
        If either is given, a result for any other constraints than these is refused. By default the
        result's own `constraints` are checked, and the verdict names them.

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
    named = certificate.get("weight") if isinstance(certificate, Mapping) else None
    used = weight if weight is not None or named is None else str(named)
    attributes = [data for _, data in G.nodes(data=True)]
    weights, name = None, UNIT_WEIGHTS
    if used is None:
        numeric = {key for data in attributes for key in data if isinstance(data[key], Number)}
        if unused := numeric - {"bipartite"}:  # NetworkX marks the two sides with that one.
            name += f", and not the node attribute {' or '.join(sorted(map(repr, unused)))}"
    elif not attributes or any(used in data for data in attributes):
        weights = [data.get(used, 1) for data in attributes]
        name = f"the weights in the node attribute {used!r}"
        name += ", which the result names" if weight is None else ""
    elif weight is None or weight == named:
        name += f", as no node has the attribute {used!r}"
    else:
        return Verification(reason=f"no node has the attribute {used!r}")
    number = {label: vertex for vertex, label in enumerate(G)}
    is_directed = record.get("directed") is True if directed is None else bool(directed)
    # An undirected graph's adjacency has each edge both ways.
    pairs = ((u, v) for u, near in G.adjacency() for v in near) if is_directed else G.edges()
    ends = array("i", map(number.__getitem__, chain.from_iterable(pairs)))
    labels, demand = list(G), None
    if keep is not None or delete is not None:
        demand = constraints_of(G, Graph(len(labels), ends, labels), keep, delete)[:2]
    found = check(labels, ends, weights, record, name, _no_progress, is_directed, demand)
    # The class is a property of the undirected graph, so a recognition loses nothing.
    is_lost = G.is_directed() and directed is None and not is_directed and "status" in record
    return replace(found, directed=is_directed, warnings=(DIRECTED,) if is_lost else ())


def _no_progress(share: float) -> None:
    """Calling Python code now and then is what lets Ctrl-C and other threads in."""


def verify_graph(
    graph: Graph,
    result: Claimed,
    progress: Callable[[float], object] = _no_progress,
    keep: Iterable[str] | None = None,
    delete: Iterable[str] | None = None,
) -> Verification:
    """The same for a graph from a file, whose own weights always count."""
    name = UNIT_WEIGHTS if graph.weights is None else "the weights in the file"
    record = _as_mapping(result)
    wanted = by_text(graph, keep or (), delete or ()) if keep or delete else UNCONSTRAINED
    demand = None if keep is None and delete is None else wanted[:2]
    found = check(
        graph.all_labels, graph.ends, graph.weights, record, name, progress, graph.directed, demand
    )
    if wanted.notes:
        found = replace(found, notes=found.notes + wanted.notes)
    if graph.directed or graph.warnings:
        warnings = tuple(lost_directions(graph.warnings))
        return replace(found, directed=graph.directed, warnings=warnings)
    return found


def _as_mapping(result: Claimed) -> Mapping[str, Any]:
    if isinstance(result, Result | Recognition):
        return {field.name: getattr(result, field.name) for field in fields(result)}
    if not isinstance(result, Mapping):
        raise TypeError(f"expected a result or its JSON object, not {type(result).__name__}")
    return result
