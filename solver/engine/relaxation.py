"""Lower bounds from a linear relaxation, solved roughly by a primal-dual first-order method.

Root every tree of the forest, and let each edge point to its child. With `share` for how much of
a vertex is deleted and `flow` for how much of an edge points to an end:

    each edge:    the two shares and the two flows sum to at least 1     (`edge_dual`)
    each vertex:  its share and the flows into it sum to at most 1       (`vertex_dual`)
    each row:     its shares and flows sum to at least its `needed`      (`rows.dual`)

One chosen root takes no flow. A directed part has no edges, and so only rows.

A row is a cycle or a clique. Only a clique that needs all its vertices but one has flows, those of
its single edges: if a second vertex survives, so does the edge between the two.

The names in brackets are the constraints' dual values. Any dual values give a true bound by weak
duality, so the iteration (Chambolle and Pock 2011) need not converge, and each bound is lowered by
more than its rounding error.
"""

from array import array
from collections.abc import Sequence
from typing import NamedTuple

import cython

from cyclecut.solver.buffers import int32s
from cyclecut.solver.engine.dual_values import DualValues
from cyclecut.solver.engine.part import Part

if not cython.compiled:
    from .rows import Rows

ABSENT = cython.declare(cython.int, -1)
DELETED = cython.declare(cython.int, -2)
INFINITE = cython.declare(cython.double, 1e300)
# Each term of a sum may be off by ROUNDING times the terms' total size. Doubles round by 1.2e-16.
ROUNDING = cython.declare(cython.double, 1e-15)
OVER_RELAXATION = cython.declare(cython.double, 1.8)
# A row's dual value is negligible if, times the ratio of the step sizes, it is below this.
NEGLIGIBLE = cython.declare(cython.double, 1e-3)
MAX_AGE = cython.declare(cython.int, 1)  # A row outlives this number of purges with such a value.
FLOW_SCALE = cython.declare(cython.double, 0.5)  # Flows are scaled by this, as they are small.
# The ratio of the step sizes is DEGREE_BALANCE over the dual value of the degree bound, but at most
# MOST_BALANCE over the mean weight of the vertices that it takes: the dual values of cliques do not
# shrink with the degrees. With no edges, it is ROW_BALANCE over the mean weight.
DEGREE_BALANCE = cython.declare(cython.double, 2.6)
MOST_BALANCE = cython.declare(cython.double, 10)
ROW_BALANCE = cython.declare(cython.double, 5)
# The pool of rows has room for these numbers of rows and entries, for each vertex and each edge.
ROWS_PER_VERTEX, ROWS_PER_EDGE = 6, 0.1
ENTRIES_PER_VERTEX, ENTRIES_PER_EDGE = 40, 10


class Snapshot(NamedTuple):
    """Where the iteration stood on a part, for its descendants to start from."""

    part: Part
    # This has each vertex's share, each edge's dual and two flows, and then each row's dual.
    values: "array[float]"
    # In these, a vertex is its original id, and an edge with the original id e is -2 - e.
    rows: "array[int]"


def _doubles(count: int, length: int) -> "list[array[float]]":
    return [array("d", [0]) * length for _ in range(count)]


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _positive(number: cython.double) -> cython.double:
    """This is max(number, 0), for which the C compiler makes a jump that is hard to predict."""
    return (number + abs(number)) / 2


