# Reads a graph6, sparse6 or digraph6 line. It declines whatever is not plainly a small graph, and
# formats/readers/graph6.py then reads that line, or says what is wrong with it.

cdef enum:
    BIAS = 63
    LONG_SIZE = 126
    CHARACTERS_PER_WORD = 10
    TRIANGLE_BITS = MAX_VERTICES * (MAX_VERTICES - 1) >> 1
    MAX_PAIRS = 1 << 14  # This limits the edges that a sparse6 line lists, repeats included.

cdef enum Notation:
    GRAPH6, SPARSE6, DIGRAPH6

cdef struct Line:
    Notation notation
    int pairs  # This counts the edges or arcs as they are written, repeats included.

# These give the row and the column of each bit of the upper triangle.
cdef uint8_t TRIANGLE_ROW[TRIANGLE_BITS]
cdef uint8_t TRIANGLE_COLUMN[TRIANGLE_BITS]


cdef void fill_triangle() noexcept:
    cdef int row, column, bit = 0
    for column in range(MAX_VERTICES):
        for row in range(column):
            TRIANGLE_ROW[bit], TRIANGLE_COLUMN[bit] = row, column
            bit += 1


fill_triangle()


cdef inline void add_edge(Graph* graph, int one, int other) noexcept:
    graph.neighbours[one] |= only(other)
    graph.neighbours[other] |= only(one)


cdef inline const uint8_t* line_end(const uint8_t* text, Py_ssize_t start, Py_ssize_t length) noexcept:
    cdef const uint8_t* end = <const uint8_t*> memchr(text + start, c"\n", length - start)
    return text + length if end == NULL else end


cdef bint read_line(
    const uint8_t* text, const uint8_t* end, bint directed, Graph* graph, Line* line
) noexcept:
    """With `directed`, an edge becomes two arcs; without, an arc becomes an edge."""
    cdef Py_ssize_t at
    cdef int outside_range = 0
    if text == end:
        return False
    line.notation = SPARSE6 if text[0] == c":" else DIGRAPH6 if text[0] == c"&" else GRAPH6
    line.pairs = 0
    text += line.notation != GRAPH6
    for at in range(end - text):
        outside_range |= (text[at] - BIAS) & ~63
    if outside_range or text == end:
        return False
    if text[0] != LONG_SIZE:
        graph.vertices = text[0] - BIAS
        text += 1
    elif end - text >= 4 and text[1] == BIAS:
        graph.vertices = (text[2] - BIAS) << 6 | (text[3] - BIAS)
        text += 4
    else:
        return False
    if graph.vertices > MAX_VERTICES:
        return False
    memset(graph.neighbours, 0, graph.vertices * sizeof(Set))
    if line.notation == SPARSE6:
        return read_edge_list(text, end, graph, line)
    return read_matrix(text, end, directed, graph, line)


cdef bint read_matrix(
    const uint8_t* text, const uint8_t* end, bint directed, Graph* graph, Line* line
) noexcept:
    cdef unsigned vertices = graph.vertices, bit, bits_read = 0
    cdef bint is_square = line.notation == DIGRAPH6
    cdef unsigned bits = vertices * vertices if is_square else vertices * (vertices - 1) // 2
    cdef Set word
    if end - text != (bits + 5) // 6:
        return False
    while text < end:
        word = 0
        for _ in range(min(CHARACTERS_PER_WORD, end - text)):
            word = word << 6 | (text[0] - BIAS)
            text += 1
            bits_read += 6
        line.pairs += size(word)
        while word:
            bit = bits_read - 1 - pop(&word)
            if bit >= bits:  # The padding is not zero.
                return False
            if not is_square:
                add_edge(graph, TRIANGLE_ROW[bit], TRIANGLE_COLUMN[bit])
            elif directed:
                graph.neighbours[bit // vertices] |= only(bit % vertices)
            else:
                add_edge(graph, bit // vertices, bit % vertices)
    return True


cdef bint read_edge_list(const uint8_t* text, const uint8_t* end, Graph* graph, Line* line) noexcept:
    cdef int width, held = 0, current = 0, other
    cdef unsigned bits = 0
    if graph.vertices < 2:  # Programs disagree on how wide its numbers are.
        return False
    width = highest(graph.vertices - 1) + 1
    while line.pairs < MAX_PAIRS:
        while held <= width and text < end:
            bits = bits << 6 | (text[0] - BIAS)
            text += 1
            held += 6
        if held <= width:
            return held < 6  # Padding is less than a character.
        held -= width + 1
        current += bits >> (held + width) & 1
        other = bits >> held & below(width)
        if other >= graph.vertices or current >= graph.vertices:
            return text == end
        if other > current:
            current = other
        else:
            add_edge(graph, other, current)
            line.pairs += 1
    return False
