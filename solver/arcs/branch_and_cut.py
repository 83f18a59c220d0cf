"""Branch and cut on one directed part, as Grötschel, Jünger and Reinelt (1984) order a table.

Violated cycles join the LP until there are none, and then a vertex is deleted or kept. No rule
changes the graph, so each LP starts from the basis of the one before. The nodes write down their
dual values and decisions, and those records are the proof of the bound.
"""

from __future__ import annotations

import math
from array import array
from collections import Counter
from collections.abc import Generator, Iterator, Sequence
from itertools import count
from typing import NamedTuple

from cyclecut.solver.cycles import cycle_among
from cyclecut.solver.directed.minimal import drop_needless
from cyclecut.solver.directed.separation import Separator
from cyclecut.solver.engine import proof
from cyclecut.solver.engine.incumbent import Incumbent
from cyclecut.solver.engine.part import Part, total_weight
from cyclecut.solver.engine.scheduler import SLICE
from cyclecut.solver.engine.tree import PROOF_SHARE
from cyclecut.solver.engine.weighing import Weighing
from cyclecut.solver.limits import LONGEST_PROOF, Deadline
from cyclecut.solver.model.graph import Graph

from .linear_program import DUAL_UNIT, LinearProgram, Snapshot

LEAST_VIOLATION = 0.01
TOLERANCE = 1e-6  # A share within this of 0 or 1 is whole.
# Below the root, a node with fractional shares has this number of rounds of separation.
ROUNDS_AT_NODE = 2
SEPARATION_STEPS = 5 * SLICE
STEPS_PER_VERTEX = 1000  # A round takes about this outside the kernels.


class Node(NamedTuple):
    deleted: frozenset[int]
    kept: frozenset[int]
    first_steps: bytes = b""
    snapshot: Snapshot | None = None  # With None, the LP is still as the parent left it.


class DualBound(NamedTuple):
    """A bound on the coarse weight of a node's undecided vertices. All is times DUAL_UNIT."""

    rows: list[tuple[list[int], int, int]]
    value: int
    reduced_costs: dict[int, int]  # Each undecided vertex has one.


class _NoAnswer(Exception):
    """HiGHS has neither solved an LP nor closed its node."""


