# The machine types with which this folder's Python files are compiled. They change no result:
# every index and every sum is checked for its range, and weights stay Python's integers.

cimport cython
from libc.stdint cimport int64_t

ctypedef (long, long) Run

cdef int require(bint holds, str otherwise) except -1

@cython.final
cdef class ZeroBlock:
    cdef int[::1] numbers
    cdef Py_ssize_t used
    cdef inline Py_ssize_t reserve(self, Py_ssize_t length) except -1

cdef int BLOCK_LENGTH
cdef object ONE_ZERO
cdef ZeroBlock ZERO_BLOCK
cdef int[::1] zeros(Py_ssize_t length)

@cython.final
cdef class Adjacency:
    cdef int vertices, edges
    cdef bint directed
    cdef int[::1] start, neighbour
    @cython.locals(index=Py_ssize_t, stride=Py_ssize_t)
    cdef int _fill(self, int[::1] ends) except -1
    cdef inline int degree(self, int vertex) except -1
    cdef int[::1] degrees(self)
    cdef inline int find(self, int wanted, int first, int end) except -2
    cdef inline int joins(self, int u, int v) except -1
    cdef bint has_repeats(self) except -1
    cdef dict near(self, int vertex)
    cdef int[::1] twins(self)
    @cython.locals(vertex=int, is_same=bint)
    cdef Adjacency induced(self, list chosen)

@cython.final
cdef class LabelledGraph:
    cdef object labels, scale, edges
    cdef dict number
    cdef Adjacency adjacency
    cdef readonly list weights
    cdef Adjacency in_order(self, list order)
    cdef list vertices(self, labels, str what)

@cython.locals(vertex=int)
cdef bint are_distinct(list vertices, int among) except -1
@cython.locals(u=int, vertex=int)
cdef int[::1] check_forest(LabelledGraph given, list deleted)
@cython.locals(u=int, vertex=int)
cdef list spare_vertices(LabelledGraph given, list deleted)
cdef int _root(int[::1] parent, int vertex) except -1
cdef int check_order(Adjacency matrix, int rows, labels) except -1
cdef int check_odd_cycle(LabelledGraph given, list cycle) except -1
@cython.locals(index=Py_ssize_t, vertex=int, members_near=int)
cdef int check_induced_cycle(LabelledGraph given, list cycle) except -1
@cython.locals(index=Py_ssize_t, u=int, v=int)
cdef int check_walk(LabelledGraph given, list cycle) except -1

@cython.final
cdef class Reader:
    cdef bytes data
    cdef Py_ssize_t place, end, _longest, _report_at
    cdef object _progress
    @cython.locals(number=object, more=object)
    cdef object number(self)
    cdef int report(self) except -1
    cdef Py_ssize_t below(self, Py_ssize_t limit) except -1
    cdef list vertices(self, int among)
    @cython.locals(digits=int64_t, byte=int64_t, count=int)
    cdef inline int64_t _digits(self) except -1

cdef int ROW_TRACE, COLUMN_TRACE, ROW_FIRST, KINDS

include "chordal/_types.pxd"

@cython.final
cdef class Case:
    cdef Adjacency graph
    cdef list weights
    cdef object budget
    cdef int depth, steps_taken, pivot
    cdef Case copy(self)
    cdef int delete(self, int vertex) except -1
    cdef bint costs_no_more(self, int u, int v) except -1
    cdef Case in_other_units(self, Reader reader)

cdef int MOST_TRIED

@cython.final
cdef class Exhaustion:
    cdef Case case
    cdef int[::1] adjacent, doubled, gains_before, trees
    cdef int count
    cdef list weights
    @cython.locals(adjacent=long, doubled=long, other=long, rank=long)
    cdef int refute(self) except -1
    @cython.locals(own=int, turn=int)
    cdef int[::1] _turns(self)
    @cython.locals(deletions=int)
    cdef int _most_deletions(self) except -1
    @cython.locals(next_row=long)
    cdef bint _can_finish(self, long first, long row, budget, long deletions, long rank) except -1
    cdef inline long _gains(self, long first, long turns) except? -1
    @cython.locals(joined=long, tree=long, met=long)
    cdef inline bint _plant(self, long turn, long row, long next_row) except -1

@cython.final
cdef class LocalRatio:
    cdef Case case
    cdef Adjacency graph
    cdef object budget, clock
    cdef list stored
    cdef int vertices, ends
    cdef int[::1] degree
    cdef int refute(self, Reader reader) except -1
    cdef object _residual(self, int vertex)
    @cython.locals(vertex=int)
    cdef set _cycle(self, int link)
    @cython.locals(vertex=int)
    cdef int _remove(self, list waiting) except -1

@cython.final
cdef class DualBound:
    cdef Case case
    cdef Adjacency graph
    cdef Reader reader
    cdef list weights, if_kept, load, edge_load
    cdef object budget, base
    cdef int[::1] mark
    cdef int read_degrees(self) except -1
    @cython.locals(dual=object)
    cdef int read_forest(self) except -1
    @cython.locals(vertex=int)
    cdef int read_rows(self) except -1
    @cython.locals(vertex=int)
    cdef bint refute_or_decide(self) except -1
    cdef bint _is_directed_row(self, list row, int needed) except -1
    cdef bint _needs_by_exhaustion(self, list row, int needed) except -1
    @cython.locals(vertex=int)
    cdef bint _holds_cycle(self, list row, int stamp) except -1
    @cython.locals(u=int, v=int)
    cdef bint _load_clique(self, list row, int survivors, dual) except -1
    @cython.locals(vertex=int)
    cdef bint _has_kept_apex(self, list row) except -1

