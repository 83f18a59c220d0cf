"""Checks a result, or a proof file, and gives the verdict.

A result states more than its answer: counts, a status, whether it is certified. Those must agree.
"""

from __future__ import annotations

from array import array
from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from typing import Any

from .answers import AnswerCheck
from .constraints import StatedConstraints, drop_loops, some_of
from .directed.arcs import LabelledArcs
from .labelled_graph import LabelledGraph, exact, whole_numbers
from .proof_file import ProofFile
from .refusal import REFUSALS, Refusal, reason_for, require
from .undirected.feasibility import spare_vertices
from .verdict import UNIT_WEIGHTS, CheckedProof, Verification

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
            named = _loop_phrases(given, loops)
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
        answer = AnswerCheck(given, arcs, constraints, result.get("certificate"), progress)
        notes = ResultCheck(answer, result, proved).run()
    except REFUSALS as error:
        reason = reason_for(error)
        return Verification(tuple(proved), reason, (), name_of_weights, directed, (), named)
    if result.get("analyses") is not None:
        notes.append("the analyses have no certificate, and were not checked")
    for name in UNCHECKED_INVARIANTS:
        if result.get(name) is not None:
            notes.append("the invariants have no certificate, and were not checked")
            break
    return shared_verdict(tuple(proved), None, tuple(notes), name_of_weights, directed, (), named)


def check_proof(data: bytes, progress: Callable[[float], object] | None = None) -> CheckedProof:
    """The same for the bytes of a proof file, which holds its own graph and question."""
    try:
        file = ProofFile(data, progress or (lambda share: None))
    except REFUSALS as error:
        return CheckedProof(Verification(reason=reason_for(error)), [], None)
    question, proved = file.content["question"], file.proved
    named: tuple[str, ...] = ()
    if file.constraints is not None:
        named = file.constraints.phrases
        if "feasibility" in proved:
            proved.insert(proved.index("feasibility") + 1, "constraints")
    loops = file.given.vertices(question.get("ignored_loops", ()), "the loops")
    named += _loop_phrases(file.given, loops)
    weights = "the weights in the proof file" if question.get("weights") else UNIT_WEIGHTS
    verdict = Verification(tuple(proved), None, (), weights, question["directed"], (), named)
    return CheckedProof(verdict, file.statement, file.content)


def _loop_phrases(given: LabelledGraph, loops: list[int]) -> tuple[str, ...]:
    return (f"ignoring the loops at {some_of(given, loops)}",) if loops else ()


def restate_weights(given: LabelledGraph, stated: Any, are_fixed: bool) -> str:
    """Returns them in words. If the graph's own `are_fixed`, they must be the same."""
    for pair in stated if stated and isinstance(stated, (list, tuple)) else [None]:
        is_pair = isinstance(pair, (list, tuple)) and len(pair) == 2
        require(is_pair, "vertex_weights is not a list of vertices with their weights")
    vertices = given.vertices([label for label, _ in stated], "vertex_weights")
    weights = [exact(weight) / given.scale for weight in given.weights]
    for vertex, (_, weight) in zip(vertices, stated, strict=True):
        if are_fixed and exact(weight) != weights[vertex]:
            raise Refusal(f"the result gives {given.name(vertex)} another weight, {weight}")
        weights[vertex] = exact(weight)
    given.scale, given.weights = whole_numbers(weights, len(weights))
    return f"the weights that the result states for {some_of(given, vertices)}"


class ResultCheck:
    """Adds to `proved` as it goes."""

    def __init__(self, answer: AnswerCheck, result: Mapping[str, Any], proved: list[str]) -> None:
        self.answer, self.proved = answer, proved
        self.given, self.arcs = self.answer.given, self.answer.arcs
        self.constraints = self.answer.constraints
        self.result = result if type(result) is dict else dict(result)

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
        if not isinstance(self.answer.certificate, (dict, Mapping)):
            raise Refusal("the result has no certificate; print it with --json --certificates")
        self.answer.check_class(result.get("chordal_bipartite"))
        if not directed:
            self.proved.append("class")
        if status != "infeasible" and result.get("cycle") is not None:
            raise Refusal("only an infeasible result has a kept cycle")
        if status not in ("optimal", "bounded"):
            self._check_without_set(status)
            return []
        for field in OF_AN_ARC_SET if self.arcs is None else OF_A_VERTEX_SET:
            if result.get(field) is not None:
                raise Refusal(f"the result has {field}, which is for the other kind of set")
        fields = OF_A_VERTEX_SET if self.arcs is None else OF_AN_ARC_SET
        deleted = self.answer.check_feasibility(result.get(fields[0]))
        weight = self.answer.weight_of(deleted)
        self._check_figures(fields, len(deleted), weight)
        self.proved.append("feasibility")
        if self.constraints is not None:
            self.constraints.check_set(deleted)
            self.proved.append("constraints")
        bound = self.answer.proved_bound(False)
        if status == "optimal" and not directed and (bound is None or bound < weight):
            self._refuse_spare_vertex(deleted)
        if bound is None:
            return [self._note_on_missing_proof(status == "optimal")]
        self._require_enough(bound, status == "optimal", weight)
        self.proved.append("minimality" if bound >= weight else "lower bound")
        return []

    def _check_without_set(self, status: str | None) -> None:
        for field in FIGURES_OF_A_SET:
            if self.result.get(field) is not None:
                kind = status if status == "infeasible" else "skipped, or has no status,"
                raise Refusal(f"a result that is {kind} has no {field}")
        if status != "infeasible":
            directed = self.given.adjacency.directed
            require(not directed, "a directed graph has no class, and cannot be skipped")
            is_skipped_wrongly = status is not None and self.answer.lines is not None
            require(not is_skipped_wrongly, "only a graph outside the class can be skipped")
        elif self.constraints is None:
            raise Refusal("a result with no constraints cannot be infeasible")
        else:
            self.constraints.check_kept_cycle(self.result.get("cycle"))
            self.proved.append("infeasibility")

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

    def _refuse_spare_vertex(self, deleted: list[int]) -> None:
        given = self.given
        demanded = set() if self.constraints is None else set(self.constraints.delete)
        for vertex in sorted(spare_vertices(given, deleted)):
            if given.weights[vertex] > 0 and vertex not in demanded:
                raise Refusal(f"the set is not minimum: it does not need {given.name(vertex)}")

    def _note_on_missing_proof(self, is_optimal: bool) -> str:
        """Refuses a result that must have one."""
        directed, has_order = self.given.adjacency.directed, self.answer.lines is not None
        if is_optimal if has_order else not directed and self.answer.certificate["version"] != 1:
            field = "bounds" if has_order else "proof"
            raise Refusal(f"the result needs a proof, but the certificate has no {field}")
        if self.result.get("certified"):
            raise Refusal("the result is called certified, but its certificate has no proof")
        if is_optimal:
            reason = "" if directed else ", as the graph is not chordal bipartite"
            return f"minimality has no certificate{reason}"
        return "the set is not claimed to be minimum, and the lower bound has no certificate"

    def _require_enough(self, bound: int, is_optimal: bool, weight: int) -> None:
        if is_optimal and bound < weight:
            raise Refusal(
                f"the set weighs {self._real(weight)}, "
                f"but the bounds prove a minimum of only {self._real(bound)}"
            )
        if self._excess("lower_bound", bound) > 0:
            stated = self.result["lower_bound"]
            raise Refusal(f"lower_bound is {stated}, but the proof is for only {self._real(bound)}")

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
