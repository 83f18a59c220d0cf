"""Counts of many results, and what a summary says of them."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Self

from cyclecut.solver.model.result import ANSWER_FIELDS
from cyclecut.solver.model.statistics import FLAGS

from .statuses import IN_SUMMARY, SET_NAMES
from .text import counted, table

_HISTOGRAM_ROWS = 12
_BAR_WIDTH = 40


@dataclass(slots=True)
class Totals:
    statuses: Counter[str] = field(default_factory=Counter)
    chordal_bipartite: int = 0
    # This counts the sets of each size, by `arcs` and then by size. It has only kinds that occur.
    sizes: dict[bool, Counter[int]] = field(default_factory=dict)
    arcs: int = 0
    directed: int = 0
    read_as_undirected: int = 0
    constrained: int = 0
    assumed: int = 0
    warned: int = 0
    unstored: int = 0

    @classmethod
    def of_statistics(cls, statistics: Mapping[str, Any]) -> Self:
        totals = cls(Counter(statistics["by_status"]), statistics["by_class"]["chordal_bipartite"])
        for arcs, _, size, count in size_counts(statistics):
            totals.sizes.setdefault(arcs, Counter())[size] += count
        # A service of an earlier release has none of these.
        for name in (*FLAGS, "unstored"):
            setattr(totals, name, statistics.get(name, 0))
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
            for status, meaning in IN_SUMMARY.items()
            if self.statuses[status]
        ]
        questions = (
            (self.constrained, "under constraints: only sets that comply with them count"),
            (self.arcs, "solved for a set of arcs"),
            (self.directed, "directed: only directed cycles count"),
        )
        kinds = [(count, kind) for count, kind in questions if count]
        if not self.directed or self.directed < self.graphs:
            kinds.append((self.chordal_bipartite, "chordal bipartite"))
        for count, kind in kinds:
            lines.append(f"  {count:>{width},} {'is' if count == 1 else 'are'} {kind}")
        if self.assumed:
            lines.append(f"  {self.assumed:>{width},} assumed: the input left a choice open")
        if self.warned:
            lines.append(f"  {self.warned:>{width},} with warnings")
        if self.unstored:
            lines.append(f"  {self.unstored:>{width},} counted but not stored, by --store-where")
        return lines

    def closing_warnings(self) -> list[str]:
        return closing_warnings(self.assumed, self.read_as_undirected)

    def histogram(self, arcs: bool) -> list[str]:
        least, most = min(self.sizes[arcs]), max(self.sizes[arcs])
        step = (most - least) // _HISTOGRAM_ROWS + 1
        bins: Counter[int] = Counter()
        for size, count in self.sizes[arcs].items():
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
        return table((f"{SET_NAMES[arcs]} size", "graphs", ""), rows)


def size_counts(statistics: Mapping[str, Any]) -> Iterator[tuple[bool, int, int, int]]:
    """Each `arcs`, number of vertices and size of the set that occur together, and how often."""
    for arcs, (_, size, _) in ANSWER_FIELDS.items():
        for row in statistics.get(f"{size}s", ()):
            yield arcs, row["vertices"], row[size], row["count"]


def closing_warnings(assumed: int, read_as_undirected: int) -> list[str]:
    """The last lines of a summary, given how many graphs were assumed or lost their directions."""
    lines = []
    if assumed:
        words = "it may not be the graph" if assumed == 1 else "they may not be the graphs"
        lines.append(
            f"WARNING: the reading of {counted(assumed, 'graph')} was assumed, so {words} that "
            "you meant. `cyclecut inspect` shows what was read, and any option that settles it."
        )
    if graphs := read_as_undirected:
        words = "looks directed, but was" if graphs == 1 else "look directed, but were"
        lines.append(
            f"WARNING: {counted(graphs, 'graph')} {words} solved as undirected. "
            "To count only directed cycles, solve with --directed."
        )
    return ["", *lines] if lines else []


def largest_lines(largest: Totals, is_grouped: bool = False) -> list[str]:
    """`largest` counts the results that --largest chose."""
    if not largest.graphs:
        return []
    kinds = largest.sizes.items()
    size = " or ".join(counted(max(sizes), "arc" if arcs else "vertex") for arcs, sizes in kinds)
    lines = [f"The largest set has {size}, in {counted(largest.graphs, 'graph')}."]
    if is_grouped:
        lines = [f"The largest sets of the groups are in {counted(largest.graphs, 'graph')}."]
    if bounded := largest.statuses["bounded"]:
        lines.append(
            f"WARNING: for {bounded:,} of them a limit was reached, so their minimum may be "
            "smaller. Solve with a higher --time-limit."
        )
    return lines
