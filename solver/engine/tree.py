"""Branch and reduce on one part: delete a vertex or keep it, reduce, split, bound.

Akiba and Iwata (2016) describe this scheme for vertex cover. All the work on graphs is in the
kernels, and the methods here are generators that yield the steps taken, for the scheduler. Each
node writes down what it did as it goes, and those records are the proof of the bound.
"""

from __future__ import annotations

import math
from collections.abc import Generator, Iterator, Sequence
from functools import cache
from typing import NamedTuple, cast

from cyclecut.solver.limits import LONGEST_PROOF, Deadline

from .cutting_planes import tighten_node, tighten_root
from .dual_values import DualValueWriter
from .incumbent import Incumbent
from .kernels import Kernels
from .part import SMALL_PART, Part, deletable_ids, total_weight
from .proof import BY_EXHAUSTION, PartProof, Steps, deleting_branch, keeping_branch, not_kept, split
from .relaxation import Snapshot
from .scheduler import SLICE
from .weighing import Weighing

STEPS_PER_NODE = 4000  # This is the cost of a node's calls into the kernels, whatever its size.
REDUCING_STEPS_PER_END = 8
STEPS_PER_SMALL_PART = 4000
# With this share of a part's vertices newly kept, reduce again before branching.
MANY_KEPT = 0.1

# The first round of deepening raises the bound by the gap over FIRST_RISES. The rise doubles
# after each round that took less than GROWTH times the steps of the one before.
FIRST_RISES = 64
GROWTH = 3

BYTES_PER_END = 40  # An open node holds a part and a snapshot of about this size.
# Solved parts are remembered until they fill this share of the memory, and then all are forgotten.
KNOWN_PARTS_SHARE = 1 / 8
BYTES_PER_KNOWN_PART = 300  # This leaves out its arrays.
PROOF_SHARE = 1 / 4  # The proof may take this share of the memory beside that.


class Trail(NamedTuple):
    """The vertices deleted on the way to a node, newest first, and the weight of them all."""

    vertices: Sequence[int] = ()
    weight: int = 0
    earlier: Trail | None = None


class Node(NamedTuple):
    """A part, and the decisions to apply to it."""

    part: Part
    snapshot: Snapshot
    trail: Trail
    held: int  # This is the memory, in bytes, of this node and those above it.
    deleted: Sequence[int] = ()
    kept: Sequence[int] = ()
    pivot: int = -1
    branched_on: int = -1  # This is the pivot's original id, in both branches.
    parent_bound: float = 0  # This is in coarse weights, and includes the trail.


