"""The fields that expressions and tables can name. They follow from the types in `Result`."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields
from difflib import get_close_matches
from typing import Any

from cyclecut.solver.json_codec import with_floats
from cyclecut.solver.model.members import arc_text
from cyclecut.solver.model.result import Result

_TYPES = {item.name: str(item.type).removesuffix(" | None") for item in fields(Result)}

WEIGHT_FIELDS = tuple(name for name, kind in _TYPES.items() if kind == "Weight")
NUMERIC_FIELDS = tuple(name for name, kind in _TYPES.items() if kind in ("int", "Weight"))
BOOLEAN_FIELDS = tuple(name for name, kind in _TYPES.items() if kind == "bool")
GROUP_FIELDS = (*NUMERIC_FIELDS, *BOOLEAN_FIELDS, "status", "method", "name", "source", "job")

# These are the values of some results, by the field's name. A set has what `MEMBER_TEXTS` gives.
Columns = Mapping[str, Sequence[Any]]


def columns_of(results: Sequence[Result], names: Iterable[str]) -> Columns:
    columns = {name: [getattr(result, name) for result in results] for name in names}
    for name in MEMBER_TEXTS.keys() & columns:
        columns[name] = list(map(MEMBER_TEXTS[name], columns[name]))
    return columns


def rows_of(columns: Columns, names: Sequence[str], length: int) -> Iterable[tuple[Any, ...]]:
    return zip(*(columns[name] for name in names), strict=True) if names else [()] * length


def label_text(label: Any) -> str:
    """Across graphs, labels are compared as text, since an edge list cannot tell 7 from "7"."""
    return str(label if type(label) in (int, str) else with_floats(label))


def as_texts(labels: Iterable[Any] | None) -> tuple[str, ...] | None:
    return None if labels is None else tuple(dict.fromkeys(map(label_text, labels)))


def _arcs_as_texts(arcs: Iterable[Any] | None) -> tuple[str, ...] | None:
    return None if arcs is None else as_texts(arc_text(map(label_text, arc)) for arc in arcs)


MEMBER_TEXTS = {"fvs": as_texts, "fas": _arcs_as_texts}


def unknown(what: str, name: str, known: Sequence[str]) -> str:
    close = get_close_matches(name.lower(), known, 1)
    hint = f"did you mean {close[0]}?" if close else f"choose from {', '.join(known)}"
    return f"there is no {what} {name[:40]!r}; {hint}"
