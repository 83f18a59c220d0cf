"""Solves a part by core-guided MaxSAT. The methods yield the steps taken.

Variable v + 1 says that vertex v is deleted, and each cycle is a clause. A *soft literal* costs
something to falsify; at first, each says that a vertex is kept. A *core* is a set of soft literals
that cannot all hold. It raises the bound, and is replaced by a soft literal that says that only one
of them fails. That is the method OLL (Morgado, Dodaro and Marques-Silva 2014), with the refinements
of RC2 (Ignatiev, Morgado and Marques-Silva 2019). As in Kiesel and Schidler (2023), only short
cycles are clauses at first, and others are added when they are needed.
"""

import threading
from array import array
from collections.abc import Generator, Iterator, Sequence
from itertools import count

from cyclecut.solver.directed.arc_arrays import labels_without
from cyclecut.solver.directed.separation import Separator
from cyclecut.solver.engine.incumbent import Incumbent
from cyclecut.solver.engine.part import Part, total_weight
from cyclecut.solver.engine.scheduler import SLICE, Subsolver, schedule
from cyclecut.solver.limits import Limits

from .cadical import cadical
from .cores import CoreProof
from .short_rows import disjoint_cliques, neighbour_sets, short_cycles
from .totalizer import Totalizer

# CaDiCaL returns as soon as it reaches its limit on conflicts. Glucose would wait for its next
# restart, which can be seconds away.
CONFLICTS_PER_CALL = 2000
CONFLICTS_TO_SHRINK = 2000  # This limits the work to shrink a core, or to exhaust it.
SHORT_CYCLES_PER_VERTEX = 30
STEPS_PER_PROPAGATION = 50
STEPS_PER_CALL = 5000
STEPS_PER_CLAUSE = 300
BYTES_PER_CLAUSE = 300  # This allows for the clauses that the solver learns.


