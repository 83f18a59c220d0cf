"""Follows a proof, which refutes one case after another until none is open.

A step closes the case, or changes it, or opens others in its place. The first step that does not
hold ends the check.
"""

from typing import Any

from .adjacency import Adjacency
from .case import Case
from .chordal.forms import bound_of_claims
from .directed.acyclicity import DirectedExhaustion
from .directed.cores import CoreBound
from .directed.rules import DirectedRules
from .dual_bounds import DualBound
from .reader import Reader
from .refusal import require
from .treewidth.elimination import Elimination
from .undirected.exhaustion import Exhaustion
from .undirected.local_ratio import LocalRatio
from .undirected.recognition import check_order
from .undirected.rules import Rules, dominates

EXHAUST, LOCAL_RATIO, RECURRENCE, RECALL, REMEMBER, UNITS, DEGREES = range(7)
DUAL_VALUES, BRANCH, SPLIT, SETTLE, DECOMPOSITION, PEEL, CORES = range(7, 14)
UNDIRECTED_STEPS = (LOCAL_RATIO, RECURRENCE, DEGREES, SETTLE, DECOMPOSITION, PEEL)

# A case's size is HELD_FOR_A_CASE plus its vertices and edges. The sizes of the open and the
# remembered cases may add up to MOST_HELD, plus the whole graph's size times HELD_FOR_A_CASE.
MOST_HELD = 1 << 25
HELD_FOR_A_CASE = 64


