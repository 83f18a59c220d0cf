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
from .constraints import StatedConstraints
from .directed.acyclicity import check_acyclic
from .feasibility import check_forest
from .labelled_graph import LabelledGraph, are_distinct, exact
from .proofs import Proof
from .reader import Reader
from .recognition import check_induced_cycle, check_odd_cycle, check_order
from .refusal import Refusal, require
from .verdict import Verification

LONGEST_PROOF = 1 << 30  # This is in bytes.
FIGURES_OF_A_SET = ("fvs", "fvs_size", "fvs_weight", "lower_bound", "method", "certified")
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
) -> Verification:
    """`ends` has two positions in `labels` for each edge, and `weights` a number for each label.

    If the graph is directed, they are the tail and the head of each arc. With a `demand`, the
    result must have been solved with just these positions to keep and to delete.
    """
    proved: list[str] = []
    named: tuple[str, ...] = ()
    try:
        given = LabelledGraph(labels, ends, weights, directed)
        constraints = None
        if demand is not None or result.get("constraints") is not None:
            constraints = StatedConstraints(given, result.get("constraints"))
            if demand is not None:
                constraints.check_demand(*demand)
            named = constraints.phrases()
        notes = ResultCheck(given, result, constraints if named else None, proved, progress).run()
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
        result: Mapping[str, Any],
        constraints: StatedConstraints | None,
        proved: list[str],
        progress: Callable[[float], object],
    ) -> None:
        self.given, self.proved, self.progress = given, proved, progress
        self.result = result if type(result) is dict else dict(result)
        self.certificate: Any = self.result.get("certificate")
        self.constraints = constraints
        self.offset = 0  # The proof leaves out this weight, that of the vertices to delete.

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
        for field, count in ("vertices", len(given.labels)), ("edges", given.adjacency.edges):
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

        deleted = given.vertices(result.get("fvs"), "the set")
        spare = []
        if directed:
            check_acyclic(given, deleted)
        else:
            spare = check_forest(given, deleted)
        weight = 0
        for vertex in deleted:
            weight += given.weights[vertex]
        self._check_figures(len(deleted), weight)
        self.proved.append("feasibility")
        if self.constraints is not None:
            self.constraints.check_set(deleted)
            self.proved.append("constraints")
            self.offset = self.constraints.reweigh()
        spare = [vertex for vertex in spare if given.weights[vertex] > 0]
        if spare and status == "optimal":
            raise Refusal(f"the set is not minimum: it does not need {given.labels[min(spare)]!r}")
        return self._check_bound(has_order, status == "optimal", weight)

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
        if version not in (1, 2):
            raise Refusal(f"the certificate has version {version!r}; this release reads 1 and 2")
        if given.adjacency.directed:
            is_directed = version == 2 and kind == "directed" and claimed is None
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

    def _check_figures(self, size: int, weight: int) -> None:
        result = self.result
        if result.get("fvs_size") != size:
            raise Refusal(f"fvs_size is {result.get('fvs_size')}, but the set has {size} vertices")
        for field in ("fvs_weight", "lower_bound"):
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
        if "proof" in certificate if directed or has_order else certificate["version"] == 2:
            reader = self._reader("proof")
            bound = reader.number()
            self._require_enough(bound + self.offset, is_optimal, weight)
            graph, weights = given.adjacency, given.weights
            if "vertices" in certificate:
                order = given.vertices(certificate["vertices"], "the order of vertices")
                graph, weights = self._in_order(order), [weights[vertex] for vertex in order]
            try:
                Proof(graph, weights, reader).check(bound)
            except Refusal as refusal:
                raise Refusal(f"{refusal} (at byte {reader.place:,})") from None
        elif has_order and (is_optimal or "bounds" in certificate):
            reader = self._reader("bounds")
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

    def _reader(self, field: str) -> Reader:
        text = self.certificate.get(field)
        if text is None:
            raise Refusal(f"the result needs a proof, but the certificate has no {field}")
        try:
            require(len(text) // 4 * 3 <= LONGEST_PROOF + 2, "the proof is longer than 1 GiB")
            data = a2b_base64(text, strict_mode=True)
        except (TypeError, ValueError):
            raise Refusal(f"the certificate's field {field} is not valid base64") from None
        return Reader(data, sum(self.given.weights), self.progress)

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
