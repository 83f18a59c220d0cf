"""Checks a result against the members that it says were to be kept and to be deleted.

The members are the vertices of the graph, or else its arcs.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from .directed.arcs import LabelledArcs
from .labelled_graph import LabelledGraph
from .recognition import check_walk
from .refusal import Refusal, require

LABELS_NAMED = 10


class StatedConstraints:
    def __init__(self, given: LabelledGraph, arcs: LabelledArcs | None, stated: Any) -> None:
        stated = {} if stated is None else stated
        is_known = isinstance(stated, Mapping) and set(stated) <= {"keep", "delete", "choose_from"}
        require(is_known, "the constraints are not lists to keep and to delete")
        self.given, self.arcs = given, arcs
        self.members: Any = given if arcs is None else arcs
        self.keep = sorted(self.members.listed(stated.get("keep", ()), "the list to keep"))
        self.delete = sorted(self.members.listed(stated.get("delete", ()), "the list to delete"))
        kind = "a vertex" if arcs is None else "an arc"
        require(set(self.keep).isdisjoint(self.delete), f"{kind} is both kept and deleted")
        self.phrases = _phrases(self.members, self.keep, self.delete)
        if "choose_from" in stated:
            allowed = self.members.listed(stated["choose_from"], "the list to choose from")
            others = set(self.members.members()).difference(allowed, self.delete)
            self.keep = sorted(others.union(self.keep))
            self.phrases += (f"choosing only from {some_of(self.members, allowed) or 'nothing'}",)

    def check_demand(self, keep: Sequence[int], delete: Sequence[int]) -> None:
        if (self.keep, self.delete) != (sorted(keep), sorted(delete)):
            stated = " and ".join(self.phrases) or "no constraints"
            wanted = " and ".join(_phrases(self.members, keep, delete)) or "no constraints"
            raise Refusal(f"the result is for {stated}, and not for {wanted}")

    def check_set(self, chosen: list[int]) -> None:
        for member in set(self.keep).intersection(chosen):
            raise Refusal(f"the set has {self.members.name(member)}, which is to be kept")
        for member in set(self.delete).difference(chosen):
            raise Refusal(f"the set lacks {self.members.name(member)}, which is to be deleted")

    def check_kept_cycle(self, labels: object) -> None:
        cycle = self.given.vertices(labels, "the kept cycle")
        if len(cycle) == 0 or (len(cycle) == 2 and not self.given.adjacency.directed):
            raise Refusal(f"the kept cycle has {len(cycle)} vertices")
        members = cycle
        if self.arcs is not None:
            count = len(self.given.labels)
            members = [cycle[place - 1] * count + head for place, head in enumerate(cycle)]
        for member in set(members).difference(self.keep):
            raise Refusal(f"the cycle has {self.members.name(member)}, which is not kept")
        check_walk(self.given, cycle)

    def reweigh(self) -> int:
        """Gives the graph the weights of the proof, and returns what the deleted vertices weighed.

        Every set that complies loses exactly that weight, whatever the kept vertices weigh. So a
        bound for the new weights, plus the returned weight, is a bound for those sets.
        """
        weights = self.given.weights
        deleted_weight = sum([weights[vertex] for vertex in self.delete])
        prohibitive = 2 * sum(weights) + 1
        for vertex in self.keep:
            weights[vertex] = prohibitive
        for vertex in self.delete:
            weights[vertex] = 0
        return deleted_weight


def some_of(members: Any, listed: Sequence[int]) -> str:
    named, more = ", ".join(map(members.name, listed[:LABELS_NAMED])), len(listed) - LABELS_NAMED
    return named + (f" and {more:,} more" if more > 0 else "")


def _phrases(members: Any, keep: Sequence[int], delete: Sequence[int]) -> tuple[str, ...]:
    lists = ("keeping", keep), ("deleting", delete)
    return tuple([f"{verb} {some_of(members, listed)}" for verb, listed in lists if listed])
