# The types of this folder, as a part of _compiled.pxd.

cdef int CORNER, MERGED_AT, LEFT, RIGHT, COUNT, LAST_ACROSS, LAST_ALONG, FIELDS, FEW_PARTS

@cython.final
cdef class PartHeaps:
    cdef Adjacency matrix
    cdef int[::1] start, crossing, twin, heap, fields
    cdef Py_ssize_t nodes
    cdef inline int get(self, Py_ssize_t node, int field) except -1
    cdef inline int line(self, int place) except -1
    cdef inline bint is_last(self, int place) except -1
    @cython.locals(heap=int)
    cdef int _sweep(self, int line) except -1
    cdef int _with_part(self, int heap, int corner, int merged_at) except -1
    cdef int _union(self, int one, int other) except -1
    cdef inline int _with_right(self, int node, int right) except -1
    cdef int _node(self, int corner, int merged_at, int left, int right) except -1
    cdef inline int _most(self, int field, int left, int right, int own) except -1

@cython.final
cdef class PlainClaims:
    cdef Adjacency matrix
    cdef list weights, entries
    cdef dict near, accepted
    cdef set rows
    cdef object proved_bound(self, Reader reader, end, labels)
    cdef set read_trace(self, Reader reader, line, last)

@cython.final
cdef class Claims:
    cdef Adjacency matrix
    cdef PartHeaps parts
    cdef int[::1] start, crossing, twin, first_claim, claims_end, shape, singles
    cdef list weights, plain, bounds
    cdef dict heap_sums, line_sums
    @cython.locals(p=Run, q=Run, entry=int, shape=tuple, total=object)
    cdef object proved_bound(self, Reader reader, Py_ssize_t end, labels)
    cdef Run _read_trace(self, Reader reader, int place) except *
    @cython.locals(shape=tuple, k=int)
    cdef void _store(self, int entry, dict pending)
    @cython.locals(kept=Run, across=Run, place=int)
    cdef bint follows(self, bound, int entry, Run p, Run q, bint row_first) except -1
    @cython.locals(first=int, last=int)
    cdef bint _by_runs(self, bound, int place, Run along, Run across) except -1
    cdef inline bint _ends_with(self, int place, int first, int last) except -1
    cdef inline int _longest_run(self, int place, Run along) except -1
    @cython.locals(first=int, middle=int)
    cdef inline int _run_start(self, int place, Run along) except -1
    @cython.locals(sums=list, k=int)
    cdef object _weight(self, int first, int last)
    cdef inline int _count(self, int place) except -1
    cdef inline object _without(self, int place, Run along, Run across)
    @cython.locals(total=object, node=int, waiting=list)
    cdef object _rest(self, int place, Run along, Run across)
    cdef inline bint _misses(self, Run across, int node) except -1
    @cython.locals(total=object)
    cdef object _sum_of_few(self, int node, Run along, Run across)
    @cython.locals(p=Run, q=Run)
    cdef inline object _best(self, int corner, Run along, Run across)
    cdef inline Run _up_to(self, Run trace, int last_line) except *
    cdef inline bint _is_within(self, Py_ssize_t at, Run large) except -1

cdef Adjacency _without_leaves(Adjacency graph)

cdef object bound_of_claims(
    Adjacency matrix, list weights, Reader reader, Py_ssize_t end, labels, bint plainly
)
