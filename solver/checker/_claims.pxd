# The types of claims.py, as a part of _compiled.pxd.

@cython.final
cdef class Claims:
    cdef Adjacency matrix
    cdef int[::1] start, crossing, twin, first_claim, claims_end, shape
    cdef int[::1] part, merged_at, part_count, swept
    cdef list weights, plain, bounds
    @cython.locals(p=Run, q=Run, entry=int, shape=tuple, total=object)
    cdef object proved_bound(self, Reader reader, Py_ssize_t end, labels)
    cdef Run _read_trace(self, Reader reader, int place) except *
    @cython.locals(shape=tuple, k=int)
    cdef void _store(self, int entry, dict pending)
    @cython.locals(kept=Run)
    cdef object _cheaper_case(self, int entry, Run p, Run q, bint row_first)
    @cython.locals(total=object)
    cdef object _rest(self, int place, Run p, Run q)
    cdef inline object _best(self, int entry, Run p, Run q)
    cdef inline Run _up_to(self, Run trace, int last_line) except *
    cdef inline bint _is_within(self, Py_ssize_t at, Run large) except -1
    cdef inline int _line(self, int place) except -1
    cdef inline bint _is_last(self, int place) except -1

cdef Adjacency _without_leaves(Adjacency graph)
