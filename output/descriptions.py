"""Results in words, for a person."""

import math
from collections.abc import Sequence

from cyclecut.solver.json_codec import as_label, encode
from cyclecut.solver.model.result import INVARIANTS, Result, answer_of

from .explanation import explanation_lines, members_in_words
from .minimum_sets import (
    LIST_WIDTH,
    THE_REST,
    braced,
    count_in_words,
    fitted,
    optima_lines,
    sets_lines,
)
from .statuses import ASSUMED, SET_NAMES, caution_of
from .text import counted, encoded_lines, in_words, table
from .titles import title_of
from .writers.entries import Entry
from .writers.marks import optima_of

_SET_WIDTH = 20_000
_SET_WIDTH_IN_TABLE = 50


def text_line(encoding: str, entry: Entry) -> bytes:
    return encoded_lines(describe(entry.result), encoding)


def describe(result: Result, *, whole: bool = False) -> list[str]:
    """One line for the result, and more for its constraints, warnings and analyses."""
    set_width, list_width = (math.inf, math.inf) if whole else (_SET_WIDTH, LIST_WIDTH)
    if result.error is not None:
        outcome = result.error
    else:
        kind = "chordal bipartite" if result.chordal_bipartite else "not chordal bipartite"
        vertices = counted(result.vertices or 0, "vertex")
        edges = counted(result.edges or 0, "arc" if result.directed else "edge")
        outcome = f"{vertices}, {edges}, {'directed' if result.directed else kind}"
        members, size, _ = answer_of(result)
        if members is not None:
            outcome += f"; {SET_NAMES[result.arcs]} size {size}{_qualifiers(result)}: "
            outcome += braced(members_in_words(members, result.arcs), set_width)
        elif result.cycle is not None:
            outcome += f"; {_kept_cycle(result, set_width)}"
    status = _status(result) + f", {ASSUMED}" * result.assumed
    lines = [f"{title_of(result)}: {status}: {outcome}"]
    if result.components is not None:
        values = ((name, in_words(getattr(result, name))) for name in INVARIANTS)
        lines.append("  " + ", ".join(f"{name} {it}" for name, it in values if it is not None))
    for kind, labels in (result.constraints or {}).items():
        if labels:
            listed = braced(members_in_words(labels, result.arcs), list_width)
            lines.append(f"  {kind.replace('_', ' ')}: {listed}")
    if result.ignored_loops:
        lines.append(f"  loops ignored at: {braced(result.ignored_loops, list_width)}")
    if result.vertex_weights:
        pairs = [f"{as_label(label)}: {weight}" for label, weight in result.vertex_weights]
        lines.append(f"  weights: {braced(pairs, list_width)}")
    lines += [f"  warning: {warning}" for warning in result.warnings]
    return lines + analysis_lines(result, list_width) if result.analyses else lines


def analysis_lines(result: Result, width: float, most_sets: int | None = None) -> list[str]:
    analyses, lines = result.analyses or {}, []
    for name, value in analyses.items():
        if name == "optima" and (optima := analyses["optima"]):
            lines += optima_lines(optima, width)
        elif name == "sets" and (sets := analyses["sets"]):
            lines += sets_lines(sets, width, most_sets)
        elif name == "explain" and (explained := analyses["explain"]):
            lines += explanation_lines(explained, result.directed, result.arcs, width)
        elif value is not None:
            text = encode(value).decode()
            if len(text) > width:
                text = f"{text[: int(width)]}...{THE_REST}"
            lines.append(f"  {name}: {text}")
    return lines


def result_table(results: Sequence[Result], ids: Sequence[tuple[int, int]] = ()) -> list[str]:
    """`ids` holds each result's own id and its job's."""
    kind = " or ".join(SET_NAMES[arcs] for arcs in sorted({each.arcs for each in results})) or "FVS"
    headings = ["graph", "status", "chordal bipartite", "vertices", "edges", f"{kind} size", kind]
    rows = list(map(_row, results))
    optima = list(map(optima_of, results))
    if any(optima):
        headings.insert(-1, "minimum sets")
        for row, answer in zip(rows, optima, strict=True):
            row.insert(-1, answer and count_in_words(answer["count"]))
    if any(result.components is not None for result in results):
        headings[5:5] = INVARIANTS
        for row, result in zip(rows, results, strict=True):
            row[5:5] = (in_words(getattr(result, name)) for name in INVARIANTS)
    if any(result.warnings for result in results):
        headings.insert(2, "caution")
        for row, result in zip(rows, results, strict=True):
            row.insert(2, caution_of(result))
    if not ids:
        return table(headings, rows)
    rows = [[*pair, *row] for pair, row in zip(ids, rows, strict=True)]
    return table(("id", "job", *headings), rows)


def rest_of_sets(results: Sequence[Result], command: str) -> tuple[list[str], list[str]]:
    """What follows a table that cut a set short: the set of its only row, or else a hint.

    `command` shows one result.
    """
    if all(_answer(each, _SET_WIDTH_IN_TABLE) == _answer(each, _SET_WIDTH) for each in results):
        return [], []
    if len(results) > 1:
        return [], [f"Long sets are cut short. {command} shows one, and --output FILE.xlsx all."]
    return ["", f"In full: {_answer(results[0], _SET_WIDTH, THE_REST)}"], []


def _row(result: Result) -> list[object]:
    return [
        title_of(result),
        _status(result),
        "directed" if result.directed else in_words(result.chordal_bipartite),
        result.vertices,
        result.edges,
        answer_of(result).size,
        _answer(result, _SET_WIDTH_IN_TABLE),
    ]


def _answer(result: Result, width: float, rest: str = "") -> str | None:
    if (members := answer_of(result).members) is not None:
        return braced(members_in_words(members, result.arcs), width, rest) + _qualifiers(result)
    return result.error if result.cycle is None else _kept_cycle(result, width, rest)


def _status(result: Result) -> str:
    if answer_of(result).members is None:
        return result.status
    under = " under constraints" * (result.constraints is not None)
    return result.status + under + " without loops" * bool(result.ignored_loops)


def _kept_cycle(result: Result, width: float, rest: str = THE_REST) -> str:
    cycle = result.cycle or []
    joint = " -> " if result.directed else " - "
    return f"kept cycle: {fitted(cycle + cycle[:1], width, joint, rest)}"


def _qualifiers(result: Result) -> str:
    parts = []
    _, size, weight = answer_of(result)
    if weight != size:
        parts.append(f"weight {weight}")
    if result.status == "bounded":
        parts.append(f"lower bound {result.lower_bound}")
    if result.certified is False:
        parts.append("not certified")
    return f" ({', '.join(parts)})" if parts else ""
