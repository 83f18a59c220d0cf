"""The title above a figure, and the legend below it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from . import ink, wording
from .curves import through
from .ink import Look
from .sketch import Label, Spot
from .subject import Subject
from .text import shortened, width_of

_FONT = 12
_LINE = 20
_SAMPLE = 26  # This is the room for the sample of a mark, in the legend.


class Stroke(NamedTuple):
    colour: str
    width: float
    kind: str
    dashes: str | None = None


Mark = Look | Stroke | str  # A text stands for itself.

_STAYS = Stroke(ink.BLUE, 1.8, "edges")
_CUT = Stroke(ink.PALE_RED, 1, "edges cut")
_IN_SET = Stroke(ink.RED, 1.8, "edges set", "5 3")
_KEPT = Stroke(ink.INK, 3.2, "edges kept")
_CYCLE = Stroke(ink.AMBER, 6, "witness")


def header(subject: Subject, labelled: int, width: float) -> tuple[str, float]:
    """Its markup, from the origin on, and its height. `labelled` counts vertices."""
    title, parts, top = wording.title(subject), [], 0.0
    if title:
        label = Label(shortened(title, width / 20), 9j, 17, bold=True)
        parts.append(ink.text(label, ink.INK, "title"))
        top = 24
    sentences = [f"{wording.size(subject)}.", *wording.answer(subject)]
    if labelled < subject.graph.vertices:
        sentences.append(f"There is room to label {labelled:,} of the vertices.")
    sentences = [shortened(sentence, width / 13) for sentence in sentences]
    for line in _lines([width_of(f"{sentence} ", 13) for sentence in sentences], width):
        text = " ".join(sentences[place] for place in line)
        parts.append(ink.text(Label(text, (top + 8) * 1j, 13), ink.QUIET, "remark"))
        top += 18
    return "".join(parts), top


def legend(subject: Subject, width: float) -> tuple[str, float]:
    """Its markup, from the origin on, and its height."""
    parts, top = [], 0.0
    for entries in (list(_marks(subject)), list(_sides(subject)), list(_cycle(subject))):
        widths = [_SAMPLE + width_of(text, _FONT) + 18 for _, text in entries]
        for line in _lines(widths, width):
            at = (top + _LINE / 2) * 1j
            for place in line:
                mark, text = entries[place]
                parts.append(_sample(mark, at))
                parts.append(ink.text(Label(text, at + _SAMPLE, _FONT), ink.QUIET, "remark"))
                at += widths[place]
            top += _LINE
    return "".join(parts), top


def _marks(subject: Subject) -> Iterator[tuple[Mark, str]]:
    roles, constraints = set(subject.roles.values()), set(subject.constraints.values())
    yield from ((Look(role), text) for role, text in wording.ROLES.items() if role in roles)
    if subject.deleted:
        link = wording.link(subject)
        if not roles:
            yield Look("filled"), "in the set"
            yield Look("hollow"), "remains"
        yield _STAYS, f"{link} that remains"
        yield _CUT, f"{link} deleted with the set"
    for kind, text in wording.CONSTRAINTS.items():
        if kind in constraints:
            yield Look(None, constraint=kind), text
    if subject.deleted_arcs:
        weights = ", with its weight where there is room" if subject.arc_weights else ""
        yield _IN_SET, f"arc of the set{weights}"
        yield _STAYS, "arc that remains"
    for kind, mark in ("keep", _KEPT), ("delete", wording.FORCED):
        if kind in subject.arc_constraints.values():
            yield mark, f"arc that {wording.CONSTRAINTS[kind]}"


def _sides(subject: Subject) -> Iterator[tuple[Mark, str]]:
    if subject.sides:
        yield Look("neutral", "circle"), wording.side(subject, 0)
        yield Look("neutral", "square"), wording.side(subject, 1)
        if len(subject.sides) < subject.graph.vertices:
            yield Look("neutral", "diamond"), "no edge in the input, so on either side"


def _cycle(subject: Subject) -> Iterator[tuple[Mark, str]]:
    if subject.cycle:
        yield _CYCLE, wording.cycle(subject)


def _sample(mark: Mark, at: complex) -> str:
    if isinstance(mark, Look):
        return ink.vertex(Spot(at + 12, 5.5), mark)
    if isinstance(mark, str):
        return ink.text(Label(mark, at + 7, 15, bold=True), ink.RED, "tag")
    return ink.lines([through([at + 3, at + 20])], *mark[:3], stroke_dasharray=mark.dashes)


def _lines(widths: Sequence[float], room: float) -> list[list[int]]:
    """Which items go on each line."""
    lines: list[list[int]] = []
    for place, width in enumerate(widths):
        if not lines or sum(widths[each] for each in lines[-1]) + width > room:
            lines.append([])
        lines[-1].append(place)
    return lines
