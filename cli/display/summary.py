"""What a person wants to know of a finished job."""

from __future__ import annotations

import shlex
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from cyclecut.output.descriptions import analysis_lines, rest_of_sets, result_table
from cyclecut.output.minimum_sets import LIST_WIDTH
from cyclecut.output.statuses import SET_NAMES
from cyclecut.output.text import counted, table
from cyclecut.output.titles import title_of
from cyclecut.output.totals import Totals, largest_lines, size_counts
from cyclecut.solver.model.options import SHARED_OPTIONS
from cyclecut.solver.model.result import Result
from cyclecut.storage.results.filters import ResultFilter

from .terminal import say, write_json

if TYPE_CHECKING:
    from cyclecut.storage.cursors import Sort

    from .progress import AnyJob

# This fetches a job's first results, given a filter, their order and how many.
Fetch = Callable[[ResultFilter, "Sort", int], Sequence[Result]]

_LISTED_IN_FULL = 25
_LARGEST_SHOWN = 3
_PROBLEMS_SHOWN = 10
_SETS_SHOWN = 10
_WARNED_SHOWN = 3
_WITH_A_SET = ResultFilter(status=("optimal", "bounded"))


def went_well(job: AnyJob) -> bool:
    return job.state == "done" and not job.counts["invalid"] and not job.counts["failed"]


def reading_flags(job: AnyJob) -> str:
    """Its options for reading, as they were typed. Its counts tell of the shared ones."""
    words: list[str] = []
    for name, value in (job.reading or {}).items():
        if value and name not in SHARED_OPTIONS:
            words += ["--" + name.replace("_", "-"), *([] if value is True else [value])]
    return shlex.join(words)


def reading_lines(job: AnyJob) -> list[str]:
    return [f"  read with {flags}"] if (flags := reading_flags(job)) else []


def view_lines(schedule: Mapping[str, Any]) -> list[str]:
    """What a schedule's current view lacks. An earlier release's service only counts files."""
    lost, names = schedule.get("files_without_results"), schedule.get("sources_without_results")
    notice = schedule.get("notice") or (lost and f"It lacks results of {counted(lost, 'file')}.")
    lines = [f"Schedule {schedule['id']}: {notice}"] if notice else []
    return lines + [f"  without results: {name}" for name in names or ()]


def summarise(
    job: AnyJob,
    statistics: Mapping[str, Any],
    fetch: Fetch,
    seconds: float | None = None,
    largest: Totals | None = None,
) -> list[str]:
    """With `largest`, only those results are listed."""
    totals = Totals.of_statistics(statistics)
    amount = counted(job.total, "graph")
    if totals.graphs != job.total:
        amount = f"{totals.graphs:,} of {amount}"
    took = "" if seconds is None else f" in {seconds:,.1f} s"
    lines = [f"Job {job.id} {job.state}: {amount}{took}", *totals.status_lines()]
    lines += reading_lines(job)
    if largest is not None:
        shown = min(largest.graphs, _LISTED_IN_FULL)
        results = fetch(ResultFilter(largest=True), "input", shown) if shown else []
        lines += ["", *largest_lines(largest), *_listing(results), *_problems(totals, fetch)]
    elif totals.graphs > _LISTED_IN_FULL:
        lines += (
            _overview(totals, fetch) + _problems(totals, fetch) + _first_warnings(totals, fetch)
        )
    else:
        lines += _listing(fetch(ResultFilter(), "input", _LISTED_IN_FULL))
    if totals.unstored:
        stored = counted(totals.graphs - totals.unstored, "result")
        condition = shlex.quote(job.options.store_where or "")
        lines += [
            "",
            f"Lists and files have only the {stored} stored by --store-where {condition}.",
        ]
    choice = "" if largest is None else " --largest"
    lines += ["", f"Results: cyclecut results {job.id}{choice} [--json | --output FILE.xlsx]"]
    if totals.warned and totals.graphs > _LISTED_IN_FULL:
        lines += [f"Assumed: cyclecut results {job.id} --assumed"] * bool(totals.assumed)
        lines.append(f"With warnings: cyclecut results {job.id} --warned")
    if job.counts["bounded"]:
        lines.append(f"More time: cyclecut retry {job.id} --time-limit SECONDS --wait")
    return lines + totals.closing_warnings()


def _listing(results: Sequence[Result]) -> list[str]:
    return ["", *_table(results), *_analyses(results), *_warnings(results)] if results else []


def _table(results: Sequence[Result]) -> list[str]:
    whole, hint = rest_of_sets(results, "`cyclecut results --source FILE`")
    return [*result_table(results), *whole, *hint]


def _overview(totals: Totals, fetch: Fetch) -> list[str]:
    if not totals.sizes:
        return []
    (arcs,) = totals.sizes  # A job has only one kind of set.
    largest = fetch(_WITH_A_SET, "-fas_size" if arcs else "-fvs_size", _LARGEST_SHOWN)
    title = "The largest stored sets:" if totals.unstored else "The largest sets:"
    return ["", *totals.histogram(arcs), *(["", title, *_table(largest)] if largest else [])]


def _problems(totals: Totals, fetch: Fetch) -> list[str]:
    lines = []
    if totals.problems:
        problems = fetch(ResultFilter(status=("invalid", "failed")), "input", _PROBLEMS_SHOWN)
        lines += ["", *(f"{result.status}: {_problem(result)}" for result in problems)]
        if totals.problems > len(problems):
            lines.append(f"... and {totals.problems - len(problems):,} more")
    return lines


def _first_warnings(totals: Totals, fetch: Fetch) -> list[str]:
    """Assumptions matter most, so no other warning takes their room."""
    if not totals.warned:
        return []
    where = ResultFilter(assumed=True) if totals.assumed else ResultFilter(warned=True)
    results = fetch(where, "input", _WARNED_SHOWN)
    more = totals.warned - len(results)
    return _warnings(results) + [f"... and {more:,} more with warnings"] * (more > 0)


def _problem(result: Result) -> str | None:
    if result.status == "invalid":  # Its error already names the file and the line.
        return result.error
    return f"{title_of(result)}: {result.error}"


def _analyses(results: Sequence[Result]) -> list[str]:
    lines = []
    for result in results:
        if answers := analysis_lines(result, LIST_WIDTH, _SETS_SHOWN):
            lines += ["", f"{title_of(result)}:", *answers]
    return lines


def _warnings(results: Sequence[Result]) -> list[str]:
    lines = [
        f"warning: {title_of(result)}: {warning}"
        for result in results
        for warning in result.warnings
    ]
    return ["", *lines] if lines else []


def show_statistics(statistics: dict[str, Any], as_json: bool) -> None:
    if as_json:
        write_json(statistics)
        return
    totals = Totals.of_statistics(statistics)
    say(f"{counted(totals.graphs, 'result')}:", *totals.status_lines())
    for arcs in totals.sizes:
        sizes: defaultdict[int, dict[int, int]] = defaultdict(dict)
        for kind, vertices, size, count in size_counts(statistics):
            if kind == arcs:
                sizes[vertices][size] = count
        rows = [
            (vertices, sum(counts.values()), min(counts), max(counts), counts[max(counts)])
            for vertices, counts in sizes.items()
        ]
        least = f"least {SET_NAMES[arcs]} size"
        headings = ("vertices", "graphs", least, "largest", "graphs with the largest")
        say("", *totals.histogram(arcs), "", *table(headings, rows))
    say(*totals.closing_warnings())
