"""The weights of a graph's arcs from what is listed for its edges."""

from __future__ import annotations

import math
import re
from array import array
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from decimal import MAX_PREC, Context, Decimal
from fractions import Fraction
from functools import lru_cache
from itertools import chain, compress, repeat
from numbers import Integral, Rational, Real
from typing import Any

from cyclecut.solver.model.diagnostics import Diagnostic, advice
from cyclecut.solver.model.graph import Graph, Weight
from cyclecut.solver.model.weights import exact_decimal, exact_ratio

from .options import NO_WEIGHTS, ReadOptions
from .record import Unreadable, shown

ExactWeight = int | Decimal
CELLS = "the matrix's cells"

_AFTER_ENDS = "the number that follows each edge"
UNITS = "none, so each listed arc weighs 1"
OR_UNITS = advice("; to give each listed arc the weight 1, use {edge_weight=none}")
_ADDED = "the weights of repeated arcs were added up ({count:,} merged)"
_LISTED_NAMES = 20
_EXACT = Context(prec=MAX_PREC)
_WEIGHT_NAME = re.compile(r"(?i)(?:(?:edge|arc)[ _.-]?)?weights?")
# A number under such a name identifies, dates, directs or draws its edge.
_NO_QUANTITY = re.compile(
    r"(?i)(?:.*[\W_]|edge|row|su|pm)?(?:id|index|idx|key|no)|unnamed.*|edge|source|target|from|to"
    r"|u|v|node[12]|.*(?:date|timestamp|year|directed|colou?r|type|angle)|time|start|end|name"
    r"|selected|visible|(?:label)?font.*|arrow.*|(?:pen)?width|minlen|labeldistance|constraint"
)
_GROUPED = r"[1-9]\d{{0,2}}(?:[{group}' \xa0\u202f]\d{{3}})+"
_WITH_POINT = re.compile(rf"[-+]?(?:{_GROUPED.format(group=',')}|\d*)(?:\.\d*)?(?:[eE][-+]?\d+)?")
_WITH_COMMA = re.compile(rf"[-+]?(?:{_GROUPED.format(group='.')}|\d*)(?:,\d+)?(?:[eE][-+]?\d+)?")
_ATTRIBUTE = re.compile(
    r"""(?:["']([^"']*+)["']\s*+:|(\w++)\s*+=)\s*+(?:[\w.]++\()?"""
    r"""(?:"([^"]*+)"|'([^']*+)'|(\{[^}]*+|[^\s,;)\]}]++))"""
)


def names_weights(name: str) -> bool:
    return _WEIGHT_NAME.fullmatch(name) is not None


def may_name_weights(name: str) -> bool:
    return _NO_QUANTITY.fullmatch(name) is None


def unused_weights(what: str, name: str) -> Diagnostic:
    """`name` is how the option would choose it."""
    choice = name if re.fullmatch(r"[\w .-]+", name) else ""
    template = "{what} may hold the weights, and was left out; if it does, use {edge_weight="
    return Diagnostic("left-out", template + choice + "}", what=what) + OR_UNITS


def attributes_in(text: str) -> dict[str, str]:
    """Those of `{'weight': 2}`, as NetworkX writes them, or of `[weight=2]`."""
    return {"".join(found[:2]): "".join(found[2:]) for found in _ATTRIBUTE.findall(text)}


def refuse_chosen_weights(options: ReadOptions) -> None:
    """For a format whose edges have no weights."""
    if options.edge_weight not in (None, NO_WEIGHTS):
        raise _no_such_attribute(options.edge_weight, ())


@dataclass(slots=True)
class WeighedGraph(Graph):
    weights_from: str = UNITS  # This is for the account of its reading.


