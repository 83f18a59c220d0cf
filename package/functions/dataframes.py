"""Results as a pandas DataFrame."""

import math
from collections.abc import Iterable
from dataclasses import fields
from importlib import import_module
from typing import Any

from cyclecut.arguments.objects.given import type_name
from cyclecut.solver.model.result import Result

# The dtype of a field's column, by the field's annotation. All but the last two allow for None.
_DTYPES = {
    "int | None": "Int64",
    "bool | None": "boolean",
    "str | None": "string",
    "Status": "string",
    "int": "int64",
    "bool": "bool",
}
_WEIGHT = "Weight | None"


def to_dataframe(results: Iterable[Result]) -> Any:
    """A pandas DataFrame with a row for each result, and a column for each of its fields.

    Parameters
    ----------
    results : iterable of Result
        Such as those of `solve_many` or of the client.

    Returns
    -------
    pandas.DataFrame
        Counts stay whole numbers where some are missing. A column of weights or bounds has whole
        numbers if all of them are, and otherwise the nearest floats. `fvs` and `fas` hold lists.

    Raises
    ------
    ImportError
        If pandas is not installed.
    TypeError
        If an item is not a `Result`.

    Examples
    --------
    >>> import cyclecut
    >>> import networkx as nx
    >>> table = cyclecut.to_dataframe(cyclecut.solve_many(map(nx.complete_graph, (3, 4))))
    >>> table[["vertices", "status", "fvs_size"]]
       vertices   status  fvs_size
    0         3  optimal         1
    1         4  optimal         2
    """
    try:
        pandas = import_module("pandas")
    except ImportError as error:
        raise ImportError("to_dataframe needs pandas: pip install pandas", name="pandas") from error
    rows = [results] if isinstance(results, Result) else list(results)
    for row in rows:
        if not isinstance(row, Result):
            raise TypeError(f"expected results, such as those of solve_many, not {type_name(row)}")
    kinds = set(map(type, rows))
    columns = {}
    for field in fields(kinds.pop() if len(kinds) == 1 else Result):
        values = [getattr(row, field.name) for row in rows]
        dtype = _DTYPES.get(str(field.type), "object")
        if field.type == _WEIGHT:
            values, dtype = _weights(values)
        columns[field.name] = pandas.Series(values, dtype=dtype)
    return pandas.DataFrame(columns)


def _weights(values: list[Any]) -> tuple[list[Any], str]:
    if all(value is None or (type(value) is int and value < 2**63) for value in values):
        return values, "Int64"
    return [None if value is None else _nearest_float(value) for value in values], "Float64"


def _nearest_float(value: Any) -> float:
    try:
        return float(value)
    except OverflowError:
        return math.inf
