# Branch and reduce on a directed graph. A vertex is deleted, or kept and bypassed: each of its
# predecessors is joined to each of its successors. The bound packs disjoint cliques and cycles.

cdef struct Digraph:
    Set live, deleted
    # Both may still name vertices that are no longer live.
    Set successors[MAX_VERTICES]
    Set predecessors[MAX_VERTICES]


cdef void solve_directed(const Graph* graph, Search* search) noexcept:
    cdef Digraph case
    memcpy(case.successors, graph.neighbours, graph.vertices * sizeof(Set))
    reverse(graph, case.predecessors)
    case.live, case.deleted = below(graph.vertices), 0
    branch_directed(search, &case, case.live)


cdef void branch_directed(Search* search, Digraph* case, Set unchecked) noexcept:
    """It uses up the case. The rules have been tried on all live vertices but the `unchecked`."""
    cdef Digraph without
    cdef int pivot, bound = 0
    while search.steps_left >= 0:
        reduce_directed(case, unchecked)
        if size(case.deleted) + (case.live != 0) >= search.best_size:
            return
        if not case.live:
            search.best, search.best_size = case.deleted, size(case.deleted)
            return
        search.steps_left -= 4 * size(case.live)  # A vertex costs more here than if undirected.
        bound = max(bound, size(case.deleted) + packing_bound(case))
        if bound >= search.best_size:
            return
        pivot = most_passed_vertex(case)
        unchecked = case.successors[pivot] | case.predecessors[pivot]
        without.live, without.deleted = case.live ^ only(pivot), case.deleted | only(pivot)
        memcpy(without.successors, case.successors, search.vertices * sizeof(Set))
        memcpy(without.predecessors, case.predecessors, search.vertices * sizeof(Set))
        branch_directed(search, &without, unchecked)
        if bound >= search.best_size:
            return
        bypass(case, pivot)


cdef void reduce_directed(Digraph* case, Set unchecked) noexcept:
    cdef Set successors, predecessors
    cdef int vertex
    unchecked &= case.live
    while unchecked:
        vertex = pop(&unchecked)
        successors = case.successors[vertex] & case.live
        predecessors = case.predecessors[vertex] & case.live
        if successors & only(vertex):
            case.deleted |= only(vertex)
            case.live ^= only(vertex)
        # A solution keeps at most one vertex of a clique, and can delete that in place of this one.
        elif is_clique(case, successors) or is_clique(case, predecessors):
            bypass(case, vertex)
        else:
            continue
        unchecked = (unchecked | successors | predecessors) & case.live


cdef inline bint is_clique(const Digraph* case, Set members) noexcept:
    """Whether each two of them form a 2-cycle."""
    cdef int vertex
    while members:
        vertex = pop(&members)
        if members & ~(case.successors[vertex] & case.predecessors[vertex]):
            return False
    return True


cdef inline void bypass(Digraph* case, int vertex) noexcept:
    case.live ^= only(vertex)
    cdef Set tails = case.predecessors[vertex] & case.live
    cdef Set heads = case.successors[vertex] & case.live
    while tails:
        case.successors[pop(&tails)] |= case.successors[vertex]
    while heads:
        case.predecessors[pop(&heads)] |= case.predecessors[vertex]


cdef int most_passed_vertex(const Digraph* case) noexcept:
    """The one with the largest product of in-degree and out-degree."""
    cdef Set rest = case.live
    cdef int vertex, paths, top = 0
    while rest:
        vertex = pop(&rest)
        paths = size(case.successors[vertex] & case.live)
        paths *= size(case.predecessors[vertex] & case.live)
        top = max(top, paths * MAX_VERTICES + vertex)
    return top % MAX_VERTICES


cdef int packing_bound(const Digraph* case) noexcept:
    """A solution has all but one vertex of each clique, and a vertex of each cycle."""
    cdef Set unused = case.live, untried = case.live, candidates
    cdef int cycle[MAX_VERTICES]
    cdef int vertex, place, bound = 0
    while untried:
        vertex = pop(&untried)
        candidates = case.successors[vertex] & case.predecessors[vertex] & unused
        if candidates:
            unused ^= only(vertex)
        while candidates:
            vertex = pop(&candidates)
            candidates &= case.successors[vertex] & case.predecessors[vertex]
            unused ^= only(vertex)
            bound += 1
        untried &= unused
    while size(unused) >= 3:
        vertex = pop(&unused)
        place = shortest_path(
            case.successors,
            case.predecessors,
            case.successors[vertex] & unused,
            case.predecessors[vertex] & unused,
            unused,
            cycle,
        )
        bound += place > 0
        while place:
            place -= 1
            unused ^= only(cycle[place])
    return bound
