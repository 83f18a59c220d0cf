# Sets of vertices as machine words, and graphs as one such set for each vertex.

from libc.stdint cimport uint8_t, uint64_t
from libc.string cimport memchr, memcpy, memset

ctypedef uint64_t Set

# On x86-64, GCC counts bits by a slow call unless it may use an instruction that the very first
# of those processors lack.
cdef extern from *:
    """
    #if defined(__x86_64__) && defined(__GNUC__) && !defined(__clang__)
    #pragma GCC target("popcnt")
    #define processor_is_supported() __builtin_cpu_supports("popcnt")
    #else
    #define processor_is_supported() 1
    #endif
    """
    bint processor_is_supported()
    int size "__builtin_popcountll"(Set)
    int lowest "__builtin_ctzll"(Set)  # The set must not be empty.
    int leading_zeros "__builtin_clzll"(Set)

cdef enum:
    MAX_VERTICES = 64

cdef struct Graph:
    int vertices
    # A vertex with a loop is its own neighbour. In a directed graph, these are the successors.
    Set neighbours[MAX_VERTICES]

# A search for a minimum set. Its answer is void if `steps_left` has become negative.
cdef struct Search:
    int vertices
    long steps_left
    Set best
    int best_size


cdef inline Set only(int vertex) noexcept:
    return <Set> 1 << vertex


cdef inline Set below(int vertex) noexcept:
    return ~<Set> 0 if vertex == MAX_VERTICES else only(vertex) - 1


cdef inline int highest(Set members) noexcept:
    return MAX_VERTICES - 1 - leading_zeros(members)


cdef inline int pop(Set* members) noexcept:
    """Removes the lowest member, and returns it."""
    cdef int vertex = lowest(members[0])
    members[0] &= members[0] - 1
    return vertex


cdef inline uint64_t mixed(uint64_t value) noexcept:
    """A hash of one word."""
    value *= <uint64_t> 0x9E3779B97F4A7C15
    return (value ^ value >> 29) * <uint64_t> 0xBF58476D1CE4E5B9


cdef inline Set neighbourhood(const Set* neighbours, Set members) noexcept:
    cdef Set union = 0
    while members:
        union |= neighbours[pop(&members)]
    return union


cdef void reverse(const Graph* graph, Set* predecessors) noexcept:
    cdef Set heads
    cdef int tail
    memset(predecessors, 0, graph.vertices * sizeof(Set))
    for tail in range(graph.vertices):
        heads = graph.neighbours[tail]
        while heads:
            predecessors[pop(&heads)] |= only(tail)


cdef int shortest_path(
    const Set* neighbours, const Set* backwards, Set starts, Set targets, Set allowed, int* path
) noexcept:
    """Writes a shortest path from a start to a target, whose other vertices are `allowed`.

    It returns the number of its vertices, or 0 if there is no path. `backwards` has the reversed
    arcs, so in an undirected graph it equals `neighbours`.
    """
    cdef Set layers[MAX_VERTICES + 1]
    cdef Set choice
    cdef int depth = 0, place
    layers[0] = starts
    allowed |= targets
    while not layers[depth] & targets:
        allowed &= ~layers[depth]
        layers[depth + 1] = neighbourhood(neighbours, layers[depth]) & allowed
        depth += 1
        if not layers[depth]:
            return 0
    choice = targets
    for place in range(depth, -1, -1):
        path[place] = lowest(layers[place] & choice)
        choice = backwards[path[place]]
    return depth + 1
