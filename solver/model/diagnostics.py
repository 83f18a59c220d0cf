"""Warnings as data: a code, its arguments, and the options that remedy it.

Code tells diagnostics apart by `code`, and never by their text. That text spells each remedy as the
command's flag, and the other front ends put their own words in its place.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from string import Formatter
from typing import Any, Literal, NamedTuple, TypedDict

from .parameters import MAX_INTEGER

# Codes are released and stored, so each keeps its meaning. docs/diagnostics.md explains them.
Code = Literal[
    "read-as-undirected",
    "directions-ignored",
    "edges-as-arcs",
    "repeated-edges",
    "assumed-format",
    "assumed-meaning",
    "guessed-encoding",
    "left-out",
    "passed-over",
    "missing-entry",
    "suspect-row",
    "count-mismatch",
    "undeclared-vertices",
    "similar-labels",
    "ids-as-labels",
    "default-weight",
    "unknown-vertex",
    "wide-weights",
    "memory-limit",
    "unknown-girth",
    "no-analysis",
    "partial-analysis",
    "unclassified",
]
# A graph with one of these may not be the graph that its author meant: its reading is assumed.
ASSUMPTIONS: frozenset[Code] = frozenset(
    (
        "assumed-format",
        "assumed-meaning",
        "count-mismatch",
        "left-out",
        "missing-entry",
        "suspect-row",
    )
)
STRICT_REFUSAL = "strict reading refuses what is assumed: "
_SHOWN_CHARACTERS = 40
_ARGUMENT_CHARACTERS = 200


class RemedyJson(TypedDict):
    option: str
    value: str | bool | None
    start: int  # `message[start:end]` names the option.
    end: int


class DiagnosticJson(TypedDict):
    code: str
    message: str
    arguments: dict[str, int | str]
    remedies: list[RemedyJson]


class Remedy(NamedTuple):
    option: str  # This is its name in `Options` or `ReadOptions`.
    value: str | bool | None  # With None, the user has to choose one.
    words: str


class FileWord(str):
    """A word such as "line", which a table in memory calls otherwise."""


Part = str | FileWord | Remedy


class Diagnostic(str):
    """A message that knows its code, its arguments and its remedies. Adding text keeps them.

    The template is as for `str.format`, and `{label!q}` quotes and shortens a value. A remedy is
    written `{format=edgelist}`, `{two_mode=true}` or `{time_limit=}`, and a `FileWord` `{@line}`.
    """

    code: Code
    arguments: dict[str, int | str]
    parts: tuple[Part, ...]

    def __new__(cls, code: Code, template: str, /, **arguments: Any) -> Diagnostic:
        parts: list[Part] = []
        for literal, name, spec, conversion in Formatter().parse(template):
            parts.append(literal)
            if name in arguments:
                convert = {"q": shown, "r": repr}.get(conversion or "")
                value = arguments[name]
                parts.append(storable(convert(value) if convert else format(value, spec or "")))
            elif name is not None:
                parts.append(FileWord(name[1:]) if name[0] == "@" else _as_flag(name))
        return _assembled(code, {name: _plain(value) for name, value in arguments.items()}, parts)

    def __reduce__(self) -> tuple[Any, ...]:
        return _assembled, (self.code, self.arguments, self.parts)

    def __add__(self, other: str) -> Diagnostic:
        later = other if isinstance(other, Diagnostic) else unclassified(other)
        main = later if self.code == "unclassified" else self
        return _assembled(main.code, main.arguments, self.parts + later.parts)

    def __radd__(self, other: str) -> Diagnostic:
        return unclassified(other) + self

    def reworded(self, reword: Callable[[Part], Part]) -> Diagnostic:
        return _assembled(self.code, self.arguments, map(reword, self.parts))

    def to_json(self) -> DiagnosticJson:
        remedies: list[RemedyJson] = []
        end = 0
        for part in self.parts:
            start, end = end, end + len(_words(part))
            if isinstance(part, Remedy):
                remedies.append(
                    RemedyJson(option=part.option, value=part.value, start=start, end=end)
                )
        arguments = dict(self.arguments)
        return DiagnosticJson(
            code=self.code, message=str(self), arguments=arguments, remedies=remedies
        )

    @staticmethod
    def from_json(stored: Any) -> Diagnostic:
        message, end = stored["message"], 0
        parts: list[Part] = []
        for remedy in stored["remedies"]:
            before = message[end : remedy["start"]]
            words = message[remedy["start"] : (end := remedy["end"])]
            parts += before, Remedy(remedy["option"], remedy["value"], words)
        return _assembled(stored["code"], stored["arguments"], [*parts, message[end:]])


def assumptions_in(warnings: Iterable[Diagnostic]) -> list[Diagnostic]:
    return [warning for warning in warnings if warning.code in ASSUMPTIONS]


def unclassified(*parts: Part) -> Diagnostic:
    """Text that takes its code from the diagnostic to which it is added, if there is one."""
    return _assembled("unclassified", {}, parts)


def advice(template: str, /, **arguments: Any) -> Diagnostic:
    """A clause with remedies, for a diagnostic or for the cause of a refusal."""
    return unclassified(*Diagnostic("unclassified", template, **arguments).parts)


def storable(text: str) -> str:
    """Without the NULs and lone surrogates that databases and JSON encoders refuse."""
    return text.encode(errors="backslashreplace").decode().replace("\0", "\\x00")


def shown(value: object) -> str:
    """A value from the input, quoted and short enough for a message."""
    text = str(value)
    return repr(text if len(text) <= _SHOWN_CHARACTERS else text[:_SHOWN_CHARACTERS] + "…")


def _assembled(code: Code, arguments: dict[str, int | str], parts: Iterable[Part]) -> Diagnostic:
    listed = tuple(parts)
    made = str.__new__(Diagnostic, "".join(map(_words, listed)))
    made.code, made.arguments, made.parts = code, arguments, listed
    return made


def _words(part: Part) -> str:
    return part.words if isinstance(part, Remedy) else part


def _as_flag(setting: str) -> Remedy:
    option, value = setting.split("=")
    flag = "--" + option.replace("_", "-")
    if value == "true":
        return Remedy(option, True, flag)
    example = value or ("A,B" if option == "columns" else "")
    return Remedy(option, value or None, f"{flag} {example}".rstrip())


def _plain(value: object) -> int | str:
    """An argument as JSON holds it. A label can be as long as its file, so text is cut short."""
    if type(value) is int and abs(value) <= MAX_INTEGER:
        return value
    return storable(str(value)[:_ARGUMENT_CHARACTERS])
