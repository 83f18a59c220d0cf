"""Writes and checks a file that holds a graph, its question, its answer and the certificate."""

import os
import warnings
from collections.abc import Hashable, Iterable
from dataclasses import replace
from pathlib import Path

from cyclecut.arguments.graphs import GraphLike
from cyclecut.arguments.objects.given import GivenGraph
from cyclecut.arguments.objects.networkx_graphs import to_networkx
from cyclecut.arguments.proofs import Content, graph_in, kind_of, other_kind, other_question
from cyclecut.arguments.questions import CannotAsk, Demands, Question
from cyclecut.arguments.weights import Weights, plain_weights
from cyclecut.output.titles import figure_title
from cyclecut.output.writers.proof import ONLY_FEASIBILITY, lacks_a_bound, to_proof
from cyclecut.solver.checker import Verification, check_proof
from cyclecut.solver.model.result import Result

from .verification import (
    Claimed,
    about_object,
    as_mapping,
    checked,
    no_progress,
    with_minimality_required,
)


def write_proof(
    G: GraphLike, result: Claimed, path: str | os.PathLike[str], weight: Weights | None = None
) -> None:
    """Write one file that proves a result to someone who has neither the graph nor cyclecut.

    The command ``cyclecut checker`` prints a program that checks it with Python alone.

    Parameters
    ----------
    G : graph
        The graph that was solved. A label that is no text and no whole number is written as text.
    result : Result, Recognition or mapping
        It must have its certificate. If it is not `certified`, a warning says that the file
        proves only that the set leaves no cycle.
    path : path
        The file to write. Its name should end in ``.proof``.
    weight : str or mapping, optional
        As for `verify`.

    Raises
    ------
    ValueError
        If `verify` refuses the result. No file is written then.

    See Also
    --------
    verify_proof : Checks such a file.

    Examples
    --------
    >>> import cyclecut
    >>> import networkx as nx
    >>> import json, pathlib, tempfile
    >>> G = nx.complete_graph(4)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "K4.proof")
    ...     cyclecut.write_proof(G, cyclecut.minimum_fvs(G), path)
    ...     answer = json.loads(path.read_text())["answer"]
    >>> answer["weight"], answer["lower_bound"]
    (2, 2)
    """
    record = as_mapping(result)
    try:
        question, given = Demands(plain_weights(weight)).question(G, record)
    except CannotAsk as refusal:
        raise ValueError(f"the result is refused: {refusal}") from None
    found, record = checked(question, record, is_from_file=given.source is not None)
    if not (found := about_object(found, question, given, needs_directions=False)):
        raise ValueError(f"the result is {found}")
    graph = question.graph if question.arcs else replace(question.graph, weights=question.weights)
    name = figure_title(result, graph.name) if isinstance(result, Result) else graph.name
    with Path(path).expanduser().open("wb") as file:
        file.writelines(to_proof(graph, record, name))
    if lacks_a_bound(record):
        warnings.warn(ONLY_FEASIBILITY, UserWarning, stacklevel=2)


def verify_proof(
    path: str | os.PathLike[str],
    G: GraphLike = None,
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
    """Check a proof file, which states its own graph and question.

    Parameters
    ----------
    path : path
        A file that `write_proof`, a command or the service wrote.
    G : graph, optional
        Refuse a proof of any other graph, or with other weights.
    weight : str or mapping, optional
        The weights that the proof must have, as for `minimum_fvs` or `minimum_fas`.
    directed, keep, delete, choose_from, arcs, ignore_loops
        As for `verify`: each refuses a proof for another question.
    strict : bool, default False
        As for `verify`. With neither `G` nor `weight`, the proof must have unit weights.

    Returns
    -------
    Verification
        It says what was proved, or why the file is refused. Wrong content raises nothing.

    Raises
    ------
    OSError
        If the file cannot be read.

    Examples
    --------
    >>> import cyclecut
    >>> import networkx as nx
    >>> import pathlib, tempfile
    >>> G = nx.petersen_graph()
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "petersen.proof")
    ...     cyclecut.write_proof(G, cyclecut.minimum_fvs(G), path)
    ...     print(cyclecut.verify_proof(path, G, strict=True).proved)
    ...     print(cyclecut.verify_proof(path, nx.cycle_graph(10)).reason)
    ('class', 'feasibility', 'minimality')
    the proof is of another graph: their edges differ
    """
    demands = Demands(
        plain_weights(weight), directed, keep, delete, choose_from, arcs, ignore_loops, strict
    )
    found, _, proof = check_proof(Path(path).expanduser().read_bytes(), no_progress)
    if proof is None:
        return found
    is_directed, for_arcs = kind_of(proof)
    own = G is None
    if own:
        wanted = demands.kind(is_directed, for_arcs)
        if reason := other_kind(proof, bool(wanted[0]), wanted[1]):
            return replace(found, reason=reason)
        G = to_networkx(GivenGraph(graph_in(proof), arcs=for_arcs))
    # An arc set has the graph's own weights by default, and a vertex set has none.
    stated = {"certificate": {"weight": "weight"}} if for_arcs else {}
    try:
        question, given = demands.question(G, {"directed": is_directed, "arcs": for_arcs, **stated})
    except CannotAsk as refusal:
        return replace(found, reason=str(refusal))
    question.fixed_weights |= not own
    return about_object(held_to(question, found, proof), question, given, directed is None)


def held_to(question: Question, found: Verification, proof: Content) -> Verification:
    """The verdict on an accepted proof, now that it must answer this question."""
    if reason := other_question(proof, question):
        return replace(found, reason=reason)
    return with_minimality_required(found, None, strict=True) if question.strict else found
