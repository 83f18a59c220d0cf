# The machine types of this folder's files. `_compiled.pxd` includes them.

cdef int SEATS
cdef int64_t FIRST_SEAT, EVERY_SEAT, UNCONNECTED, CYCLE

cdef inline int digit_at(int64_t state, int seat) except -1
cdef inline int64_t mask_of(int seat) except -1
cdef inline int64_t survivors(int64_t state) except -1
cdef inline int64_t seated(int64_t state, int64_t mask) except -1
cdef inline int64_t connected(int64_t state, int seat, int other) except -2
@cython.locals(other=int)
cdef inline int64_t vacated(int64_t state, int seat) except -1
@cython.locals(seat=int)
cdef inline int64_t overlaid(int64_t state, int64_t second) except -2
cdef inline int64_t _replaced(int64_t state, int old, int new) except -1

@cython.final
cdef class Tables:
    cdef Case case
    cdef Reader reader
    cdef Adjacency graph
    cdef list order
    cdef int[::1] turn, seat
    cdef int64_t room, work_left, until_report
    @cython.locals(table=dict, earlier=dict, border=list, mask=int64_t, earlier_mask=int64_t)
    cdef int refute(self) except -1
    @cython.locals(vertex=int, border=list)
    cdef list _borders(self)
    @cython.locals(vertex=int)
    cdef int _seat(self, list borders) except -1
    @cython.locals(mask=int64_t, vertex=int)
    cdef int64_t _mask(self, list vertices) except -1
    @cython.locals(before=int64_t, state=int64_t, other=int, far=int, choice=int64_t)
    cdef dict _leave(self, int vertex, list border, dict table, int64_t mask)
    @cython.locals(state=int64_t, free=int64_t, seat=int)
    cdef int _thin(self, dict table, list border) except -1
    @cython.locals(first=int64_t, state=int64_t)
    cdef dict _merged(self, dict one, dict other, int64_t shared)
    cdef inline int _enter(self, dict table, state, cost) except -1
    cdef inline int _spend(self, int64_t work) except -1
    cdef inline int _report_now_and_then(self, int64_t work) except -1
