# Rules out nearly all the lines whose graphs are not isomorphic to a given one, by hashes that do not
# depend on how the vertices are numbered.

cdef uint64_t distance_profile(const Graph* graph, int root) noexcept:
    """A hash of how each vertex's edges lead back, sideways and on, at each distance from `root`."""
    cdef Set seen = only(root), layer = seen, onward, rest, near
    cdef uint64_t profile = 0
    while layer:
        onward, rest = 0, layer
        while rest:
            near = graph.neighbours[pop(&rest)]
            profile += mixed((size(near) << 8 | size(near & seen)) << 8 | size(near & layer))
            onward |= near
        layer = onward & ~seen
        seen, profile = seen | layer, mixed(profile + 1)
    return profile


cdef uint64_t link_profile(const Graph* graph, int root) noexcept:
    """A hash of the cliques of four at `root`. It tells most strongly regular graphs apart."""
    cdef Set link = graph.neighbours[root], rest = link, common, others
    cdef uint64_t profile = 0, of_edge
    while rest:
        others = common = link & graph.neighbours[pop(&rest)]
        of_edge = 1
        while others:
            of_edge += mixed(1 + size(common & graph.neighbours[pop(&others)]))
        profile += mixed(of_edge)
    return profile


cdef uint64_t sum_of_link_profiles(const Graph* graph) noexcept:
    cdef uint64_t total = 0
    for root in range(graph.vertices):
        total += mixed(link_profile(graph, root))
    return total


@cython.final
cdef class IsomorphismSieve:
    cdef Graph graph  # This is the graph that was last read.
    cdef bint directed
    cdef int vertices, degree_sum
    cdef uint64_t profiles[MAX_VERTICES]
    cdef uint64_t links

    def __init__(self, int vertices, ends, bint directed):
        if not 0 <= vertices <= MAX_VERTICES or max(ends, default=-1) >= vertices:
            raise ValueError("the graph is too large for the sieve")
        self.vertices = self.graph.vertices = vertices
        self.directed = directed
        for one, other in zip(ends[::2], ends[1::2]):
            self.graph.neighbours[<int> one] |= only(other)
            if not directed:
                add_edge(&self.graph, one, other)
        self.degree_sum, self.links = self._degree_sum(), sum_of_link_profiles(&self.graph)
        for vertex in range(vertices):
            self.profiles[vertex] = distance_profile(&self.graph, vertex)

    def places(self, bytes data):
        cdef const uint8_t* text = data
        cdef const uint8_t* end
        cdef Py_ssize_t length = len(data), start = 0, place = 0
        cdef Line line
        places = []
        while start <= length:
            end = line_end(text, start, length)
            if not read_line(text + start, end, self.directed, &self.graph, &line) or self._passes():
                places.append(place)
            start, place = end - text + 1, place + 1
        return places

    cdef int _degree_sum(self) noexcept:
        cdef int total = 0
        for vertex in range(self.graph.vertices):
            total += size(self.graph.neighbours[vertex])
        return total

    cdef bint _passes(self) noexcept:
        cdef Set unmatched = below(self.vertices), rest
        cdef uint64_t profile
        if self.graph.vertices != self.vertices or self._degree_sum() != self.degree_sum:
            return False
        for vertex in range(self.vertices):
            profile, rest = distance_profile(&self.graph, vertex), unmatched
            while rest and self.profiles[lowest(rest)] != profile:
                rest &= rest - 1
            if not rest:
                return False
            unmatched ^= only(lowest(rest))
        return sum_of_link_profiles(&self.graph) == self.links
