"""KONECT: an edge list under `% sym`, `% asym` or `% bip`, and perhaps `% EDGES LEFT RIGHT`."""

import re
from array import array

from cyclecut.formats import limits
from cyclecut.formats.building import DIRECTED, Numbering, ends_early, miscounted, simple_graph
from cyclecut.formats.options import ReadOptions
from cyclecut.formats.record import Unreadable
from cyclecut.formats.weights import EdgeWeights
from cyclecut.solver.model.diagnostics import Diagnostic
from cyclecut.solver.model.graph import Graph

_KIND = re.compile(r"\s*%[ \t]*(bip|sym|asym)\b.*")
_COUNTS = re.compile(r"\s*%[ \t]*(\d{1,30})[ \t]+(\d{1,30})[ \t]+(\d{1,30})[ \t]*$", re.M | re.A)
_NO_EDGE = re.compile(rb"\n(?=[^\S\n]*+(?:[\n%#]|\Z))")
_HEAD_BYTES = 1 << 12
_DYNAMIC = Diagnostic(
    "assumed-meaning", "this network adds and removes edges, and every line was read as an edge"
)


def review(data: bytes, options: ReadOptions) -> tuple[bytes, list[Diagnostic]]:
    head = data[:_HEAD_BYTES].decode(errors="replace")
    if (first := _KIND.match(head)) is None:
        return data, []
    if counts := _COUNTS.match(head, first.end()):
        declared, *sizes = map(int, counts.groups())
        vertices = sum(sizes) if first[1] == "bip" else max(sizes)
        limits.check_size(vertices, declared, 2)
        limits.Expansion(len(data)).spend(vertices, line=2)
        listed = data.count(b"\n") - len(_NO_EDGE.findall(data))
        # Some files count an undirected edge once from each end.
        if listed < declared and (declared != 2 * listed or first[1] != "sym"):
            raise ends_early(declared, listed, 2)
    return data, [_DYNAMIC] * ("dynamic" in first[0].split())


def parse(text: str, directed: bool, edge_weights: EdgeWeights | None = None) -> Graph:
    kind = _KIND.match(text)
    if kind is None:
        raise Unreadable("expected KONECT's first line: `% bip`, `% sym` or `% asym`")
    bipartite = kind[1] == "bip"
    prefixes = ("left:", "right:") if bipartite else ("", "")
    counts = _COUNTS.match(text, kind.end())
    edges, *sizes = map(int, counts.groups()) if counts else (0, 0, 0)
    limits.check_size(sum(sizes) if bipartite else max(sizes), edges, 2)

    numbers = Numbering()
    ends = array("i")
    for number, line in enumerate(text.split("\n"), 1):
        fields = line.split()
        if fields and fields[0][0] not in "%#":
            if len(fields) < 2:
                raise Unreadable("an edge needs two vertices, and this line has one", number)
            ends.extend((numbers[prefixes[0] + fields[0]], numbers[prefixes[1] + fields[1]]))
            if edge_weights:
                edge_weights.add(fields[2] if len(fields) > 2 else None, number)

    warnings, two_way = ([DIRECTED], None) if kind[1] == "asym" else ([], ends)
    if counts:
        if edges != len(ends) // 2:
            warnings.append(miscounted(edges, len(ends) // 2))
        declared = dict.fromkeys(
            f"{prefix}{vertex}"
            for prefix, size in zip(prefixes, sizes, strict=True)
            for vertex in range(1, size + 1)
        )
        if numbers.keys() <= declared.keys():
            numbers.labels += [label for label in declared if label not in numbers]
        elif len(declared) != len(numbers):
            message = "the header's counts of vertices do not fit the edges; they are ignored"
            warnings.append(Diagnostic("count-mismatch", message))
    return simple_graph(
        numbers.labels,
        ends,
        warnings=warnings,
        directed=directed,
        two_way=two_way,
        edge_weights=edge_weights,
    )
