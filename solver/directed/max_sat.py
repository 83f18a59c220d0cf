"""Closes a part with a SAT solver, by the OLL method for MaxSAT. It writes no proof.

Variable v + 1 says that vertex v is deleted, and each cycle is a clause. A *wish* is a literal that
costs something to give up; at first, that a vertex is kept. A *core* is a set of wishes that cannot
all hold. It raises the bound, and is replaced by the wish that only one of them fails. Cycles are
added as the solver's answers miss them. The methods are generators that yield the steps taken.
"""

from __future__ import annotations

from array import array
from collections.abc import Generator, Iterator, Sequence
from heapq import heapify, heappop, heappush
from itertools import count

from pysat.solvers import Glucose4

from cyclecut.solver.general.goal import Goal
from cyclecut.solver.general.part import Part
from cyclecut.solver.general.search.kernels import SLICE

from .arc_arrays import labels_without
from .separation import Separator
from .totalizer import Totalizer

BOTH = 2
# The solver returns after so many propagations, each of which is worth so many steps.
PROPAGATIONS_PER_CALL = 1_000_000
STEPS_PER_PROPAGATION = 30
STEPS_PER_CALL = 2000
STEPS_PER_CLAUSE = 300
CONFLICTS_TO_SHRINK = 1000  # A wish stays in its core if so many conflicts do not show it needless.
BYTES_PER_CLAUSE = 300  # This allows for the clauses that the solver learns.


