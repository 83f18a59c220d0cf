"""A lower bound from unsatisfiable cores, as the MaxSAT method OLL finds them.

Take any solution. Variable v is true if the solution has vertex v. Each later variable stands for
a cardinality constraint: at least k of its inputs, which are earlier variables, are true. Two
invariants hold: every clause has a true literal, and the true variables cost at most the budget.
No cost is negative, so a negative budget shows that there is no solution.

The literal 2x says that variable x is true, and 2x + 1 that it is false.
"""

from __future__ import annotations

from array import array

from cyclecut.solver.checker.case import Case
from cyclecut.solver.checker.reader import Reader
from cyclecut.solver.checker.refusal import require

LAST_ITEM, CYCLE_ITEM, CLIQUE_ITEM, LEMMA_ITEM, CORE_ITEM = range(5)
# A clause's size is HELD_FOR_A_CLAUSE plus its literals. The sizes may add up to MOST_IN_CLAUSES.
MOST_IN_CLAUSES = 1 << 26
HELD_FOR_A_CLAUSE = 32


class CoreBound:
    def __init__(self, case: Case, reader: Reader) -> None:
        self.case, self.reader = case, reader
        self.budget = self.case.budget
        # No solution has a kept vertex, so any cost would do for it.
        self.costs = [self.budget + 1 if w is None else w for w in self.case.weights]
        self.clauses: list[array[int]] = []
        self.size_left = MOST_IN_CLAUSES

    def refute(self) -> None:
        reader = self.reader
        while (item := reader.below(CORE_ITEM + 1)) != LAST_ITEM:
            if item == CYCLE_ITEM:
                self._cycle(reader.vertices(self.case.graph.vertices))
            elif item == CLIQUE_ITEM:
                self._clique(reader.vertices(self.case.graph.vertices))
            elif item == LEMMA_ITEM:
                lemma = reader.vertices(2 * len(self.costs))
                self._propagate(lemma)
                self._add(lemma)
            else:
                self._core(reader.vertices(len(self.costs)))
        require(self.budget < 0, "the cores do not reach the bound")

    def _cycle(self, cycle: list[int]) -> None:
        require(len(cycle) > 0, "the proof has a cycle that is empty")
        for k in range(len(cycle)):
            require(self.case.graph.joins(cycle[k - 1], cycle[k]) > 0, "a cycle lacks an arc")
        self._add([2 * v for v in cycle])

    def _clique(self, clique: list[int]) -> None:
        """A solution has all its vertices but one, and the last too if a new variable is true."""
        for u in clique:
            for v in clique:
                require(u == v or self.case.graph.joins(u, v) > 0, "a clique lacks an arc")
        amount = self._take_cost(clique)
        self.budget -= amount * (len(clique) - 1)
        self._add([2 * len(self.costs)] + [2 * v + 1 for v in clique])
        self.costs.append(amount)

    def _core(self, core: list[int]) -> None:
        """One of its variables is true, which is paid now. New variables cost each further one."""
        self._propagate([2 * x for x in core])
        amount = self._take_cost(core)
        self.budget -= amount
        for x in self._totalizer(core, self.reader.below(len(core) + 1))[1:]:
            self.costs[x] = amount

    def _take_cost(self, variables: list[int]) -> int:
        """Reads an amount, and takes it from the cost of each."""
        amount = self.reader.number()
        for x in variables:
            require(amount <= self.costs[x], "the proof takes more than a variable costs")
            self.costs[x] -= amount
        return amount

    def _propagate(self, literals: list[int]) -> None:
        """Shows that one of them is true, by unit propagation. Suppose that all are false.

        Each clause that the proof names then has one literal left, which must be true, until a
        clause has none left.
        """
        false = set(literals)
        while left := set(self.clauses[self.reader.below(len(self.clauses))]) - false:
            opposite = left.pop() ^ 1
            require(not left, "the proof propagates a clause with two literals left")
            require(opposite not in false, "the proof propagates a clause that is true")
            false.add(opposite)

    def _totalizer(self, inputs: list[int], length: int) -> list[int]:
        """Variables for at least k true inputs, for each k from 1 up to `length`."""
        if len(inputs) == 1:
            return inputs
        left = self._totalizer(inputs[: len(inputs) // 2], length)
        right = self._totalizer(inputs[len(inputs) // 2 :], length)
        outputs: list[int] = []
        for count in range(1, min(length, len(inputs)) + 1):
            outputs.append(len(self.costs))
            self.costs.append(0)
            # If i of the left half are true, and j of the right half, then so are i + j of all.
            for i in range(max(0, count - len(right)), min(count, len(left)) + 1):
                j = count - i
                reasons = ([left[i - 1]] if i else []) + ([right[j - 1]] if j else [])
                self._add([2 * outputs[-1]] + [2 * x + 1 for x in reasons])
        return outputs

    def _add(self, clause: list[int]) -> None:
        self.size_left -= HELD_FOR_A_CLAUSE + len(clause)
        require(self.size_left >= 0, "the proof's clauses need too much memory")
        self.clauses.append(array("i", clause))
