"""The part of a filter that Python tests, in `solve` and for both databases alike."""

from operator import and_

from cyclecut.solver.model.members import ARROW
from cyclecut.solver.model.query.expressions import parse_expression
from cyclecut.solver.model.query.fields import Columns, rows_of
from cyclecut.solver.model.query.tables import SIZE_FIELDS, keyed_size

from .filters import ResultFilter


def has_tests(where: ResultFilter) -> bool:
    return where.where is not None or bool(where.contains) or where.largest_sizes is not None


def tested_fields(where: ResultFilter) -> tuple[str, ...]:
    """`passes` needs their columns."""
    names = [*(() if where.where is None else parse_expression(where.where).fields)]
    names += ["fvs", "fas"] * bool(where.contains)
    names += [] if where.largest_sizes is None else [*where.group_by, *SIZE_FIELDS]
    return tuple(dict.fromkeys(names))


def passes(where: ResultFilter, columns: Columns, length: int) -> list[bool]:
    """For each of `length` results."""
    verdicts = [True] * length
    if where.where is not None:
        verdicts = parse_expression(where.where).holds(columns, length)
    if wanted := set(where.contains):
        arcs = {ARROW.join(map(str.strip, text.split(ARROW))) for text in wanted}
        sets = zip(columns["fvs"], columns["fas"], strict=True)
        has_all = (wanted.issubset(fvs) if fvs else arcs.issubset(fas or ()) for fvs, fas in sets)
        verdicts = list(map(and_, verdicts, has_all))
    if (largest := where.largest_sizes) is not None:
        sizes = map(keyed_size, rows_of(columns, (*where.group_by, *SIZE_FIELDS), length))
        verdicts = list(map(and_, verdicts, (largest.get(key, -1) == size for key, size in sizes)))
    return verdicts
