"""Works out the lower bound that a list of claims proves for a Γ-free matrix.

Rows and columns are *lines*, numbered in order. The *piece* of an entry (i, j) is its connected
component within rows ≤ i and columns ≤ j. A *trace* (line, first) stands for an extra vertex that
cannot be deleted: it is joined to that line's neighbours from `first` to the piece's last. A claim
has a piece, a row trace or none, a column trace or none, and a bound. It says:

    To break all cycles of the piece and its extra vertices costs at least the bound.

Two extra vertices are joined to each other. A claim is accepted when each of two cases, which
cover all solutions, reaches the bound by adding up earlier claims on disjoint pieces.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction

from .labelled_graph import LabelledGraph
from .refusal import Refusal

Trace = tuple[int, int] | None
Entry = tuple[int, int]

ROW_TRACE, COLUMN_TRACE, ROW_FIRST, KINDS = 1, 2, 4, 5


def proved_bound(graph: LabelledGraph, order: list[int], rows: int, proof: bytes) -> Fraction:
    """No feedback vertex set is lighter than this. The order must have been checked."""
    scale = math.lcm(*{weight.denominator for weight in graph.weights})
    table = Claims(_core(graph, order), [int(graph.weights[v] * scale) for v in order])
    entries = [(i, j) for i in range(rows) for j in table.near[i]]
    numbers = _varints(proof)
    position = 0
    try:
        for head in numbers:
            step, kind = divmod(head, KINDS)
            position += step
            i, j = entries[position]
            p = table.trace(i, j, next(numbers), next(numbers)) if kind & ROW_TRACE else None
            q = table.trace(j, i, next(numbers), next(numbers)) if kind & COLUMN_TRACE else None
            bound = next(numbers) + table.best((i, j), None, None)
            if bound > table.cheaper_case(i, j, p, q, kind == ROW_FIRST):
                edge = graph.show(order[i], order[j])
                raise Refusal(
                    f"the bound claimed at the edge ({edge}) does not follow from those before it"
                )
            table.accepted.setdefault((i, j), []).append((bound, p, q))
    except StopIteration:
        raise Refusal("the bounds end in the middle of a claim") from None
    except IndexError:
        raise Refusal("a claim names an edge that the graph does not have") from None
    components = [(i, j) for i, j in entries if table.near[i][-1] == j and table.near[j][-1] == i]
    return Fraction(sum(table.best(entry, None, None) for entry in components), scale)


class Claims:
    def __init__(self, near: list[list[int]], weights: list[int]) -> None:
        self.near = near  # Each line's neighbours are in order.
        self.place = [{other: index for index, other in enumerate(line)} for line in near]
        self.weights = weights
        self.accepted: dict[Entry, list[tuple[int, Trace, Trace]]] = {}
        self._swept: dict[int, tuple[int, list[Entry]]] = {}

    def trace(self, line: int, crossing: int, later_by: int, length: int) -> Trace:
        if (
            not 1
            <= length
            <= self.place[other := self._step(crossing, line, later_by)][crossing] + 1
        ):
            raise IndexError
        return other, self._step(other, crossing, 1 - length)

    def cheaper_case(self, i: int, j: int, p: Trace, q: Trace, row_first: bool) -> int:
        if p and q:  # They form a 4-cycle with i and j, so one of those goes.
            return min(
                self.weights[i] + self._rest(i, j, p, q), self.weights[j] + self._rest(j, i, p, q)
            )
        if q or row_first:  # Row i goes, or stays as an extra vertex.
            kept = i, self.near[i][0]
            return min(self.weights[i] + self._rest(i, j, None, q), self._rest(i, j, kept, q))
        kept = j, self.near[j][0]
        return min(self.weights[j] + self._rest(j, i, p, None), self._rest(j, i, p, kept))

    def best(self, entry: Entry, p: Trace, q: Trace) -> int:
        """A claim also holds when the extra vertices have more neighbours."""
        i, j = entry
        best = 0
        for bound, small_p, small_q in self.accepted.get(entry, ()):
            if bound > best and self._within(small_p, p, j) and self._within(small_q, q, i):
                best = bound
        return best

    def _within(self, small: Trace, large: Trace, last: int) -> bool:
        """With no Γ, two lines that share a neighbour are nested from there on: so count."""
        if small is None or large is None:
            return small is None
        first, mine, theirs = small[1], self.place[small[0]], self.place[large[0]]
        if first < large[1] or first not in theirs or last not in theirs:
            return False
        return mine[last] - mine[first] <= theirs[last] - theirs[first]

    def _rest(self, line: int, crossing: int, p: Trace, q: Trace) -> int:
        return sum(self.best((min(part), max(part)), p, q) for part in self._parts(line, crossing))

    def _parts(self, line: int, crossing: int) -> list[Entry]:
        """The pieces left when `line` is taken from the piece that ends in it and `crossing`.

        Each ends in a neighbour of `line` and that neighbour's previous line, where the latter has
        no further neighbour up to `crossing`. Claims move along a line, so the list is carried on.
        """
        done, parts = self._swept.get(line, (0, []))
        end = self.place[line][crossing] + 1
        for other in self.near[line][done:end]:
            if self.near[other][0] != line:
                parts.append((self._step(other, line, -1), other))
        parts = [
            (a, b) for a, b in parts if self.near[a][-1] == b or self._step(a, b, 1) > crossing
        ]
        self._swept[line] = end, parts
        return parts

    def _step(self, line: int, neighbour: int, by: int) -> int:
        return self.near[line][self.place[line][neighbour] + by]


def _core(graph: LabelledGraph, order: list[int]) -> list[list[int]]:
    """Each line's neighbours once leaves are stripped, again and again. They lie on no cycle."""
    line_of = {vertex: line for line, vertex in enumerate(order)}
    near = [{line_of[other] for other in graph.neighbours[vertex]} for vertex in order]
    for leaf in range(len(near)):
        while len(near[leaf]) == 1:
            stem = near[leaf].pop()
            near[stem].remove(leaf)
            leaf = stem
    return [sorted(line) for line in near]


def _varints(data: bytes) -> Iterator[int]:
    number = shift = 0
    for byte in data:
        number |= (byte & 0x7F) << shift
        shift += 7
        if byte < 0x80:
            yield number
            number = shift = 0
    if shift:
        raise Refusal("the bounds end in the middle of a number")