@cython.final
@cython.cclass
class Relaxation:
    """Serves any part no larger than the graph that it was made for, one at a time."""

    weight_of_id: cython.double[::1]
    vertex_of_id: cython.int[::1]
    edge_of_id: cython.int[::1]
    original_id: cython.int[::1]
    end: cython.int[::1]
    degree: cython.int[::1]
    weight: cython.double[::1]  # A kept vertex weighs INFINITE.
    # The next four go by the variables of rows: the vertices' shares, then the edges' total flows.
    share: cython.double[::1]
    ahead: cython.double[::1]  # This is the value extrapolated by one more step.
    step: cython.double[::1]
    # This sums the dual values of a variable's rows, and those of a vertex's edges.
    load: cython.double[::1]
    flow: cython.double[::1]
    inflow: cython.double[::1]
    edge_dual: cython.double[::1]
    vertex_dual: cython.double[::1]
    rows: Rows
    # These are the step sizes of the dual values.
    vertex_step: cython.double[::1]
    row_step: cython.double[::1]
    has_steps: cython.bint  # The step sizes and loads are those of the present rows.
    # Deleting a vertex adds its reduced cost to the best bound. If that is negative, keeping the
    # vertex adds its absolute value.
    reduced_cost: cython.double[::1]
    trial_cost: cython.double[::1]
    trial_dual: cython.double[::1]
    # The dual values of the edges and then of the rows are saved here twice: those of the best
    # bound from `best_at` on, and those of the last iterate from `trial_at`.
    saved: cython.double[::1]
    saved_array: "array[float]"
    best_at: cython.int
    trial_at: cython.int
    best_rows: cython.int  # This is ABSENT while the best bound is that of the degrees.
    degree_dual: cython.double

    # `bound` is the best for the part, and `latest` that of the last iterate.
    shares = cython.declare(object, visibility="readonly")
    bound = cython.declare(cython.double, visibility="readonly")
    latest = cython.declare(cython.double, visibility="readonly")
    part = cython.declare(object, visibility="readonly")
    vertices: cython.int
    edges: cython.int
    root: cython.int
    balance: cython.double  # This is the ratio of primal step sizes to dual ones.

    def __init__(self, weights: Sequence[int], edges: cython.int) -> None:
        vertices = len(weights)
        self.weight_of_id = array("d", weights)
        self.vertex_of_id = array("i", [ABSENT]) * vertices
        self.edge_of_id = array("i", [ABSENT]) * edges
        (self.degree,) = int32s(1, vertices)
        self.weight, self.inflow, self.vertex_dual, self.vertex_step = _doubles(4, vertices)
        self.reduced_cost, self.trial_dual = _doubles(2, vertices)
        self.shares, self.ahead, self.step, self.load = _doubles(4, vertices + edges)
        self.share, self.trial_cost = self.shares, _doubles(1, vertices + edges)[0]
        self.flow, self.edge_dual = _doubles(1, 2 * edges) + _doubles(1, edges)
        max_rows = ROWS_PER_VERTEX * vertices + int(ROWS_PER_EDGE * edges)
        self.rows = Rows(max_rows, ENTRIES_PER_VERTEX * vertices + ENTRIES_PER_EDGE * edges)
        (self.row_step,) = _doubles(1, max_rows)
        self.best_at, self.trial_at = 0, edges + max_rows
        self.saved = self.saved_array = _doubles(1, 2 * self.trial_at)[0]

    def start(self, part: Part, earlier: Snapshot | None, deleted: Sequence[int]) -> None:
        """Take up a part and its degree bound, with a warm start from `earlier`.

        The vertices that are gone since then are kept, unless their original ids are in `deleted`.
        """
        k: cython.int
        self.part = part
        self.original_id, self.end = part.original_ids, part.ends
        self.vertices, self.edges = len(self.original_id), len(part.original_edge_ids)
        self.root, self.has_steps = 0, False
        self.rows.clear()
        for k in range(self.vertices):
            self.degree[k] = 0
            self.weight[k] = (
                INFINITE if self.original_id[k] < 0 else self.weight_of_id[self.original_id[k]]
            )
            self.share[k] = self.vertex_dual[k] = 0
        for k in range(2 * self.edges):
            self.degree[self.end[k]] += 1
        for k in range(self.vertices):
            if self._root_score(k) > self._root_score(self.root):
                self.root = k
        dual: cython.double = self._bound_by_degrees() if self.edges else self._bound_by_nothing()
        for k in range(self.edges):
            self.edge_dual[k] = dual
            self.flow[2 * k] = self.flow[2 * k + 1] = 0.5
        if earlier is not None:
            self._resume(earlier, deleted)
        for k in range(2 * self.edges):
            vertex: cython.int = self.end[k]
            self.vertex_dual[vertex] = max(self.vertex_dual[vertex], self.edge_dual[k >> 1])

    def add_rows(self, found: cython.int[::1]) -> cython.int:
        """Take the separator's rows, and count the new ones."""
        before: cython.int = self.rows.count
        self.rows.add(found)
        self.has_steps = False
        return self.rows.count - before

    def purge_rows(self) -> None:
        """Make room by dropping the rows that have long been slack."""
        first: cython.int = self.best_at + self.edges
        best = self.saved[first : first + max(self.best_rows, 0)]
        best_rows = self.rows.purge(best, NEGLIGIBLE / self.balance, MAX_AGE)
        self.best_rows, self.has_steps = min(self.best_rows, best_rows), False

    def size(self) -> int:
        """The steps that one iteration takes."""
        entries: cython.int = self.rows.entries()
        return int(self.vertices + self.edges + entries // 2)

    def iterate(self, iterations: cython.int) -> None:
        if not self.has_steps:
            self._prepare_steps()
        for _ in range(iterations):
            self._step_shares()
            self._step_edges()
            self._step_rows()

    def evaluate(self) -> None:
        """Set `latest` and `shares` by the last iterate, and raise `bound` if that is better."""
        k: cython.int
        for k in range(self.edges):
            self.share[self.vertices + k] = self.flow[2 * k] + self.flow[2 * k + 1]
        self._evaluate()

    def decided(self, most: cython.double) -> tuple[list[int], list[int], float]:
        """The vertices that every solution of weight `most` or less deletes, and those it keeps.

        This is reduced-cost fixing. The third result is the least amount by which the opposite
        choice for one of them exceeds `most`.
        """
        margin: cython.double = INFINITE
        vertex: cython.int
        deleted: list[int] = []
        kept: list[int] = []
        for vertex in range(self.vertices):
            excess: cython.double = self.bound + abs(self.reduced_cost[vertex]) - most
            if self.original_id[vertex] >= 0 and excess > 0:
                (deleted if self.reduced_cost[vertex] < 0 else kept).append(vertex)
                margin = min(margin, excess)
        return deleted, kept, margin

    def snapshot(self) -> Snapshot:
        """Rows with a negligible dual value are left out."""
        k: cython.int
        row: cython.int
        pool: Rows = self.rows
        edge_id: cython.int[::1] = self.part.original_edge_ids
        values = array("d", [0]) * (self.vertices + 3 * self.edges + pool.count)
        rows = int32s(1, pool.entries() + 2 * pool.count)[0]
        value: cython.double[::1] = values
        item: cython.int[::1] = rows
        for k in range(self.vertices):
            value[k] = self.share[k]
        filled: cython.int = self.vertices
        for k in range(self.edges):
            value[filled] = self.edge_dual[k]
            value[filled + 1] = self.flow[2 * k]
            value[filled + 2] = self.flow[2 * k + 1]
            filled += 3
        place: cython.int = 0
        for row in range(pool.count):
            if pool.dual[row] * self.balance > NEGLIGIBLE:
                value[filled] = pool.dual[row]
                filled += 1
                item[place] = pool.start[row + 1] - pool.start[row]
                item[place + 1] = pool.needed[row]
                place += 2
                for k in range(pool.start[row], pool.start[row + 1]):
                    edge: cython.int = pool.variable[k] - self.vertices
                    item[place] = (
                        self.original_id[pool.variable[k]] if edge < 0 else -2 - edge_id[edge]
                    )
                    place += 1
        return Snapshot(self.part, values[:filled], rows[:place])

    def dual_values(self) -> DualValues:
        """The dual values that give `bound`. They hold until the relaxation next changes."""
        if self.best_rows == ABSENT:
            return DualValues(
                self.part, ABSENT, array("d", [self.degree_dual]), 0, self.rows.arrays
            )
        values = self.saved_array[self.best_at : self.best_at + self.edges + self.best_rows]
        return DualValues(self.part, self.root, values, self.best_rows, self.rows.arrays)

    # Setting up.

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _root_score(self, vertex: cython.int) -> cython.longlong:
        return self.degree[vertex] + (self.original_id[vertex] < 0) * 2 * self.edges

    @cython.cfunc
    @cython.exceptval(check=False)
    def _bound_by_degrees(self) -> cython.double:
        """Start from the bound that the degrees give, and return its dual value.

        The deleted vertices must break m - n + 1 independent cycles, and each breaks at most its
        degree less one. Taking those with the lowest weight for each broken cycle first, the dual
        value is that ratio for the last one needed.
        """
        vertex: cython.int
        wanted: cython.int = self.edges - self.vertices + 1
        low: cython.double = -1
        high: cython.double = INFINITE
        count: cython.int = 0
        for vertex in range(self.vertices):
            self.trial_cost[vertex] = self.weight[vertex] / (self.degree[vertex] - 1)
            if self.original_id[vertex] >= 0:
                self.trial_dual[count] = self.trial_cost[vertex]
                count += 1
        while count:
            dual: cython.double = self.trial_dual[count >> 1]
            offered: cython.int = 0
            for vertex in range(self.vertices):
                offered += (self.trial_cost[vertex] <= dual) * (self.degree[vertex] - 1)
            if offered >= wanted:
                high = dual
            else:
                low = dual
            undecided: cython.int = 0
            for vertex in range(count):
                self.trial_dual[undecided] = self.trial_dual[vertex]
                undecided += low < self.trial_dual[vertex] < high
            count = undecided
        taken: cython.int = 0
        taken_weight: cython.double = 0
        for vertex in range(self.vertices):
            if self.trial_cost[vertex] <= high:
                taken += 1
                taken_weight += self.weight[vertex]
            self.trial_cost[vertex] = self.weight[vertex] - high * (self.degree[vertex] - 1)
        self.bound = -INFINITE
        self._offer(high * wanted, high * 4 * self.edges)
        self.best_rows, self.degree_dual = ABSENT, high
        self.balance = 1
        if high:
            self.balance = min(DEGREE_BALANCE / high, MOST_BALANCE * taken / taken_weight)
        return high

    @cython.cfunc
    @cython.exceptval(check=False)
    def _bound_by_nothing(self) -> cython.double:
        vertex: cython.int
        total: cython.double = 0
        for vertex in range(self.vertices):
            self.reduced_cost[vertex] = self.weight[vertex]
            total += self.weight[vertex]
        self.bound = self.best_rows = 0
        self.balance = ROW_BALANCE * self.vertices / total if total else 1
        return 0

    @cython.cfunc
    def _resume(self, earlier: Snapshot, deleted: Sequence[int]) -> cython.void:
        k: cython.int
        original_id: cython.int[::1] = earlier.part.original_ids
        edge_id: cython.int[::1] = earlier.part.original_edge_ids
        own_edge_id: cython.int[::1] = self.part.original_edge_ids
        value: cython.double[::1] = earlier.values
        for k in range(len(original_id)):
            if original_id[k] >= 0:
                self.vertex_of_id[original_id[k]] = ABSENT
        for k in deleted:
            self.vertex_of_id[k] = DELETED
        for k in range(self.vertices):
            if self.original_id[k] >= 0:
                self.vertex_of_id[self.original_id[k]] = k
        for k in range(len(original_id)):
            if original_id[k] >= 0 and self.vertex_of_id[original_id[k]] >= 0:
                self.share[self.vertex_of_id[original_id[k]]] = value[k]
        for k in range(len(edge_id)):
            self.edge_of_id[edge_id[k]] = k
        for k in range(self.edges):
            place: cython.int = len(original_id) + 3 * self.edge_of_id[own_edge_id[k]]
            self.edge_dual[k] = value[place]
            self.flow[2 * k] = value[place + 1]
            self.flow[2 * k + 1] = value[place + 2]
        if earlier.rows:
            for k in range(len(edge_id)):
                self.edge_of_id[edge_id[k]] = ABSENT
            for k in range(self.edges):
                self.edge_of_id[own_edge_id[k]] = k
            self._resume_rows(earlier.rows, value[len(original_id) + 3 * len(edge_id) :])

    @cython.cfunc
    def _resume_rows(self, item: cython.int[::1], dual: cython.double[::1]) -> cython.void:
        """The earlier part's rows still hold, once each needs less by what has been deleted.

        If a clique with flows has lost a vertex that is now kept, one more can survive at most.
        """
        rows: Rows = self.rows
        place: cython.int = 0
        row: cython.int = 0
        k: cython.int
        while place < len(item):
            first: cython.int = rows.entries()
            stop: cython.int = place + 2 + item[place]
            size: cython.int = 0
            needed: cython.int = item[place + 1]
            has_kept: cython.bint = False
            for k in range(place + 2, stop):
                variable: cython.int = ABSENT
                if item[k] >= 0:
                    variable = self.vertex_of_id[item[k]]
                    needed -= variable == DELETED
                    has_kept |= variable == ABSENT
                elif item[k] < -1 and has_kept:
                    needed = size - 1
                    break
                elif item[k] < -1 and self.edge_of_id[-2 - item[k]] >= 0:
                    variable = self.vertices + self.edge_of_id[-2 - item[k]]
                if variable >= 0:
                    rows.variable[first + size] = variable
                    size += 1
            if needed == 1 and size == 3 and rows.variable[first + 2] >= self.vertices:
                self.edge_dual[rows.variable[first + 2] - self.vertices] += dual[row]
            elif needed > 0 and size > 0:
                rows.close(size, needed, dual[row])
            place = stop
            row += 1

    # The iteration. Each step size is one over the sum of the coefficients in its row or column,
    # which is the diagonal preconditioning of Pock and Chambolle (2011).

    @cython.cfunc
    @cython.exceptval(check=False)
    def _prepare_steps(self) -> cython.void:
        k: cython.int
        row: cython.int
        rows: Rows = self.rows
        self.has_steps = True
        for k in range(self.vertices):
            self.load[k], self.step[k] = 0, self.degree[k] + 1
            self.vertex_step[k] = 1 / (self.balance * (FLOW_SCALE * self.degree[k] + 1))
        for k in range(self.vertices, self.vertices + self.edges):
            self.load[k], self.step[k] = 0, 2
        for k in range(2 * self.edges):
            self.load[self.end[k]] += self.edge_dual[k >> 1]
        for row in range(rows.count):
            coefficients: cython.double = 0  # An edge has two, one for each flow.
            for k in range(rows.start[row], rows.start[row + 1]):
                self.load[rows.variable[k]] += rows.dual[row]
                self.step[rows.variable[k]] += 1
                coefficients += 1 if rows.variable[k] < self.vertices else 2 * FLOW_SCALE
            self.row_step[row] = 1 / (self.balance * coefficients)
        for k in range(self.vertices + self.edges):
            self.step[k] = self.balance / self.step[k] * (1 if k < self.vertices else FLOW_SCALE)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _step_shares(self) -> cython.void:
        vertex: cython.Py_ssize_t
        factor: cython.double = OVER_RELAXATION
        self.vertex_dual[self.root] = 0
        for vertex in range(self.vertices):
            old: cython.double = self.share[vertex]
            gain: cython.double = self.load[vertex] - self.vertex_dual[vertex] - self.weight[vertex]
            new: cython.double = 1 - _positive(1 - _positive(old + gain * self.step[vertex]))
            self.ahead[vertex] = 2 * new - old
            self.share[vertex] = old + factor * (new - old)
        for vertex in range(self.vertices):
            self.load[vertex] = self.inflow[vertex] = 0
        self.vertex_dual[self.root] = INFINITE

    @cython.cfunc
    @cython.exceptval(check=False)
    def _step_edges(self) -> cython.void:
        k: cython.Py_ssize_t
        first: cython.Py_ssize_t = self.vertices
        dual_step: cython.double = 1 / ((2 + 2 * FLOW_SCALE) * self.balance)
        factor: cython.double = OVER_RELAXATION
        for k in range(self.edges):
            one: cython.Py_ssize_t = self.end[2 * k]
            two: cython.Py_ssize_t = self.end[2 * k + 1]
            dual: cython.double = self.edge_dual[k]
            load: cython.double = dual + self.load[first + k]
            step: cython.double = self.step[first + k]
            to_one: cython.double = self.flow[2 * k]
            to_two: cython.double = self.flow[2 * k + 1]
            more_to_one: cython.double = max(step * (load - self.vertex_dual[one]), -to_one)
            more_to_two: cython.double = max(step * (load - self.vertex_dual[two]), -to_two)
            missing: cython.double = 1 - self.ahead[one] - self.ahead[two]
            self.flow[2 * k] = to_one + factor * more_to_one
            self.flow[2 * k + 1] = to_two + factor * more_to_two
            to_one += 2 * more_to_one
            to_two += 2 * more_to_two
            dual += factor * max(dual_step * (missing - to_one - to_two), -dual)
            self.edge_dual[k] = dual
            self.ahead[first + k] = to_one + to_two
            self.load[first + k] = 0
            self.inflow[one] += to_one
            self.inflow[two] += to_two
            self.load[one] += dual
            self.load[two] += dual
        for k in range(self.vertices):
            dual = self.vertex_dual[k]
            excess: cython.double = self.inflow[k] + self.ahead[k] - 1
            self.vertex_dual[k] = dual + factor * max(excess * self.vertex_step[k], -dual)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _step_rows(self) -> cython.void:
        row: cython.int
        k: cython.int
        rows: Rows = self.rows
        for row in range(rows.count):
            first: cython.int = rows.start[row]
            stop: cython.int = rows.start[row + 1]
            missing: cython.double = rows.needed[row]
            for k in range(first, stop):
                missing -= self.ahead[rows.variable[k]]
            dual: cython.double = rows.dual[row]
            dual += OVER_RELAXATION * max(missing * self.row_step[row], -dual)
            rows.dual[row] = dual
            for k in range(first, stop):
                self.load[rows.variable[k]] += dual

    # The bound.

    @cython.cfunc
    @cython.exceptval(check=False)
    def _evaluate(self) -> cython.void:
        """Dual values are feasible once none is negative and no edge's load exceeds an end's value.

        An edge's load is its own dual value and those of its rows.
        """
        k: cython.int
        row: cython.int
        rows: Rows = self.rows
        gained: cython.double = 0
        lost: cython.double = 0
        magnitude: cython.double = 0
        for k in range(self.vertices):
            self.trial_dual[k] = 0
            self.trial_cost[k] = self.weight[k]
        for k in range(self.vertices, self.vertices + self.edges):
            self.trial_cost[k] = 0
        for row in range(rows.count):
            dual: cython.double = max(rows.dual[row], 0.0)
            self.saved[self.trial_at + self.edges + row] = dual
            gained += dual * rows.needed[row]
            magnitude += dual * (rows.start[row + 1] - rows.start[row])
            for k in range(rows.start[row], rows.start[row + 1]):
                self.trial_cost[rows.variable[k]] -= dual
        for k in range(self.edges):
            one: cython.int = self.end[2 * k]
            two: cython.int = self.end[2 * k + 1]
            from_rows: cython.double = -self.trial_cost[self.vertices + k]
            dual = min(self.vertex_dual[one], self.vertex_dual[two]) - from_rows
            dual = self.saved[self.trial_at + k] = max(min(dual, self.edge_dual[k]), 0.0)
            gained += dual
            self.trial_cost[one] -= dual
            self.trial_cost[two] -= dual
            self.trial_dual[one] = max(self.trial_dual[one], dual + from_rows)
            self.trial_dual[two] = max(self.trial_dual[two], dual + from_rows)
        self.trial_dual[self.root] = 0
        for k in range(self.vertices):
            lost += self.trial_dual[k]
            self.trial_cost[k] += self.trial_dual[k]
        if self._offer(gained - lost, magnitude + 3 * gained + 2 * lost):
            self.best_at, self.trial_at = self.trial_at, self.best_at
            self.best_rows = rows.count

    @cython.cfunc
    @cython.exceptval(check=False)
    def _offer(self, bound: cython.double, magnitude: cython.double) -> cython.bint:
        """Whether the bound is the best so far."""
        vertex: cython.int
        for vertex in range(self.vertices):
            bound += min(self.trial_cost[vertex], 0.0)
            if self.original_id[vertex] >= 0:
                magnitude += self.weight[vertex]
        bound -= ROUNDING * magnitude * (self.vertices + self.edges + self.rows.count)
        self.latest = bound
        if not bound > self.bound:
            return False
        self.bound = bound
        for vertex in range(self.vertices):
            self.reduced_cost[vertex] = self.trial_cost[vertex]
        return True
