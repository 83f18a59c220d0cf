"""What a question asks beyond the graph and its weights: constraints, and loops to ignore.

Constraints name *members*, which are the vertices of the graph, or else its arcs.
"""

from array import array
from collections.abc import Mapping, Sequence
from typing import Any

from .adjacency import Adjacency
from .directed.arcs import LabelledArcs
from .labelled_graph import LabelledGraph
from .refusal import Refusal, require
from .undirected.recognition import check_walk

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

    def changed_weights(self) -> list[int]:
        """The weights of the vertices in a proof.

        With these, every set that complies is lighter by exactly the weight of the vertices to
        delete. So a bound for these weights, plus that weight, is a bound for those sets.
        """
        weights = list(self.given.weights)
        prohibitive = 2 * sum(weights) + 1
        for vertex in self.keep:
            weights[vertex] = prohibitive
        for vertex in self.delete:
            weights[vertex] = 0
        return weights


def drop_loops(given: LabelledGraph, ends: Sequence[int], stated: object, every: bool) -> list[int]:
    """Returns their vertices. With `every`, the graph must be left with no loop."""
    ignored = set(given.vertices(() if stated is None else stated, "the list of ignored loops"))
    require(stated is None or len(ignored) > 0, "the list of ignored loops is empty")
    pairs = [(ends[place], ends[place + 1]) for place in range(0, len(ends), 2)]
    looped = {u for u, v in pairs if u == v}
    for vertex in ignored - looped:
        raise Refusal(f"the result ignores a loop at {given.name(vertex)}, which has none")
    require(not every or ignored == looped, "the result counts loops, which were to be ignored")
    others = array("i", [end for u, v in pairs if u != v or u not in ignored for end in (u, v)])
    count = given.adjacency.vertices
    given.adjacency = Adjacency(count, others, given.adjacency.directed).induced(list(range(count)))
    return sorted(ignored)


def some_of(members: Any, listed: Sequence[int]) -> str:
    named, more = ", ".join(map(members.name, listed[:LABELS_NAMED])), len(listed) - LABELS_NAMED
    return named + (f" and {more:,} more" if more > 0 else "")


def _phrases(members: Any, keep: Sequence[int], delete: Sequence[int]) -> tuple[str, ...]:
    lists = ("keeping", keep), ("deleting", delete)
    return tuple([f"{verb} {some_of(members, listed)}" for verb, listed in lists if listed])
