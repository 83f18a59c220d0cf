"""The names in a header that leave no doubt about their columns."""

import re
from collections.abc import Sequence

_END = r"(?:node|vertex)?(?:id|name|label)?"
_END_WORDS = {
    "source|src": "target|dst|dest|destination|tgt|trg|sink",
    "from": "to",
    "origin": "dest|destination",
}
_END_PAIRS = [
    (re.compile(f"(?:{one}){_END}"), re.compile(f"(?:{other}){_END}"))
    for one, other in _END_WORDS.items()
]
_ENDS_OF_ARCS = (("winner", "loser"), ("importer", "imported"))
_ANY_FIRST_END = re.compile("|".join(_END_WORDS))
_PUNCTUATION = re.compile(r"[\W_]+")
_GRAPH = re.compile(r"graph(?:id|name|no|number|index)?")


def plain_name(name: str) -> str:
    name = name.lower()
    return name if name.isalnum() else _PUNCTUATION.sub("", name)


def plain_names(names: Sequence[str]) -> list[str]:
    return list(map(plain_name, names))


def _place(pattern: re.Pattern[str], names: list[str]) -> int | None:
    name = next(filter(pattern.fullmatch, names), None)
    return None if name is None else names.index(name)


def named_ends(header: Sequence[str], arcs: bool = False) -> tuple[int, int] | None:
    """The columns called `source` and `target`, or the like. An arc set has further such names."""
    if arcs and not named_ends(header):
        bare = [re.sub("(?:id|name)$", "", name) for name in plain_names(header)]
        found = (pair for pair in _ENDS_OF_ARCS if set(pair).issubset(bare))
        return next(((bare.index(tail), bare.index(head)) for tail, head in found), None)
    if not _ANY_FIRST_END.search(plain_name("".join(header))):
        return None
    names = plain_names(header)
    for first, second in _END_PAIRS:
        one, other = _place(first, names), _place(second, names)
        if one is not None and other is not None:
            return one, other
    return None


def graph_column(header: Sequence[str]) -> int | None:
    return _place(_GRAPH, plain_names(header)) if len(header) > 2 else None
