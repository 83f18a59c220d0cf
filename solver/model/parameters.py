"""Describes the values that users choose, so that each is declared once.

A field of `Options`, `ReadOptions` or `ResultFilter` that is annotated with a `Parameter` becomes
an option of the commands, a field or query parameter of the API, and a control of the web page.
"""

import re
from collections.abc import Mapping
from typing import Any, Literal, NamedTuple, TypeVar

MAX_INTEGER = 2**53 - 1  # JavaScript cannot hold every larger one.
MAX_SECONDS = 1e9

_PREFIXES = "KMGT"
_SIZE = r"(?ai)(\d{1,20})(?:\.(\d{1,20}))? ?(?:([KMGT])(i?B|i)?|B)?"

# A flag is off unless it is given. A yes-or-no may be either, or left open. An id starts at 1,
# and a count at 0. A choice is one of a list, and of choices any number may be given. A pair is two
# names with a comma between them. A size is a number of bytes, as `size_in_bytes` reads it. Labels
# name any number of vertices, each as text. An expression is a condition on a result's fields.
# Fields name any number of those, as a list or with commas between them. Weights are pairs of a
# label and a number, both as text.
Kind = Literal[
    "flag",
    "yes-or-no",
    "text",
    "id",
    "count",
    "seconds",
    "size",
    "choice",
    "choices",
    "pair",
    "labels",
    "expression",
    "fields",
    "weights",
]
Declared = TypeVar("Declared")


class Parameter(NamedTuple):
    kind: Kind
    title: str  # This labels the control on the page.
    help: str
    choices: tuple[str, ...] = ()
    singular: str | None = None  # Choices are given one at a time under this name, if it is set.
    synonyms: tuple[str, ...] = ()  # These are accepted like the choices, but not offered.
    # A command or a form takes a file under this name, with one of the values on each line. If that
    # is the field's own name, it takes them in no other way.
    file: str | None = None


class InvalidOption(ValueError):
    """Lets a form mark the field that is at fault."""

    def __init__(self, message: str, option: str = "") -> None:
        super().__init__(message)
        self.option = option


def parameters_of(declared: type) -> dict[str, Parameter]:
    """By the name of the field. A field with no `Parameter` is not offered to users."""
    hints = declared.__annotations__.items()
    return {name: hint.__metadata__[0] for name, hint in hints if hasattr(hint, "__metadata__")}


def from_values(declared: type[Declared], values: Mapping[str, Any]) -> Declared:
    """None stands for a field's default, and a repeated choice or label counts once."""
    parameters = parameters_of(declared)
    fields = {name: value for name, value in values.items() if value is not None}
    for name, value in fields.items():
        if parameters[name].kind in ("choices", "labels"):
            fields[name] = (value,) if isinstance(value, str) else tuple(dict.fromkeys(value))
        elif parameters[name].kind == "fields":
            names = (
                (value if isinstance(value, str) else ",".join(value)).split(",") if value else ()
            )
            fields[name] = tuple(dict.fromkeys(map(str.strip, names)))
        elif parameters[name].kind == "weights":
            pairs = value.items() if hasattr(value, "items") else value
            fields[name] = tuple((str(label), str(weight)) for label, weight in pairs)
        elif parameters[name].kind == "size":
            fields[name] = size_in_bytes(value)
    return declared(**fields)


def given_values(instance: object) -> dict[str, Any]:
    """The values that are not the default, by the names of their fields.

    Only these are sent, since a service of an earlier release refuses a field that it lacks.
    """
    defaults = type(instance)()
    values = {name: getattr(instance, name) for name in parameters_of(type(instance))}
    return {name: value for name, value in values.items() if value != getattr(defaults, name)}


def size_in_bytes(size: object) -> int:
    """From a number of bytes, or from text such as 500M, 1.5G or 2GiB. Raises ValueError.

    As in the GNU tools, G and GiB count in powers of 1024, and GB in powers of 1000.
    """
    if isinstance(size, float) and size.is_integer():
        size = int(size)
    match = re.fullmatch(_SIZE, str(size).strip())
    if match is None or (match[2] and not match[3]):
        raise ValueError(
            f"{str(size)[:40]!r} is not a size; write whole bytes, or a size like 500M, 4G or 2GiB"
        )
    whole, decimals, prefix, ending = match.groups("")
    base = 1000 if ending.upper() == "B" else 1024
    unit = base ** (_PREFIXES.index(prefix.upper()) + 1) if prefix else 1
    count: int = int(whole + decimals) * unit // 10 ** len(decimals)
    if not 1 <= count <= MAX_INTEGER:
        raise ValueError("a size must be at least 1 byte, and less than 8192T")
    return count


def size_in_words(count: int) -> str:
    """Exactly, so that `size_in_bytes` reads it back."""
    for power in range(len(_PREFIXES), 0, -1):
        for base, ending in ((1024, "iB"), (1000, "B")):
            if count % base**power == 0:
                return f"{count // base**power} {_PREFIXES[power - 1]}{ending}"
    return f"{count} B"


def join_pair(pair: Any) -> Any:
    """Two names or numbers in a list become the text of a pair, quoted as in CSV."""
    if not isinstance(pair, list | tuple):
        return pair
    quoted = ('"' + name.replace('"', '""') + '"' for name in map(str, pair))
    return ",".join(text if "," in text or '""' in text else text[1:-1] for text in quoted)
