"""The minimum sets of one graph: their roles, their count, and the sets themselves.

A graph that is chordal bipartite or has small treewidth gives its diagram at once. Any other is
divided into parts, and a part that does not is *hard*. The roles in a hard part come from the
solver. Only the vertices in some sets but not all are then open, and a search counts the ways.
"""

from collections.abc import Callable, Iterator
from functools import reduce

from cyclecut.solver.chordal.solving import ChordalSolver
from cyclecut.solver.cycles import cycle_among
from cyclecut.solver.diagram import EMPTY, NO_SET
from cyclecut.solver.diagram.nodes import Diagram
from cyclecut.solver.diagram.sets import ALWAYS, MANY, NEVER, Sets
from cyclecut.solver.engine.part import Part, deletable_ids, whole
from cyclecut.solver.limits import Deadline, Limits
from cyclecut.solver.model.constraints import Constraints
from cyclecut.solver.model.graph import Graph
from cyclecut.solver.model.weights import WholeWeights

from .directed import Directed
from .kinds import Step
from .roles import find_roles
from .search import Found, Search
from .undirected import Undirected

LISTING_GROWTH = 16  # The number of sets that a round of listing looks for grows by this factor.
# In a larger part, the roles take fewer solves than the search needs to reach its first set.
MOST_VERTICES_TO_LIST_FIRST = 500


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
        weights = WholeWeights(graph.weights or [1] * graph.vertices).values
        self._diagram = Diagram(graph.vertices, memory // 2)
        self._kind = (Directed if graph.directed else Undirected)(weights, self._diagram)
        self._search = Search(self._kind, self._kind.when_quick)
        self._solved = solved if not constraints.delete else None
        self._settled: int | None = None  # This node decides all vertices outside the parts.
        self._known = EMPTY  # This one adds the parts that are known not to be hard.
        self._parts: list[Part] = []
        self._roles: dict[int, int] = {}  # These are known in the hard parts.
        self._parts_with_roles = 0
        self._all: Sets | None = None

    def find_roles(self, limits: Limits) -> None:
        self._begin(limits)
        for part in self._parts[self._parts_with_roles :]:
            if (found := self._search.at_once(part)) is None:
                self._find_roles_in(part)
            else:
                self._known = self._diagram.both(self._known, found.node)
            self._parts_with_roles += 1

    def known_roles(self) -> bytearray:
        """For each vertex. Once `find_roles` has ended in time, none is undecided."""
        if self._known == NO_SET:
            return bytearray([NEVER]) * self._graph.vertices
        roles = (self._all or Sets(self._diagram, self._known)).roles()
        for v, role in self._roles.items():
            roles[v] = role
        return roles

    def all_sets(self, limits: Limits) -> Sets:
        if self._all is None:
            self.find_roles(limits)
            search = Search(self._kind, self._kind.when_counting)
            found = [each for part in self._parts for each in self._by_roles(part, search)]
            self._all = self._joined([each.node for each in found])
        return self._all

    def listed(self, limits: Callable[[], Limits], most: int = MANY) -> Iterator[list[int]]:
        """Up to `most` sets, whose order depends neither on that number nor on the time limit.

        It is not the order of `all_sets`, as the first sets must not wait for the count.
        """
        given, enough = 0, 1
        while given < most:
            self._begin(limits())
            found: list[Found] = []
            for part in self._parts:
                if part.vertices > MOST_VERTICES_TO_LIST_FIRST:
                    found += self._by_roles(part, self._search, enough)
                else:
                    found.append(self._search.sets_of(part, enough))
            sets = self._joined([each.node for each in found])
            is_whole = all(each.is_whole for each in found)
            yield from map(sets.at, range(given, min(most, sets.few()) if is_whole else enough))
            if is_whole:
                return
            given, enough = enough, min(LISTING_GROWTH * enough, most)

    def _find_roles_in(self, part: Part) -> None:
        if not all(v in self._roles for v in deletable_ids(part)):
            self._roles.update(find_roles(self._kind, part))

    def _by_roles(self, part: Part, search: Search, enough: int | None = None) -> list[Found]:
        """Nodes that share out the part's vertices. Only those in some sets are searched."""
        if (found := self._search.at_once(part)) is not None:
            return [found]
        self._find_roles_in(part)
        always = [v for v in deletable_ids(part) if self._roles[v] == ALWAYS]
        never = [v for v in deletable_ids(part) if self._roles[v] == NEVER]
        step = self._kind.step(part, always, never)
        assert step is not None, "no minimum set deletes these, so they hold no cycle"
        return [
            Found(self._kind.node_of(step), 1, True),
            *(search.sets_of(each, enough) for each in step.parts),
        ]

    def _joined(self, nodes: list[int]) -> Sets:
        assert self._settled is not None
        return Sets(self._diagram, reduce(self._diagram.both, nodes, self._settled))

    def _begin(self, limits: Limits) -> None:
        """Sets the limits. The first call divides the graph."""
        self._kind.deadline, keep = Deadline(limits, limits.memory), self._constraints.keep
        if self._settled is not None:
            return
        if keep and cycle_among(self._graph, keep):
            self._settled = NO_SET
        elif self._solved is not None:
            self._settled = self._solved.all_sets(self._diagram, limits)
        else:
            self._settled = self._divided()
        self._known = self._settled

    def _divided(self) -> int:
        """Fills the list of parts, and returns the node for all other vertices."""
        kind, (keep, delete, *_) = self._kind, self._constraints
        graph = whole(range(self._graph.vertices), self._graph.ends)
        if (built := kind.undivided(graph, delete, keep)) is not None:
            chosen = kind.node_of(Step(delete, keep, [], []))
            return self._diagram.both(chosen, self._diagram.graft(*built))
        step = kind.step(graph, delete, keep)
        assert step is not None, "the kept vertices hold no cycle"
        self._parts = sorted(step.parts, key=lambda part: len(part.ends))
        return kind.node_of(step)
