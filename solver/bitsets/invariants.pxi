# The invariants of solver/invariants.py. Here they only sort the graphs into groups.

cdef uint64_t packed_invariants(const Graph* graph, bint directed) noexcept:
    """Two graphs get the same number exactly if they agree in all five."""
    cdef Set near[MAX_VERTICES]  # These are the neighbours, whatever the direction.
    cdef Set unseen = below(graph.vertices), layer, onward
    cdef int vertex, degree, least = 255, most = 0, components = 0
    cdef bint is_bipartite = True
    if directed:
        reverse(graph, near)
    else:
        memcpy(near, graph.neighbours, graph.vertices * sizeof(Set))
    for vertex in range(graph.vertices):
        degree = size(graph.neighbours[vertex])
        degree += size(near[vertex] if directed else near[vertex] & only(vertex))
        least, most = min(least, degree), max(most, degree)
        near[vertex] |= graph.neighbours[vertex]
    while unseen:
        components += 1
        layer = only(lowest(unseen))
        while layer:
            unseen ^= layer
            onward = neighbourhood(near, layer)
            is_bipartite &= not onward & layer
            layer = onward & unseen
    cdef uint64_t packed = girth(graph, directed, 2 if directed else 4 if is_bipartite else 3)
    return (((packed << 8 | least) << 8 | most) << 8 | components) << 1 | is_bipartite


cdef int girth(const Graph* graph, bint directed, int shortest_possible) noexcept:
    """It is above the number of vertices if there is no cycle."""
    cdef Set unseen, layer, onward, rest, near
    cdef int root, depth, best = graph.vertices + 1
    for root in range(graph.vertices):
        if graph.neighbours[root] & only(root):
            return 1
    for root in range(graph.vertices):
        if best == shortest_possible:
            break
        unseen, layer, depth = below(root), only(root), 0  # The root is the cycle's last vertex.
        while layer and (depth if directed else 2 * depth) + 1 < best:
            onward, rest = 0, layer
            while rest:
                near = graph.neighbours[pop(&rest)]
                if directed:
                    best = depth + 1 if near & only(root) else best
                elif near & layer:
                    best = 2 * depth + 1
                elif near & onward:
                    best = min(best, 2 * depth + 2)
                onward |= near & unseen
            unseen, layer, depth = unseen ^ onward, onward, depth + 1
    return best
