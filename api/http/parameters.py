"""The type and the bounds that a declared parameter has in a request."""

from __future__ import annotations

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator

from cyclecut.solver.parameters import MAX_INTEGER, MAX_SECONDS, Kind, Parameter, join_pair

BOUNDS: dict[Kind, dict[str, Any]] = {
    "id": {"ge": 1, "le": MAX_INTEGER},
    "count": {"ge": 0, "le": MAX_INTEGER},
    "seconds": {"gt": 0, "le": MAX_SECONDS, "allow_inf_nan": False},
}
_TYPES: dict[Kind, Any] = {
    "flag": bool,
    "yes-or-no": bool | None,
    "text": str | None,
    "pair": Annotated[str | None, BeforeValidator(join_pair)],
    "id": int | None,
    "count": int | None,
    "seconds": float | None,
}


def json_type(parameter: Parameter) -> Any:
    if parameter.kind == "choices":
        return list[Literal[parameter.choices]]  # type: ignore[name-defined]
    if parameter.kind == "choice":
        return Literal[parameter.choices + parameter.synonyms] | None
    return _TYPES[parameter.kind]
