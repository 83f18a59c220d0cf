# The types of this folder's steps, as a part of _compiled.pxd.

@cython.locals(vertex=int)
cdef int check_acyclic(LabelledGraph given, list deleted) except -1

@cython.final
cdef class DirectedExhaustion:
    cdef Case case
    cdef int[::1] reach
    cdef int count
    cdef list weights
    cdef int refute(self) except -1
    cdef bint is_refuted(self) except -1
    @cython.locals(added=int)
    cdef bint _can_finish(self, int first, int row, budget) except -1
    cdef inline object _without(self, int vertex, budget)

cdef int BYPASS, FOLD, TRANSFER, OUT, IN, BOTH

@cython.final
cdef class DirectedRules:
    cdef Case case
    cdef list near
    cdef int[::1] is_gone
    cdef int vertices
    cdef int64_t allowance
    cpdef void apply(self, Reader reader)
    @cython.locals(near=dict, ends=list)
    cpdef Case part(self, list listed, budget)
    cdef int _exchange(self, v, list chain) except -1
    cdef bint _fits(self, u, kept, set deleted) except -1
    cdef int _shield(self, v) except -1
    cdef int _fold(self, v, u) except -1
    cdef int _transfer(self, v) except -1
    cdef int _charge(self, v, most) except -1
    cdef bint _is_light_clique(self, set clique, v) except -1
    cdef bint _is_clique(self, set clique, v) except -1
    cdef int _bypass(self, v) except -1
    @cython.locals(near=dict)
    cdef set _neighbours(self, v, kind)
    @cython.locals(near=dict)
    cdef int _add(self, tail, head) except -1
    cdef int _cut(self, tail, head) except -1
    cdef int _delete(self, v) except -1
    @cython.locals(near=dict)
    cdef int _remove(self, int v) except -1

cdef int CORES, LAST_ITEM, CYCLE_ITEM, CLIQUE_ITEM, LEMMA_ITEM, CORE_ITEM

@cython.final
cdef class CoreBound:
    cdef Case case
    cdef Reader reader
    cdef object budget
    cdef list costs, clauses
    cdef int64_t size_left
    cdef int refute(self) except -1
    cdef int _cycle(self, list cycle) except -1
    cdef int _clique(self, list clique) except -1
    cdef int _core(self, list core) except -1
    cdef object _take_cost(self, list variables)
    cdef int _propagate(self, list literals) except -1
    cdef list _totalizer(self, list inputs, Py_ssize_t length)
    cdef int _add(self, list clause) except -1
