"""Describes the values that users choose, so that each is declared once.

A field of `Options`, `ReadOptions` or `ResultFilter` that is annotated with a `Parameter` becomes
an option of the commands, a field or query parameter of the API, and a control of the web page.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Literal, NamedTuple, TypeVar

MAX_INTEGER = 2**53 - 1  # JavaScript cannot hold every larger one.
MAX_SECONDS = 1e9

# A flag is off unless it is given. A yes-or-no may be either, or left open. An id starts at 1,
# and a count at 0. A choice is one of a list, and of choices any number may be given. A pair is two
# names with a comma between them.
Kind = Literal["flag", "yes-or-no", "text", "id", "count", "seconds", "choice", "choices", "pair"]
Declared = TypeVar("Declared")


class Parameter(NamedTuple):
    kind: Kind
    title: str  # This labels the control on the page.
    help: str
    choices: tuple[str, ...] = ()
    singular: str | None = None  # Choices are given one at a time under this name, if it is set.
    synonyms: tuple[str, ...] = ()  # These are accepted like the choices, but not offered.


def parameters_of(declared: type) -> dict[str, Parameter]:
    """By the name of the field. A field with no `Parameter` is not offered to users."""
    hints = declared.__annotations__.items()
    return {name: hint.__metadata__[0] for name, hint in hints if hasattr(hint, "__metadata__")}


def from_values(declared: type[Declared], values: Mapping[str, Any]) -> Declared:
    """None stands for a field's default, and a repeated choice counts once."""
    parameters = parameters_of(declared)
    fields = {
        name: tuple(dict.fromkeys(value)) if parameters[name].kind == "choices" else value
        for name, value in values.items()
        if value is not None
    }
    return declared(**fields)


def given_values(instance: object) -> dict[str, Any]:
    """The values that are set, by the names of their fields."""
    values = {name: getattr(instance, name) for name in parameters_of(type(instance))}
    return {name: value for name, value in values.items() if value not in (None, ())}


def join_pair(pair: Any) -> Any:
    """Two names or numbers in a list become the text of a pair, quoted as in CSV."""
    if not isinstance(pair, list | tuple):
        return pair
    quoted = ('"' + name.replace('"', '""') + '"' for name in map(str, pair))
    return ",".join(text if "," in text or '""' in text else text[1:-1] for text in quoted)
