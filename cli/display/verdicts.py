"""What `verify` found, as JSON or in words. Each function returns whether all results hold."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import Any, Self

import msgspec

from cyclecut.output.text import counted
from cyclecut.output.titles import graph_title
from cyclecut.output.totals import closing_warnings
from cyclecut.solver.checker.verdict import Verification
from cyclecut.solver.json_codec import encode

from .terminal import say, write

_KINDS_SHOWN = 20
_PLACES_SHOWN = 3
# Two reasons are of one kind if they differ only in their numbers and in what they quote.
_PARTICULARS = re.compile(r"""\d+|(?<!\w)'.*?'|".*?"|\[.*?\]""")
_CONSTRAINTS_SHOWN = 10
_CONSTRAINTS_WIDTH = 200
_PROPERTIES = {
    "class": "the graph is, or is not, chordal bipartite",
    "feasibility": "deleting the set leaves no cycle",
    "constraints": "the set has nothing that is kept, and all that is to be deleted",
    "infeasibility": "what is kept holds a cycle, so no set complies",
    "minimality": "no smaller or lighter set does that",
    "lower bound": "no set that does that weighs less than the bound",
}


class Verdict(msgspec.Struct):
    source: str
    index: int | None  # This is None for a proof file, and for a line that belongs to no graph.
    proved: tuple[str, ...] = ()
    reason: str | None = None
    notes: tuple[str, ...] = ()
    weights: str | None = None
    directed: bool = False
    warnings: tuple[str, ...] = ()
    constraints: tuple[str, ...] = ()
    assumed: bool = False  # This is about how `verify` itself read the graph.
    warned: bool = False  # The result has warnings.
    graphs: int = 1  # An acceptance holds for this number of graphs, from `index` on.

    @classmethod
    def of(cls, source: str, index: int | None, found: Verification, **more: Any) -> Self:
        return cls(
            source,
            index,
            found.proved,
            found.reason,
            found.notes,
            found.weights,
            found.directed,
            found.warnings,
            found.constraints,
            found.assumed,
            **more,
        )

    @property
    def place(self) -> str:
        return self.source if self.index is None else graph_title(self.source, self.index)


class ProofVerdict(Verdict):
    statement: tuple[str, ...] = ()  # This says in full what was proved, of which graph.


def print_statements(verdicts: Iterator[ProofVerdict]) -> bool:
    accepted = refused = assumed = read_as_undirected = 0
    for verdict in verdicts:
        if verdict.reason is not None:
            refused += 1
            say(f"{verdict.place}: refused: {verdict.reason}")
            continue
        accepted += 1
        assumed += verdict.assumed
        read_as_undirected += bool(verdict.warnings)
        notes = (f"Note: {note}" for note in verdict.notes)
        say(f"{verdict.place}: accepted", *(f"  {line}" for line in (*verdict.statement, *notes)))
    if accepted + refused > 1:
        say(_tally(accepted, refused, "proof"))
    say(*closing_warnings(assumed, read_as_undirected))
    return not refused


def _tally(accepted: int, refused: int, noun: str) -> str:
    return f"{counted(accepted, noun)} accepted" + (f", {refused:,} refused" if refused else "")


def print_json(verdicts: Iterator[Verdict]) -> bool:
    all_hold = True
    for verdict in verdicts:
        all_hold &= verdict.reason is None
        fields = msgspec.structs.asdict(verdict) | {"ok": verdict.reason is None}
        del fields["graphs"]
        lines = [encode(fields)]
        for _ in range(verdict.graphs - 1):
            fields["index"] += 1
            lines.append(encode(fields))
        write(b"\n".join(lines) + b"\n")
    return all_hold


class _Refusals:
    """A kind of refusal that occurs often is told once, with its first places and their count."""

    def __init__(self) -> None:
        self._first: dict[str, list[Verdict]] = {}
        self._counts: Counter[str | None] = Counter()

    def add(self, verdict: Verdict) -> None:
        kind = _PARTICULARS.sub("", (verdict.reason or "").replace(verdict.source, ""))
        if kind not in self._first and len(self._first) == _KINDS_SHOWN:
            self._counts[None] += 1
            return
        self._counts[kind] += 1
        if self._counts[kind] <= 1 + _PLACES_SHOWN:
            self._first.setdefault(kind, []).append(verdict)

    def lines(self) -> Iterator[str]:
        for kind, (first, *others) in self._first.items():
            more = self._counts[kind] - 1
            for verdict in [first, *others] if more < _PLACES_SHOWN else [first]:
                yield f"{verdict.place}: refused: {verdict.reason}"
            if more >= _PLACES_SHOWN:
                rest = ", ...; --json lists all" if more > len(others) else ""
                yield f"  and {more:,} more like it: {', '.join(it.place for it in others)}{rest}"
        if self._counts[None]:
            yield f"... and {self._counts[None]:,} for other reasons; --json lists all"


def print_summary(verdicts: Iterator[Verdict]) -> bool:
    accepted = refused = directed = read_as_undirected = assumed = warned = 0
    proved: Counter[str] = Counter()
    notes: Counter[str] = Counter()
    weights: Counter[str | None] = Counter()
    constraints: Counter[str] = Counter()
    refusals = _Refusals()
    for verdict in verdicts:
        graphs = verdict.graphs
        read_as_undirected += graphs * bool(verdict.warnings)
        if verdict.reason is None:
            accepted += graphs
            directed += graphs * verdict.directed
            assumed += graphs * verdict.assumed
            warned += graphs * verdict.warned
            for name in verdict.proved:
                proved[name] += graphs
            for note in verdict.notes:
                notes[note] += graphs
            weights[verdict.weights] += graphs * ("feasibility" in verdict.proved)
            if verdict.constraints:
                constraints[_heading_for(verdict.constraints, constraints)] += graphs
            continue
        refused += 1
        refusals.add(verdict)
    say(*refusals.lines())
    width = len(f"{accepted:,}")
    say(
        _tally(accepted, refused, "result"),
        *(
            f"  {proved[name]:>{width},} proved {name}: {meaning}"
            for name, meaning in _PROPERTIES.items()
            if proved[name]
        ),
        *([f"  {directed:>{width},} checked for directed cycles only"] if directed else []),
        *(f"  {count:>{width},} checked under {name}" for name, count in constraints.items()),
        *(f"  {count:>{width},} checked with {name}" for name, count in weights.items() if count),
        *(f"  {count:>{width},} not proved: {note}" for note, count in notes.items()),
        *[f"  {assumed:>{width},} assumed: this holds for the graph as it was read"]
        * (assumed > 0),
        *[f"  {warned:>{width},} with warnings"] * (warned > 0),
        *closing_warnings(assumed, read_as_undirected),
    )
    return not refused


def _heading_for(phrases: tuple[str, ...], so_far: Counter[str]) -> str:
    """Graphs differ in the labels that they have, so only the first few constraints are named."""
    heading = "constraints: " + "; ".join(
        phrase if len(phrase) <= _CONSTRAINTS_WIDTH else f"{phrase[:_CONSTRAINTS_WIDTH]}..."
        for phrase in phrases
    )
    if heading in so_far or len(so_far) < _CONSTRAINTS_SHOWN:
        return heading
    return "other constraints; --json names them"
