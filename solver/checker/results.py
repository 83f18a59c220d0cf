"""Goes through what a result claims: its counts, its recognition, its set, its lower bound."""

from __future__ import annotations

from array import array
from binascii import a2b_base64
from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from typing import Any

from .adjacency import Adjacency
from .chordal.claims import Claims
from .constraints import StatedConstraints, drop_loops, restate_weights
from .directed.acyclicity import check_acyclic
from .directed.arcs import LabelledArcs
from .labelled_graph import LabelledGraph, are_distinct, exact
from .proofs import Proof
from .reader import Reader
from .refusal import Refusal, require
from .undirected.feasibility import check_forest
from .undirected.recognition import check_induced_cycle, check_odd_cycle, check_order
from .verdict import Verification

LONGEST_PROOF = 1 << 30  # This is in bytes.
OF_A_VERTEX_SET = ("fvs", "fvs_size", "fvs_weight")
OF_AN_ARC_SET = ("fas", "fas_size", "fas_weight")
FIGURES_OF_A_SET = (*OF_A_VERTEX_SET, *OF_AN_ARC_SET, "lower_bound", "method", "certified")
UNCHECKED_INVARIANTS = ("min_degree", "max_degree", "girth", "components", "bipartite")
# Most results get one of a few verdicts, and finding one is quicker than making it.
shared_verdict = lru_cache(maxsize=64)(Verification)


def check(
    labels: Sequence[Hashable],
    ends: array[int],
    weights: Sequence[Any] | None,
    result: Mapping[str, Any],
    name_of_weights: str,
    progress: Callable[[float], object],
    directed: bool = False,
    demand: tuple[Sequence[int], Sequence[int]] | None = None,
    *,
    for_arcs: bool = False,
    without_loops: bool = False,
    fixed_weights: bool = False,
) -> Verification:
    """`ends` has two positions in `labels` for each edge, and `weights` a number for each label.

    If the graph is directed, they are the tail and the head of each arc. With `for_arcs`, the set
    must be one of arcs, and `weights` has a number for each arc.

    The result states the rest of its question, and the verdict names that. With a `demand`, it must
    have just these members to keep and to delete. With `without_loops`, it must ignore all loops,
    and with `fixed_weights`, it may state no other weights.
    """
    proved: list[str] = []
    named: tuple[str, ...] = ()
    try:
        given = LabelledGraph(labels, ends, None if for_arcs else weights, directed)
        if without_loops or result.get("ignored_loops") is not None:
            loops = drop_loops(given, ends, result.get("ignored_loops"), without_loops)
            named = (loops,) if loops else ()
        if result.get("vertex_weights") is not None:
            require(not for_arcs, "an arc set has no weights of vertices")
            stated = restate_weights(given, result["vertex_weights"], fixed_weights)
            name_of_weights = name_of_weights if fixed_weights else stated
        arcs = LabelledArcs(given, ends, weights) if for_arcs else None
        constraints = None
        if demand is not None or result.get("constraints") is not None:
            constraints = StatedConstraints(given, arcs, result.get("constraints"))
            if demand is not None:
                constraints.check_demand(*demand)
            named = constraints.phrases + named
            constraints = constraints if constraints.phrases else None
        notes = ResultCheck(given, arcs, result, constraints, proved, progress).run()
    except Refusal as refusal:
        return Verification(tuple(proved), str(refusal), (), name_of_weights, directed, (), named)
    if result.get("analyses") is not None:
        notes.append("the analyses have no certificate, and were not checked")
    for name in UNCHECKED_INVARIANTS:
        if result.get(name) is not None:
            notes.append("the invariants have no certificate, and were not checked")
            break
    return shared_verdict(tuple(proved), None, tuple(notes), name_of_weights, directed, (), named)


