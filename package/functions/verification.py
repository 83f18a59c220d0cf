"""Hands a graph and a result to the checker."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import fields, replace
from numbers import Number
from typing import Any

from cyclecut.arguments.graphs import GraphLike, given_graph, given_with_arcs, warn_of_assumptions
from cyclecut.arguments.objects.given import GivenGraph, type_name
from cyclecut.arguments.vertices import constraints_of
from cyclecut.arguments.weights import Weights, attribute_values, mapped_values, plain_weights
from cyclecut.solver.checker import Verification, check
from cyclecut.solver.checker.verdict import UNIT_WEIGHTS
from cyclecut.solver.model.constraints import by_text, changed
from cyclecut.solver.model.diagnostics import assumptions_in
from cyclecut.solver.model.directions import DIRECTED, lost_directions
from cyclecut.solver.model.graph import Graph
from cyclecut.solver.model.members import weights_of
from cyclecut.solver.model.options import Options
from cyclecut.solver.model.result import Recognition, Result

Claimed = Result | Recognition | Mapping[str, Any]
# NetworkX marks the two sides with the first, and igraph keeps NetworkX's labels in the second.
_NOT_WEIGHTS = {"bipartite", "_nx_name"}
_NO_DEMANDS = Options()


def verify(
    G: GraphLike,
    result: Claimed,
    weight: Weights | None = None,
    *,
    directed: bool | None = None,
    keep: Iterable[Hashable] | None = None,
    delete: Iterable[Hashable] | None = None,
    choose_from: Iterable[Hashable] | None = None,
    arcs: bool | None = None,
    ignore_loops: bool = False,
) -> Verification:
    """Check a result against its graph, with code that the solver does not share.

    Parameters
    ----------
    G : graph
        The graph that was solved.
    result : Result, Recognition or mapping
        It must have its certificate. A mapping is a result as JSON has it.
    weight : str or mapping, optional
        As for `minimum_fvs` or `minimum_fas`. By default it is the attribute that the certificate
        names, if it names one, but a mapping must be passed again. The verdict says which weights
        were used. An attribute that no node has is refused, unless the result names it.
    directed : bool, optional
        Whether only directed cycles count. A result for the other question is refused. By default
        the result's own `directed` decides, and the verdict warns if that ignores G's directions.
    keep, delete, choose_from : iterable of nodes or arcs, optional
        If any is given, a result for any other constraints than these is refused. By default the
        result's own `constraints` are checked, and the verdict names them.
    arcs : bool, optional
        Whether the set must be one of arcs. By default the result's own `arcs` decides.
    ignore_loops : bool, default False
        Refuse a result that counts loops. The verdict names any loops that a result ignores.

    Returns
    -------
    Verification
        It says what was proved, or why the result is refused. A wrong result raises nothing.

    Raises
    ------
    TypeError
        If an argument is not of the type above.
    ValueError
        If `G` cannot be read, or has none of the vertices in a mapping of weights.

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
    chosen, record = plain_weights(weight), _as_mapping(result)
    for_arcs = record.get("arcs") is True if arcs is None else bool(arcs)
    is_directed = (for_arcs or record.get("directed") is True) if directed is None else directed
    for_arcs &= bool(is_directed)
    try:
        if for_arcs:
            given, name = _with_arc_weights(G, chosen, record.get("certificate"))
            weights, hints = given.graph.edge_weights, tuple[str, ...]()
        else:
            given = given_graph(G, bool(is_directed))
            weights, name, hints = _weights(given, chosen, record.get("certificate"))
    except _NoWeights as refusal:
        return Verification(reason=str(refusal))
    graph, demand = given.graph, None
    warn_of_assumptions(graph)
    if not (keep is None and delete is None and choose_from is None):
        demand = constraints_of(graph, keep, delete, choose_from, for_arcs)[:2]
    found = check(
        *(
            graph.all_labels,
            graph.ends,
            weights,
            record,
            name,
            _no_progress,
            graph.directed,
            demand,
        ),
        for_arcs=for_arcs,
        without_loops=ignore_loops,
        fixed_weights=weight is not None,
    )
    if isinstance(result, Result) and result.certificate is None:
        hints = ("in Python, ask for it with certificates=True",) if result.vertices else ()
    if not found.ok:
        found = replace(found, notes=found.notes + hints)
    # Being chordal bipartite is a property of the undirected graph, so a recognition loses nothing.
    is_lost = given.lost_directions and directed is None and "status" in record
    warnings = (str(DIRECTED),) if is_lost else ()
    return replace(found, warnings=warnings, assumed=bool(assumptions_in(graph.warnings)))


