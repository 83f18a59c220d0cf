"""The minimum sets of one graph: their roles, their count, and the sets themselves.

A chordal bipartite or narrow graph gives its diagram at once. Any other is divided into parts, and
a part that does not is *hard*. The roles in a hard part come from the solver. Only the vertices
that are in some sets but not all are then left to decide, and a search counts the ways.
"""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterator
from functools import reduce

from cyclecut.solver.chordal.solving import ChordalSolver
from cyclecut.solver.constraints import Constraints
from cyclecut.solver.cycles import cycle_among
from cyclecut.solver.diagram import EMPTY, NO_SET
from cyclecut.solver.diagram.nodes import Diagram
from cyclecut.solver.diagram.sets import ALWAYS, MANY, NEVER, Sets
from cyclecut.solver.general.part import Part, free_names
from cyclecut.solver.graph import Graph
from cyclecut.solver.limits import Deadline, Limits
from cyclecut.solver.weights import WholeWeights

from .directed import Directed
from .kinds import Step
from .roles import find_roles
from .search import Search
from .undirected import Undirected

LISTING_GROWTH = 16  # Each round of listing looks for so many times as many sets as the last.


class Optima:
    """Each question is given its limits, and ends with `OutOfTime` or `MemoryError` at one.

    What was finished stays known, to that question and to the others. If a solver has just
    `solved` the graph by the recurrence, that work is used too.
    """

    def __init__(
        self,
        graph: Graph,
        constraints: Constraints,
        memory: int,
        solved: ChordalSolver | None = None,
    ) -> None:
        self._graph, self._constraints = graph, constraints
        weights = (
            [1] * graph.vertices if graph.weights is None else WholeWeights(graph.weights).values
        )
        self._diagram = Diagram(graph.vertices, memory // 2)
        self._kind = (Directed if graph.directed else Undirected)(weights, self._diagram)
        self._search = Search(self._kind, self._kind.when_quick)
        self._solved = solved if not constraints.delete else None
        self._settled: int | None = None  # This node decides all vertices outside the parts.
        self._parts: list[Part] = []
        # These are about the parts whose roles have been sought, which are the first ones.
        self._easy = EMPTY
        self._hard: list[Part] = []
        self._roles: dict[int, int] = {}
        self._parts_done = 0
        self._all: Sets | None = None

    def find_roles(self, limits: Limits) -> None:
        self._begin(limits)
        for part in self._parts[self._parts_done :]:
            if (found := self._search.at_once(part)) is not None:
                self._easy = self._diagram.both(self._easy, found.node)
            else:
                self._roles.update(find_roles(self._kind, part))
                self._hard.append(part)
            self._parts_done += 1

    def known_roles(self) -> bytearray:
        """For each vertex. Once `find_roles` has ended in time, none is undecided."""
        if self._settled == NO_SET:
            return bytearray([NEVER]) * self._graph.vertices
        sets = self._all or Sets(
            self._diagram, self._diagram.both(self._settled or EMPTY, self._easy)
        )
        roles = sets.roles()
        for name, role in self._roles.items():
            roles[name] = role
        return roles

    def all_sets(self, limits: Limits) -> Sets:
        if self._all is None:
            self.find_roles(limits)
            nodes, search = [self._easy], Search(self._kind, self._kind.when_counting)
            for part in self._hard:
                always = [name for name in free_names([part]) if self._roles[name] == ALWAYS]
                never = [name for name in free_names([part]) if self._roles[name] == NEVER]
                step = self._kind.step(part, always, never)
                assert step is not None, "no minimum set deletes these, so they hold no cycle"
                nodes.append(self._kind.node_of(step))
                nodes += [search.sets_of(each).node for each in step.parts]
            self._all = self._joined(nodes)
        return self._all

    def listed(self, limits: Callable[[], Limits], most: int = MANY) -> Iterator[list[int]]:
        """Up to so many sets, whose order depends neither on that number nor on the time limit.

        It is not the order of `all_sets`, as the first sets must not wait for the roles.
        """
        given, enough = 0, 1
        while given < most:
            self._begin(limits())
            found = [self._search.sets_of(part, enough) for part in self._parts]
            sets = self._joined([each.node for each in found])
            is_whole = all(each.is_whole for each in found)
            yield from map(sets.at, range(given, min(most, sets.few()) if is_whole else enough))
            if is_whole:
                return
            given, enough = enough, min(LISTING_GROWTH * enough, most)

    def _joined(self, nodes: list[int]) -> Sets:
        assert self._settled is not None
        return Sets(self._diagram, reduce(self._diagram.both, nodes, self._settled))

    def _begin(self, limits: Limits) -> None:
        """Sets the limits. The first call divides the graph."""
        kind, (keep, delete, _) = self._kind, self._constraints
        kind.deadline = Deadline(limits, limits.memory)
        if self._settled is not None:
            return
        graph = Part(
            array("i", range(self._graph.vertices)), self._graph.ends, array("i"), array("i")
        )
        if keep and cycle_among(self._graph, keep):
            self._settled = NO_SET
        elif self._solved is not None:
            self._settled = self._solved.all_sets(self._diagram, limits)
        elif (built := kind.undivided(graph, delete, keep)) is not None:
            chosen = kind.node_of(Step(delete, keep, [], []))
            self._settled = self._diagram.both(chosen, self._diagram.graft(*built))
        else:
            step = kind.step(graph, delete, keep)
            assert step is not None, "the kept vertices hold no cycle"
            self._parts = sorted(step.parts, key=lambda part: len(part.ends))
            self._settled = kind.node_of(step)