class Proof:
    """`plainly` asks for the plain form of the rule for chordal bipartite graphs."""

    def __init__(
        self, graph: Adjacency, weights: list[int], reader: Reader, plainly: bool = False
    ) -> None:
        self.whole, self.reader, self.plainly = Case(graph, list(weights), 0, 0), reader, plainly
        # A key among the open cases marks the point at which the case of that key is refuted.
        self.open: list[Any] = []
        self.refuted: dict[object, int] = {}
        self.size_left = MOST_HELD + HELD_FOR_A_CASE * _size(self.whole)
        self.directed = self.whole.graph.directed

    def check(self, bound: int) -> None:
        """Refuses the proof unless it shows that no feedback vertex set is lighter than `bound`."""
        self.whole.budget = bound - 1
        self._open(self.whole)
        while self.open:
            top = self.open.pop()
            if isinstance(top, Case):
                self._refute(top)
            else:
                key, budget = top
                self.refuted[key] = budget
        require(self.reader.place == self.reader.end, "the proof goes on after its end")

    def _open(self, case: Case) -> None:
        self._hold(case)
        require(case.depth <= 2 * self.whole.graph.vertices + 2, "the proof splits too often")
        self.open.append(case)

    def _hold(self, case: Case) -> None:
        self.size_left -= _size(case)
        require(self.size_left >= 0, "the proof needs too much memory")

    def _refute(self, case: Case) -> None:
        self.size_left += _size(case)
        if case.pivot >= 0:
            self._keep_pivot(case)
        is_closed = False
        while not is_closed:
            step = self.reader.below(CORES + 1)
            require(not case.steps_taken >> step & 1, "the proof repeats a step without a split")
            is_foreign = self.directed and step in UNDIRECTED_STEPS
            require(not is_foreign, "the proof has a step that is for undirected graphs")
            case.steps_taken |= 1 << step
            is_closed = self._take(step, case)

    def _take(self, step: int, case: Case) -> bool:
        """Whether that is the end of this case."""
        reader = self.reader
        if step == SPLIT:
            self._split(case)
        elif step == PEEL:
            self._peel(case)
        elif step == CORES:
            require(self.directed, "the proof has a step that is for directed graphs")
            CoreBound(case, reader).refute()
        elif step == DECOMPOSITION:
            Elimination(case, reader).refute()
        elif step == EXHAUST and self.directed:
            DirectedExhaustion(case).refute()
        elif step == EXHAUST:
            Exhaustion(case).refute()
        elif step == LOCAL_RATIO:
            LocalRatio(case.in_other_units(reader), reader.number()).refute(reader)
        elif step == RECURRENCE:
            self._follow_claims(case)
        elif step == RECALL:
            refuted = self.refuted.get(_key(case), -1)
            require(case.budget <= refuted, "the proof recalls a part that it has not refuted")
        elif step in (DEGREES, DUAL_VALUES):
            dual = DualBound(case, reader)
            if step == DEGREES:
                dual.read_degrees()
            elif self.directed:
                dual.read_rows()
            else:
                dual.read_forest()
            return dual.refute_or_decide()
        else:
            self._change(step, case)
            return False
        return True

    def _change(self, step: int, case: Case) -> None:
        if step == BRANCH:
            # A solution has the pivot or has not. This case goes on with the former.
            other = case.copy()
            other.pivot = self.reader.below(case.graph.vertices)
            self._open(other)
            case.delete(other.pivot)
        elif step == REMEMBER:
            self._hold(case)
            self.open.append((_key(case), case.budget))
        elif step == UNITS:
            # Lower weights leave every solution within the budget.
            unit, cap = self.reader.number(), self.reader.number()
            require(unit > 0, "the proof divides by 0")
            case.weights = [None if w is None else min(w, cap) // unit for w in case.weights]
            case.budget //= unit
        else:
            self._settle(case)

    def _keep_pivot(self, case: Case) -> None:
        """A solution without the pivot lacks all that it dominates too.

        Otherwise an exchange would give a solution with the pivot, and the first case has none.
        """
        graph, pivot = case.graph, case.pivot
        near = graph.near(pivot)
        for v in self.reader.vertices(graph.vertices):
            require(not self.directed, "the proof keeps more than the pivot of a directed graph")
            require(
                case.costs_no_more(pivot, v) and dominates(pivot, near, v, graph.near(v)),
                "the proof keeps a vertex that is not dominated",
            )
            case.weights[v] = None
        case.weights[pivot] = None

    def _split(self, case: Case) -> None:
        """After the rules, parts that share no free vertex each cost what is claimed for them.

        A last part gets the budget that is left. Without one, the budget must have run out.
        """
        rules: Any = DirectedRules(case) if self.directed else Rules(case)
        rules.apply(self.reader)
        taken: set[int] = set()
        first, count = len(self.open), self.reader.below(case.graph.vertices + 1)
        for index in range(count + 1):
            listed = self.reader.vertices(case.graph.vertices)
            free = [vertex for vertex in listed if case.weights[vertex] is not None]
            require(taken.isdisjoint(free), "two parts share a vertex that is not kept")
            taken.update(free)
            if index < count:
                claim = self.reader.number()
                self._open(rules.part(listed, claim - 1))
                case.budget -= claim
            elif listed:
                self._open(rules.part(listed, case.budget))
            else:
                require(case.budget < 0, "the parts do not reach the bound")
        self.open[first:] = reversed(self.open[first:])

    def _peel(self, case: Case) -> None:
        """One block after another uses up the weights of its vertices, and a share of its first.

        A solution weighs the claim in the block, or the claim less the share apart from that first
        vertex. Either way, it holds at least the claim of the weight that the block uses up.
        """
        rules, weights, first = Rules(case), case.weights, len(self.open)
        for _ in range(self.reader.below(case.graph.vertices + 1)):
            listed = self.reader.vertices(case.graph.vertices)
            claim, share = self.reader.number(), self.reader.number()
            require(len(listed) > 0, "the proof peels a block that is empty")
            weight = weights[listed[0]]
            require(share <= (weight or 0), "a block takes more than its cut vertex weighs")
            block = rules.part(listed, claim - 1)
            if claim > 0:
                self._open(block)
            # If the share is the whole weight, the first case has shown this too.
            if claim > share and share < (weight or 0):
                other = block.copy()
                other.weights[0], other.budget = 0, claim - share - 1
                self._open(other)
            for vertex in listed:
                if weights[vertex] is not None:
                    weights[vertex] = weight - share if vertex == listed[0] else 0
            case.budget -= claim
        require(case.budget < 0, "the blocks do not reach the bound")
        self.open[first:] = reversed(self.open[first:])

    def _settle(self, case: Case) -> None:
        """Deletes what the rules delete, and undoes all else that they do.

        If they lose no cycle, a solution of what they leave is one of the graph with those deleted.
        """
        rules = Rules(case.copy())
        rules.apply(self.reader)
        require(not rules.loses_cycles, "the rules that are undone lose a cycle")
        case.budget = rules.case.budget
        for vertex in rules.deleted:
            case.weights[vertex] = 0

    def _follow_claims(self, case: Case) -> None:
        """Some free vertices induce a chordal bipartite graph, which needs no more than all."""
        rows = self.reader.below(case.graph.vertices + 1)
        lines = self.reader.vertices(case.graph.vertices)
        weights = [case.weights[vertex] for vertex in lines]
        require(rows <= len(lines) and None not in weights, "the lines of a matrix must be free")
        matrix = case.graph.induced(lines)
        check_order(matrix, rows, lines)
        length = self.reader.below(self.reader.end - self.reader.place)
        end = self.reader.place + length
        bound = bound_of_claims(matrix, weights, self.reader, end, lines, self.plainly)
        require(bound > case.budget, "the claims do not reach the bound")


def _size(case: Case) -> int:
    return HELD_FOR_A_CASE + case.graph.vertices + case.graph.edges


def _key(case: Case) -> object:
    return tuple(case.weights), bytes(case.graph.start), bytes(case.graph.neighbour)