class _NoWeights(Exception):
    """The weights to check the result with are not there."""


def _named_in(certificate: object, weight: object) -> object:
    """The attribute that a certificate names. A mapping must be given again."""
    stated = certificate if isinstance(certificate, Mapping) else {}
    if weight is None and stated.get("weight_mapping"):
        raise _NoWeights("the result was solved with a mapping of weights; pass it as weight")
    return stated.get("weight")


def _with_arc_weights(
    G: GraphLike, weight: str | Mapping[Hashable, Any] | None, certificate: object
) -> tuple[GivenGraph, str]:
    """Also the verdict's words for those weights."""
    named = _named_in(certificate, weight)
    if weight is not None:
        return given_with_arcs(G, weight), "the given weights"
    plain = given_with_arcs(G, None)  # If this fails, the graph is at fault, and not the result.
    try:
        given = given_with_arcs(G, "weight" if named is None else str(named))
    except ValueError as error:
        if named is None:
            return plain, UNIT_WEIGHTS
        raise _NoWeights(f"the result names weights that cannot be used: {error}") from None
    if given.graph.edge_weights == plain.graph.edge_weights:
        return given, UNIT_WEIGHTS
    if named is None:
        return plain, f"{UNIT_WEIGHTS}, and not the graph's own"
    return given, f"the arcs' weights in {named!r}"


def _weights(
    given: GivenGraph, weight: str | Mapping[Hashable, Any] | None, certificate: object
) -> tuple[list[Any] | None, str, tuple[str, ...]]:
    """The weights, the verdict's words for them, and a hint to go with a refusal."""
    if isinstance(weight, Mapping):
        values, notes = mapped_values(given.graph, weight, is_shared=True)
        return values, "; ".join(["the given weights", *notes]), ()
    named = _named_in(certificate, weight)
    used = next((str(each) for each in (weight, named, given.own_weight) if each is not None), None)
    if used is None:
        items = (item for data in given.attributes for item in data.items())
        numeric = {key for key, value in items if isinstance(value, Number)}
        unused = " or ".join(sorted(map(repr, numeric - _NOT_WEIGHTS)))
        return None, UNIT_WEIGHTS + f", and not the node attribute {unused}" * bool(unused), ()
    if (found := attribute_values(given, used)) is not None:
        origin = ", which the result names" if weight is None and named is not None else ""
        return found, f"the weights in the node attribute {used!r}{origin}", ()
    if weight is not None and weight != named:
        raise _NoWeights(f"no node has the attribute {used!r}")
    hint = "if it was solved with a mapping of weights, pass that as weight"
    return None, f"{UNIT_WEIGHTS}, as no node has the attribute {used!r}", (hint,)


def _no_progress(share: float) -> None:
    """Calling Python code now and then is what lets Ctrl-C and other threads in."""


def verify_graph(
    graph: Graph,
    result: Claimed,
    progress: Callable[[float], object] = _no_progress,
    question: Options = _NO_DEMANDS,
    arcs: bool = False,
) -> Verification:
    """The same for a graph from a file, whose own weights count unless others are stated."""
    record = result if type(result) is dict else _as_mapping(result)
    if arcs and question.vertex_weights:
        return Verification(reason="the result is for a set of arcs, and not for vertex weights")
    wanted = by_text(graph, replace(question, arcs=True) if arcs else question)
    weights = weights_of(changed(graph, (), wanted.weights) if wanted.weights else graph, arcs)
    name = UNIT_WEIGHTS if weights is None else "the weights in the file"
    demand = wanted[:2] if question.keep or question.delete or question.choose_from else None
    found = check(
        graph.all_labels,
        graph.ends,
        weights,
        record,
        "the weights of --vertex-weights" if question.vertex_weights else name,
        progress,
        graph.directed,
        demand,
        for_arcs=arcs,
        without_loops=question.ignore_loops,
        fixed_weights=bool(question.vertex_weights),
    )
    if wanted.notes:
        found = replace(found, notes=found.notes + wanted.notes)
    if graph.warnings and (lost := lost_directions(graph.warnings)):
        found = replace(found, warnings=tuple(map(str, lost)))
    if graph.warnings and assumptions_in(graph.warnings):
        found = replace(found, assumed=True)
    return found


def _as_mapping(result: Claimed) -> Mapping[str, Any]:
    if isinstance(result, Result | Recognition):
        return {field.name: getattr(result, field.name) for field in fields(result)}
    if not isinstance(result, Mapping):
        raise TypeError(f"expected a result or its JSON object, not {type_name(result)}")
    return result
