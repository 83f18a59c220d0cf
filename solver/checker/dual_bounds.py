"""Lower bounds from dual values, by weak duality.

Each bound has the same form: a set weighs at least `base`, plus `if_deleted` for each of its
vertices, plus `if_kept` for each other vertex. Taking the lesser for every vertex bounds all sets.
"""

from array import array

from .adjacency import Adjacency, zeros
from .case import Case
from .directed.acyclicity import DirectedExhaustion
from .reader import Reader
from .refusal import require
from .undirected.exhaustion import MOST_TRIED


class DualBound:
    """Reads its units, then dual values for degrees or for edges and rows, then what they force."""

    def __init__(self, case: Case, reader: Reader) -> None:
        self.case, self.reader = case, reader
        scaled = self.case.in_other_units(reader)
        self.graph, self.weights, self.budget = scaled.graph, scaled.weights, scaled.budget
        self.base = 0
        self.if_kept = [0] * self.graph.vertices
        self.load = [0] * self.graph.vertices  # `if_deleted` is a vertex's weight less this.

    def read_degrees(self) -> None:
        """A set's degrees less 1 add up to more than m - n, or too many edges would remain."""
        require(self.graph.edges > 0, "degrees have a dual value in a part with no edge")
        dual = self.reader.number()
        self.base = dual * (self.graph.edges - self.graph.vertices + 1)
        self.load = [dual * (self.graph.degree(v) - 1) for v in range(self.graph.vertices)]

    def read_forest(self) -> None:
        """Each edge has a deleted end, or else leads to a child in the forest that remains.

        A vertex is the child in at most one edge, and the root in none. So the edges of the forest
        bear no more load than the highest at each of its other vertices.
        """
        graph, load = self.graph, self.load
        root = self.reader.below(graph.vertices)
        self.edge_load = [0] * len(graph.neighbour)  # An edge's is at the place of its lower end.
        for u in range(graph.vertices):
            for place in range(graph.start[u], graph.start[u + 1]):
                v = graph.neighbour[place]
                if v > u and (dual := self.reader.number()):
                    self.base += dual
                    load[u] += dual
                    load[v] += dual
                    self.edge_load[place] = dual
        self.read_rows()
        highest = [0] * graph.vertices
        for u in range(graph.vertices):
            for place in range(graph.start[u], graph.start[u + 1]):
                if dual := self.edge_load[place]:
                    v = graph.neighbour[place]
                    highest[u], highest[v] = max(highest[u], dual), max(highest[v], dual)
        highest[root] = 0
        self.if_kept = [-dual for dual in highest]

    def read_rows(self) -> None:
        """A row is some vertices, of which a solution has `needed`, or keeps a loaded edge."""
        self.mark = zeros(self.graph.vertices)
        for number in range(1, self.reader.below(1 << 30) + 1):
            row = self.reader.vertices(self.graph.vertices)
            needed, dual = self.reader.below(len(row) + 1), self.reader.number()
            for vertex in row:
                is_free = self.weights[vertex] is not None
                require(is_free or self.graph.directed, "a row has a kept vertex")
                self.load[vertex] += dual
            self.base += needed * dual
            if self.graph.directed:
                holds = self._is_directed_row(row, needed) or self._needs_by_exhaustion(row, needed)
            elif needed == 1:
                holds = self._holds_cycle(row, number)
            else:
                holds = self._load_clique(row, len(row) - needed, dual)
            require(holds, "a row needs more vertices than its subgraph shows")

    def refute_or_decide(self) -> bool:
        """True if the case is refuted. If not, it deletes and keeps what every solution does."""
        # A free vertex's reduced cost is the cost of deleting it less the cost of keeping it.
        reduced = [0] * self.graph.vertices
        bound = self.base + sum(self.if_kept)
        for vertex in range(self.graph.vertices):
            if self.weights[vertex] is not None:
                reduced[vertex] = self.weights[vertex] - self.load[vertex] - self.if_kept[vertex]
                bound += min(reduced[vertex], 0)
        deleted = self.reader.vertices(self.graph.vertices)
        kept = self.reader.vertices(self.graph.vertices)
        if not deleted and not kept:
            require(bound > self.budget, "the dual values do not reach the bound")
            return True
        for vertex in deleted:
            require(
                bound + max(-reduced[vertex], 0) > self.budget, "the dual values force no deletion"
            )
            self.case.delete(vertex)
        for vertex in kept:
            require(
                bound + max(reduced[vertex], 0) > self.budget, "the dual values force no keeping"
            )
            self.case.weights[vertex] = None
        return False

    def _is_directed_row(self, row: list[int], needed: int) -> bool:
        """It is a cycle in this order, or a clique of two-way arcs of which one vertex may stay."""
        for k in range(len(row)):
            if needed == 1 and not self.graph.joins(row[k - 1], row[k]):
                return False
            for other in range(len(row) if needed > 1 else 0):
                if other != k and not self.graph.joins(row[k], row[other]):
                    return False
        return needed == 1 or needed < len(row)

    def _needs_by_exhaustion(self, row: list[int], needed: int) -> bool:
        """A small subgraph has no set of fewer vertices."""
        if len(row) > MOST_TRIED:
            return False
        ends = array("i")
        for tail in range(len(row)):
            for head in range(len(row)):
                if self.graph.joins(row[tail], row[head]):
                    ends.extend((tail, head))
        subgraph = Adjacency(len(row), ends, True)
        return DirectedExhaustion(Case(subgraph, [1] * len(row), needed - 1, 0)).is_refuted()

    def _holds_cycle(self, row: list[int], stamp: int) -> bool:
        """With its kept neighbours, the row has as many edges as vertices. A forest has fewer."""
        vertices, ends = len(row), 0
        for vertex in row:
            self.mark[vertex] = stamp
        for vertex in row:
            for place in range(self.graph.start[vertex], self.graph.start[vertex + 1]):
                other = self.graph.neighbour[place]
                if self.weights[other] is None:
                    vertices += self.mark[other] != stamp
                    self.mark[other] = stamp
                    ends += 2
                else:
                    ends += self.mark[other] == stamp
        return ends >= 2 * vertices

    def _load_clique(self, row: list[int], survivors: int, dual: int) -> bool:
        """Whether it is a clique, of which a forest has at most two vertices.

        If the row allows only one, the edge to a second bears the dual value. No such edge is
        double, and there is none if a kept vertex is adjacent to the whole clique.
        """
        if survivors == 0:
            return False
        graph, loads_edges = self.graph, survivors == 1 and not self._has_kept_apex(row)
        for k in range(len(row)):
            for earlier in range(k):
                u, v = row[k], row[earlier]
                if u > v:
                    u, v = v, u
                place = graph.find(v, graph.start[u], graph.start[u + 1])
                if place < 0:
                    return False
                if loads_edges and graph.joins(u, v) == 1:
                    self.edge_load[place] += dual
        return True

    def _has_kept_apex(self, row: list[int]) -> bool:
        vertex = row[0]
        for place in range(self.graph.start[vertex], self.graph.start[vertex + 1]):
            apex = self.graph.neighbour[place]
            if self.weights[apex] is None:
                for vertex in row:
                    if not self.graph.joins(vertex, apex):
                        break
                else:
                    return True
        return False
