# What only compiled code can do with memory.

from cpython cimport array as c_array
from libc.string cimport memset

# Large tables are read all over, and the first touch of each page interrupts the program. Pages of
# 2 MiB make both cheaper. Linux often gives them only on request, and is free to refuse.
cdef extern from *:
    """
    #ifdef __linux__
    #include <sys/mman.h>
    #endif
    static CYTHON_INLINE void prefer_huge_pages(void *start, size_t size) {
    #ifdef MADV_HUGEPAGE
        size_t offset = (size_t) start % 4096;
        if (size >= 4 << 20) madvise((char *) start - offset, size + offset, MADV_HUGEPAGE);
    #endif
    }
    """
    void prefer_huge_pages(void* start, size_t size)

cdef inline zeroed_clone(c_array.array template, Py_ssize_t length):
    cdef c_array.array fresh = c_array.clone(template, length, False)
    cdef size_t size = length * fresh.ob_descr.itemsize
    prefer_huge_pages(fresh.data.as_voidptr, size)
    memset(fresh.data.as_voidptr, 0, size)
    return fresh
