"""The type and the bounds that a declared parameter has in a request."""

from decimal import Decimal
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from cyclecut.solver.limits import DEFAULT_MEMORY_LIMIT
from cyclecut.solver.model.parameters import (
    MAX_INTEGER,
    MAX_SECONDS,
    Kind,
    Parameter,
    join_pair,
    size_in_bytes,
    size_in_words,
)
from cyclecut.worker.settings import Settings

from .errors import ApiError

BOUNDS: dict[Kind, dict[str, Any]] = {
    "id": {"ge": 1, "le": MAX_INTEGER},
    "count": {"ge": 0, "le": MAX_INTEGER},
    "seconds": {"gt": 0, "le": MAX_SECONDS, "allow_inf_nan": False},
}
Size = Annotated[int, BeforeValidator(size_in_bytes, json_schema_input_type=int | str)]


def _number_as_text(label: object) -> object:
    return str(label) if type(label) is int else label


_Label = Annotated[
    str, Field(min_length=1), BeforeValidator(_number_as_text, json_schema_input_type=str | int)
]


def _as_pairs(weights: Any) -> Any:
    """An object maps labels to weights. Those become text, in which they stay exact."""
    pairs = list(weights.items()) if isinstance(weights, dict) else weights
    if not isinstance(pairs, list) or not all(isinstance(pair, list | tuple) for pair in pairs):
        return weights
    numbers = int, float, Decimal
    return [tuple(str(it) if type(it) in numbers else it for it in pair) for pair in pairs]


_Weights = Annotated[
    list[tuple[str, str]],
    BeforeValidator(_as_pairs, json_schema_input_type=dict[str, float] | list[tuple[str, str]]),
]
_TYPES: dict[Kind, Any] = {
    "flag": bool,
    "yes-or-no": bool | None,
    "text": str | None,
    "pair": Annotated[str | None, BeforeValidator(join_pair)],
    "id": int | None,
    "count": int | None,
    "seconds": float | None,
    "size": Size | None,
    "labels": list[_Label],
    "expression": str | None,
    "fields": list[str],
    "weights": _Weights,
}


def json_type(parameter: Parameter) -> Any:
    if parameter.kind == "choices":
        return list[Literal[parameter.choices]]  # type: ignore[name-defined]
    if parameter.kind == "choice":
        return Literal[parameter.choices + parameter.synonyms] | None
    return _TYPES[parameter.kind]


def check_memory_limit(asked: int | None, settings: Settings) -> None:
    """Holds a submitter to what the operator allows."""
    allowed = settings.max_memory_limit or DEFAULT_MEMORY_LIMIT
    if asked is not None and asked > allowed:
        raise ApiError(
            422,
            f"memory_limit: this service allows at most {size_in_words(allowed)}; "
            "its operator sets that with CYCLECUT_MAX_MEMORY_LIMIT",
        )
