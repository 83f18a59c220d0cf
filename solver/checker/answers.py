"""The checks of an answer: the graph's class, the set, and the lower bound."""

from __future__ import annotations

from base64 import b64decode
from collections.abc import Callable
from typing import Any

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
    ) -> None:
        self.given, self.arcs, self.constraints = given, arcs, constraints
        self.members: Any = given if arcs is None else arcs
        self.certificate = certificate
        self.lines: list[int] | None = None  # These are the rows and columns, once they have no Γ.

    def check_class(self, claimed: object) -> None:
        """The claim is whether the graph is chordal bipartite, or None if it is directed."""
        given, certificate = self.given, self.certificate
        version, kind = certificate.get("version"), certificate.get("kind")
        if version not in (1, 2, 3):
            raise Refusal(f"the certificate has version {version!r}; this release reads 1 to 3")
        if self.arcs is not None or kind == "arcs":
            is_for_arcs = self.arcs is not None and (version, kind, claimed) == (3, "arcs", None)
            require(is_for_arcs, "only an arc set has a certificate for arcs, and it has no class")
        elif given.adjacency.directed:
            is_directed = version != 1 and kind == "directed" and claimed is None
            require(is_directed, "a directed result has a directed certificate, and no class")
        elif kind not in ("order", "odd-cycle", "induced-cycle"):
            raise Refusal(f"the certificate is of the unknown kind {kind!r}")
        elif claimed is not (kind == "order"):
            raise Refusal(f"an {kind} certificate cannot show that chordal_bipartite is {claimed}")
        elif kind == "odd-cycle":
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

    def proved_bound(self, progress: Callable[[float], object], plainly: bool) -> int | None:
        """No set that complies and leaves no cycle is lighter. None if there is no proof."""
        keep, delete = [], []
        if self.constraints is not None:
            keep, delete = self.constraints.keep, self.constraints.delete
        weights = self.given.weights
        if self.constraints is not None and self.arcs is None:
            weights = self.constraints.changed_weights()
        if "proof" in self.certificate:
            graph, paid = self.given.adjacency, 0
            if self.arcs is not None or "vertices" in self.certificate:
                listed = self.certificate.get("vertices")
                order = self.given.vertices(listed, "the order of vertices")
                if self.arcs is not None:
                    graph, weights, paid = self.arcs.subdivided(order, keep, delete)
                else:
                    graph, weights = self.given.in_order(order), [weights[v] for v in order]
            reader = self._reader("proof", sum(weights) + paid, progress)
            bound = reader.number()
            try:
                Proof(graph, weights, reader, plainly).check(bound - paid)
            except Refusal as refusal:
                raise Refusal(f"{refusal} (at byte {reader.place:,})") from None
        elif self.lines is not None and "bounds" in self.certificate:
            reader = self._reader("bounds", sum(weights), progress)
            weights, labels = [weights[vertex] for vertex in self.lines], self.line_labels
            bound = bound_of_claims(self.matrix, weights, reader, reader.end, labels, plainly)
        else:
            return None
        return bound + self.weight_of(delete)

    def _reader(self, field: str, total_weight: int, progress: Callable[[float], object]) -> Reader:
        text = self.certificate[field]
        try:
            require(len(text) // 4 * 3 <= LONGEST_PROOF + 2, "the proof is longer than 1 GiB")
            data = b64decode(text, validate=True)
        except (TypeError, ValueError):
            raise Refusal(f"the certificate's field {field} is not valid base64") from None
        return Reader(data, total_weight, progress)