class BranchAndCut:
    """Weights are in units of their common divisor. A vertex that outweighs the set is kept."""

    def __init__(
        self, part: Part, weights: Sequence[int], incumbent: Incumbent, deadline: Deadline
    ) -> None:
        self._part, self._incumbent, self._deadline = part, incumbent, deadline
        own, most = [weights[v] for v in part.original_ids], incumbent.weight
        self._unit = unit = math.gcd(*{weight for weight in own if weight <= most})
        self._heavy = [vertex for vertex, weight in enumerate(own) if weight > most]
        self._weighing = Weighing([weight // unit if weight <= most else 0 for weight in own])
        self._divisor = 1 << self._weighing.shift
        costs = [c if w <= most else None for c, w in zip(self._weighing.coarse, own, strict=True)]
        self._program = LinearProgram(costs, deadline)
        self._separator = Separator(part.vertices, LEAST_VIOLATION)
        self._separator.load(part.vertices, part.ends)
        self._first_steps = proof.lowered_weights(unit, most + unit)
        if self._heavy:
            self._first_steps += proof.by_dual_values(1, 1, [], kept=self._heavy)
        # The checker takes each kind of step only once between two splits.
        self._split = proof.written(
            proof.split(b"", (), array("i", range(len(own)))), LONGEST_PROOF
        )
        self.root_bound = 0

    def run(self) -> Iterator[int]:
        """Works until the incumbent is proved minimum. Other methods may improve it meanwhile."""
        incumbent, deadline = self._incumbent, self._deadline
        max_length = min(deadline.max_proof_bytes, PROOF_SHARE * deadline.memory)
        steps: list[proof.Steps] = []
        stack, length = [Node(frozenset(), frozenset(self._heavy), self._first_steps)], 0
        while stack:
            node = stack.pop()
            try:
                bound = yield from self._tighten(node, is_root=length == 0)
            except _NoAnswer:
                return
            last_steps, children = self._branches(node, bound)
            own = node.first_steps + self._split + last_steps
            if (length := length + len(own)) <= max_length:
                steps.append(own)
            stack += children
        whole: proof.Steps = steps if length <= max_length else [proof.not_kept]
        incumbent.raise_bound(incumbent.weight, whole if length <= LONGEST_PROOF else None)

    def _tighten(self, node: Node, is_root: bool) -> Generator[int, None, DualBound]:
        """Adds violated rows. Unless the bound closes the node, it leaves the LP solved."""
        program = self._program
        if node.snapshot is not None:
            program.restore(node.snapshot)
        program.fix(node.deleted, node.kept)
        for rounds in count():
            bound = yield from self._solve(node)
            if is_root:
                self._raise_root_bound(bound)
            if bound.value > self._most(node):
                return bound
            shares = program.shares()
            is_whole = all(min(share, 1 - share) < TOLERANCE for share in shares)
            if not (is_root or is_whole or rounds < ROUNDS_AT_NODE):
                return bound
            found = self._separator.find(shares, SEPARATION_STEPS)
            yield self._separator.work + STEPS_PER_VERTEX * len(shares)
            if not program.renew_rows(found):
                break
        self._round(shares)
        return bound

    def _solve(self, node: Node) -> Generator[int, None, DualBound]:
        """HiGHS stops just above the budget. If the rounded bound falls short, it must go on."""
        budget = total_weight(node.deleted, self._weighing.coarse) + self._most(node) / DUAL_UNIT
        for cutoff in budget * (1 + 1e-5) + 0.01, math.inf:
            yield from self._program.solve(cutoff)
            bound = self._dual_bound(node, self._program.dual_values())
            if bound.value > self._most(node) or self._program.is_solved:
                return bound
        # If the kept vertices violate a row, its dual value can be as high as is needed.
        for row in self._program.rows:
            if len(set(row.vertices) - node.kept) < row.needed:
                return self._dual_bound(node, [(row.vertices, row.needed, self._most(node) + 1)])
        raise _NoAnswer

    def _most(self, node: Node) -> int:
        """The most that the undecided vertices of a better set weigh, as `DualBound` counts."""
        budget = self._incumbent.weight // self._unit
        budget -= total_weight(node.deleted, self._weighing.exact)
        return self._weighing.most_below(budget) * DUAL_UNIT

    def _dual_bound(self, node: Node, rows: list[tuple[list[int], int, int]]) -> DualBound:
        """A deleted vertex weighs nothing, and so takes back its part of each row's term."""
        reduced_costs = {
            vertex: weight * DUAL_UNIT
            for vertex, weight in enumerate(self._weighing.coarse)
            if vertex not in node.kept and vertex not in node.deleted
        }
        value, useful = 0, []
        for row in rows:
            vertices, needed, dual = row
            if (lacking := needed - len(node.deleted.intersection(vertices))) > 0:
                useful.append(row)
                value += lacking * dual
                for vertex in vertices:
                    if vertex in reduced_costs:
                        reduced_costs[vertex] -= dual
        value += sum([cost for cost in reduced_costs.values() if cost < 0])
        return DualBound(useful, value, reduced_costs)

    def _dual_step(
        self, bound: DualBound, deleted: Sequence[int] = (), kept: Sequence[int] = ()
    ) -> bytes:
        return proof.by_dual_values(self._divisor, DUAL_UNIT, bound.rows, deleted, kept)

    def _raise_root_bound(self, bound: DualBound) -> None:
        proved = -(-bound.value // DUAL_UNIT) * self._divisor * self._unit
        self.root_bound = max(self.root_bound, proved)
        steps: proof.Steps = [self._first_steps, self._split, lambda: self._dual_step(bound)]
        self._incumbent.raise_bound(proved, steps)

    def _round(self, shares: array[float]) -> None:
        """If the vertices that have a share are a set, those with the least are put back first."""
        part, vertices = self._part, range(len(shares))
        others = [vertex for vertex in vertices if shares[vertex] <= TOLERANCE]
        if cycle_among(Graph(part.vertices, part.ends, directed=True), others) is None:
            chosen = sorted(set(vertices).difference(others), key=lambda v: (-shares[v], v))
            chosen = drop_needless(self._separator.graph, chosen, self._deadline)
            weight = total_weight(chosen, self._weighing.exact) * self._unit
            self._incumbent.offer(part.ids_of(chosen), weight)

    def _branches(self, node: Node, bound: DualBound) -> tuple[bytes, list[Node]]:
        """The node's last steps, and its children. The last child is to be explored first."""
        margin, costs = self._most(node) - bound.value, bound.reduced_costs
        if margin < 0:
            return self._dual_step(bound), []
        # Reduced-cost fixing decides each vertex whose other choice would break the budget.
        deleted = [vertex for vertex, cost in costs.items() if -cost > margin]
        kept = [vertex for vertex, cost in costs.items() if cost > margin]
        steps = self._dual_step(bound, deleted, kept) if deleted or kept else b""
        node = Node(node.deleted.union(deleted), node.kept.union(kept))
        undecided = [vertex for vertex, cost in costs.items() if abs(cost) <= margin]
        if not undecided:
            return steps, [node]
        shares, weights = self._program.shares(), self._weighing.coarse
        rows_at = Counter([vertex for vertices, _, _ in bound.rows for vertex in vertices])

        def promise(vertex: int) -> tuple[float, float]:
            """With whole shares, only the bits that coarse weights lack keep the node open."""
            fraction = max(min(shares[vertex], 1 - shares[vertex]) - TOLERANCE, 0)
            return fraction * weights[vertex] * rows_at[vertex], shares[vertex]

        pivot = max(undecided, key=promise)
        keeping = proof.keeping_branch([]), self._program.snapshot()
        return steps + proof.deleting_branch(pivot), [
            Node(node.deleted, node.kept | {pivot}, *keeping),
            Node(node.deleted | {pivot}, node.kept),
        ]