class MaxSat:
    """Raises MemoryError when its clauses outgrow the memory. The proof has what they leave."""

    def __init__(
        self, part: Part, weights: Sequence[int], incumbent: Incumbent, limits: Limits
    ) -> None:
        self._part, self._weights, self._incumbent = part, weights, incumbent
        self._memory_left, self._max_proof_bytes = limits.memory, limits.max_proof_bytes
        self._separator = Separator(part.vertices)
        self._separator.load(part.vertices, part.ends)
        self._variables = count(part.vertices + 1)
        self._costs = {-1 - place: weights[v] for place, v in enumerate(part.original_ids)}
        # A soft literal that replaced a core has its totalizer here, and the failures it allows.
        self._counted: dict[int, tuple[Totalizer, int]] = {}
        self._bound = self._propagations = self._conflicts = 0

    def run(self) -> Iterator[int]:
        """Works until the incumbent is optimal. Other methods may improve it meanwhile."""
        work = Subsolver(steps + 1 for steps in self._work())  # Every pause counts as a step.
        while not work.is_done:
            yield _summed_off_the_main_thread(schedule(work, max_steps=SLICE - 1))

    def _work(self) -> Iterator[int]:
        with cadical(with_log=self._max_proof_bytes > 0) as (self._solver, log):
            self._proof = CoreProof(self._part.vertices, log, self._max_proof_bytes)
            out, into, both = neighbour_sets(self._separator.graph)
            yield from self._add_short_cycles(short_cycles(out, into, both))
            yield from self._add_two_way_pairs(both)
            # Stratification: costly literals go first, as their cores raise the bound by most.
            least = max(self._costs.values())
            while not self._incumbent.is_optimal:
                literals = [literal for literal, cost in self._costs.items() if cost >= least]
                if not (yield from self._can_hold(literals)):
                    yield from self._replace_core()
                elif (yield from self._add_missed_cycles(deleted := self._deleted())):
                    continue
                elif len(literals) < len(self._costs):
                    least = (max(cost for cost in self._costs.values() if cost < least) + 1) // 2
                else:
                    vertices = self._part.ids_of(deleted)
                    weight = total_weight(vertices, self._weights)
                    assert weight == self._bound, "with all soft literals true, a set is minimum"
                    self._incumbent.offer(vertices, weight)

    def _add_short_cycles(self, batches: Iterator[list[list[int]]]) -> Iterator[int]:
        cycles_left = SHORT_CYCLES_PER_VERTEX * self._part.vertices
        for cycles in batches:
            yield STEPS_PER_CLAUSE + self._add([[v + 1 for v in cycle] for cycle in cycles])
            if (cycles_left := cycles_left - len(cycles)) < 0:
                return

    def _add_two_way_pairs(self, both: list[set[int]]) -> Iterator[int]:
        """At most one vertex of a clique is kept, so one soft literal can stand for them all."""
        for vertex, others in enumerate(both):
            yield self._add([[vertex + 1, other + 1] for other in sorted(others) if other > vertex])
        for clique in disjoint_cliques(both):
            literals = [-1 - vertex for vertex in clique]
            while len(literals) > 1:
                min_cost, all_deleted = self._take_cost(literals), next(self._variables)
                self._costs[-all_deleted] = min_cost
                self._proof.add_clique([-literal for literal in literals], min_cost, all_deleted)
                self._raise_bound((len(literals) - 1) * min_cost)
                yield self._add([[all_deleted, *literals]])
                literals = [literal for literal in literals if literal in self._costs]

    def _deleted(self) -> list[int]:
        model = self._solver.get_model()[: self._part.vertices]
        return [literal - 1 for literal in model if literal > 0]

    def _add_missed_cycles(self, deleted: list[int]) -> Generator[int, None, bool]:
        """Whether the set misses any."""
        labels = labels_without(self._separator.graph, deleted)
        if min(labels) >= 0:
            return False
        is_cleared = array("d", [label >= 0 for label in labels])
        while not (rows := self._separator.find(is_cleared, SLICE)):
            yield self._separator.work
        cycles, place = {}, 0
        while place < len(rows):
            first, place = place + 2, place + 2 + rows[place]
            cycle = [vertex + 1 for vertex in rows[first:place]]
            cycles[frozenset(cycle)] = cycle  # The proof needs the cycle's own order.
        yield self._separator.work + 30 * len(labels) + self._add(list(cycles.values()))
        return True

    def _replace_core(self) -> Iterator[int]:
        core = yield from self._shrunk(self._solver.get_core())
        totalizer = yield from self._relax(core)
        # Core exhaustion: often more than one must fail, which is quickest shown at once.
        for failures in range(1, len(core)):
            literal = -totalizer.more_than[failures]
            if (yield from self._can_hold([literal], CONFLICTS_TO_SHRINK)) is not False:
                break
            yield from self._relax([literal])

    def _relax(self, core: list[int]) -> Generator[int, None, Totalizer]:
        """Pays for one failure among these, and adds the soft literals that allow it."""
        variables, min_cost = [-literal for literal in core], self._take_cost(core)
        totalizer = Totalizer(variables)
        self._proof.add_core(variables, min_cost, totalizer)
        self._raise_bound(min_cost)
        for literal in core:
            if literal in self._counted:
                earlier, failures = self._counted[literal]
                yield self._add_at_most(earlier, failures + 1, min_cost)
        yield self._add_at_most(totalizer, 1, min_cost)
        return totalizer

    def _shrunk(self, core: list[int]) -> Generator[int, None, list[int]]:
        """Core minimisation. Cheap literals are left out first."""
        needed: list[int] = []
        untried = sorted(core, key=self._costs.__getitem__, reverse=True)
        last_conflict = self._conflicts + CONFLICTS_TO_SHRINK
        while untried and len(needed) + len(untried) > 1 and self._conflicts < last_conflict:
            literal = untried.pop()
            answer = yield from self._can_hold(needed + untried, last_conflict - self._conflicts)
            if answer is None:
                return [*needed, literal, *untried]
            if answer:
                needed.append(literal)
            else:
                smaller = set(self._solver.get_core())
                untried = [other for other in untried if other in smaller]
        return needed + untried

    def _take_cost(self, literals: list[int]) -> int:
        """Each loses their least cost, which is returned."""
        min_cost = min([self._costs[literal] for literal in literals])
        for literal in literals:
            self._costs[literal] -= min_cost
            if not self._costs[literal]:
                del self._costs[literal]
        return min_cost

    def _raise_bound(self, rise: int) -> None:
        self._bound += rise
        self._incumbent.raise_bound(self._bound, self._proof.steps(), by_sat=True)

    def _add_at_most(self, totalizer: Totalizer, failures: int, cost: int) -> int:
        """Adds a soft literal: at most `failures` of the totalizer's inputs are true."""
        if failures >= totalizer.size:
            return 0
        steps = self._add(list(totalizer.extend(failures + 1, self._variables)))
        literal = -totalizer.more_than[failures]
        self._costs[literal] = self._costs.get(literal, 0) + cost
        self._counted[literal] = totalizer, failures
        return steps

    def _add(self, clauses: Sequence[Sequence[int]]) -> int:
        self._memory_left -= BYTES_PER_CLAUSE * len(clauses)
        if self._memory_left < 0:
            raise MemoryError
        self._solver.append_formula(clauses)
        return STEPS_PER_CLAUSE * len(clauses)

    def _can_hold(
        self, literals: list[int], conflicts: int = 0
    ) -> Generator[int, None, bool | None]:
        """None if it is undecided after `conflicts` conflicts. By default there is no limit."""
        while True:
            self._solver.conf_budget(conflicts or CONFLICTS_PER_CALL)
            answer: bool | None = self._solver.solve_limited(literals)
            self._proof.read_log(self._memory_left)
            counts, before = self._solver.accum_stats(), self._propagations
            self._propagations, self._conflicts = counts["propagations"], counts["conflicts"]
            yield STEPS_PER_CALL + STEPS_PER_PROPAGATION * (self._propagations - before)
            if answer is not None or conflicts:
                return answer


def _summed_off_the_main_thread(steps: Iterator[int]) -> int:
    """In the main thread, the SAT library would take Ctrl-C for itself and not give it back.

    Once the main thread has ended, Python allows no executor, and from 3.12 on no new thread.
    """
    main = threading.main_thread()
    if threading.current_thread() is not main or not main.is_alive():
        return sum(steps)
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(1) as thread:
        return thread.submit(sum, steps).result()
