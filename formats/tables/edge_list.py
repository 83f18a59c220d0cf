"""Tables with one edge a row: PACE, SNAP, NetworkX's edge lists, CSV."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from itertools import takewhile

from cyclecut.formats import kernels, limits
from cyclecut.formats.building import GraphBuilder, plain_spelling, simple_graph
from cyclecut.formats.record import Unreadable, shown
from cyclecut.solver.graph import Graph

from .cells import is_number
from .layout import Layout
from .matrix import TOTAL
from .rows import Row

_WORD = re.compile(r"[^\W\d]{2,}\W?")


def read(rows: Iterable[Row], layout: Layout) -> tuple[Graph, set[int]]:
    """The graph, and the lengths that its rows have."""
    builder = GraphBuilder()
    builder.warnings += layout.warnings
    numbers, append = builder.numbers, builder.ends.append
    one, other = (layout.margin + end for end in layout.ends)
    needed = max(one, other) + 1
    names = _end_names(layout)
    lengths = set()
    for line, cells in rows:
        if len(cells) < needed:
            raise Unreadable(
                f"an edge needs two vertices, and this line has only {shown(' '.join(cells))}; "
                "if each line is a vertex and its neighbours, use --format adjlist",
                line,
            )
        lengths.add(len(cells))
        u, v = cells[one], cells[other]
        if not (u and v):
            _add_incomplete(builder, u or v, line)
        elif u != names[0] or v != names[1]:
            append(numbers[u])
            append(numbers[v])
    if not lengths:
        builder.warn("the table has a header and no rows")
    builder.warnings += _doubts_about_labels(list(map(str, numbers.labels)))
    return builder.build(), lengths


def read_plain(body: str, separator: str, layout: Layout) -> tuple[Graph, set[int]] | None:
    """What `read` gives for the text below the header, several times faster; or None."""
    scanner = kernels.EdgeScanner(body.encode() + b"\n", int.from_bytes(os.urandom(8)))
    one, other = (layout.margin + end for end in layout.ends)
    scanned = scanner.scan(ord(separator), one, other, limits.MAX_VERTICES)
    if scanned is None or not scanned[2]:
        return None
    ends, encoded, lengths = scanned
    joined = b"\n".join(encoded).decode()
    labels = joined.split("\n")
    needs_care = (
        not all(labels)
        or labels != list(map(str.strip, labels))
        or plain_spelling(joined) != joined
        or any(name in labels for name in _end_names(layout))
    )
    if needs_care:
        return None
    warnings = layout.warnings + _doubts_about_labels(labels)
    return simple_graph(len(labels), ends, labels, warnings=warnings), lengths


def first_row_recurs(graph: Graph, layout: Layout) -> bool:
    """Whether a cell of the header, or an end of the first edge, is a vertex in another row."""
    if layout.header is not None:
        return any(name in (graph.labels or ()) for name in _end_names(layout))
    return any(end in graph.ends[2:] for end in graph.ends[:2])


def _end_names(layout: Layout) -> tuple[str, str]:
    """The header's words for the ends, which joined files repeat; empty if it has none."""
    header = layout.header or []
    one, other = layout.ends
    if len(header) <= max(one, other) or is_number(header[one]):
        return "", ""
    return header[one], header[other]


def _add_incomplete(builder: GraphBuilder, label: str, line: int) -> None:
    if label and not TOTAL.fullmatch(label):
        builder.numbers.add(label)
        builder.warn("a row with one end empty adds its vertex and no edge")
    elif not any(warning.endswith("was left out") for warning in builder.warnings):
        builder.warn(f"line {line} holds no edge, and was left out")


def _doubts_about_labels(labels: list[str]) -> list[str]:
    joined = "\0".join(labels) + "\0"
    warnings = []
    if "\n" in joined:
        label = next(label for label in labels if "\n" in label)
        warnings.append(f"the label {shown(label)} holds a line break: is a quote missing?")
    # pandas writes a column of whole numbers so once it has a gap.
    if ".0\0" in joined:
        whole = {label[:-2] for label in labels if label.endswith(".0")}
        if twin := next((label for label in labels if label in whole), None):
            warnings.append(f"{shown(twin)} and {shown(twin + '.0')} are two vertices")
    return warnings


def doubts_about_extra_words(rows: Iterable[Row], graph: Graph) -> list[str]:
    """Where spaces separate, a third word may be a neighbour, part of a label, or prose.

    Refuses the file if that is likelier than an attribute of the edge.
    """
    labels = set(graph.labels or ())
    starts: set[str] = set()
    lengths: set[int] = set()
    count = longest = first_long = first_wordy = 0
    all_vertices = True
    for line, cells in rows:
        extra = list(takewhile(lambda cell: not cell.startswith(("#", "%", "//")), cells[2:]))
        count += 1
        starts.add(cells[0])
        lengths.add(len(extra))
        if extra:
            first_long = first_long or line
            longest = max(longest, len(extra))
            all_vertices = all_vertices and labels.issuperset(extra)
            if not first_wordy and extra[0][:1].isalpha() and any(map(_WORD.fullmatch, cells[:2])):
                first_wordy = line
    ragged = len(lengths) > 1
    if first_wordy and (count == 1 or (longest > 1 and (ragged or count == 2))):
        raise Unreadable(
            "this looks like prose, or like labels with spaces, and not like an edge list; "
            "use --format edgelist to read the first two words of each line",
            first_wordy,
        )
    if ragged and len(starts) == count and all_vertices and longest > 1:
        raise Unreadable(
            "this could be an edge list with extra columns, or a vertex and its neighbours on "
            "each line; settle it with --format edgelist or --format adjlist",
            first_long,
        )
    if (ragged and len(starts) == count) or (first_wordy and (ragged or longest > 1)):
        return [
            f"only the first two words of line {first_long} and its like were read; put tabs "
            "between labels that hold spaces, or use --format adjlist for lists of neighbours"
        ]
    return []


def doubts_about_long_rows(lengths: set[int], layout: Layout) -> list[str]:
    if layout.header and len(lengths) > 1 and max(lengths) > layout.margin + len(layout.header):
        return ["some rows have more cells than the header: does a label lack its quotes?"]
    return []


def doubts_about_counts(first: Row, graph: Graph) -> list[str]:
    """Some programs start an edge list with its counts of vertices and edges."""
    line, cells = first
    counts = ([str(graph.vertices - extra), str(graph.edges - 1)] for extra in (0, 1, 2))
    if graph.edges > 3 and cells in counts:
        return [
            f"line {line} was read as an edge; if it counts the vertices and edges, "
            "use --format edgelist-header"
        ]
    return []
