"""`--fail-above`: which results fail a build, and why."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

from cyclecut.output.titles import title_of
from cyclecut.solver.model.options import Options
from cyclecut.solver.model.result import Result, answer_of
from cyclecut.solver.model.weights import exact_ratio
from cyclecut.storage.results.filters import ResultFilter

from .display.terminal import remark
from .errors import SET_TOO_HEAVY, CommandError, WrongUse

FAILURES_SHOWN = 10


class GateClosed(CommandError):
    status = SET_TOO_HEAVY


@dataclass(frozen=True, slots=True)
class Gate:
    """A result passes if it has a set that weighs at most `most`, or if no set was sought."""

    most: Decimal

    def fails(self, result: Result) -> bool:
        return result.status == "infeasible" or self._is_above(answer_of(result).weight)

    def reason(self, result: Result) -> str:
        """Why a result fails."""
        weight, bound = answer_of(result).weight, result.lower_bound
        if result.status == "infeasible":
            cause = "what is kept holds a cycle, so no set complies"
        elif result.status == "optimal":
            cause = f"its minimum set weighs {weight}"
        elif self._is_above(bound):
            cause = f"every set weighs at least {bound}"
        else:
            cause = (
                f"a limit was reached with the minimum between {bound} and {weight}, so it may be "
                f"above {self.most}; a higher --time-limit may decide that"
            )
        return f"{title_of(result)}: {cause}"

    def stored_reasons(
        self, fetch: Callable[[ResultFilter, int], Iterable[Result]], where: ResultFilter
    ) -> list[str]:
        """For the first few that fail among the results that pass a filter, whatever their size."""
        where = replace(where, largest=False, group_by=())
        heavy = f"fvs_weight > {self.most:f} or fas_weight > {self.most:f}"
        filters = [replace(where, where=f"({where.where}) and ({heavy})" if where.where else heavy)]
        if "infeasible" in (where.status or ["infeasible"]):
            filters.append(replace(where, status=("infeasible",)))
        return [self.reason(it) for each in filters for it in fetch(each, FAILURES_SHOWN + 1)]

    def enforce(self, reasons: Sequence[str]) -> None:
        if reasons:
            remark(*reasons[:FAILURES_SHOWN], *["... and more"] * (len(reasons) > FAILURES_SHOWN))
            raise GateClosed(f"--fail-above {self.most} is not met")

    def _is_above(self, weight: Any) -> bool:
        return weight is not None and Fraction(*exact_ratio(weight)) > Fraction(self.most)


def check_for_job(gate: Gate | None, options: Options) -> None:
    if gate is not None and options.store_where is not None:
        raise WrongUse("--fail-above needs every result, so it does not go with --store-where")
