"""The fast form of the rule in `plain`, which says what a claim is. It needs an order with no Γ.

Rows and columns are *lines*, numbered in order. An entry has a place in its row, which is also its
number, and a twin place in its column. A piece is named by its entry, and a trace is held as a run
of places in one line. Of the runs that the plain form tries, this one tries only the solver's, and
it compares whole traces, not only their vertices in the piece. So it accepts no more.

Seen from a place, the trace `along` is that of a line of the same kind as the place's own, and
`across` is the other. So one code serves rows and columns.
"""

from collections.abc import Hashable, Sequence
from itertools import accumulate

from cyclecut.solver.checker.adjacency import Adjacency, zeros
from cyclecut.solver.checker.labelled_graph import show
from cyclecut.solver.checker.reader import Reader
from cyclecut.solver.checker.refusal import Refusal, require

from .parts import CORNER, COUNT, LAST_ACROSS, LAST_ALONG, LEFT, MERGED_AT, RIGHT, PartHeaps
from .plain import COLUMN_TRACE, KINDS, ROW_FIRST, ROW_TRACE

Trace = tuple[int, int]  # It runs from the first place up to, but not including, the second.

FEW_PARTS = 8  # The sum over a larger heap of parts is remembered.


class Claims:
    """For a matrix whose order has been checked."""

    def __init__(self, matrix: Adjacency, weights: list[int]) -> None:
        self.matrix = core = _without_leaves(matrix)
        self.parts = PartHeaps(core)
        self.start, self.crossing, self.twin = core.start, core.neighbour, self.parts.twin
        self.weights = weights
        self.plain = [0] * core.edges  # This is each entry's best bound with no traces.
        # The other claims are stored entry by entry, the highest bound first. Each has four numbers
        # in `shape`: the length and the first line of its row trace, and of its column trace.
        self.first_claim, self.claims_end = zeros(core.edges), zeros(core.edges)
        self.bounds: list[int] = []
        self.heap_sums: dict[tuple[int, Trace, Trace], int] = {}
        self.line_sums: dict[int, list[int]] = {}  # These add up the weights along a line.
        # This counts the consecutive places, up to each, whose crossing line leaves a single part.
        self.singles = zeros(2 * core.edges)
        for place in range(2 * core.edges):
            if self._count(self.twin[place]) == 1 and place > self.start[self.parts.line(place)]:
                self.singles[place] = self.singles[place - 1] + 1

    def proved_bound(self, reader: Reader, end: int, labels: Sequence[Hashable]) -> int:
        """Checks the claims up to the byte `end`. No feedback vertex set is lighter than this."""
        self.shape = zeros(end - reader.place)  # A claim with a trace takes at least four bytes.
        entry = 0
        pending: dict[tuple[int, int, int, int], int] = {}
        while reader.place < end:
            head = reader.below(KINDS * (self.matrix.edges - entry))
            kind = head % KINDS
            if head >= KINDS:
                self._store(entry, pending)
                entry += head // KINDS
            p = self._read_trace(reader, self.twin[entry]) if kind & ROW_TRACE else (0, 0)
            q = self._read_trace(reader, entry) if kind & COLUMN_TRACE else (0, 0)
            bound = reader.number() + self.plain[entry]
            require(reader.place <= end, "the bounds end in the middle of a claim")
            if not self.follows(bound, entry, p, q, kind == ROW_FIRST):
                edge = show(labels, self.crossing[self.twin[entry]], self.crossing[entry])
                raise Refusal(
                    f"the bound claimed at the edge ({edge}) does not follow from those before it"
                )
            if kind & (ROW_TRACE | COLUMN_TRACE):
                shape = p[1] - p[0], self.crossing[p[0]], q[1] - q[0], self.crossing[q[0]]
                pending[shape] = max(bound, pending.get(shape, 0))
            else:
                self.plain[entry] = bound
        total = 0
        for entry in range(self.matrix.edges):
            # An entry that ends both its row and its column names a component.
            if self.parts.is_last(entry) and self.parts.is_last(self.twin[entry]):
                total += self.plain[entry]
        return total

    def _read_trace(self, reader: Reader, place: int) -> Trace:
        """It ends at the twin of this place, or of a later one in the same line."""
        place += reader.below(self.start[self.parts.line(place) + 1] - place)
        end = self.twin[place] + 1
        length = reader.below(end - self.start[self.crossing[place]] + 1)
        require(length > 0, "a claim has an empty trace")
        return end - length, end

    def _store(self, entry: int, pending: dict[tuple[int, int, int, int], int]) -> None:
        if not pending:
            return
        self.first_claim[entry] = claim = len(self.bounds)
        for shape in sorted(pending, key=pending.__getitem__, reverse=True):
            for k in range(4):
                self.shape[4 * claim + k] = shape[k]
            self.bounds.append(max(pending[shape], self.plain[entry]))
            claim += 1
        self.claims_end[entry] = claim
        pending.clear()

    def follows(self, bound: int, entry: int, p: Trace, q: Trace, row_first: bool) -> bool:
        """Whether the accepted claims show the bound."""
        twin = self.twin[entry]
        if p[1] and q[1]:
            if self._longest_run(twin, q) >= self._longest_run(entry, p):
                by_runs = self._by_runs(bound, twin, q, p)
            else:
                by_runs = self._by_runs(bound, entry, p, q)
            # The two form a 4-cycle with the last row and the last column, so one of those goes.
            return by_runs or (
                self._without(entry, p, q) >= bound and self._without(twin, q, p) >= bound
            )
        place, across = (entry, q) if q[1] or row_first else (twin, p)
        kept = self.start[self.parts.line(place)], place + 1
        # The line goes, or stays as an extra vertex.
        return (
            self._without(place, (0, 0), across) >= bound
            and self._rest(place, kept, across) >= bound
        )

    def _by_runs(self, bound: int, place: int, along: Trace, across: Trace) -> bool:
        """The place's line goes, or else a run of the neighbours that it shares with `along` does.

        Each of those forms a 4-cycle with the line and the two extra vertices. If the line leaves
        one part, which both still touch, the same two cases may split that part further. If its
        line has the last run too, the case in which that run goes has been covered already.
        """
        first = last = -1
        while True:
            if last < 0 or not self._ends_with(place, first, last):
                first, last = self._run_start(place, along), place
                if self._weight(first, last) + self._rest(self.twin[first], across, along) < bound:
                    return False
            if self._without(place, along, across) >= bound:
                return True
            if self._count(place) != 1:
                return False
            bound -= self.weights[self.parts.line(place)]
            place = self.parts.get(self.parts.heap[place], CORNER)
            along = self._up_to(along, self.crossing[place])
            across = self._up_to(across, self.parts.line(place))
            if along[1] == 0 or across[1] == 0:
                return False

    def _ends_with(self, place: int, first: int, last: int) -> bool:
        """Whether the line, up to the place, ends with the neighbours of a later line's run."""
        start = place - (last - first)
        return (
            self.crossing[place] == self.crossing[last]
            and start >= self.start[self.parts.line(place)]
            and self.crossing[start] == self.crossing[first]
        )

    def _longest_run(self, place: int, along: Trace) -> int:
        return min(self.singles[place] + 1, along[1] - along[0])

    def _run_start(self, place: int, along: Trace) -> int:
        """With no Γ, the trace has all of the line's neighbours from the first shared one on."""
        first = middle = place + 1 - self._longest_run(place, along)
        while first < place:
            line = self.crossing[middle]
            if line >= self.crossing[along[0]] and self.matrix.find(line, along[0], along[1]) >= 0:
                place = middle
            else:
                first = middle + 1
            middle = first + ((place - first) >> 1)
        return first

    def _weight(self, first: int, last: int) -> int:
        """Of the neighbours at these places of one line."""
        if first == last:
            return self.weights[self.crossing[last]]
        line = self.parts.line(last)
        start = self.start[line]
        if line not in self.line_sums:
            weights = [self.weights[self.crossing[k]] for k in range(start, self.start[line + 1])]
            self.line_sums[line] = list(accumulate(weights, initial=0))
        sums = self.line_sums[line]
        return sums[last + 1 - start] - sums[first - start]

    def _count(self, place: int) -> int:
        return self.parts.get(self.parts.heap[place], COUNT)

    def _without(self, place: int, along: Trace, across: Trace) -> int:
        return self.weights[self.parts.line(place)] + self._rest(place, along, across)

    def _rest(self, place: int, along: Trace, across: Trace) -> int:
        """Adds up the parts that are left when the line of a place is taken from its piece."""
        if self._count(place) <= FEW_PARTS:
            return self._sum_of_few(self.parts.heap[place], along, across)
        if len(self.heap_sums) > self.parts.nodes + (1 << 20):
            self.heap_sums.clear()
        total = 0
        # A node comes up twice. The second time, its parts have been added to the total it saw.
        waiting: list[tuple[int, Trace, Trace, int | None]] = [
            (self.parts.heap[place], along, across, None)
        ]
        while waiting:
            node, along, across, before = waiting.pop()
            if before is not None:
                self.heap_sums[node, along, across] = total - before
            elif self.parts.get(node, COUNT) <= FEW_PARTS:
                total += self._sum_of_few(node, along, across)
            else:
                along = self._up_to(along, self.parts.get(node, LAST_ACROSS))
                if across[1] and self._misses(across, node):
                    across = 0, 0
                if (known := self.heap_sums.get((node, along, across))) is not None:
                    total += known
                    continue
                waiting.append((node, along, across, total))
                waiting.append((self.parts.get(node, LEFT), along, across, None))
                waiting.append((self.parts.get(node, RIGHT), along, across, None))
                total += self._best(self.parts.get(node, CORNER), along, across)
        return total

    def _misses(self, across: Trace, node: int) -> bool:
        """A line that touches a part has merged it, or comes after the one that does."""
        is_early = self.parts.line(across[0]) < self.parts.get(node, MERGED_AT)
        return is_early or self.crossing[across[0]] > self.parts.get(node, LAST_ALONG)

    def _sum_of_few(self, node: int, along: Trace, across: Trace) -> int:
        if node == 0:
            return 0
        total = self._best(self.parts.get(node, CORNER), along, across)
        if self.parts.get(node, COUNT) > 1:
            total += self._sum_of_few(self.parts.get(node, LEFT), along, across)
            total += self._sum_of_few(self.parts.get(node, RIGHT), along, across)
        return total

    def _best(self, corner: int, along: Trace, across: Trace) -> int:
        """A claim also holds when the extra vertices have more neighbours."""
        entry = min(corner, self.twin[corner])
        if self.claims_end[entry]:
            along = self._up_to(along, self.crossing[corner])
            across = self._up_to(across, self.parts.line(corner))
            p, q = (along, across) if entry == corner else (across, along)
            for claim in range(self.first_claim[entry], self.claims_end[entry]):
                if self._is_within(4 * claim, p) and self._is_within(4 * claim + 2, q):
                    return self.bounds[claim]
        return self.plain[entry]

    def _up_to(self, trace: Trace, last_line: int) -> Trace:
        """A trace that lacks a piece's last line does not touch the piece."""
        last = self.matrix.find(last_line, trace[0], trace[1])
        if last < 0:
            return 0, 0
        return trace[0], last + 1

    def _is_within(self, at: int, large: Trace) -> bool:
        """With no Γ, two lines that share a neighbour are nested from there on: so count."""
        length, first_line = self.shape[at], self.shape[at + 1]
        return length == 0 or (
            length <= large[1] - large[0]
            and first_line >= self.crossing[large[0]]
            and self.matrix.find(first_line, large[0], large[1] - length + 1) >= 0
        )


def _without_leaves(graph: Adjacency) -> Adjacency:
    """Strips leaves again and again, as they lie on no cycle. The vertices keep their numbers."""
    degree = graph.degrees()
    for leaf in range(graph.vertices):
        while degree[leaf] == 1:
            place = graph.start[leaf]
            while degree[graph.neighbour[place]] == 0:
                place += 1
            degree[leaf] = 0
            leaf = graph.neighbour[place]
            degree[leaf] -= 1
    ends, filled = zeros(2 * graph.edges), 0
    for u in range(graph.vertices):
        for place in range(graph.start[u], graph.start[u + 1]):
            v = graph.neighbour[place]
            if u < v and degree[u] and degree[v]:
                ends[filled], ends[filled + 1] = u, v
                filled += 2
    return Adjacency(graph.vertices, ends[:filled])