class ResultCheck:
    """Adds to `proved` as it goes."""

    def __init__(
        self,
        given: LabelledGraph,
        arcs: LabelledArcs | None,
        result: Mapping[str, Any],
        constraints: StatedConstraints | None,
        proved: list[str],
        progress: Callable[[float], object],
    ) -> None:
        self.given, self.proved, self.progress = given, proved, progress
        self.result = result if type(result) is dict else dict(result)
        self.certificate: Any = self.result.get("certificate")
        self.arcs, self.constraints = arcs, constraints
        self.offset = 0  # The proof leaves out this weight, that of the members to delete.

    def run(self) -> list[str]:
        """Returns a note for each claim that it could not check."""
        given, result = self.given, self.result
        status = result.get("status")
        if status not in ("optimal", "bounded", "skipped", "infeasible", None):
            raise Refusal(f"a result with the status {status!r} has nothing to check")
        directed = given.adjacency.directed
        if result.get("directed", False) is not directed:
            wanted = "directed cycles" if directed else "all cycles, whatever their direction"
            raise Refusal(f"the result is not for {wanted}")
        if result.get("arcs", False) is not (self.arcs is not None):
            raise Refusal(f"the result is not for a set of {'arcs' if self.arcs else 'vertices'}")
        for field, count in ("vertices", len(given.labels)), ("edges", given.edges):
            if result.get(field, count) != count:
                raise Refusal(
                    f"the result is for {result[field]} {field}, but the graph has {count}"
                )
        has_order = self._check_recognition()
        if status != "infeasible" and result.get("cycle") is not None:
            raise Refusal("only an infeasible result has a kept cycle")
        if status not in ("optimal", "bounded"):
            self._check_without_set(status, has_order)
            return []
        for field in OF_AN_ARC_SET if self.arcs is None else OF_A_VERTEX_SET:
            if result.get(field) is not None:
                raise Refusal(f"the result has {field}, which is for the other kind of set")
        if self.arcs is not None:
            return self._check_bound(False, status == "optimal", self._check_arc_set(self.arcs))

        deleted = given.vertices(result.get("fvs"), "the set")
        spare = []
        if directed:
            check_acyclic(given, deleted)
        else:
            spare = check_forest(given, deleted)
        weight = 0
        for vertex in deleted:
            weight += given.weights[vertex]
        self._check_figures(OF_A_VERTEX_SET, len(deleted), weight)
        self.proved.append("feasibility")
        if self.constraints is not None:
            self.constraints.check_set(deleted)
            self.proved.append("constraints")
            self.offset = self.constraints.reweigh()
        spare = [vertex for vertex in spare if given.weights[vertex] > 0]
        if spare and status == "optimal":
            raise Refusal(f"the set is not minimum: it does not need {given.labels[min(spare)]!r}")
        return self._check_bound(has_order, status == "optimal", weight)

    def _check_arc_set(self, arcs: LabelledArcs) -> int:
        """Returns its weight."""
        deleted = arcs.listed(self.result.get("fas"), "the set")
        check_acyclic(arcs.subgraph(sorted(set(arcs.members()).difference(deleted))), [])
        weight = sum([arcs.weights[arc] for arc in deleted])
        self._check_figures(OF_AN_ARC_SET, len(deleted), weight)
        self.proved.append("feasibility")
        if self.constraints is not None:
            self.constraints.check_set(deleted)
            self.proved.append("constraints")
            self.offset = sum([arcs.weights[arc] for arc in self.constraints.delete])
        return weight

    def _check_without_set(self, status: str | None, has_order: bool) -> None:
        for field in FIGURES_OF_A_SET:
            if self.result.get(field) is not None:
                kind = status if status == "infeasible" else "skipped, or has no status,"
                raise Refusal(f"a result that is {kind} has no {field}")
        if status != "infeasible":
            directed = self.given.adjacency.directed
            require(not directed, "a directed graph has no class, and cannot be skipped")
            require(not (status and has_order), "only a graph outside the class can be skipped")
        elif self.constraints is None:
            raise Refusal("a result with no constraints cannot be infeasible")
        else:
            self.constraints.check_kept_cycle(self.result.get("cycle"))
            self.proved.append("infeasibility")

    def _check_recognition(self) -> bool:
        """Whether the graph has an order with no Γ, and so is chordal bipartite."""
        given, certificate = self.given, self.certificate
        claimed = self.result.get("chordal_bipartite")
        if not isinstance(certificate, (dict, Mapping)):
            raise Refusal("the result has no certificate; print it with --json --certificates")
        version, kind = certificate.get("version"), certificate.get("kind")
        if version not in (1, 2, 3):
            raise Refusal(f"the certificate has version {version!r}; this release reads 1 to 3")
        if self.arcs is not None or kind == "arcs":
            is_for_arcs = self.arcs is not None and (version, kind, claimed) == (3, "arcs", None)
            require(is_for_arcs, "only an arc set has a certificate for arcs, and it has no class")
            return False
        if given.adjacency.directed:
            is_directed = version != 1 and kind == "directed" and claimed is None
            require(is_directed, "a directed result has a directed certificate, and no class")
            return False
        if kind not in ("order", "odd-cycle", "induced-cycle"):
            raise Refusal(f"the certificate is of the unknown kind {kind!r}")
        if claimed is not (kind == "order"):
            raise Refusal(f"an {kind} certificate cannot show that chordal_bipartite is {claimed}")
        if kind == "odd-cycle":
            check_odd_cycle(given, given.vertices(certificate.get("cycle"), "the cycle"))
        elif kind == "induced-cycle":
            check_induced_cycle(given, given.vertices(certificate.get("cycle"), "the cycle"))
        else:
            rows = given.vertices(certificate.get("rows"), "the order of rows")
            self.lines = rows + given.vertices(certificate.get("columns"), "the order of columns")
            self.line_labels = [given.labels[vertex] for vertex in self.lines]
            self.matrix = self._in_order(self.lines)
            check_order(self.matrix, len(rows), self.line_labels)
        self.proved.append("class")
        return bool(claimed)

    def _check_figures(self, fields: tuple[str, str, str], size: int, weight: int) -> None:
        result, members = self.result, "vertices" if self.arcs is None else "arcs"
        if result.get(fields[1]) != size:
            raise Refusal(
                f"{fields[1]} is {result.get(fields[1])}, but the set has {size} {members}"
            )
        for field in (fields[2], "lower_bound"):
            excess = self._excess(field, weight)
            may_be_less = field == "lower_bound" and result["status"] == "bounded"
            if excess > 0 or (excess < 0 and not may_be_less):
                raise Refusal(
                    f"{field} is {result[field]}, but the set weighs {self._real(weight)}"
                )
        if result.get("certified") is not None and not isinstance(result["certified"], bool):
            raise Refusal(f"certified is {result['certified']!r}, which is not true or false")

    def _check_bound(self, has_order: bool, is_optimal: bool, weight: int) -> list[str]:
        given, certificate = self.given, self.certificate
        directed = given.adjacency.directed
        if "proof" in certificate if directed or has_order else certificate["version"] != 1:
            graph, weights, paid = self._graph_of_proof()
            reader = self._reader("proof", weights)
            bound = reader.number()
            self._require_enough(bound + self.offset, is_optimal, weight)
            try:
                Proof(graph, weights, reader).check(bound - paid)
            except Refusal as refusal:
                raise Refusal(f"{refusal} (at byte {reader.place:,})") from None
        elif has_order and (is_optimal or "bounds" in certificate):
            reader = self._reader("bounds", given.weights)
            claims = Claims(self.matrix, [given.weights[vertex] for vertex in self.lines])
            bound = claims.proved_bound(reader, reader.end, self.line_labels)
            self._require_enough(bound + self.offset, is_optimal, weight)
        elif self.result.get("certified"):
            raise Refusal("the result is called certified, but its certificate has no proof")
        elif is_optimal:
            reason = "" if directed else ", as the graph is not chordal bipartite"
            return [f"minimality has no certificate{reason}"]
        else:
            return ["the set is not claimed to be minimum, and the lower bound has no certificate"]
        self.proved.append("minimality" if bound + self.offset >= weight else "lower bound")
        return []

    def _graph_of_proof(self) -> tuple[Adjacency, list[int], int]:
        """With the weights of its vertices, and the part of the bound that needs no steps."""
        given, constraints = self.given, self.constraints
        if self.arcs is None and "vertices" not in self.certificate:
            return given.adjacency, given.weights, 0
        order = given.vertices(self.certificate.get("vertices"), "the order of vertices")
        if self.arcs is None:
            return self._in_order(order), [given.weights[vertex] for vertex in order], 0
        if constraints is None:
            return self.arcs.subdivided(order, (), ())
        return self.arcs.subdivided(order, constraints.keep, constraints.delete)

    def _require_enough(self, bound: int, is_optimal: bool, weight: int) -> None:
        if is_optimal and bound < weight:
            raise Refusal(
                f"the set weighs {self._real(weight)}, "
                f"but the bounds prove a minimum of only {self._real(bound)}"
            )
        if self._excess("lower_bound", bound) > 0:
            stated = self.result["lower_bound"]
            raise Refusal(f"lower_bound is {stated}, but the proof is for only {self._real(bound)}")

    def _in_order(self, order: list[int]) -> Adjacency:
        count = self.given.adjacency.vertices
        is_whole = len(order) == count and are_distinct(order, count)
        require(is_whole, "the order does not list each vertex of the graph once")
        return self.given.adjacency.induced(order)

    def _reader(self, field: str, weights: list[int]) -> Reader:
        text = self.certificate.get(field)
        if text is None:
            raise Refusal(f"the result needs a proof, but the certificate has no {field}")
        try:
            require(len(text) // 4 * 3 <= LONGEST_PROOF + 2, "the proof is longer than 1 GiB")
            data = a2b_base64(text, strict_mode=True)
        except (TypeError, ValueError):
            raise Refusal(f"the certificate's field {field} is not valid base64") from None
        total = sum(weights) + (0 if self.arcs is None else sum(self.arcs.weights.values()))
        return Reader(data, total, self.progress)

    def _real(self, weight: int) -> Fraction:
        return Fraction(weight, self.given.scale)

    def _excess(self, field: str, weight: int) -> int | Fraction:
        """Above 0 if the field is above the weight. A float can only be the nearest one."""
        stated = self.result.get(field)
        if type(stated) is int:
            return stated * self.given.scale - weight
        if isinstance(stated, float):
            with suppress(OverflowError):
                return exact(stated) - exact(float(self._real(weight)))
        return exact(stated) - self._real(weight)
