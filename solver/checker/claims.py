"""Works out the lower bound that a list of claims proves for a Γ-free matrix.

Rows and columns are *lines*, numbered in order. An entry has a place in its row, which is also its
number, and a twin place in its column. The *piece* of an entry (i, j) is its connected component
within rows ≤ i and columns ≤ j. A *trace* is a run of places in one line. It stands for an extra
vertex that cannot be deleted, and that is joined to the neighbours at those places. A claim has a
piece, a row trace or none, a column trace or none, and a bound. It says:

    To break all cycles of the piece and its extra vertices costs at least the bound.

Two extra vertices are joined to each other. A claim is accepted when each of two cases, which
cover all solutions, reaches the bound by adding up earlier claims on disjoint pieces.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence

from .adjacency import Adjacency, zeros
from .labelled_graph import show
from .reader import Reader
from .refusal import Refusal, require

Trace = tuple[int, int]  # It runs from the first place up to, but not including, the second.

ROW_TRACE, COLUMN_TRACE, ROW_FIRST, KINDS = 1, 2, 4, 5


class Claims:
    """For a matrix whose order has been checked."""

    def __init__(self, matrix: Adjacency, weights: list[int]) -> None:
        self.matrix = core = _without_leaves(matrix)
        self.start, self.crossing, self.twin = core.start, core.neighbour, core.twins()
        self.weights = weights
        self.plain = [0] * core.edges  # This is each entry's best bound with no traces.
        # The other claims are stored entry by entry, the highest bound first. Each has four numbers
        # in `shape`: the length and the first line of its row trace, and of its column trace.
        self.first_claim, self.claims_end = zeros(core.edges), zeros(core.edges)
        self.bounds: list[int] = []
        # A line's parts are listed from its own first place on; see `_rest`.
        self.part, self.merged_at = zeros(2 * core.edges), zeros(2 * core.edges)
        self.part_count, self.swept = zeros(core.vertices), zeros(core.vertices)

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
            if bound > self._cheaper_case(entry, p, q, kind == ROW_FIRST):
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
            if self._is_last(entry) and self._is_last(self.twin[entry]):  # It is a component.
                total += self.plain[entry]
        return total

    def _read_trace(self, reader: Reader, place: int) -> Trace:
        """It ends at the twin of this place, or of a later one in the same line."""
        place += reader.below(self.start[self._line(place) + 1] - place)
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

    def _cheaper_case(self, entry: int, p: Trace, q: Trace, row_first: bool) -> int:
        twin = self.twin[entry]
        i, j = self.crossing[twin], self.crossing[entry]
        if p[1] and q[1]:  # They form a 4-cycle with i and j, so one of those goes.
            return min(
                self.weights[i] + self._rest(entry, p, q), self.weights[j] + self._rest(twin, p, q)
            )
        if q[1] or row_first:  # Row i goes, or stays as an extra vertex.
            kept = self.start[i], entry + 1
            return min(self.weights[i] + self._rest(entry, p, q), self._rest(entry, kept, q))
        kept = self.start[j], twin + 1
        return min(self.weights[j] + self._rest(twin, p, q), self._rest(twin, p, kept))

    def _rest(self, place: int, p: Trace, q: Trace) -> int:
        """Adds up the pieces that are left when the line of a place is taken from its piece.

        Each ends in a neighbour of the line and in that neighbour's previous line, until the latter
        has a further neighbour up to this place. Claims move along a line, so its list carries on.
        """
        line = self._line(place)
        first = self.start[line]
        end = first + self.part_count[line]
        for new in range(first + self.swept[line], place + 1):
            if self.twin[new] > self.start[self.crossing[new]]:
                corner = self.twin[self.twin[new] - 1]
                self.part[end] = min(corner, self.twin[corner])
                never = self.matrix.vertices
                self.merged_at[end] = never if self._is_last(corner) else self.crossing[corner + 1]
                end += 1
        total, filled = 0, first
        for slot in range(first, end):
            if self.merged_at[slot] > self.crossing[place]:
                total += self._best(self.part[slot], p, q)
                self.part[filled], self.merged_at[filled] = self.part[slot], self.merged_at[slot]
                filled += 1
        self.part_count[line], self.swept[line] = filled - first, place + 1 - first
        return total

    def _best(self, entry: int, p: Trace, q: Trace) -> int:
        """A claim also holds when the extra vertices have more neighbours."""
        if self.claims_end[entry]:
            p = self._up_to(p, self.crossing[entry])
            q = self._up_to(q, self.crossing[self.twin[entry]])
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

    def _line(self, place: int) -> int:
        return self.crossing[self.twin[place]]

    def _is_last(self, place: int) -> bool:
        return place + 1 == self.start[self._line(place) + 1]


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