cdef int END, DROP, CUT, FORCE, EXCHANGE, SHIELD, CONTRACT, DISSOLVE

@cython.locals(other=int, count=int, shared=int)
cdef bint dominates(int u, dict near_u, int v, dict near_v) except -1

@cython.final
cdef class Rules:
    cdef Case case
    cdef list weights, near, deleted
    cdef int vertices
    cdef int[::1] degree
    cdef bint loses_cycles
    cpdef void apply(self, Reader reader)
    @cython.locals(near=dict, ends=list)
    cpdef Case part(self, list listed, budget)
    cdef int _cut(self, int u, int v) except -1
    cdef int _force(self, int v, int other) except -1
    cdef int _exchange(self, int u, int v) except -1
    cdef int _shield(self, int v, int spared) except -1
    cdef int _contract(self, int v, int target) except -1
    @cython.locals(near=dict)
    cdef int _dissolve(self, int v) except -1
    cdef int _delete(self, int v) except -1
    @cython.locals(other=int, count=int)
    cdef int _isolate(self, int v) except -1
    cdef int _join(self, int u, int v, int change) except -1

include "directed/_types.pxd"
include "treewidth/_types.pxd"

cdef int EXHAUST, LOCAL_RATIO, RECURRENCE, RECALL, REMEMBER, UNITS, DEGREES
cdef int DUAL_VALUES, BRANCH, SPLIT, SETTLE, DECOMPOSITION, PEEL

@cython.final
cdef class Proof:
    cdef Case whole
    cdef Reader reader
    cdef list open
    cdef dict refuted
    cdef int64_t size_left
    cdef bint directed, plainly
    cdef int check(self, bound) except -1
    cdef int _open(self, Case case) except -1
    cdef int _hold(self, Case case) except -1
    cdef int _refute(self, Case case) except -1
    cdef bint _take(self, int step, Case case) except -1
    cdef int _change(self, int step, Case case) except -1
    cdef int _keep_pivot(self, Case case) except -1
    @cython.locals(rules=object)
    cdef int _split(self, Case case) except -1
    @cython.locals(rules=Rules, weight=object, claim=object, share=object)
    cdef int _peel(self, Case case) except -1
    cdef int _settle(self, Case case) except -1
    cdef int _follow_claims(self, Case case) except -1

cdef Py_ssize_t _size(Case case) except -1
cdef object _key(Case case)

@cython.final
cdef class LabelledArcs:
    cdef LabelledGraph given
    cdef object count
    cdef readonly dict weights

@cython.final
cdef class StatedConstraints:
    cdef LabelledGraph given
    cdef LabelledArcs arcs
    cdef object members
    cdef list keep, delete
    cdef readonly tuple phrases

cdef list drop_loops(LabelledGraph given, ends, stated, bint every)
cdef str restate_weights(LabelledGraph given, stated, bint are_fixed)

@cython.final
cdef class AnswerCheck:
    cdef LabelledGraph given
    cdef LabelledArcs arcs
    cdef StatedConstraints constraints
    cdef Adjacency matrix
    cdef object members, certificate, progress
    cdef list lines, line_labels
    cdef int check_class(self, claimed) except -1
    cdef list check_feasibility(self, listed)
    cdef object weight_of(self, list members)
    cdef int _check_witness(self, kind, claimed) except -1
    @cython.locals(demanded=object)
    cdef object proved_bound(self, bint plainly)
    @cython.locals(reader=Reader)
    cdef object _bound_by_claims(self, list lines, list weights, bint plainly)
    @cython.locals(graph=Adjacency, paid=object)
    cdef object _bound_by_steps(self, list weights, bint plainly)
    cdef tuple _graph_of_proof(self, list weights)
    cdef Reader _reader(self, str field, total_weight)

@cython.final
cdef class ProofFile:
    cdef LabelledGraph given
    cdef LabelledArcs arcs
    cdef StatedConstraints constraints
    cdef AnswerCheck check
    cdef object content, ends
    cdef list statement, proved

@cython.final
cdef class ResultCheck:
    cdef AnswerCheck answer
    cdef LabelledGraph given
    cdef LabelledArcs arcs
    cdef StatedConstraints constraints
    cdef dict result
    cdef list proved
    @cython.locals(weight=object)
    cdef list run(self)
    cdef int _check_without_set(self, status) except -1
    cdef int _check_figures(self, fields, size, weight) except -1
    cdef int _refuse_spare_vertex(self, list deleted) except -1
    cdef str _note_on_missing_proof(self, bint is_optimal)
    cdef int _require_enough(self, bound, bint is_optimal, weight) except -1
    cdef object _real(self, weight)
    cdef object _excess(self, str field, weight)
