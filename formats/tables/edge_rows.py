"""Takes two columns of a table as the ends of edges."""

from __future__ import annotations

import os
from array import array
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from cyclecut.formats import kernels, limits, two_sides
from cyclecut.formats.building import GraphBuilder, plain_spelling, simple_graph
from cyclecut.formats.record import Unreadable, shown
from cyclecut.formats.weights import EdgeWeights
from cyclecut.solver.model.diagnostics import Diagnostic
from cyclecut.solver.model.graph import Graph

from .cells import TOTAL
from .rows import Row

Columns = tuple[int, int]
NO_NAMES = ("", "")
NO_ROWS = Diagnostic("suspect-row", "the table has a header and no rows")

_HASH_SEED = int.from_bytes(os.urandom(8))
_ONE_END = Diagnostic("passed-over", "a row with one end empty adds its vertex and no edge")
_NO_EDGE = "{@line} {line} holds no edge, and was left out"


class Pairs(NamedTuple):
    """Two ends for each row, with repeats."""

    ends: array[int]
    labels: list[str]
    widths: set[int]  # These are the lengths that the rows have.
    warnings: list[Diagnostic]
    weights: EdgeWeights | None = None

    def apart(self, sides: tuple[str, str]) -> Pairs:
        """The same rows, with the first and second ends as different vertices."""
        ends, labels = two_sides.apart(sides, self.ends, self.labels)
        return self._replace(ends=ends, labels=labels)

    def graph(
        self,
        warnings: Iterable[Diagnostic] = (),
        directed: bool = False,
        two_way: array[int] | None = None,
    ) -> Graph:
        notes = [*warnings, *self.warnings]
        return simple_graph(
            self.labels,
            self.ends,
            warnings=notes,
            directed=directed,
            two_way=two_way,
            edge_weights=self.weights,
        )


def collect(rows: Iterable[Row], columns: Columns, names: tuple[str, str] = NO_NAMES) -> Pairs:
    """A row that holds the two `names` repeats the header, as in joined files, and is skipped."""
    builder = GraphBuilder()
    numbers, append = builder.numbers, builder.ends.append
    one, other = columns
    needed = max(columns) + 1
    widths = set()
    for line, cells in rows:
        if len(cells) < needed:
            found = shown(" ".join(cells))
            raise Unreadable(f"an edge needs two vertices, and this line has only {found}", line)
        widths.add(len(cells))
        u, v = cells[one], cells[other]
        if not (u and v):
            _add_incomplete(builder, u or v, line)
        elif u != names[0] or v != names[1]:
            append(numbers[u])
            append(numbers[v])
    if not widths:
        builder.warn(NO_ROWS)
    labels = list(map(str, numbers.labels))
    return Pairs(builder.ends, labels, widths, builder.warnings)


def with_an_edge(rows: Iterable[Row], columns: Columns, names: tuple[str, str]) -> Iterator[Row]:
    """The rows for which `collect` gives a pair."""
    for row in rows:
        ends = row[1][columns[0]], row[1][columns[1]]
        if all(ends) and ends != names:
            yield row


def scan(text: str, separator: str, columns: Columns) -> Pairs | None:
    """What `collect` gives for these lines, several times faster; or None if only it can."""
    scanner = kernels.EdgeScanner(text.encode() + b"\n", _HASH_SEED)
    scanned = scanner.scan(ord(separator), *columns, limits.MAX_VERTICES)
    if scanned is None or not scanned[2]:
        return None
    ends, encoded, widths = scanned
    joined = b"\n".join(encoded).decode()
    labels = joined.split("\n")
    needs_care = (
        not all(labels)
        or labels != list(map(str.strip, labels))
        or plain_spelling(joined) != joined
    )
    return None if needs_care else Pairs(ends, labels, widths, [])


def _add_incomplete(builder: GraphBuilder, label: str, line: int) -> None:
    if label and not TOTAL.fullmatch(label):
        builder.numbers.add(label)
        builder.warn(_ONE_END)
    elif not any("line" in warning.arguments for warning in builder.warnings):
        builder.warn(Diagnostic("passed-over", _NO_EDGE, line=line))
