"""What the names in a table's header say about its columns."""

from __future__ import annotations

import re
from collections.abc import Sequence

_END = r"(?:node|vertex)?(?:id|name|label)?"
_END_PAIRS = [
    (re.compile(f"(?:{one}){_END}"), re.compile(f"(?:{other}){_END}"))
    for one, other in (
        ("source|src", "target|dst|dest|destination|tgt|trg|sink"),
        ("from", "to"),
        ("origin", "dest|destination"),
    )
]
# Pairs that may as well be vertices or a matrix's columns.
_LIKELY_PAIRS = [
    ("u", "v"),
    ("i", "j"),
    ("x", "y"),
    ("head", "tail"),
    ("start", "end"),
    ("left", "right"),
    ("parent", "child"),
    ("row", "col"),
    ("row", "column"),
    ("sender", "receiver"),
    ("sender", "recipient"),
]
_NUMBERED = re.compile(r"(node|vertex|id|nodeid|protein|gene|user|person|name|v|x|n|end)(?:1|a)")
_GRAPH = re.compile(r"graph(?:id|name|no|number|index)?")
_ATTRIBUTE = re.compile(
    r"|id|index|idx|no|key|edge|edgeid|unnamed\d+|w|n|(?:edge)?weights?|count|value|score|rating"
    r"|freq(?:uency)?|visits|strength|cost|length|distance|capacity|amount|sign|type|label|kind"
    r"|interaction|relation|date|time|timestamp|year|remarks?|notes?|comments?"
)
_THING = re.compile(
    r"(?:node|vertex|plant|pollinator|visitor|animal|host|parasite|species|site|predator|prey"
    r"|consumer|resource|user|item|customer|product|actor|movie|film|author|paper|person|group"
    r"|gene|disease|drug|protein|student|course|follower|followee|member|event|lower|higher)"
    r"s?(?:id|name|species)?"
)


def _plain(names: Sequence[str]) -> list[str]:
    return [re.sub(r"[\W_]+", "", name.lower()) for name in names]


def _place(pattern: re.Pattern[str], names: list[str]) -> int | None:
    return next((at for at, name in enumerate(names) if pattern.fullmatch(name)), None)


def named_ends(header: Sequence[str]) -> tuple[int, int] | None:
    """The columns called `source` and `target`, or the like."""
    names = _plain(header)
    for patterns in _END_PAIRS:
        one, other = (_place(pattern, names) for pattern in patterns)
        if one is not None and other is not None:
            return one, other
    return None


def likely_ends(header: Sequence[str]) -> tuple[int, int] | None:
    """The columns called `u` and `v`, `node1` and `node2`, or the like."""
    names = _plain(header)
    pairs = list(_LIKELY_PAIRS)
    for name in filter(_NUMBERED.fullmatch, names):
        second, third = "23" if name[-1] == "1" else "bc"
        if name[:-1] + third not in names:
            pairs.append((name, name[:-1] + second))
    found = ((names.index(u), names.index(v)) for u, v in pairs if u in names and v in names)
    return next(found, None)


def graph_column(header: Sequence[str]) -> int | None:
    return _place(_GRAPH, _plain(header)) if len(header) > 2 else None


def is_attribute(name: str) -> bool:
    """Whether it names a property of an edge, or a table's index."""
    return _ATTRIBUTE.fullmatch(_plain([name])[0]) is not None


def is_thing(name: str) -> bool:
    """Whether it names a kind of vertex."""
    return _THING.fullmatch(_plain([name])[0]) is not None
