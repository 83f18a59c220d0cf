"""What a person wants to know of a finished job."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from cyclecut.solver.result import Result, Status

from .report import Totals, analysis_lines, directions_warning, graph_title, result_table
from .terminal import counted

if TYPE_CHECKING:
    from cyclecut.storage.cursors import Sort

    from .progress import AnyJob

# This fetches a job's first results, given their statuses, their order and how many.
Fetch = Callable[[tuple[Status, ...], "Sort", int], Sequence[Result]]

_LISTED_IN_FULL = 25
_LARGEST_SHOWN = 3
_PROBLEMS_SHOWN = 10
_SETS_SHOWN = 10


def went_well(job: AnyJob) -> bool:
    return job.state == "done" and not job.counts["invalid"] and not job.counts["failed"]


def summarise(
    job: AnyJob, statistics: Mapping[str, Any], fetch: Fetch, seconds: float | None = None
) -> list[str]:
    totals = Totals.of_statistics(statistics)
    amount = counted(job.total, "graph")
    if totals.graphs != job.total:
        amount = f"{totals.graphs:,} of {amount}"
    took = "" if seconds is None else f" in {seconds:,.1f} s"
    lines = [f"Job {job.id} {job.state}: {amount}{took}", *totals.status_lines()]
    if totals.graphs > _LISTED_IN_FULL:
        lines += _overview(totals, fetch)
    elif totals.graphs:
        results = fetch((), "input", _LISTED_IN_FULL)
        lines += ["", *result_table(results), *_analyses(results), *_warnings(results)]
    lines += ["", f"Results: cyclecut results {job.id} [--json]"]
    if job.counts["bounded"]:
        lines.append(f"More time: cyclecut retry {job.id} --time-limit SECONDS --wait")
    return lines + directions_warning(totals.read_as_undirected)


def _overview(totals: Totals, fetch: Fetch) -> list[str]:
    lines = []
    if totals.fvs_sizes:
        largest = fetch(("optimal", "bounded"), "-fvs_size", _LARGEST_SHOWN)
        lines += ["", *totals.histogram(), "", "The largest sets:", *result_table(largest)]
    if totals.problems:
        problems = fetch(("invalid", "failed"), "input", _PROBLEMS_SHOWN)
        lines += ["", *(f"{result.status}: {_problem(result)}" for result in problems)]
        if totals.problems > len(problems):
            lines.append(f"... and {totals.problems - len(problems):,} more")
    return lines


def _problem(result: Result) -> str | None:
    if result.status == "invalid":  # Its error already names the file and the line.
        return result.error
    return f"{graph_title(result.source, result.index, result.name)}: {result.error}"


def _analyses(results: Sequence[Result]) -> list[str]:
    lines = []
    for result in results:
        if answers := analysis_lines(result, _SETS_SHOWN):
            lines += ["", f"{graph_title(result.source, result.index, result.name)}:", *answers]
    return lines


def _warnings(results: Sequence[Result]) -> list[str]:
    lines = [
        f"warning: {graph_title(result.source, result.index, result.name)}: {warning}"
        for result in results
        for warning in result.warnings
    ]
    return ["", *lines] if lines else []
