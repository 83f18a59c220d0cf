"""The part of a filter that Python tests, in `solve` and for both databases alike."""

from operator import and_, eq

from cyclecut.solver.model.query.expressions import parse_expression
from cyclecut.solver.model.query.fields import Columns, rows_of

from .filters import ResultFilter


def has_tests(where: ResultFilter) -> bool:
    return where.where is not None or bool(where.contains) or where.largest_sizes is not None


def tested_fields(where: ResultFilter) -> tuple[str, ...]:
    """`passes` needs their columns."""
    names = [*(() if where.where is None else parse_expression(where.where).fields)]
    names += ["fvs"] * bool(where.contains)
    names += [] if where.largest_sizes is None else [*where.group_by, "fvs_size"]
    return tuple(dict.fromkeys(names))


def passes(where: ResultFilter, columns: Columns, length: int) -> list[bool]:
    """For each of `length` results."""
    verdicts = [True] * length
    if where.where is not None:
        verdicts = parse_expression(where.where).holds(columns, length)
    if wanted := set(where.contains):
        has_all = (wanted.issubset(labels or ()) for labels in columns["fvs"])
        verdicts = list(map(and_, verdicts, has_all))
    if (largest := where.largest_sizes) is not None:
        sizes = (largest.get(key, -1) for key in rows_of(columns, where.group_by, length))
        verdicts = list(map(and_, verdicts, map(eq, sizes, columns["fvs_size"])))
    return verdicts
