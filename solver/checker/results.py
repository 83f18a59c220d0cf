"""Goes through what a result claims: its counts, its class, its set, and the set's minimality."""

from __future__ import annotations

from base64 import b64decode
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from .feasibility import check_forest
from .graph_class import check_induced_cycle, check_odd_cycle, check_order
from .labelled_graph import LabelledGraph, exact
from .minimality import proved_bound
from .refusal import Refusal


@dataclass(frozen=True, slots=True)
class Verification:
    """What the checker found. In a condition, it is true exactly when nothing was refused.

    Attributes
    ----------
    proved : tuple of str
        Which of ``"class"``, ``"feasibility"`` and ``"minimality"`` were proved.
    reason : str or None
        Why the result was refused, if it was.
    notes : tuple of str
        What the result states that has no certificate.

    Examples
    --------
    >>> import cyclecut
    >>> import networkx as nx
    >>> G = nx.petersen_graph()
    >>> verdict = cyclecut.verify(G, cyclecut.minimum_fvs(G))
    >>> verdict.proved, verdict.reason
    (('class', 'feasibility'), None)
    >>> verdict.notes
    ('minimality has no certificate, as the graph is not chordal bipartite',)
    """

    proved: tuple[str, ...] = ()
    reason: str | None = None
    notes: tuple[str, ...] = ()

    @property
    def ok(self) -> bool:
        """Whether nothing was refused. `proved` says how much was shown.

        Examples
        --------
        >>> import cyclecut
        >>> import networkx as nx
        >>> answer = cyclecut.recognize(nx.cycle_graph(4))
        >>> cyclecut.verify(nx.cycle_graph(4), answer).ok
        True
        >>> cyclecut.verify(nx.complete_graph(4), answer).ok
        False
        """
        return self.reason is None

    def __bool__(self) -> bool:
        return self.ok

    def __str__(self) -> str:
        if not self.ok:
            return f"refused: {self.reason}"
        return "; ".join((f"proved {', '.join(self.proved)}", *self.notes))


def check(
    labels: Sequence[Hashable],
    edges: Iterable[tuple[int, int]],
    weights: Sequence[Any] | None,
    result: Mapping[str, Any],
) -> Verification:
    """`edges` holds positions in `labels`, and `weights` has one number for each label."""
    proved: list[str] = []
    try:
        notes = _check(LabelledGraph(labels, edges, weights), result, proved)
    except Refusal as refusal:
        return Verification(tuple(proved), str(refusal))
    return Verification(tuple(proved), None, notes)


def _check(graph: LabelledGraph, result: Mapping[str, Any], proved: list[str]) -> tuple[str, ...]:
    status = result.get("status")
    if status not in ("optimal", "bounded", "skipped", None):
        raise Refusal(f"a result with the status {status!r} has nothing to check")
    for field, count in ("vertices", len(graph.labels)), ("edges", len(graph.edges())):
        if result.get(field, count) != count:
            raise Refusal(f"the result is for {result[field]} {field}, but the graph has {count}")
    certificate = result.get("certificate")
    if not isinstance(certificate, Mapping):
        raise Refusal("the result has no certificate; print it with --json --certificates")
    order = _check_class(graph, result.get("chordal_bipartite"), certificate)
    proved.append("class")
    if status in ("skipped", None):
        if result.get("fvs") is not None or (status and order):
            raise Refusal("only a graph outside the class can be skipped, and then it has no set")
        return ()

    deleted = set(graph.vertices(result.get("fvs"), "the set"))
    weight = sum(graph.weights[vertex] for vertex in deleted)
    spare = [vertex for vertex in check_forest(graph, deleted) if graph.weights[vertex] > 0]
    _check_figures(result, len(deleted), weight)
    proved.append("feasibility")
    if status == "bounded":
        return ("the set is not claimed to be minimum, and the lower bound has no certificate",)

    if spare:
        raise Refusal(f"the set is not minimum: it does not need {graph.show(spare[0])}")
    if order is None:
        return ("minimality has no certificate, as the graph is not chordal bipartite",)
    rows, columns = order
    bound = proved_bound(graph, rows + columns, len(rows), _bounds(certificate))
    if bound < weight:
        raise Refusal(f"the set weighs {weight}, but the bounds prove a minimum of only {bound}")
    proved.append("minimality")
    return ()


def _check_class(
    graph: LabelledGraph, claimed: object, certificate: Mapping[str, Any]
) -> tuple[list[int], list[int]] | None:
    """The rows and columns of a graph in the class."""
    version, kind = certificate.get("version"), certificate.get("kind")
    if version != 1:
        raise Refusal(f"the certificate has version {version!r}; this release reads version 1")
    if kind not in ("order", "odd-cycle", "induced-cycle"):
        raise Refusal(f"the certificate is of the unknown kind {kind!r}")
    if claimed is not (kind == "order"):
        raise Refusal(f"an {kind} certificate cannot show that chordal_bipartite is {claimed}")
    if kind == "order":
        rows = graph.vertices(certificate.get("rows"), "the order of rows")
        columns = graph.vertices(certificate.get("columns"), "the order of columns")
        check_order(graph, rows, columns)
        return rows, columns
    check_cycle = check_odd_cycle if kind == "odd-cycle" else check_induced_cycle
    check_cycle(graph, graph.vertices(certificate.get("cycle"), "the cycle"))
    return None


def _check_figures(result: Mapping[str, Any], size: int, weight: int | Fraction) -> None:
    def compared(field: str) -> int | Fraction:
        """Above 0 if the field is above the weight. A float can only be the nearest one."""
        stated = result.get(field)
        if isinstance(stated, float) and weight < 1e308:
            return exact(stated) - exact(float(weight))
        return exact(stated) - weight

    if result.get("fvs_size") != size:
        raise Refusal(f"fvs_size is {result.get('fvs_size')}, but the set has {size} vertices")
    if compared("fvs_weight") != 0:
        raise Refusal(f"fvs_weight is {result['fvs_weight']}, but the set weighs {weight}")
    gap = compared("lower_bound")
    if gap > 0 or (gap < 0 and result["status"] == "optimal"):
        raise Refusal(f"lower_bound is {result['lower_bound']}, but the set weighs {weight}")


def _bounds(certificate: Mapping[str, Any]) -> bytes:
    try:
        return b64decode(certificate["bounds"], validate=True)
    except KeyError:
        raise Refusal("the set is called minimum, but the certificate has no bounds") from None
    except (TypeError, ValueError):
        raise Refusal("the bounds are not valid base64") from None
