"""Results in words, for a person."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from cyclecut.solver.graph import lost_directions
from cyclecut.solver.json_codec import encode
from cyclecut.solver.result import Result

from .minimum_sets import SET_WIDTH, braced, count_in_words, fitted, optima_lines, sets_lines
from .terminal import counted, table

_MEANINGS = {
    "optimal": "the set is minimum",
    "bounded": "a limit was reached; the set is valid, but may not be minimum",
    "infeasible": "the kept vertices hold a cycle, so there is no set",
    "skipped": "not chordal bipartite",
    "invalid": "could not be read",
    "failed": "could not be solved",
}
_MEMBERSHIP = {True: "yes", False: "no", None: None}
_SET_WIDTH_IN_TABLE = 50
_HISTOGRAM_ROWS = 12
_BAR_WIDTH = 40

# A summary counts a result by its status, its class, whether it is directed, whether it lost its
# directions, and whether it has constraints.
Mark = tuple[str, bool | None, bool, bool, bool]


def mark_of(result: Result) -> Mark:
    read_as_undirected = bool(result.warnings and lost_directions(result.warnings))
    constrained = result.constraints is not None
    return result.status, result.chordal_bipartite, result.directed, read_as_undirected, constrained


@dataclass(slots=True)
class Totals:
    statuses: Counter[str] = field(default_factory=Counter)
    chordal_bipartite: int = 0
    fvs_sizes: Counter[int] = field(default_factory=Counter)
    directed: int = 0
    read_as_undirected: int = 0
    constrained: int = 0

    @classmethod
    def of_statistics(cls, statistics: Mapping[str, Any]) -> Totals:
        totals = cls(Counter(statistics["by_status"]), statistics["by_class"]["chordal_bipartite"])
        for row in statistics["fvs_sizes"]:
            totals.fvs_sizes[row["fvs_size"]] += row["count"]
        # A service of an earlier release has none of these.
        totals.directed = statistics.get("directed", 0)
        totals.read_as_undirected = statistics.get("read_as_undirected", 0)
        totals.constrained = statistics.get("constrained", 0)
        return totals

    @classmethod
    def of_marks(cls, tally: Mapping[Mark, int]) -> Totals:
        totals = cls()
        for (status, in_class, directed, read_as_undirected, constrained), count in tally.items():
            totals.statuses[status] += count
            totals.chordal_bipartite += count * bool(in_class)
            totals.directed += count * directed
            totals.read_as_undirected += count * read_as_undirected
            totals.constrained += count * constrained
        return totals

    @property
    def graphs(self) -> int:
        return self.statuses.total()

    @property
    def problems(self) -> int:
        return self.statuses["invalid"] + self.statuses["failed"]

    def status_lines(self) -> list[str]:
        width = len(f"{self.graphs:,}")
        lines = [
            f"  {self.statuses[status]:>{width},} {status}: {meaning}"
            for status, meaning in _MEANINGS.items()
            if self.statuses[status]
        ]
        questions = (
            (self.constrained, "under constraints: only sets that comply with them count"),
            (self.directed, "directed: only directed cycles count"),
        )
        kinds = [(count, kind) for count, kind in questions if count]
        if not self.directed or self.directed < self.graphs:
            kinds.append((self.chordal_bipartite, "chordal bipartite"))
        for count, kind in kinds:
            lines.append(f"  {count:>{width},} {'is' if count == 1 else 'are'} {kind}")
        return lines

    def histogram(self) -> list[str]:
        if not self.fvs_sizes:
            return []
        least, most = min(self.fvs_sizes), max(self.fvs_sizes)
        step = (most - least) // _HISTOGRAM_ROWS + 1
        bins: Counter[int] = Counter()
        for size, count in self.fvs_sizes.items():
            bins[size - (size - least) % step] += count
        tallest = max(bins.values())
        rows = [
            (
                low if step == 1 else f"{low} to {low + step - 1}",
                bins[low],
                "#" * -(-bins[low] * _BAR_WIDTH // tallest),
            )
            for low in range(least, most + 1, step)
        ]
        return table(("FVS size", "graphs", ""), rows)


def directions_warning(graphs: int) -> list[str]:
    """The last lines of a summary in which so many graphs lost their directions."""
    if not graphs:
        return []
    words = "looks directed, but was" if graphs == 1 else "look directed, but were"
    return [
        "",
        f"WARNING: {counted(graphs, 'graph')} {words} solved as undirected. "
        "To count only directed cycles, solve with --directed.",
    ]


def graph_title(source: str | None, index: int, name: str | None = None) -> str:
    return f"{source}[{index}]" + (f" {name}" if name else "")


def describe(result: Result) -> list[str]:
    """One line for the result, and more for its constraints, warnings and analyses."""
    title = graph_title(result.source, result.index, result.name)
    if result.error is not None:
        outcome = result.error
    else:
        kind = "chordal bipartite" if result.chordal_bipartite else "not chordal bipartite"
        vertices = counted(result.vertices or 0, "vertex", "vertices")
        edges = counted(result.edges or 0, "arc" if result.directed else "edge")
        outcome = f"{vertices}, {edges}, {'directed' if result.directed else kind}"
        if result.fvs is not None:
            outcome += f"; FVS size {result.fvs_size}{_qualifiers(result)}: "
            outcome += braced(result.fvs)
        elif result.cycle is not None:
            outcome += f"; {_kept_cycle(result, SET_WIDTH)}"
    lines = [f"{title}: {_status(result)}: {outcome}"]
    for kind, labels in (result.constraints or {}).items():
        if labels:
            lines.append(f"  {kind}: {braced(labels)}")
    lines += [f"  warning: {warning}" for warning in result.warnings]
    return lines + analysis_lines(result) if result.analyses else lines


def analysis_lines(result: Result, most_sets: int | None = None) -> list[str]:
    lines = []
    for name, value in (result.analyses or {}).items():
        if value is None:
            continue
        if name == "optima":
            lines += optima_lines(value)
        elif name == "sets":
            lines += sets_lines(value, most_sets)
        else:
            text = encode(value).decode()
            lines.append(f"  {name}: {text if len(text) <= 200 else text[:200] + '... (--json)'}")
    return lines


def result_table(results: Sequence[Result], ids: Sequence[tuple[int, int]] = ()) -> list[str]:
    """`ids` holds each result's own id and its job's."""
    headings = ["graph", "status", "chordal bipartite", "vertices", "edges", "FVS size", "FVS"]
    rows = list(map(_row, results))
    optima = [(result.analyses or {}).get("optima") for result in results]
    if any(optima):
        headings.insert(-1, "minimum sets")
        for row, answer in zip(rows, optima, strict=True):
            row.insert(-1, answer and count_in_words(answer["count"]))
    if not ids:
        return table(headings, rows)
    rows = [[*pair, *row] for pair, row in zip(ids, rows, strict=True)]
    return table(("id", "job", *headings), rows)


def _row(result: Result) -> list[object]:
    answer = result.error
    if result.fvs is not None:
        answer = braced(result.fvs, _SET_WIDTH_IN_TABLE) + _qualifiers(result)
    elif result.cycle is not None:
        answer = _kept_cycle(result, _SET_WIDTH_IN_TABLE)
    return [
        graph_title(result.source, result.index, result.name),
        _status(result),
        "directed" if result.directed else _MEMBERSHIP[result.chordal_bipartite],
        result.vertices,
        result.edges,
        result.fvs_size,
        answer,
    ]


def _status(result: Result) -> str:
    is_restricted = result.constraints is not None and result.fvs is not None
    return f"{result.status} under constraints" if is_restricted else result.status


def _kept_cycle(result: Result, width: int) -> str:
    cycle = result.cycle or []
    return "kept cycle: " + fitted(cycle + cycle[:1], width, " -> " if result.directed else " - ")


def _qualifiers(result: Result) -> str:
    parts = []
    if result.fvs_weight != result.fvs_size:
        parts.append(f"weight {result.fvs_weight}")
    if result.status == "bounded":
        parts.append(f"lower bound {result.lower_bound}")
    if result.certified is False:
        parts.append("not certified")
    return f" ({', '.join(parts)})" if parts else ""
