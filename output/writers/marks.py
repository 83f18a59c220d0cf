"""What a result says of single vertices and arcs, as attributes for a written graph."""

from collections.abc import Hashable, Mapping
from typing import Any

from cyclecut.solver.json_codec import as_label
from cyclecut.solver.model.analyses import ROLES, OptimaAnswer
from cyclecut.solver.model.result import Result

# This has each attribute by its name, with its values by label, or for arcs by pairs of labels.
# Some may have no value.
Marks = Mapping[str, Mapping[Hashable, Any]]

NO_MARKS: Marks = {}


def optima_of(result: Result) -> OptimaAnswer | None:
    return result.analyses.get("optima") if result.analyses else None


def marks_of(result: Result) -> Marks:
    """Any of `role`, `share`, `constraint` and `cycle`, which is a place on the kept cycle."""
    roles: list[tuple[Hashable, str]] = []
    shares: list[tuple[Hashable, float]] = []
    if optima := optima_of(result):
        roles = [(label, role) for role in ROLES for label in optima[role]]
        shares = [(label, 0) for label in optima["never"]]
        shares += [(label, 1) for label in optima["always"]]
        shares += optima["shares"] or ()
    pairs: dict[str, list[tuple[Any, Any]]] = {
        "role": roles,
        "share": [(label, float(share)) for label, share in shares],
        "constraint": [] if result.arcs else _constraints_of(result),
        "cycle": [(label, place) for place, label in enumerate(result.cycle or ())],
    }
    return _by_label(pairs)


def arc_marks_of(result: Result) -> Marks:
    """Any of `fas`, which is true for an arc of the set, and `constraint`."""
    if not result.arcs:
        return NO_MARKS
    pairs = {
        "fas": [(arc, True) for arc in result.fas or ()],
        "constraint": _constraints_of(result),
    }
    return _by_label(pairs)


def _constraints_of(result: Result) -> list[tuple[Any, Any]]:
    """A vertex or arc to choose from may be kept or deleted as well, and that counts."""
    lists = result.constraints or {}
    kinds = ("choose_from", "keep", "delete")
    return [(label, kind) for kind in kinds for label in lists.get(kind, ())]


def _by_label(pairs: Mapping[str, list[tuple[Any, Any]]]) -> Marks:
    return {
        name: {as_label(label): value for label, value in values}
        for name, values in pairs.items()
        if values
    }
