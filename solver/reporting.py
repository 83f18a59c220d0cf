"""Reports on a slow graph, in the user's own labels and weights."""

import math
from collections.abc import Callable
from dataclasses import replace
from time import monotonic

from .model import members
from .model.graph import Graph, Weight
from .model.result import Solution
from .model.weights import WholeWeights
from .progress import Progress, Tracker

REPORT_SECONDS = 1.0  # This comes before the first report, and between two.
# Fetching a huge set is slow. It gets this share of the time, and reports repeat the set meanwhile.
_SHARE_OF_TIME = 1 / 30


class Reporter:
    """Its `poll` takes the place of the caller's `stop`, so every kernel drives the reports."""

    _best: Progress | None = None
    # This has the solver's lightest solution, before and after it was lifted.
    _lifted: tuple[Solution, Solution] | None = None
    _fetch_at = 0.0

    def __init__(
        self,
        callback: Callable[[Progress], object],
        stop: Callable[[], bool] | None,
        tracker: Tracker,
        subject: tuple[Graph, str | None, int, bool, WholeWeights | None],
    ) -> None:
        """`subject` has the graph, its source and index, the option `arcs`, and the weights."""
        self._callback, self._stop, self._tracker, self._subject = callback, stop, tracker, subject
        self._started = monotonic()
        self._report_at = self._started + REPORT_SECONDS

    def poll(self) -> bool:
        if self._stop is not None and self._stop():
            return True
        if (now := monotonic()) >= self._report_at:
            self._report_at = math.inf  # Fetching the set may check the limits too.
            if now >= self._fetch_at:
                self._fetch()
                self._fetch_at = now + (monotonic() - now) / _SHARE_OF_TIME
            if self._best is not None:
                self._callback(replace(self._best, seconds=monotonic() - self._started))
            self._report_at = now if self._best is None else monotonic() + REPORT_SECONDS
        return False

    def _fetch(self) -> None:
        best, lift = self._tracker.best, self._tracker.lift
        if best is None or (found := best()) is None:
            return
        if self._lifted is None or found.weight < self._lifted[0].weight:
            self._lifted = found, lift(found) if lift else found
        before, after = self._lifted
        self.take(
            after._replace(lower_bound=after.lower_bound + found.lower_bound - before.lower_bound)
        )

    def take(self, solution: Solution, lower_bound: Weight = 0) -> None:
        """Keeps the set and the bound if they are better. `lower_bound` is in the user's terms."""
        graph, source, index, arcs, scaled = self._subject
        weight, bound = map(
            scaled.restore if scaled else int, (solution.weight, solution.lower_bound)
        )
        bound = max(bound, lower_bound, self._best.lower_bound if self._best else 0)
        if self._best is not None and self._best.weight <= weight:
            self._best = replace(self._best, lower_bound=bound)
            return
        listed = tuple(members.labels_of(graph, sorted(solution.vertices), arcs))
        self._best = Progress(
            source=source,
            index=index,
            name=graph.name,
            seconds=0,
            size=len(listed),
            weight=weight,
            lower_bound=bound,
            members=listed,
        )