class MaxSat:
    """Raises MemoryError when its clauses outgrow `memory`."""

    def __init__(self, part: Part, weights: Sequence[int], goal: Goal, memory: int) -> None:
        self._names, self._goal = part.names, goal
        self._clauses_left = memory // BYTES_PER_CLAUSE
        self._separator = Separator(len(part.names))
        self._separator.load(len(part.names), part.ends)
        self._variables = count(len(part.names) + 1)
        self._costs = {-1 - vertex: weights[name] for vertex, name in enumerate(part.names)}
        # A wish that few of a core's wishes fail has the totalizer that counts them, and how few.
        self._counted: dict[int, tuple[Totalizer, int]] = {}
        self._bound = self._propagations = 0

    def run(self) -> Iterator[int]:
        """Work until the goal is met. Others may improve it meanwhile."""
        with Glucose4() as self._solver:
            yield from self._add_two_way_pairs()
            # Dear wishes are tried alone first, which gives cores that raise the bound by much.
            least = max(self._costs.values())
            while not self._goal.is_met:
                wishes = [wish for wish, cost in self._costs.items() if cost >= least]
                if not (yield from self._can_hold(wishes)):
                    yield from self._replace_core()
                elif (yield from self._add_missed_cycles(deleted := self._deleted())):
                    continue
                elif len(wishes) < len(self._costs):
                    least = (max(cost for cost in self._costs.values() if cost < least) + 1) // 2
                else:
                    self._goal.offer([self._names[vertex] for vertex in deleted], self._bound)

    def _add_two_way_pairs(self) -> Iterator[int]:
        """At most one vertex of a clique is kept, so one wish can stand for all its vertices."""
        vertices, start, listed = self._separator.graph
        near = [listed[start[3 * v + BOTH] : start[3 * v + BOTH + 1]] for v in range(vertices)]
        for vertex, others in enumerate(near):
            yield self._add([[vertex + 1, other + 1] for other in others if other > vertex])
        for clique in _cliques([set(others) for others in near]):
            wishes = [-1 - vertex for vertex in clique]
            while len(wishes) > 1:
                price = self._pay(wishes, len(wishes) - 1)
                keeps_one = next(self._variables)
                self._costs[keeps_one] = price
                yield self._add([[-keeps_one, *wishes]])
                wishes = [wish for wish in wishes if wish in self._costs]

    def _deleted(self) -> list[int]:
        return [
            literal - 1 for literal in self._solver.get_model()[: len(self._names)] if literal > 0
        ]

    def _add_missed_cycles(self, deleted: list[int]) -> Generator[int, None, bool]:
        """Whether the set misses any."""
        labels = labels_without(self._separator.graph, deleted)
        if min(labels) >= 0:
            return False
        is_cleared = array("d", [label >= 0 for label in labels])
        while not (rows := self._separator.find(is_cleared, SLICE)):
            yield self._separator.work
        cycles, place = set(), 0
        while place < len(rows):
            first, place = place + 2, place + 2 + rows[place]
            cycles.add(tuple(sorted([vertex + 1 for vertex in rows[first:place]])))
        yield self._separator.work + 30 * len(labels) + self._add(sorted(cycles))
        return True

    def _replace_core(self) -> Iterator[int]:
        core = yield from self._shrunk(self._solver.get_core())
        price = self._pay(core, 1)
        for wish in core:
            if wish in self._counted:
                totalizer, failures = self._counted[wish]
                yield self._wish(totalizer, failures + 1, price)
        if len(core) == 1:
            yield self._add([[-core[0]]])
            return
        totalizer = Totalizer([-wish for wish in core])
        yield self._wish(totalizer, 1, price)
        # Often more than one must fail, which is quickest shown at once.
        for failures in range(1, len(core)):
            wish = -totalizer.more_than[failures]
            if (yield from self._can_hold([wish], CONFLICTS_TO_SHRINK)) is not False:
                break
            self._pay([wish], 1)
            yield self._wish(totalizer, failures + 1, price)

    def _shrunk(self, core: list[int]) -> Generator[int, None, list[int]]:
        """Cheap wishes are left out first."""
        needed: list[int] = []
        untried = sorted(core, key=self._costs.__getitem__, reverse=True)
        while untried and len(needed) + len(untried) > 1:
            wish = untried.pop()
            answer = yield from self._can_hold(needed + untried, CONFLICTS_TO_SHRINK)
            if answer is None:
                return [*needed, wish, *untried]
            if answer:
                needed.append(wish)
            else:
                smaller = set(self._solver.get_core())
                untried = [other for other in untried if other in smaller]
        return needed + untried

    def _pay(self, wishes: list[int], failures: int) -> int:
        """So many of the wishes fail. Each becomes cheaper by the least cost, which is returned."""
        price = min([self._costs[wish] for wish in wishes])
        for wish in wishes:
            self._costs[wish] -= price
            if not self._costs[wish]:
                del self._costs[wish]
        self._bound += failures * price
        self._goal.raise_bound(self._bound, None)
        return price

    def _wish(self, totalizer: Totalizer, failures: int, cost: int) -> int:
        """Wish that at most so many of the totalizer's literals are true."""
        if failures >= totalizer.size:
            return 0
        steps = self._add(list(totalizer.extend(failures + 1, self._variables)))
        wish = -totalizer.more_than[failures]
        self._costs[wish] = self._costs.get(wish, 0) + cost
        self._counted[wish] = totalizer, failures
        return steps

    def _add(self, clauses: Sequence[Sequence[int]]) -> int:
        self._clauses_left -= len(clauses)
        if self._clauses_left < 0:
            raise MemoryError
        self._solver.append_formula(clauses)
        return STEPS_PER_CLAUSE * len(clauses)

    def _can_hold(
        self, wishes: list[int], conflicts: int = -1
    ) -> Generator[int, None, bool | None]:
        """None if so many conflicts did not decide it. By default there is no such limit."""
        solver = self._solver
        while True:
            solver.conf_budget(conflicts)
            solver.prop_budget(PROPAGATIONS_PER_CALL)
            # Unless it expects an interrupt, the library takes over the handling of Ctrl-C.
            answer: bool | None = solver.solve_limited(wishes, expect_interrupt=True)
            before, self._propagations = self._propagations, solver.accum_stats()["propagations"]
            yield STEPS_PER_CALL + STEPS_PER_PROPAGATION * (self._propagations - before)
            if answer is not None or conflicts >= 0:
                return answer


def _cliques(near: list[set[int]]) -> Iterator[list[int]]:
    """Disjoint cliques, each grown from a vertex with the fewest neighbours that are left."""
    waiting = [(len(others), vertex) for vertex, others in enumerate(near)]
    heapify(waiting)
    while waiting:
        degree, vertex = heappop(waiting)
        if not degree or degree != len(near[vertex]):
            continue
        clique = [vertex]
        for other in sorted(near[vertex], key=lambda other: (len(near[other]), other)):
            if near[other].issuperset(clique):
                clique.append(other)
        for member in clique:
            for other in near[member]:
                near[other].remove(member)
                heappush(waiting, (len(near[other]), other))
            near[member] = set()
        yield clique