class EdgeWeights:
    """What is given as the weight of each listed pair of ends, in their order.

    A reader has one only under the option `arcs`, and passes it to `simple_graph`. If it adds
    nothing, each listed pair weighs 1.
    """

    def __init__(self, chosen: str | None, origin: str = _AFTER_ENDS) -> None:
        self.is_ignored = chosen == NO_WEIGHTS
        self.chosen = None if self.is_ignored else chosen
        self.origin = origin
        self.default: int | None = None  # The format gives this to an edge without a `weight`.
        self.values: list[Any] = []
        self.lines = array("q")
        # If only some pairs are undirected, these are their places.
        self.two_way: list[int] = []
        self.may_list_both_ends = False  # If all pairs are mirrored, they are then no repeats.
        self.warnings: list[Diagnostic] = []
        self._examples: dict[str, Any] = {}  # This has the first value of each attribute.
        self._is_named = False

    @classmethod
    def of(
        cls, options: ReadOptions, origin: str = _AFTER_ENDS, default: int | None = None
    ) -> EdgeWeights | None:
        if not options.arcs:
            return None
        weights = cls(options.edge_weight, origin)
        weights.default = default if names_weights(weights.chosen or "weight") else None
        return weights

    def add(self, value: object, line: int = 1, is_two_way: bool = False) -> None:
        """With None, the pair has no weight. A mapping has its attributes."""
        if is_two_way:
            self.two_way.append(len(self.values))
        if type(value) is not str and isinstance(value, Mapping):
            value = self._among(value)
        self.values.append(value)
        self.lines.append(line)

    def extend(self, values: Iterable[object], line: int = 1) -> None:
        for value in values:
            self.add(value, line)

    def repeat(self, times: Sequence[int]) -> None:
        """For a reader that drops or copies pairs: how often each one now stands."""
        self.values = list(chain.from_iterable(map(repeat, self.values, times)))
        self.lines = array("q", chain.from_iterable(map(repeat, self.lines, times)))

    def take_from(self, origin: str) -> None:
        """The values are those of the column or attribute that was wanted."""
        self.origin, self._is_named = origin, True

    def _among(self, attributes: Mapping[Any, object]) -> object:
        found = None
        for key, value in attributes.items():
            if value is None or (isinstance(value, str) and not value):
                continue
            self._examples.setdefault(name := str(key), value)
            if name == (self.chosen or "weight") or (
                found is None and is_wanted(name, self.chosen)
            ):
                found = value
                if not self._is_named:
                    self.take_from(f"the attribute {shown(name)}")
        return found

    def weigh(self, graph: Graph, ends: array[int], two_way: array[int]) -> WeighedGraph:
        """`graph` has the distinct arcs that `ends` and the reverses of `two_way` give."""
        has_values = not self.is_ignored and any(value is not None for value in self.values)
        is_found = self._is_named or (has_values and names_weights(self.chosen or ""))
        if self.chosen and ends and not is_found:
            raise _no_such_attribute(self.chosen, list(self._examples))
        result = WeighedGraph(*(getattr(graph, field.name) for field in fields(Graph)))
        result.warnings += (*self.warnings, *(() if has_values else self._unused()))
        if not has_values and not two_way and len(ends) == len(graph.ends):
            return result
        values = self._exact(graph, ends) if has_values else [1] * (len(ends) // 2)
        totals: dict[tuple[int, int], Weight] = {}
        listed = _add_up(totals, zip(ends[::2], ends[1::2], strict=True), values)
        is_undirected = len(two_way) == len(ends)
        is_mirrored = is_undirected and self.may_list_both_ends
        if not (is_mirrored and all(totals.get((v, u)) == w for (u, v), w in totals.items())):
            if has_values and not is_undirected:
                values = [values[at] for at in self.two_way]
            reverses = list(zip(two_way[1::2], two_way[::2], strict=True))
            are_no_loops = [u != v for u, v in reverses]
            listed += _add_up(totals, *(compress(it, are_no_loops) for it in (reverses, values)))
        weights = [totals[arc] for arc in zip(graph.ends[::2], graph.ends[1::2], strict=True)]
        if repeats := listed - len(weights):
            result.warnings += (Diagnostic("repeated-edges", _ADDED, count=repeats),)
            weights = _checked(_as_weight, weights, graph, graph.ends, repeat(1))
        result.edge_weights = weights if any(weight != 1 for weight in weights) else None
        result.weights_from = self.origin if has_values else UNITS
        return result

    def _unused(self) -> list[Diagnostic]:
        names = [
            name
            for name, value in ({} if self.is_ignored else self._examples).items()
            if may_name_weights(name) and _WITH_POINT.fullmatch(str(value))
        ]
        return [unused_weights(f"the edges' {shown(name)}", name) for name in names[:1]]

    def _exact(self, graph: Graph, ends: array[int]) -> list[Weight]:
        texts = {value for value in self.values if isinstance(value, str)}
        of_text = lru_cache(maxsize=None)(_number_reader(texts))

        def exact(value: object) -> Weight:
            if isinstance(value, str):
                return of_text(value)
            return _as_weight(self.default if value is None else value)

        return _checked(exact, self.values, graph, ends, self.lines)


@lru_cache(maxsize=256)
def is_wanted(name: str, chosen: str | None) -> bool:
    """Whether an attribute has the weights, given the option `edge_weight`."""
    return name.casefold() == chosen.casefold() if chosen else names_weights(name)


def _no_such_attribute(chosen: object, known: Sequence[str]) -> Unreadable:
    listed = ", ".join(map(shown, known[:_LISTED_NAMES])) + ", …" * (len(known) > _LISTED_NAMES)
    others = f"they have {listed}" if known else "these edges have no named attributes"
    return Unreadable(f"no edge has the attribute {shown(chosen)}; {others}")


def _checked(
    exact: Callable[[Any], Weight],
    values: Iterable[object],
    graph: Graph,
    ends: array[int],
    lines: Iterable[int],
) -> list[Weight]:
    weights: list[Weight] = []
    for value, line in zip(values, lines, strict=False):
        try:
            weights.append(exact(value))
        except ValueError as fault:
            tail, head = map(shown, graph.labels_of(ends[2 * len(weights) :][:2]))
            given = "" if value is None or not str(value) else f", {shown(value)},"
            cause = f"the weight of the arc {tail} -> {head}{given} {fault}"
            raise Unreadable(cause + OR_UNITS, line) from None
    return weights


def _number_reader(texts: set[str]) -> Callable[[str], Weight]:
    """Whether a comma is a decimal mark or groups thousands is decided for all texts together."""
    has_commas = any("," in text for text in texts)
    fits = {
        (not _WITH_POINT.fullmatch(t), not _WITH_COMMA.fullmatch(t)) for t in texts if has_commas
    }
    is_comma_decimal = (True, False) in fits
    is_ambiguous = has_commas and is_comma_decimal == ((False, True) in fits)

    def read(text: str) -> Weight:
        text = text.strip().rstrip("\u200b").replace("−", "-")
        if (_WITH_COMMA if is_comma_decimal else _WITH_POINT).fullmatch(text):
            if is_ambiguous and "," in text:
                raise ValueError("has a comma that may mark decimals or thousands, so use a point")
            text = re.sub(r"[^-+\deE,]" if is_comma_decimal else r"[^-+\deE.]", "", text)
            text = text.replace(",", ".")
        return _as_weight(text or None)

    return read


def _as_weight(value: Any) -> Weight:
    """A number from Python keeps its kind."""
    if value is None:
        raise ValueError("is missing")
    if type(value) is int and 0 <= value < 1 << 64:
        return value
    if isinstance(value, str | Decimal | bool) or not isinstance(value, Real):
        return exact_decimal(value)
    if isinstance(value, Integral):
        return exact_decimal(int(value))
    if not isinstance(value, Rational) and not math.isfinite(value):
        raise ValueError("is not a finite number")
    if value < 0:
        raise ValueError("is negative")
    return Fraction(value) if isinstance(value, Rational) else float(value)


def _add_up(totals: dict[Any, Weight], arcs: Iterable[Any], weights: Iterable[Any]) -> int:
    """Returns how many arcs there were."""
    count = 0
    for arc, weight in zip(arcs, weights, strict=True):
        totals[arc] = _sum(totals[arc], weight) if arc in totals else weight
        count += 1
    return count


def _sum(one: Weight, other: Weight) -> Weight:
    """A float means the decimal that it prints as, so a sum that no float means is a Decimal."""
    if type(one) is int and type(other) is int:
        return one + other
    if isinstance(one, Fraction) or isinstance(other, Fraction):
        return Fraction(*exact_ratio(one)) + Fraction(*exact_ratio(other))
    total = _EXACT.add(Decimal(str(one)), Decimal(str(other)))
    has_decimal = isinstance(one, Decimal) or isinstance(other, Decimal)
    return total if has_decimal or Decimal(repr(float(total))) != total else float(total)
