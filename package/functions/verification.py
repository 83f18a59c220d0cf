"""Hands a graph and a result to the checker."""

import warnings
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import fields, replace
from typing import Any

from cyclecut.arguments.graphs import GraphLike, notable_warnings
from cyclecut.arguments.objects.given import GivenGraph, type_name
from cyclecut.arguments.questions import IGNORES_LOOPS, CannotAsk, Demands, Question, question_in
from cyclecut.arguments.weights import Weights, plain_weights
from cyclecut.output.remedies import in_keywords
from cyclecut.solver.checker import Verification, check
from cyclecut.solver.json_codec import as_label
from cyclecut.solver.model.diagnostics import STRICT_REFUSAL, assumptions_in
from cyclecut.solver.model.directions import DIRECTED, lost_directions
from cyclecut.solver.model.graph import Graph
from cyclecut.solver.model.members import Names, relabelled
from cyclecut.solver.model.options import Options
from cyclecut.solver.model.result import Recognition, Result

Claimed = Result | Recognition | Mapping[str, Any]
BY_TEXT = "the result's labels are those of the file only when they are read as text"
_NOT_MINIMUM = {
    "optimal": "the set is called minimum, but has no proof of that",
    "bounded": "the set is not proved minimum, as a limit was reached",
    None: "the set is not proved minimum",
}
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
    strict: bool = False,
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
        were used. An attribute that no node has is refused, unless the result names it. A result
        cannot name others for a graph of `read_graphs` that has weights of its own.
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
    strict : bool, default False
        Let the result choose nothing: it must answer what `minimum_fvs`, or with `arcs`
        `minimum_fas`, is asked by these same arguments. Its set must be proved minimum, and the
        reading of `G` may not be assumed. Use it wherever no person reads the verdict.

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
    >>> forced = cyclecut.minimum_fvs(G, delete=list(G))
    >>> cyclecut.verify(G, forced).ok, cyclecut.verify(G, forced, strict=True).ok
    (True, False)
    """
    demands = Demands(
        plain_weights(weight), directed, keep, delete, choose_from, arcs, ignore_loops, strict
    )
    record = as_mapping(result)
    try:
        question, given = demands.question(G, record)
    except CannotAsk as refusal:
        return Verification(reason=str(refusal))
    found, _ = checked(question, record, is_from_file=given.source is not None)
    if isinstance(result, Result) and result.certificate is None:
        question.hints = ("in Python, ask for it with certificates=True",)
    # Being chordal bipartite is a property of the undirected graph, so a recognition loses nothing.
    return about_object(found, question, given, directed is None and "status" in record)


def about_object(
    found: Verification, question: Question, given: GivenGraph, needs_directions: bool
) -> Verification:
    """Adds how the graph was read. A public function calls this, and its caller is warned."""
    for note in (*notable_warnings(given.graph), *question.notes):
        warnings.warn(str(note), UserWarning, stacklevel=3)
    assumptions = assumptions_in(given.graph.warnings)
    if assumptions and question.strict:
        found = Verification(reason=str(STRICT_REFUSAL + in_keywords(assumptions[0])))
    elif not found.ok:
        found = replace(found, notes=found.notes + question.hints)
    lost = (str(DIRECTED),) if given.lost_directions and needs_directions else ()
    return replace(found, warnings=lost, assumed=bool(assumptions))


def about_file(found: Verification, question: Question) -> Verification:
    """The same for a graph that a command has read."""
    graph = question.graph
    if question.notes:
        found = replace(found, notes=found.notes + question.notes)
    if graph.warnings and (lost := lost_directions(graph.warnings)):
        found = replace(found, warnings=tuple(map(str, lost)))
    if graph.warnings and assumptions_in(graph.warnings):
        found = replace(found, assumed=True)
    return found


def no_progress(share: float) -> None:
    """Calling Python code now and then is what lets Ctrl-C and other threads in."""


def verify_graph(
    graph: Graph,
    result: Claimed,
    progress: Callable[[float], object] = no_progress,
    question: Options = _NO_DEMANDS,
    arcs: bool = False,
    strict: bool = False,
) -> Verification:
    """As `verify`, for a graph from a file."""
    try:
        asked = question_in(question, graph, arcs, strict)
    except CannotAsk as refusal:
        return Verification(reason=str(refusal))
    found, _ = checked(asked, result if type(result) is dict else as_mapping(result), progress)
    return about_file(found, asked) if asked.notes or graph.warnings else found


def checked(
    question: Question,
    result: Mapping[str, Any],
    progress: Callable[[float], object] = no_progress,
    is_from_file: bool = True,
) -> tuple[Verification, Mapping[str, Any]]:
    """The verdict, and the result in the graph's own labels. A file may have lost their types."""
    graph, demand = question.graph, question.demand
    if demand == ((), ()) and result.get("constraints") is None:
        demand = None  # That none is wanted and none is stated needs no check.
    found = check(
        graph.all_labels,
        graph.ends,
        question.weights,
        result,
        question.name_of_weights,
        progress,
        graph.directed,
        demand,
        for_arcs=question.arcs,
        without_loops=question.ignore_loops,
        fixed_weights=question.fixed_weights,
    )
    if found.reason is not None:
        if is_from_file and (matched := _matched_by_text(graph, result)) is not None:
            found, result = checked(question, matched, progress, is_from_file=False)
            found = replace(found, notes=(*found.notes, BY_TEXT))
    elif question.strict:
        if result.get("ignored_loops") is not None and not question.ignore_loops:
            found = replace(found, reason=IGNORES_LOOPS)
        found = with_minimality_required(found, result.get("status"), strict=True)
    return found, result


def with_minimality_required(found: Verification, status: str | None, strict: bool) -> Verification:
    """An answer with no set passes, though if `strict` only with a proof that none exists."""
    if "minimality" in found.proved or "infeasibility" in found.proved or not found.ok:
        return found
    if "feasibility" in found.proved:
        return replace(found, reason=_NOT_MINIMUM[status])
    return replace(found, reason="a set was asked for, and there is none") if strict else found


def _matched_by_text(graph: Graph, result: Mapping[str, Any]) -> dict[str, Any] | None:
    """Each label that the graph lacks becomes the one that prints the same. None if none does."""
    labels, names, has_changed = graph.all_labels, Names(graph), False
    known = set(labels)

    def match(written: Any) -> Any:
        nonlocal has_changed
        label = as_label(written)
        if label in known or (vertex := names.vertex(str(label), by_look=False)) is None:
            return written
        has_changed = True
        return labels[vertex]

    try:
        matched = relabelled(result, match)
    except (TypeError, ValueError, ArithmeticError, RecursionError):  # The checker has said why.
        return None
    return matched if has_changed else None


def as_mapping(result: Claimed) -> Mapping[str, Any]:
    if isinstance(result, Result | Recognition):
        return {field.name: getattr(result, field.name) for field in fields(result)}
    if not isinstance(result, Mapping):
        raise TypeError(f"expected a result or its JSON object, not {type_name(result)}")
    return result
