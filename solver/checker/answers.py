"""The checks of an answer: the graph's class, the set, and the lower bound."""

from __future__ import annotations

from base64 import b64decode
from collections.abc import Callable
from typing import Any

from .adjacency import Adjacency
from .chordal.forms import bound_of_claims
from .constraints import StatedConstraints
from .directed.acyclicity import check_acyclic
from .directed.arcs import LabelledArcs
from .labelled_graph import LabelledGraph
from .proofs import Proof
from .reader import Reader
from .refusal import Refusal, require
from .undirected.feasibility import check_forest
from .undirected.recognition import check_induced_cycle, check_odd_cycle, check_order

LONGEST_PROOF = 1 << 30  # This is in bytes.


class AnswerCheck:
    """For one question. With `arcs`, the members of a set are those, and otherwise vertices.

    All weights here are whole numbers: the given ones times the graph's `scale`.
    """

    def __init__(
        self,
        given: LabelledGraph,
        arcs: LabelledArcs | None,
        constraints: StatedConstraints | None,
        certificate: Any,
        progress: Callable[[float], object],
    ) -> None:
        self.given, self.arcs, self.constraints = given, arcs, constraints
        self.members: Any = given if arcs is None else arcs
        self.certificate, self.progress = certificate, progress
        self.lines: list[int] | None = None  # These are the rows and columns, once they have no Γ.

    def check_class(self, claimed: object) -> None:
        """The claim is whether the graph is chordal bipartite, or None if it is directed."""
        version, kind = self.certificate.get("version"), self.certificate.get("kind")
        if version not in (1, 2, 3):
            raise Refusal(f"the certificate has version {version!r}; this release reads 1 to 3")
        if self.arcs is not None or kind == "arcs":
            is_for_arcs = self.arcs is not None and (version, kind, claimed) == (3, "arcs", None)
            require(is_for_arcs, "only an arc set has a certificate for arcs, and it has no class")
        elif self.given.adjacency.directed:
            is_directed = version != 1 and kind == "directed" and claimed is None
            require(is_directed, "a directed result has a directed certificate, and no class")
        else:
            self._check_witness(kind, claimed)

    def _check_witness(self, kind: object, claimed: object) -> None:
        given, certificate = self.given, self.certificate
        if kind not in ("order", "odd-cycle", "induced-cycle"):
            raise Refusal(f"the certificate is of the unknown kind {kind!r}")
        if claimed is not (kind == "order"):
            raise Refusal(
                f"an {kind} certificate cannot show that chordal_bipartite is {claimed!r}"
            )
        if kind == "odd-cycle":
            check_odd_cycle(given, given.vertices(certificate.get("cycle"), "the cycle"))
        elif kind == "induced-cycle":
            check_induced_cycle(given, given.vertices(certificate.get("cycle"), "the cycle"))
        else:
            rows = given.vertices(certificate.get("rows"), "the order of rows")
            lines = rows + given.vertices(certificate.get("columns"), "the order of columns")
            self.matrix = given.in_order(lines)
            self.line_labels = [given.labels[vertex] for vertex in lines]
            check_order(self.matrix, len(rows), self.line_labels)
            self.lines = lines

    def check_feasibility(self, listed: object) -> list[int]:
        """Refuses a set that leaves a cycle, and returns the numbers of its members."""
        if self.arcs is not None:
            deleted = self.arcs.listed(listed, "the set")
            check_acyclic(self.arcs.without(deleted), [])
            return deleted
        deleted = self.given.vertices(listed, "the set")
        if self.given.adjacency.directed:
            check_acyclic(self.given, deleted)
        else:
            check_forest(self.given, deleted)
        return deleted

    def weight_of(self, members: list[int]) -> int:
        weights = self.members.weights
        return sum([weights[member] for member in members])

    def proved_bound(self, plainly: bool) -> int | None:
        """No set that complies and leaves no cycle is lighter. None if there is no proof."""
        weights, demanded = self.given.weights, 0
        if self.constraints is not None:
            weights = weights if self.arcs is not None else self.constraints.changed_weights()
            demanded = self.weight_of(self.constraints.delete)
        if "proof" in self.certificate:
            return demanded + self._bound_by_steps(weights, plainly)
        if self.lines is not None and "bounds" in self.certificate:
            return demanded + self._bound_by_claims(self.lines, weights, plainly)
        return None

    def _bound_by_claims(self, lines: list[int], weights: list[int], plainly: bool) -> int:
        reader, weights = self._reader("bounds", sum(weights)), [weights[v] for v in lines]
        return bound_of_claims(self.matrix, weights, reader, reader.end, self.line_labels, plainly)

    def _bound_by_steps(self, weights: list[int], plainly: bool) -> int:
        graph, paid = self.given.adjacency, 0  # `paid` is the part of the bound that needs no step.
        if self.arcs is not None or "vertices" in self.certificate:
            graph, weights, paid = self._graph_of_proof(weights)
        reader = self._reader("proof", sum(weights) + paid)
        bound = reader.number()
        try:
            Proof(graph, weights, reader, plainly).check(bound - paid)
        except Refusal as refusal:
            raise Refusal(f"{refusal} (at byte {reader.place:,})") from None
        return bound

    def _graph_of_proof(self, weights: list[int]) -> tuple[Adjacency, list[int], int]:
        order = self.given.vertices(self.certificate.get("vertices"), "the order of vertices")
        if self.arcs is None:
            return self.given.in_order(order), [weights[vertex] for vertex in order], 0
        if self.constraints is None:
            return self.arcs.subdivided(order, (), ())
        return self.arcs.subdivided(order, self.constraints.keep, self.constraints.delete)

    def _reader(self, field: str, total_weight: int) -> Reader:
        text = self.certificate[field]
        try:
            require(len(text) // 4 * 3 <= LONGEST_PROOF + 2, "the proof is longer than 1 GiB")
            data = b64decode(text, validate=True)
        except (TypeError, ValueError):
            raise Refusal(f"the certificate's field {field} is not valid base64") from None
        return Reader(data, total_weight, self.progress)