class Search:
    """Raises MemoryError when its open nodes outgrow the deadline's memory."""

    def __init__(
        self, part: Part, weighing: Weighing, kernels: Kernels, deadline: Deadline
    ) -> None:
        self._part, self._weighing, self._kernels = part, weighing, kernels
        self._memory = deadline.memory
        self._small, self._reducer = kernels.small, kernels.reducer
        self._relaxation = kernels.relaxation
        self._dual_writer = DualValueWriter(part, weighing.shift)
        self._known: dict[tuple[bytes, bytes], Incumbent] = {}
        self._known_bytes = 0
        self._max_proof_bytes = min(deadline.max_proof_bytes, int(PROOF_SHARE * deadline.memory))
        self._proof_bytes = self._nodes = 0
        self.is_at_root = True  # It has not yet begun to branch.

    def run(self, incumbent: Incumbent) -> Iterator[int]:
        """Works until the incumbent is optimal. Other methods may improve it meanwhile."""
        self._kernels.relax(self._part, None, ())
        yield len(self._part.ends)
        # The bound rises many times, but only its last dual values are written.
        dual_bound = cache(self._proof_of_bound)
        for steps in tighten_root(self._kernels, incumbent, self._weighing):
            incumbent.raise_bound(self._bound(), dual_bound)
            yield steps
        incumbent.raise_bound(self._bound(), dual_bound)
        dual_bound()
        self.is_at_root = False
        root = Node(self._part, self._relaxation.snapshot(), Trail(), 0)
        for steps in self._explore(root, incumbent):
            yield steps
            if self._nodes > self._kernels.nodes_before_deepening:
                self._start_afresh()
                yield from self._deepen(root, incumbent)
                return

    def _deepen(self, root: Node, incumbent: Incumbent) -> Iterator[int]:
        """Iterative deepening: each round looks for a set below a higher target than the last.

        A round that finds none has raised the bound to its target, so a search that a limit ends is
        not wasted. The rounds also teach the kernels where to branch.
        """
        rise, earlier_steps = 1 + (incumbent.weight - incumbent.lower_bound) // FIRST_RISES, SLICE
        while not incumbent.is_optimal:
            if 2 * (incumbent.weight - incumbent.lower_bound) <= 3 * rise:
                yield from self._explore(root, incumbent)
                return
            target, steps = Incumbent(incumbent.lower_bound + rise), 0
            for taken in self._explore(root, target):
                steps += taken
                yield taken
                if incumbent.weight < target.weight:
                    target.weight, target.vertices = incumbent.weight, None
            if target.vertices is not None:
                incumbent.offer(target.vertices, target.weight)
            if self._proof_bytes > min(PROOF_SHARE * self._memory, LONGEST_PROOF):
                rise = incumbent.weight  # Only an optimum is worth a bound that has no proof.
            else:
                incumbent.raise_bound(target.proved, target.proof)
            if steps < GROWTH * earlier_steps:
                rise *= 2
            earlier_steps = max(steps, SLICE)
            self._start_afresh()

    def _start_afresh(self) -> None:
        """The parts that are remembered may be half solved, or have gaps in their proofs."""
        self._known = {}
        self._known_bytes = self._proof_bytes = 0

    def _explore(self, first: Node, incumbent: Incumbent) -> Iterator[int]:
        """Only parts of at most half the size get a call of their own, so nesting is shallow."""
        stack = [first]
        proof: list[Steps] = []
        while stack and not incumbent.is_optimal:
            node = stack.pop()
            self._nodes += 1
            yield STEPS_PER_NODE + REDUCING_STEPS_PER_END * len(node.part.ends)
            reduced = self._reducer.reduce(node.part, node.deleted, node.kept, node.pivot)
            rules = self._reducer.rules
            if node.pivot >= 0:
                dominated = [v for v in self._reducer.dominated if v not in node.kept]
                self._write(proof, keeping_branch(dominated))
            if reduced is None:
                self._write(proof, *split(rules, ()))
                continue
            deleted, parts = reduced
            trail = self._extend(node.trail, deleted)
            if len(parts) > 1:
                deleted = deleted + deletable_ids(*parts)
            large, closed = [], []
            for part in sorted(parts, key=lambda part: len(part.ends)):
                if part.vertices > SMALL_PART:
                    large.append(part)
                elif trail.weight < incumbent.weight:
                    before = trail.weight
                    trail = self._extend(trail, self._small.solve(part, self._weighing.exact))
                    closed.append(PartProof(part.places, trail.weight - before, BY_EXHAUSTION))
                    yield STEPS_PER_SMALL_PART
            if trail.weight >= incumbent.weight or not large:
                self._write(proof, *split(rules, closed))
                if trail.weight < incumbent.weight:
                    incumbent.offer(self._kernels.unfolded(_unwind(trail)), trail.weight)
                continue
            if len(large) > 1:
                budget = incumbent.weight - trail.weight
                vertices, bounds = yield from self._solve_all_but_last(large, node, deleted, budget)
                closed += bounds
                if vertices is None:
                    self._write(proof, *split(rules, closed))
                    continue
                trail = self._extend(trail, vertices)
            self._write(proof, *split(rules, closed, large[-1].places))
            self._kernels.relax(large[-1], node.snapshot, deleted)
            yield from self._tighten(incumbent.weight - trail.weight)
            children = self._branches(trail, incumbent.weight - trail.weight, node.held, proof)
            if node.branched_on >= 0:
                bound = min(self._bound_with(trail), incumbent.weight >> self._weighing.shift)
                gain = max(bound - node.parent_bound, 0)
                self._kernels.learn(node.branched_on, node.pivot >= 0, gain, not children)
            stack += children
        if self._proof_bytes > self._max_proof_bytes:
            proof = [not_kept]
        incumbent.raise_bound(
            incumbent.weight, proof if self._proof_bytes <= LONGEST_PROOF else None
        )

    def _solve_all_but_last(
        self, parts: list[Part], parent: Node, deleted: list[int], budget: int
    ) -> Generator[int, None, tuple[list[int] | None, list[PartProof]]]:
        """Their optimal sets, and their proofs.

        If the parts together cannot stay below the budget, there are only the proofs of that.
        """
        open_parts: list[tuple[Part, Incumbent, Node | None]] = []
        for part in parts:
            incumbent = self._recall(part)
            node = None
            if incumbent.vertices is None:
                self._kernels.relax(part, parent.snapshot, deleted)
                yield from self._tighten(budget)
                if self._bound() > incumbent.lower_bound:
                    own: list[Steps] = []
                    self._write(own, self._proof_of_bound())
                    incumbent.raise_bound(self._bound(), own)
                node = Node(part, self._relaxation.snapshot(), Trail(), parent.held)
            open_parts.append((part, incumbent, node))
            budget -= incumbent.lower_bound
            if budget <= 0:
                return None, _proofs(open_parts)
        vertices: list[int] = []
        for _, incumbent, node in open_parts[:-1]:
            if node is not None:
                incumbent.weight = budget = budget + incumbent.lower_bound
                yield from self._explore(node, incumbent)
                budget -= incumbent.weight
            if incumbent.vertices is None:
                return None, _proofs(open_parts)
            vertices += incumbent.vertices
        return vertices, _proofs(open_parts[:-1])

    def _recall(self, part: Part) -> Incumbent:
        """What is known of a part from other branches. A set that is known is optimal."""
        if (key := part.key) not in self._known:
            if self._known_bytes > KNOWN_PARTS_SHARE * self._memory:
                self._known, self._known_bytes = {}, 0
            self._known[key] = Incumbent(0)
            self._known_bytes += BYTES_PER_KNOWN_PART + 2 * len(key[1])
        return self._known[key]

    def _tighten(self, budget: int) -> Iterator[int]:
        return tighten_node(self._kernels, self._weighing.most_below(budget))

    def _bound(self) -> int:
        return math.ceil(float(self._relaxation.bound)) << self._weighing.shift

    def _bound_with(self, trail: Trail) -> float:
        return (trail.weight >> self._weighing.shift) + float(self._relaxation.bound)

    def _proof_of_bound(self) -> bytes:
        bound = float(self._relaxation.bound)
        return self._dual_step(bound - (math.ceil(bound) - 1), [], [])

    def _dual_step(self, margin: float, deleted: list[int], kept: list[int]) -> bytes:
        return self._dual_writer.step(self._relaxation.dual_values(), margin, deleted, kept)

    def _branches(self, trail: Trail, budget: int, held: int, proof: list[Steps]) -> list[Node]:
        """The children of the relaxation's part; the last is to be explored first."""
        relaxation, part = self._relaxation, self._relaxation.part
        most = self._weighing.most_below(budget)
        if relaxation.bound > most:
            self._write(proof, self._dual_step(relaxation.bound - most, [], []))
            return []
        # Reduced-cost fixing decides each vertex whose other choice would break the budget.
        deleted, kept, margin = relaxation.decided(most)
        if deleted or kept:
            self._write(proof, self._dual_step(margin, deleted, kept))
        node = Node(part, relaxation.snapshot(), trail, held, deleted, kept)
        pivot = self._kernels.pivot()
        if deleted or len(kept) > MANY_KEPT * part.vertices or pivot in kept:
            return [node]
        held += BYTES_PER_END * len(part.ends)
        if held > self._memory:
            raise MemoryError
        self._write(proof, deleting_branch(pivot))
        pivot_id = part.original_ids[pivot]
        node = node._replace(branched_on=pivot_id, parent_bound=self._bound_with(trail))
        return [node._replace(pivot=pivot), node._replace(deleted=[pivot], held=held)]

    def _write(self, proof: list[Steps], first: Steps, *nested: Steps) -> None:
        """Nested proofs have been counted as they were written."""
        self._proof_bytes += len(cast(bytes, first))
        if self._proof_bytes <= self._max_proof_bytes:
            proof += (first, *nested)

    def _extend(self, trail: Trail, vertices: list[int]) -> Trail:
        return Trail(vertices, trail.weight + total_weight(vertices, self._weighing.exact), trail)


def _proofs(parts: list[tuple[Part, Incumbent, Node | None]]) -> list[PartProof]:
    return [PartProof(part.places, known.proved, known.proof) for part, known, _ in parts]


def _unwind(trail: Trail | None) -> list[int]:
    vertices: list[int] = []
    while trail is not None:
        vertices += trail.vertices
        trail = trail.earlier
    return vertices
